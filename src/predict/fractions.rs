//! Which momentum fractions ξ of the incoming parton a bin probes.

use std::collections::HashMap;

use super::integrands::{Integrands, Luminosities};
use crate::partonic::Observable;
use crate::partonic::axes::XiVariable;

/// The median of ξ in a bin's Born term, and its central 68%. Beyond that order ξ is not observable.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct XiRange {
    pub low: f64,
    pub median: f64,
    pub high: f64,
}

impl XiRange {
    /// `born` has the luminosities of leading order. There is no range for an observable whose Born
    /// term lies at a single node, as that of an inclusive point does.
    pub(super) fn of(
        observable: &Observable,
        integrands: &Integrands,
        born: &Luminosities,
    ) -> Option<Self> {
        let plan = integrands.plan;
        let mut shares = HashMap::<usize, f64>::new();
        for (part, places) in observable.numerators().into_iter().flat_map(|one| plan.parts(one)) {
            let Some(luminosity) = born.of(places) else { continue };
            let weights = &part.weights.values;
            let per_weight = integrands.at_nodes(places, weights.len(), &luminosity);
            for ((&node, weight), per_weight) in places.nodes.iter().zip(weights).zip(per_weight) {
                *shares.entry(node).or_default() += weight * per_weight;
            }
        }
        let mut shares: Vec<_> =
            shares.iter().map(|(&node, &share)| (plan.xs[node], share)).collect();
        shares.sort_by(|a, b| b.0.total_cmp(&a.0));
        Some(Self {
            low: quantile(&shares, 0.84)?,
            median: quantile(&shares, 0.5)?,
            high: quantile(&shares, 0.16)?,
        })
    }
}

/// The ξ above which the fraction `above` of the cross section lies. `shares` has the nodes in
/// descending order, each with its part of the cross section. That part counts as spread evenly from
/// half-way to the node before to half-way to the next.
fn quantile(shares: &[(f64, f64)], above: f64) -> Option<f64> {
    let mut left = above * shares.iter().map(|(_, share)| share).sum::<f64>();
    let position = |node: Option<usize>| Some(XiVariable::of(shares.get(node?)?.0));
    for (node, &(xi, share)) in shares.iter().enumerate() {
        if 0.0 < left && left <= share {
            let here = XiVariable::of(xi);
            let before = position(node.checked_sub(1)).map(|other| here.towards(other, 0.5));
            let after = position(Some(node + 1)).map(|other| here.towards(other, 0.5));
            // The first and the last node reach as far outwards as inwards.
            let mirrored = |edge: XiVariable| here.towards(edge, -1.0);
            let upper = before.or(after.map(mirrored))?;
            let lower = after.or(before.map(mirrored))?;
            return Some(upper.towards(lower, left / share).xi().min(1.0));
        }
        left -= share;
    }
    None
}
