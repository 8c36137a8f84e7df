//! Faults that show only in a run, a prediction or a fit. Each message names the field of the session
//! that is the cause.

use super::{Measurement, Session};
use crate::data::Incomparable;
use crate::error::{Choice, Error, Result};
use crate::fit::{FitError, Outcome, Refusal};
use crate::qcd::{Order, ScaleFactors, Theory, Unavailable};
use crate::run::{Physics, Run};

/// A bin that is still empty after this many batches counts as out of reach.
const BATCHES_TO_REACH_A_BIN: u64 = 100;

impl Session {
    /// Refuses an `order` that the Monte Carlo does not have, unless all jets say where they stop.
    pub fn require_order(&self, order: Order) -> Result<()> {
        let goes_on = |one: &Measurement| one.bins_in_run().is_some() && one.own_order.is_none();
        let number = self.measurements.iter().position(goes_on);
        let Some(number) = number.filter(|_| order > Physics::HIGHEST_ORDER) else { return Ok(()) };
        Err(Error::bad_input(
            self.place(&format!("measurements[{number}]")),
            format!("the order is {order}, but jets are computed only up to NLO"),
            format!(
                "to use NLO jets with {order} densities and αs, add `order: NLO` to each Jets(...)"
            ),
        ))
    }

    pub fn require_reachable(&self, run: &Run) -> Result<()> {
        let empty = run.sums.tallies.iter().position(|tally| tally.largest == 0.0);
        let Some(own) = empty.filter(|_| run.batches() >= BATCHES_TO_REACH_A_BIN) else {
            return Ok(());
        };
        let bin = self.bins_of_run()[own];
        Err(Error::bad_input(
            self.bin_place(bin),
            format!(
                "no event can reach the bin {}: none did in {BATCHES_TO_REACH_A_BIN} batches",
                self.bin(bin).kinematics
            ),
            "remove the bin, or loosen the cuts on the jets' direction and mass",
        ))
    }

    /// The error for a scale or an x at which `theory` has no densities or no αs.
    pub fn scale_error(&self, theory: &Theory, why: Unavailable) -> Error {
        if theory.factors == ScaleFactors::CENTRAL {
            why.at(self.place("densities"), "raise the scale, or use densities that reach lower")
        } else {
            why.at(theory.factors, "use larger scale factors")
        }
    }

    pub fn require_converged(&self, outcome: Outcome) -> Result<()> {
        let (reason, cure) = match outcome {
            Outcome::Converged => return Ok(()),
            Outcome::Unfinished => ("it has used up its steps".to_owned(), "allow more steps"),
            Outcome::Failed { reason, cure } => (reason, cure),
        };
        Err(Error::failed(
            self.place("fit.free"),
            format!("the fit did not converge: {reason}"),
            cure,
        )
        .about(&[Choice::Steps]))
    }

    pub fn fit_error(&self, theory: &Theory, error: FitError) -> Error {
        let tables = self.tables();
        let place =
            |table: usize| self.place(&format!("measurements[{}].bins", tables[table].measurement));
        let name = |table: usize| &self.measurements[tables[table].measurement].name;
        match error {
            FitError::NoData => Error::bad_input(
                self.place("measurements"),
                "there are no data to fit",
                "take a measurement's bins from a table, as in bins: Data(\"h1-high-q2-dijets\"), and do not exclude them all",
            ),
            FitError::Incomparable(Incomparable::SharedEvents(first, second)) => Error::bad_input(
                place(second),
                format!(
                    "`{}` and `{}` share the events of {}, and their cross-correlation is not known",
                    name(first),
                    name(second),
                    tables[first].data.sample.unwrap_or_default()
                ),
                "fit one of the two: switch the other off, or name it in fit.exclude",
            ).about(&[Choice::Exclude]),
            FitError::Incomparable(Incomparable::Singular(table)) => Error::bad_input(
                place(table),
                format!("the covariance of `{}` is not positive definite", name(table)),
                "give every row a `stat` or `uncor` error, and check the correlation matrix",
            ),
            FitError::TooFewPoints { parameters, points } => Error::bad_input(
                self.place("fit.free"),
                format!("there are more free parameters ({parameters}) than points ({points})"),
                "free fewer parameters",
            ),
            FitError::Start(Refusal::Scale(why)) => self.scale_error(theory, why),
            FitError::Start(Refusal::NotPositive(bin)) => Error::failed(
                self.bin_place(bin),
                format!(
                    "the prediction for the bin {} is not positive, so χ² has no value",
                    self.bin(bin).kinematics
                ),
                "start from other values, run more events, check the contour, or exclude the bin",
            ),
            FitError::Start(refusal) => Error::failed(
                self.place("fit"),
                format!("χ² has no value: {refusal}"),
                "start from other values",
            ),
        }
    }
}
