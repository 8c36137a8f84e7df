//! The evolution equation at one complex n with a fixed number of flavours, and its two solutions.

use super::coupling::BetaFunction;
use super::matrix::{Operator, Singlet};
use crate::numerics::mellin::Complex64;

/// The longest step in ln αs. The error of a whole evolution is then below 1e-8 at NLO.
const LONGEST_STEP: f64 = 0.06;

/// With a = αs/4π (Vogt, Comput. Phys. Commun. 170 (2005) 65, section 2.4):
///
/// ```text
/// df/d ln a = [R₀ + (a R₁ + a² R₂)/(1 + b₁a + b₂a²)] f      R₀ = γ₀/β₀      Rₖ = γₖ/β₀ − bₖR₀
/// ```
pub struct Equation {
    beta: BetaFunction,
    r_0: Operator,
    r_1: Operator,
    /// \[R₁, R₀\]
    commutator: Operator,
    /// None below NNLO.
    three_loops: Option<ThreeLoops>,
}

struct ThreeLoops {
    r_2: Operator,
    /// \[R₂, R₀\] and \[R₂, R₁\]
    commutators: [Operator; 2],
}

fn commutator(left: Operator, right: Operator) -> Operator {
    left * right - right * left
}

impl Equation {
    pub fn new([gamma_0, gamma_1, gamma_2]: [Operator; 3], beta: BetaFunction) -> Self {
        let r_0 = gamma_0 * beta.beta_0.recip();
        let r_1 = gamma_1 * beta.beta_0.recip() - r_0 * beta.b_1;
        let three_loops = beta.b_2.map(|b_2| {
            let r_2 = gamma_2 * beta.beta_0.recip() - r_0 * b_2;
            ThreeLoops { r_2, commutators: [commutator(r_2, r_0), commutator(r_2, r_1)] }
        });
        Self { beta, r_0, r_1, commutator: commutator(r_1, r_0), three_loops }
    }

    /// The exact solution between two values of ln a, by fourth-order Magnus steps
    /// (Blanes, Casas, Oteo and Ros, Phys. Rep. 470 (2009) 151).
    pub fn solve(&self, from: f64, to: f64) -> Operator {
        let steps = ((to - from).abs() / LONGEST_STEP).ceil();
        let h = (to - from) / steps;
        let gauss = 3f64.sqrt() / 6.0;
        let b_2 = self.beta.b_2.unwrap_or(0.0);
        (0..steps as u32).fold(Operator::identity(), |kernel, step| {
            // 1/a at the step's two Gauss points, and what multiplies R₁ there.
            let inverse = [0.5 - gauss, 0.5 + gauss]
                .map(|offset| (-from - h * (f64::from(step) + offset)).exp());
            let [early, late] = inverse.map(|at| 1.0 / (at + self.beta.b_1 + b_2 / at));
            let mut exponent = self.r_0 * h
                + self.r_1 * (h * (early + late) / 2.0)
                + self.commutator * (h * h * gauss * (late - early) / 2.0);
            if let Some(ThreeLoops { r_2, commutators: [with_r_0, with_r_1] }) = self.three_loops {
                let early_2 = early / inverse[0];
                let late_2 = late / inverse[1];
                exponent = exponent
                    + r_2 * (h * (early_2 + late_2) / 2.0)
                    + with_r_0 * (h * h * gauss * (late_2 - early_2) / 2.0)
                    + with_r_1 * (h * h * gauss * (late_2 * early - late * early_2) / 2.0);
            }
            exponent.exp() * kernel
        })
    }

    /// The solution expanded in a around the leading one, L (Glück, Reya and Vogt, Z. Phys. C48 (1990)
    /// 471; Vogt, section 2.5).
    ///
    /// At NLO that is L + ∫ d ln a′ L(a, a′)·a′R₁·L(a′, a₀). NNLO adds the same with a′²(R₂ − b₁R₁), and
    /// the term with two insertions of a′R₁. Unlike Vogt's matrices U, these integrals have no poles.
    pub fn truncated(&self, from: f64, to: f64) -> Operator {
        let integrals = Insertions { from, span: to - from };
        let (mean, gap) = self.r_0.singlet.spectrum();
        let projectors = [gap, -gap].map(|gap| {
            let shifted = self.r_0.singlet.zip(Singlet::diagonal(mean - gap), |a, b| a - b);
            (mean + gap, shifted.scaled((2.0 * gap).inv()))
        });
        let mut kernel = (self.r_0 * integrals.span).exp();
        let mut insert = |operator: Operator, power: f64| {
            for (left, before) in projectors {
                for (right, after) in projectors {
                    let term = before * operator.singlet * after;
                    kernel.singlet =
                        kernel.singlet + term.scaled(integrals.one(power, left, right));
                }
            }
            // At one loop the three non-singlet values are the same.
            let own = integrals.one(power, self.r_0.plus, self.r_0.plus);
            kernel.plus += operator.plus * own;
            kernel.minus += operator.minus * own;
            kernel.valence += operator.valence * own;
        };
        insert(self.r_1, 1.0);
        let Some(ThreeLoops { r_2, .. }) = self.three_loops else { return kernel };
        insert(r_2 - self.r_1 * self.beta.b_1, 2.0);
        for (left, before) in projectors {
            for (middle, between) in projectors {
                for (right, after) in projectors {
                    let term = before * self.r_1.singlet * between * self.r_1.singlet * after;
                    kernel.singlet =
                        kernel.singlet + term.scaled(integrals.two(left, middle, right));
                }
            }
        }
        let own = integrals.two(self.r_0.plus, self.r_0.plus, self.r_0.plus);
        kernel.plus += self.r_1.plus.powu(2) * own;
        kernel.minus += self.r_1.minus.powu(2) * own;
        kernel.valence += self.r_1.valence.powu(2) * own;
        kernel
    }
}

/// Integrals over the places in ln a at which powers of a are inserted into the leading solution.
/// Their arguments are the eigenvalues of R₀ after, between and before the insertions.
struct Insertions {
    from: f64,
    span: f64,
}

impl Insertions {
    /// One insertion of a to this `power`. Its apparent pole at `power` + `right` = `left` cancels.
    fn one(&self, power: f64, left: Complex64, right: Complex64) -> Complex64 {
        let z = (power + right - left) * self.span;
        let growth = if z.norm_sqr() > 1e-10 { (z.exp() - 1.0) / z } else { 1.0 + z / 2.0 };
        (power * self.from + left * self.span).exp() * self.span * growth
    }

    /// Two insertions of a. This is a second divided difference of exp(rate·span).
    fn two(&self, left: Complex64, middle: Complex64, right: Complex64) -> Complex64 {
        // R₀ has only two eigenvalues, so some two of the rates are far apart. Divide by their distance.
        let mut rates = [left, middle + 1.0, right + 2.0];
        for _ in 0..2 {
            if (rates[2] - rates[0]).norm_sqr() < 0.2 {
                rates.rotate_left(1);
            }
        }
        let [x, y, z] = rates;
        (2.0 * self.from).exp() * (self.one(0.0, y, z) - self.one(0.0, x, y)) / (z - x)
    }
}
