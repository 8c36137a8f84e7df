//! Measured cross sections and their covariance.

mod bundled;
mod comparison;
mod sheet;
mod table;

pub use comparison::{Comparison, Incomparable};
pub use table::{DataTable, Datum};
