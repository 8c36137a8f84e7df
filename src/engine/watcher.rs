//! The thread that stands in for the worker when other processes do the work.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::analyst::Analyst;
use super::{Order, Publisher, Survey};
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
    pub inbox: Receiver<Order>,
}

impl Watcher {
    /// Ends when the engine is gone.
    pub fn run(self, mut survey: Survey) {
        let (mut shown, mut loaded, mut history) = (None, Vec::new(), Vec::new());
        loop {
            let started = Instant::now();
            if let Ok(Some(latest)) = Survey::take(&self.store) {
                survey = latest;
            }
            survey.progress.errors.resize(self.session.physics.bins(), f64::INFINITY);
            if shown.as_ref() != Some(&survey) {
                shown = Some(survey.clone());
                let mut progress = survey.progress.clone();
                if !survey.shards.is_empty() {
                    Milestone { seconds: progress.seconds, worst_error: progress.worst_error() }
                        .record(&mut history);
                    progress.history.clone_from(&history);
                }
                self.publisher.update(|snapshot| {
                    (snapshot.progress, snapshot.shards) =
                        (progress, survey.shards.as_slice().into())
                });
            }
            let saved: Vec<_> = survey.stores.iter().map(Store::saved_at).collect();
            if saved != loaded && self.analyst.is_rested() {
                loaded = saved;
                let run = survey.load().filter(|run| {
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
                Ok(order) => {
                    if let Err(why) = survey.steer(order) {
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
