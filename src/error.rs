//! Errors that say where the trouble is and how to cure it.

use std::cell::Cell;
use std::path::Path;
use std::{fmt, panic};

use crate::text::Printable;

pub type Result<T> = std::result::Result<T, Error>;

/// A message for the user about one place: a file and line, a flag or a directory.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Diagnostic {
    pub place: String,
    pub problem: String,
    pub cure: String,
}

/// Something that the caller has chosen, and may choose otherwise. A message speaks of it in the
/// words of its `Display`, and the command line puts the flag for it in their place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Directory,
    Seed,
    Shard,
    /// To stop the process that writes to the run at the message's place.
    StopWriter,
    RunDirectory,
    /// Where exported files go.
    Folder,
    Overwrite,
    /// How many steps a fit may take.
    Steps,
    /// To leave a measurement out of a fit.
    Exclude,
    /// To see the pulls of a fit.
    Pulls,
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Directory => "another directory",
            Self::Seed => "the seed asked for",
            Self::Shard => "the shard asked for",
            Self::StopWriter => "stop that process",
            Self::RunDirectory => "as the directory",
            Self::Folder => "another folder",
            Self::Overwrite => "allow overwriting",
            Self::Steps => "allow more steps",
            Self::Exclude => "name it in fit.exclude",
            Self::Pulls => "look at the pulls",
        })
    }
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{diagnostic}")]
pub struct Error {
    kind: ErrorKind,
    diagnostic: Diagnostic,
    choices: &'static [Choice],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// What the user asked for cannot be done as it stands.
    BadInput,
    /// The request was sound, but the work failed.
    Failed,
    /// The work was stopped on request before it was done. Nothing has gone wrong.
    Stopped,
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
    pub fn new(kind: ErrorKind, diagnostic: Diagnostic) -> Self {
        Self { kind, diagnostic, choices: &[] }
    }

    pub fn bad_input(
        place: impl fmt::Display,
        problem: impl fmt::Display,
        cure: impl fmt::Display,
    ) -> Self {
        Self::new(ErrorKind::BadInput, Diagnostic::new(place, problem, cure))
    }

    pub fn failed(
        place: impl fmt::Display,
        problem: impl fmt::Display,
        cure: impl fmt::Display,
    ) -> Self {
        Self::new(ErrorKind::Failed, Diagnostic::new(place, problem, cure))
    }

    /// A file or directory could not be written.
    pub fn unwritable(path: &Path, cause: &std::io::Error) -> Self {
        let cure = match cause.kind() {
            std::io::ErrorKind::StorageFull | std::io::ErrorKind::QuotaExceeded => {
                "free some space and run the command again; what was stored before is intact"
            }
            _ => "check the path and its permissions, or choose another directory",
        };
        Self::failed(path.display(), format!("cannot write: {cause}"), cure)
            .about(&[Choice::Directory])
    }

    /// Records that the message speaks of these `choices`.
    #[must_use]
    pub fn about(self, choices: &'static [Choice]) -> Self {
        Self { choices, ..self }
    }

    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// The choices that the message speaks of.
    pub fn choices(&self) -> &[Choice] {
        self.choices
    }

    pub fn exit_status(&self) -> u8 {
        match self.kind {
            ErrorKind::Failed | ErrorKind::Stopped => 1,
            ErrorKind::BadInput => 2,
        }
    }
}

thread_local! {
    static PANIC_IS_EXPECTED: Cell<bool> = const { Cell::new(false) };
}

/// What `work` gives, or none if it panics. This is for a dependency that panics on bad input.
pub fn without_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    PANIC_IS_EXPECTED.set(true);
    let outcome = panic::catch_unwind(panic::AssertUnwindSafe(work));
    PANIC_IS_EXPECTED.set(false);
    outcome.ok()
}

/// Whether this thread is inside [`without_panic`]. A program's panic hook may then keep quiet.
pub fn panic_is_expected() -> bool {
    PANIC_IS_EXPECTED.get()
}
