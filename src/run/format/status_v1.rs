//! `status.json`, format 1. Released, and frozen: nothing here may change.

use serde::{Deserialize, Serialize};

pub use super::moments_v1::{Goal, Milestone};

pub const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Status {
    pub format: u32,
    pub session: String,
    pub host: String,
    pub pid: u32,
    /// In seconds since 1970.
    pub updated: u64,
    pub progress: Progress,
}

#[derive(Serialize, Deserialize)]
pub struct Progress {
    pub state: State,
    pub goal: Goal,
    pub events: u64,
    pub seconds: f64,
    pub events_per_second: f64,
    pub share_done: f64,
    pub seconds_left: Option<f64>,
    /// The relative error of each bin; none while the bin is empty.
    pub errors: Vec<Option<f64>>,
    pub history: Vec<Milestone>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum State {
    Waiting,
    Running,
    Paused,
    Stopped,
    Finished,
    Failed(Failure),
}

#[derive(Serialize, Deserialize)]
pub struct Failure {
    pub place: String,
    pub problem: String,
    pub cure: String,
}
