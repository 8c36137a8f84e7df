//! Adaptive Monte Carlo integration of many integrals at once.
//!
//! The domain is a set of *streams*, each a unit hypercube with a VEGAS grid of its own
//! (Lepage, J. Comput. Phys. 27 (1978) 192). A stream adds to some of the *outputs*. A batch takes
//! points from every stream, so each batch is an unbiased estimate of every output. Between batches
//! the [`Sampler`] refines the grids and moves points to where the worst relative errors arise.

mod allocation;
mod grid;
mod sampler;
mod tally;

pub use grid::{BLOCK, Block, Grid, Histogram, MAX_DIMENSIONS};
pub use sampler::{Observations, Sampler, Stream, StreamLayout, Value};
pub use tally::{Estimate, Tally};
