//! The collinear remainder, K + P, in units of αs/2π
//! (Catani and Seymour, Nucl. Phys. B485 (1997) 291, section 8 and appendix C).
//!
//! A parton leaves the proton, and another with the fraction z of its momentum enters the Born
//! process. In moment space that is a factor on the Born term's moments, so it costs no events.
//! The kernels are also given in z, for weighting events one by one.

use std::f64::consts::PI;
use std::ops::{Add, Mul};

use super::channels::{BornParts, Channels, charge_sum};
use super::dipoles::QUARK_ON_QUARK;
use crate::mellin::Complex64;
use crate::mellin::special::{harmonic_1, harmonic_2};
use crate::qcd::{CA, CF, TR, b0};

/// One kernel for each pair of partons, named from the proton to the Born process.
#[derive(Clone, Copy, Debug, Default)]
pub struct Kernels<T> {
    pub quark_to_quark: T,
    pub gluon_to_quark: T,
    pub quark_to_gluon: T,
    pub gluon_to_gluon: T,
}

/// The remainder is `finite` ⊗ Born + `splitting` ⊗ (Born × logarithms).
#[derive(Clone, Copy, Debug, Default)]
pub struct Remainder<T> {
    pub finite: Kernels<T>,
    pub splitting: Kernels<T>,
}

/// A distribution in z: `regular` + (`singular`)₊ + `delta`·δ(1 − z).
#[derive(Clone, Copy, Debug, Default)]
pub struct Distribution {
    pub regular: f64,
    pub singular: f64,
    pub delta: f64,
}

/// The constants of K that depend on the Born process.
struct Constants {
    /// Σᵢ Tᵢ·T γᵢ/Tᵢ² over the final partons, which multiplies (1/(1 − z))₊ + δ(1 − z).
    final_state: BornParts<f64>,
    /// The rest of the coefficient of δ(1 − z).
    delta: BornParts<f64>,
}

impl Constants {
    fn new(flavours: u8) -> Self {
        let nf = f64::from(flavours);
        Self {
            final_state: BornParts {
                gluon: -1.5 * CA,
                quark: -1.5 * CF * QUARK_ON_QUARK - b0(flavours) / 2.0,
            },
            delta: BornParts {
                gluon: 16.0 * TR * nf / 9.0 - (50.0 / 9.0 - PI * PI) * CA,
                quark: -(5.0 - PI * PI) * CF,
            },
        }
    }
}

impl Remainder<Distribution> {
    pub fn at(z: f64, flavours: u8) -> Self {
        let Constants { final_state, delta } = Constants::new(flavours);
        let (rest, l) = (1.0 - z, ((1.0 - z) / z).ln());
        let regular = |regular| Distribution { regular, ..Distribution::default() };
        let (to_quark, to_gluon) = (TR * (z * z + rest * rest), CF * (1.0 + rest * rest) / z);
        let gluon_regular = 2.0 * CA * (rest / z - 1.0 + z * rest);
        Self {
            finite: Kernels {
                quark_to_quark: Distribution {
                    regular: CF * (rest - (1.0 + z) * l),
                    singular: (2.0 * CF * l + final_state.quark) / rest,
                    delta: delta.quark + final_state.quark,
                },
                gluon_to_quark: regular(to_quark * l + 2.0 * TR * z * rest),
                quark_to_gluon: regular(to_gluon * l + CF * z),
                gluon_to_gluon: Distribution {
                    regular: gluon_regular * l,
                    singular: (2.0 * CA * l + final_state.gluon) / rest,
                    delta: delta.gluon + final_state.gluon,
                },
            },
            splitting: Kernels {
                quark_to_quark: Distribution {
                    singular: CF * (1.0 + z * z) / rest,
                    ..regular(0.0)
                },
                gluon_to_quark: regular(to_quark),
                quark_to_gluon: regular(to_gluon),
                gluon_to_gluon: Distribution {
                    regular: gluon_regular,
                    singular: 2.0 * CA / rest,
                    delta: b0(flavours),
                },
            },
        }
    }
}

impl Remainder<Complex64> {
    /// ∫₀¹ dz zⁿ⁻¹ of the kernels.
    pub fn moments(n: Complex64, flavours: u8) -> Self {
        let Constants { final_state, delta } = Constants::new(flavours);
        let (s1, s2) = (harmonic_1(n - 1.0), harmonic_2(n - 1.0));
        // The moments of z⁻¹, 1, z and z², and of these times L = ln((1 − z)/z).
        let powers = [n - 1.0, n, n + 1.0, n + 2.0].map(|m| m.inv());
        let sums = [s1 - powers[0], s1, s1 + powers[1], s1 + powers[1] + powers[2]];
        let logs = [0, 1, 2, 3].map(|k| -sums[k] * powers[k]);
        let polynomial = |coefficients: [f64; 4], basis: &[Complex64; 4]| -> Complex64 {
            basis.iter().zip(coefficients).map(|(moment, c)| moment * c).sum()
        };
        let (to_quark, to_gluon) = ([0.0, 1.0, -2.0, 2.0], [2.0, -2.0, 1.0, 0.0]);
        let gluon_regular = [1.0, -2.0, 1.0, -1.0];
        // (2L/(1 − z))₊, and (1/(1 − z))₊ + δ(1 − z).
        let (double_log, single_log) = (s1 * s1 - s2, 1.0 - s1);
        Self {
            finite: Kernels {
                quark_to_quark: CF * (double_log - logs[1] - logs[2] + powers[1] - powers[2])
                    + final_state.quark * single_log
                    + delta.quark,
                gluon_to_quark: TR * (polynomial(to_quark, &logs) + 2.0 * (powers[2] - powers[3])),
                quark_to_gluon: CF * (polynomial(to_gluon, &logs) + powers[2]),
                gluon_to_gluon: CA * (double_log + 2.0 * polynomial(gluon_regular, &logs))
                    + final_state.gluon * single_log
                    + delta.gluon,
            },
            splitting: Kernels {
                quark_to_quark: CF * (1.5 - 2.0 * s1 - powers[1] - powers[2]),
                gluon_to_quark: TR * polynomial(to_quark, &powers),
                quark_to_gluon: CF * polynomial(to_gluon, &powers),
                gluon_to_gluon: 2.0 * CA * (polynomial(gluon_regular, &powers) - s1) + b0(flavours),
            },
        }
    }
}

impl<T: Copy> Remainder<T> {
    pub fn zip<U: Copy, V>(self, other: Remainder<U>, f: impl Fn(T, U) -> V) -> Remainder<V> {
        let kernels = |a: Kernels<T>, b: Kernels<U>| Kernels {
            quark_to_quark: f(a.quark_to_quark, b.quark_to_quark),
            gluon_to_quark: f(a.gluon_to_quark, b.gluon_to_quark),
            quark_to_gluon: f(a.quark_to_gluon, b.quark_to_gluon),
            gluon_to_gluon: f(a.gluon_to_gluon, b.gluon_to_gluon),
        };
        Remainder {
            finite: kernels(self.finite, other.finite),
            splitting: kernels(self.splitting, other.splitting),
        }
    }
}

impl<T: Copy + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>> Kernels<T> {
    /// What the proton's partons feed into each Born process. A gluon feeds the quark and the
    /// antiquark of every flavour.
    pub fn feed(&self, densities: Channels<T>, flavours: u8) -> BornParts<T> {
        BornParts {
            gluon: self.gluon_to_gluon * densities.gluon
                + self.quark_to_gluon * (densities.down + densities.up),
            quark: self.quark_to_quark * densities.charged()
                + self.gluon_to_quark * densities.gluon * (2.0 * charge_sum(flavours)),
        }
    }
}
