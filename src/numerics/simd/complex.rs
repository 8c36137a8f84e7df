//! Complex numbers, one for each lane of a SIMD vector.

use std::ops::{Add, Mul, Neg, Sub};

use super::{Lanes, Real};

#[derive(Clone, Copy)]
pub struct Complex<L> {
    pub re: Real<L>,
    pub im: Real<L>,
}

impl<L: Lanes> Complex<L> {
    #[inline(always)]
    pub fn new(re: Real<L>, im: Real<L>) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    #[inline(always)]
    pub fn squared(self) -> Self {
        Self::new((self.re - self.im) * (self.re + self.im), 2.0 * self.re * self.im)
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> Real<L> {
        self.interference(self)
    }

    #[inline(always)]
    pub fn inverse(self) -> Self {
        self.conj() * (1.0 / self.norm_sqr())
    }

    /// Re(self* · other)
    #[inline(always)]
    pub fn interference(self, other: Self) -> Real<L> {
        self.re * other.re + self.im * other.im
    }
}

impl<L: Lanes> Add for Complex<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<L: Lanes> Add<Real<L>> for Complex<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Real<L>) -> Self {
        Self::new(self.re + other, self.im)
    }
}

impl<L: Lanes> Sub for Complex<L> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl<L: Lanes> Neg for Complex<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::new(-self.re, -self.im)
    }
}

impl<L: Lanes> Mul for Complex<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
    }
}

impl<L: Lanes> Mul<Real<L>> for Complex<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: Real<L>) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }
}
