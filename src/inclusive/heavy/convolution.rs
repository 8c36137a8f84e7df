//! The massive terms of a point as weights on momentum fractions.
//!
//! The integral over z is a Gauss sum in ln η, and each of its nodes is a weight at the fraction x/z,
//! like an event of a Monte Carlo. So the weights are spread in the same way over nodes that all points
//! share, and a prediction raises only those few to the power 1 − n.

use std::sync::{Arc, LazyLock};

use super::functions::{Kinematics, Massive};
use super::table::Slice;
use crate::numerics::interval::Interval;
use crate::numerics::mellin::gauss_legendre;
use crate::partonic::NodeWeights;
use crate::partonic::axes::{XI_STENCIL, XiAxis, XiVariable};

/// The points in a panel of ln η.
const POINTS: usize = 8;
/// On the range from 0 to 1.
static RULE: LazyLock<Vec<(f64, f64)>> =
    LazyLock::new(|| gauss_legendre(POINTS, Interval::new(0.0, 1.0)));

/// ln η at the lower edge of a panel. The first ones are wider: next to the threshold the integrand is
/// just a power of η.
fn edge(panel: usize) -> f64 {
    const FIRST: [f64; 4] = [-14.0, -10.0, -7.0, -5.0];
    FIRST.get(panel).copied().unwrap_or(panel as f64 - 8.0)
}

/// η if the parton has all of the proton's momentum. No pair is made unless this is positive.
pub fn largest_eta(xi: f64, x: f64) -> f64 {
    xi * (1.0 - x) / (4.0 * x) - 1.0
}

/// The Gauss points of one `panel` of ln η, each with its dz.
fn gauss_points(xi: f64, panel: Interval) -> impl Iterator<Item = (Kinematics, f64)> {
    RULE.iter().map(move |&(position, weight)| {
        let at = Kinematics::new(xi, panel.at(position));
        let dz = weight * panel.width() * 4.0 * at.z * at.z * at.eta / xi;
        (at, dz)
    })
}

/// A z, with dz times the functions of F₂ and of F_L.
type Node = (f64, [Massive<f64>; 2]);

/// The integrals over z for one quark at one Q².
pub struct Convolution {
    xi: f64,
    table: Slice,
    has_light: bool,
    /// Those of the whole panels that have been needed so far. Only its last panel depends on a point's x.
    shared: Vec<Node>,
}

impl Convolution {
    /// Without `has_light`, the costly function ns is left out.
    pub fn new(xi: f64, has_light: bool) -> Self {
        Self { xi, table: Slice::at(xi), has_light, shared: Vec::new() }
    }

    /// Q²/m²
    pub fn xi(&self) -> f64 {
        self.xi
    }

    /// z at the pair's threshold.
    pub fn largest_z(&self) -> f64 {
        self.xi / (self.xi + 4.0)
    }

    fn nodes(&self, panel: Interval) -> Vec<Node> {
        let node = |(at, dz): (Kinematics, f64)| {
            let functions = at.functions(&self.table, self.has_light);
            (at.z, functions.map(|functions| functions.map(|value| dz * value)))
        };
        gauss_points(self.xi, panel).map(node).collect()
    }

    /// Calls `visit` with each fraction x/z and with its weights in F₂ and in F_L.
    pub fn for_each_node(&mut self, x: f64, mut visit: impl FnMut(f64, [Massive<f64>; 2])) {
        let largest = largest_eta(self.xi, x);
        if largest <= edge(0).exp() {
            return;
        }
        let end = largest.ln();
        let whole = (1..).take_while(|&panel| edge(panel) < end).count();
        for panel in self.shared.len() / POINTS..whole {
            let nodes = self.nodes(Interval::new(edge(panel), edge(panel + 1)));
            self.shared.extend(nodes);
        }
        let own = self.nodes(Interval::new(edge(whole), end));
        for &(z, weights) in self.shared[..whole * POINTS].iter().chain(&own) {
            visit(x / z, weights);
        }
    }

    /// I = ∫ dz ns₂(z) from 0. The virtual heavy loop is −I, since the two must cancel in Adler's sum rule.
    pub fn virtual_loop(&self) -> f64 {
        const WIDTH: f64 = 3.0;
        let end = (1e8 * (1.0 + self.xi)).ln();
        let starts = (0..).map(|panel| edge(0) + WIDTH * f64::from(panel));
        let panels = starts.take_while(|&start| start < end);
        let points =
            panels.flat_map(|start| gauss_points(self.xi, Interval::new(start, start + WIDTH)));
        points.map(|(at, dz)| dz * at.light()[0]).sum()
    }
}

/// The weights of a point reach over at least this many steps of its axis: more if a heavy quark's terms
/// are all of the cross section, and fewer if they are only a part.
pub const STEPS_ALONE: usize = 20;
pub const STEPS_IN_TOTAL: usize = 11;

/// Each axis with its fractions. Each has half the step of the one before, so they share nodes, and
/// only the first has to reach small x.
static AXES: LazyLock<[(XiAxis, Arc<[f64]>); 7]> = LazyLock::new(|| {
    std::array::from_fn(|level| {
        let step = 0.5f64.powi(level as i32 + 1);
        let nodes = 2 * STEPS_ALONE + XI_STENCIL;
        let axis = if level == 0 { XiAxis::down_to(1e-9, step) } else { XiAxis { step, nodes } };
        (axis, axis.below_one())
    })
});

/// The weights of one point, on the nodes of one axis.
pub struct Spread {
    axis: &'static (XiAxis, Arc<[f64]>),
    sums: Vec<Massive<f64>>,
}

impl Spread {
    /// For weights from the fraction `lowest` up to 1, on the coarsest axis that has so many `steps` there.
    pub fn down_to(lowest: f64, steps: usize) -> Self {
        let is_fine = |(_, xs): &&(XiAxis, Arc<[f64]>)| lowest <= xs[steps - 1];
        let axis = AXES.iter().find(is_fine).unwrap_or(&AXES[AXES.len() - 1]);
        Self { axis, sums: Vec::new() }
    }

    pub fn add(&mut self, fraction: f64, weights: Massive<f64>) {
        let stencil = self.axis.0.stencil(XiVariable::of(fraction));
        self.sums.resize(self.sums.len().max(stencil.first + XI_STENCIL), Massive::default());
        for (sums, share) in self.sums[stencil.first..].iter_mut().zip(stencil.weights) {
            *sums = sums.zip(weights, |sum, weight| sum + share * weight);
        }
    }

    pub fn weights(self) -> Massive<NodeWeights> {
        let column = |index: usize| {
            // The first node is at 1, where every density vanishes.
            let values = self.sums.iter().skip(1).map(|sums| sums.into_array()[index]);
            NodeWeights::exact(self.axis.1.clone(), values.collect())
        };
        Massive { gluon_1: 0, gluon_2: 1, singlet: 2, light: 3 }.map(column)
    }
}
