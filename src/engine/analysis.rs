//! Predictions and fits for a session, with errors that point into its text.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::fit::{Fit, FitError, FitReport, Problem, Setup};
use crate::mellin::Contour;
use crate::predict::{Prediction, Predictor};
use crate::session::Session;
use crate::table::Sums;

/// A setup together with moments.
#[derive(Clone)]
pub struct Analysis<'a> {
    session: &'a Session,
    setup: &'a Setup,
    pub predictor: Arc<Predictor>,
    pub contour: Contour,
}

impl<'a> Analysis<'a> {
    pub fn new(session: &'a Session, setup: &'a Setup, sums: &Sums) -> Result<Self> {
        let predictor =
            Predictor::new(session.quantities.clone(), sums.clone(), setup.theory.clone())
                .map_err(|why| session.scale_error(&setup.theory, why))?;
        Ok(Self {
            session,
            setup,
            contour: predictor.contour(&setup.contour),
            predictor: Arc::new(predictor),
        })
    }

    pub fn predict(&self) -> Result<Prediction> {
        let overflow = || {
            Error::bad_input(
                self.session.place("contour"),
                "the moments overflow on this contour",
                "use contour: Auto",
            )
        };
        Some(self.predictor.predict(self.contour.clone()))
            .filter(Prediction::is_finite)
            .ok_or_else(overflow)
    }

    /// A fit that has not moved yet.
    pub fn fit(&self) -> Result<Fit> {
        Problem::new(
            self.setup.clone(),
            self.session.tables(),
            self.predictor.clone(),
            self.contour.clone(),
        )
        .and_then(Fit::new)
        .map_err(|error| self.session.fit_error(&self.setup.theory, error))
    }
}

pub fn report(session: &Session, fit: &Fit) -> Result<FitReport> {
    fit.report()
        .map_err(|refusal| session.fit_error(&fit.problem().setup.theory, FitError::Start(refusal)))
}
