//! A run between two batches: all that is needed to go on, or to use its results.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::batch::Batch;
use super::physics::{Difference, difference};
use super::{Goal, Integrator, Physics, Source};
use crate::dis::Dropped;
use crate::qcd::Densities;
use crate::table::{Layout, SUB_TABLES, Sums};
use crate::vegas::Sampler;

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

    /// A cheap copy, for those who only use the results.
    pub fn without_sampler(&self) -> Self {
        let (origin, sources, history) =
            (self.origin.clone(), self.sources.clone(), self.history.clone());
        Self { origin, sources, history, sampler: None, sums: self.sums.clone(), ..*self }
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

    /// The first thing in which the two differ, of all that keeps runs from being added.
    pub fn difference(&self, other: &Self) -> Option<Difference> {
        (self.origin.physics.difference(&other.origin.physics))
            .or_else(|| difference("densities", &self.origin.densities, &other.origin.densities))
            .or_else(|| difference("the nodes", &self.sums.layout, &other.sums.layout))
    }

    /// Computes batches on every thread of the pool and adds them in order, until the goal is
    /// reached, the sampler adapts, or it is `time_up`. The result does not depend on how the
    /// batches fall to threads or to calls.
    pub fn advance(&mut self, integrator: &Integrator, time_up: impl Fn() -> bool + Sync) {
        let started = Instant::now();
        let sampler = self.sampler.get_or_insert_with(|| integrator.fresh_sampler()).clone();
        let (source, layout, events) =
            (self.sources[0], self.sums.layout.clone(), sampler.points_per_batch() as u64);
        let wanted = self
            .goal
            .events
            .map_or(u64::MAX, |goal| goal.saturating_sub(self.events).div_ceil(events));
        let (next, end) = (AtomicU64::new(0), sampler.batches_left_in_round().min(wanted));
        let is_reached = AtomicBool::new(false);
        // The run, and the batches that wait for earlier ones.
        let shared = Mutex::new((&mut *self, BTreeMap::new()));
        rayon::broadcast(|_| {
            while !is_reached.load(Ordering::Relaxed) {
                let offset = next.fetch_add(1, Ordering::Relaxed);
                if offset >= end {
                    break;
                }
                let batch = integrator.batch(&sampler, &layout, source, source.batches + offset);
                let (run, waiting) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
                waiting.insert(source.batches + offset, batch);
                while let Some(batch) = waiting
                    .remove(&run.sources[0].batches)
                    .filter(|_| !is_reached.load(Ordering::Relaxed))
                {
                    run.absorb(&batch, events);
                    is_reached.store(run.goal.is_reached(run), Ordering::Relaxed);
                }
                if time_up() {
                    break;
                }
            }
        });
        self.seconds += started.elapsed().as_secs_f64();
        Milestone { seconds: self.seconds, worst_error: self.worst_error() }
            .record(&mut self.history);
    }

    fn absorb(&mut self, batch: &Batch, events: u64) {
        let place = self.batches() as usize % SUB_TABLES;
        let Some(sampler) = &mut self.sampler else { return };
        Arc::make_mut(&mut self.sums.sub_tables[place]).add(&batch.table, sampler.batch_weight());
        sampler.absorb(&batch.observations, &mut self.sums.tallies);
        self.sources[0].batches += 1;
        self.events += events;
        self.dropped += batch.dropped;
    }
}

impl Milestone {
    /// Joins `history`, if enough time has passed since its last entry.
    pub fn record(self, history: &mut Vec<Self>) {
        if self.worst_error.is_finite()
            && history.last().is_none_or(|last| self.seconds > 1.05 * last.seconds)
        {
            history.push(self);
        }
    }
}
