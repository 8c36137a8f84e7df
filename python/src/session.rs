//! Sessions and their moments.

use std::path::PathBuf;

use mellinfit::{Goal, RunOptions};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyMapping};

use crate::arguments::{self, Numbers, whole};
use crate::bins::Bins;
use crate::chi_squared::ChiSquared;
use crate::errors::{Fault, warn};
use crate::evolved::Evolved;
use crate::fit::Fit;
use crate::prediction::Prediction;
use crate::work::{Call, Shown, wait_for};

const MOST_THREADS: f64 = 4096.0;

/// What to compute, with which densities, and what to fit.
///
/// Get one from `Session.load` or `Session.parse`. It never changes; `replace` gives another.
#[pyclass(frozen, module = "mellinfit")]
pub struct Session(pub mellinfit::Session);

/// The result of the Monte Carlo. It serves for any densities, αs, scale factors and contour.
#[pyclass(frozen, module = "mellinfit")]
pub struct Moments(mellinfit::Moments);

impl Session {
    /// Gives the warnings of `session`, but for the first `known` ones.
    fn checked(py: Python, session: mellinfit::Session, known: usize) -> PyResult<Self> {
        warn(py, &session.warnings()[known..])?;
        Ok(Self(session))
    }

    /// For the thread that does the work.
    fn with(&self, moments: &Moments) -> (mellinfit::Session, mellinfit::Moments) {
        (self.0.clone(), moments.0.clone())
    }
}

#[pymethods]
impl Session {
    /// The session in a `.ron` file, or a bundled one such as "h1-dijets".
    #[staticmethod]
    fn load(py: Python, name: PathBuf) -> PyResult<Self> {
        Self::checked(py, wait_for(py, || Ok(mellinfit::Session::load(name)?))?, 0)
    }

    /// The session with this text. Files that it names are relative to the working directory.
    #[staticmethod]
    fn parse(py: Python, text: String) -> PyResult<Self> {
        Self::checked(py, wait_for(py, move || Ok(mellinfit::Session::parse(&text)?))?, 0)
    }

    /// The same session with changes that need no new events.
    ///
    /// order: "LO", "NLO" or "NNLO", for the cross sections, the evolution and αs.
    /// densities: a bundled name, or the path or name of an LHAPDF6 set, with "SET/3" for a member.
    ///     No parameter is free afterwards, unless `free` says so.
    /// parameters: new values by name, such as {"gluon.a": 4.0}. Ties and sum rules follow them.
    /// free: the parameters that a fit moves; all others are fixed.
    /// mu_r, mu_f: the factors on the scales μ (not μ²).
    /// contour: a `Ray`, a `Hyperbola` or "auto".
    #[pyo3(signature = (
        *, order=None, densities=None, parameters=None, free=None, mu_r=None, mu_f=None, contour=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn replace(
        &self,
        py: Python,
        order: Option<String>,
        densities: Option<PathBuf>,
        parameters: Option<&Bound<PyMapping>>,
        free: Option<Vec<String>>,
        mu_r: Option<f64>,
        mu_f: Option<f64>,
        contour: Option<&Bound<PyAny>>,
    ) -> PyResult<Self> {
        let parameters: Option<Vec<(String, f64)>> =
            parameters.map(|mapping| mapping.items()?.extract()).transpose()?;
        let contour = contour.map(arguments::contour).transpose()?;
        let mut session = self.0.clone();
        let changed = wait_for(py, move || {
            if let Some(order) = order {
                session.set_order(&order)?;
            }
            // The old contour need not suit the new densities, nor the new contour the old ones.
            if contour.is_some() {
                session.set_contour(mellinfit::Contour::Auto)?;
            }
            if let Some(densities) = densities {
                session.set_densities(&densities.to_string_lossy())?;
            }
            for (name, value) in parameters.into_iter().flatten() {
                session.set_parameter(&name, value)?;
            }
            if let Some(free) = free {
                session.set_free(&free)?;
            }
            let (renormalisation, factorisation) = session.scale_factors();
            session.set_scale_factors(
                mu_r.unwrap_or(renormalisation),
                mu_f.unwrap_or(factorisation),
            )?;
            if let Some(contour) = contour {
                session.set_contour(contour)?;
            }
            Ok(session)
        })?;
        Self::checked(py, changed, self.0.warnings().len())
    }

    /// The bins with their edges and data, in the order of every result.
    #[getter]
    fn bins(&self) -> Bins {
        Bins(self.0.bins())
    }

    /// The value of every parameter, by name. Densities that are known only in x have none.
    #[getter]
    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.parameters().into_py_dict(py)
    }

    /// The names of the parameters that a fit moves.
    #[getter]
    fn free(&self) -> Vec<String> {
        self.0.free()
    }

    /// Runs the Monte Carlo. A session without jets needs no events, and gets its moments at once.
    ///
    /// The run stops at the first goal that it reaches, or else at the session's precision.
    ///
    /// precision: the relative Monte Carlo error of every bin.
    /// events: the total of events, rounded up to whole batches.
    /// seconds: the time that it may take.
    /// seed: the random stream of a new run; by default the session's.
    /// directory: where to keep checkpoints. A run that is there goes on, and Ctrl-C saves it first.
    ///     The commands can watch, steer and use such a run. Without one, the run is in memory.
    /// threads: by default every core. The result does not depend on their number.
    /// progress: False for silence, or a function that is called with a `Progress`.
    #[pyo3(
        signature = (
            *, precision=None, events=None, seconds=None, seed=None, directory=None, threads=None,
            progress=Shown::Default
        ),
        text_signature = "($self, *, precision=None, events=None, seconds=None, seed=None, \
                          directory=None, threads=None, progress=True)"
    )]
    #[expect(clippy::too_many_arguments, reason = "they are keywords in Python")]
    fn run(
        &self,
        py: Python,
        precision: Option<f64>,
        events: Option<f64>,
        seconds: Option<f64>,
        seed: Option<u64>,
        directory: Option<PathBuf>,
        threads: Option<f64>,
        progress: Shown,
    ) -> PyResult<Moments> {
        let events = events.map(|events| whole("events", events, 1e18)).transpose()?;
        let threads = threads.map(|threads| whole("threads", threads, MOST_THREADS)).transpose()?;
        let goals =
            [precision.map(Goal::Precision), events.map(Goal::Events), seconds.map(Goal::Seconds)];
        let mut options = goals.into_iter().flatten().fold(RunOptions::default(), RunOptions::goal);
        if let Some(seed) = seed {
            options = options.seed(seed);
        }
        let saves = directory.is_some();
        if let Some(directory) = directory {
            // Another thread may change the working directory while the run goes on.
            let path = std::path::absolute(directory);
            let path = path.map_err(|error| Fault::bad_input("directory", error, "name one"))?;
            options = options.directory(path);
        }
        let session = self.0.clone();
        let threads = threads.map(|threads| threads as usize);
        let moments = Call { threads, progress: Some(progress), saves }
            .run(py, move |monitor| {
                Ok(session.run_with(&options, |progress| monitor.watch(progress))?)
            })?;
        Moments::checked(py, moments)
    }

    /// The moments that are stored for this session in a run directory.
    fn open(&self, py: Python, directory: PathBuf) -> PyResult<Moments> {
        let session = self.0.clone();
        Moments::checked(py, wait_for(py, move || Ok(session.open(directory)?))?)
    }

    /// Every bin's cross section, with its moments and its convergence along the contour.
    fn predict(&self, py: Python, moments: &Moments) -> PyResult<Prediction> {
        let (session, moments) = self.with(moments);
        let (prediction, warnings) = wait_for(py, move || {
            let prediction = session.prediction(&moments)?;
            let warnings = prediction.warnings();
            Ok((Prediction::new(prediction), warnings))
        })?;
        warn(py, &warnings)?;
        Ok(prediction)
    }

    /// Fits the free parameters to the data. A fit that does not converge raises `FailedError`.
    ///
    /// progress: False for silence, or a function that is called with a `Progress`.
    #[pyo3(
        signature = (moments, *, progress=Shown::Default),
        text_signature = "($self, moments, *, progress=True)"
    )]
    fn fit(&self, py: Python, moments: &Moments, progress: Shown) -> PyResult<Fit> {
        let (session, moments) = self.with(moments);
        let call = Call { threads: None, progress: Some(progress), saves: false };
        let (fit, warnings) = call.run(py, move |monitor| {
            let fit = session.fit_with(&moments, |progress| monitor.watch(progress))?;
            let warnings = fit.warnings()?;
            Ok((Fit::new(fit)?, warnings))
        })?;
        warn(py, &warnings)?;
        Ok(fit)
    }

    /// The χ² that `fit` minimises, as a function of the free parameters.
    ///
    /// strict: raise `FailedError` with the reason where χ² has no value, in place of giving infinity.
    #[pyo3(signature = (moments, *, strict=false))]
    fn chi2(&self, py: Python, moments: &Moments, strict: bool) -> PyResult<ChiSquared> {
        let (session, moments) = self.with(moments);
        let function = wait_for(py, move || Ok(session.chi_squared(&moments)?))?;
        Ok(ChiSquared { function, is_strict: strict })
    }

    /// The densities x·f and αs, at each of the momentum fractions `x` and the scales `mu2` in GeV².
    fn evolve(&self, py: Python, x: Numbers, mu2: Numbers) -> PyResult<Evolved> {
        let session = self.0.clone();
        wait_for(py, move || {
            Ok(Evolved::new(session.evolve(&x.values, &mu2.values)?, x.shape, mu2.shape))
        })
    }

    fn __repr__(&self) -> String {
        self.0.summary().to_string()
    }

    #[pyo3(name = "_repr_html_")]
    fn html(&self) -> String {
        self.0.summary().to_html()
    }
}

impl Moments {
    fn checked(py: Python, moments: mellinfit::Moments) -> PyResult<Self> {
        warn(py, &moments.warnings())?;
        Ok(Self(moments))
    }
}

#[pymethods]
impl Moments {
    /// The number of events behind them.
    #[getter]
    fn events(&self) -> u64 {
        self.0.events()
    }

    fn __repr__(&self) -> String {
        format!("<mellinfit.Moments: {}>", self.0)
    }
}
