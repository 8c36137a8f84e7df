//! Cross sections from moments: σ = (1/π) Im Σₖ dnₖ·m(nₖ)·f(nₖ).
//!
//! A [`Predictor`] holds the partonic side, stored or analytic, together with a [`Theory`]. It gives
//! a [`Prediction`] for any contour.

mod auto;
mod boundaries;
mod diagnosis;
mod errors;
mod inversion;
mod kernels;
mod prediction;
mod predictor;
mod projection;
mod theory;

pub use auto::ContourChoice;
pub use boundaries::{Boundaries, Boundary};
pub use diagnosis::{ContourFlaw, DEFAULT_TOLERANCE};
pub use kernels::Kernels;
pub use prediction::{BinPrediction, Moment, Prediction, XiRange};
pub use predictor::{Predictor, Quantity};
pub use theory::{ScaleFactors, Theory};
