//! Measured cross sections and their covariance.

mod bundled;
mod comparison;
mod correlations;
mod header;
mod sheet;
mod table;

pub use comparison::{Comparison, Incomparable, Shift};
pub use table::{DataTable, Datum, Kinematics};
