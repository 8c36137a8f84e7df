//! Taking a run further, on all threads.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::batch::{Batch, Integrator};
use super::{Milestone, Run};
use crate::numerics::sampling::SCRAMBLINGS;
use crate::run::table::SUB_TABLES;

const _: () = assert!(
    SCRAMBLINGS.is_multiple_of(SUB_TABLES),
    "sub-tables are independent only if each scrambling stays in one of them"
);

impl Run {
    /// Computes batches on every thread of the pool and adds them in order, until the goal is
    /// reached, the sampler is due to adapt, or `time_up` says so. The result does not depend on how
    /// the batches fall to threads or to calls.
    pub fn advance(&mut self, integrator: &Integrator, time_up: impl Fn() -> bool + Sync) {
        let started = Instant::now();
        let source = self.sources[0];
        let sampler = self.sampler.get_or_insert_with(|| integrator.fresh_sampler());
        sampler.go_on_from((source.seed, source.shard), source.batches);
        let sampler = sampler.clone();
        let layout = self.sums.layout.clone();
        let batch_events = sampler.points_per_batch() as u64;
        let to_goal = |goal: u64| goal.saturating_sub(self.events).div_ceil(batch_events);
        let count = sampler.batches_left_in_round().min(self.goal.events.map_or(u64::MAX, to_goal));
        let next = AtomicU64::new(0);
        let is_reached = AtomicBool::new(false);
        // The run, and the finished batches that wait for earlier ones.
        let shared = Mutex::new((&mut *self, BTreeMap::new()));
        rayon::broadcast(|_| {
            while !is_reached.load(Ordering::Relaxed) {
                let offset = next.fetch_add(1, Ordering::Relaxed);
                if offset >= count {
                    break;
                }
                let batch = integrator.batch(&sampler, &layout, source.batches + offset);
                let (run, waiting) = &mut *shared.lock().unwrap_or_else(PoisonError::into_inner);
                waiting.insert(source.batches + offset, batch);
                while let Some(batch) = waiting
                    .remove(&run.sources[0].batches)
                    .filter(|_| !is_reached.load(Ordering::Relaxed))
                {
                    run.add_batch(&batch, batch_events);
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

    fn add_batch(&mut self, batch: &Batch, events: u64) {
        let Some(sampler) = &mut self.sampler else { return };
        self.sums.add_batch(self.sources[0].batches, &batch.table, sampler.batch_weight());
        sampler.absorb(&batch.observations, &mut self.sums.tallies);
        self.sources[0].batches += 1;
        self.events += events;
        self.dropped += batch.dropped;
    }
}
