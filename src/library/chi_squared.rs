//! χ² for minimisers and samplers of the user's own.

use std::ops::RangeInclusive;

use super::{Error, Moments, Result, Session, require};
use crate::analysis;
use crate::fit::{FitError, Refusal};

/// The χ² that [`Session::fit`] minimises, as a function of the free parameters. The same values give
/// the same result, whatever was asked before, and several threads may ask at once.
///
/// A call takes a few matrix products. The matrices are made when they are first needed, which costs
/// about as much as a prediction: once for each 3% in αs and each 0.2 in the densities' rightmost
/// pole, and with a free quark mass for each new value of it or of αs.
pub struct ChiSquared {
    session: Session,
    inner: analysis::ChiSquared,
}

/// One argument of a [`ChiSquared`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FreeParameter {
    /// As a session file spells it, such as `gluon.a`.
    pub name: String,
    /// Its value in the session.
    pub start: f64,
    /// The session's bounds on it, within the values that the program works with.
    pub limits: RangeInclusive<f64>,
}

impl std::fmt::Debug for ChiSquared {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ChiSquared").field("free", &self.session.free()).finish_non_exhaustive()
    }
}

impl Session {
    /// χ² as a function of the free parameters, of which there must be at least one.
    pub fn chi_squared(&self, moments: &Moments) -> Result<ChiSquared> {
        require(
            !self.0.setup.model.free.is_empty(),
            &self.0.place("fit.free"),
            "no parameter is free, so χ² is a function of nothing",
            "free some; a fit gives χ² without any",
        )?;
        let inner = self.analysis(moments).and_then(|analysis| analysis.chi_squared());
        let function = ChiSquared { session: self.clone(), inner: inner.map_err(Error)? };
        // This folds the matrices for the start, so that the first call is as quick as the others.
        let start: Vec<f64> = function.parameters().iter().map(|free| free.start).collect();
        function.value_and_gradient(&start)?;
        Ok(function)
    }
}

impl ChiSquared {
    /// The arguments, in their order.
    pub fn parameters(&self) -> Vec<FreeParameter> {
        let setup = &self.session.0.setup;
        let Some(input) = setup.input() else { return Vec::new() };
        let free = setup.model.free.iter().map(|&parameter| {
            let limits = setup.model.limits(parameter);
            FreeParameter {
                name: parameter.to_string(),
                start: parameter.get(input),
                limits: limits.min..=limits.max,
            }
        });
        free.collect()
    }

    /// The number of fitted bins.
    pub fn points(&self) -> usize {
        self.inner.points()
    }

    /// The rise of χ² that defines the session's errors.
    pub fn delta_chi2(&self) -> f64 {
        self.session.0.setup.method.delta_chi2
    }

    /// χ² and its derivatives, for one finite number for each of [`Self::parameters`]. Where χ² has no
    /// value, as outside the limits or where a prediction is not positive, the error is of the kind
    /// [`Failed`](super::ErrorKind::Failed).
    pub fn value_and_gradient(&self, values: &[f64]) -> Result<(f64, Vec<f64>)> {
        let session = &self.session.0;
        let count = session.setup.model.free.len();
        require(
            values.len() == count && values.iter().all(|value| value.is_finite()),
            "χ²",
            format_args!("{values:?} are not {count} finite numbers"),
            "give one for each free parameter, in their order",
        )?;
        let no_value = |why: Refusal| {
            let problem = format!("it has no value at {values:?}: {why}");
            crate::error::Error::failed("χ²", problem, "keep the parameters within narrower bounds")
        };
        self.inner.at(values).map_err(|error| match error {
            FitError::Start(why) => Error(no_value(why)),
            _ => Error(session.fit_error(&session.setup.theory, error)),
        })
    }
}
