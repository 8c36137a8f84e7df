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

use std::sync::OnceLock;

use fearless_simd::{Level, Simd, SimdBase};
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
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl InstructionSet {
    /// Every instruction set that this CPU can run, the widest last.
    pub fn available() -> Vec<Self> {
        let sets = [
            Some(Self::Scalar),
            #[cfg(target_arch = "x86_64")]
            Level::new().as_avx2().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Level::new().as_avx512().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            Level::new().as_neon().map(Self::Neon),
        ];
        sets.into_iter().flatten().collect()
    }

    pub fn best() -> Self {
        static BEST: OnceLock<InstructionSet> = OnceLock::new();
        *BEST.get_or_init(|| Self::available().pop().unwrap_or(Self::Scalar))
    }

    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        fn on<S: Simd, K: Kernel>(simd: S, kernel: K) -> K::Output {
            simd.vectorize(
                #[inline(always)]
                || kernel.run(Real(Vector::<S>(S::f64s::splat(simd, 0.0)))),
            )
        }
        match self {
            Self::Scalar => kernel.run(Real(0.0)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => on(simd, kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => on(simd, kernel),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => on(simd, kernel),
        }
    }
}
