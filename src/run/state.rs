//! A run between two batches: all that is needed to go on, or to use its results.

use super::physics::{Difference, difference};
use super::{Goal, Physics, Source};
use crate::jets::Dropped;
use crate::numerics::sampling::Sampler;
use crate::qcd::Densities;
use crate::run::table::{Layout, SUB_TABLES, Sums};

/// A run aims a little below the precision asked for. It stops by the errors of the direct results,
/// and those from the moments, which are shown, can be larger in the fourth digit.
const MARGIN: f64 = 0.998;

/// What a run began with. It never changes.
#[derive(Clone, Debug, PartialEq)]
pub struct Origin {
    /// The text of the session file.
    pub session: String,
    pub physics: Physics,
    /// The densities with which events are weighted directly. That steers the sampling, gives the
    /// errors by which the run stops, and checks the moments.
    pub densities: Densities,
    /// The session's own `run.seed`, whatever the command line said.
    pub session_seed: u64,
}

/// The largest relative error of any bin, after the run had taken `seconds`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Milestone {
    pub seconds: f64,
    pub worst_error: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub origin: Origin,
    /// New events come from the first source. A sum of several runs lists theirs after it.
    pub sources: Vec<Source>,
    /// What the run was last asked for.
    pub goal: Goal,
    /// The session's own `run.precision` at that time.
    pub session_precision: f64,
    pub events: u64,
    /// Wall-clock time spent on events.
    pub seconds: f64,
    pub dropped: Dropped,
    /// How the error has fallen, at times that grow geometrically.
    pub history: Vec<Milestone>,
    /// None before the first batch.
    pub sampler: Option<Sampler>,
    pub sums: Sums,
}

impl Run {
    pub fn new(origin: Origin, seed: u64) -> Self {
        let layout = Layout::new(&origin.physics.measurements, &origin.densities.thresholds2());
        Self {
            sources: vec![Source { seed, shard: 0, batches: 0 }],
            goal: Goal::default(),
            session_precision: 1.0,
            events: 0,
            seconds: 0.0,
            dropped: Dropped::default(),
            history: Vec::new(),
            sampler: None,
            sums: Sums::empty(origin.physics.flavours(), layout),
            origin,
        }
    }

    /// Keeps only the share of the sub-tables that one of this many `shards` needs for their sum to
    /// have all. Sub-tables can be joined but not split, so a run with fewer stays as it is.
    pub fn keep_share_of(&mut self, shards: u64) {
        let share = (SUB_TABLES as u64).div_ceil(shards.max(1)).next_power_of_two() as usize;
        self.sums.resize(share.min(self.sums.sub_tables.sets()));
    }

    /// A copy that is cheap to make, and has all results but cannot go on as this run would.
    pub fn without_sampler(&self) -> Self {
        Self {
            origin: self.origin.clone(),
            sources: self.sources.clone(),
            history: self.history.clone(),
            sampler: None,
            sums: self.sums.clone(),
            ..*self
        }
    }

    pub fn seed(&self) -> u64 {
        self.sources[0].seed
    }

    pub fn batches(&self) -> u64 {
        self.sources.iter().map(|source| source.batches).sum()
    }

    /// The largest relative Monte Carlo error of any bin; infinite while a bin is empty.
    pub fn worst_error(&self) -> f64 {
        self.sums.tallies.iter().map(|tally| tally.estimate().relative_error()).fold(0.0, f64::max)
    }

    /// The sources from which the run has any events.
    pub fn used_sources(&self) -> impl Iterator<Item = Source> {
        self.sources.iter().copied().filter(|source| source.batches > 0)
    }

    /// Whether this run has every event of `other`.
    pub fn includes(&self, other: &Self) -> bool {
        other.used_sources().all(|theirs| {
            self.sources.iter().any(|ours| ours.is_same(theirs) && ours.batches >= theirs.batches)
        })
    }

    /// The first difference that keeps the two runs from being added; none if they can be.
    pub fn difference(&self, other: &Self) -> Option<Difference> {
        (self.origin.physics.difference(&other.origin.physics))
            .or_else(|| difference("densities", &self.origin.densities, &other.origin.densities))
            .or_else(|| difference("the nodes", &self.sums.layout, &other.sums.layout))
    }
}

impl Goal {
    /// The share of the work towards this goal that `run` has done; 1 or more once it is reached.
    pub fn share_done(&self, run: &Run) -> f64 {
        if run.sums.tallies.is_empty() {
            return 1.0;
        }
        if run.events == 0 {
            return 0.0;
        }
        // Errors are not trusted before every sub-table has had a batch.
        let settled = run.batches() as f64 / SUB_TABLES as f64;
        let shares = [
            self.precision.map(|goal| (MARGIN * goal / run.worst_error()).powi(2).min(settled)),
            self.events.map(|goal| run.events as f64 / goal as f64),
            self.seconds.map(|goal| run.seconds / goal),
        ];
        shares.into_iter().flatten().fold(0.0, f64::max)
    }

    pub fn is_reached(&self, run: &Run) -> bool {
        self.share_done(run) >= 1.0
    }
}

impl Milestone {
    /// An entry joins the history only if the run has become older by this factor.
    const SPACING: f64 = 1.05;

    /// Appends this to `history`, if enough time has passed since the last entry.
    pub fn record(self, history: &mut Vec<Self>) {
        if self.worst_error.is_finite()
            && history.last().is_none_or(|last| self.seconds > Self::SPACING * last.seconds)
        {
            history.push(self);
        }
    }
}
