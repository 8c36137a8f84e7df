//! How far a Monte Carlo run has come.

use crate::error::Diagnostic;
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
