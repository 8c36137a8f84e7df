//! When a run stops.

use serde::Serialize;

/// The run stops at the first of these that it reaches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Goal {
    /// The relative Monte Carlo error of every bin.
    pub precision: Option<f64>,
    /// The total of events, rounded up to whole batches.
    pub events: Option<u64>,
    /// The run's total of wall-clock time.
    pub seconds: Option<f64>,
}

impl Goal {
    pub fn precision(precision: f64) -> Self {
        Self { precision: Some(precision), ..Self::default() }
    }
}
