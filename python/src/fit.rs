//! Fits.

use std::path::PathBuf;

use mellinfit::{FittedBin, Parameter, Summary};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};

use crate::arguments::{Numbers, shaped};
use crate::errors::Fault;
use crate::evolved::Evolved;
use crate::export::Export;
use crate::session::Session;
use crate::work::{Call, Shown};

/// A fit that has converged. Its errors are experimental, for the session's Δχ².
#[pyclass(frozen, module = "mellinfit")]
pub struct Fit {
    inner: mellinfit::Fit,
    bins: Vec<FittedBin>,
    summary: Summary,
}

impl Fit {
    pub fn new(inner: mellinfit::Fit) -> Result<Self, Fault> {
        Ok(Self { bins: inner.bins()?, summary: inner.summary()?, inner })
    }

    fn by_name<'py>(
        &self,
        py: Python<'py>,
        of: fn(&Parameter) -> f64,
    ) -> PyResult<Bound<'py, PyDict>> {
        self.inner.parameters.iter().map(|own| (&own.name, of(own))).into_py_dict(py)
    }
}

#[pymethods]
impl Fit {
    /// χ² at the minimum.
    #[getter]
    fn chi2(&self) -> f64 {
        self.inner.chi2
    }

    /// The number of fitted bins.
    #[getter]
    fn points(&self) -> usize {
        self.inner.points
    }

    /// The names of the free parameters, in the order of `covariance`.
    #[getter]
    fn names(&self) -> Vec<&str> {
        self.inner.parameters.iter().map(|parameter| parameter.name.as_str()).collect()
    }

    /// The fitted value of each free parameter, by name.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.by_name(py, |parameter| parameter.value)
    }

    /// The error of each free parameter, by name. It is NaN for one at its bound.
    #[getter]
    fn errors<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.by_name(py, |parameter| parameter.error.unwrap_or(f64::NAN))
    }

    /// The covariance matrix of the free parameters. One at its bound has zeros.
    #[getter]
    fn covariance<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        shaped(py, &[self.inner.parameters.len(); 2], self.inner.covariance.concat())
    }

    /// Every bin's cross section with the fitted parameters, also of bins that are not fitted.
    #[getter]
    fn sigma<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.bins.iter().map(|bin| bin.sigma))
    }

    /// The errors of `sigma` from the covariance.
    #[getter]
    fn sigma_error<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.bins.iter().map(|bin| bin.error))
    }

    /// Each datum's deviation after the shifts of the correlated sources, in units of its own error.
    /// It is NaN for a bin outside the fit.
    #[getter]
    fn pull<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.bins.iter().map(|bin| bin.pull.unwrap_or(f64::NAN)))
    }

    /// The session with the fitted values, from which further predictions and fits can start.
    #[getter]
    fn session(&self) -> Session {
        Session(self.inner.session())
    }

    /// The fitted densities with their error bands, at each of `x` and the scales `mu2` in GeV².
    ///
    /// The bands come from linear propagation of the covariance.
    fn evolve(&self, py: Python, x: Numbers, mu2: Numbers) -> PyResult<Evolved> {
        let fit = self.inner.clone();
        Call { threads: None, progress: None, saves: false }.run(py, move |_| {
            Ok(Evolved::new(fit.evolve(&x.values, &mu2.values)?, x.shape, mu2.shape))
        })
    }

    /// Writes files to `folder`, and gives their paths.
    ///
    /// what: one or more of "tables" (CSV and JSON), "figures" (SVG), "report" (HTML), "lhapdf" (a set
    ///     with eigenvector members) and "pineappl" (a grid for each jet measurement); by default the
    ///     first three.
    /// name: that of the LHAPDF set; by default the session's.
    /// overwrite: allow a folder that has files, and replace those of the same names.
    /// progress: False for silence, or a function that is called with a `Progress`.
    #[pyo3(
        signature = (folder, what=None, *, name=None, overwrite=false, progress=Shown::Default),
        text_signature = "($self, folder, what=None, *, name=None, overwrite=False, progress=True)"
    )]
    fn export(
        &self,
        py: Python,
        folder: PathBuf,
        what: Option<&Bound<PyAny>>,
        name: Option<String>,
        overwrite: bool,
        progress: Shown,
    ) -> PyResult<Vec<PathBuf>> {
        let fit = self.inner.clone();
        let export = Export::new(folder, what, name, overwrite)?;
        export.write(py, progress, move |format, folder| fit.export(format, folder))
    }

    fn __repr__(&self) -> String {
        self.summary.to_string()
    }

    #[pyo3(name = "_repr_html_")]
    fn html(&self) -> String {
        self.summary.to_html()
    }
}
