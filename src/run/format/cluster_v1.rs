//! `cluster.json`, format 1. Released, and frozen: nothing here may change.

use serde::{Deserialize, Serialize};

pub const VERSION: u32 = 1;

#[derive(Deserialize)]
pub struct Plan {
    pub session: String,
    pub shards: u64,
    pub request: Request,
    /// The numbers of the job arrays, whose task I computes shard I.
    pub jobs: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub precision: Option<f64>,
    pub events: Option<u64>,
    pub seconds: Option<f64>,
    pub seed: Option<u64>,
}
