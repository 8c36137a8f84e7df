//! A Monte Carlo run: its batches, its state between them, and its directory.

mod batch;
pub mod file;
mod goal;
mod merge;
mod physics;
mod state;
mod store;
#[cfg(test)]
mod tests;

pub use batch::Integrator;
pub use goal::Goal;
pub use merge::{Census, Merger, Outlier, Unmergeable};
pub use physics::Physics;
pub use state::{Milestone, Origin, Run};
pub use store::{Loaded, Store, Writer};
