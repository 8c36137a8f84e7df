//! Squared matrix elements for a photon and a parton, with two or three partons in the final state.

pub mod born;
pub mod one_loop;
pub mod real;
pub mod spinors;
