//! Four-vectors and events, one for each lane.

use std::ops::{Add, Mul, Neg, Sub};

use crate::numerics::simd::{Lanes, Mask, Real};

/// A four-vector in light-cone components, E ± pz, with the proton along +z.
#[derive(Clone, Copy, Debug)]
pub struct Momentum<L> {
    pub plus: Real<L>,
    pub minus: Real<L>,
    pub x: Real<L>,
    pub y: Real<L>,
}

impl<L: Lanes> Momentum<L> {
    #[inline(always)]
    pub fn massless(minus: Real<L>, x: Real<L>, y: Real<L>) -> Self {
        Self { plus: (x * x + y * y) / minus, minus, x, y }
    }

    #[inline(always)]
    pub fn along_proton(plus: Real<L>) -> Self {
        let zero = plus.constant(0.0);
        Self { plus, minus: zero, x: zero, y: zero }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Real<L> {
        0.5 * (self.plus * other.minus + self.minus * other.plus) - self.transverse_dot(other)
    }

    #[inline(always)]
    pub fn transverse_dot(self, other: Self) -> Real<L> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn mass2(self) -> Real<L> {
        self.plus * self.minus - self.transverse_dot(self)
    }

    #[inline(always)]
    pub fn pt(self) -> Real<L> {
        self.transverse_dot(self).sqrt()
    }

    /// pz/pT, which is sinh η.
    #[inline(always)]
    pub fn slope(self) -> Real<L> {
        0.5 * (self.plus - self.minus) / self.pt()
    }

    pub fn lane(&self, lane: usize) -> Momentum<f64> {
        let one = |component: &Real<L>| Real(component.lane(lane));
        Momentum {
            plus: one(&self.plus),
            minus: one(&self.minus),
            x: one(&self.x),
            y: one(&self.y),
        }
    }

    /// `self` where `mask` is true, else `other`.
    #[inline(always)]
    pub fn or(self, mask: Mask<L>, other: Self) -> Self {
        Self {
            plus: mask.select(self.plus, other.plus),
            minus: mask.select(self.minus, other.minus),
            x: mask.select(self.x, other.x),
            y: mask.select(self.y, other.y),
        }
    }

    /// Copies one lane of `source` into one of `self`.
    #[inline(always)]
    fn copy_lane<M: Lanes>(&mut self, to: usize, source: &Momentum<M>, from: usize) {
        self.plus.set_lane(to, source.plus.lane(from));
        self.minus.set_lane(to, source.minus.lane(from));
        self.x.set_lane(to, source.x.lane(from));
        self.y.set_lane(to, source.y.lane(from));
    }
}

impl<L: Lanes> Add for Momentum<L> {
    type Output = Self;
    #[inline(always)]
    fn add(self, p: Self) -> Self {
        Self {
            plus: self.plus + p.plus,
            minus: self.minus + p.minus,
            x: self.x + p.x,
            y: self.y + p.y,
        }
    }
}

impl<L: Lanes> Neg for Momentum<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { plus: -self.plus, minus: -self.minus, x: -self.x, y: -self.y }
    }
}

impl<L: Lanes> Sub for Momentum<L> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<L: Lanes> Mul<Real<L>> for Momentum<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, k: Real<L>) -> Self {
        Self { plus: self.plus * k, minus: self.minus * k, x: self.x * k, y: self.y * k }
    }
}

/// The lepton's momenta before and after the collision.
#[derive(Clone, Copy, Debug)]
pub struct Leptons<L> {
    pub incoming: Momentum<L>,
    pub outgoing: Momentum<L>,
    pub q2: Real<L>,
}

/// A collision with `N` final partons. The incoming parton is along +z.
#[derive(Clone, Copy, Debug)]
pub struct Event<L, const N: usize> {
    pub leptons: Leptons<L>,
    pub incoming: Momentum<L>,
    pub outgoing: [Momentum<L>; N],
}

impl<L: Lanes, const N: usize> Event<L, N> {
    /// An event whose lanes are yet to be set.
    #[inline(always)]
    pub fn blank(zero: Real<L>) -> Self {
        let none = Momentum::along_proton(zero);
        let leptons = Leptons { incoming: none, outgoing: none, q2: zero };
        Self { leptons, incoming: none, outgoing: [none; N] }
    }

    /// Copies one lane of `source` into one of `self`.
    #[inline(always)]
    pub fn copy_lane<M: Lanes>(&mut self, to: usize, source: &Event<M, N>, from: usize) {
        self.leptons.incoming.copy_lane(to, &source.leptons.incoming, from);
        self.leptons.outgoing.copy_lane(to, &source.leptons.outgoing, from);
        self.leptons.q2.set_lane(to, source.leptons.q2.lane(from));
        self.incoming.copy_lane(to, &source.incoming, from);
        for (parton, source) in self.outgoing.iter_mut().zip(&source.outgoing) {
            parton.copy_lane(to, source, from);
        }
    }
}
