//! Parts of a cross section with one incoming hadron, and the scales of any part.

use std::fmt::Debug;
use std::sync::Arc;

use super::Series;

/// Every density vanishes at x = 1, so weights on nodes above this are dropped.
pub const LARGEST_X: f64 = 1.0 - 1e-9;

/// μR² and μF², in GeV².
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScalePair {
    pub renormalisation2: f64,
    pub factorisation2: f64,
}

impl ScalePair {
    pub fn both(scale2: f64) -> Self {
        Self { renormalisation2: scale2, factorisation2: scale2 }
    }

    /// For use as a key.
    pub fn to_bits(self) -> [u64; 2] {
        [self.renormalisation2, self.factorisation2].map(f64::to_bits)
    }
}

/// The scales of a [`Part`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scales {
    /// αs and the densities are taken at these, times the user's scale factors. That gives μR and μF.
    pub central: ScalePair,
    /// The logarithms of a [`Power`](super::Power) are ln(μR²/this) and ln(μF²/this).
    pub reference: ScalePair,
}

impl From<ScalePair> for Scales {
    /// With logarithms that vanish at the central scales.
    fn from(central: ScalePair) -> Self {
        Self { central, reference: central }
    }
}

/// The Monte Carlo error of weights, as independent shifts of all of them together.
///
/// The shifts are numbered alike in all bins that share their events. For any quantity that is
/// linear in the weights, the squares of its shifts add up to its variance.
pub trait Deviations: Debug + Send + Sync {
    /// Calls `visit` with the number of each shift and with its change of each weight.
    fn for_each(&self, visit: &mut dyn FnMut(usize, &[f64]));
}

/// Weights that multiply x·f(x) at some momentum fractions. Their moments are Σ w·x¹⁻ⁿ.
#[derive(Clone, Debug)]
pub struct NodeWeights {
    /// Each has 0 < x < 1, and they are sorted either way. Parts may share one list, of which each
    /// uses as many as it has weights.
    pub xs: Arc<[f64]>,
    pub values: Vec<f64>,
    /// None if the weights are exact, or if their errors are not known.
    pub deviations: Option<Arc<dyn Deviations>>,
}

impl NodeWeights {
    /// Without Monte Carlo errors.
    pub fn exact(xs: Arc<[f64]>, values: Vec<f64>) -> Self {
        Self { xs, values, deviations: None }
    }

    /// Each x with its weight.
    pub fn iter(&self) -> impl Iterator<Item = (f64, f64)> {
        self.xs.iter().copied().zip(self.values.iter().copied())
    }
}

/// The weights times the series, at one pair of scales.
#[derive(Clone, Debug)]
pub struct Part {
    pub scales: Scales,
    pub series: Series,
    pub weights: NodeWeights,
}
