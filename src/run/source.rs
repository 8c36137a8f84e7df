//! Which events a run holds.

/// A sequence of batches with random numbers of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source {
    pub seed: u64,
    /// Counted from 1; zero for a run that is not split.
    pub shard: u64,
    /// The run holds the batches numbered below this.
    pub batches: u64,
}

impl Source {
    /// Whether the two are the same sequence, however far each has got.
    pub fn is_same(self, other: Self) -> bool {
        (self.seed, self.shard) == (other.seed, other.shard)
    }
}

/// The events of a checkpoint, as the start of its header lists them.
#[derive(Debug, Default)]
pub struct Contents {
    pub sources: Vec<Source>,
    pub events: u64,
}

impl Contents {
    /// How many of these events `other` holds too. All batches of a run are of one size.
    pub fn events_also_in(&self, other: &Self) -> u64 {
        let common = |ours: &Source| {
            let theirs = other.sources.iter().find(|theirs| theirs.is_same(*ours));
            theirs.map_or(0, |theirs| theirs.batches.min(ours.batches))
        };
        let common = self.sources.iter().map(common).fold(0, u64::saturating_add);
        let all = self.sources.iter().map(|source| source.batches).fold(0, u64::saturating_add);
        if common == all { self.events } else { self.events / all * common }
    }
}
