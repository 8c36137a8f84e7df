//! Every question that a user can ask, as a function from a session and a run to a result.
//!
//! Nothing in here starts a thread or prints. The commands, the interface and the library share it,
//! and its errors point into the text of the session.

pub mod boundaries;
mod chi_squared;
pub mod edges;
mod evolved;
mod orders;
pub mod paper;
mod plane;
mod results;
mod runs;
pub mod stability;
mod steered_fit;
mod variations;
mod warnings;

pub use chi_squared::ChiSquared;
pub use evolved::{evolved, evolved_errors};
pub use orders::highest_orders;
pub use plane::Plane;
pub use results::{CheckedPrediction, FitState, Results};
pub use runs::{integrator, require_same_physics, run_in_memory, stored_results, stored_run};
pub use steered_fit::{Edit, SteeredFit};
pub use variations::{require_variations, variations};
pub use warnings::{contour_warning, projection_warning, weight_warnings};

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::fit::{Fit, FitError, FitReport, Problem, Setup};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Change, Contour};
use crate::partonic::Partonic;
use crate::predict::{ContourChoice, Prediction, Predictor};
use crate::qcd::{Densities, ScaleFactors, Theory};
use crate::run::Run;
use crate::run::table::{Space, Sums};
use crate::session::{Session, Unusable, check_contour};

/// A setup together with the moments of a run.
#[derive(Clone)]
pub struct Analysis<'a> {
    session: &'a Session,
    setup: &'a Setup,
    sums: &'a Sums,
    partonic: Partonic,
    pub predictor: Arc<Predictor>,
    pub contour: Contour,
}

impl<'a> Analysis<'a> {
    /// If the session has jets, `sums` must hold at least one batch.
    pub fn new(session: &'a Session, setup: &'a Setup, sums: &'a Sums) -> Result<Self> {
        let partonic = session.partonic(sums, Space::Mellin);
        partonic.require(&setup.theory)?;
        let predictor = setup
            .predictor(partonic.clone())
            .map_err(|why| session.scale_error(&setup.theory, why))?;
        let contour = predictor.contour(&setup.contour);
        Ok(Self { session, setup, sums, partonic, predictor: Arc::new(predictor), contour })
    }

    pub fn predict(&self) -> Result<Prediction> {
        let prediction = self.predictor.predict(self.contour.clone());
        if prediction.is_finite() {
            return Ok(prediction);
        }
        Err(Error::bad_input(
            self.session.place("contour"),
            "the moments overflow on this contour",
            "use contour: Auto",
        ))
    }

    /// A fit that has not moved yet.
    pub fn fit(&self) -> Result<Fit> {
        let tables = self.session.tables();
        Problem::new(
            self.setup.clone(),
            tables,
            self.partonic.clone(),
            self.predictor.clone(),
            self.contour.clone(),
        )
        .and_then(Fit::new)
        .map_err(|error| self.session.fit_error(&self.setup.theory, error))
    }

    fn with_theory(&self, theory: &Theory) -> Result<Predictor> {
        self.predictor.partonic().require(theory)?;
        let predictor = self.predictor.with_theory(theory.clone());
        predictor.map_err(|why| self.session.scale_error(theory, why))
    }

    /// Every bin's cross section with other densities, on the same contour.
    pub fn sigmas_with(&self, densities: Densities) -> Result<Vec<f64>> {
        let predictor = self.with_theory(&Theory { densities, ..self.setup.theory })?;
        Ok(predictor.sigmas_on(&self.contour))
    }

    /// Each bin's lowest and highest cross section in the seven-point scale variation.
    pub fn scale_band(&self) -> Result<Vec<Interval>> {
        let only = |&sigma: &f64| Interval::new(sigma, sigma);
        let mut band: Vec<_> = self.predictor.sigmas().iter().map(only).collect();
        for factors in self.setup.theory.factors.variations() {
            let varied = self.with_theory(&Theory { factors, ..self.setup.theory.clone() })?;
            for (range, sigma) in band.iter_mut().zip(varied.sigmas()) {
                *range = range.hull(only(sigma));
            }
        }
        Ok(band)
    }

    /// As [`Predictor::projection_errors`].
    pub fn projection_errors(&self) -> Result<Option<Vec<f64>>> {
        self.predictor
            .projection_errors(|| self.setup.coupled(self.session.partonic(self.sums, Space::X)))
            .map_err(|why| self.session.scale_error(&self.setup.theory, why))
    }

    /// The contour after `changes`, one by one. They begin at `start`, or else at the analysis's own
    /// contour. None if there is neither a start nor a change.
    pub fn changed_contour(
        &self,
        start: Option<ContourChoice>,
        changes: impl IntoIterator<Item = Change>,
    ) -> std::result::Result<Option<ContourChoice>, Unusable> {
        let mut choice = start;
        for change in changes {
            let before = match &choice {
                Some(choice) => self.predictor.contour(choice),
                None => self.contour.clone(),
            };
            let after = ContourChoice::Given(before.shape().with(change));
            check_contour(&after, &self.setup.theory.densities)?;
            choice = Some(after);
        }
        Ok(choice)
    }
}

/// Where `fit` stands.
pub fn report(session: &Session, fit: &Fit) -> Result<FitReport> {
    fit.report()
        .map_err(|refusal| session.fit_error(&fit.problem().setup.theory, FitError::Start(refusal)))
}

/// Whether the cross section of a jet bin counts just the events that the run has.
fn has_order_of_run(session: &Session, run: &Run, bin: usize) -> bool {
    let order = session.setup.theory.order;
    let own = session.bin(bin).measurement.own_order.unwrap_or(order);
    own == run.origin.physics.order
}

/// The largest share of a bin that one event has, for the run's own densities and scales. There is
/// none at another order than the run's, since that counts other events.
pub fn largest_share(session: &Session, run: &Run, bin: usize) -> Option<f64> {
    let is_own = has_order_of_run(session, run, bin);
    session.bin(bin).in_run.filter(|_| is_own).map(|own| run.sums.tallies[own].largest_share())
}

/// Each bin's cross section from its events weighted one by one, with no moments involved. There is
/// one only if the session's theory is the one that the run began with.
pub fn direct(session: &Session, run: &Run) -> Vec<Option<f64>> {
    let Theory { densities, factors, .. } = &session.setup.theory;
    let is_own = *factors == ScaleFactors::CENTRAL
        && !session.setup.has_second_alpha_s()
        && *densities == run.origin.densities;
    let denominators = is_own.then(|| session.denominators()).flatten();
    let of_bin = |bin: usize| {
        let own = session.bin(bin).in_run.filter(|_| has_order_of_run(session, run, bin))?;
        Some(run.sums.tallies[own].estimate().value / denominators.as_ref()?[bin])
    };
    (0..session.bin_count()).map(of_bin).collect()
}
