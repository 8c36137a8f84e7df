//! Fits of the input densities and αs to data, and their uncertainties.

mod axes;
mod band;
mod fitter;
mod folded;
mod held;
mod ladder;
mod minimiser;
mod model;
mod objective;
mod pairs;
mod panels;
mod parameter;
mod problem;
mod profile;
mod replicas;
mod report;
mod response;
mod search;
mod setup;
mod shapes;
#[cfg(test)]
mod tests;
mod variation;
mod variation_errors;

pub use band::{BAND_X, Bands, Curves};
pub use fitter::Fit;
pub use held::Held;
pub use model::{Model, Refusal, Role, SumRules, Tie};
pub use parameter::Parameter;
pub use problem::{FitError, Problem, Table};
pub use profile::Profile;
pub use replicas::{Closure, Replicas, mean_and_deviation};
pub use report::{FitReport, Fitted, Outcome};
pub use search::Search;
pub use setup::{ChiSquare, Method, Setup};
pub use shapes::{CHECK_SCALE2, Mismatch, imitate};
pub use variation::{Variation, VariationKind};
pub use variation_errors::{Asymmetric, OuterBand, VariationErrors, Variations, VariedFit};
