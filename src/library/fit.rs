//! Fits of the free parameters to the data.

use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::{Error, Moments, Progress, Result, Session, Summary};
use crate::error::{self, Diagnostic, ErrorKind};
use crate::fit::{self, FitReport, Role};
use crate::report::fit_warning::FitWarning;
use crate::{analysis, report};

/// A free parameter after a fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// As a session file spells it, such as `gluon.a`.
    pub name: String,
    /// Where the fit has ended.
    pub value: f64,
    /// For the session's Δχ². There is none for a parameter at its bound.
    pub error: Option<f64>,
}

/// One bin after a fit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedBin {
    /// The cross section with the fitted parameters.
    pub sigma: f64,
    /// Its error from their covariance.
    pub error: f64,
    /// The datum's deviation after the shifts of the correlated sources, in units of its own error.
    /// There is none for a bin outside the fit.
    pub pull: Option<f64>,
}

/// A fit that has converged.
#[derive(Clone)]
#[non_exhaustive]
pub struct Fit {
    /// At the minimum.
    pub chi2: f64,
    /// The number of fitted bins.
    pub points: usize,
    /// In the order of the session's `fit.free`.
    pub parameters: Vec<Parameter>,
    /// The rows of the parameters' covariance matrix, for the session's Δχ². A parameter at its bound
    /// has zeros.
    pub covariance: Vec<Vec<f64>>,
    /// It never changes, so a panic cannot leave it half changed.
    state: Arc<AssertUnwindSafe<State>>,
}

/// What the further results of a fit are made from.
pub(super) struct State {
    /// With the values that the fit began at.
    pub session: Session,
    pub moments: Moments,
    pub fit: fit::Fit,
    /// A χ² can do without it, as with a set that does not cover the x of a report's densities.
    report: error::Result<FitReport>,
}

impl State {
    pub fn report(&self) -> Result<&FitReport> {
        self.report.as_ref().map_err(|error| Error(error.clone()))
    }
}

impl PartialEq for Fit {
    fn eq(&self, other: &Self) -> bool {
        (self.chi2, self.points, &self.parameters, &self.covariance)
            == (other.chi2, other.points, &other.parameters, &other.covariance)
    }
}

impl std::fmt::Debug for Fit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Fit")
            .field("chi2", &self.chi2)
            .field("points", &self.points)
            .field("parameters", &self.parameters)
            .finish_non_exhaustive()
    }
}

impl Session {
    /// Fits the session's free parameters to its data. A fit that does not converge is an error.
    pub fn fit(&self, moments: &Moments) -> Result<Fit> {
        self.fit_with(moments, |_| ControlFlow::Continue(()))
    }

    /// The same, with a call of `watch` before each step. If that breaks, the fit ends with an error of
    /// the kind [`Stopped`](super::ErrorKind::Stopped).
    pub fn fit_with(
        &self,
        moments: &Moments,
        mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Fit> {
        let mut fit = self.analysis(moments).and_then(|analysis| analysis.fit()).map_err(Error)?;
        let mut steps = 0;
        while fit.is_running() {
            let description = format!("step {steps} · χ² {:.1}", fit.chi2());
            if watch(&Progress { share_done: None, description }).is_break() {
                let problem = format!("stopped after {steps} steps");
                let diagnostic = Diagnostic::new("fit", problem, "fit again");
                return Err(Error(error::Error::new(ErrorKind::Stopped, diagnostic)));
            }
            fit.step();
            steps += 1;
        }
        self.0.require_converged(fit.outcome()).map_err(Error)?;
        let count = self.0.setup.model.free.len();
        let parameter = |own: fit::Fitted| Parameter {
            name: own.parameter.to_string(),
            value: own.value,
            error: own.error,
        };
        Ok(Fit {
            chi2: fit.chi2(),
            points: fit.problem().comparison.targets.len(),
            parameters: fit.parameters().into_iter().take(count).map(parameter).collect(),
            covariance: covariance(&fit, count),
            state: Arc::new(AssertUnwindSafe(State {
                session: self.clone(),
                moments: moments.clone(),
                report: analysis::report(&self.0, &fit),
                fit,
            })),
        })
    }
}

/// V = Σ δδᵀ, over the steps δ of one error along each eigenvector.
fn covariance(fit: &fit::Fit, count: usize) -> Vec<Vec<f64>> {
    let pairs = fit.along_eigenvectors(1.0);
    let entry = |i: usize, j: usize| {
        let products = pairs.iter().map(|[up, down]| (up[i] - down[i]) * (up[j] - down[j]) / 4.0);
        products.fold(0.0, |sum, product| sum + product)
    };
    (0..count).map(|i| (0..count).map(|j| entry(i, j)).collect()).collect()
}

impl Fit {
    pub(super) fn state(&self) -> &State {
        &self.state
    }

    /// The session with the fitted values, from which further predictions and fits can start.
    pub fn session(&self) -> Session {
        let mut session = self.state.session.clone();
        Arc::make_mut(&mut session.0).setup = self.state.fit.setup();
        session
    }

    /// One for each of [`Session::bins`], also for those that are not fitted.
    pub fn bins(&self) -> Result<Vec<FittedBin>> {
        let report = self.state.report()?;
        let bin = |(bin, &sigma): (usize, &f64)| FittedBin {
            sigma,
            error: report.sigma_errors.as_ref().map_or(0.0, |errors| errors[bin]),
            pull: None,
        };
        let mut bins: Vec<_> = report.sigmas.iter().enumerate().map(bin).collect();
        for point in &report.points {
            bins[point.bin].pull = Some(point.pull);
        }
        Ok(bins)
    }

    /// Reasons not to trust the fit: a poor contour, or a χ² far above the number of points.
    pub fn warnings(&self) -> Result<Vec<String>> {
        let warnings = FitWarning::all(self.state.report()?);
        Ok(warnings.map(|warning| warning.diagnostic(&self.state.session.0).to_string()).collect())
    }

    /// The verdict, each measurement's χ², and the parameters with their correlations.
    pub fn summary(&self) -> Result<Summary> {
        let session = &self.state.session.0;
        let report = self.state.report()?;
        let mut summary = Summary::of(session, self.state.moments.events());
        let verdict =
            [Some(report::fit::verdict(report, "NOT CONVERGED")), report::fit::probability(report)];
        summary.line(verdict.into_iter().flatten().collect::<Vec<_>>().join(" · "));
        summary.table(report::fit::parts(session, report));
        if !report.free().is_empty() {
            let moving = report.parameters.iter().filter(|fitted| fitted.role != Role::Fixed);
            summary.table(report::fit::parameters(&moving.cloned().collect::<Vec<_>>()).into());
            if let Some(correlations) = report::fit::correlations(report) {
                summary.table(correlations);
            }
            summary.line(format!(
                "Errors are experimental, for Δχ² = {}, with the fixed parameters held.",
                report.delta_chi2
            ));
        }
        Ok(summary)
    }
}
