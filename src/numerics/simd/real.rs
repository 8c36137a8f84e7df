//! Real numbers and truth values, one for each lane, with the usual operators.

use std::ops::{Add, AddAssign, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::Lanes;
use crate::numerics::interval::Interval;

/// One real number for each event in a register.
#[derive(Clone, Copy, Debug)]
pub struct Real<L>(pub L);

/// One truth value for each event in a register.
#[derive(Clone, Copy)]
pub struct Mask<L: Lanes>(L::Flags);

/// A [`Real`], or an `f64` that stands for the same number in every lane.
pub trait Operand<L>: Copy {
    fn lanes(self, like: L) -> L;
}

impl<L: Lanes> Operand<L> for Real<L> {
    #[inline(always)]
    fn lanes(self, _: L) -> L {
        self.0
    }
}

impl<L: Lanes> Operand<L> for f64 {
    #[inline(always)]
    fn lanes(self, like: L) -> L {
        like.splat(self)
    }
}

impl<L: Lanes> Real<L> {
    /// `value` in every lane.
    #[inline(always)]
    pub fn constant(self, value: f64) -> Self {
        Self(self.0.splat(value))
    }

    /// Runs `work`, an `#[inline(always)]` closure, in a stack frame of its own. Without optimisation
    /// each inlined operation keeps its place on the stack, and a kernel with all its branches inlined
    /// would overflow a thread's 2 MiB in a user's debug build.
    #[inline(always)]
    pub fn in_own_frame<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.call(work)
    }

    /// The first values of `values`, one for each lane.
    #[inline(always)]
    pub fn load(mut self, values: &[f64]) -> Self {
        // Unlike `copy_from_slice`, this is one instruction also in a build that inlines little.
        let values = &values[..L::COUNT];
        let mut lane = 0;
        while lane < L::COUNT {
            self.set_lane(lane, values[lane]);
            lane += 1;
        }
        self
    }

    /// The image of each of `values` under `function`, an `#[inline(always)]` closure.
    #[inline(always)]
    pub fn apply(
        self,
        values: impl ExactSizeIterator<Item = f64>,
        function: impl Fn(Self) -> Self,
    ) -> Vec<f64> {
        let len = values.len();
        let mut images = Vec::with_capacity(len.next_multiple_of(L::COUNT));
        images.extend(values);
        images.resize(len.next_multiple_of(L::COUNT), 1.0);
        for register in images.chunks_exact_mut(L::COUNT) {
            register.copy_from_slice(function(self.load(register)).0.as_slice());
        }
        images.truncate(len);
        images
    }

    /// Adds the lanes to the first values of `sums`.
    #[inline(always)]
    pub fn add_to(self, sums: &mut [f64]) {
        let sum = self.load(sums) + self;
        sums[..L::COUNT].copy_from_slice(sum.0.as_slice());
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> f64 {
        self.0.as_slice()[lane]
    }

    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, value: f64) {
        self.0.as_mut_slice()[lane] = value;
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    pub fn squared(self) -> Self {
        self * self
    }

    #[inline(always)]
    pub fn lt(self, other: impl Operand<L>) -> Mask<L> {
        Mask(self.0.less(other.lanes(self.0)))
    }

    #[inline(always)]
    pub fn le(self, other: impl Operand<L>) -> Mask<L> {
        Mask(self.0.less_or_equal(other.lanes(self.0)))
    }

    #[inline(always)]
    pub fn gt(self, other: impl Operand<L>) -> Mask<L> {
        Mask(other.lanes(self.0).less(self.0))
    }

    #[inline(always)]
    pub fn ge(self, other: impl Operand<L>) -> Mask<L> {
        Mask(other.lanes(self.0).less_or_equal(self.0))
    }

    /// As [`Interval::contains`].
    #[inline(always)]
    pub fn within(self, range: Interval) -> Mask<L> {
        self.ge(range.min) & self.lt(range.max)
    }

    #[inline(always)]
    pub fn min(self, other: impl Operand<L>) -> Self {
        (!self.gt(other)).select(self, other)
    }

    #[inline(always)]
    pub fn max(self, other: impl Operand<L>) -> Self {
        (!self.lt(other)).select(self, other)
    }
}

impl<L: Lanes> Mask<L> {
    /// `yes` in the lanes that are true, `no` in the others.
    #[inline(always)]
    pub fn select(self, yes: Real<L>, no: impl Operand<L>) -> Real<L> {
        Real(L::select(self.0, yes.0, no.lanes(yes.0)))
    }

    /// Bit `i` is lane `i`.
    #[inline(always)]
    pub fn bits(self) -> u8 {
        L::bits(self.0) as u8
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        L::bits(self.0) != 0
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl<L: Lanes> $trait for Real<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }

        impl<L: Lanes> $trait<f64> for Real<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.constant(other))
            }
        }

        impl<L: Lanes> $trait<Real<L>> for f64 {
            type Output = Real<L>;
            #[inline(always)]
            fn $method(self, other: Real<L>) -> Real<L> {
                other.constant(self).$method(other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl<L: Lanes> Neg for Real<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0.neg())
    }
}

impl<L: Lanes> AddAssign for Real<L> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<L: Lanes> BitAnd for Mask<L> {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl<L: Lanes> BitOr for Mask<L> {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl<L: Lanes> Not for Mask<L> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}
