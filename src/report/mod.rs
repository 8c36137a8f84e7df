//! Results in words and columns, as the commands, the interface and the exported files show them.

pub mod bins;
pub mod contour;
pub mod current;
pub mod fit;
pub mod fit_results;
pub mod fit_warning;
pub mod json;
mod probability;
pub mod runs;
pub mod shards;
pub mod side_by_side;
pub mod variations;
mod words;

pub use words::{
    events, name_with_order, order_and_scales, target, theory, time_left, worst_error,
};
