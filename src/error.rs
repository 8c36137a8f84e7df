//! Errors that say where the trouble is and how to cure it.

use std::cell::Cell;
use std::path::Path;
use std::sync::Once;
use std::{fmt, panic};

use crate::text::Printable;

pub type Result<T> = std::result::Result<T, Error>;

/// A message for the user about one place: a file and line, a flag or a directory.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Diagnostic {
    pub place: String,
    pub problem: String,
    pub cure: String,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// What the user asked for cannot be done as it stands.
    #[error("{0}")]
    BadInput(Diagnostic),
    /// The request was sound, but the work failed.
    #[error("{0}")]
    Failed(Diagnostic),
    /// The work was stopped on request before it was done. Nothing has gone wrong.
    #[error("{0}")]
    Stopped(Diagnostic),
}

impl Diagnostic {
    pub fn new(
        place: impl fmt::Display,
        problem: impl fmt::Display,
        cure: impl fmt::Display,
    ) -> Self {
        Self { place: place.to_string(), problem: problem.to_string(), cure: cure.to_string() }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [place, problem, cure] = [&self.place, &self.problem, &self.cure].map(|s| Printable(s));
        write!(f, "{place}: {problem}\n  help: {cure}")
    }
}

impl Error {
    pub fn bad_input(
        place: impl fmt::Display,
        problem: impl fmt::Display,
        cure: impl fmt::Display,
    ) -> Self {
        Self::BadInput(Diagnostic::new(place, problem, cure))
    }

    pub fn failed(
        place: impl fmt::Display,
        problem: impl fmt::Display,
        cure: impl fmt::Display,
    ) -> Self {
        Self::Failed(Diagnostic::new(place, problem, cure))
    }

    /// A file or directory could not be written.
    pub fn unwritable(path: &Path, cause: &std::io::Error) -> Self {
        let cure = match cause.kind() {
            std::io::ErrorKind::StorageFull | std::io::ErrorKind::QuotaExceeded => {
                "free some space and run the command again; what was stored before is intact"
            }
            _ => "check the path and its permissions, or choose another with --dir",
        };
        Self::failed(path.display(), format!("cannot write: {cause}"), cure)
    }

    pub fn diagnostic(&self) -> &Diagnostic {
        let (Self::BadInput(diagnostic) | Self::Failed(diagnostic) | Self::Stopped(diagnostic)) =
            self;
        diagnostic
    }

    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Failed(_) | Self::Stopped(_) => 1,
            Self::BadInput(_) => 2,
        }
    }
}

/// What `work` gives, or none if it panics. The panic is not reported. This is for a dependency that
/// panics on bad input.
pub fn without_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    thread_local!(static IS_EXPECTED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_EXPECTED.get() {
                report(info);
            }
        }));
    });
    IS_EXPECTED.set(true);
    let outcome = panic::catch_unwind(panic::AssertUnwindSafe(work));
    IS_EXPECTED.set(false);
    outcome.ok()
}
