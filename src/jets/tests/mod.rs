//! The matrix elements against DISENT's, and against the laws that they must obey.

mod amplitudes;
mod clustering;
mod edges;
mod limits;
mod remainder;
