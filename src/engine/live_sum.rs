//! The sum of a run's checkpoints, which a viewer keeps up to date while the shards go on.
//!
//! A thousand checkpoints do not fit in memory, and one that is in a sum cannot be taken out again
//! when its shard has saved a new one. So each checkpoint is read once and added. Only if few shards
//! still run are those kept apart, where their next checkpoints can replace them. The sum
//! is begun anew only when many of the checkpoints in it are out of date.

use std::collections::BTreeMap;
use std::time::Instant;

use super::cached::Stamp;
use super::overview::ShardCheckpoint;
use super::{RunOverview, State};
use crate::run::{Extent, Merger, Run, Store};

/// The running shards are kept apart if their checkpoints have at most this size together.
const BYTES_APART: u64 = 16_000_000;
/// While shards run, the sum is begun anew only after the events have grown by this factor. Less
/// would hardly change the errors.
const GROWTH: f64 = 1.2;

/// How the sum holds a shard.
#[derive(Clone, Copy, PartialEq)]
enum Held {
    /// As in this checkpoint.
    Checkpoint(Stamp),
    /// As in an earlier checkpoint, which was merged into the run.
    Earlier,
    /// Mixed with the run's own events, from which only the next merge tells it.
    UntilNextMerge,
}

#[derive(Default)]
pub struct LiveSum {
    /// The sum of the shards that are `held`, and of the run's own events.
    sum: Option<Run>,
    held: BTreeMap<u64, Held>,
    apart: BTreeMap<u64, (Stamp, Run)>,
    /// The run's own checkpoint, and the events of all processes, when the sum was begun.
    whole: Option<Stamp>,
    events_at_start: u64,
    /// Whether the run had shards then, so that `held` lists those that are merged.
    has_shards: bool,
    /// Whether checkpoints are still to be read.
    is_incomplete: bool,
    /// Whether any was read since a run was last given out.
    has_news: bool,
    events_given_out: u64,
}

/// The checkpoint in `store`. One that cannot be read is passed over; the merge explains why.
fn load(store: &Store) -> Option<Run> {
    Some(store.load_part(Extent::Results).ok()??.run)
}

/// The runs that cannot be added to the first are passed over too.
fn sum_of(runs: impl IntoIterator<Item = Run>) -> Option<Run> {
    let mut merger = Merger::default();
    for run in runs {
        let _ = merger.add(run);
    }
    merger.finish()
}

/// Whether no shard runs, or waits to.
fn has_ended(overview: &RunOverview) -> bool {
    let state = &overview.progress.state;
    !state.is_active() && *state != State::Waiting
}

/// Whether to read all of `count` checkpoints for the sake of those that have `changed`.
fn is_worth_reading(changed: usize, count: usize, overview: &RunOverview) -> bool {
    changed > 0 && (2 * changed >= count || has_ended(overview))
}

impl LiveSum {
    pub fn is_incomplete(&self) -> bool {
        self.is_incomplete
    }

    /// Reads checkpoints until the sum is up to date, or the `deadline` has passed.
    pub fn update(&mut self, overview: &RunOverview, deadline: Instant) {
        let is_first_with_shards = !self.has_shards && !overview.shards.is_empty();
        if overview.stamp != self.whole
            || is_first_with_shards
            || !self.is_incomplete && self.is_out_of_date(overview)
        {
            self.begin(overview);
        }
        self.is_incomplete = false;
        let running = overview.checkpoints.iter().filter(|checkpoint| checkpoint.is_active);
        let few_run = running.map(|checkpoint| checkpoint.stamp.bytes).sum::<u64>() <= BYTES_APART;
        let mut checkpoints = overview.checkpoints.iter();
        while let Some(checkpoint) = checkpoints.next() {
            let keep_apart = few_run && checkpoint.is_active;
            if self.take_in(overview, checkpoint, keep_apart) && Instant::now() >= deadline {
                self.is_incomplete = checkpoints.len() > 0;
                break;
            }
        }
    }

    /// The sum, if it has changed. An incomplete one is given only when it has doubled.
    pub fn take_news(&mut self) -> Option<Run> {
        let events = self.sum.as_ref().map_or(0, |sum| sum.events);
        if !self.has_news || self.is_incomplete && events / 2 <= self.events_given_out {
            return None;
        }
        self.has_news = false;
        let apart = self.apart.values().map(|(_, run)| run.clone());
        let run = sum_of(self.sum.clone().into_iter().chain(apart))?;
        self.events_given_out = run.events;
        Some(run)
    }

    fn is_out_of_date(&self, overview: &RunOverview) -> bool {
        let has_changed = |checkpoint: &&ShardCheckpoint| match self.held.get(&checkpoint.number) {
            Some(Held::Checkpoint(stamp)) => *stamp != checkpoint.stamp,
            Some(Held::Earlier) => true,
            Some(Held::UntilNextMerge) | None => false,
        };
        let changed = overview.checkpoints.iter().filter(has_changed).count();
        let has_grown = overview.progress.events as f64 >= GROWTH * self.events_at_start as f64;
        is_worth_reading(changed, self.held.len(), overview) && (has_grown || has_ended(overview))
    }

    /// Begins the sum anew: with the run's own checkpoint, which spares reading the shards that
    /// are merged into it, unless those have gone on and it has no other events.
    fn begin(&mut self, overview: &RunOverview) {
        self.sum = None;
        self.held.clear();
        self.apart.clear();
        self.whole = overview.stamp;
        self.has_shards = !overview.shards.is_empty();
        self.events_at_start = overview.progress.events;
        let merged = || overview.checkpoints.iter().filter(|shard| shard.merged_events > 0);
        let of_shards = merged().map(|shard| shard.merged_events).fold(0, u64::saturating_add);
        let has_own_events = overview.stored_events > of_shards;
        let gone_on = merged().filter(|shard| !shard.is_merged).count();
        if has_own_events || !is_worth_reading(gone_on, merged().count(), overview) {
            self.sum = load(&overview.whole);
        }
        if self.sum.is_some() {
            self.has_news = true;
            let held = |shard: &ShardCheckpoint| match shard.is_merged {
                _ if has_own_events => Held::UntilNextMerge,
                true => Held::Checkpoint(shard.stamp),
                false => Held::Earlier,
            };
            self.held.extend(merged().map(|shard| (shard.number, held(shard))));
        }
    }

    /// Adds a shard to the sum or keeps it apart, if that is not done yet. Says whether it was not.
    fn take_in(
        &mut self,
        overview: &RunOverview,
        checkpoint: &ShardCheckpoint,
        keep_apart: bool,
    ) -> bool {
        let ShardCheckpoint { number, stamp, .. } = *checkpoint;
        let is_current = self.apart.get(&number).is_some_and(|(known, _)| *known == stamp);
        if self.held.contains_key(&number) || is_current && keep_apart {
            return false;
        }
        let kept = self.apart.remove(&number).filter(|_| is_current).map(|(_, run)| run);
        self.has_news |= kept.is_none();
        let run = kept.or_else(|| load(&overview.whole.shard(number)));
        match run {
            Some(run) if keep_apart => {
                self.apart.insert(number, (stamp, run));
            }
            run => {
                self.sum = sum_of(self.sum.take().into_iter().chain(run));
                self.held.insert(number, Held::Checkpoint(stamp));
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use std::fs::{self, File};
    use std::time::Duration;

    use super::*;
    use crate::engine::{Job, Progress, Request, ShardOf, Status};
    use crate::numerics::simd::InstructionSet;
    use crate::session::Session;
    use crate::testing;

    struct Rig {
        session: Session,
        directory: tempfile::TempDir,
        sum: LiveSum,
    }

    impl Rig {
        fn new() -> Self {
            let directory = tempfile::tempdir().unwrap();
            Self { session: testing::fixture().0, directory, sum: LiveSum::default() }
        }

        fn store(&self) -> Store {
            Store::new(self.directory.path().to_owned())
        }

        /// Takes a shard to `events`. It counts as running for as long as the job is kept.
        fn compute(&self, number: u64, events: u64) -> Job {
            let shard = Some(ShardOf { number, count: 100 });
            let request = Request { shard, events: Some(events), ..Request::default() };
            let store = self.store().shard(number);
            let mut job = Job::open(&self.session, &store, request).unwrap();
            testing::extend(&mut job.run, events, InstructionSet::best());
            job.writer.as_ref().unwrap().save(&job.run).unwrap();
            let progress = Progress::of(&job.run, State::Running, (0, 0.0));
            Status::new(String::new(), progress).write(&store);
            job
        }

        /// Spoils the end of a shard's checkpoint and leaves its stamp, so that the shard's events
        /// are missed if it is read again.
        fn spoil(&self, number: u64) {
            let path = self.store().shard(number).directory().join("moments.mellin");
            let modified = fs::metadata(&path).unwrap().modified().unwrap();
            let mut bytes = fs::read(&path).unwrap();
            *bytes.last_mut().unwrap() ^= 1;
            fs::write(&path, bytes).unwrap();
            File::options().write(true).open(path).unwrap().set_modified(modified).unwrap();
        }

        /// The events of the sum, if there is a new one.
        fn update(&mut self) -> Option<u64> {
            let overview = RunOverview::take(&self.store()).unwrap().unwrap();
            let deadline = Instant::now() + Duration::from_hours(1);
            self.sum.update(&overview, deadline);
            self.sum.take_news().map(|run| run.events)
        }

        fn merge(&self, numbers: &[u64]) {
            let shards = numbers.iter().filter_map(|&number| load(&self.store().shard(number)));
            let writer = self.store().try_writer().unwrap().unwrap();
            let sum = writer.save_merged(sum_of(shards).unwrap(), None).unwrap();
            Status::at_rest(String::new(), &sum).write(&self.store());
        }
    }

    #[test]
    fn a_shard_that_goes_on_is_followed_without_reading_the_others_again() {
        let mut rig = Rig::new();
        rig.compute(1, 10_000);
        let running = rig.compute(2, 10_000);
        assert_eq!([rig.update(), rig.update()], [Some(20_000), None]);
        rig.spoil(1);
        drop(running);
        let running = rig.compute(2, 20_000);
        assert_eq!(rig.update(), Some(30_000));
        drop(running);
        rig.compute(3, 10_000);
        assert_eq!([rig.update(), rig.update()], [Some(40_000), None]);
    }

    #[test]
    fn a_merge_stands_in_for_its_shards_until_they_have_gone_on() {
        let mut rig = Rig::new();
        for number in 1..=3 {
            rig.compute(number, 10_000);
        }
        rig.merge(&[1, 2]);
        rig.spoil(1);
        assert_eq!(rig.update(), Some(30_000));
        rig.spoil(1);
        rig.compute(2, 20_000);
        assert_eq!([rig.update(), rig.update()], [Some(40_000), None]);
    }
}
