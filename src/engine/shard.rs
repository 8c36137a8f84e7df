//! The shards of a run as a viewer sees them, one by one and together.

use super::directory::DirectoryReader;
use super::{Plan, Progress, State, Status};
use crate::run::{Contents, Goal};

#[derive(Clone, Debug, PartialEq)]
pub struct Shard {
    pub number: u64,
    /// None if the shard has not begun.
    pub status: Option<Status>,
    /// The events of this shard that the run's own checkpoint does not hold.
    pub unmerged_events: u64,
}

impl Shard {
    /// `whole` is what the run's own checkpoint holds. Also returns the events that are merged.
    pub(super) fn read(number: u64, reader: &mut DirectoryReader, whole: &Contents) -> (Self, u64) {
        let mut status = reader.shard_status().unwrap_or_else(|error| {
            let state = State::Failed(error.diagnostic().clone());
            Some(Status::new(String::new(), Progress { state, ..progress_of_sum(&[], None) }))
        });
        if let Some(status) = &mut status {
            // No viewer shows it, and it is most of a status.
            status.progress.history = Vec::new();
        }
        let merged_events = match whole.events {
            0 => 0,
            _ => reader.contents().map_or(0, |own| own.events_also_in(whole)),
        };
        let events = status.as_ref().map_or(0, |status| status.progress.events);
        let unmerged_events = events.saturating_sub(merged_events);
        (Self { number, status, unmerged_events }, merged_events)
    }

    pub fn state(&self) -> State {
        self.status.as_ref().map_or(State::Waiting, |status| status.progress.state.clone())
    }
}

/// How many times larger the error of one of `count` shards may be than that of their sum.
pub(super) fn error_ratio(count: usize, plan: Option<&Plan>) -> f64 {
    // Shards that were added later make up for a shortfall, and leave the others' goal as it is.
    let added = plan.map_or(0, |plan| plan.added_shards);
    ((count as u64).saturating_sub(added).max(1) as f64).sqrt()
}

/// The goal of `count` shards together. The shards' `own` goes before the plan's, since they may
/// have been steered to another.
fn goal_of_sum(own: Option<Goal>, count: usize, plan: Option<&Plan>) -> Goal {
    let planned = plan.map(|plan| plan.request).unwrap_or_default();
    let Some(own) = own else {
        return Goal { precision: planned.precision, events: planned.events, seconds: None };
    };
    Goal {
        precision: own.precision.map(|own| own / error_ratio(count, plan)).or(planned.precision),
        events: own.events.map(|own| own.saturating_mul(count as u64)),
        ..own
    }
}

/// The progress of the shards together. Its errors assume that all shards have about the same
/// cross sections, and are close to those of the merged run.
pub(super) fn progress_of_sum(shards: &[Shard], plan: Option<&Plan>) -> Progress {
    let begun: Vec<&Progress> =
        shards.iter().filter_map(|shard| Some(&shard.status.as_ref()?.progress)).collect();
    let running = || begun.iter().filter(|progress| progress.state == State::Running);
    let events = begun.iter().map(|progress| progress.events).fold(0, u64::saturating_add);
    let error = |bin: usize| {
        let parts = begun.iter().filter(|progress| progress.events > 0);
        let squares = parts.map(|progress| {
            (progress.events as f64 * progress.errors.get(bin).unwrap_or(&f64::INFINITY)).powi(2)
        });
        // Without events this is 0/0, which `min` turns into infinity.
        f64::min(squares.sum::<f64>().sqrt() / events as f64, f64::INFINITY)
    };
    // The sum takes the first of these states that any shard has.
    let rank = |state: &State| match state {
        State::Running => 0,
        State::Paused => 1,
        State::Waiting => 2,
        State::Failed(_) => 3,
        State::Stopped => 4,
        State::Finished => 5,
    };
    let count = shards.len() as f64;
    Progress {
        state: shards.iter().map(Shard::state).min_by_key(rank).unwrap_or(State::Waiting),
        goal: goal_of_sum(begun.first().map(|progress| progress.goal), shards.len(), plan),
        events,
        seconds: begun.iter().map(|progress| progress.seconds).fold(0.0, f64::max),
        events_per_second: running().map(|progress| progress.events_per_second).sum(),
        share_done: begun.iter().map(|progress| progress.share_done / count).sum(),
        seconds_left: running()
            .filter_map(|progress| progress.seconds_left)
            .reduce(f64::max)
            .filter(|_| begun.len() == shards.len()),
        errors: (0..begun.first().map_or(0, |progress| progress.errors.len())).map(error).collect(),
        history: Vec::new(),
    }
}

/// The progress of the shards, `sum`, with the run's `own` events added to make `events` in all.
pub(super) fn with_own_events(sum: Progress, own: &Progress, events: u64) -> Progress {
    // Errors fall as 1/√events. The larger of the two samples gives the better estimate.
    let larger = if own.events > sum.events { own } else { &sum };
    let factor = (larger.events as f64 / events as f64).sqrt();
    let errors = larger.errors.iter().map(|error| error * factor).collect();
    Progress { events, errors, ..sum }
}
