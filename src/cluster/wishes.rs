//! From what the user asks for, and the last plan, to the next plan.

use super::{SbatchOptions, rounds};
use crate::engine::{Limits, Plan, Request};
use crate::error::{Error, Result};
use crate::session::Session;

const DEFAULT_SHARDS: u64 = 10;

/// What the user asks of a submission. What is left open of `shards`, `request` and `limits` is
/// taken from the last submission.
pub struct Wishes {
    pub shards: Option<u64>,
    /// For the shards together.
    pub request: Request,
    pub limits: Limits,
    pub threads: Option<u16>,
    pub sbatch: SbatchOptions,
    /// Set if it is not the user who submits, but the merge job of the submission with this number.
    pub after_round: Option<u64>,
}

impl Wishes {
    /// The plan that follows the `earlier` one.
    pub(super) fn plan(&self, session: &Session, earlier: Option<&Plan>) -> Result<Plan> {
        let last = earlier.map(|plan| plan.request).unwrap_or_default();
        let has_goal = self.request.precision.is_some() || self.request.events.is_some();
        let request = Request {
            seed: self.request.seed.or(last.seed),
            checkpoint_seconds: self.request.checkpoint_seconds.or(last.checkpoint_seconds),
            ..if has_goal { self.request } else { last }
        };
        let asked = self.asked_shards(earlier)?;
        let same_shards = earlier.filter(|plan| plan.asked_shards() == asked);
        let added_shards = same_shards.map_or(0, |plan| plan.added_shards);
        let limits = self.limits(earlier, asked)?;
        let rounds_left = match (self.after_round, earlier) {
            (Some(_), Some(plan)) => plan.rounds_left.map(|left| left.saturating_sub(1)),
            _ => rounds::after_the_first(limits),
        };
        Ok(Plan {
            session: session.absolute_argument(),
            shards: asked + added_shards,
            added_shards,
            request,
            limits,
            round: earlier.map_or(0, |plan| plan.round).saturating_add(1),
            rounds_left,
            warm_up_job: earlier.and_then(|plan| plan.warm_up_job.clone()),
            arrays: earlier.map(|plan| plan.arrays.clone()).unwrap_or_default(),
            has_merge_job: earlier.is_some_and(|plan| plan.has_merge_job),
        })
    }

    fn asked_shards(&self, earlier: Option<&Plan>) -> Result<u64> {
        let tasks = self.sbatch.tasks;
        let shards = self.shards.or(earlier.map(Plan::asked_shards));
        let shards = shards.or(tasks.filter(|&tasks| tasks <= Plan::MOST_SHARDS));
        let shards = shards.unwrap_or(DEFAULT_SHARDS);
        if let Some(tasks) = tasks.filter(|&tasks| tasks != shards) {
            return Err(Error::bad_input(
                "--array",
                format!("it lists {tasks} tasks, but the run has {shards} shards"),
                "set their number with --shards; submit chooses the indices itself, and --array=%10 runs at most 10 at once",
            ));
        }
        Ok(shards)
    }

    fn limits(&self, earlier: Option<&Plan>, shards: u64) -> Result<Limits> {
        if let Some(most) = self.limits.shards.filter(|&most| most < shards) {
            return Err(Error::bad_input(
                "--max-shards",
                format!("it is {most}, but the run begins with {shards} shards"),
                "raise it, or give fewer --shards",
            ));
        }
        let last = earlier.map(|plan| plan.limits).unwrap_or_default();
        let limits = Limits {
            rounds: self.limits.rounds.or(last.rounds),
            shards: self.limits.shards.or(last.shards),
        };
        let has_two_goals = self.request.precision.is_some() && self.request.events.is_some();
        if has_two_goals && limits == Limits::default() {
            return Err(Error::bad_input(
                "--events",
                "it cannot be used with --precision in a single submission",
                "leave one out, or add --max-shards to begin with these events and go on to that precision",
            ));
        }
        Ok(limits)
    }
}
