//! The evolution equation in moment space, solved from the input scale to many scales at once.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::anomalous::AnomalousDimensions;
use super::coupling::{BetaFunction, Coupling};
use super::matrix::{Operator, Singlet};
use super::thresholds::{FlavourScheme, Thresholds};
use super::{Flavours, Input, Order, Unavailable};
use crate::numerics::mellin::Complex64;

/// The longest step in ln αs. The error of a whole evolution is then below 1e-8.
const LONGEST_STEP: f64 = 0.06;

/// How the NLO equation is solved. The two differ by terms beyond NLO.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Solution {
    /// Without any expansion, as programs that work in x solve it.
    #[default]
    Exact,
    /// The analytic solution, expanded to first order in αs around the leading one.
    Truncated,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scheme {
    pub order: Order,
    pub solution: Solution,
    pub flavours: FlavourScheme,
}

/// All that decides how an input evolves.
#[derive(Clone, Debug)]
pub struct Evolution {
    scheme: Scheme,
    start2: f64,
    thresholds: Thresholds,
    coupling: Coupling,
}

/// The steps in αs that lead from the input scale to a list of scales. They are the same for every
/// moment, so they are worked out once.
pub struct Path {
    scheme: Scheme,
    /// The legs towards higher scales, and those towards lower ones.
    directions: [Vec<Leg>; 2],
    scales: usize,
}

/// A stretch with a fixed number of flavours. It begins where the previous one ended.
struct Leg {
    flavours: u8,
    /// ln a at the beginning, with a = αs/4π.
    start: f64,
    stops: Vec<Stop>,
}

struct Stop {
    ln_a: f64,
    /// The place in the list of scales; none for a threshold.
    scale: Option<usize>,
}

impl Evolution {
    pub fn new(input: &Input, scheme: Scheme) -> Self {
        let thresholds = Thresholds::new(scheme.flavours, input.masses);
        let coupling = Coupling::new(input.alpha_s, scheme.order, &thresholds);
        Self { scheme, start2: input.scale2, thresholds, coupling }
    }

    pub fn alpha_s(&self, scale2: f64) -> Result<f64, Unavailable> {
        self.coupling.alpha_s(scale2)
    }

    pub fn path(&self, scales2: &[f64]) -> Result<Path, Unavailable> {
        let mut order: Vec<usize> = (0..scales2.len()).collect();
        order.sort_by(|&a, &b| scales2[a].total_cmp(&scales2[b]));
        let (below, above) = order.split_at(order.partition_point(|&i| scales2[i] < self.start2));
        let up = self.legs(above.iter().map(|&i| (i, scales2[i])))?;
        let down = self.legs(below.iter().rev().map(|&i| (i, scales2[i])))?;
        Ok(Path { scheme: self.scheme, directions: [up, down], scales: scales2.len() })
    }

    /// The legs through `scales`, which lead away from the input scale.
    fn legs(&self, scales: impl Iterator<Item = (usize, f64)>) -> Result<Vec<Leg>, Unavailable> {
        let ln_a = |scale2| Ok((self.alpha_s(scale2)? / (4.0 * PI)).ln());
        let regions = self.thresholds.regions();
        let leg_in = |region: usize, start| Leg {
            flavours: regions[region].flavours,
            start,
            stops: Vec::new(),
        };
        let mut region = self.thresholds.find(self.start2);
        let mut leg = leg_in(region, ln_a(self.start2)?);
        let mut legs = Vec::new();
        for (index, scale2) in scales {
            let target = self.thresholds.find(scale2);
            let stop = ln_a(scale2)?;
            while region != target {
                let next = if region < target { region + 1 } else { region - 1 };
                let threshold = ln_a(regions[region.max(next)].scale2.min)?;
                leg.stops.push(Stop { ln_a: threshold, scale: None });
                legs.push(std::mem::replace(&mut leg, leg_in(next, threshold)));
                region = next;
            }
            leg.stops.push(Stop { ln_a: stop, scale: Some(index) });
        }
        legs.push(leg);
        Ok(legs)
    }
}

impl Path {
    /// Evolves the n-th moments of `K` inputs, and hands each result to `reached` with the index
    /// of its scale. The densities are continuous at the thresholds, as they are up to NLO.
    pub fn follow<const K: usize>(
        &self,
        n: Complex64,
        inputs: [Flavours<Complex64>; K],
        mut reached: impl FnMut(usize, [Flavours<Complex64>; K]),
    ) {
        let mut dimensions = AnomalousDimensions::new(n, self.scheme.order);
        for legs in &self.directions {
            let mut at_start = inputs;
            for leg in legs.iter().filter(|leg| !leg.stops.is_empty()) {
                let beta = BetaFunction::new(self.scheme.order, leg.flavours);
                let equation = Equation::new(dimensions.with_flavours(leg.flavours), beta);
                let mut kernel = Operator::identity();
                let mut ln_a = leg.start;
                for stop in &leg.stops {
                    kernel = match self.scheme.solution {
                        Solution::Exact => equation.solve(ln_a, stop.ln_a) * kernel,
                        Solution::Truncated => equation.truncated(leg.start, stop.ln_a),
                    };
                    ln_a = stop.ln_a;
                    let here = at_start.each_ref().map(|input| kernel.apply(leg.flavours, input));
                    match stop.scale {
                        Some(index) => reached(index, here),
                        None => at_start = here,
                    }
                }
            }
        }
    }

    /// The n-th moments of one input at each scale.
    pub fn evolve(&self, n: Complex64, input: Flavours<Complex64>) -> Vec<Flavours<Complex64>> {
        let mut evolved = vec![Flavours::default(); self.scales];
        self.follow(n, [input], |scale, [moments]| evolved[scale] = moments);
        evolved
    }
}

/// df/d ln a = [R₀ + R₁·a/(1 + b₁a)] f (Vogt, Comput. Phys. Commun. 170 (2005) 65, section 2.4).
struct Equation {
    r_0: Operator,
    r_1: Operator,
    commutator: Operator,
    b_1: f64,
}

impl Equation {
    fn new([gamma_0, gamma_1]: [Operator; 2], BetaFunction { beta_0, b_1 }: BetaFunction) -> Self {
        let r_0 = gamma_0 * beta_0.recip();
        let r_1 = gamma_1 * beta_0.recip() - r_0 * b_1;
        Self { r_0, r_1, commutator: r_1 * r_0 - r_0 * r_1, b_1 }
    }

    /// The leading solution L with one insertion of R₁: L + ∫ d ln a′ L(a, a′)·a′R₁·L(a′, a₀)
    /// (Glück, Reya and Vogt, Z. Phys. C48 (1990) 471).
    fn truncated(&self, from: f64, to: f64) -> Operator {
        let span = to - from;
        // The integral between eigenvalues of R₀. Its apparent pole at 1 + right = left cancels.
        let integral = |left: Complex64, right: Complex64| {
            let z = (1.0 + right - left) * span;
            let growth = if z.norm_sqr() > 1e-10 { (z.exp() - 1.0) / z } else { 1.0 + z / 2.0 };
            (from + left * span).exp() * span * growth
        };
        let (mean, gap) = self.r_0.singlet.spectrum();
        let projectors = [gap, -gap].map(|gap| {
            let shifted = self.r_0.singlet.zip(Singlet::diagonal(mean - gap), |a, b| a - b);
            (mean + gap, shifted.scaled((2.0 * gap).inv()))
        });
        let mut kernel = (self.r_0 * span).exp();
        for (left, before) in projectors {
            for (right, after) in projectors {
                let term = (before * self.r_1.singlet * after).scaled(integral(left, right));
                kernel.singlet = kernel.singlet.zip(term, |a, b| a + b);
            }
        }
        kernel.plus += self.r_1.plus * integral(self.r_0.plus, self.r_0.plus);
        kernel.minus += self.r_1.minus * integral(self.r_0.minus, self.r_0.minus);
        kernel
    }

    /// The exact solution between two values of ln a, by fourth-order Magnus steps
    /// (Blanes, Casas, Oteo and Ros, Phys. Rep. 470 (2009) 151).
    fn solve(&self, from: f64, to: f64) -> Operator {
        let steps = ((to - from).abs() / LONGEST_STEP).ceil();
        let h = (to - from) / steps;
        let gauss = 3f64.sqrt() / 6.0;
        (0..steps as u32).fold(Operator::identity(), |kernel, step| {
            let [early, late] = [0.5 - gauss, 0.5 + gauss]
                .map(|offset| 1.0 / ((-from - h * (f64::from(step) + offset)).exp() + self.b_1));
            let exponent = self.r_0 * h
                + self.r_1 * (h * (early + late) / 2.0)
                + self.commutator * (h * h * gauss * (late - early) / 2.0);
            exponent.exp() * kernel
        })
    }
}
