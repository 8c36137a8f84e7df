//! Reasons not to trust a fit, although it may have converged.

use crate::error::Diagnostic;
use crate::fit::{FitReport, Outcome};
use crate::predict::DEFAULT_TOLERANCE;
use crate::session::Session;
use crate::text::number::percent;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FitWarning {
    /// The contour leaves this relative error.
    Contour(f64),
    /// χ² at the minimum is beyond what chance and modest theory errors give.
    Misfit,
}

impl FitWarning {
    pub fn all(report: &FitReport) -> impl Iterator<Item = Self> {
        let ndf = report.degrees_of_freedom() as f64;
        let is_minimum = report.outcome == Outcome::Converged && !report.free().is_empty();
        let is_misfit = is_minimum && report.chi2 > 3.0 * ndf + 20.0;
        let contour = Some(report.inversion_error).filter(|&error| error > DEFAULT_TOLERANCE);
        contour.map(Self::Contour).into_iter().chain(is_misfit.then_some(Self::Misfit))
    }

    /// The words that are added to the fit's verdict.
    pub fn label(self) -> &'static str {
        match self {
            Self::Contour(_) => "POOR CONTOUR",
            Self::Misfit => "POOR FIT",
        }
    }

    pub fn problem(self) -> String {
        match self {
            Self::Contour(error) => {
                format!("the contour is off by up to {}", percent(error))
            }
            Self::Misfit => {
                "the fit does not describe the data, so its errors mean little".to_owned()
            }
        }
    }

    pub fn diagnostic(self, session: &Session) -> Diagnostic {
        let (field, cure) = match self {
            Self::Contour(_) => ("contour", "see `mellinfit converge`, or use contour: Auto"),
            Self::Misfit => ("fit", "check the data's units and cuts, and look at the pulls"),
        };
        Diagnostic::new(session.place(field), self.problem(), cure)
    }
}
