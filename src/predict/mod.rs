//! Cross sections from moments: σ = (1/π) Im Σₖ dnₖ·m(nₖ)·f(nₖ), summed over the points nₖ of a
//! contour, with the partonic moments m and the densities' moments f.
//!
//! A [`Predictor`] holds the partonic side together with a theory. It gives a [`Prediction`] for any
//! contour.

mod auto;
mod couplings;
mod diagnosis;
mod fractions;
mod integrands;
mod moment_table;
mod moments;
mod plan;
mod prediction;
mod predictor;
mod projection;

pub use auto::ContourChoice;
pub use diagnosis::{ContourFlaw, DEFAULT_TOLERANCE};
pub use fractions::XiRange;
pub use moment_table::MomentTable;
pub use moments::{Moment, PartonicMoments};
pub use prediction::{BinPrediction, Prediction};
pub use predictor::Predictor;
