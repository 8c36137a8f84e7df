//! The proton's gluon density from jets in electron–proton collisions, at next-to-leading order.
//!
//! The Monte Carlo runs once, and keeps each bin as complex Mellin moments. Every prediction after
//! that is a short sum along a contour. This library does what the `mellinfit` command does, without a
//! terminal; the manual in `docs/` describes the session files.
//!
//! # Run, predict and fit
//!
//! ```no_run
#![doc = include_str!("../examples/gluon_fit.rs")]
//! ```
//!
//! # Your own events
//!
//! The method serves any cross section with one incoming hadron.
//!
//! ```no_run
#![doc = include_str!("../examples/own_events.rs")]
//! ```

#![cfg_attr(feature = "internals", allow(missing_docs))]

mod cli;
mod cluster;
mod data;
mod dis;
mod engine;
mod error;
mod export;
mod fit;
mod formats;
#[cfg(test)]
mod fuzzing;
mod interval;
mod library;
mod mellin;
mod predict;
mod qcd;
mod report;
mod run;
mod session;
mod simd;
mod table;
#[cfg(test)]
mod testing;
mod text;
mod tui;
mod vegas;

pub use cli::main;
pub use library::{
    CrossSection, Error, Event, EventMoments, EventRange, Fit, Goal, Moments, Order, Parameter,
    Result, Session,
};
pub use num_complex::Complex64;

/// Who has written a file.
const PROGRAM: &str = concat!("mellinfit ", env!("CARGO_PKG_VERSION"));

/// What the benchmarks time. None of it is stable.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::dis::{Contribution, Generator, Sink, Stream, Terms, Weights};
    pub use crate::engine::{Analysis, run_in_memory};
    pub use crate::formats::pineappl::grid;
    pub use crate::qcd::{Component, Order};
    pub use crate::run::Goal;
    pub use crate::session::Session;
    pub use crate::simd::InstructionSet;
    pub use crate::table::{Filler, Layout, ScaleVariable, SubTable, Tabulator, XiVariable};
    pub use crate::vegas::{BLOCK, Block};
}
