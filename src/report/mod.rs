//! Results in words and columns, as the commands, the interface and the exported files show them.

pub mod axis;
pub mod bins;
pub mod contour;
pub mod fit;
pub mod fit_results;
pub mod fit_warning;
pub mod json;
pub mod shards;

use crate::engine::Progress;
use crate::qcd::ScaleFactors;
use crate::session::Session;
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

/// `NLO · densities herapdf20-nlo · 7.45 M events`
pub fn theory(session: &Session, count: u64) -> String {
    let theory = &session.setup.theory;
    let parts = [
        Some(format!("{} · densities {}", theory.order, session.provenance.name)),
        (theory.factors != ScaleFactors::CENTRAL).then(|| theory.factors.to_string()),
        (count > 0).then(|| events(count)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
