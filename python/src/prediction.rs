//! Predictions, with their moments and their convergence.

use std::path::PathBuf;
use std::sync::Arc;

use mellinfit::{Complex64, ContourPoint, CrossSection};
use numpy::{Element, PyArray1, PyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::{contour_object, shaped};
use crate::export::Export;
use crate::work::{Call, Shown};

/// Every bin's cross section: in pb for jets, at parton level, and else in the units of its table.
///
/// The arrays `sigma` to `direct` have an entry for each bin. `n`, `weight` and `z_max` have one for
/// each point of the contour.
#[pyclass(frozen, module = "mellinfit")]
pub struct Prediction {
    inner: Arc<mellinfit::Prediction>,
    bins: Vec<CrossSection>,
}

/// What multiplies the moments of the densities, with the couplings and through the session's order.
///
/// The keys are "gluon", "down" for d + d̄, and "up" for u + ū. A normalised bin's moments are divided
/// by its denominator.
#[pyclass(frozen, module = "mellinfit")]
pub struct PartonicMoments {
    points: usize,
    /// For each bin, those of each parton.
    bins: Vec<Vec<mellinfit::PartonicMoments>>,
}

type Column<'py, T = f64> = Bound<'py, PyArray1<T>>;

impl Prediction {
    pub fn new(inner: mellinfit::Prediction) -> Self {
        Self { bins: inner.cross_sections(), inner: inner.into() }
    }

    fn of_bins<'py>(&self, py: Python<'py>, of: fn(&CrossSection) -> f64) -> Column<'py> {
        PyArray1::from_iter(py, self.bins.iter().map(of))
    }

    fn of_points<'py, T: Element>(
        &self,
        py: Python<'py>,
        of: fn(&ContourPoint) -> T,
    ) -> Column<'py, T> {
        PyArray1::from_iter(py, self.inner.points().iter().map(of))
    }
}

#[pymethods]
impl Prediction {
    /// The cross sections at the session's order.
    #[getter]
    fn sigma<'py>(&self, py: Python<'py>) -> Column<'py> {
        self.of_bins(py, |bin| bin.sigma)
    }

    /// The Monte Carlo errors of `sigma`.
    #[getter]
    fn error<'py>(&self, py: Python<'py>) -> Column<'py> {
        self.of_bins(py, |bin| bin.error)
    }

    /// The gluon-induced part of `sigma`.
    #[getter]
    fn gluon<'py>(&self, py: Python<'py>) -> Column<'py> {
        self.of_bins(py, |bin| bin.gluon)
    }

    /// The Monte Carlo errors of `gluon`.
    #[getter]
    fn gluon_error<'py>(&self, py: Python<'py>) -> Column<'py> {
        self.of_bins(py, |bin| bin.gluon_error)
    }

    /// The Born term, with the same densities and αs.
    #[getter]
    fn lo<'py>(&self, py: Python<'py>) -> Column<'py> {
        self.of_bins(py, |bin| bin.lo)
    }

    /// The gluon-induced part of `lo`.
    #[getter]
    fn gluon_lo<'py>(&self, py: Python<'py>) -> Column<'py> {
        self.of_bins(py, |bin| bin.gluon_lo)
    }

    /// `sigma` from a much finer contour. The difference is the error of the inversion.
    #[getter]
    fn converged<'py>(&self, py: Python<'py>) -> Column<'py> {
        self.of_bins(py, |bin| bin.converged)
    }

    /// The same events weighted one by one, with no moments involved. It is NaN unless the bin is of
    /// jets, and the densities, the order and the scale factors are those of the run.
    #[getter]
    fn direct<'py>(&self, py: Python<'py>) -> Column<'py> {
        self.of_bins(py, |bin| bin.direct.unwrap_or(f64::NAN))
    }

    /// The session's contour, or the one that was chosen for it.
    #[getter]
    fn contour<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        contour_object(py, self.inner.contour())
    }

    /// The points of the contour's upper half, away from the real axis.
    #[getter]
    fn n<'py>(&self, py: Python<'py>) -> Column<'py, Complex64> {
        self.of_points(py, |point| point.n)
    }

    /// dn/π for each point: σ = Im Σ weight·m(n)·f(n).
    #[getter]
    fn weight<'py>(&self, py: Python<'py>) -> Column<'py, Complex64> {
        self.of_points(py, |point| point.weight)
    }

    /// |n − c| at the end of the part that is summed up to each point.
    #[getter]
    fn z_max<'py>(&self, py: Python<'py>) -> Column<'py> {
        self.of_points(py, |point| point.z_max)
    }

    /// Each bin's cross section from the sum up to each point: shape (bins, points).
    #[getter]
    fn partial_sums<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        Ok(PyArray2::from_vec2(py, &self.inner.partial_sums())?)
    }

    /// Computes the partonic moments of every bin at the points `n`.
    ///
    /// progress: False for silence, or a function that is called with a `Progress`.
    #[pyo3(signature = (*, progress=Shown::Default), text_signature = "($self, *, progress=True)")]
    fn moments(&self, py: Python, progress: Shown) -> PyResult<PartonicMoments> {
        let inner = self.inner.clone();
        let count = self.bins.len();
        Call::serial(progress).run(py, move |monitor| {
            let mut bins = Vec::new();
            for bin in 0..count {
                monitor.report(Some(bin as f64 / count as f64), format!("bin {bin} of {count}"))?;
                bins.push(inner.moments(bin)?);
            }
            Ok(PartonicMoments { points: inner.points().len(), bins })
        })
    }

    /// Writes files to `folder`, and gives their paths.
    ///
    /// what: one or more of "tables" (CSV and JSON), "figures" (SVG), "report" (HTML) and "pineappl"
    ///     (a grid for each jet measurement); by default the first three.
    /// overwrite: allow a folder that has files, and replace those of the same names.
    /// progress: False for silence, or a function that is called with a `Progress`.
    #[pyo3(
        signature = (folder, what=None, *, overwrite=false, progress=Shown::Default),
        text_signature = "($self, folder, what=None, *, overwrite=False, progress=True)"
    )]
    fn export(
        &self,
        py: Python,
        folder: PathBuf,
        what: Option<&Bound<PyAny>>,
        overwrite: bool,
        progress: Shown,
    ) -> PyResult<Vec<PathBuf>> {
        let inner = self.inner.clone();
        let export = Export::new(folder, what, None, overwrite)?;
        export.write(py, progress, move |format, folder| inner.export(format, folder))
    }

    fn __repr__(&self) -> String {
        self.inner.summary().to_string()
    }

    #[pyo3(name = "_repr_html_")]
    fn html(&self) -> String {
        self.inner.summary().to_html()
    }
}

impl PartonicMoments {
    fn by_parton<'py>(
        &self,
        py: Python<'py>,
        of: fn(&mellinfit::PartonicMoments) -> &[Complex64],
    ) -> PyResult<Bound<'py, PyDict>> {
        let all = PyDict::new(py);
        for (index, first) in self.bins.first().into_iter().flatten().enumerate() {
            let values = self.bins.iter().flat_map(|bin| of(&bin[index])).copied().collect();
            all.set_item(first.parton, shaped(py, &[self.bins.len(), self.points], values)?)?;
        }
        Ok(all)
    }
}

#[pymethods]
impl PartonicMoments {
    /// For each parton, the complex moments: shape (bins, points).
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.by_parton(py, |moments| &moments.values)
    }

    /// The Monte Carlo errors of the real and the imaginary parts of `values`, as complex numbers.
    #[getter]
    fn errors<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.by_parton(py, |moments| &moments.errors)
    }

    fn __repr__(&self) -> String {
        format!("<mellinfit.PartonicMoments: {} bins at {} points>", self.bins.len(), self.points)
    }
}
