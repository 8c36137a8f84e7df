//! Densities as functions of ξ, for weighting events one by one.
//!
//! The sampler needs each event's cross section in order to adapt, and their sum is the `direct`
//! result. That result has finer nodes than the moments, and applies the collinear remainder in z
//! and not in n, so it is an independent check of both.

use std::f64::consts::TAU;

use crate::jets::{BornParts, Channels, Process, Terms, Weights};
use crate::numerics::interval::Interval;
use crate::partonic::axes::{
    SCALE_STENCIL, ScaleAxis, ScaleVariable, Stencil, XI_STENCIL, XiAxis, XiVariable,
};
use crate::qcd::{Densities, Order, Unavailable};

const XI_STEP: f64 = 0.11;
const PANEL_WIDTH: f64 = 0.14;

/// What each of an event's [`Terms`] is multiplied by, on a fine grid.
pub struct DirectDensities {
    xi: XiAxis,
    scale: ScaleAxis,
    /// One row of ξ nodes for each scale node.
    factors: Vec<Terms<f64>>,
}

impl DirectDensities {
    /// Covers all bins of `processes`, which have the same number of flavours.
    pub fn new(
        processes: &[Process],
        order: Order,
        densities: &Densities,
    ) -> Result<Self, Unavailable> {
        let reaches = || processes.iter().flat_map(|p| p.bins.iter().map(|bin| p.reach(bin)));
        let xi = XiAxis::down_to(reaches().map(|reach| reach.xi_min).fold(1.0, f64::min), XI_STEP);
        let scale2 = reaches().map(|reach| reach.scale2).reduce(Interval::hull);
        let scale2 = scale2.unwrap_or(Interval::new(100.0, 100.0));
        let scale = ScaleAxis::covering(scale2, &densities.thresholds2(), PANEL_WIDTH);
        let flavours = processes.first().map_or(5, |process| process.flavours);

        let scales2 = scale.scales2();
        let xis: Vec<f64> = (0..xi.nodes).map(|node| xi.xi(node)).collect();
        let values = densities.values(&xis[1..], &scales2)?;
        let matrix =
            if order >= Order::NLO { super::convolution::matrix(xi, flavours) } else { Vec::new() };
        let mut factors = Vec::with_capacity(scales2.len() * xi.nodes);
        for (index, &scale2) in scales2.iter().enumerate() {
            let alpha_s = densities.alpha_s(scale2)?;
            let inner = values.iter().map(|at_xi| Channels::of_densities(&at_xi[index], flavours));
            let row: Vec<Channels<f64>> = [Channels::default()].into_iter().chain(inner).collect();
            for (node, own) in row.iter().enumerate() {
                let mut second = Terms { correction: *own, ..Terms::default() };
                for (kernels, &other) in matrix.get(node).into_iter().flatten().zip(&row) {
                    second.add_scaled(&kernels.factors(other, flavours), 1.0);
                }
                let born = BornParts { gluon: own.gluon, quark: own.charged() };
                let mut terms = Terms { born: born.map(|f| alpha_s * f), ..Terms::default() };
                terms.add_scaled(&second, alpha_s * alpha_s / TAU);
                factors.push(terms);
            }
        }
        Ok(Self { xi, scale, factors })
    }

    /// For the configurations of one event.
    #[inline(always)]
    pub fn at<W: Weights>(&self, xi: XiVariable) -> AtXi<'_, W> {
        let rows = [W::default(); SCALE_STENCIL];
        AtXi { densities: self, stencil: self.xi.stencil(xi), first_row: None, rows }
    }
}

/// The densities at one ξ. An event's configurations mostly have nearly the same scale, so this keeps
/// the values on the last panel of scale nodes.
pub struct AtXi<'a, W> {
    densities: &'a DirectDensities,
    stencil: Stencil<XI_STENCIL>,
    first_row: Option<usize>,
    rows: [W; SCALE_STENCIL],
}

impl<W: Weights> AtXi<'_, W> {
    /// The cross section of one configuration.
    #[inline(always)]
    pub fn weigh(&mut self, scale: ScaleVariable, weights: &W) -> f64 {
        let DirectDensities { xi, scale: axis, factors } = self.densities;
        let stencil = axis.stencil(scale);
        if self.first_row.replace(stencil.first) != Some(stencil.first) {
            let mut start = stencil.first * xi.nodes + self.stencil.first;
            for row in self.rows.iter_mut().take(axis.nodes()) {
                *row = W::default();
                for (terms, weight) in
                    factors[start..start + XI_STENCIL].iter().zip(self.stencil.weights)
                {
                    row.add_scaled(W::part_of(terms), weight);
                }
                start += xi.nodes;
            }
        }
        let mut here = W::default();
        for (row, weight) in self.rows.iter().zip(stencil.weights) {
            here.add_scaled(row, weight);
        }
        here.dot(weights)
    }
}
