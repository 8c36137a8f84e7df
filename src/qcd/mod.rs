//! The strong coupling, parton densities, and their evolution in moment space.

mod anomalous;
pub mod builtin;
mod coupling;
mod densities;
mod equation;
mod evolution;
mod flavours;
mod grid;
mod grv94;
mod input;
mod matching;
mod matrix;
mod order;
mod projected;
mod splitting;
mod theory;
mod thresholds;
mod unavailable;

pub use anomalous::AnomalousDimensions;
pub use coupling::{Reference, beta_coefficients};
pub use densities::{AtScales, Densities};
pub use evolution::{Evolution, Scheme, Solution};
pub use flavours::{Combination, Flavours, Parton, Quark, Species};
pub use grid::{Block, CouplingBlock, DensityGrid, Interpolation, Knots};
pub use input::{Component, Field, Input, Monomial, Term};
pub use matching::Matching;
pub use order::Order;
pub use splitting::Splittings;
pub use theory::{HeavyQuarks, ScaleFactors, Theory};
pub use thresholds::{FlavourScheme, Masses, Thresholds};
pub use unavailable::Unavailable;

pub const CA: f64 = 3.0;
pub const CF: f64 = 4.0 / 3.0;
pub const TR: f64 = 0.5;

/// The mass of the Z boson, in GeV.
pub const Z_MASS: f64 = 91.1876;

/// (ħc)² in pb·GeV², which takes a cross section from GeV⁻² to pb.
pub const PICOBARN: f64 = 3.893_796_6e8;

/// The first coefficient of the β function, for αs/2π.
pub fn b0(flavours: u8) -> f64 {
    11.0 * CA / 6.0 - 2.0 * TR * f64::from(flavours) / 3.0
}
