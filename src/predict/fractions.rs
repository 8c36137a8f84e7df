//! Which momentum fractions ξ of the incoming parton a bin probes.

use std::collections::BTreeMap;

use super::integrands::{Integrands, Luminosities};
use super::plan::Plan;
use crate::partonic::Observable;
use crate::partonic::axes::XiVariable;

/// The median of ξ in a bin's Born term, and its central 68%. Beyond that order ξ is not observable.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct XiRange {
    pub low: f64,
    pub median: f64,
    pub high: f64,
}

/// What a unit weight at each node adds to the Born term: for each cross section and each of its
/// parts, a list that is empty if the part has no Born term.
pub(super) struct BornPerWeight(Vec<Vec<Vec<f64>>>);

impl BornPerWeight {
    pub fn new(plan: &Plan, cross_sections: usize) -> Self {
        let parts = |index| plan.parts(index).map(|_| Vec::new()).collect();
        Self((0..cross_sections).map(parts).collect())
    }

    /// Adds the integral along one stretch of a contour. `born` has the luminosities of leading order.
    pub fn add(&mut self, integrands: &Integrands, born: &Luminosities) {
        for (index, parts) in self.0.iter_mut().enumerate() {
            for (sums, (part, places)) in parts.iter_mut().zip(integrands.plan.parts(index)) {
                let Some(luminosity) = born.of(places) else { continue };
                let more = integrands.at_nodes(places, part.weights.values.len(), &luminosity);
                sums.resize(more.len(), 0.0);
                sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            }
        }
    }
}

impl XiRange {
    /// There is no range for an observable whose Born term lies at a single node, as that of an
    /// inclusive point does. `of_pairs` gives the momentum fractions and shares of a cross section's
    /// parts with two hadrons.
    pub(super) fn of(
        observable: &Observable,
        plan: &Plan,
        born: &BornPerWeight,
        of_pairs: impl Fn(usize) -> Vec<(f64, f64)>,
    ) -> Option<Self> {
        // By the bits of x, whose order is that of positive numbers.
        let mut shares = BTreeMap::<u64, f64>::new();
        let parts = |index: usize| plan.parts(index).zip(&born.0[index]);
        for ((part, places), per_weight) in observable.numerators().into_iter().flat_map(parts) {
            let weights = &part.weights.values;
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
