//! Densities as functions of ξ, for weighting events one by one.
//!
//! The sampler needs each event's cross section in order to adapt, and their sum is the `direct`
//! result. That result has finer nodes than the moments, and applies the collinear remainder in z
//! and not in n, so it is an independent check of both.

use std::f64::consts::TAU;

use super::ScalePoint;
use crate::jets::{BornParts, Channels, Process, Terms, Weights};
use crate::numerics::interval::Interval;
use crate::partonic::axes::{
    SCALE_STENCIL, ScaleAxis, ScalePanel, ScaleVariable, Stencil, XI_STENCIL, XiAxis, XiVariable,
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
    /// Their part of first order in αs, and αs at each scale node. Only two scales need these.
    first_order: Vec<Terms<f64>>,
    alpha_s: Vec<f64>,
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
        let scale2 = reaches().flat_map(|reach| [reach.renormalisation2, reach.factorisation2]);
        let scale2 = scale2.reduce(Interval::hull).unwrap_or(Interval::new(100.0, 100.0));
        let scale = ScaleAxis::covering(scale2, &densities.thresholds2(), PANEL_WIDTH);
        let flavours = processes.first().map_or(5, |process| process.flavours);

        let scales2 = scale.scales2();
        let xis: Vec<f64> = (0..xi.nodes).map(|node| xi.xi(node)).collect();
        let values = densities.values(&xis[1..], &scales2)?;
        let matrix =
            if order >= Order::NLO { super::convolution::matrix(xi, flavours) } else { Vec::new() };
        let mut factors = Vec::with_capacity(scales2.len() * xi.nodes);
        let mut first_order = Vec::new();
        let has_two_scales = processes.iter().any(|process| process.factorisation_scale.is_some());
        let alpha_s = scales2.iter().map(|&scale2| densities.alpha_s(scale2));
        let alpha_s = alpha_s.collect::<Result<Vec<_>, _>>()?;
        for (index, &alpha_s) in alpha_s.iter().enumerate() {
            let inner = values.iter().map(|at_xi| Channels::of_densities(&at_xi[index], flavours));
            let row: Vec<Channels<f64>> = [Channels::default()].into_iter().chain(inner).collect();
            for (node, own) in row.iter().enumerate() {
                let mut second = Terms { correction: *own, ..Terms::default() };
                for (kernels, &other) in matrix.get(node).into_iter().flatten().zip(&row) {
                    second.add_scaled(&kernels.factors(other, flavours), 1.0);
                }
                let born = BornParts { gluon: own.gluon, quark: own.charged() };
                let mut terms = Terms { born: born.map(|f| alpha_s * f), ..Terms::default() };
                first_order.extend(has_two_scales.then_some(terms));
                terms.add_scaled(&second, alpha_s * alpha_s / TAU);
                factors.push(terms);
            }
        }
        Ok(Self { xi, scale, factors, first_order, alpha_s })
    }

    #[inline(always)]
    fn interpolated_alpha_s(&self, scale: ScaleVariable) -> f64 {
        let stencil = self.scale.stencil(scale);
        self.alpha_s[stencil.first..].iter().zip(stencil.weights).map(|(a, b)| a * b).sum()
    }

    /// For the configurations of one event.
    #[inline(always)]
    pub fn at<W: Weights>(&self, xi: XiVariable) -> AtXi<'_, W> {
        let panel = Panel { nodes: ScalePanel::NONE, rows: [W::default(); SCALE_STENCIL] };
        AtXi { densities: self, stencil: self.xi.stencil(xi), all: panel, first_order: panel }
    }
}

/// The densities at one ξ.
pub struct AtXi<'a, W> {
    densities: &'a DirectDensities,
    stencil: Stencil<XI_STENCIL>,
    all: Panel<W>,
    first_order: Panel<W>,
}

impl<W: Weights> AtXi<'_, W> {
    /// What the weights of a configuration with μR = μF are multiplied by, for its cross section.
    #[inline(always)]
    pub fn factors(&mut self, scale: ScaleVariable) -> W {
        let densities = self.densities;
        self.all.factors(densities, &densities.factors, self.stencil, scale)
    }

    /// The same with two scales. The tables hold αs(μF), so each order takes its power of
    /// αs(μR)/αs(μF).
    #[inline(always)]
    pub fn factors_with_two_scales(&mut self, scales: ScalePoint) -> W {
        let densities = self.densities;
        let ScalePoint { renormalisation, factorisation } = scales;
        let ratio = densities.interpolated_alpha_s(renormalisation)
            / densities.interpolated_alpha_s(factorisation);
        let first = self.first_order.factors(
            densities,
            &densities.first_order,
            self.stencil,
            factorisation,
        );
        let mut factors = W::default();
        factors.add_scaled(&first, ratio - ratio * ratio);
        factors.add_scaled(&self.factors(factorisation), ratio * ratio);
        factors
    }
}

/// The factors at one ξ on the panel of scale nodes that was needed last. An event's configurations
/// mostly have nearly the same scale, so they can share these.
#[derive(Clone, Copy)]
struct Panel<W> {
    nodes: ScalePanel,
    rows: [W; SCALE_STENCIL],
}

impl<W: Weights> Panel<W> {
    /// Interpolates `table`, which is one of those of `densities`.
    #[inline(always)]
    fn factors(
        &mut self,
        densities: &DirectDensities,
        table: &[Terms<f64>],
        in_xi: Stencil<XI_STENCIL>,
        scale: ScaleVariable,
    ) -> W {
        if !self.nodes.serves(scale) {
            self.nodes = densities.scale.panel(scale);
            let mut start = self.nodes.first * densities.xi.nodes + in_xi.first;
            for row in self.rows.iter_mut().take(densities.scale.nodes()) {
                *row = W::default();
                for (terms, weight) in table[start..start + XI_STENCIL].iter().zip(in_xi.weights) {
                    row.add_scaled(W::part_of(terms), weight);
                }
                start += densities.xi.nodes;
            }
        }
        let mut here = W::default();
        for (row, weight) in self.rows.iter().zip(self.nodes.weights(scale)) {
            here.add_scaled(row, weight);
        }
        here
    }
}
