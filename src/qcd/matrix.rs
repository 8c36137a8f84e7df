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

impl Singlet {
    pub fn diagonal(value: Complex64) -> Self {
        Self { qq: value, qg: Complex64::ZERO, gq: Complex64::ZERO, gg: value }
    }

    /// The eigenvalues are `mean ± gap`; returns `(mean, gap)`.
    pub fn spectrum(self) -> (Complex64, Complex64) {
        let half_difference = (self.qq - self.gg) / 2.0;
        ((self.qq + self.gg) / 2.0, (half_difference * half_difference + self.qg * self.gq).sqrt())
    }

    fn exp(self) -> Self {
        let (mean, gap) = self.spectrum();
        let up = (mean + gap).exp();
        let down = (mean - gap).exp();
        let slope = if gap.norm_sqr() > 1e-10 { (up - down) / (2.0 * gap) } else { mean.exp() };
        self.scaled(slope).zip(Self::diagonal((up + down) / 2.0 - mean * slope), Add::add)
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
        let minus = self.minus.exp();
        let valence = if self.valence == self.minus { minus } else { self.valence.exp() };
        Self { singlet: self.singlet.exp(), plus: self.plus.exp(), minus, valence }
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
