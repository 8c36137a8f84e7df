//! Weighted events of any cross section with one incoming hadron, spread over nodes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::axes::{PANEL_WIDTH, ScaleAxis, ScaleVariable, XI_STEP, XiAxis, XiVariable};
use super::{Channel, CrossSection, NodeWeights, Part, Power, ScalePair, Series};
use crate::numerics::interval::Interval;
use crate::qcd::{Order, Parton};

/// What the events of one row of ξ nodes have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct RowKey {
    scale_node: usize,
    order: Order,
    parton: Parton,
}

/// Unlike the table of the jet Monte Carlo, this knows nothing of the process, and so it tells all
/// partons apart.
#[derive(Clone)]
pub struct WeightedEvents {
    /// The power of αs at leading order.
    born_power: u8,
    xi: XiAxis,
    scale: ScaleAxis,
    /// For each bin, the rows that have any events, with a weight for each ξ node.
    bins: Vec<BTreeMap<RowKey, Vec<f64>>>,
}

impl WeightedEvents {
    /// Without events. `thresholds2` are the μ² at which the densities have kinks.
    pub fn new(
        bins: usize,
        born_power: u8,
        xi_min: f64,
        scale2: Interval,
        thresholds2: &[f64],
    ) -> Self {
        Self {
            born_power,
            xi: XiAxis::down_to(xi_min, XI_STEP),
            scale: ScaleAxis::covering(scale2, thresholds2, PANEL_WIDTH),
            bins: vec![BTreeMap::new(); bins],
        }
    }

    /// `weight` multiplies ξ·f(ξ, μ²) of the parton, and the power of αs that `order` has.
    pub fn add(
        &mut self,
        bin: usize,
        (xi, scale2): (f64, f64),
        parton: Parton,
        order: Order,
        weight: f64,
    ) {
        let in_xi = self.xi.stencil(XiVariable::of(xi));
        let in_scale = self.scale.stencil(ScaleVariable::of(scale2));
        let scale_nodes = in_scale.first..self.scale.nodes();
        for (scale_node, scale_share) in scale_nodes.zip(in_scale.weights) {
            let row = self.bins[bin]
                .entry(RowKey { scale_node, order, parton })
                .or_insert_with(|| vec![0.0; self.xi.nodes]);
            for (sum, xi_share) in row[in_xi.first..].iter_mut().zip(in_xi.weights) {
                *sum += weight * scale_share * xi_share;
            }
        }
    }

    /// Adds the events of `other`, which has the same bins and nodes.
    pub fn merge(&mut self, other: &Self) {
        for (rows, others) in self.bins.iter_mut().zip(&other.bins) {
            for (&key, weights) in others {
                let row = rows.entry(key).or_insert_with(|| vec![0.0; weights.len()]);
                row.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += weight);
            }
        }
    }

    pub fn cross_section(&self, bin: usize) -> CrossSection {
        let xs: Arc<[f64]> = self.xi.below_one();
        let scales2 = self.scale.scales2();
        let part = |(key, row): (&RowKey, &Vec<f64>)| Part {
            scales: ScalePair::both(scales2[key.scale_node]).into(),
            series: Series::single(
                key.order,
                Power::of_alpha_s(self.born_power.saturating_add(key.order.corrections())),
                Channel::of_partons([(key.parton, 1.0)]),
            ),
            weights: NodeWeights::exact(xs.clone(), row[1..].to_vec()),
        };
        self.bins[bin].iter().map(part).collect()
    }
}
