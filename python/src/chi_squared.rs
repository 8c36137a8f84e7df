//! χ² as a function. A call takes microseconds, so it is done in the caller's thread.

use mellinfit::ErrorKind;
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;

use crate::errors::guarded;

/// χ² as a plain function of the free parameters, for iminuit, scipy or a sampler.
///
/// Call it with an array of the values, in the order of `names`. The same values give the same result,
/// whatever was asked before, and several threads may ask at once. Where χ² has no value, as outside
/// the `limits` or where a prediction is not positive, it is infinite and its gradient is NaN.
///
/// A call takes a few matrix products. The matrices are made when they are first needed, which costs
/// about as much as a prediction: once for each 3% in αs and each 0.2 in the densities' rightmost
/// pole, and with a free quark mass for each new value of it or of αs.
#[pyclass(frozen, module = "mellinfit")]
pub struct ChiSquared {
    pub function: mellinfit::ChiSquared,
    pub is_strict: bool,
}

impl ChiSquared {
    fn evaluate(&self, values: &Bound<PyAny>) -> PyResult<(f64, Vec<f64>)> {
        let py = values.py();
        // A contiguous array of floats is copied at once, and any other sequence number by number.
        let copied = values.cast::<PyArray1<f64>>().ok().and_then(|array| array.to_vec().ok());
        let values: Vec<f64> = copied.map_or_else(|| values.extract(), Ok)?;
        guarded(|| match py.detach(|| self.function.value_and_gradient(&values)) {
            Err(error) if error.kind() == ErrorKind::Failed && !self.is_strict => {
                Ok((f64::INFINITY, vec![f64::NAN; values.len()]))
            }
            outcome => Ok(outcome?),
        })
    }
}

#[pymethods]
impl ChiSquared {
    fn __call__(&self, values: &Bound<PyAny>) -> PyResult<f64> {
        Ok(self.evaluate(values)?.0)
    }

    /// The derivatives of χ² by the parameters.
    fn gradient<'py>(&self, values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(self.value_and_gradient(values)?.1)
    }

    /// χ² and its gradient for the cost of one, as scipy's `minimize` takes them with `jac=True`.
    fn value_and_gradient<'py>(
        &self,
        values: &Bound<'py, PyAny>,
    ) -> PyResult<(f64, Bound<'py, PyArray1<f64>>)> {
        let (value, gradient) = self.evaluate(values)?;
        Ok((value, PyArray1::from_slice(values.py(), &gradient)))
    }

    /// The names of the free parameters, in the order of the argument.
    #[getter]
    fn names(&self) -> Vec<String> {
        self.function.parameters().into_iter().map(|free| free.name).collect()
    }

    /// Their values in the session.
    #[getter]
    fn start<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_iter(py, self.function.parameters().iter().map(|free| free.start))
    }

    /// The lowest and the highest value of each: the session's bounds, within those of the program.
    #[getter]
    fn limits(&self) -> Vec<(f64, f64)> {
        self.function.parameters().into_iter().map(|free| free.limits.into_inner()).collect()
    }

    /// The number of fitted bins.
    #[getter]
    fn points(&self) -> usize {
        self.function.points()
    }

    /// The rise of χ² that defines the session's errors. iminuit reads it by this name.
    #[getter]
    fn errordef(&self) -> f64 {
        self.function.delta_chi2()
    }

    fn __repr__(&self) -> String {
        format!("<mellinfit.ChiSquared: {} points, of {}>", self.points(), self.names().join(", "))
    }
}
