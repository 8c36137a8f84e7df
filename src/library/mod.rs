//! The public interface. It wraps the program's own types, so that those can change.

#![deny(missing_docs)]

mod events;
mod observable;
mod results;
mod session;

pub use events::{Event, EventMoments, EventRange, Order};
pub use observable::{Collision, Entry, FourMomentum, Frame, Observable};
pub use results::{CrossSection, Fit, Parameter};
pub use session::{Goal, Moments, Session};

/// What went wrong. Its text names the place and the cure.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(crate::error::Error);

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A session, a file or an argument cannot be used as it is.
    BadInput,
    /// The request was sound, but the work failed, as a fit does that finds no minimum.
    Failed,
}

impl Error {
    /// Whether the input was at fault, or the work.
    pub fn kind(&self) -> ErrorKind {
        use crate::error::ErrorKind as Inner;
        match self.0.kind() {
            Inner::BadInput => ErrorKind::BadInput,
            Inner::Failed | Inner::Stopped => ErrorKind::Failed,
        }
    }
}

/// A value, or the reason that there is none.
pub type Result<T> = std::result::Result<T, Error>;

fn require(holds: bool, place: &str, problem: impl std::fmt::Display, cure: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error(crate::error::Error::bad_input(place, problem, cure))) }
}
