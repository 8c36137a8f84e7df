//! The background threads. They take commands and publish snapshots; the interface and the
//! headless commands are both built on them.
//!
//! The worker owns the run: it drives the Monte Carlo on the thread pool and writes checkpoints.
//! The analyst turns the worker's sums into predictions and fits, so neither waits for the other.

mod analysis;
mod analyst;
mod job;
mod snapshot;
mod workbench;
mod worker;

pub use analysis::{Analysis, report};
pub use job::{Job, Request, stored_run};
pub use snapshot::{Answer, Fitting, Inverted, Progress, Results, Snapshot, State};
pub use workbench::Edit;
#[cfg(test)]
pub use workbench::Workbench;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::{self, JoinHandle};

use crate::error::{Error, Result};
use crate::run::Run;
use crate::session::Session;
use analyst::Analyst;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    /// Pauses the Monte Carlo, or lets it go on.
    TogglePause,
    /// Aims at this precision from now on.
    Retarget(f64),
    /// Changes the setup, or steers the fit.
    Edit(Edit),
    /// Saves the run and ends.
    Stop,
}

/// Whether somebody is watching.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Only the Monte Carlo runs, and the engine ends at its goal.
    Headless,
    /// Predictions and the fit follow the Monte Carlo, and the engine waits for commands.
    Live,
}

/// The latest snapshot, which both threads update.
struct Publisher {
    snapshot: Mutex<Snapshot>,
    deliver: Box<dyn Fn(Snapshot) + Send + Sync>,
}

impl Publisher {
    fn update(&self, change: impl FnOnce(&mut Snapshot)) {
        let mut snapshot = self.snapshot.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut snapshot);
        (self.deliver)(snapshot.clone());
    }
}

pub struct Engine {
    commands: mpsc::Sender<Command>,
    analyst: Option<Analyst>,
    worker: JoinHandle<Result<Run>>,
}

impl Engine {
    /// Starts the threads. Setting `interrupted` acts as [`Command::Stop`], so that a signal saves
    /// the run whatever the caller is doing. `deliver` is called from the threads.
    pub fn start(
        session: Arc<Session>,
        job: Job,
        mode: Mode,
        interrupted: Arc<AtomicBool>,
        deliver: impl Fn(Snapshot) + Send + Sync + 'static,
    ) -> Self {
        let snapshot = Mutex::new(Snapshot::first(&job.run));
        let publisher = Arc::new(Publisher { snapshot, deliver: Box::new(deliver) });
        let analyst =
            (mode == Mode::Live).then(|| Analyst::spawn(session.clone(), publisher.clone()));
        let (commands, inbox) = mpsc::channel();
        let worker = worker::Worker {
            session,
            job,
            publisher,
            analyst: analyst.clone(),
            inbox,
            interrupted,
        };
        Self { commands, analyst, worker: thread::spawn(move || worker.run()) }
    }

    pub fn send(&self, command: Command) {
        match (command, &self.analyst) {
            (Command::Edit(edit), Some(analyst)) => analyst.edit(edit),
            // A worker that has ended needs no commands.
            (command, _) => drop(self.commands.send(command)),
        }
    }

    pub fn has_ended(&self) -> bool {
        self.worker.is_finished()
    }

    /// Waits for the engine to end, and gives the run as it was saved.
    pub fn join(self) -> Result<Run> {
        self.worker.join().unwrap_or_else(|_| {
            Err(Error::failed(
                "mellinfit",
                "the Monte Carlo stopped on an internal error",
                "please report it with the session file; the last checkpoint is intact",
            ))
        })
    }
}
