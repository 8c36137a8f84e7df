//! The sampler of `moments.mellin`, format 2. Its section is a [`Sampler`] in the wire format of the
//! `postcard` crate, which has the fields in this order and without their names.
//!
//! No stored sum depends on it. A program whose strata are not these begins to adapt anew.

use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Sampler {
    pub strata: Vec<Stratum>,
    pub importance: Vec<f64>,
    pub calibrations: Vec<f64>,
    pub batches: u64,
    pub round: (u64, u64),
    pub scramblings: Scramblings,
}

/// For each dimension, `map` has the upper edges of its slices, and `histogram` their squared weights.
#[derive(Serialize, Deserialize)]
pub struct Stratum {
    pub layout: StratumLayout,
    pub map: Vec<[f32; 32]>,
    pub points_per_batch: usize,
    pub histogram: Vec<[f32; 32]>,
    pub hits: u64,
    pub deviations: Vec<f64>,
    pub cost: f64,
    pub remembered: f64,
}

#[derive(Serialize, Deserialize)]
pub struct StratumLayout {
    pub dimensions: usize,
    pub family: usize,
    pub point_cost: f64,
    pub hit_cost: f64,
    pub outputs: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Scramblings {
    /// The seed and the shard.
    pub key: (u64, u64),
    pub batches: (u64, u64),
    pub drawn: Vec<[u64; 32]>,
    pub weights: [f64; 32],
    pub families: Vec<FamilySums>,
}

#[derive(Serialize, Deserialize)]
pub struct FamilySums {
    pub sums: [f64; 32],
    pub random_variance: f64,
    pub foreseen_variance: f64,
}
