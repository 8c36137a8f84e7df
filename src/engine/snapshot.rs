//! What a viewer knows of the engine.

use std::sync::Arc;

use crate::error::Diagnostic;
use crate::fit::FitReport;
use crate::run::{Goal, Milestone, Run};
use crate::table::Prediction;

#[derive(Clone, Debug, PartialEq)]
pub enum State {
    Running,
    Paused,
    /// The goal is reached.
    Finished,
    /// The Monte Carlo has halted on this error.
    Failed(Diagnostic),
}

#[derive(Clone, Debug)]
pub struct Progress {
    pub state: State,
    pub goal: Goal,
    pub events: u64,
    pub seconds: f64,
    pub events_per_second: f64,
    /// From 0 to 1.
    pub share_done: f64,
    pub seconds_left: Option<f64>,
    /// Each bin's relative Monte Carlo error.
    pub errors: Vec<f64>,
    pub history: Vec<Milestone>,
}

impl Progress {
    /// `since` is the run's events and seconds when this process took it up.
    pub(super) fn of(run: &Run, state: State, since: (u64, f64)) -> Self {
        let (events, seconds) = ((run.events - since.0) as f64, run.seconds - since.1);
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
        self.errors.iter().copied().fold(0.0, f64::max)
    }
}

/// What follows from the moments at one time.
#[derive(Clone, Debug)]
pub struct Results {
    /// How many events they rest on.
    pub events: u64,
    pub prediction: Result<Prediction, Diagnostic>,
    pub fit: Result<FitReport, Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Snapshot {
    pub progress: Progress,
    /// None until the first batches are analysed.
    pub results: Option<Arc<Results>>,
}

impl Snapshot {
    pub fn first(run: &Run) -> Self {
        let state = if run.goal.is_reached(run) { State::Finished } else { State::Running };
        Self { progress: Progress::of(run, state, (run.events, run.seconds)), results: None }
    }

    pub fn prediction(&self) -> Option<&Prediction> {
        self.results.as_ref()?.prediction.as_ref().ok()
    }

    pub fn fit(&self) -> Option<&FitReport> {
        self.results.as_ref()?.fit.as_ref().ok()
    }
}
