//! What an export is made from.

use crate::fit::{Curves, FitReport};
use crate::predict::Prediction;
use crate::report::current::CurrentTheory;
use crate::run::Run;
use crate::session::Session;

/// The results that an export writes.
pub struct Contents<'a> {
    /// Its setup is the one that the results were computed with.
    pub session: &'a Session,
    pub run: &'a Run,
    /// The prediction from the setup's start values.
    pub prediction: &'a Prediction,
    pub fit: Option<&'a FitReport>,
    /// The name and the values of the densities that the fit is compared with.
    pub reference: (&'a str, &'a Curves),
}

impl<'a> Contents<'a> {
    /// The fit, unless it has no free parameter and so only repeats the prediction.
    pub(super) fn free_fit(&self) -> Option<&'a FitReport> {
        self.fit.filter(|report| !report.free().is_empty())
    }

    pub(super) fn current_theory(&self) -> CurrentTheory<'a> {
        CurrentTheory {
            session: self.session,
            excluded: &self.session.setup.excluded,
            start: self.prediction,
            fit: self.free_fit(),
        }
    }
}
