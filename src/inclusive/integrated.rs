//! The inclusive cross section that normalised measurements are divided by.
//!
//! It is that of photon exchange, over a bin's range of Q² and within the cuts on the event, as in
//! H1, Eur. Phys. J. C75 (2015) 65. With Y₊ = 1 + (1 − y)² and x = Q²/yS,
//!
//! ```text
//! σ = ∫ dQ² ∫ dy 2π α²(Q²)/(y Q⁴) · (Y₊ F₂ − y² F_L)
//! ```
//!
//! The integral is a Gauss sum, whose weights are spread over the same nodes in x and in the scale as
//! those of a Monte Carlo.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::electroweak::StructureFunction;
use super::zero_mass;
use crate::jets::{Acceptance, AlphaEm, Beams, EventCuts};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::gauss_legendre;
use crate::numerics::simd::Real;
use crate::partonic::axes::{PANEL_WIDTH, ScaleAxis, ScaleVariable, XI_STEP, XiAxis, XiVariable};
use crate::partonic::{
    Calculation, Channel, CrossSection, NodeWeights, Observable, Part, Partonic, ScalePair,
};
use crate::qcd::{Combination, PICOBARN, Quark, Theory};

const FUNCTIONS: [StructureFunction; 2] =
    [StructureFunction::Second, StructureFunction::Longitudinal];

/// The Gauss sums have this many points in each step of ln Q² or ln y.
const POINTS: usize = 8;
const LOG_STEP: f64 = 0.5;

/// The denominators of one measurement's bins, in pb.
#[derive(Clone, Debug)]
pub struct Normalisation {
    s: f64,
    acceptance: Acceptance,
    alpha_em: AlphaEm,
    /// The ranges of Q², each once.
    ranges: Vec<Interval>,
    /// For each bin, the place of its range in that list.
    of_bin: Vec<usize>,
}

impl Normalisation {
    /// `q2` has the range of each bin. The cuts must leave something of each.
    pub fn new(
        beams: Beams,
        cuts: &EventCuts,
        alpha_em: AlphaEm,
        q2: impl IntoIterator<Item = Interval>,
    ) -> Self {
        let acceptance = Acceptance::new(beams, cuts, Interval::ALL, Interval::ALL);
        let mut ranges = Vec::new();
        let mut of_bin = Vec::new();
        for range in q2.into_iter().map(|range| acceptance.clip(range)) {
            if !ranges.contains(&range) {
                ranges.push(range);
            }
            of_bin.extend(ranges.iter().position(|&known| known == range));
        }
        Self { s: beams.s(), acceptance, alpha_em, ranges, of_bin }
    }

    /// The smallest Q² at which structure functions are needed.
    pub fn lowest_q2(&self) -> f64 {
        self.ranges.iter().map(|range| range.min).fold(f64::INFINITY, f64::min)
    }

    /// Adds the denominators to `partonic`, and gives that of each bin.
    pub fn denominators(&self, partonic: &mut Partonic) -> Vec<Observable> {
        let of_ranges = partonic.add(Arc::new(self.clone()));
        self.of_bin.iter().map(|&range| of_ranges[range].clone()).collect()
    }

    /// Adds the denominators to `partonic`, and divides each bin's observable by its own.
    pub fn divide(&self, bins: Vec<Observable>, partonic: &mut Partonic) -> Vec<Observable> {
        let ratio = |(bin, denominator): (Observable, Observable)| {
            Observable::Ratio(bin.into(), denominator.into())
        };
        bins.into_iter().zip(self.denominators(partonic)).map(ratio).collect()
    }

    fn cross_section(&self, range: Interval, theory: &Theory) -> CrossSection {
        // The structure functions have steps where μF passes a quark's mass.
        let factor2 = theory.factors.factorisation.powi(2);
        let steps: Vec<f64> =
            theory.densities.thresholds2().iter().map(|mass2| mass2 / factor2).collect();
        let scale_axis = ScaleAxis::covering(range, &steps, PANEL_WIDTH);
        let x_min = range.min / (self.acceptance.largest_y(range) * self.s);
        let x_axis = XiAxis::down_to(x_min, XI_STEP);

        // For each scale node and each x node, the weights of F₂ and F_L.
        let mut weights = vec![vec![[0.0; 2]; x_axis.nodes]; scale_axis.nodes()];
        let pieces = self.acceptance.smooth_pieces(range).into_iter();
        let pieces = pieces.flat_map(|piece| piece.split(steps.iter().copied()));
        for (q2, dq2) in pieces.flat_map(logarithmic_gauss) {
            let in_scale = scale_axis.stencil(ScaleVariable::of(q2));
            let flux = PICOBARN * TAU * (self.alpha_em.at(Real(q2)).0 / q2).powi(2) * dq2;
            for (y, dy) in logarithmic_gauss(self.acceptance.y_range(q2)) {
                let in_x = x_axis.stencil(XiVariable::of(q2 / (y * self.s)));
                let factors = [1.0 + (1.0 - y).powi(2), -y * y].map(|own| own * flux * dy / y);
                for (row, scale_share) in weights[in_scale.first..].iter_mut().zip(in_scale.weights)
                {
                    for (sums, x_share) in row[in_x.first..].iter_mut().zip(in_x.weights) {
                        sums[0] += factors[0] * scale_share * x_share;
                        sums[1] += factors[1] * scale_share * x_share;
                    }
                }
            }
        }

        let xs = x_axis.below_one();
        let mut parts = Vec::new();
        for (q2, row) in scale_axis.scales2().into_iter().zip(weights) {
            for (index, function) in FUNCTIONS.into_iter().enumerate() {
                // The first node is x = 1, where every structure function vanishes.
                let values = row[1..].iter().map(|both| both[index]).collect();
                parts.push(Part {
                    scales: ScalePair::both(q2).into(),
                    series: zero_mass::series(function, q2, theory, photon_couplings),
                    weights: NodeWeights::exact(xs.clone(), values),
                });
            }
        }
        parts.into()
    }
}

impl Calculation for Normalisation {
    fn count(&self) -> usize {
        self.ranges.len()
    }

    fn cross_sections(&self, theory: &Theory) -> Vec<CrossSection> {
        self.ranges.iter().map(|&range| self.cross_section(range, theory)).collect()
    }
}

/// Points and weights for ∫ dv over `range`, spread evenly in ln v.
fn logarithmic_gauss(range: Interval) -> Vec<(f64, f64)> {
    let logs = range.map(f64::ln);
    let count = (logs.width() / LOG_STEP).ceil();
    let step = |k: f64| Interval::new(logs.at(k / count), logs.at((k + 1.0) / count));
    let points = (0..count as u32).flat_map(|k| gauss_legendre(POINTS, step(k.into())));
    points.map(|(log, weight)| (log.exp(), weight * log.exp())).collect()
}

/// The Born term of F₂ without the Z: Σ e_q² (q + q̄) over the `active` lightest quarks.
fn photon_couplings(active: u8) -> Channel {
    let quarks = Quark::lightest(active).iter();
    Channel::new(quarks.map(|&quark| (Combination::Plus(quark), quark.charge().powi(2))))
}
