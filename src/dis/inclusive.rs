//! Inclusive cross sections with neutral and charged currents, in the zero-mass scheme.
//!
//! They factorise: their moments are known in closed form, and they need no Monte Carlo.

use std::f64::consts::PI;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::collinear::Remainder;
use super::phase_space::PICOBARN;
use super::{Channels, Partonic};
use crate::mellin::Complex64;
use crate::mellin::special::{harmonic_1, harmonic_2};
use crate::qcd::{CF, Quark, Z_MASS};

const W_MASS: f64 = 80.385;
const SIN2_WEINBERG: f64 = 0.231_27;
/// In GeV⁻².
const FERMI_CONSTANT: f64 = 1.166_38e-5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Current {
    /// Photon and Z exchange.
    Neutral,
    /// W exchange, with four flavours and no mixing.
    Charged,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Lepton {
    Electron,
    Positron,
}

/// Which inclusive cross section is meant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reaction {
    pub current: Current,
    pub lepton: Lepton,
    /// The lepton's longitudinal polarisation (N_R − N_L)/(N_R + N_L), for either charge.
    pub polarisation: f64,
    /// Whether a charged current is the reduced cross section, and not d²σ/dx dQ² in pb/GeV².
    /// A neutral current is always reduced.
    pub reduced: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Point {
    pub q2: f64,
    pub x: f64,
    pub y: f64,
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Q² {}, x {}", self.q2, self.x)
    }
}

/// The NLO coefficient functions at one n in the MS-bar scheme, in units of αs/2π (Bardeen, Buras,
/// Duke and Muta, Phys. Rev. D18 (1978) 3998). The gluon's are for one flavour, q + q̄.
pub struct Coefficients {
    quark_2: Complex64,
    quark_l: Complex64,
    quark_3: Complex64,
    gluon_2: Complex64,
    gluon_l: Complex64,
    quark_splitting: Complex64,
    gluon_splitting: Complex64,
}

impl Coefficients {
    pub fn new(n: Complex64) -> Self {
        let (s1, s2) = (harmonic_1(n), harmonic_2(n));
        let [a, b, c] = [n, n + 1.0, n + 2.0].map(|m| m.inv());
        let quark_2 = CF * (s1 * s1 - s2 + (1.5 - a * b) * s1 + 1.5 * a + 2.0 * b + a * a - 4.5);
        // Neither of the two kernels that are used depends on the number of flavours.
        let splitting = Remainder::moments(n, 5).splitting;
        Self {
            quark_2,
            quark_l: 2.0 * CF * b,
            quark_3: quark_2 - CF * (a + b),
            gluon_2: a * a + 4.0 * (b - c) - (n * n + n + 2.0) * a * b * c * (s1 + 1.0),
            gluon_l: 4.0 * b * c,
            quark_splitting: splitting.quark_to_quark,
            gluon_splitting: 2.0 * splitting.gluon_to_quark,
        }
    }
}

/// One measured point, as weights on the structure functions' parton densities.
#[derive(Clone, Copy, Debug)]
pub struct Inclusive {
    pub point: Point,
    current: Current,
    /// The Born terms of F₂ and xF₃, each with its factor in the cross section.
    second: Partonic<f64>,
    third: Partonic<f64>,
    /// The factor of F_L, relative to that of F₂.
    longitudinal: f64,
}

fn weights(plus: [f64; 2], valence: [f64; 2]) -> Partonic<f64> {
    Partonic {
        plus: Channels { gluon: 0.0, down: plus[0], up: plus[1] },
        down_valence: valence[0],
        up_valence: valence[1],
    }
}

impl Inclusive {
    /// As in H1 and ZEUS, Eur. Phys. J. C75 (2015) 580, section 2. The terms with the
    /// polarisation follow H1, arXiv:1206.7007.
    pub fn new(reaction: Reaction, point: Point) -> Self {
        let Reaction { current, lepton, polarisation, reduced } = reaction;
        let Point { q2, x, y } = point;
        let (y_plus, y_minus) = (1.0 + (1.0 - y).powi(2), 1.0 - (1.0 - y).powi(2));
        let charge = if lepton == Lepton::Positron { 1.0 } else { -1.0 };
        let signed_polarisation = charge * polarisation;
        let (norm, second, third) = match current {
            Current::Neutral => {
                let kappa =
                    q2 / ((q2 + Z_MASS * Z_MASS) * 4.0 * SIN2_WEINBERG * (1.0 - SIN2_WEINBERG));
                let (v, a) = (2.0 * SIN2_WEINBERG - 0.5, -0.5);
                // The lepton's couplings in the γZ and ZZ terms of F₂ and of xF₃.
                let gamma_z_2 = v + signed_polarisation * a;
                let gamma_z_3 = a + signed_polarisation * v;
                let z_z_2 = v * v + a * a + 2.0 * signed_polarisation * v * a;
                let z_z_3 = 2.0 * v * a + signed_polarisation * (v * v + a * a);
                let [down, up] = [(Quark::Down, -0.5), (Quark::Up, 0.5)].map(|(quark, a_q)| {
                    let (e, v_q) = (quark.charge(), a_q - 2.0 * quark.charge() * SIN2_WEINBERG);
                    (
                        e * e - 2.0 * kappa * gamma_z_2 * e * v_q
                            + kappa * kappa * z_z_2 * (v_q * v_q + a_q * a_q),
                        -2.0 * kappa * gamma_z_3 * e * a_q
                            + 2.0 * kappa * kappa * z_z_3 * v_q * a_q,
                    )
                });
                (1.0, weights([down.0, up.0], [0.0; 2]), weights([0.0; 2], [down.1, up.1]))
            }
            Current::Charged => {
                let propagator = W_MASS * W_MASS / (W_MASS * W_MASS + q2);
                let reduced_to_differential =
                    PICOBARN * (FERMI_CONSTANT * propagator).powi(2) / (2.0 * PI * x);
                let units = if reduced { 1.0 } else { reduced_to_differential };
                let norm = units * (1.0 + signed_polarisation) * 0.5 * y_plus;
                // A W⁺ meets d, s, ū and c̄; a W⁻ their antiparticles.
                let signed = [0.5 * charge, -0.5 * charge];
                (norm, weights([0.5; 2], signed), weights(signed, [0.5; 2]))
            }
        };
        Self {
            point,
            current,
            second: second.map(|weight| norm * weight),
            third: third.map(|weight| -charge * norm * y_minus / y_plus * weight),
            longitudinal: -y * y / y_plus,
        }
    }

    /// How many of the `active` quarks take part.
    pub fn flavours(&self, active: u8) -> u8 {
        if self.current == Current::Charged { active.min(4) } else { active }
    }

    /// What multiplies x·f at the point's x in the Born term.
    pub fn born(&self) -> Partonic<f64> {
        self.second.zip(self.third, |w2, w3| w2 + w3)
    }

    /// The moments that multiply x¹⁻ⁿ and the densities, per αs/2π. `log` is ln(μF²/Q²).
    #[inline]
    pub fn correction(&self, c: &Coefficients, flavours: u8, log: f64) -> Partonic<Complex64> {
        let second = c.quark_2 + self.longitudinal * c.quark_l - log * c.quark_splitting;
        let third = c.quark_3 - log * c.quark_splitting;
        let mut correction = self.second.zip(self.third, |w2, w3| w2 * second + w3 * third);
        let Channels { down, up, .. } = self.second.plus;
        let all: f64 = Quark::lightest(flavours)
            .iter()
            .map(|quark| if quark.is_up_type() { up } else { down })
            .sum();
        correction.plus.gluon =
            all * (c.gluon_2 + self.longitudinal * c.gluon_l - log * c.gluon_splitting);
        correction
    }
}
