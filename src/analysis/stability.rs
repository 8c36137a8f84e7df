//! The two checks of Graudenz, Hampel, Vogt and Berger (CERN-TH/95-149, section 4): how results
//! scatter from seed to seed, and what one wrong moment does to them.

use super::Analysis;
use crate::error::Result;
use crate::fit::mean_and_deviation;
use crate::predict::{BinPrediction, Prediction};
use crate::run::Run;
use crate::session::Session;

/// What is kept of the run with one seed.
pub struct Trial {
    /// For each bin of the run, its events weighted one by one.
    direct: Vec<f64>,
    bins: Vec<BinPrediction>,
}

impl Trial {
    /// The trial, and its whole prediction.
    pub fn of(session: &Session, run: &Run) -> Result<(Self, Prediction)> {
        let prediction = Analysis::new(session, &session.setup, &run.sums)?.predict()?;
        let direct = run.sums.tallies.iter().map(|tally| tally.estimate().value).collect();
        Ok((Self { direct, bins: prediction.bins.clone() }, prediction))
    }
}

/// One bin over all seeds.
#[derive(serde::Serialize)]
pub struct Scatter {
    pub mean: f64,
    /// The standard deviation of the result from moments.
    pub scatter: f64,
    /// That of the events weighted one by one.
    pub direct_scatter: f64,
    /// The root mean square of the errors that the runs quote.
    pub quoted_error: f64,
}

/// For each bin of the session. There is none for a bin without a Monte Carlo.
pub fn scatters(session: &Session, trials: &[Trial]) -> Vec<Option<Scatter>> {
    let over_trials =
        |of: &dyn Fn(&Trial) -> f64| mean_and_deviation(&trials.iter().map(of).collect::<Vec<_>>());
    let denominators = session.denominators();
    let scatter = |bin: usize| {
        let in_run = session.bin(bin).in_run?;
        let (mean, scatter) = over_trials(&|trial| trial.bins[bin].sigma.value);
        let denominator = denominators.as_ref()?[bin];
        let (_, direct_scatter) = over_trials(&|trial| trial.direct[in_run] / denominator);
        let (variance, _) = over_trials(&|trial| trial.bins[bin].sigma.error.powi(2));
        Some(Scatter { mean, scatter, direct_scatter, quoted_error: variance.sqrt() })
    };
    (0..session.bin_count()).map(scatter).collect()
}

/// For each bin, the relative change of its cross section when one moment is multiplied by `factor`,
/// for each moment in turn. The contour sum is linear in the moments, so no new sum is needed.
pub fn spoilt(prediction: &Prediction, factor: f64) -> Vec<Vec<f64>> {
    let changes = |bin: &BinPrediction| {
        bin.terms().map(|term| (factor - 1.0) * term / bin.sigma.value).collect()
    };
    prediction.bins.iter().map(changes).collect()
}
