//! fastNLO's tables (Kluge, Rabbertz and Wobisch, hep-ph/0609285; Britzger, Rabbertz, Stober and
//! Wobisch, arXiv:1208.3641), in the versions 20000 to 26000.
//!
//! A table is text with one item to a line: a head, the bins, and then blocks. A block holds the
//! weights of one order, correction factors, or data.

mod channels;
mod convert;
mod lines;
mod parse;
mod parts;
mod summary;
mod table;
mod weights;

pub use convert::contributions;
pub use lines::is_table;
pub use parse::parse;
pub use summary::summary;
pub use table::Table;
