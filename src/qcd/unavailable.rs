//! Where densities or αs have no value.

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
        }
    }

    pub fn at(self, place: impl Display, if_too_low: &str) -> Error {
        Error::bad_input(place, self, self.cure(if_too_low))
    }
}
