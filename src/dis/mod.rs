//! Two-jet production in deep-inelastic scattering through photon exchange, at NLO.
//!
//! A [`Process`] says what is measured. It divides into [`Stream`]s, and a [`Generator`] turns the
//! random points of a stream into weights for the bins.

mod born;
mod channels;
pub mod collinear;
mod dipoles;
mod electromagnetic;
mod generator;
pub mod inclusive;
mod jade;
mod jets;
mod kt;
mod momentum;
mod one_loop;
mod parts;
mod phase_space;
mod process;
mod real;
mod spinors;
mod streams;
#[cfg(test)]
mod tests;

pub use channels::{BornParts, Channels, Orders, Partonic, Terms, Weights};
pub use electromagnetic::AlphaEm;
pub use generator::{Contribution, Dropped, Generator, Sink};
pub use process::{
    Algorithm, Beams, Bin, Cone, Dijets, EventCuts, Jade, JadeScheme, JetCuts, Observable, Process,
    Recombination, Scale,
};
pub use streams::{Stream, Target};
