//! The evolution equation in moment space, solved from the input scale to many scales at once.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::anomalous::AnomalousDimensions;
use super::coupling::{BetaFunction, Coupling};
use super::equation::Equation;
use super::matching::Matching;
use super::matrix::Operator;
use super::thresholds::{FlavourScheme, Thresholds};
use super::{Flavours, Input, Order, Unavailable};
use crate::numerics::mellin::Complex64;

/// How the equation is solved. The two differ by terms beyond the order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Solution {
    /// Without any expansion, as programs that work in x solve it.
    #[default]
    Exact,
    /// The analytic solution, expanded in αs around the leading one as far as the order goes.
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
    /// The flavours of the previous leg, with a above the threshold, if the densities have a step there.
    step: Option<(u8, f64)>,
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
        let order = self.scheme.order;
        let has_steps = Thresholds::have_steps(order);
        let regions = self.thresholds.regions();
        let ln_a_in = |region, scale2| {
            // Without steps, the two sides of a threshold share one value.
            let region = if has_steps { region } else { regions.len() - 1 };
            Ok((self.coupling.at_most_in(region, scale2)? / (4.0 * PI)).ln())
        };
        let leg_in = |region: usize, start, step| Leg {
            flavours: regions[region].flavours,
            step,
            start,
            stops: Vec::new(),
        };
        let mut region = self.thresholds.find_given(self.start2, order);
        let mut leg = leg_in(region, ln_a_in(region, self.start2)?, None);
        let mut legs = Vec::new();
        for (index, scale2) in scales {
            let target = self.thresholds.find(scale2);
            let stop = ln_a_in(target, scale2)?;
            while region != target {
                let next = if region < target { region + 1 } else { region - 1 };
                let threshold2 = regions[region.max(next)].scale2.min;
                let end = ln_a_in(region, threshold2)?;
                let start = ln_a_in(next, threshold2)?;
                let above = if next > region { start } else { end };
                let step = has_steps.then(|| (leg.flavours, above.exp()));
                leg.stops.push(Stop { ln_a: end, scale: None });
                legs.push(std::mem::replace(&mut leg, leg_in(next, start, step)));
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
    /// of its scale.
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
                if let Some((before, a)) = leg.step {
                    let matching = Matching::at(n);
                    at_start = at_start.each_ref().map(|partons| {
                        if before < leg.flavours {
                            matching.upwards(a, before, partons)
                        } else {
                            matching.downwards(a, leg.flavours, partons)
                        }
                    });
                }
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
