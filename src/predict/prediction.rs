//! Cross sections with their errors and their convergence.

use std::f64::consts::PI;

use super::Predictor;
use super::errors::Replicas;
use super::inversion::{Integrand, Inversion, relative_difference};
use crate::dis::Channels;
use crate::mellin::{Complex64, Contour};
use crate::vegas::Estimate;

/// A moment with the Monte Carlo errors of its real and imaginary part.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub struct Moment {
    pub re: Estimate,
    pub im: Estimate,
}

/// The momentum fractions that a bin probes: the median, and the central 68% of the Born term.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct XiRange {
    pub low: f64,
    pub median: f64,
    pub high: f64,
}

/// In pb for jets, and in the units of the data for inclusive points.
#[derive(Clone, Debug)]
pub struct BinPrediction {
    pub sigma: Estimate,
    /// The gluon-induced part.
    pub gluon: Estimate,
    /// The Born term, with the same densities and αs.
    pub lo: Estimate,
    pub gluon_lo: Estimate,
    /// The sum up to each point of the contour.
    pub partial_sums: Vec<f64>,
    /// The same cross section from a much finer contour.
    pub converged: f64,
    /// At each point, with the couplings and through the prediction's order.
    pub moments: Vec<Channels<Moment>>,
    pub xi: Option<XiRange>,
}

impl BinPrediction {
    /// The relative error that the contour leaves.
    pub fn inversion_error(&self) -> f64 {
        relative_difference(self.sigma.value, self.converged)
    }

    /// The relative error of each partial sum.
    pub fn partial_errors(&self) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator {
        self.partial_sums.iter().map(|&sum| relative_difference(sum, self.converged))
    }

    /// What each point adds to the sum.
    pub fn terms(&self) -> impl Iterator<Item = f64> {
        self.partial_sums
            .iter()
            .zip([&0.0].into_iter().chain(&self.partial_sums))
            .map(|(sum, before)| sum - before)
    }

    /// The first point from which on the sum stays within `tolerance`, if it ends there.
    pub fn settles_at(&self, tolerance: f64) -> Option<usize> {
        let first =
            self.partial_errors().rposition(|error| error > tolerance).map_or(0, |last| last + 1);
        (first < self.partial_sums.len()).then_some(first)
    }
}

#[derive(Clone, Debug)]
pub struct Prediction {
    pub contour: Contour,
    pub bins: Vec<BinPrediction>,
}

impl Prediction {
    /// The index of the bin in which the contour leaves the largest relative error.
    pub fn worst_bin(&self) -> usize {
        let error = |bin: &usize| self.bins[*bin].inversion_error();
        (0..self.bins.len()).max_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(0)
    }

    pub fn inversion_error(&self) -> f64 {
        self.bins.iter().map(BinPrediction::inversion_error).fold(0.0, f64::max)
    }

    /// dσ per length of path, at each point of the contour.
    pub fn integrand(&self, bin: usize) -> impl Iterator<Item = f64> {
        self.bins[bin]
            .terms()
            .zip(self.contour.points())
            .map(|(term, point)| term / (PI * point.weight.norm()))
    }

    /// Whether every number in it is one.
    pub fn is_finite(&self) -> bool {
        self.bins.iter().all(|bin| bin.sigma.value.is_finite() && bin.sigma.error.is_finite())
    }
}

impl Predictor {
    pub fn predict(&self, contour: Contour) -> Prediction {
        let inversion = Inversion::new(self, &contour);
        let predict = |bin| self.predict_bin(&inversion, bin, Replicas::new(self, &inversion, bin));
        Prediction { bins: (0..self.bins()).map(predict).collect(), contour }
    }

    /// Thirty times faster than [`Self::predict`]: the cross sections keep the Monte Carlo errors
    /// of `earlier`, which hardly depend on the contour, and the moments have none.
    pub fn predict_like(&self, earlier: &Prediction, contour: Contour) -> Prediction {
        let inversion = Inversion::new(self, &contour);
        let predict = |(bin, earlier): (usize, &BinPrediction)| {
            let mut new = self.predict_bin(&inversion, bin, None);
            (new.sigma.error, new.gluon.error) = (earlier.sigma.error, earlier.gluon.error);
            (new.lo.error, new.gluon_lo.error) = (earlier.lo.error, earlier.gluon_lo.error);
            new
        };
        Prediction { bins: earlier.bins.iter().enumerate().map(predict).collect(), contour }
    }

    fn predict_bin(
        &self,
        inversion: &Inversion,
        bin: usize,
        replicas: Option<Replicas>,
    ) -> BinPrediction {
        let (central, contour) = (inversion.integrand(&self.mean, bin), inversion.contour);
        let estimate = |quantity: &dyn Fn(&[Integrand]) -> f64| {
            let value = quantity(&central);
            replicas.as_ref().map_or(Estimate { value, error: 0.0 }, |replicas| {
                replicas.estimate(value, quantity)
            })
        };
        let sum = |part: fn(&Integrand) -> Complex64| {
            estimate(&|points| contour.integrate(points.iter().map(part)))
        };
        let moment = |point: usize, channel: fn(&Channels<Complex64>) -> Complex64| Moment {
            re: estimate(&|points| channel(&points[point].moment).re),
            im: estimate(&|points| channel(&points[point].moment).im),
        };
        let moments = |point| Channels {
            gluon: moment(point, |channels| channels.gluon),
            down: moment(point, |channels| channels.down),
            up: moment(point, |channels| channels.up),
        };
        BinPrediction {
            sigma: sum(|point| point.total),
            gluon: sum(|point| point.gluon),
            lo: sum(|point| point.born),
            gluon_lo: sum(|point| point.born_gluon),
            partial_sums: contour.partial_sums(central.iter().map(|point| point.total)),
            converged: self.sigmas()[bin],
            moments: (0..central.len()).map(moments).collect(),
            xi: self.converged().xi_ranges[bin],
        }
    }
}
