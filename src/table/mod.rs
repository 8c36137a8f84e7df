//! Monte Carlo weights per bin, and their moments.
//!
//! Each weight is spread over a few interpolation nodes in ξ and in the scale. The moments for any
//! contour are then a short sum over the nodes, so the contour, the densities, αs and the scale
//! factors can all be chosen after the run.

mod axes;
mod convolution;
mod direct;
mod layout;
mod moments;
mod sums;
mod tabulated;
mod weighted;

pub use axes::{ScaleAxis, ScaleVariable, XiAxis, XiVariable};
pub use direct::DirectDensities;
pub use layout::{BinAxes, Filler, Layout};
pub use moments::{ScaleLogarithms, Transform};
pub use sums::{SUB_TABLES, SubTable, Sums};
pub use tabulated::{Cell, Piece, Row, Tabulated, Tabulator};
pub use weighted::WeightedEvents;
