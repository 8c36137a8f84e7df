//! Densities at given points.

use mellinfit::Density;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::arguments::shaped;

/// The densities x·f(x, μ²) and αs(μ²).
///
/// The keys are "gluon", "u_valence", "d_valence", "u_bar", "d_bar", "strange", "charm", "bottom",
/// "strange_bar", "charm_bar" and "bottom_bar". Each array has the shape of `mu2` followed by that
/// of `x`, so with one scale it has the shape of `x`.
#[pyclass(frozen, module = "mellinfit")]
pub struct Evolved {
    inner: mellinfit::Evolved,
    x_shape: Vec<usize>,
    scale_shape: Vec<usize>,
}

impl Evolved {
    pub fn new(inner: mellinfit::Evolved, x_shape: Vec<usize>, scale_shape: Vec<usize>) -> Self {
        Self { inner, x_shape, scale_shape }
    }

    fn by_name<'py>(
        &self,
        py: Python<'py>,
        of: fn(&Density) -> Option<&Vec<Vec<f64>>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let shape = [&self.scale_shape[..], &self.x_shape].concat();
        let all = PyDict::new(py);
        for density in &self.inner.densities {
            if let Some(rows) = of(density) {
                all.set_item(density.name, shaped(py, &shape, rows.concat())?)?;
            }
        }
        Ok(all)
    }
}

#[pymethods]
impl Evolved {
    /// The momentum fractions.
    #[getter]
    fn x<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        shaped(py, &self.x_shape, self.inner.xs.clone())
    }

    /// The scales μ², in GeV².
    #[getter]
    fn mu2<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        shaped(py, &self.scale_shape, self.inner.scales2.clone())
    }

    /// αs at each scale.
    #[getter]
    fn alpha_s<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        shaped(py, &self.scale_shape, self.inner.alpha_s.clone())
    }

    /// x·f, by the parton's name.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.by_name(py, |density| Some(&density.values))
    }

    /// The errors of `values`, by the parton's name. It is empty unless they come from a fit.
    #[getter]
    fn errors<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.by_name(py, |density| density.errors.as_ref())
    }

    fn __repr__(&self) -> String {
        self.inner.summary().to_string()
    }

    #[pyo3(name = "_repr_html_")]
    fn html(&self) -> String {
        self.inner.summary().to_html()
    }
}
