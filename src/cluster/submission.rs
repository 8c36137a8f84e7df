//! One submission: which shards of a run still need a job, and whether the run needs a warm-up
//! before them and a merge after them.

use std::path::PathBuf;
use std::time::Duration;

use super::queue::Queue;
use super::rounds::{self, Shortfall};
use super::{SbatchOptions, Wishes, warm_up};
use crate::analysis;
use crate::engine::{
    self, DirectoryReader, Pace, Plan, Progress, Request, RunOverview, ShardOf, State,
};
use crate::error::{Error, Result};
use crate::run::{Run, Store};
use crate::session::Session;

/// No shard aims at a larger relative error than this, however many there are.
const COARSEST_SHARD: f64 = 0.5;

/// What there is to do for a run.
pub enum Next {
    Submit(Box<Submission>),
    /// Every shard has finished or is in the queue.
    NothingMissing,
    /// The merged run has its precision.
    GoalMet,
    /// A merge job was to submit again, but the user has since submitted, or stopped the run.
    Overruled,
}

/// The jobs that a run still needs.
pub struct Submission {
    pub(super) store: Store,
    /// This program and the run's directory, as absolute paths for the jobs.
    pub(super) program: PathBuf,
    pub(super) directory: PathBuf,
    pub(super) job_name: String,
    pub(super) plan: Plan,
    pub(super) shard_goal: Request,
    pub(super) threads: Option<u16>,
    pub(super) sbatch: SbatchOptions,
    pub(super) queue: Queue,
    /// What is asked of the warm-up, if that needs a job.
    pub(super) warm_up: Option<Request>,
    /// The shards that have neither reached their goal nor are on their way to it.
    pub(super) missing: Vec<u64>,
    needs_merge: bool,
}

/// The goal of each shard. The error of the sum of N shards is 1/√N of theirs.
fn shard_goal(plan: &Plan, session: &Session) -> Request {
    let shards = plan.asked_shards();
    let of_sum = plan.request.precision.unwrap_or(session.precision);
    let precision = (of_sum * (shards as f64).sqrt()).min(COARSEST_SHARD);
    let events = plan.request.events.map(|events| events.div_ceil(shards));
    Request { precision: events.is_none().then_some(precision), events, ..plan.request }
}

/// Where the shards of a plan stand.
#[derive(Default)]
struct Shards {
    missing: Vec<u64>,
    /// The events of each that has reached its goal.
    finished: Vec<u64>,
    /// Whether any is in the queue, or has a process working on it.
    are_under_way: bool,
}

impl Shards {
    fn read(store: &Store, count: u64, goal: Request, queue: &Queue) -> Self {
        let has_reached_goal = |progress: &Progress| {
            goal.events.is_some_and(|events| progress.events >= events)
                || goal.precision.is_some_and(|precision| {
                    progress.state == State::Finished && progress.worst_error() <= precision
                })
        };
        let mut shards = Self { are_under_way: !queue.shards.is_empty(), ..Self::default() };
        for number in (1..=count).filter(|number| !queue.shards.contains(number)) {
            let shard = store.shard(number);
            let status = DirectoryReader::new(shard.clone()).shard_status().ok().flatten();
            match status.map(|status| status.progress) {
                Some(progress) if progress.state.is_active() => shards.are_under_way = true,
                Some(progress) if has_reached_goal(&progress) && shard.saved_at().is_some() => {
                    shards.finished.push(progress.events);
                }
                _ => shards.missing.push(number),
            }
        }
        shards
    }

    /// Adds to `plan` the shards that, with the missing ones, make up for `shortfall`.
    fn add_for(&mut self, shortfall: Shortfall, plan: &mut Plan) {
        if self.finished.is_empty() {
            return;
        }
        let events: f64 = self.finished.iter().map(|&events| events as f64).sum();
        let needed = shortfall.shards(events / self.finished.len() as f64);
        let room = rounds::most_shards(plan) - plan.shards;
        let added = needed.saturating_sub(self.missing.len() as u64).min(room);
        self.missing.extend(plan.shards + 1..=plan.shards + added);
        plan.shards += added;
        plan.added_shards += added;
    }
}

impl Submission {
    /// Looks at the run's directory and at Slurm's queue. It changes neither.
    pub fn prepare(session: &Session, store: &Store, wishes: Wishes) -> Result<Next> {
        if let Some(round) = wishes.after_round
            && !rounds::await_turn(store, round)?
        {
            return Ok(Next::Overruled);
        }
        let earlier = Plan::read(store)?;
        let mut plan = wishes.plan(session, earlier.as_ref())?;
        let shard_goal = shard_goal(&plan, session);
        let queue = Queue::read(&plan, &wishes.sbatch)?;
        let mut shards = Shards::read(store, plan.shards, shard_goal, &queue);
        let needs_merge = if queue.arrays.is_empty() {
            RunOverview::take(store)?.is_some_and(|overview| overview.unmerged_events > 0)
        } else {
            // New limits take a new merge job, which acts on them.
            let terms = |plan: &Plan| (plan.limits, plan.rounds_left.is_some());
            !plan.has_merge_job || earlier.as_ref().map(terms) != Some(terms(&plan))
        };
        let whole = analysis::stored_run(session, store)?.map(|loaded| loaded.run);

        let is_by_merge_job = wishes.after_round.is_some();
        let may_go_on = plan.rounds_left.is_some() || plan.limits.shards.is_some();
        let is_settled = !needs_merge && !shards.are_under_way;
        if let Some((merged, precision)) = whole.as_ref().zip(rounds::precision(&plan, session))
            && may_go_on
            && is_settled
        {
            match Shortfall::of(merged, precision) {
                None if is_by_merge_job || shards.missing.is_empty() => return Ok(Next::GoalMet),
                None => {}
                Some(shortfall) => {
                    shards.add_for(shortfall, &mut plan);
                    if shards.missing.is_empty() {
                        return Err(shortfall.at_limit_of_shards(store, plan.shards));
                    }
                }
            }
        }

        let unwritable = |error| Error::unwritable(store.directory(), &error);
        let mut submission = Self {
            store: store.clone(),
            program: std::env::current_exe().map_err(unwritable)?,
            directory: std::path::absolute(store.directory()).map_err(unwritable)?,
            job_name: format!("mellinfit-{}", session.name),
            plan,
            shard_goal,
            threads: wishes.threads,
            sbatch: wishes.sbatch,
            queue,
            warm_up: None,
            missing: shards.missing,
            needs_merge,
        };
        submission.require_mergeable(session, whole)?;
        if submission.is_empty() {
            return Ok(Next::NothingMissing);
        }
        if is_by_merge_job && earlier.is_some_and(|plan| plan.rounds_left == Some(0)) {
            return Err(rounds::out_of_rounds(store));
        }
        // A single shard adapts as fast as a warm-up would.
        if submission.queue.warm_up.is_none() && submission.new_shards().nth(1).is_some() {
            submission.warm_up = warm_up::request(&submission.plan, session, store)?;
        }
        Ok(Next::Submit(Box::new(submission)))
    }

    pub fn shards(&self) -> u64 {
        self.plan.shards
    }

    /// The numbers of the shards that get a job.
    pub fn missing(&self) -> &[u64] {
        &self.missing
    }

    /// How many submissions may follow this one by themselves, and the most shards that they may
    /// lead to; none if they are not wanted.
    pub fn rounds_and_shards_left(&self) -> Option<(u64, u64)> {
        Some((self.plan.rounds_left?, rounds::most_shards(&self.plan)))
    }

    /// The shortest and the longest time between two checkpoints of a shard that has run a while.
    pub fn checkpoint_intervals(&self, session: &Session) -> (Duration, Duration) {
        let shard = Some(ShardOf { number: 1, count: self.plan.shards });
        let request = Request { shard, ..self.shard_goal };
        Pace::new(request, session.checkpoint_seconds).checkpoint_intervals()
    }

    fn is_empty(&self) -> bool {
        self.missing.is_empty() && !self.needs_merge
    }

    /// The missing shards that have no checkpoint yet.
    fn new_shards(&self) -> impl Iterator<Item = &u64> {
        self.missing.iter().filter(|&&number| self.store.shard(number).saved_at().is_none())
    }

    /// Refuses now what would otherwise fail in every job, or in the merge after all of them.
    fn require_mergeable(&self, session: &Session, whole: Option<Run>) -> Result<()> {
        let store = &self.store;
        let has_begun = |shard: &Store| shard.saved_at().is_some();
        let mut runs = Vec::new();
        if let Some(whole) = whole {
            if !self.is_empty() && !store.can_take_shards_further(&whole, self.plan.shards) {
                return Err(Error::bad_input(
                    store.directory().display(),
                    "this sum of shards has gone on by itself, and its own events cannot be told from theirs",
                    "submit to another --dir with another --seed, and merge the two runs",
                ));
            }
            runs.push((format!("the run in {}", store.directory().display()), whole));
        }
        let begun = store.shards().into_iter().map(|number| store.shard(number)).find(has_begun);
        if let Some(shard) = begun
            && let Some(loaded) = analysis::stored_run(session, &shard)?
        {
            engine::require_same_seed(&loaded.run, session, &shard, self.shard_goal.seed)?;
            runs.push((format!("the run in {}", shard.directory().display()), loaded.run));
        }
        if self.new_shards().next().is_some() {
            runs.push(("new shards".to_owned(), Run::new(session.origin(), session.seed)));
        }
        for ((first_name, first), (name, run)) in runs.iter().zip(runs.iter().skip(1)) {
            if let Some(difference) = run.difference(first) {
                return Err(Error::bad_input(
                    store.directory().display(),
                    format!(
                        "the shards could not be merged: {} is {} in {name}, but {} in {first_name}",
                        difference.field, difference.ours, difference.theirs
                    ),
                    "restore the session that the run began with, or choose another --dir",
                ));
            }
        }
        Ok(())
    }
}
