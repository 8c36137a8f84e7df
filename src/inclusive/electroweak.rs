//! How the exchanged bosons couple to the lepton and to the quarks.
//!
//! The formulas are those of H1 and ZEUS, Eur. Phys. J. C75 (2015) 580, section 2. The terms with
//! the lepton's polarisation follow H1, arXiv:1206.7007.

use std::f64::consts::PI;

use serde::Deserialize;

use super::Point;
use crate::partonic::Channel;
use crate::qcd::{Combination, PICOBARN, Quark, Z_MASS};

/// In GeV.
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

/// The quarks that a cross section is restricted to: it counts what the boson couples to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Flavour {
    All,
    Charm,
    Beauty,
}

impl Flavour {
    pub(super) fn has(self, quark: Quark) -> bool {
        match self {
            Self::All => true,
            Self::Charm => quark == Quark::Charm,
            Self::Beauty => quark == Quark::Bottom,
        }
    }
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
    /// Only a neutral current can be restricted to one quark. It then has no xF₃, as in H1 and ZEUS,
    /// Eur. Phys. J. C78 (2018) 473.
    pub flavour: Flavour,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum StructureFunction {
    /// F₂
    Second,
    /// F_L
    Longitudinal,
    /// xF₃
    Third,
}

impl StructureFunction {
    pub const ALL: [Self; 3] = [Self::Second, Self::Longitudinal, Self::Third];
}

impl Reaction {
    /// The lepton's charge.
    fn charge(self) -> f64 {
        if self.lepton == Lepton::Positron { 1.0 } else { -1.0 }
    }

    /// What multiplies `function` in the cross section. With Y± = 1 ± (1 − y)², and the upper signs
    /// for e⁺, the reduced cross sections are
    ///
    /// ```text
    /// neutral current:  F₂ − (y²/Y₊) F_L ∓ (Y₋/Y₊) xF₃
    /// charged current:  the same times (1 ± P) Y₊/2
    /// ```
    pub(super) fn factor(self, function: StructureFunction, Point { q2, x, y }: Point) -> f64 {
        let y_plus = 1.0 + (1.0 - y).powi(2);
        let y_minus = 1.0 - (1.0 - y).powi(2);
        let overall = match self.current {
            Current::Neutral => 1.0,
            Current::Charged => {
                let propagator = W_MASS * W_MASS / (W_MASS * W_MASS + q2);
                let reduced_to_differential =
                    PICOBARN * (FERMI_CONSTANT * propagator).powi(2) / (2.0 * PI * x);
                let units = if self.reduced { 1.0 } else { reduced_to_differential };
                units * (1.0 + self.charge() * self.polarisation) * 0.5 * y_plus
            }
        };
        match function {
            StructureFunction::Second => overall,
            StructureFunction::Longitudinal => -overall * y * y / y_plus,
            StructureFunction::Third => -overall * self.charge() * y_minus / y_plus,
        }
    }

    /// The quarks in the Born term of `function`, if the `active` lightest ones are in the proton.
    /// F_L has those of F₂.
    pub(super) fn quarks(self, function: StructureFunction, q2: f64, active: u8) -> Channel {
        let is_third = function == StructureFunction::Third;
        let counted = Quark::lightest(active).iter().filter(|&&quark| self.flavour.has(quark));
        match self.current {
            Current::Neutral if is_third && self.flavour != Flavour::All => Channel::default(),
            Current::Neutral => Channel::new(counted.map(|&quark| {
                let [second, third] = self.neutral_couplings(quark, q2);
                if is_third {
                    (Combination::Minus(quark), third)
                } else {
                    (Combination::Plus(quark), second)
                }
            })),
            Current::Charged => {
                Channel::new(Quark::lightest(active.min(4)).iter().flat_map(|&quark| {
                    // A W⁺ meets d, s, ū and c̄, and a W⁻ their antiparticles. An antiquark counts
                    // with a minus sign in xF₃.
                    let signed = if quark.is_up_type() { -0.5 } else { 0.5 } * self.charge();
                    let [plus, minus] = if is_third { [signed, 0.5] } else { [0.5, signed] };
                    [(Combination::Plus(quark), plus), (Combination::Minus(quark), minus)]
                }))
            }
        }
    }

    /// The weights of q + q̄ in F₂ and of q − q̄ in xF₃: the photon, its interference with the Z, and
    /// the Z.
    pub(super) fn neutral_couplings(self, quark: Quark, q2: f64) -> [f64; 2] {
        // The Z's propagator and couplings, relative to the photon's.
        let kappa = q2 / ((q2 + Z_MASS * Z_MASS) * 4.0 * SIN2_WEINBERG * (1.0 - SIN2_WEINBERG));
        // The vector and axial couplings of the electron and of the quark.
        let v = 2.0 * SIN2_WEINBERG - 0.5;
        let a = -0.5;
        let e_q = quark.charge();
        let a_q = if quark.is_up_type() { 0.5 } else { -0.5 };
        let v_q = a_q - 2.0 * e_q * SIN2_WEINBERG;

        let p = self.charge() * self.polarisation;
        let second = e_q * e_q - 2.0 * kappa * (v + p * a) * e_q * v_q
            + kappa * kappa * (v * v + a * a + 2.0 * p * v * a) * (v_q * v_q + a_q * a_q);
        let third = -2.0 * kappa * (a + p * v) * e_q * a_q
            + 2.0 * kappa * kappa * (2.0 * v * a + p * (v * v + a * a)) * v_q * a_q;
        [second, third]
    }
}
