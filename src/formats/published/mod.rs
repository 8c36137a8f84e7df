//! Measurements as experiments publish them, and their conversion to our data table.
//!
//! The readers (`hepdata`, `hepdata_csv`, `xfitter`, `alpos`, `nnpdf`) each give a [`Table`] that is still in the
//! publisher's terms. [`convert`] then finds out what its columns, variables, units and errors
//! mean. Whatever a file holds is used, known to be harmless, or named in the [`Remarks`].

mod alpos;
mod amendments;
mod catalogue;
mod choices;
mod columns;
mod convert;
mod correlations;
mod dimensions;
mod factor;
mod for_grid;
mod hepdata;
mod hepdata_csv;
mod namelist;
mod names;
pub mod nnpdf;
mod observable;
mod remarks;
mod rows;
mod sources;
mod table;
mod units;
mod variable;
mod xfitter;
pub mod xfitter_correlations;
mod xfitter_theory;

pub use amendments::{ErrorUnit, listed_errors};
pub use catalogue::{Entry, entries, entries_in};
pub use choices::{Choices, Shares};
pub use convert::convert;
pub use correlations::{Correlations, correlations};
pub use factor::Factor;
pub use remarks::{Choice, Message, Remarks};
pub use rows::Row;
pub use table::{Coordinate, Format, Table};
pub use variable::Variable;
