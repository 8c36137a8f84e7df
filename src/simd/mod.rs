//! Arithmetic on several events at once.
//!
//! Formulas are written once for [`Real<L>`], and [`InstructionSet::run`] compiles them for every
//! vector width. Only correctly rounded operations are used and none is fused, so all widths give
//! the same bits.
//!
//! Everything that a [`Kernel`] calls must be `#[inline(always)]`: only inlined code is compiled
//! with the kernel's instruction set. For the same reason kernels use `for` loops, not iterator
//! adapters with closures.

mod complex;
mod lanes;
mod math;
mod real;

pub use complex::Complex;
pub use lanes::Lanes;
pub use real::{Mask, Real};

use fearless_simd::{Level, Simd, SimdBase, dispatch};
use lanes::Vector;

/// The widest vector has this many lanes. Batches are laid out in multiples of it.
pub const MAX_LANES: usize = 8;

/// A computation that works for any number of lanes.
pub trait Kernel {
    type Output;

    /// `zero` proves that the instruction set is available; make other values from it.
    fn run<L: Lanes>(self, zero: Real<L>) -> Self::Output;
}

/// Instructions that this CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub enum InstructionSet {
    #[cfg(test)]
    Scalar,
    Vector(Level),
}

impl InstructionSet {
    /// The widest vectors of this CPU.
    pub fn best() -> Self {
        Self::Vector(Level::new())
    }

    /// Every instruction set that this CPU can run.
    #[cfg(test)]
    pub fn available() -> Vec<Self> {
        let mut sets = vec![Self::Scalar, Self::Vector(Level::baseline()), Self::best()];
        #[cfg(target_arch = "x86_64")]
        sets.extend(Level::new().as_avx2().map(|avx2| Self::Vector(avx2.level())));
        sets
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[inline(always)]
        fn on<S: Simd, K: Kernel>(simd: S, kernel: K) -> K::Output {
            kernel.run(Real(Vector::<S>(S::f64s::splat(simd, 0.0))))
        }
        match self {
            #[cfg(test)]
            Self::Scalar => kernel.run(Real(0.0)),
            Self::Vector(level) => dispatch!(level, simd => on(simd, kernel)),
        }
    }
}
