//! A run between two batches: all that is needed to go on, or to use its results.

use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Goal, Integrator, Physics};
use crate::dis::Dropped;
use crate::qcd::Densities;
use crate::table::{Layout, SUB_TABLES, Sums};
use crate::vegas::Sampler;

/// Batches in flight for each thread. More would delay a pause; fewer would leave threads idle.
const BATCHES_PER_THREAD: u64 = 6;

/// What a run began with and keeps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    /// The text of the session file.
    pub session: String,
    pub physics: Physics,
    /// For adaptation, the stopping rule and the direct result.
    pub densities: Densities,
    /// The session's own `run.seed`, whatever the command line said.
    pub session_seed: u64,
}

/// A sequence of batches with random numbers of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Source {
    pub seed: u64,
    /// Counted from 1; zero for a run that is not split.
    pub shard: u64,
    /// The run holds the batches numbered below this.
    pub batches: u64,
}

/// The worst relative error at one time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Milestone {
    pub seconds: f64,
    pub worst_error: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub origin: Origin,
    /// The first one is extended. A sum of several runs lists the others after it.
    pub sources: Vec<Source>,
    /// What the run was last asked for.
    pub goal: Goal,
    /// The session's own `run.precision` at that time.
    pub session_precision: f64,
    pub events: u64,
    /// Wall-clock time spent on events.
    pub seconds: f64,
    pub dropped: Dropped,
    /// At times that grow geometrically.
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

    /// Computes a few batches on the current thread pool and adds them, in order, until the goal is
    /// reached. The result does not depend on how many are computed at a time.
    pub fn advance(&mut self, integrator: &Integrator) {
        let started = Instant::now();
        let mut sampler = self.sampler.take().unwrap_or_else(|| integrator.fresh_sampler());
        let (source, events) = (self.sources[0], sampler.points_per_batch() as u64);
        let wanted = self
            .goal
            .events
            .map_or(u64::MAX, |goal| goal.saturating_sub(self.events).div_ceil(events));
        let in_flight = BATCHES_PER_THREAD * rayon::current_num_threads() as u64;
        let count = sampler.batches_left_in_round().min(in_flight).min(wanted);
        let batches: Vec<_> = (0..count as usize)
            .into_par_iter()
            .with_max_len(1)
            .map(|k| {
                integrator.batch(&sampler, &self.sums.layout, source, source.batches + k as u64)
            })
            .collect();
        for batch in batches {
            let sub_table =
                &mut self.sums.sub_tables[self.sources[0].batches as usize % SUB_TABLES];
            Arc::make_mut(sub_table).add(&batch.table, sampler.batch_weight());
            sampler.absorb(&batch.observations, &mut self.sums.tallies);
            self.sources[0].batches += 1;
            self.events += events;
            self.dropped += batch.dropped;
            if self.goal.is_reached(self) {
                break;
            }
        }
        self.sampler = Some(sampler);
        self.seconds += started.elapsed().as_secs_f64();
        let milestone = Milestone { seconds: self.seconds, worst_error: self.worst_error() };
        let is_due = self.history.last().is_none_or(|last| milestone.seconds > 1.05 * last.seconds);
        if is_due && milestone.worst_error.is_finite() {
            self.history.push(milestone);
        }
    }
}
