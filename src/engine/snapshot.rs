//! What a viewer knows of the engine.

use std::sync::Arc;
use std::time::Duration;

use super::{Progress, Shard, State};
use crate::analysis::{FitState, Results};
use crate::predict::Prediction;
use crate::run::Run;

/// The last answer to a command: news, or why it was refused.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    pub number: u64,
    pub text: Result<String, String>,
}

#[derive(Clone)]
pub struct Snapshot {
    pub progress: Progress,
    /// None until the first batches are analysed.
    pub results: Option<Arc<Results>>,
    pub answer: Option<Answer>,
    /// Of a run on a cluster.
    pub shards: Arc<[Shard]>,
    /// The most work that a crash can lose, if the run is this process's.
    pub checkpoint_interval: Option<Duration>,
}

impl Snapshot {
    pub fn first(run: &Run) -> Self {
        let state = if run.goal.is_reached(run) { State::Finished } else { State::Running };
        Self::of(Progress::of(run, state, (run.events, run.seconds)))
    }

    pub(super) fn of(progress: Progress) -> Self {
        Self {
            progress,
            results: None,
            answer: None,
            shards: Arc::new([]),
            checkpoint_interval: None,
        }
    }

    pub(super) fn answer(&mut self, text: Result<String, String>) {
        self.answer =
            Some(Answer { number: self.answer.as_ref().map_or(0, |last| last.number + 1), text });
    }

    pub fn prediction(&self) -> Option<&Prediction> {
        Some(&self.results.as_ref()?.inverted.as_ref().ok()?.prediction)
    }

    pub fn fitting(&self) -> Option<&FitState> {
        self.results.as_ref()?.fitting.as_deref().ok()
    }
}
