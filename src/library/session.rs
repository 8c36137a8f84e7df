//! Sessions, and the changes to them that need no new events.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use super::{Contour, Error, Observable, Result, Summary, require};
use crate::fit::Parameter;
use crate::numerics::interval::Interval;
use crate::qcd::{Order, ScaleFactors};
use crate::text::columns::Column;
use crate::text::{Printable, Source};
use crate::{report, session};

/// What to compute, with which densities, and what to fit. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Session(pub(super) Arc<session::Session>);

/// One of a session's bins.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bin {
    /// The name of its measurement.
    pub measurement: String,
    /// Each variable's name, such as `q2`, with its range. A point's range has no width.
    pub ranges: Vec<(String, RangeInclusive<f64>)>,
    /// None unless the bin comes from a data table.
    pub datum: Option<Datum>,
}

/// A measured cross section.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Datum {
    /// As in its table.
    pub sigma: f64,
    /// All errors of `sigma`, added in quadrature.
    pub error: f64,
    /// c_had·c_ew, which takes a prediction to what was measured.
    pub correction: f64,
}

impl Session {
    /// From the path of a `.ron` file, or the name of a bundled session.
    pub fn load(name: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(name, &[])
    }

    /// The same for a session that names your own `observables`. Each is tried on events with soft and
    /// collinear partons in the session's bins, and one that is not infrared safe there is an error.
    pub fn load_with(name: impl AsRef<Path>, observables: &[Observable]) -> Result<Self> {
        let own: Vec<_> = observables.iter().map(|Observable(own)| own.clone()).collect();
        Ok(Self(session::Session::load_with(name.as_ref(), &own).map_err(Error)?.into()))
    }

    /// From the text of a session file. Files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, &[])
    }

    /// The same with your own `observables`, as for [`Self::load_with`].
    pub fn parse_with(text: &str, observables: &[Observable]) -> Result<Self> {
        let own: Vec<_> = observables.iter().map(|Observable(own)| own.clone()).collect();
        let source = Source::new("session", text);
        let parsed =
            session::Session::parse_with(source, "session".as_ref(), Some("".as_ref()), &own);
        Ok(Self(parsed.map_err(Error)?.into()))
    }

    /// What is doubtful about the session, though it can be used.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings.iter().map(ToString::to_string).collect()
    }

    /// The bins, in the order of the session and of its tables.
    pub fn bins(&self) -> Vec<Bin> {
        let bin = |labelled: session::LabelledBin| Bin {
            measurement: labelled.measurement.name.clone(),
            ranges: (labelled.kinematics.iter())
                .map(|(variable, extent)| (variable.name.to_string(), extent.interval()))
                .filter(|(_, range)| *range != Interval::ALL)
                .map(|(name, range)| (name, range.min..=range.max))
                .collect(),
            datum: labelled.datum.map(|datum| Datum {
                sigma: datum.sigma,
                error: datum.sigma.abs() * datum.total_error(),
                correction: datum.correction,
            }),
        };
        self.0.bins().into_iter().map(bin).collect()
    }

    /// The name and the value of every parameter. Densities that are known only in x have none.
    pub fn parameters(&self) -> Vec<(String, f64)> {
        let Some(input) = self.0.setup.input() else { return Vec::new() };
        let named = |parameter: Parameter| (parameter.to_string(), parameter.get(input));
        Parameter::all(input).into_iter().map(named).collect()
    }

    /// The names of the parameters that a fit moves.
    pub fn free(&self) -> Vec<String> {
        self.0.setup.model.free.iter().map(ToString::to_string).collect()
    }

    /// The title, the theory, the measurements and the free parameters.
    pub fn summary(&self) -> Summary {
        let mut summary = Summary::of(&self.0, 0);
        let row = |measurement: &session::Measurement| {
            [
                Printable(&measurement.name).to_string(),
                measurement.bins.len().to_string(),
                if measurement.data.is_some() { "yes" } else { "no" }.to_owned(),
            ]
        };
        if !self.0.measurements.is_empty() {
            let rows = self.0.measurements.iter().map(row);
            summary.table(Column::of_rows(["measurement", "bins", "data"], rows));
        }
        if !self.free().is_empty() {
            summary.line(format!("Free: {}", self.free().join(", ")));
        }
        if self.0.physics.bins() > 0 {
            summary.line(format!("A run aims at {}.", report::target(self.0.precision)));
        }
        summary
    }

    /// Applies `change`, unless it fails.
    fn change(
        &mut self,
        change: impl FnOnce(&mut session::Session) -> crate::error::Result<()>,
    ) -> Result<()> {
        let mut changed = session::Session::clone(&self.0);
        change(&mut changed).map_err(Error)?;
        self.0 = changed.into();
        Ok(())
    }

    /// Takes other densities, by a bundled name or as an LHAPDF6 set. No parameter is free afterwards.
    pub fn set_densities(&mut self, name: &str) -> Result<()> {
        self.change(|session| {
            let warnings = session.use_densities(name, "densities")?;
            session.warnings.extend(warnings);
            Ok(())
        })
    }

    /// Sets a parameter of the input, such as `gluon.a` or `alpha_s`. Ties and sum rules follow it.
    pub fn set_parameter(&mut self, name: &str, value: f64) -> Result<()> {
        let parameter = self.0.parameter(name, "parameter").map_err(Error)?;
        let outcome = Arc::make_mut(&mut self.0).setup.set_value(parameter, value);
        outcome.map_err(|why| Error(refused(name, why)))
    }

    /// Frees these parameters, in this order, and fixes all others.
    pub fn set_free(&mut self, names: &[impl AsRef<str>]) -> Result<()> {
        self.change(|session| {
            session.setup.model.free.clear();
            names.iter().map(AsRef::as_ref).try_for_each(|name| {
                let parameter = session.parameter(name, "free")?;
                session.setup.set_free(parameter, true).map_err(|why| refused(name, why))
            })
        })
    }

    /// Sets the factors on the renormalisation and factorisation scales μ (not μ²).
    pub fn set_scale_factors(&mut self, renormalisation: f64, factorisation: f64) -> Result<()> {
        let holds = [renormalisation, factorisation]
            .iter()
            .all(|factor| ScaleFactors::RANGE.contains(factor));
        require(holds, "scale factors", "one is out of range", "give factors from 0.01 to 100")?;
        Arc::make_mut(&mut self.0).setup.theory.factors =
            ScaleFactors { renormalisation, factorisation };
        Ok(())
    }

    /// The factors on the renormalisation scale and on the factorisation scale.
    pub fn scale_factors(&self) -> (f64, f64) {
        let ScaleFactors { renormalisation, factorisation } = self.0.setup.theory.factors;
        (renormalisation, factorisation)
    }

    /// Sets the order of the cross sections, the evolution and αs: `LO`, `NLO` or `NNLO`.
    pub fn set_order(&mut self, name: &str) -> Result<()> {
        self.change(|session| {
            let order = Order::named(name).map_err(|cure| {
                crate::error::Error::bad_input("order", format!("there is no order `{name}`"), cure)
            })?;
            session.set_order(order);
            session.require_order(order)
        })
    }

    /// Sets the contour on which predictions and fits sum the moments.
    pub fn set_contour(&mut self, contour: Contour) -> Result<()> {
        self.change(|session| {
            session.setup.contour = contour.into_choice();
            session::check_contour(&session.setup.contour, &session.setup.theory.densities)
                .map_err(|why| crate::error::Error::bad_input("contour", why.problem, why.cure))
        })
    }
}

fn refused(parameter: &str, why: String) -> crate::error::Error {
    crate::error::Error::bad_input(parameter, why, "see the session's bounds, ties and sum rules")
}
