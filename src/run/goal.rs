//! When a run stops.

use serde::{Deserialize, Serialize};

use super::Run;
use crate::table::SUB_TABLES;

/// A run stops by precision a little below it, so that the errors from the moments, which differ
/// from the direct ones in the fourth digit, hold it too.
const MARGIN: f64 = 0.998;

/// The run stops at the first of these that it reaches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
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

    /// The share of the work that is done; at least one once the goal is reached.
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
