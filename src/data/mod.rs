//! Measured cross sections: our CSV tables, what they hold, and their covariance in a fit.

mod bundled;
mod comparison;
mod correlations;
mod datum;
mod description;
mod header;
mod joint;
mod matching;
mod position;
mod sheet;
mod table;
mod unit;

pub use comparison::{Comparison, Incomparable, Shift};
pub use datum::Datum;
pub use description::Description;
pub use joint::joint_file;
pub use matching::bins_of_rows;
pub use sheet::{cells, is_comment, parse as parse_number};
pub use table::DataTable;
pub use unit::AreaUnit;
