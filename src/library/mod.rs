//! The public interface. It wraps the program's own types, so that those can change.

#![deny(missing_docs)]

mod chi_squared;
mod contour;
mod events;
mod evolved;
mod export;
mod fit;
mod observable;
mod prediction;
mod run;
mod session;
mod summary;

pub use chi_squared::{ChiSquared, FreeParameter};
pub use contour::Contour;
pub use events::{Event, EventMoments, EventRange, Order};
pub use evolved::{Density, Evolved};
pub use export::{Folder, Format};
pub use fit::{Fit, FittedBin, Parameter};
pub use observable::{Collision, Entry, FourMomentum, Frame, Observable};
pub use prediction::{ContourPoint, CrossSection, PartonicMoments, Prediction};
pub use run::{Goal, Moments, RunOptions};
pub use session::{Bin, Datum, Session};
pub use summary::Summary;

/// How far a run or a fit has come.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// From 0 to 1. A fit cannot tell.
    pub share_done: Option<f64>,
    /// One line for people to read.
    pub description: String,
}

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
    /// The work was stopped on request before it was done.
    Stopped,
}

impl Error {
    /// Whether the input was at fault, or the work.
    pub fn kind(&self) -> ErrorKind {
        use crate::error::ErrorKind as Inner;
        match self.0.kind() {
            Inner::BadInput => ErrorKind::BadInput,
            Inner::Failed => ErrorKind::Failed,
            Inner::Stopped => ErrorKind::Stopped,
        }
    }
}

/// A value, or the reason that there is none.
pub type Result<T> = std::result::Result<T, Error>;

fn require(holds: bool, place: &str, problem: impl std::fmt::Display, cure: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error(crate::error::Error::bad_input(place, problem, cure))) }
}
