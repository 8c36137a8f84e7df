//! The short run in which the sampling adapts once, for all shards.
//!
//! It is a job of its own, since a login node is no place to compute. Its events enter no result.

use crate::analysis;
use crate::engine::{Plan, Request};
use crate::error::Result;
use crate::run::{Goal, Run, Store};
use crate::session::Session;

/// By then the sampling has settled, and a batch has most of its full weight.
const BATCHES: u64 = 240;
/// The warm-up does at most about a tenth of the work that the goal needs. It is left out if a goal in
/// events makes that too few batches to learn from.
const GOAL_PER_WARM_UP: u64 = 10;
const FEWEST_BATCHES: u64 = 8;
/// The warm-up aims at least at this precision.
const ROUGHEST: f64 = 0.1;
/// The warm-up's seed is the run's plus this, so that no shard and no later run draws its numbers.
const SEED_OFFSET: u64 = 1 << 32;

/// What to ask of the warm-up of `plan`; none if it is done, or not worth a job.
pub fn request(plan: &Plan, session: &Session, store: &Store) -> Result<Option<Request>> {
    let new_run = Run::new(session.origin(), session.seed);
    let batch = analysis::integrator(session, &new_run)?.fresh_sampler().points_per_batch() as u64;
    let affordable = plan.request.events.map_or(u64::MAX, |goal| goal / GOAL_PER_WARM_UP / batch);
    let batches = BATCHES.min(affordable);
    let begun = analysis::stored_run(session, &Plan::warm_up(store))?.map(|loaded| loaded.run);
    let has_no_goal = plan.request.events.is_none() && plan.request.seconds.is_none();
    let precision = plan.request.precision.or(has_no_goal.then_some(session.precision));
    let precision = precision.map(|goal| (goal * (GOAL_PER_WARM_UP as f64).sqrt()).min(ROUGHEST));
    let goal = Goal { precision, events: Some(batches * batch), seconds: None };
    let is_done = |run: &Run| goal.is_reached(run);
    if batches < FEWEST_BATCHES || begun.as_ref().is_some_and(is_done) {
        return Ok(None);
    }
    let new_seed = plan.request.seed.unwrap_or(session.seed).wrapping_add(SEED_OFFSET);
    Ok(Some(Request {
        precision,
        events: goal.events,
        seed: Some(begun.map_or(new_seed, |run| run.seed())),
        ..Request::default()
    }))
}
