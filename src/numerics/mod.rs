//! Numerical methods. Nothing in here knows any physics.

pub mod interpolation;
pub mod interval;
pub mod mellin;
pub mod memo;
pub mod sampling;
pub mod simd;
