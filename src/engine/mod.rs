//! The background threads. They take commands and publish snapshots, and the interface is built on
//! them. The headless commands and the library use the worker alone.
//!
//! The worker owns the run: it drives the Monte Carlo on the thread pool and writes checkpoints. If
//! other processes do that, a watcher follows their files instead. The fit thread turns the sums of
//! either into predictions and fits, so nothing waits for anything else.

mod cached;
mod catalogue;
mod directory;
mod fit_thread;
mod headless;
mod job;
mod live_sum;
mod mailbox;
mod overview;
mod pace;
mod plan;
mod progress;
mod shard;
mod snapshot;
mod status;
#[cfg(test)]
mod tests;
mod warm_start;
mod watcher;
mod worker;

pub use catalogue::{Catalogue, Entry};
pub use directory::DirectoryReader;
pub use headless::run_headless;
pub use job::{Job, Request, ShardOf, require_same_seed};
pub use overview::RunOverview;
pub use pace::Pace;
pub use plan::{JobArray, JobId, Limits, Plan};
pub use progress::{Progress, State};
pub use shard::Shard;
pub use snapshot::Snapshot;
pub use status::{Status, try_writer, writer};

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::thread::{self, JoinHandle};

use crate::analysis::Edit;
use crate::error::{Error, Result};
use crate::run::{Run, Store};
use crate::session::Session;
use fit_thread::FitThread;

/// A message to the Monte Carlo, from this process or another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Control {
    Pause,
    Resume,
    /// Aim at this precision from now on.
    Retarget(f64),
    /// Save the run and end.
    Stop,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Control(Control),
    /// Changes the setup, or steers the fit.
    Edit(Edit),
}

/// What the engine works on.
#[allow(clippy::large_enum_variant, reason = "an engine has only one")]
pub enum Subject {
    /// Predictions and the fit follow the Monte Carlo, and the engine waits for commands.
    Live(Job),
    /// Predictions and the fit follow a run of other processes.
    Attached(Store, RunOverview),
}

/// The latest snapshot, which all threads update.
struct Publisher {
    /// With whether the viewer has yet to fetch it.
    latest: Mutex<(Snapshot, bool)>,
    notify: Box<dyn Fn() + Send + Sync>,
}

impl Publisher {
    fn new(first: Snapshot, notify: impl Fn() + Send + Sync + 'static) -> Arc<Self> {
        Arc::new(Self { latest: Mutex::new((first, false)), notify: Box::new(notify) })
    }

    fn snapshot(&self) -> Snapshot {
        let (snapshot, is_new) = &mut *self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        *is_new = false;
        snapshot.clone()
    }

    /// A viewer that is stuck, as behind a dead connection, builds up no queue.
    fn update(&self, change: impl FnOnce(&mut Snapshot)) {
        let (snapshot, is_new) = &mut *self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        change(snapshot);
        if !std::mem::replace(is_new, true) {
            (self.notify)();
        }
    }
}

pub struct Engine {
    orders: mpsc::Sender<Control>,
    fit_thread: FitThread,
    publisher: Arc<Publisher>,
    /// None if the run is another process's.
    worker: Option<JoinHandle<Result<Run>>>,
    watcher: Option<JoinHandle<()>>,
}

impl Engine {
    /// Starts the threads. Setting `interrupted` acts as [`Control::Stop`] on a run of its own, so a
    /// signal saves that whatever the caller is doing. The threads call `notify` when there is a
    /// new snapshot.
    pub fn start(
        session: Arc<Session>,
        subject: Subject,
        interrupted: Arc<AtomicBool>,
        notify: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let mut first = match &subject {
            Subject::Live(job) => Snapshot::first(&job.run),
            Subject::Attached(_, overview) => Snapshot::of(overview.progress.clone()),
        };
        first.progress.errors.resize(session.physics.bins(), f64::INFINITY);
        let publisher = Publisher::new(first, notify);
        let (orders, inbox) = mpsc::channel();
        let fit_thread = FitThread::spawn(session.clone(), publisher.clone());
        let (worker, watcher) = match subject {
            Subject::Live(job) => {
                let worker =
                    worker::Worker::new(session, job, publisher.clone(), Some(fit_thread.clone()));
                (Some(thread::spawn(move || worker.run(&inbox, &interrupted))), None)
            }
            Subject::Attached(store, overview) => {
                let watcher = watcher::Watcher {
                    session,
                    store,
                    publisher: publisher.clone(),
                    fit_thread: fit_thread.clone(),
                    inbox,
                };
                (None, Some(thread::spawn(move || watcher.run(overview))))
            }
        };
        Self { orders, fit_thread, publisher, worker, watcher }
    }

    pub fn snapshot(&self) -> Snapshot {
        self.publisher.snapshot()
    }

    pub fn send(&self, command: Command) {
        match command {
            Command::Edit(edit) => self.fit_thread.edit(edit),
            // A worker that has ended needs no orders.
            Command::Control(order) => drop(self.orders.send(order)),
        }
    }

    pub fn is_attached(&self) -> bool {
        self.worker.is_none()
    }

    pub fn has_ended(&self) -> bool {
        self.worker.as_ref().is_some_and(JoinHandle::is_finished)
    }

    /// Ends the engine. A run of its own is saved and given back; another's goes on.
    pub fn finish(self) -> Result<Option<Run>> {
        drop(self.orders);
        // The watcher posts the orders that are still queued before it ends.
        drop(self.watcher.map(JoinHandle::join));
        self.worker.map(|worker| worker.join().unwrap_or_else(|_| Err(crashed()))).transpose()
    }
}

/// What the user is told when the worker has panicked.
pub fn crashed() -> Error {
    let cure = "please report it with the session file; the last checkpoint is intact";
    Error::failed("mellinfit", "the Monte Carlo stopped on an internal error", cure)
}
