//! The public interface. It wraps the program's own types, so that those can change.

#![deny(missing_docs)]

mod events;
mod results;
mod session;

pub use events::{Event, EventMoments, EventRange, Order};
pub use results::{CrossSection, Fit, Parameter};
pub use session::{Goal, Moments, Session};

/// What went wrong. Its text names the place and the cure.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(crate::error::Error);

/// A value, or the reason that there is none.
pub type Result<T> = std::result::Result<T, Error>;

fn require(holds: bool, place: &str, problem: impl std::fmt::Display, cure: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error(crate::error::Error::bad_input(place, problem, cure))) }
}
