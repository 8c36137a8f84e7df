//! Why a contour does not converge.

use super::Prediction;
use crate::numerics::mellin::{Change, MOST_POINTS};

/// A contour is flagged if it leaves a larger relative error than this, unless the user says otherwise.
pub const DEFAULT_TOLERANCE: f64 = 1e-3;
/// A contour this close to a pole is flagged even if it happens to work.
const VERY_NEAR: f64 = 0.1;
/// If a contour this close to a pole fails, the pole is taken to be the reason.
const NEAR: f64 = 0.45;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum ContourFlaw {
    #[error("the contour is too short")]
    TooShort,
    #[error("the contour is too near the pole at n = {0:.2}")]
    NearPole(f64),
    #[error("the contour has too few points")]
    TooCoarse,
}

impl ContourFlaw {
    pub fn cure(self) -> &'static str {
        match self {
            Self::TooShort => "raise z_max, bend it further left, or use contour: Auto",
            Self::NearPole(_) => "raise c, or use contour: Auto",
            Self::TooCoarse => "use more points, or contour: Auto",
        }
    }
}

impl Prediction {
    /// What is wrong with the contour, if it leaves a relative error above `tolerance`.
    pub fn flaw(&self, tolerance: f64) -> Option<ContourFlaw> {
        let shape = self.contour.shape();
        let pole = self.predictor().theory().densities.rightmost_pole();
        let gap = shape.c() - pole;
        let error = self.inversion_error();
        if gap < VERY_NEAR {
            return Some(ContourFlaw::NearPole(pole));
        }
        if error <= tolerance {
            return None;
        }
        // What remains on the same path with many more points is what lies beyond its end.
        let finer = shape.with(Change::Points((3 * shape.moments()).clamp(96, MOST_POINTS)));
        let truncation = self.predictor().inversion_errors(&finer).into_iter().fold(0.0, f64::max);
        Some(match () {
            () if truncation > 0.5 * error => ContourFlaw::TooShort,
            () if gap < NEAR => ContourFlaw::NearPole(pole),
            () => ContourFlaw::TooCoarse,
        })
    }
}
