//! The one theory that is shown beside the data: that of the current parameters, with the factors
//! that make it comparable to what was measured.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::data::Datum;
use crate::fit::FitReport;
use crate::predict::Prediction;
use crate::session::Session;

/// All bins are given by their index in the session.
#[derive(Clone, Copy)]
pub struct CurrentTheory<'a> {
    pub session: &'a Session,
    /// The bins that the fit leaves out.
    pub excluded: &'a BTreeSet<usize>,
    /// The prediction from the values that the fit starts from.
    pub start: &'a Prediction,
    /// Without a fit, the current parameters are those of the start.
    pub fit: Option<&'a FitReport>,
}

impl<'a> CurrentTheory<'a> {
    pub fn datum(&self, bin: usize) -> Option<&'a Datum> {
        self.session.bin(bin).datum
    }

    pub fn is_excluded(&self, bin: usize) -> bool {
        self.excluded.contains(&bin)
    }

    pub fn parton_level(&self, bin: usize) -> f64 {
        self.fit.map_or(self.start.bins[bin].sigma.value, |fit| fit.sigmas[bin])
    }

    /// c_had·c_ew, which takes the parton level to what was measured.
    pub fn factor(&self, bin: usize) -> f64 {
        self.datum(bin).map_or(1.0, |datum| datum.correction)
    }

    pub fn value(&self, bin: usize) -> f64 {
        self.factor(bin) * self.parton_level(bin)
    }

    /// The relative Monte Carlo error, which hardly depends on the parameters.
    pub fn monte_carlo_error(&self, bin: usize) -> f64 {
        let sigma = self.start.bins[bin].sigma;
        if sigma.error > 0.0 { sigma.relative_error() } else { 0.0 }
    }

    /// The relative error of the theory, from the Monte Carlo and from the fitted parameters.
    pub fn relative_error(&self, bin: usize) -> f64 {
        let of_fit =
            self.fit.and_then(|fit| Some(fit.sigma_errors.as_ref()?[bin] / fit.sigmas[bin]));
        self.monte_carlo_error(bin).hypot(of_fit.unwrap_or(0.0))
    }

    /// (data − theory) over the total error of the data.
    pub fn pull(&self, bin: usize) -> Option<f64> {
        let datum = self.datum(bin)?;
        let pull = (datum.sigma - self.value(bin)) / (datum.sigma * datum.total_error()).abs();
        pull.is_finite().then_some(pull)
    }

    /// What is left of the pull after the fit has shifted the correlated sources, in units of the
    /// bin's uncorrelated error. None for a bin that is not fitted.
    pub fn residual(&self, bin: usize) -> Option<f64> {
        let points = &self.fit?.points;
        Some(points[points.binary_search_by_key(&bin, |point| point.bin).ok()?].pull)
    }

    /// Of the `bins` that are not left out, the one with the largest pull, and that pull.
    pub fn largest_pull(&self, bins: Range<usize>) -> Option<(usize, f64)> {
        bins.filter(|&bin| !self.is_excluded(bin))
            .filter_map(|bin| Some((bin, self.pull(bin)?)))
            .max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))
    }
}
