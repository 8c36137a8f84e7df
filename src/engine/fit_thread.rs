//! The fit thread, which turns each new state of the run into a prediction and a fit, and carries out
//! the user's edits.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::Publisher;
use crate::analysis::{Edit, SteeredFit};
use crate::run::Run;
use crate::session::Session;

/// While the Monte Carlo runs, this thread rests this many times as long as it worked, to leave the
/// cores to the events. A young run is analysed sooner, whenever its age has doubled, since its errors
/// have then shrunk by √2.
const REST_FACTOR: u32 = 50;
const SHORTEST_REST: Duration = Duration::from_millis(300);
/// The time between the steps of a fit on the screen, so that the eye can follow and a key can stop it.
const PACE: Duration = Duration::from_millis(30);
/// After this long without an edit, the user has stopped pressing a key.
const PAUSE_IN_TYPING: Duration = Duration::from_millis(700);

enum Task {
    Moments(Arc<Run>),
    Edit(Edit),
}

/// A handle on the fit thread. The thread ends when the last one is dropped.
#[derive(Clone)]
pub struct FitThread {
    tasks: mpsc::Sender<Task>,
    /// When it wants new sums; none while it works on some.
    rested_at: Arc<Mutex<Option<Instant>>>,
}

impl FitThread {
    pub fn spawn(session: Arc<Session>, publisher: Arc<Publisher>) -> Self {
        let (tasks, inbox) = mpsc::channel();
        let rested_at = Arc::new(Mutex::new(Some(Instant::now())));
        let handle = Self { tasks, rested_at: rested_at.clone() };
        thread::spawn(move || work(&session, &publisher, &inbox, &rested_at));
        handle
    }

    pub fn is_rested(&self) -> bool {
        self.rested_at
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .is_some_and(|at| at <= Instant::now())
    }

    pub fn analyse(&self, run: &Run) {
        if run.events > 0 || run.sums.tallies.is_empty() {
            *self.rested_at.lock().unwrap_or_else(PoisonError::into_inner) = None;
            self.send(Task::Moments(Arc::new(run.without_sampler())));
        }
    }

    pub fn edit(&self, edit: Edit) {
        self.send(Task::Edit(edit));
    }

    fn send(&self, task: Task) {
        // The run goes on, and is saved, even if the fit thread is gone.
        let _ = self.tasks.send(task);
    }
}

/// Merges consecutive tasks where only their total effect matters, so that a key held down builds up no
/// backlog.
fn condensed(tasks: impl Iterator<Item = Task>) -> Vec<Task> {
    let mut kept = Vec::new();
    for task in tasks {
        match (kept.last_mut(), task) {
            (
                Some(Task::Edit(Edit::Nudge(same, sum))),
                Task::Edit(Edit::Nudge(parameter, more)),
            ) if *same == parameter => *sum += more,
            (
                Some(last @ Task::Edit(Edit::Contour { .. })),
                task @ Task::Edit(Edit::Contour { .. }),
            )
            | (Some(last @ Task::Moments(_)), task @ Task::Moments(_)) => *last = task,
            (_, task) => kept.push(task),
        }
    }
    kept
}

fn work(
    session: &Arc<Session>,
    publisher: &Publisher,
    inbox: &Receiver<Task>,
    rested_at: &Mutex<Option<Instant>>,
) {
    let born = Instant::now();
    let mut steered = None::<SteeredFit>;
    let mut busy_since = None;
    loop {
        let patience = match steered.as_ref().and_then(SteeredFit::has_work) {
            Some(true) => PACE,
            Some(false) if steered.as_ref().is_some_and(SteeredFit::can_wait) => PAUSE_IN_TYPING,
            Some(false) => Duration::ZERO,
            None => Duration::MAX,
        };
        let first = match inbox.recv_timeout(patience) {
            Err(RecvTimeoutError::Disconnected) => return,
            received => received.ok(),
        };
        let mut answer = None;
        let mut shows = first.is_some() || patience == PACE;
        if let Some(steered) = steered.as_mut().filter(|_| first.is_none()) {
            steered.work();
            shows |= steered.has_work().is_none();
        }
        for task in condensed(first.into_iter().chain(inbox.try_iter())) {
            shows = true;
            match (task, &mut steered) {
                (Task::Moments(run), steered) => {
                    busy_since = Some(Instant::now());
                    match steered {
                        Some(steered) => steered.update(run),
                        None => *steered = Some(SteeredFit::new(session.clone(), run)),
                    }
                }
                (Task::Edit(edit), Some(steered)) => {
                    answer = steered.edit(edit).transpose().or(answer);
                }
                (Task::Edit(_), None) => answer = Some(Err("there are no moments yet".to_owned())),
            }
        }
        if shows {
            let results = steered.as_mut().map(|steered| Arc::new(steered.results()));
            publisher.update(|snapshot| {
                snapshot.results = results;
                answer.into_iter().for_each(|text| snapshot.answer(text));
            });
        }
        if let Some(since) =
            busy_since.take_if(|_| steered.as_ref().and_then(SteeredFit::has_work).is_none())
        {
            let rest = (REST_FACTOR * since.elapsed()).min(born.elapsed()).max(SHORTEST_REST);
            *rested_at.lock().unwrap_or_else(PoisonError::into_inner) = Some(Instant::now() + rest);
        }
    }
}
