//! Monte Carlo weights per bin, their moments, and the cross sections that follow from those.
//!
//! Each weight is spread over a few interpolation nodes in ξ and in the scale. The moments for any
//! contour are then a short sum over the nodes, so the contour, the densities, αs and the scale
//! factors can all be chosen after the run.

mod auto;
mod axes;
mod direct;
mod layout;
mod moments;
mod prediction;
mod sums;

pub use auto::ContourChoice;
pub use axes::{ScaleVariable, XiVariable};
pub use direct::DirectDensities;
pub use layout::{Filler, Layout};
pub use moments::{Orders, ScaleFactors, Transform};
pub use prediction::{BinPrediction, Moment, Prediction, Theory};
pub use sums::{SUB_TABLES, SubTable, Sums};
