//! Submissions that follow one another by themselves, until the goal is met or a limit is reached.
//!
//! Each merge job ends by calling `submit` again, so no process has to wait on a login node.

use std::time::{Duration, Instant};

use crate::engine::{DirectoryReader, Limits, Plan, Status};
use crate::error::{Error, Result};
use crate::run::{Goal, Run, Store};
use crate::session::Session;
use crate::text::number::percent;

/// The limits, of which the user need set only one: submissions, and shards for each one asked for.
const DEFAULT_ROUNDS: u64 = 5;
const DEFAULT_SHARDS_FACTOR: u64 = 2;
/// The error of a sum is itself uncertain, and a few events too many cost less than another round.
const MARGIN: f64 = 1.05;
/// One round multiplies the events by at most this, in case a rare large weight inflates the error.
const LARGEST_GROWTH: f64 = 4.0;
const SILENCE_POLL_INTERVAL: Duration = Duration::from_secs(5);

/// How many submissions may follow the user's; none if it is to be the only one.
pub fn after_the_first(limits: Limits) -> Option<u64> {
    let rounds = limits.rounds.or(limits.shards.map(|_| DEFAULT_ROUNDS))?;
    Some(rounds.saturating_sub(1)).filter(|&more| more > 0)
}

/// The most shards that the run may come to have.
pub fn most_shards(plan: &Plan) -> u64 {
    let by_default = plan.rounds_left.map(|_| DEFAULT_SHARDS_FACTOR * plan.asked_shards());
    plan.limits.shards.or(by_default).unwrap_or(0).clamp(plan.shards, Plan::MOST_SHARDS)
}

/// The precision that the merged run is to have; none if the goal is a number of events.
pub fn precision(plan: &Plan, session: &Session) -> Option<f64> {
    plan.request.precision.or(plan.request.events.is_none().then_some(session.precision))
}

/// How far a merged run is from its precision.
#[derive(Clone, Copy)]
pub struct Shortfall {
    error: f64,
    precision: f64,
    events: u64,
}

impl Shortfall {
    /// None if `merged` has that `precision`.
    pub fn of(merged: &Run, precision: f64) -> Option<Self> {
        let is_met = Goal::precision(precision).is_reached(merged);
        (!is_met).then(|| Self { error: merged.worst_error(), precision, events: merged.events })
    }

    /// How many more shards of `shard_events` each make it up. Whatever law the error follows within
    /// one shard, independent shards of one size lower it as 1/√shards.
    pub fn shards(self, shard_events: f64) -> u64 {
        let growth = (MARGIN * (self.error / self.precision).powi(2)).min(LARGEST_GROWTH);
        (((growth - 1.0) * self.events as f64 / shard_events).ceil() as u64).max(1)
    }

    pub fn at_limit_of_shards(self, store: &Store, shards: u64) -> Error {
        Error::failed(
            store.directory().display(),
            format!(
                "the worst error is {}, short of the goal of {}, and the limit of {shards} shards is reached",
                percent(self.error),
                percent(self.precision)
            ),
            "all shards are merged; to go on, submit with a larger --max-shards",
        )
    }
}

pub fn out_of_rounds(store: &Store) -> Error {
    Error::failed(
        store.directory().display(),
        "the goal is not met, and the limit of submissions is reached",
        "look at `mellinfit status` and at logs/ for shards that keep failing; the same `submit` goes on",
    )
}

/// Whether the merge job of submission number `round` is to make the next one. It is not if the
/// user has since submitted again, or stopped the run.
pub fn await_turn(store: &Store, round: u64) -> Result<bool> {
    let is_its_turn = |plan: &Plan| plan.round == round && plan.rounds_left.is_some();
    let Some(plan) = Plan::read(store)?.filter(is_its_turn) else { return Ok(false) };
    await_silent_shards(&plan, store);
    Ok(Plan::read(store)?.as_ref().is_some_and(is_its_turn))
}

/// Waits until each shard of `plan` that seems to run has shown whether it does. One that was killed
/// on another host counts as alive for a while, and would not be sent again.
fn await_silent_shards(plan: &Plan, store: &Store) {
    let deadline = Instant::now() + Status::LONGEST_SILENCE + SILENCE_POLL_INTERVAL;
    let mut readers: Vec<_> =
        (1..=plan.shards).map(|number| DirectoryReader::new(store.shard(number))).collect();
    loop {
        readers.retain_mut(|reader| {
            matches!(reader.shard_status(), Ok(Some(status)) if status.progress.state.is_active())
        });
        if readers.is_empty() || Instant::now() >= deadline {
            return;
        }
        std::thread::sleep(SILENCE_POLL_INTERVAL);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn added_shards_follow_the_square_of_the_error() {
        let shards = |error| Shortfall { error, precision: 0.01, events: 1000 }.shards(10.0);
        // 100 shards with 1.5 times the error need to be 225, and 5% more.
        assert_eq!([0.015, 0.009, 0.5, f64::INFINITY].map(shards), [137, 1, 300, 300]);
    }
}
