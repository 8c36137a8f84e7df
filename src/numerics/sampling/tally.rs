//! Weighted means of batch estimates.

use serde::{Deserialize, Serialize};

/// A Monte Carlo result with its standard error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl Estimate {
    /// Infinite while there is no value.
    pub fn relative_error(self) -> f64 {
        if self.value == 0.0 { f64::INFINITY } else { self.error / self.value.abs() }
    }
}

/// The sums behind one output's estimate. Tallies of independent batches add up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    /// Σ W over the batches.
    pub weight: f64,
    /// Σ W·estimate
    pub sum: f64,
    /// Σ W²·variance
    pub variance: f64,
    /// The largest magnitude that one point added to `sum`.
    pub largest: f64,
}

impl Tally {
    /// Adds `other`, counted with the weight `factor`.
    pub fn add(&mut self, other: &Self, factor: f64) {
        self.weight += factor * other.weight;
        self.sum += factor * other.sum;
        self.variance += factor * factor * other.variance;
        self.largest = self.largest.max(factor * other.largest);
    }

    /// The largest part that a single point has in the result.
    pub fn largest_share(&self) -> f64 {
        self.largest / self.sum.abs()
    }

    /// Whether one point makes up a twentieth of the result, or a hundredth of it and half of its variance.
    pub fn rests_on_few_points(&self) -> bool {
        let share = self.largest_share();
        share > 0.05 || share > 0.01 && self.largest.powi(2) > 0.5 * self.variance
    }

    pub fn estimate(&self) -> Estimate {
        if self.weight == 0.0 {
            return Estimate::default();
        }
        Estimate { value: self.sum / self.weight, error: self.variance.sqrt() / self.weight }
    }
}
