//! Two-jet production in deep-inelastic scattering through photon exchange, at NLO.
//!
//! A [`Process`] says what is measured. Its phase space is divided into strata, each a [`Stratum`]
//! that is sampled by itself, and a [`Generator`] turns random points into weights for the bins.

mod amplitudes;
mod channels;
mod clustering;
mod electromagnetic;
mod generator;
mod integrands;
mod laboratory;
mod momentum;
mod phase_space;
mod process;
mod selection;
mod strata;
mod subtraction;
#[cfg(test)]
mod tests;

pub use channels::{BornParts, Channels, Terms, Weights};
pub use electromagnetic::AlphaEm;
pub use generator::{Contribution, Dropped, Generator, Sink};
pub use process::{
    Algorithm, Beams, Dijets, EventCuts, Jade, JadeScheme, JetBin, JetCuts, JetObservable,
    KtParameters, Process, Recombination, Scale,
};
pub use strata::{Stratum, Target};
pub use subtraction::collinear::{Distribution, Remainder};
