//! The strong coupling, parton densities, and their evolution in moment space.

mod anomalous;
pub mod builtin;
mod coupling;
mod densities;
mod evolution;
mod flavours;
mod grid;
mod grv94;
mod input;
mod matrix;
mod projected;
mod thresholds;
mod unavailable;

pub use coupling::Reference;
pub use densities::{AtScales, Densities};
pub use evolution::{Evolution, Scheme, Solution};
pub use flavours::{Flavours, Parton, Quark, Species};
pub use grid::{Block, CouplingBlock, Grid, Interpolation, Knots};
pub use input::{Component, Field, Input, Monomial, Term};
pub use thresholds::{FlavourScheme, Masses, Thresholds};
pub use unavailable::Unavailable;

use std::fmt;

use serde::{Deserialize, Serialize};

pub const CA: f64 = 3.0;
pub const CF: f64 = 4.0 / 3.0;
pub const TR: f64 = 0.5;

/// The mass of the Z boson, in GeV.
pub const Z_MASS: f64 = 91.1876;

/// The first coefficient of the β function, for αs/2π.
pub fn b0(flavours: u8) -> f64 {
    11.0 * CA / 6.0 - 2.0 * TR * f64::from(flavours) / 3.0
}

/// The perturbative order of cross sections, evolution and coupling.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Order {
    #[serde(rename = "LO")]
    Leading,
    #[default]
    #[serde(rename = "NLO")]
    NextToLeading,
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Leading => "LO",
            Self::NextToLeading => "NLO",
        })
    }
}
