//! Densities as functions of ξ, for weighting events one by one.
//!
//! This steers the adaptation and gives the `direct` result. It shares neither its nodes nor its
//! collinear convolution with the moments, so it checks both.

use std::f64::consts::TAU;

use super::axes::{
    SCALE_STENCIL, ScaleAxis, ScaleVariable, Stencil, XI_STENCIL, XiAxis, XiVariable,
};
use crate::dis::collinear::{Distribution, Remainder};
use crate::dis::{BornParts, Channels, Process, Terms, Weights};
use crate::interval::Interval;
use crate::mellin::gauss_legendre;
use crate::qcd::{Densities, LandauPole, Order};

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
    ) -> Result<Self, LandauPole> {
        let reaches = || processes.iter().flat_map(|p| p.bins.iter().map(|bin| p.reach(bin)));
        let xi = XiAxis::down_to(reaches().map(|reach| reach.xi_min).fold(1.0, f64::min), XI_STEP);
        let scale2 = reaches().map(|reach| reach.scale2).reduce(Interval::hull);
        let scale2 = scale2.unwrap_or(Interval::new(100.0, 100.0));
        let scale = ScaleAxis::covering(scale2, &densities.thresholds2(), PANEL_WIDTH);
        let flavours = processes.first().map_or(5, |process| process.flavours);

        let scales2 = scale.scales2();
        let xis: Vec<f64> = (0..xi.nodes).map(|node| xi.xi(node)).collect();
        let values = densities.values(&xis[1..], &scales2)?;
        let matrix = if order == Order::Leading { Vec::new() } else { convolution(xi, flavours) };
        let mut factors = Vec::with_capacity(scales2.len() * xi.nodes);
        for (index, &scale2) in scales2.iter().enumerate() {
            let alpha_s = densities.alpha_s(scale2)?;
            let inner = values.iter().map(|at_xi| Channels::of_densities(&at_xi[index], flavours));
            let row: Vec<Channels<f64>> = [Channels::default()].into_iter().chain(inner).collect();
            for (node, own) in row.iter().enumerate() {
                let mut second = Terms { correction: *own, ..Terms::default() };
                for (kernels, &other) in matrix.get(node).into_iter().flatten().zip(&row) {
                    let born = kernels.finite.feed(other, flavours);
                    let born_log = kernels.splitting.feed(other, flavours);
                    second.add_scaled(&Terms { born, born_log, ..Terms::default() }, 1.0);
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

/// The densities at one ξ. It remembers the last panel of scales.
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

/// The matrix that takes F = ξ·f at the nodes to ∫ dz kernel(z) F(ξ/z) at the nodes.
fn convolution(axis: XiAxis, flavours: u8) -> Vec<Vec<Remainder<f64>>> {
    let unit = Interval::new(0.0, 1.0);
    let smooth = gauss_legendre(4, unit);
    // Crowds the points towards zero, for a logarithm there.
    let crowd = |(t, dt): (f64, f64)| (t.powi(4), 4.0 * t.powi(3) * dt);
    let crowded: Vec<_> = gauss_legendre(16, unit).into_iter().map(crowd).collect();
    let xis: Vec<f64> = (0..axis.nodes).map(|node| axis.xi(node)).collect();
    let row = |(node, &xi): (usize, &f64)| {
        let mut row = vec![Remainder::default(); (node + XI_STENCIL).min(axis.nodes)];
        let mut add = |to: usize, kernels, part: &dyn Fn(Distribution) -> f64| {
            row[to] = row[to].zip(kernels, |sum: f64, kernel| sum + part(kernel));
        };
        for piece in 0..node {
            let z = Interval::new(xi / xis[piece], xi / xis[piece + 1]);
            for &(t, dt) in if piece + 1 == node { &crowded } else { &smooth } {
                let (dz, z) = (dt * z.width(), z.at(1.0 - t));
                let (kernels, stencil) =
                    (Remainder::at(z, flavours), axis.stencil(XiVariable::of(xi / z)));
                for (offset, weight) in stencil.weights.into_iter().enumerate() {
                    add(stencil.first + offset, kernels, &|k| {
                        dz * weight * (k.regular + k.singular)
                    });
                }
                add(node, kernels, &|k| -dz * k.singular);
            }
        }
        // The rest of the plus prescription, from z < ξ, and the delta function.
        for &(t, dt) in crowded.iter().filter(|_| node > 0) {
            for z in [0.5 * xi * t, xi - 0.5 * xi * t] {
                add(node, Remainder::at(z, flavours), &|k| 0.5 * dt * (k.delta - xi * k.singular));
            }
        }
        row
    };
    xis.iter().enumerate().map(row).collect()
}
