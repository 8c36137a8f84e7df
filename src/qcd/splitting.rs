//! The moments of the one-loop splitting functions, which multiply the logarithm of the
//! factorisation scale in every NLO cross section.

use super::{CA, CF, TR, b0};
use crate::numerics::mellin::Complex64;
use crate::numerics::mellin::special::harmonic_1;

/// One value for each way in which a parton of the proton can turn into another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Splittings<T> {
    pub quark_to_quark: T,
    /// Into one quark or one antiquark of one flavour.
    pub gluon_to_quark: T,
    pub quark_to_gluon: T,
    pub gluon_to_gluon: T,
}

impl<T: Copy> Splittings<T> {
    pub fn zip<U: Copy, V>(self, other: Splittings<U>, f: impl Fn(T, U) -> V) -> Splittings<V> {
        Splittings {
            quark_to_quark: f(self.quark_to_quark, other.quark_to_quark),
            gluon_to_quark: f(self.gluon_to_quark, other.gluon_to_quark),
            quark_to_gluon: f(self.quark_to_gluon, other.quark_to_gluon),
            gluon_to_gluon: f(self.gluon_to_gluon, other.gluon_to_gluon),
        }
    }
}

impl Splittings<Complex64> {
    /// ∫₀¹ dz zⁿ⁻¹ P(z) in units of αs/2π, for the P of Catani and Seymour, Nucl. Phys. B485 (1997)
    /// 291, eqs. (5.85) to (5.88).
    pub fn one_loop(n: Complex64, flavours: u8) -> Self {
        // The moments of 1/z, 1, z and z², and of (1/(1 − z))₊.
        let [inverse, one, z, z2] = [n - 1.0, n, n + 1.0, n + 2.0].map(|shifted| shifted.inv());
        let plus = -harmonic_1(n - 1.0);
        Self {
            quark_to_quark: CF * (2.0 * plus - one - z + 1.5),
            gluon_to_quark: TR * (one - 2.0 * z + 2.0 * z2),
            quark_to_gluon: CF * (2.0 * inverse - 2.0 * one + z),
            gluon_to_gluon: 2.0 * CA * (plus + inverse - 2.0 * one + z - z2) + b0(flavours),
        }
    }
}
