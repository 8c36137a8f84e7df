//! Results in words and columns, as both the commands and the interface show them.

pub mod bins;
pub mod contour;
pub mod fit;
pub mod shards;

use crate::engine::Progress;
use crate::text::number::{clock, count, label, percent};

/// A precision as the user gave it.
pub fn target(precision: f64) -> String {
    format!("{}%", label(100.0 * precision))
}

/// `worst 0.80% → 0.5%`
pub fn worst_error(progress: &Progress) -> String {
    let goal = progress.goal.precision.map(|precision| format!(" → {}", target(precision)));
    format!("worst {}{}", percent(progress.worst_error()), goal.unwrap_or_default())
}

pub fn time_left(progress: &Progress) -> Option<String> {
    progress.seconds_left.map(|seconds| format!("{} left", clock(seconds.ceil())))
}

pub fn events(events: u64) -> String {
    format!("{} events", count(events as f64))
}
