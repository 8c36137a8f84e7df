//! The thread that stands in for the worker when other processes do the work. It reads their files,
//! and passes controls on to them.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::fit_thread::FitThread;
use super::{Control, Publisher, RunOverview};
use crate::run::{Milestone, Store};
use crate::session::Session;

/// The shortest pause between two readings of the files.
const INTERVAL: Duration = Duration::from_millis(400);
/// The pause is also at least this many times as long as the reading took.
const REST_FACTOR: u32 = 20;

pub struct Watcher {
    pub session: Arc<Session>,
    pub store: Store,
    pub publisher: Arc<Publisher>,
    pub fit_thread: FitThread,
    pub inbox: Receiver<Control>,
}

impl Watcher {
    /// Follows the run, beginning with `overview`, until the engine is dropped.
    pub fn run(self, mut overview: RunOverview) {
        let mut shown = None;
        // When each of the checkpoints that were last loaded was written.
        let mut loaded = Vec::new();
        // Shards each have a history of their own, so that of their sum is recorded here.
        let mut history = Vec::new();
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
                    snapshot.progress = progress;
                    snapshot.shards = overview.shards.as_slice().into();
                });
            }
            let saved: Vec<_> = overview.stores.iter().map(Store::saved_at).collect();
            if saved != loaded && self.fit_thread.is_rested() {
                loaded = saved;
                let run = overview.load().filter(|run| {
                    crate::analysis::require_same_physics(
                        &self.session,
                        run,
                        self.store.directory().display(),
                    )
                    .is_ok()
                });
                run.iter().for_each(|run| self.fit_thread.analyse(run));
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
