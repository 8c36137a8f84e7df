//! The Monte Carlo's weights in each bin.
//!
//! Each weight is spread over a few interpolation nodes in ξ and in the scale. The moments for any
//! contour are then a short sum over the nodes, so the contour, the densities, αs and the scale
//! factors can all be chosen after the run.

mod cell_sums;
mod convolution;
mod cross_sections;
mod direct;
mod direct_sums;
mod layout;
mod scatter;
mod series;
mod sums;

pub use cell_sums::{Addition, CellSums, LARGEST_STEP, MOST_STEPS, SMALLEST_STEP};
pub use cross_sections::{CrossSections, Space};
pub use direct::DirectDensities;
pub use direct_sums::DirectSums;
pub use layout::{BinAxes, Filler, Layout, ScalePoint};
pub use scatter::MonteCarloErrors;
pub use sums::{MOST_CELLS, Placement, SUB_TABLES, SubTable, Sums};
