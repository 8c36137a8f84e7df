//! αs with up to five loops, for sets that give an equation or a formula in place of a list.
//!
//! Everything here is in terms of a = αs/π, in the MS-bar scheme. The first three terms of the β
//! function are those of our own coupling. The rest follows LHAPDF, which has more loops, and steps for
//! MS-bar masses where ours are for pole masses.

use std::f64::consts::PI;

use crate::qcd;

/// Beyond this, αs counts as being at the Landau pole.
pub const LARGEST_COUPLING: f64 = 2.0;

/// The coefficients in da/d ln μ² = −a² Σ βᵢ aⁱ (Baikov, Chetyrkin and Kühn, Phys. Rev. Lett. 118
/// (2017) 082002, and the work cited there).
fn beta_coefficients(flavours: u8) -> [f64; 5] {
    let n = f64::from(flavours);
    // These three are for αs/4π.
    let [beta_0, beta_1, beta_2] = qcd::beta_coefficients(flavours);
    [
        beta_0 / 4.0,
        beta_1 / 16.0,
        beta_2 / 64.0,
        polynomial(&[114.230_33, -27.133_944, 1.582_379, 0.005_856_696], n),
        polynomial(&[524.56, -181.8, 17.16, -0.225_86, -0.001_799_3], n),
    ]
}

/// The lowest power comes first.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The number of loops in the β function, from 0, for a constant αs, to 5.
#[derive(Clone, Copy, Debug)]
pub struct Loops(pub usize);

impl Loops {
    pub const MOST: usize = 5;

    /// αs at `to2` from its value at `from2`, with a fixed number of flavours. None if the Landau
    /// pole is in the way.
    pub fn run(self, alpha_s: f64, flavours: u8, from2: f64, to2: f64) -> Option<f64> {
        // Runge and Kutta's rule for 1/a, which is nearly linear in ln μ².
        const STEPS: u16 = 64;
        let beta = beta_coefficients(flavours);
        let slope = |inverse: f64| polynomial(&beta[..self.0], inverse.recip());
        let step = (to2 / from2).ln() / f64::from(STEPS);
        let mut inverse = PI / alpha_s;
        for _ in 0..STEPS {
            let k1 = slope(inverse);
            let k2 = slope(inverse + 0.5 * step * k1);
            let k3 = slope(inverse + 0.5 * step * k2);
            let k4 = slope(inverse + step * k3);
            inverse += step * (k1 + 2.0 * k2 + 2.0 * k3 + k4) / 6.0;
            if !(inverse.is_finite() && inverse > PI / LARGEST_COUPLING) {
                return None;
            }
        }
        Some(PI / inverse)
    }

    /// αs with `light` flavours over `alpha_s` with one more, where `log` is ln(μ²/m²) for the
    /// heavy quark's MS-bar mass (Chetyrkin, Kniehl and Steinhauser, Phys. Rev. Lett. 79 (1997)
    /// 2184; Schröder and Steinhauser, JHEP 01 (2006) 051).
    ///
    /// LHAPDF keeps as many powers of a as there are loops, which is one more than is usual. So its
    /// αs has a small step at a quark's mass even with two loops.
    pub fn decoupling(self, alpha_s: f64, light: u8, log: f64) -> f64 {
        let in_flavours = |coefficients: &[f64]| polynomial(coefficients, f64::from(light));
        let third = [
            in_flavours(&[0.972_057, -0.084_651_5]),
            in_flavours(&[-955.0 / 576.0, 67.0 / 576.0]),
            in_flavours(&[53.0 / 576.0, -1.0 / 36.0]),
            -1.0 / 216.0,
        ];
        let fourth = [
            in_flavours(&[5.170_35, -1.009_93, -0.021_978_4]),
            in_flavours(&[-8.429_14, 1.309_83, 0.036_785_2]),
            in_flavours(&[0.629_919, -0.143_036, 0.003_713_35]),
            in_flavours(&[-0.181_617, -0.024_498_5, 1.0 / 324.0]),
            1.0 / 1296.0,
        ];
        let series = [
            1.0,
            -log / 6.0,
            polynomial(&[11.0 / 72.0, -11.0 / 24.0, 1.0 / 36.0], log),
            polynomial(&third, log),
            polynomial(&fourth, log),
        ];
        polynomial(&series[..=self.0.min(4)], alpha_s / PI)
    }

    /// The solution expanded in 1/`log`, where `log` is ln(μ²/Λ²), with one to four loops
    /// (Chetyrkin, Kniehl and Steinhauser, as above).
    pub fn expanded(self, flavours: u8, log: f64) -> f64 {
        let beta = beta_coefficients(flavours);
        let [b1, b2, b3] = [1, 2, 3].map(|index| beta[index] / beta[0]);
        let l = log.ln();
        let series = [
            1.0,
            -b1 * l,
            b1 * b1 * (l * l - l - 1.0) + b2,
            b1.powi(3) * polynomial(&[-0.5, 2.0, 2.5, -1.0], l) - 3.0 * b1 * b2 * l + 0.5 * b3,
        ];
        let leading = (beta[0] * log).recip();
        PI * leading * polynomial(&series[..self.0.min(4)], leading)
    }
}
