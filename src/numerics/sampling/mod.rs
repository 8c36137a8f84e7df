//! Adaptive Monte Carlo integration of many integrals at once.
//!
//! The domain is a set of *strata*, each a unit hypercube with a VEGAS map of its own
//! (Lepage, J. Comput. Phys. 27 (1978) 192). A stratum adds to some of the *outputs*. A batch takes
//! points from every stratum, so each batch is an unbiased estimate of every output. Between batches
//! the [`Sampler`] refines the maps and moves points to where the worst relative errors arise.
//!
//! The points are scrambled Sobol points, and the errors come from independent [`Scramblings`].

mod allocation;
mod sampler;
mod scramblings;
mod sobol;
mod tally;
mod vegas;

pub use sampler::{Observations, Sampler, Stratum, StratumLayout, Value};
pub use scramblings::{FamilySums, SCRAMBLINGS, Scramblings};
pub use tally::{Estimate, Tally};
#[cfg(feature = "internals")]
pub use vegas::BLOCK;
pub use vegas::{Block, Histogram, MAX_DIMENSIONS, VegasMap};
