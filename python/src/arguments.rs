//! Arrays and contours on their way between Python and the library.

use mellinfit::Contour;
use numpy::ndarray::ArrayD;
use numpy::{Element, IntoPyArray, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyTuple};

use crate::errors::Fault;

/// A copy of a number, or of an array or list of any shape.
pub struct Numbers<T = f64> {
    pub shape: Vec<usize>,
    pub values: Vec<T>,
}

impl<'py, T: Element> FromPyObject<'_, 'py> for Numbers<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let numpy = object.py().import("numpy")?;
        if numpy.getattr("ma")?.call_method1("is_masked", (object,))?.is_truthy()? {
            let cure = "leave them out, or fill them in";
            return Err(Fault::bad_input("array", "it has masked entries", cure).into());
        }
        // In C's order, and aligned, which the columns of a structured array need not be.
        let array = numpy.call_method1("require", (object, T::get_dtype(object.py()), "CA"))?;
        let array = array.cast_into::<PyArrayDyn<T>>()?;
        Ok(Self { shape: array.shape().to_vec(), values: array.to_vec()? })
    }
}

/// A numpy array of this `shape`, or a plain number if it has no dimensions.
pub fn shaped<'py, T: Element>(
    py: Python<'py>,
    shape: &[usize],
    values: Vec<T>,
) -> PyResult<Bound<'py, PyAny>> {
    let array = ArrayD::from_shape_vec(shape, values)
        .map_err(|error| Fault::Panic(format!("a result has the wrong size: {error}")))?;
    let array = array.into_pyarray(py).into_any();
    if shape.is_empty() { array.get_item(()) } else { Ok(array) }
}

/// A whole number, which may be written as 1e7.
pub fn whole(name: &str, value: f64, most: f64) -> Result<u64, Fault> {
    if value.fract() == 0.0 && (1.0..=most).contains(&value) {
        return Ok(value as u64);
    }
    let cure = format!("give a whole number from 1 to {most:?}");
    Err(Fault::bad_input(name, format!("{value:?} is out of range"), &cure))
}

/// From a `Ray`, a `Hyperbola` or "auto".
pub fn contour(object: &Bound<PyAny>) -> PyResult<Contour> {
    let package = object.py().import("mellinfit")?;
    let number = |name| object.getattr(name)?.extract::<f64>();
    let points = || Ok::<_, PyErr>(whole("points", number("points")?, 1e6)? as usize);
    if object.is_instance(&package.getattr("Ray")?)? {
        let edges = object.getattr("edges")?.extract::<Numbers>()?.values;
        Ok(Contour::Ray { c: number("c")?, phi: number("phi")?, edges, points: points()? })
    } else if object.is_instance(&package.getattr("Hyperbola")?)? {
        Ok(Contour::Hyperbola {
            c: number("c")?,
            mu: number("mu")?,
            alpha: number("alpha")?,
            t_max: number("t_max")?,
            points: points()?,
        })
    } else if object.extract::<String>().is_ok_and(|name| name.eq_ignore_ascii_case("auto")) {
        Ok(Contour::Auto)
    } else {
        let problem = format!("{} is no contour", object.repr()?);
        let cure = "give a mellinfit.Ray, a mellinfit.Hyperbola or \"auto\"";
        Err(Fault::bad_input("contour", problem, cure).into())
    }
}

/// The `Ray` or the `Hyperbola` for a contour that has been chosen.
pub fn contour_object(py: Python, contour: Contour) -> PyResult<Bound<PyAny>> {
    let (class, fields, points): (_, Bound<PyDict>, _) = match contour {
        Contour::Ray { c, phi, edges, points } => {
            let fields = [("c", c), ("phi", phi)].into_py_dict(py)?;
            fields.set_item("edges", PyTuple::new(py, edges)?)?;
            ("Ray", fields, points)
        }
        Contour::Hyperbola { c, mu, alpha, t_max, points } => {
            let fields = [("c", c), ("mu", mu), ("alpha", alpha), ("t_max", t_max)];
            ("Hyperbola", fields.into_py_dict(py)?, points)
        }
        _ => return Err(Fault::Panic(format!("{contour:?} has no class")).into()),
    };
    fields.set_item("points", points)?;
    py.import("mellinfit")?.getattr(class)?.call((), Some(&fields))
}
