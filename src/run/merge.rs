//! The sum of several runs, built up one run at a time.
//!
//! Sums add and batch weights add, as they do within one run. No run is weighted by its own error:
//! that would favour those that have missed their large weights.

use std::collections::BTreeMap;

use super::{Goal, Run, Source};
use crate::run::table::{Placement, SUB_TABLES};

/// Why a run cannot be added to a sum.
#[derive(Debug, PartialEq)]
pub enum Unmergeable {
    /// A field, with its value here and in the first run.
    Differs(super::physics::Difference),
    /// It has events of the run that was added with this index.
    Repeats(usize, Source),
}

#[derive(Default)]
pub struct Merger {
    sum: Option<Run>,
    added: usize,
    /// For each seed and shard, the index of the run that has it.
    owners: BTreeMap<(u64, u64), usize>,
    /// The batches of the longest run so far. The sum takes its sampler, which is the best adapted.
    most_batches: u64,
}

impl Merger {
    /// Adds `run` to the sum. After an error the sum is as it was.
    pub fn add(&mut self, mut run: Run) -> Result<(), Unmergeable> {
        if let Some(difference) = self.sum.as_ref().and_then(|sum| run.difference(sum)) {
            return Err(Unmergeable::Differs(difference));
        }
        run.sources.retain(|source| source.batches > 0);
        if let Some((&other, &source)) =
            run.sources.iter().find_map(|s| Some((self.owners.get(&(s.seed, s.shard))?, s)))
        {
            return Err(Unmergeable::Repeats(other, source));
        }
        self.owners
            .extend(run.sources.iter().map(|source| ((source.seed, source.shard), self.added)));
        self.added += 1;
        let is_longest = run.batches() > self.most_batches;
        self.most_batches = self.most_batches.max(run.batches());
        let Some(sum) = &mut self.sum else {
            run.sums.resize(SUB_TABLES);
            self.sum = Some(run);
            return Ok(());
        };
        // The sum will go on with these random numbers, if it is taken further.
        let goes_on = sum.sources.first().map(|first| Source { shard: 0, ..*first });
        let has_them = run.sources.iter().any(|from| goes_on.is_some_and(|on| on.is_same(*from)));
        Self::add_sums(sum, &run, if has_them { Placement::Aligned } else { Placement::Lightest });
        sum.sources.extend(run.sources);
        if is_longest {
            sum.sampler = run.sampler;
        }
        Ok(())
    }

    /// Adds the numbers of `run` to `sum`, but not its sources.
    pub(super) fn add_sums(sum: &mut Run, run: &Run, placement: Placement) {
        sum.sums.add(&run.sums, placement);
        sum.events += run.events;
        sum.seconds += run.seconds;
        sum.dropped += run.dropped;
    }

    /// The sum of the runs; none if none was added.
    pub fn finish(self) -> Option<Run> {
        let sum = self.sum?;
        let seed = sum.sources.first().map_or(sum.origin.session_seed, |source| source.seed);
        Some(Self::close(sum, seed))
    }

    /// Makes `sum` a finished run. If it is taken further, it draws the random numbers of an unsplit
    /// run with `seed`, so that the shards can still go on with theirs.
    pub(super) fn close(mut sum: Run, seed: u64) -> Run {
        let unsplit = Source { seed, shard: 0, batches: 0 };
        let position = sum.sources.iter().position(|source| source.is_same(unsplit));
        let first = position.map_or(unsplit, |index| sum.sources.remove(index));
        sum.sources.insert(0, first);
        sum.goal = Goal { events: Some(sum.events), ..Goal::default() };
        sum.history.clear();
        sum
    }
}
