//! The running coupling: the exact solution of the one- or two-loop equation.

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

/// da/d ln μ² = −β₀a²(1 + b₁a) for a = αs/4π (Caswell, Phys. Rev. Lett. 33 (1974) 244).
#[derive(Clone, Copy, Debug)]
pub struct BetaFunction {
    pub beta_0: f64,
    pub b_1: f64,
}

impl BetaFunction {
    pub fn new(order: Order, flavours: u8) -> Self {
        let beta_0 = 2.0 * b0(flavours);
        let beta_1 = 102.0 - 38.0 * f64::from(flavours) / 3.0;
        let b_1 = if order >= Order::NLO { beta_1 / beta_0 } else { 0.0 };
        Self { beta_0, b_1 }
    }

    /// The approximate solution for a, expanded in 1/`log` with `log` = ln(μ²/Λ²).
    pub fn expanded(self, log: f64) -> f64 {
        (1.0 - self.b_1 * log.ln() / (self.beta_0 * log)) / (self.beta_0 * log)
    }

    /// ln μ², up to a constant, at which 1/a = `inverse`: the integral of the equation.
    fn logarithm(self, inverse: f64) -> f64 {
        (inverse - self.b_1 * (inverse + self.b_1).ln()) / self.beta_0
    }

    /// 1/a at a given [`Self::logarithm`]. That function is convex, so Newton's method converges if
    /// it starts above the solution.
    fn inverse_coupling(self, logarithm: f64) -> f64 {
        let mut inverse = 2.0 * (self.beta_0 * logarithm).abs() + 100.0;
        for _ in 0..50 {
            let slope = inverse / (self.beta_0 * (inverse + self.b_1));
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

/// αs at every scale above the Landau pole, continuous at the thresholds.
#[derive(Clone, Debug)]
pub struct Coupling {
    /// Each branch with the μ² at which it begins, from the highest down to the Landau pole.
    branches: Vec<(f64, Branch)>,
}

impl Coupling {
    pub fn new(reference: Reference, order: Order, thresholds: &Thresholds) -> Self {
        let regions = thresholds.regions();
        let beta = |region: usize| BetaFunction::new(order, regions[region].flavours);
        let continued = |branch: Branch, region: usize, scale2: f64| {
            Branch::through(beta(region), scale2, branch.alpha_s(scale2))
        };
        let start = thresholds.find(reference.scale2);
        let mut branch = Branch::through(beta(start), reference.scale2, reference.value);
        for (index, region) in regions.iter().enumerate().skip(start + 1) {
            branch = continued(branch, index, region.scale2.min);
        }
        let mut branches = Vec::new();
        for (index, region) in regions.iter().enumerate().rev() {
            branches.push((region.scale2.min.max(branch.lowest_scale2()), branch));
            if index == 0 || branch.lowest_scale2() >= region.scale2.min {
                break;
            }
            branch = continued(branch, index - 1, region.scale2.min);
        }
        Self { branches }
    }

    pub fn alpha_s(&self, scale2: f64) -> Result<f64, Unavailable> {
        let mut lowest2 = 0.0;
        for &(begins, branch) in &self.branches {
            if scale2 >= begins {
                return Ok(branch.alpha_s(scale2));
            }
            lowest2 = begins;
        }
        Err(Unavailable::LandauPole { scale2, lowest2 })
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
    fn it_solves_its_equation_and_is_continuous() {
        for order in [Order::LO, Order::NLO] {
            let a = |scale2: f64| coupling(order).alpha_s(scale2).unwrap() / (4.0 * PI);
            assert!((a(Z_MASS * Z_MASS) * 4.0 * PI - 0.118).abs() < 1e-14);
            for (scale2, flavours) in [(1.0, 3), (10.0, 4), (1e5, 5)] {
                let BetaFunction { beta_0, b_1 } = BetaFunction::new(order, flavours);
                let slope = (a(scale2 * 1e-5f64.exp()) - a(scale2 / 1e-5f64.exp())) / 2e-5;
                let expected = -beta_0 * a(scale2).powi(2) * (1.0 + b_1 * a(scale2));
                assert!((slope / expected - 1.0).abs() < 1e-8);
            }
            assert!((a(20.25 + 1e-9) - a(20.25 - 1e-9)).abs() < 1e-11);
        }
    }

    #[test]
    fn it_stops_at_the_landau_pole() {
        let coupling = coupling(Order::NLO);
        let Err(Unavailable::LandauPole { lowest2, .. }) = coupling.alpha_s(0.05) else { panic!() };
        assert!((coupling.alpha_s(lowest2).unwrap() - LARGEST_COUPLING).abs() < 1e-9);
    }
}
