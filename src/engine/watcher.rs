//! The thread that stands in for the worker when other processes do the work.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::analyst::Analyst;
use super::{Control, Publisher, RunOverview};
use crate::run::{Milestone, Store};
use crate::session::Session;

/// It looks this often, or less often if looking takes more than a twentieth of the time.
const INTERVAL: Duration = Duration::from_millis(400);
const REST_FACTOR: u32 = 20;

pub struct Watcher {
    pub session: Arc<Session>,
    pub store: Store,
    pub publisher: Arc<Publisher>,
    pub analyst: Analyst,
    pub inbox: Receiver<Control>,
}

impl Watcher {
    /// Ends when the engine is gone.
    pub fn run(self, mut overview: RunOverview) {
        let (mut shown, mut loaded, mut history) = (None, Vec::new(), Vec::new());
        loop {
            let started = Instant::now();
            if let Ok(Some(latest)) = RunOverview::take(&self.store) {
                overview = latest;
            }
            overview.progress.errors.resize(self.session.physics.bins(), f64::INFINITY);
            if shown.as_ref() != Some(&overview) {
                shown = Some(overview.clone());
                let mut progress = overview.progress.clone();
                if !overview.shards.is_empty() {
                    Milestone { seconds: progress.seconds, worst_error: progress.worst_error() }
                        .record(&mut history);
                    progress.history.clone_from(&history);
                }
                self.publisher.update(|snapshot| {
                    (snapshot.progress, snapshot.shards) =
                        (progress, overview.shards.as_slice().into())
                });
            }
            let saved: Vec<_> = overview.stores.iter().map(Store::saved_at).collect();
            if saved != loaded && self.analyst.is_rested() {
                loaded = saved;
                let run = overview.load().filter(|run| {
                    super::job::require_same_physics(
                        &self.session,
                        run,
                        self.store.directory().display(),
                    )
                    .is_ok()
                });
                run.iter().for_each(|run| self.analyst.analyse(run));
            }
            match self.inbox.recv_timeout(INTERVAL.max(REST_FACTOR * started.elapsed())) {
                Ok(control) => {
                    if let Err(why) = overview.steer(control) {
                        self.publisher.update(|snapshot| snapshot.answer(Err(why)));
                        shown = None;
                    }
                }
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}
