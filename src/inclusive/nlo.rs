//! The one-loop coefficient functions in the MS-bar scheme (Bardeen, Buras, Duke and Muta, Phys. Rev.
//! D18 (1978) 3998).

use super::electroweak::StructureFunction;
use crate::numerics::mellin::Complex64;
use crate::numerics::mellin::special::{harmonic_1, harmonic_2};
use crate::qcd::CF;

/// What multiplies a quark's Born weight and its density, per a = αs/4π.
pub fn quark(function: StructureFunction, n: Complex64) -> Complex64 {
    2.0 * match function {
        StructureFunction::Second => quark_2(n),
        StructureFunction::Longitudinal => quark_l(n),
        StructureFunction::Third => quark_3(n),
    }
}

/// What multiplies the Born weight of one q + q̄ and the gluon's density, per a = αs/4π.
pub fn gluon(function: StructureFunction, n: Complex64) -> Complex64 {
    2.0 * match function {
        StructureFunction::Second => gluon_2(n),
        StructureFunction::Longitudinal => gluon_l(n),
        StructureFunction::Third => Complex64::ZERO,
    }
}

// The functions below are per αs/2π.

fn quark_2(n: Complex64) -> Complex64 {
    let s1 = harmonic_1(n);
    let s2 = harmonic_2(n);
    CF * (s1 * s1 - s2
        + (1.5 - 1.0 / (n * (n + 1.0))) * s1
        + 1.5 / n
        + 2.0 / (n + 1.0)
        + 1.0 / (n * n)
        - 4.5)
}

fn quark_l(n: Complex64) -> Complex64 {
    2.0 * CF / (n + 1.0)
}

fn quark_3(n: Complex64) -> Complex64 {
    quark_2(n) - CF * (1.0 / n + 1.0 / (n + 1.0))
}

fn gluon_2(n: Complex64) -> Complex64 {
    let splitting = (n * n + n + 2.0) / (n * (n + 1.0) * (n + 2.0));
    1.0 / (n * n) + gluon_l(n) - splitting * (harmonic_1(n) + 1.0)
}

fn gluon_l(n: Complex64) -> Complex64 {
    4.0 / ((n + 1.0) * (n + 2.0))
}
