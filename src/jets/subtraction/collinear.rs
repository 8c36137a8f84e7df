//! The collinear remainder, K + P, in units of αs/2π
//! (Catani and Seymour, Nucl. Phys. B485 (1997) 291, eqs. (8.32) to (8.39), and appendix C).
//!
//! A parton leaves the proton, and another with the fraction z of its momentum enters the Born
//! process. In moment space that is a factor on the Born term's moments, so it costs no events.
//! The kernels are also given in z, for weighting events one by one and for exported grids. Either
//! kind acts on the densities through [`Remainder::factors`].

use std::f64::consts::PI;
use std::ops::{Add, Mul};

use super::dipoles::QUARK_ON_QUARK;
use crate::jets::channels::{BornParts, Channels, Terms, charge_sum};
use crate::numerics::mellin::Complex64;
use crate::numerics::mellin::special::{harmonic_1, harmonic_2};
use crate::qcd::{CA, CF, Splittings, TR, b0};

/// The remainder is `finite` ⊗ [`Terms::born`] + `splitting` ⊗ [`Terms::born_log`]: their K and P.
#[derive(Clone, Copy, Debug, Default)]
pub struct Remainder<T> {
    pub finite: Splittings<T>,
    pub splitting: Splittings<T>,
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
        let rest = 1.0 - z;
        let l = ((1.0 - z) / z).ln();
        let regular = |regular| Distribution { regular, ..Distribution::default() };
        let to_quark = TR * (z * z + rest * rest);
        let to_gluon = CF * (1.0 + rest * rest) / z;
        let gluon_regular = 2.0 * CA * (rest / z - 1.0 + z * rest);
        Self {
            finite: Splittings {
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
            splitting: Splittings {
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
        let s1 = harmonic_1(n - 1.0);
        let s2 = harmonic_2(n - 1.0);
        // The moments of z⁻¹, 1, z and z², and of these times L = ln((1 − z)/z).
        let powers = [n - 1.0, n, n + 1.0, n + 2.0].map(|m| m.inv());
        let sums = [s1 - powers[0], s1, s1 + powers[1], s1 + powers[1] + powers[2]];
        let logs = [0, 1, 2, 3].map(|k| -sums[k] * powers[k]);
        let polynomial = |coefficients: [f64; 4], basis: &[Complex64; 4]| -> Complex64 {
            basis.iter().zip(coefficients).map(|(moment, c)| moment * c).sum()
        };
        let to_quark = [0.0, 1.0, -2.0, 2.0];
        let to_gluon = [2.0, -2.0, 1.0, 0.0];
        let gluon_regular = [1.0, -2.0, 1.0, -1.0];
        // (2L/(1 − z))₊, and (1/(1 − z))₊ + δ(1 − z).
        let double_log = s1 * s1 - s2;
        let single_log = 1.0 - s1;
        Self {
            finite: Splittings {
                quark_to_quark: CF * (double_log - logs[1] - logs[2] + powers[1] - powers[2])
                    + final_state.quark * single_log
                    + delta.quark,
                gluon_to_quark: TR * (polynomial(to_quark, &logs) + 2.0 * (powers[2] - powers[3])),
                quark_to_gluon: CF * (polynomial(to_gluon, &logs) + powers[2]),
                gluon_to_gluon: CA * (double_log + 2.0 * polynomial(gluon_regular, &logs))
                    + final_state.gluon * single_log
                    + delta.gluon,
            },
            splitting: Splittings::one_loop(n, flavours),
        }
    }
}

impl<T: Copy> Remainder<T> {
    pub fn zip<U: Copy, V>(self, other: Remainder<U>, f: impl Fn(T, U) -> V) -> Remainder<V> {
        Remainder {
            finite: self.finite.zip(other.finite, &f),
            splitting: self.splitting.zip(other.splitting, &f),
        }
    }
}

impl<T: Copy + Default + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>> Remainder<T> {
    /// What the remainder adds to the factor of each of an event's weights, per αs²/2π, for the given
    /// densities. A change of the factorisation scale adds −ln(μF²/μ²) times the factor of
    /// `born_log` to that of `born`.
    ///
    /// The kernels may be moments, or entries of a matrix that convolves in z.
    pub fn factors(&self, densities: Channels<T>, flavours: u8) -> Terms<T> {
        // A gluon turns into the quark and the antiquark of every flavour.
        let entering_born = |kernels: &Splittings<T>| BornParts {
            gluon: kernels.gluon_to_gluon * densities.gluon
                + kernels.quark_to_gluon * (densities.down + densities.up),
            quark: kernels.quark_to_quark * densities.charged()
                + kernels.gluon_to_quark * densities.gluon * (2.0 * charge_sum(flavours)),
        };
        Terms {
            born: entering_born(&self.finite),
            born_log: entering_born(&self.splitting),
            correction: Channels::default(),
        }
    }
}
