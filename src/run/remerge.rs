//! Merging shards into a run that has events of its own.
//!
//! A run may compute events itself, before its shards are merged or afterwards, while the shards go
//! on too. Its checkpoint then holds its own events and an older state of the shards in one sum. To
//! tell the two apart, each merge keeps the sum of the shards alone in a second file. The next
//! merge subtracts that from the checkpoint, and adds the shards as they are then.

use super::physics::Difference;
use super::{Merger, Run, Source, Store};
use crate::run::table::Placement;

/// Why the events of a stored run cannot be carried into a new sum of shards.
#[derive(Debug)]
pub enum Inseparable {
    /// The stored run and the shards cannot be added at all.
    Differs(Difference),
    /// The run and the shards have events in common, which cannot be taken out of the run.
    Overlaps,
}

impl Store {
    /// The part of the `stored` run that the sum of `shards` lacks; none if it lacks nothing.
    pub fn events_beyond(&self, stored: &Run, shards: &Run) -> Result<Option<Run>, Inseparable> {
        if let Some(difference) = stored.difference(shards) {
            return Err(Inseparable::Differs(difference));
        }
        if shards.includes(stored) {
            return Ok(None);
        }
        if !stored.overlaps(shards) {
            return Ok(Some(stored.clone()));
        }
        let merged = self.merged_part_of(stored).filter(|merged| shards.includes(merged));
        let own = merged.map(|merged| stored.without(&merged));
        own.filter(|own| !own.overlaps(shards)).map(Some).ok_or(Inseparable::Overlaps)
    }

    /// Whether shards 1 to `count` can still be merged into the `stored` run after they have gone on.
    pub fn can_take_shards_further(&self, stored: &Run, count: u64) -> bool {
        let is_shard = |source: &Source| {
            (1..=count).contains(&source.shard)
                || source.shard > 0 && self.shard(source.shard).saved_at().is_some()
        };
        let (shards, own): (Vec<Source>, Vec<Source>) = stored.used_sources().partition(is_shard);
        shards.is_empty() || own.is_empty() || self.merged_part_of(stored).is_some()
    }

    /// The sum of shards that the last merge put into the `stored` run, if it was kept.
    fn merged_part_of(&self, stored: &Run) -> Option<Run> {
        self.merged_shards().filter(|merged| {
            merged.difference(stored).is_none()
                && merged.used_sources().all(|source| stored.sources.contains(&source))
        })
    }
}

impl Run {
    /// Whether the two runs have events in common.
    fn overlaps(&self, other: &Self) -> bool {
        self.used_sources().any(|ours| other.used_sources().any(|theirs| ours.is_same(theirs)))
    }

    /// This run less `part`, which was added to it sub-table by sub-table. The largest weights stay
    /// as they are, since the events of `part` are about to be added again.
    fn without(&self, part: &Self) -> Self {
        let mut rest = self.clone();
        rest.sums.subtract(&part.sums);
        rest.sources.retain(|source| source.batches == 0 || !part.sources.contains(source));
        rest.events = rest.events.saturating_sub(part.events);
        rest.seconds -= part.seconds;
        rest.dropped.cut_off = rest.dropped.cut_off.saturating_sub(part.dropped.cut_off);
        rest.dropped.not_finite = rest.dropped.not_finite.saturating_sub(part.dropped.not_finite);
        rest
    }

    /// This sum of shards with a run's `own` events, as [`Store::events_beyond`] gives them. Both
    /// keep their sub-tables: the shards so that the next merge can subtract them, and the run's own
    /// batches so that further ones follow in turn.
    pub fn joined_with(self, own: Self) -> Self {
        let seed = own.seed();
        let mut sum = self;
        Merger::add_sums(&mut sum, &own, Placement::Aligned);
        sum.sources.retain(|source| source.batches > 0);
        sum.sources.extend(own.used_sources());
        sum.sampler = own.sampler.or(sum.sampler);
        Merger::close(sum, seed)
    }
}
