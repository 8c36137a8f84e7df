//! Fits of the input densities to data.

mod band;
mod folded;
mod gluon_fit;
mod minimiser;
mod parameter;
#[cfg(test)]
mod tests;

pub use band::{BandPoint, GluonBand};
pub use gluon_fit::{Fit, FitError, FitReport, Fitted, Problem};
pub use parameter::Parameter;
