//! From moments on a contour to densities at the nodes of parts with two hadrons, and back.

use std::ops::Range;
use std::sync::Arc;

use super::MomentTable;
use super::integrands::OnContour;
use super::pair_plan::{AtNodes, PairPlan, add_scaled, dot};
use crate::numerics::mellin::{Complex64, Contour};
use crate::qcd::Combination;

/// x·f(x) = Im Σₖ (dnₖ/π)·x^(1−nₖ)·f(nₖ) at every node of a plan.
pub struct NodeInversion {
    plan: Arc<PairPlan>,
    /// dn/π at each point of the contour.
    weights: Vec<Complex64>,
    /// For each list of nodes and each point, the real and the imaginary parts of x¹⁻ⁿ.
    powers: Vec<Vec<[Vec<f64>; 2]>>,
}

impl NodeInversion {
    pub fn new(plan: Arc<PairPlan>, contour: &Contour) -> Self {
        let points = contour.points();
        let powers = plan.node_lists.iter().map(|xs| {
            let by_node: Vec<OnContour> = xs.iter().map(|&x| contour.powers(x)).collect();
            let at_point = |point: usize| {
                by_node.iter().map(|powers| (powers[point].re, powers[point].im)).unzip().into()
            };
            (0..points.len()).map(at_point).collect()
        });
        let weights = points.iter().map(|point| point.weight).collect();
        Self { weights, powers: powers.collect(), plan }
    }

    pub fn plan(&self) -> &PairPlan {
        &self.plan
    }

    /// x·f on every node set, from the `moments` at the plan's scales.
    pub fn densities(&self, moments: &MomentTable) -> Vec<AtNodes> {
        let mut densities = self.plan.zeros();
        self.add_points(0..self.weights.len(), moments, &mut densities);
        densities
    }

    /// Adds what some `points` of the contour give to the `densities`.
    pub(super) fn add_points(
        &self,
        points: Range<usize>,
        moments: &MomentTable,
        densities: &mut [AtNodes],
    ) {
        for (set, densities) in self.plan.node_sets.iter().zip(densities) {
            for partons in Combination::ALL {
                let sums = &mut densities.row_mut(partons)[set.filled.clone()];
                let moments = moments.row(set.scale, partons);
                for point in points.clone().filter(|&point| moments[point] != Complex64::ZERO) {
                    let weighted = self.weights[point] * moments[point];
                    let [re, im] = &self.powers[set.list][point];
                    add_scaled(sums, weighted.im, &re[set.filled.clone()]);
                    add_scaled(sums, weighted.re, &im[set.filled.clone()]);
                }
            }
        }
    }

    /// Σ w·x¹⁻ⁿ at each point of the contour, for `weights` on the node set with this index. None if
    /// they are all zero.
    pub fn transform(&self, node_set: usize, weights: &[f64]) -> Option<OnContour> {
        let set = &self.plan.node_sets[node_set];
        let weights = &weights[set.filled.clone()];
        let moment = |powers: &[Vec<f64>; 2]| {
            let [re, im] = powers.each_ref().map(|part| dot(weights, &part[set.filled.clone()]));
            Complex64::new(re, im)
        };
        let is_filled = weights.iter().any(|&weight| weight != 0.0);
        is_filled.then(|| self.powers[set.list].iter().map(moment).collect())
    }
}
