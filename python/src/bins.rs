//! A session's bins, as columns.

use mellinfit::{Bin, Datum};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// The bins of a session. Each array has an entry for each bin, which is NaN where a bin has none.
#[pyclass(frozen, module = "mellinfit")]
pub struct Bins(pub Vec<Bin>);

impl Bins {
    fn column<'py>(&self, py: Python<'py>, of: fn(Datum) -> f64) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.0.iter().map(|bin| bin.datum.map_or(f64::NAN, of)))
    }

    /// Each once, in the order in which they first appear.
    fn variables(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for (name, _) in self.0.iter().flat_map(|bin| &bin.ranges) {
            if !names.contains(&name.as_str()) {
                names.push(name);
            }
        }
        names
    }
}

#[pymethods]
impl Bins {
    /// The name of each bin's measurement. `bins.measurement == name` selects the bins of one.
    #[getter]
    fn measurement<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let names: Vec<&str> = self.0.iter().map(|bin| bin.measurement.as_str()).collect();
        py.import("numpy")?.call_method1("array", (names, "str"))
    }

    /// For each variable, such as "q2" or "pt", every bin's lower and upper edge: shape (bins, 2).
    /// The two are equal for a point.
    #[getter]
    fn edges<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let all = PyDict::new(py);
        for variable in self.variables() {
            let ends = |bin: &Bin| {
                let range = bin.ranges.iter().find(|(name, _)| name == variable);
                range.map_or([f64::NAN; 2], |(_, range)| [*range.start(), *range.end()])
            };
            let edges = Array2::from(self.0.iter().map(ends).collect::<Vec<_>>());
            all.set_item(variable, edges.into_pyarray(py))?;
        }
        Ok(all)
    }

    /// The measured cross sections, as in their tables.
    #[getter]
    fn data<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.column(py, |datum| datum.sigma)
    }

    /// All errors of `data`, added in quadrature.
    #[getter]
    fn data_error<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.column(py, |datum| datum.error)
    }

    /// c_had·c_ew: `data` is to be compared with `correction * sigma`.
    #[getter]
    fn correction<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.column(py, |datum| datum.correction)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn __repr__(&self) -> String {
        format!("<mellinfit.Bins: {} in {}>", self.0.len(), self.variables().join(", "))
    }
}
