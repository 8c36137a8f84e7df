//! Monte Carlo errors from the scatter of the sub-tables.

use super::Predictor;
use super::inversion::{Integrand, Inversion};
use crate::mellin::Contour;
use crate::vegas::Estimate;

pub(super) fn length(deviations: &[f64]) -> f64 {
    deviations.iter().map(|deviation| deviation * deviation).sum::<f64>().sqrt()
}

/// One bin's integrand from each sub-table.
pub(super) struct Replicas<'a> {
    predictor: &'a Predictor,
    integrands: Vec<Vec<Integrand>>,
    /// The scatter of a few sub-tables is itself uncertain. But it is off by nearly the same
    /// factor for all densities, and for the run's own the single events give the true error.
    calibration: f64,
    /// The direct result's. It has to serve while there is only one sub-table.
    relative_error: f64,
}

impl<'a> Replicas<'a> {
    /// None for a bin that needs no Monte Carlo.
    pub fn new(predictor: &'a Predictor, inversion: &Inversion, bin: usize) -> Option<Self> {
        let (own, sums) = (predictor.quantities[bin].bin_of_run()?, &predictor.sums);
        let direct: Vec<f64> =
            sums.filled().map(|table| table.direct[own] / table.weight).collect();
        let (known, scatter) = (sums.tallies[own].estimate(), length(&sums.deviations(&direct)));
        Some(Self {
            predictor,
            integrands: sums.filled().map(|table| inversion.integrand(table, bin)).collect(),
            calibration: if scatter > 0.0 { known.error / scatter } else { 0.0 },
            relative_error: known.relative_error().min(1.0),
        })
    }

    /// Their squares add up to the variance of `quantity`, and their products to covariances.
    pub fn deviations(&self, quantity: impl Fn(&[Integrand]) -> f64) -> Vec<f64> {
        let estimates: Vec<f64> =
            self.integrands.iter().map(|points| self.calibration * quantity(points)).collect();
        self.predictor.sums.deviations(&estimates)
    }

    pub fn estimate(&self, value: f64, quantity: impl Fn(&[Integrand]) -> f64) -> Estimate {
        let is_single = self.integrands.len() < 2;
        Estimate {
            value,
            error: if is_single {
                value.abs() * self.relative_error
            } else {
                length(&self.deviations(quantity))
            },
        }
    }
}

impl Predictor {
    /// The Monte Carlo errors as fully correlated sources: for each bin, its relative shift by each
    /// source. A bin without a Monte Carlo has none.
    pub fn monte_carlo_sources(&self, contour: &Contour) -> Vec<Vec<f64>> {
        let inversion = Inversion::new(self, contour);
        let shifts = |(bin, sigma): (usize, &f64)| {
            let replicas = Replicas::new(self, &inversion, bin)?;
            Some(replicas.deviations(|points| {
                contour.integrate(points.iter().map(|point| point.total)) / sigma
            }))
        };
        self.sigmas().iter().enumerate().map(|bin| shifts(bin).unwrap_or_default()).collect()
    }
}
