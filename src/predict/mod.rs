//! Cross sections from moments: σ = (1/π) Im Σₖ dnₖ·m(nₖ)·f(nₖ), summed over the points nₖ of a
//! contour, with the partonic moments m and the densities' moments f.
//!
//! A [`Predictor`] holds the partonic side together with a theory. It gives a [`Prediction`] for any
//! contour. Parts with two hadrons take the sum for each density at their nodes, and multiply.

mod auto;
mod couplings;
mod diagnosis;
mod fractions;
mod integrands;
mod moment_table;
mod moments;
mod node_inversion;
mod pair_plan;
mod plan;
mod powers;
mod prediction;
mod predictor;
mod projection;
mod two_hadrons;

pub use auto::ContourChoice;
pub use diagnosis::{ContourFlaw, DEFAULT_TOLERANCE};
pub use fractions::XiRange;
pub use moment_table::MomentTable;
pub use moments::{Moment, PartonicMoments};
pub use node_inversion::NodeInversion;
pub use pair_plan::AtNodes;
pub use prediction::{BinPrediction, Prediction};
pub use predictor::Predictor;
