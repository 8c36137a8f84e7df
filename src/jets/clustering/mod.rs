//! The algorithms that make jets of partons.

pub mod jade;
pub mod kt;
