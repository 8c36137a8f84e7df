//! The thread that stands in for the worker when other processes do the work. It reads their files,
//! and passes controls on to them.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::fit_thread::FitThread;
use super::live_sum::LiveSum;
use super::overview::RunReader;
use super::{Control, Publisher, RunOverview};
use crate::analysis::require_same_physics;
use crate::run::{Milestone, Run, Store};
use crate::session::Session;

/// The shortest pause between two readings of the files.
const INTERVAL: Duration = Duration::from_millis(400);
/// The pause is also at least this many times as long as the reading took.
const REST_FACTOR: u32 = 20;
/// Checkpoints are read for this long at a time, so that the progress and the keys stay live.
const TIME_SLICE: Duration = Duration::from_millis(200);

pub struct Watcher {
    pub session: Arc<Session>,
    pub store: Store,
    pub publisher: Arc<Publisher>,
    pub fit_thread: FitThread,
    pub inbox: Receiver<Control>,
}

impl Watcher {
    fn analyse(&self, run: &Run) {
        if require_same_physics(&self.session, run, self.store.directory().display()).is_ok() {
            self.fit_thread.analyse(run);
        }
    }

    /// Follows the run, beginning with `overview`, until the engine is dropped.
    pub fn run(self, mut overview: RunOverview) {
        let mut shown = None;
        let mut reader = RunReader::new(self.store.clone());
        let mut sum = LiveSum::default();
        // When the sum may be brought up to date again.
        let mut sum_rested_at = Instant::now();
        // Shards each have a history of their own, so that of their sum is recorded here.
        let mut history = Vec::new();
        loop {
            let started = Instant::now();
            if let Ok(Some(latest)) = reader.overview() {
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
            let mut pause = INTERVAL.max(REST_FACTOR * started.elapsed());
            let started = Instant::now();
            if sum.is_incomplete() || started >= sum_rested_at && self.fit_thread.is_rested() {
                sum.update(&overview, started + TIME_SLICE);
                sum_rested_at = Instant::now() + REST_FACTOR * started.elapsed();
            }
            // A sum that waited for a busy fit thread would be one more copy in memory.
            if self.fit_thread.is_rested() {
                sum.take_news().inspect(|run| self.analyse(run));
            }
            if sum.is_incomplete() {
                pause = Duration::ZERO;
            }
            match self.inbox.recv_timeout(pause) {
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
