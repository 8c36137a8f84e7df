//! The library's errors, warnings and panics, as Python's exceptions and warnings.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};

use mellinfit::ErrorKind;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(mellinfit, BadInputError);
import_exception!(mellinfit, FailedError);
import_exception!(mellinfit, InternalError);
import_exception!(mellinfit, ResultWarning);

/// The place and the message of the last panic in any thread.
static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

/// Why a piece of work has no result. Unlike a `PyErr`, it can be made and read without the interpreter.
#[derive(Debug)]
pub enum Fault {
    BadInput(String),
    Failed(String),
    Panic(String),
}

impl Fault {
    /// In the form of the library's messages.
    pub fn bad_input(place: &str, problem: impl std::fmt::Display, cure: &str) -> Self {
        Self::BadInput(format!("{place}: {problem}\n  help: {cure}"))
    }

    pub fn message(&self) -> &str {
        let (Self::BadInput(message) | Self::Failed(message) | Self::Panic(message)) = self;
        message
    }
}

impl From<mellinfit::Error> for Fault {
    fn from(error: mellinfit::Error) -> Self {
        match error.kind() {
            ErrorKind::BadInput => Self::BadInput(error.to_string()),
            _ => Self::Failed(error.to_string()),
        }
    }
}

impl From<Fault> for PyErr {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::BadInput(message) => BadInputError::new_err(message),
            Fault::Failed(message) => FailedError::new_err(message),
            Fault::Panic(message) => InternalError::new_err(message),
        }
    }
}

/// A panic's message goes into its exception, and not to the terminal. The hook belongs to this
/// module's own copy of the standard library, so other extensions keep theirs.
pub fn keep_panics_quiet() {
    panic::set_hook(Box::new(|info| {
        *LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner) = info.to_string();
    }));
}

/// What `work` gives, with a panic as a fault.
pub fn caught<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = LAST_PANIC.lock().unwrap_or_else(PoisonError::into_inner);
        Err(Fault::Panic(format!("mellinfit {message}\n  help: please report it with the session")))
    })
}

/// Does a short piece of `work` in the caller's thread.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> PyResult<T> {
    Ok(caught(work)?)
}

pub fn warn(py: Python, messages: &[String]) -> PyResult<()> {
    for message in messages {
        py.import("warnings")?.call_method1("warn", (message, py.get_type::<ResultWarning>()))?;
    }
    Ok(())
}
