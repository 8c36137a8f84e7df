//! The compiled part of the Python package. It converts arguments and results, and leaves all else to
//! the library. The doc comments of its classes are their Python docstrings, and
//! `mellinfit/_mellinfit.pyi` has their types.

#[cfg(panic = "abort")]
compile_error!("a panic must become an exception, so this package needs panic = \"unwind\"");

mod arguments;
mod bins;
mod chi_squared;
mod errors;
mod events;
mod evolved;
mod export;
mod fit;
mod prediction;
mod session;
mod work;

use pyo3::prelude::*;

/// Panics, in a thread or in the caller's. The tests see with it that a panic becomes an exception.
#[pyfunction]
fn _panic(py: Python, in_thread: bool) -> PyResult<()> {
    let panic = || panic!("a test has asked for this panic");
    if in_thread { work::wait_for(py, panic) } else { errors::guarded(panic) }
}

/// The compiled part of mellinfit. Use its classes through the package itself.
#[pymodule]
fn _mellinfit(module: &Bound<PyModule>) -> PyResult<()> {
    errors::keep_panics_quiet();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<bins::Bins>()?;
    module.add_class::<chi_squared::ChiSquared>()?;
    module.add_class::<events::EventMoments>()?;
    module.add_class::<evolved::Evolved>()?;
    module.add_class::<fit::Fit>()?;
    module.add_class::<prediction::PartonicMoments>()?;
    module.add_class::<prediction::Prediction>()?;
    module.add_class::<session::Moments>()?;
    module.add_class::<session::Session>()?;
    module.add_function(wrap_pyfunction!(_panic, module)?)
}
