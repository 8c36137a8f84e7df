//! The Monte Carlo's weights in each bin.
//!
//! Each weight is spread over a few interpolation nodes in ξ and in the scale. The moments for any
//! contour are then a short sum over the nodes, so the contour, the densities, αs and the scale
//! factors can all be chosen after the run.

mod convolution;
mod cross_sections;
mod direct;
mod layout;
mod series;
mod sums;

pub use cross_sections::{CrossSections, MonteCarloErrors, Space};
pub use direct::DirectDensities;
pub use layout::{BinAxes, Filler, Layout, ScalePoint};
pub use sums::{SUB_TABLES, SubTable, Sums};
