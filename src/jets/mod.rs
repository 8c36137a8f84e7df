//! Two-jet production in deep-inelastic scattering through photon exchange, at NLO.
//!
//! A [`Process`] says what is measured. Its phase space is divided into strata, each a [`Stratum`]
//! that is sampled by itself, and a [`Generator`] turns random points into weights for the bins.

mod acceptance;
mod amplitudes;
mod bin;
mod channels;
mod clustering;
mod crowding;
mod edges;
mod electromagnetic;
mod generator;
mod hits;
pub mod infrared;
mod integrands;
mod laboratory;
mod momentum;
mod own;
mod phase_space;
mod process;
mod quantities;
mod reach;
mod selection;
mod strata;
mod subtraction;
#[cfg(test)]
mod tests;

pub use acceptance::{Acceptance, Beams, EventCuts};
pub use bin::JetBin;
pub use channels::{BornParts, Channels, Terms, Weights};
pub use electromagnetic::AlphaEm;
pub use generator::{Contribution, Dropped, Generator, Sink, WeightedEvent};
pub use momentum::Momentum;
pub use own::{Configuration, Fill, MOST_ENTRIES, OwnObservable};
pub use process::{
    Algorithm, Dijets, Frame, Jade, JadeScheme, JetCuts, JetObservable, KtParameters, Process,
    Recombination, Scale,
};
pub use reach::Reach;
pub use strata::{Stratum, Target};
pub use subtraction::collinear::{Distribution, Remainder};
