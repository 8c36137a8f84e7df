//! Sessions and their moments.

use std::path::Path;

use super::{CrossSection, Error, Fit, Observable, Parameter, Result, require};
use crate::analysis::{self, Analysis};
use crate::qcd::ScaleFactors;
use crate::run::{self, Run, Store};
use crate::session;
use crate::text::Source;

/// What to compute, with which densities, and what to fit.
#[derive(Clone, Debug)]
pub struct Session(pub(super) session::Session);

/// When the Monte Carlo stops.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// When every bin's relative error is at most this.
    Precision(f64),
    /// After this many events, rounded up to whole batches.
    Events(u64),
}

/// The result of the Monte Carlo. It serves for any densities, αs, scale factors and contour.
#[derive(Clone)]
pub struct Moments(Run);

impl Moments {
    /// The number of events behind them.
    pub fn events(&self) -> u64 {
        self.0.events
    }
}

impl std::fmt::Debug for Moments {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Moments").field("events", &self.events()).finish_non_exhaustive()
    }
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
        session::Session::load_with(name.as_ref(), &own).map(Self).map_err(Error)
    }

    /// From the text of a session file. Files that it names are relative to the working directory.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, &[])
    }

    /// The same with your own `observables`, as for [`Self::load_with`].
    pub fn parse_with(text: &str, observables: &[Observable]) -> Result<Self> {
        let own: Vec<_> = observables.iter().map(|Observable(own)| own.clone()).collect();
        let source = Source::new("session", text);
        session::Session::parse_with(source, "session".as_ref(), Some("".as_ref()), &own)
            .map(Self)
            .map_err(Error)
    }

    /// What is doubtful about the session, though it can be used.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings.iter().map(ToString::to_string).collect()
    }

    /// Takes other densities, by a bundled name or as an LHAPDF6 set. No parameter is free afterwards.
    pub fn set_densities(&mut self, name: &str) -> Result<()> {
        let mut changed = self.0.clone();
        let warnings = changed.use_densities(name, "densities").map_err(Error)?;
        changed.warnings.extend(warnings);
        self.0 = changed;
        Ok(())
    }

    /// Sets a parameter of the input, such as `gluon.a` or `alpha_s`. Ties and sum rules follow it.
    pub fn set_parameter(&mut self, name: &str, value: f64) -> Result<()> {
        let refused = self
            .0
            .setup
            .set_value(self.0.parameter(name, "parameter").map_err(Error)?, value)
            .err();
        require(
            refused.is_none(),
            name,
            refused.unwrap_or_default(),
            "see the session's bounds, ties and sum rules",
        )
    }

    /// Sets the factors on the renormalisation and factorisation scales μ (not μ²).
    pub fn set_scale_factors(&mut self, renormalisation: f64, factorisation: f64) -> Result<()> {
        let holds = [renormalisation, factorisation]
            .iter()
            .all(|factor| ScaleFactors::RANGE.contains(factor));
        require(holds, "scale factors", "one is out of range", "give factors from 0.01 to 100")?;
        self.0.setup.theory.factors = ScaleFactors { renormalisation, factorisation };
        Ok(())
    }

    /// Runs the Monte Carlo in memory, with the session's seed, on the threads of the current `rayon`
    /// pool. For a run with checkpoints, use the command `mellinfit run` and then [`Self::open`].
    pub fn run(&self, goal: Goal) -> Result<Moments> {
        let (is_sound, goal) = match goal {
            Goal::Precision(precision) => {
                (0.0 < precision && precision < 1.0, run::Goal::precision(precision))
            }
            Goal::Events(events) => {
                (events > 0, run::Goal { events: Some(events), ..run::Goal::default() })
            }
        };
        require(
            is_sound,
            "goal",
            "it cannot be reached",
            "give a fraction between 0 and 1, or at least one event",
        )?;
        self.0
            .require_measurements()
            .and_then(|()| analysis::run_in_memory(&self.0, self.0.seed, goal))
            .and_then(|run| self.0.require_all_entries(&run).map(|()| Moments(run)))
            .map_err(Error)
    }

    /// The moments that the command has stored for this session in a run directory.
    pub fn open(&self, directory: impl AsRef<Path>) -> Result<Moments> {
        let missing = || {
            crate::error::Error::bad_input(
                directory.as_ref().display(),
                "there are no moments stored here",
                "compute them with `mellinfit run`",
            )
        };
        let loaded = analysis::stored_run(&self.0, &Store::new(directory.as_ref().to_owned()));
        loaded
            .and_then(|loaded| loaded.ok_or_else(missing))
            .map(|loaded| Moments(loaded.run))
            .map_err(Error)
    }

    fn analysis<'a>(&'a self, Moments(run): &'a Moments) -> crate::error::Result<Analysis<'a>> {
        analysis::require_same_physics(&self.0, run, "memory")?;
        self.0.check_contour()?;
        Analysis::new(&self.0, &self.0.setup, &run.sums)
    }

    /// The cross section of every bin, in the order of the session and of its tables.
    pub fn predict(&self, moments: &Moments) -> Result<Vec<CrossSection>> {
        let bins =
            self.analysis(moments).and_then(|analysis| analysis.predict()).map_err(Error)?.bins;
        Ok(bins
            .iter()
            .map(|bin| CrossSection {
                sigma: bin.sigma.value,
                error: bin.sigma.error,
                gluon: bin.gluon.value,
            })
            .collect())
    }

    /// Fits the session's free parameters to its data. A fit that does not converge is an error.
    pub fn fit(&self, moments: &Moments) -> Result<Fit> {
        let fit = self.analysis(moments).and_then(|analysis| analysis.fit()).map_err(Error)?.run();
        self.0.require_converged(fit.outcome()).map_err(Error)?;
        let free = fit.parameters().into_iter().take(self.0.setup.model.free.len());
        Ok(Fit {
            chi2: fit.chi2(),
            points: fit.problem().comparison.targets.len(),
            parameters: free
                .map(|own| Parameter {
                    name: own.parameter.to_string(),
                    value: own.value,
                    error: own.error,
                })
                .collect(),
        })
    }
}
