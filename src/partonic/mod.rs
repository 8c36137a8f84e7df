//! The one form in which every cross section reaches a prediction.
//!
//! Jets, inclusive points and other programs' grids all become a [`CrossSection`] for each bin: a
//! list of [`Part`]s. A part has weights w on momentum fractions x, a pair of scales, and a
//! [`Series`] in αs that the weights multiply. With the moments f(n) of the densities,
//!
//! ```text
//! σ = Σ_parts (1/2πi) ∫ dn [Σ w·x¹⁻ⁿ] · [Σ_terms αs^p · logarithms · C(n) · (channel·f(n))]
//! ```
//!
//! With two incoming hadrons, a [`PairPart`] has weights on pairs of momentum fractions.
//!
//! What is compared with data is an [`Observable`]: one cross section, a sum or a ratio. A
//! [`Binning`] says where each observable is measured.

pub mod axes;
mod binning;
mod calculation;
mod cross_section;
mod events;
mod observable;
mod pairs;
mod part;
mod series;
mod variable;

pub use binning::{Bin, Binning, Extent};
pub use calculation::{Calculation, Partonic};
pub use cross_section::CrossSection;
pub use events::WeightedEvents;
pub use observable::{Observable, Propagated};
pub use pairs::{PairChannel, PairPart, PairWeights, WeightRow};
pub use part::{Deviations, LARGEST_X, NodeWeights, Part, ScalePair, Scales};
pub use series::{Channel, Coefficient, Power, Series, SeriesTerm};
pub use variable::Variable;
