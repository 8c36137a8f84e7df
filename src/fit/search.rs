//! Fits from many starts, for a χ² that has more than one minimum.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, RngExt, SeedableRng};
use rayon::prelude::*;
use serde::Serialize;

use super::{Fit, Parameter, Setup};
use crate::qcd::{Field, Input};

/// Fits that end closer than this in χ² count as one minimum.
const SAME_CHI2: f64 = 0.05;
/// A start that has no χ², as with a negative prediction, is drawn anew this often.
const MOST_DRAWS: usize = 50;

#[derive(Clone, Debug, Serialize)]
pub struct Minimum {
    pub chi2: f64,
    /// How many fits end here.
    pub starts: usize,
    /// The free parameters.
    pub values: Vec<f64>,
    #[serde(skip)]
    pub setup: Setup,
}

#[derive(Clone, Debug, Serialize)]
pub struct Search {
    /// From the lowest up.
    pub minima: Vec<Minimum>,
    /// The fits that did not converge.
    pub failed: usize,
}

impl Parameter {
    /// A random start around `value`, wide enough to leave the valley of a minimum.
    fn scattered(self, value: f64, rng: &mut impl Rng) -> f64 {
        let side: f64 = rng.random_range(-1.0..1.0);
        match self {
            Self::Term { field: Field::B, .. } => value + 0.2 * side,
            Self::Term { field: Field::Coefficient(_), .. } if value == 0.0 => side,
            Self::Term { .. } => value * 3f64.powf(side),
            Self::AlphaS | Self::CharmMass | Self::BottomMass => value * (1.0 + 0.05 * side),
        }
    }
}

impl Fit {
    fn scattered(&self, rng: &mut impl Rng) -> Option<Self> {
        let model = &self.objective.model;
        let mut scatter = |input: &mut Input| {
            for &parameter in &model.free {
                let value = parameter.get(input);
                let limits = model.limits(parameter);
                parameter.set(input, parameter.scattered(value, rng).clamp(limits.min, limits.max));
            }
            model.complete(input)
        };
        (0..MOST_DRAWS).find_map(|_| {
            let mut densities = self.position();
            scatter(densities.input_mut()?).ok()?;
            self.branch(|objective| objective.base = densities).ok()
        })
    }

    /// The minima that `starts` fits reach: one from the present values, and the others from random
    /// ones around them. Each has its own random stream, so the number of threads does not matter.
    pub fn search(&self, starts: usize, seed: u64) -> Search {
        let one = |number: usize| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(number as u64);
            let start = if number == 0 { self.clone() } else { self.scattered(&mut rng)? };
            let fit = Some(start.checked().run()).filter(Fit::has_converged)?;
            let values = fit.minimiser.values.as_slice().to_vec();
            Some(Minimum { chi2: fit.minimiser.chi2(), starts: 1, values, setup: fit.setup() })
        };
        let mut minima: Vec<Minimum> = (0..starts).into_par_iter().filter_map(one).collect();
        let failed = starts - minima.len();
        minima.sort_by(|a, b| a.chi2.total_cmp(&b.chi2));
        minima.dedup_by(|higher, kept| {
            let is_same = higher.chi2 - kept.chi2 < SAME_CHI2;
            kept.starts += usize::from(is_same);
            is_same
        });
        Search { minima, failed }
    }
}
