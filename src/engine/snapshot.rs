//! What a viewer knows of the engine.

use std::sync::Arc;

use super::Shard;
use crate::analysis::{FitState, Results};
use crate::error::Diagnostic;
use crate::predict::Prediction;
use crate::run::{Goal, Milestone, Run};

#[derive(Clone, Debug, PartialEq)]
pub enum State {
    /// A shard that has not begun.
    Waiting,
    Running,
    Paused,
    /// Nobody is working on it, and it has not reached its goal.
    Stopped,
    /// The goal is reached.
    Finished,
    /// The Monte Carlo has halted on this error.
    Failed(Diagnostic),
}

impl State {
    /// Whether a process is at work on it, or waits to go on.
    pub fn is_active(&self) -> bool {
        matches!(self, Self::Running | Self::Paused)
    }

    pub fn word(&self) -> &'static str {
        match self {
            Self::Waiting => "waiting",
            Self::Running => "running",
            Self::Paused => "paused",
            Self::Stopped => "stopped",
            Self::Finished => "finished",
            Self::Failed(_) => "failed",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Progress {
    pub state: State,
    pub goal: Goal,
    pub events: u64,
    pub seconds: f64,
    pub events_per_second: f64,
    /// From 0 to 1.
    pub share_done: f64,
    pub seconds_left: Option<f64>,
    /// The relative Monte Carlo error of each bin of the run.
    pub errors: Vec<f64>,
    pub history: Vec<Milestone>,
}

impl Progress {
    /// `since` is the run's events and seconds when this process took it up.
    pub(super) fn of(run: &Run, state: State, since: (u64, f64)) -> Self {
        let events = (run.events - since.0) as f64;
        let seconds = run.seconds - since.1;
        let events_per_second = if seconds > 0.0 { events / seconds } else { 0.0 };
        let share_done = run.goal.share_done(run).min(1.0);
        let left = run.events as f64 * (1.0 / share_done - 1.0) / events_per_second;
        Self {
            state,
            goal: run.goal,
            events: run.events,
            seconds: run.seconds,
            events_per_second,
            share_done,
            seconds_left: Some(left).filter(|left| left.is_finite()),
            errors: run
                .sums
                .tallies
                .iter()
                .map(|tally| tally.estimate().relative_error())
                .collect(),
            history: run.history.clone(),
        }
    }

    pub fn worst_error(&self) -> f64 {
        self.errors.iter().copied().reduce(f64::max).unwrap_or(f64::INFINITY)
    }
}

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
}

impl Snapshot {
    pub fn first(run: &Run) -> Self {
        let state = if run.goal.is_reached(run) { State::Finished } else { State::Running };
        Self::of(Progress::of(run, state, (run.events, run.seconds)))
    }

    pub(super) fn of(progress: Progress) -> Self {
        Self { progress, results: None, answer: None, shards: Arc::new([]) }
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
