//! The primitive operations of one register, for a plain `f64` and for a vector.

use std::ops::{BitAnd, BitOr, Not};

use fearless_simd::{ExtractToken, Select, Simd, SimdBase, SimdFloat, SimdMask};

const MANTISSA_BITS: u32 = 52;
const MANTISSA_MASK: u64 = (1 << MANTISSA_BITS) - 1;
/// 2⁵²: an integer added to it appears in the low bits of the mantissa.
const INTEGER_CARRIER: f64 = (1u64 << MANTISSA_BITS) as f64;
const EXPONENT_BIAS: f64 = 1023.0;

/// One register of `f64` values, one for each event.
pub trait Lanes: Copy {
    type Flags: Copy
        + BitAnd<Output = Self::Flags>
        + BitOr<Output = Self::Flags>
        + Not<Output = Self::Flags>;

    const COUNT: usize;

    /// `value` in every lane. `self` only proves that the instruction set is available.
    fn splat(self, value: f64) -> Self;
    /// Calls `work` from a function of its own that has the instruction set.
    fn call<T>(self, work: impl FnOnce() -> T) -> T;
    fn as_slice(&self) -> &[f64];
    fn as_mut_slice(&mut self) -> &mut [f64];
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    fn neg(self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn less(self, other: Self) -> Self::Flags;
    fn less_or_equal(self, other: Self) -> Self::Flags;
    fn select(flags: Self::Flags, yes: Self, no: Self) -> Self;
    /// Bit `i` is lane `i`'s flag.
    fn bits(flags: Self::Flags) -> u64;
    /// `(m, e)` with `self = m·2ᵉ` and `1 ≤ m < 2`, for positive normal numbers.
    fn decompose(self) -> (Self, Self);
    /// `2^self` for an integer between −1022 and 1023.
    fn power_of_two(self) -> Self;
}

/// The methods that are spelt alike for a scalar and a vector.
macro_rules! arithmetic {
    ($wrap:expr, $($field:tt)*) => {
        arithmetic!(@binary $wrap, [$($field)*], add +);
        arithmetic!(@binary $wrap, [$($field)*], sub -);
        arithmetic!(@binary $wrap, [$($field)*], mul *);
        arithmetic!(@binary $wrap, [$($field)*], div /);

        #[inline(always)]
        fn neg(self) -> Self {
            $wrap(-self$($field)*)
        }

        #[inline(always)]
        fn abs(self) -> Self {
            $wrap(self$($field)*.abs())
        }

        #[inline(always)]
        fn sqrt(self) -> Self {
            $wrap(self$($field)*.sqrt())
        }
    };
    (@binary $wrap:expr, [$($field:tt)*], $name:ident $operator:tt) => {
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            $wrap(self$($field)* $operator other$($field)*)
        }
    };
}

impl Lanes for f64 {
    type Flags = bool;

    const COUNT: usize = 1;

    arithmetic!(std::convert::identity,);

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn call<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }

    #[inline(always)]
    fn as_slice(&self) -> &[f64] {
        std::slice::from_ref(self)
    }

    #[inline(always)]
    fn as_mut_slice(&mut self) -> &mut [f64] {
        std::slice::from_mut(self)
    }

    #[inline(always)]
    fn less(self, other: Self) -> bool {
        self < other
    }

    #[inline(always)]
    fn less_or_equal(self, other: Self) -> bool {
        self <= other
    }

    #[inline(always)]
    fn select(flags: bool, yes: Self, no: Self) -> Self {
        if flags { yes } else { no }
    }

    #[inline(always)]
    fn bits(flags: bool) -> u64 {
        flags.into()
    }

    #[inline(always)]
    fn decompose(self) -> (Self, Self) {
        let bits = self.to_bits();
        let mantissa = f64::from_bits((bits & MANTISSA_MASK) | 1f64.to_bits());
        (mantissa, (bits >> MANTISSA_BITS) as f64 - EXPONENT_BIAS)
    }

    #[inline(always)]
    fn power_of_two(self) -> Self {
        f64::from_bits((self + (INTEGER_CARRIER + EXPONENT_BIAS)).to_bits() << MANTISSA_BITS)
    }
}

/// The native vector of the instruction set `S`.
#[derive(Clone, Copy)]
pub struct Vector<S: Simd>(pub S::f64s);

impl<S: Simd> Lanes for Vector<S> {
    type Flags = S::mask64s;

    const COUNT: usize = <S::f64s as SimdBase<S>>::LEN;

    arithmetic!(Self, .0);

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(S::f64s::splat(self.0.token(), value))
    }

    #[inline(always)]
    fn call<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.token().vectorize(work)
    }

    #[inline(always)]
    fn as_slice(&self) -> &[f64] {
        self.0.as_slice()
    }

    #[inline(always)]
    fn as_mut_slice(&mut self) -> &mut [f64] {
        self.0.as_mut_slice()
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self::Flags {
        self.0.simd_lt(other.0)
    }

    #[inline(always)]
    fn less_or_equal(self, other: Self) -> Self::Flags {
        self.0.simd_le(other.0)
    }

    #[inline(always)]
    fn select(flags: Self::Flags, yes: Self, no: Self) -> Self {
        Self(flags.select(yes.0, no.0))
    }

    #[inline(always)]
    fn bits(flags: Self::Flags) -> u64 {
        flags.to_bitmask()
    }

    #[inline(always)]
    fn decompose(self) -> (Self, Self) {
        let bits = self.0.to_bits();
        let mantissa = S::f64s::from_bits((bits & MANTISSA_MASK) | 1f64.to_bits());
        let carried = S::f64s::from_bits((bits >> MANTISSA_BITS) | INTEGER_CARRIER.to_bits());
        (Self(mantissa), Self(carried - (INTEGER_CARRIER + EXPONENT_BIAS)))
    }

    #[inline(always)]
    fn power_of_two(self) -> Self {
        let carried = self.0 + (INTEGER_CARRIER + EXPONENT_BIAS);
        Self(S::f64s::from_bits(carried.to_bits() << MANTISSA_BITS))
    }
}
