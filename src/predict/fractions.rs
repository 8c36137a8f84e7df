//! Which momentum fractions ξ of the incoming parton a bin probes.

use std::collections::BTreeMap;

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
    /// term lies at a single node, as that of an inclusive point does. `of_pairs` gives the momentum
    /// fractions and shares of a cross section's parts with two hadrons.
    pub(super) fn of(
        observable: &Observable,
        integrands: &Integrands,
        born: &Luminosities,
        of_pairs: impl Fn(usize) -> Vec<(f64, f64)>,
    ) -> Option<Self> {
        let plan = integrands.plan;
        // By the bits of x, whose order is that of positive numbers.
        let mut shares = BTreeMap::<u64, f64>::new();
        for (part, places) in observable.numerators().into_iter().flat_map(|one| plan.parts(one)) {
            let Some(luminosity) = born.of(places) else { continue };
            let weights = &part.weights.values;
            let per_weight = integrands.at_nodes(places, weights.len(), &luminosity);
            for ((&node, weight), per_weight) in places.nodes.iter().zip(weights).zip(per_weight) {
                *shares.entry(plan.xs[node].to_bits()).or_default() += weight * per_weight;
            }
        }
        for (x, share) in observable.numerators().into_iter().flat_map(of_pairs) {
            *shares.entry(x.to_bits()).or_default() += share;
        }
        let shares: Vec<_> =
            shares.iter().rev().map(|(&x, &share)| (f64::from_bits(x), share)).collect();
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
