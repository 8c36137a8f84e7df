//! Where a theory has no value: no densities, no αs, or no massive cross section.

use std::fmt::Display;

use crate::error::Error;
use crate::numerics::interval::Interval;
use crate::text::number::label;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Unavailable {
    /// Perturbation theory has no meaning there.
    #[error(
        "μ² = {scale2:.4} GeV² is below or next to the Landau pole: this αs begins at {lowest2:.4} GeV²"
    )]
    LandauPole { scale2: f64, lowest2: f64 },
    #[error("μ² = {} GeV² is outside the set, which covers {} to {} GeV²", label(*scale2), label(range.min), label(range.max))]
    Scale { scale2: f64, range: Interval },
    #[error("x = {} is outside the set, which covers {} to {}", label(*x), label(range.min), label(range.max))]
    Fraction { x: f64, range: Interval },
    #[error(
        "the charm's mass of {} GeV is below the input scale of {} GeV, which FONLL does not allow",
        label(*mass), label(scale2.sqrt())
    )]
    MassBelowInput { mass: f64, scale2: f64 },
    #[error("FONLL needs a variable number of flavours, but these densities always have {0}")]
    FixedFlavours(u8),
    #[error("FONLL needs the masses of charm and bottom, which these densities do not have")]
    NoMasses,
    #[error(
        "for a mass of {} GeV, FONLL's two-loop functions are not known at Q² = {} GeV² and x = {}",
        label(*mass), label(*q2), label(*x)
    )]
    MassiveTable { q2: f64, x: f64, mass: f64 },
}

impl Unavailable {
    /// `if_too_low` is the cure for a scale that is too low.
    pub fn cure(self, if_too_low: &str) -> &str {
        match self {
            Self::LandauPole { .. } => if_too_low,
            Self::Scale { scale2, range } if scale2 < range.min => if_too_low,
            Self::Scale { .. } | Self::Fraction { .. } => {
                "stay inside that range, or use a set that reaches further; sets are not extrapolated"
            }
            Self::MassBelowInput { .. } => "raise the mass, or lower the input scale",
            Self::FixedFlavours(_) | Self::NoMasses => {
                "use other densities or another flavour scheme, or heavy_quarks: ZeroMass"
            }
            Self::MassiveTable { .. } => {
                "they cover Q²/m² from 0.01 to 1e5, and W²/m² up to 4e6; leave the point out, or use heavy_quarks: ZeroMass"
            }
        }
    }

    pub fn at(self, place: impl Display, if_too_low: &str) -> Error {
        Error::bad_input(place, self, self.cure(if_too_low))
    }
}
