//! Operators on the densities of one region of scales.

use std::ops::{Add, Mul, Sub};

use super::{Flavours, Quark};
use crate::numerics::mellin::Complex64;

/// A 2 × 2 matrix on (Σ, g): `qg` takes gluons to quarks.
#[derive(Clone, Copy, Debug)]
pub struct Singlet {
    pub qq: Complex64,
    pub qg: Complex64,
    pub gq: Complex64,
    pub gg: Complex64,
}

/// A flavour-symmetric operator: an anomalous dimension, or an evolution kernel.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub singlet: Singlet,
    /// On the differences of q + q̄ between flavours.
    pub plus: Complex64,
    /// On the differences of q − q̄ between flavours.
    pub minus: Complex64,
    /// On the sum of q − q̄ over all flavours. Below NNLO it equals `minus`.
    pub valence: Complex64,
}

/// Steps between neighbouring scales mostly have exponents below this. For those, the terms of
/// [`TAYLOR`] give the exponential to the last bit, several times faster than the general function.
const SMALL: f64 = 0.1;
/// 1/k!
const TAYLOR: [f64; 10] = {
    let mut terms = [1.0; 10];
    let mut k = 1;
    while k < terms.len() {
        terms[k] = terms[k - 1] / k as f64;
        k += 1;
    }
    terms
};

/// Σ cₖ·zᵏ
fn polynomial<const N: usize>(z: Complex64, coefficients: [f64; N]) -> Complex64 {
    let highest = Complex64::from(coefficients[N - 1]);
    coefficients[..N - 1].iter().rfold(highest, |sum, coefficient| sum * z + coefficient)
}

fn exp(z: Complex64) -> Complex64 {
    if z.norm_sqr() < SMALL * SMALL { polynomial(z, TAYLOR) } else { z.exp() }
}

impl Singlet {
    pub fn diagonal(value: Complex64) -> Self {
        Self { qq: value, qg: Complex64::ZERO, gq: Complex64::ZERO, gg: value }
    }

    /// The eigenvalues are `mean ± gap`; returns `(mean, gap)`.
    pub fn spectrum(self) -> (Complex64, Complex64) {
        let (mean, gap2) = self.mean_and_squared_gap();
        (mean, gap2.sqrt())
    }

    fn mean_and_squared_gap(self) -> (Complex64, Complex64) {
        let half_difference = (self.qq - self.gg) / 2.0;
        ((self.qq + self.gg) / 2.0, half_difference * half_difference + self.qg * self.gq)
    }

    /// exp(M) = exp(mean)·[cosh(gap) + (M − mean)·sinh(gap)/gap]
    fn exp(self) -> Self {
        let (mean, gap2) = self.mean_and_squared_gap();
        let (even, slope) = if gap2.norm_sqr() < SMALL.powi(4) {
            let series =
                |first: usize| polynomial(gap2, [0, 2, 4, 6, 8].map(|k| TAYLOR[first + k]));
            let factor = exp(mean);
            (factor * series(0), factor * series(1))
        } else {
            let gap = gap2.sqrt();
            let up = (mean + gap).exp();
            let down = (mean - gap).exp();
            ((up + down) / 2.0, (up - down) / (2.0 * gap))
        };
        self.scaled(slope).zip(Self::diagonal(even - mean * slope), Add::add)
    }

    pub fn scaled(self, factor: Complex64) -> Self {
        self.zip(self, |entry, _| entry * factor)
    }

    pub fn zip(self, other: Self, f: impl Fn(Complex64, Complex64) -> Complex64) -> Self {
        Self {
            qq: f(self.qq, other.qq),
            qg: f(self.qg, other.qg),
            gq: f(self.gq, other.gq),
            gg: f(self.gg, other.gg),
        }
    }
}

impl Add for Singlet {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip(other, Add::add)
    }
}

impl Mul for Singlet {
    type Output = Self;
    fn mul(self, right: Self) -> Self {
        Self {
            qq: self.qq * right.qq + self.qg * right.gq,
            qg: self.qq * right.qg + self.qg * right.gg,
            gq: self.gq * right.qq + self.gg * right.gq,
            gg: self.gq * right.qg + self.gg * right.gg,
        }
    }
}

impl Operator {
    pub fn identity() -> Self {
        let one = Complex64::ONE;
        Self { singlet: Singlet::diagonal(one), plus: one, minus: one, valence: one }
    }

    pub fn exp(self) -> Self {
        let minus = exp(self.minus);
        let valence = if self.valence == self.minus { minus } else { exp(self.valence) };
        Self { singlet: self.singlet.exp(), plus: exp(self.plus), minus, valence }
    }

    /// Acts on the `flavours` lightest quarks and the gluon. Heavier quarks come out as zero.
    pub fn apply(&self, flavours: u8, before: &Flavours<Complex64>) -> Flavours<Complex64> {
        let quarks = Quark::lightest(flavours);
        let sum: Complex64 = quarks.iter().map(|&quark| before.plus[quark]).sum();
        let Singlet { qq, qg, gq, gg } = self.singlet;
        let shared = ((qq - self.plus) * sum + qg * before.gluon) / f64::from(flavours);
        let valence: Complex64 = quarks.iter().map(|&quark| before.minus[quark]).sum();
        let shared_minus = (self.valence - self.minus) * valence / f64::from(flavours);
        let mut after = Flavours { gluon: gq * sum + gg * before.gluon, ..Flavours::default() };
        for &quark in quarks {
            after.plus[quark] = self.plus * before.plus[quark] + shared;
            after.minus[quark] = self.minus * before.minus[quark] + shared_minus;
        }
        after
    }

    fn zip(self, other: Self, f: impl Fn(Complex64, Complex64) -> Complex64) -> Self {
        Self {
            plus: f(self.plus, other.plus),
            minus: f(self.minus, other.minus),
            valence: f(self.valence, other.valence),
            singlet: self.singlet.zip(other.singlet, f),
        }
    }
}

impl Add for Operator {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.zip(other, Add::add)
    }
}

impl Sub for Operator {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.zip(other, Sub::sub)
    }
}

impl Mul<f64> for Operator {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        self.zip(self, |entry, _| entry * factor)
    }
}

impl Mul for Operator {
    type Output = Self;
    fn mul(self, right: Self) -> Self {
        Self {
            singlet: self.singlet * right.singlet,
            plus: self.plus * right.plus,
            minus: self.minus * right.minus,
            valence: self.valence * right.valence,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// exp(M/2) comes from the series, and exp(M) from the general formula.
    #[test]
    fn the_series_of_small_exponents_joins_the_general_formula() {
        let c = Complex64::new;
        let singlet =
            Singlet { qq: c(0.25, 0.1), qg: c(0.1, -0.05), gq: c(0.08, 0.1), gg: c(0.02, 0.1) };
        let whole =
            Operator { singlet, plus: c(0.14, -0.14), minus: c(-0.19, 0.0), valence: c(0.0, 0.19) };
        let half = (whole * 0.5).exp();
        whole.exp().zip(half * half, |general, series| {
            assert!((general - series).norm() < 2e-15, "{general} and {series}");
            general
        });
    }
}
