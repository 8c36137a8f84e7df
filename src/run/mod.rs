//! A Monte Carlo run: its batches, its state between them, its files, and sums of several runs.

mod advance;
mod batch;
pub mod convert;
pub mod file;
pub mod format;
mod goal;
mod merge;
mod outliers;
mod physics;
mod remerge;
mod source;
mod state;
mod store;
pub mod table;
#[cfg(test)]
mod tests;

pub use batch::Integrator;
pub use file::Extent;
pub use goal::Goal;
pub use merge::{Merger, Unmergeable};
pub use outliers::{Outlier, OutlierSearch};
pub use physics::Physics;
pub use remerge::Inseparable;
pub use source::{Contents, Source};
pub use state::{Milestone, Origin, Run};
pub use store::{Loaded, Store, Writer};
