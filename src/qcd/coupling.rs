//! The running coupling: the exact solution of the equation with one, two or three loops.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::thresholds::Thresholds;
use super::{Order, Unavailable, Z_MASS, b0};

/// Scales at which αs would exceed this count as part of the Landau pole.
const LARGEST_COUPLING: f64 = 2.0;

/// The value of αs at one scale.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reference {
    pub value: f64,
    pub scale2: f64,
}

impl Default for Reference {
    fn default() -> Self {
        Self { value: 0.118, scale2: Z_MASS * Z_MASS }
    }
}

/// β₀, β₁ and β₂ in da/d ln μ² = −a²(β₀ + β₁a + β₂a²), for a = αs/4π (Caswell, Phys. Rev. Lett. 33
/// (1974) 244; Tarasov, Vladimirov and Zharkov, Phys. Lett. B93 (1980) 429).
pub fn beta_coefficients(flavours: u8) -> [f64; 3] {
    let nf = f64::from(flavours);
    [
        2.0 * b0(flavours),
        102.0 - 38.0 * nf / 3.0,
        2857.0 / 2.0 - 5033.0 * nf / 18.0 + 325.0 * nf * nf / 54.0,
    ]
}

/// da/d ln μ² = −β₀a²(1 + b₁a + b₂a²), as far as an order has it.
#[derive(Clone, Copy, Debug)]
pub struct BetaFunction {
    pub beta_0: f64,
    pub b_1: f64,
    /// None below NNLO, where the equation has a simpler integral.
    pub b_2: Option<f64>,
}

impl BetaFunction {
    pub fn new(order: Order, flavours: u8) -> Self {
        let [beta_0, beta_1, beta_2] = beta_coefficients(flavours);
        let b_1 = if order >= Order::NLO { beta_1 / beta_0 } else { 0.0 };
        Self { beta_0, b_1, b_2: (order >= Order::NNLO).then_some(beta_2 / beta_0) }
    }

    /// The approximate two-loop solution for a, expanded in 1/`log` with `log` = ln(μ²/Λ²).
    pub fn expanded(self, log: f64) -> f64 {
        (1.0 - self.b_1 * log.ln() / (self.beta_0 * log)) / (self.beta_0 * log)
    }

    /// ln μ², up to a constant, at which 1/a = `inverse`: the integral of the equation.
    fn logarithm(self, inverse: f64) -> f64 {
        let Self { beta_0, b_1, b_2 } = self;
        let Some(b_2) = b_2 else { return (inverse - b_1 * (inverse + b_1).ln()) / beta_0 };
        // With u = 1/a this is ∫ du u²/(β₀q), where q = u² + b₁u + b₂. Only with six flavours does q
        // have real zeros.
        let discriminant = b_1 * b_1 - 4.0 * b_2;
        let root = discriminant.abs().sqrt();
        let ratio = root / (2.0 * inverse + b_1);
        let of_reciprocal =
            -2.0 / root * if discriminant < 0.0 { ratio.atan() } else { ratio.atanh() };
        let q = inverse * (inverse + b_1) + b_2;
        (inverse - 0.5 * b_1 * q.ln() + (0.5 * b_1 * b_1 - b_2) * of_reciprocal) / beta_0
    }

    /// 1/a at a given [`Self::logarithm`]. That function is convex, so Newton's method converges if
    /// it starts above the solution.
    fn inverse_coupling(self, logarithm: f64) -> f64 {
        let mut inverse = 2.0 * (self.beta_0 * logarithm).abs() + 100.0;
        let b_2 = self.b_2.unwrap_or(0.0);
        for _ in 0..50 {
            let slope = inverse / (self.beta_0 * (inverse + self.b_1 + b_2 / inverse));
            let step = (self.logarithm(inverse) - logarithm) / slope;
            inverse -= step;
            if step.abs() < 1e-9 * inverse {
                break;
            }
        }
        inverse
    }
}

/// The solution within one region of [`Thresholds`].
#[derive(Clone, Copy, Debug)]
struct Branch {
    beta: BetaFunction,
    /// The constant of integration.
    offset: f64,
}

impl Branch {
    fn through(beta: BetaFunction, scale2: f64, alpha_s: f64) -> Self {
        Self { beta, offset: scale2.ln() - beta.logarithm(4.0 * PI / alpha_s) }
    }

    fn alpha_s(self, scale2: f64) -> f64 {
        4.0 * PI / self.beta.inverse_coupling(scale2.ln() - self.offset)
    }

    fn lowest_scale2(self) -> f64 {
        (self.offset + self.beta.logarithm(4.0 * PI / LARGEST_COUPLING)).exp()
    }
}

/// αs at every scale above the Landau pole.
///
/// From NNLO on it has a step at each pole mass, a(nf ± 1) = a ± (14/3)a³ (Chetyrkin, Kniehl and
/// Steinhauser, Phys. Rev. Lett. 79 (1997) 2184). The two are inverse to each other only up to a⁵, and
/// each step is taken away from the scale at which αs is given.
#[derive(Clone, Debug)]
pub struct Coupling {
    /// Each branch with the μ² at which it begins, from the highest down to the Landau pole.
    branches: Vec<(f64, Branch)>,
    /// The index of the region of the first branch.
    highest: usize,
}

impl Coupling {
    pub fn new(reference: Reference, order: Order, thresholds: &Thresholds) -> Self {
        let regions = thresholds.regions();
        let beta = |region: usize| BetaFunction::new(order, regions[region].flavours);
        let has_steps = Thresholds::have_steps(order);
        let step = if has_steps { 14.0 / 3.0 / (4.0 * PI).powi(2) } else { 0.0 };
        let continued = |branch: Branch, from: usize, to: usize| {
            let threshold2 = regions[from.max(to)].scale2.min;
            let before = branch.alpha_s(threshold2);
            let after = before + if to > from { step } else { -step } * before.powi(3);
            Branch::through(beta(to), threshold2, after)
        };
        let start = thresholds.find_given(reference.scale2, order);
        let highest = regions.len() - 1;
        let mut branch = Branch::through(beta(start), reference.scale2, reference.value);
        let mut passed = Vec::new();
        for index in start..highest {
            passed.push(branch);
            branch = continued(branch, index, index + 1);
        }
        let mut branches = Vec::new();
        for (index, region) in regions.iter().enumerate().rev() {
            branches.push((region.scale2.min.max(branch.lowest_scale2()), branch));
            if index == 0 || branch.lowest_scale2() >= region.scale2.min {
                break;
            }
            // A step down would not quite undo the step up.
            let known = passed.pop().filter(|_| has_steps);
            branch = known.unwrap_or_else(|| continued(branch, index, index - 1));
        }
        Self { branches, highest }
    }

    pub fn alpha_s(&self, scale2: f64) -> Result<f64, Unavailable> {
        self.at_most_in(self.highest, scale2)
    }

    /// As [`Self::alpha_s`], but as if no region lay above the one with this index. At that region's
    /// upper threshold, this is the value below the step.
    pub fn at_most_in(&self, region: usize, scale2: f64) -> Result<f64, Unavailable> {
        let mut branches = self.branches.iter().skip(self.highest - region);
        let found = branches.find(|(begins, _)| scale2 >= *begins);
        found.map(|(_, branch)| branch.alpha_s(scale2)).ok_or_else(|| {
            let lowest2 = self.branches.last().map_or(0.0, |(begins, _)| *begins);
            Unavailable::LandauPole { scale2, lowest2 }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::qcd::thresholds::{FlavourScheme, Masses};

    fn coupling(order: Order) -> Coupling {
        Coupling::new(
            Reference::default(),
            order,
            &Thresholds::new(FlavourScheme::Variable, Masses::default()),
        )
    }

    #[test]
    fn it_solves_its_equation_and_has_its_step() {
        for order in Order::all() {
            let a = |scale2: f64| coupling(order).alpha_s(scale2).unwrap() / (4.0 * PI);
            assert!((a(Z_MASS * Z_MASS) * 4.0 * PI - 0.118).abs() < 1e-14);
            for (scale2, flavours) in [(1.0, 3), (10.0, 4), (1e5, 5)] {
                let BetaFunction { beta_0, b_1, b_2 } = BetaFunction::new(order, flavours);
                let slope = (a(scale2 * 1e-5f64.exp()) - a(scale2 / 1e-5f64.exp())) / 2e-5;
                let series = 1.0 + (b_1 + b_2.unwrap_or(0.0) * a(scale2)) * a(scale2);
                let expected = -beta_0 * a(scale2).powi(2) * series;
                assert!((slope / expected - 1.0).abs() < 1e-8);
            }
            let step = if order >= Order::NNLO { 14.0 / 3.0 * a(20.25).powi(3) } else { 0.0 };
            assert!((a(20.25 + 1e-9) - a(20.25 - 1e-9) - step).abs() < 1e-11);
        }
    }

    #[test]
    fn it_stops_at_the_landau_pole() {
        let coupling = coupling(Order::NLO);
        let Err(Unavailable::LandauPole { lowest2, .. }) = coupling.alpha_s(0.05) else { panic!() };
        assert!((coupling.alpha_s(lowest2).unwrap() - LARGEST_COUPLING).abs() < 1e-9);
    }
}
