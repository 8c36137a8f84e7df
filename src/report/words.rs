//! Short phrases for the state of a run and for the theory.

use std::collections::BTreeSet;

use crate::engine::Progress;
use crate::qcd::{HeavyQuarks, Order, ScaleFactors, Theory};
use crate::session::Session;
use crate::text::number::{clock, count, label, percent};

/// A precision in per cent. One of up to four digits is taken to be the user's, and is shown whole.
/// A longer one is derived, as the goal of a shard is, and is rounded to three.
pub fn target(precision: f64) -> String {
    let per_cent = 100.0 * precision;
    let rounded =
        |digits: usize| label(format!("{per_cent:.*e}", digits - 1).parse().unwrap_or(per_cent));
    let is_short = rounded(4) == label(per_cent);
    format!("{}%", rounded(if is_short { 4 } else { 3 }))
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

/// `NLO`, or `NLO μR×2 μF×1` where the scales are not the central ones.
pub fn order_and_scales(theory: &Theory) -> String {
    if theory.factors == ScaleFactors::CENTRAL {
        order_and_scheme(theory)
    } else {
        format!("{} {}", order_and_scheme(theory), theory.factors)
    }
}

/// `NLO`, or `NLO FONLL` with the heavy quarks' masses.
fn order_and_scheme(theory: &Theory) -> String {
    match theory.heavy_quarks {
        HeavyQuarks::ZeroMass => theory.order.to_string(),
        HeavyQuarks::Fonll => format!("{} FONLL", theory.order),
    }
}

/// `NLO · densities herapdf20-nlo · 7.45 M events`
pub fn theory(session: &Session, count: u64) -> String {
    let theory = &session.setup.theory;
    // The orders at which the run's jets, or else the grids, stop if that is not the session's.
    let own_orders = |name: &str, in_run: bool| {
        let all = session.measurements.iter().filter(|one| one.bins_in_run().is_some() == in_run);
        let orders: BTreeSet<Order> = all.filter_map(|one| one.own_order).collect();
        let others = orders.iter().filter(|&&order| order != theory.order);
        let others: Vec<String> = others.map(Order::to_string).collect();
        (!others.is_empty()).then(|| format!("{name} at {}", others.join(" and ")))
    };
    let parts = [
        Some(order_and_scheme(theory)),
        own_orders("jets", true),
        own_orders("grids", false),
        Some(format!("densities {}", session.provenance.name)),
        (theory.factors != ScaleFactors::CENTRAL).then(|| theory.factors.to_string()),
        (count > 0).then(|| events(count)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

/// A measurement's name, with the `highest` order that it has if the `theory` goes further:
/// `zeus-dijets (LO)`.
pub fn name_with_order(name: &str, highest: Option<Order>, theory: &Theory) -> String {
    match highest {
        Some(order) if order < theory.order => format!("{name} ({order})"),
        _ => name.to_owned(),
    }
}
