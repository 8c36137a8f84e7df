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
//! | to | use |
//! |---|---|
//! | change the theory, the parameters or the contour | the `set_` methods of [`Session`] |
//! | keep checkpoints, follow a run, or stop it | [`Session::run_with`] and [`RunOptions`] |
//! | see moments on the contour, and how their sum converges | [`Session::prediction`] |
//! | get densities, and a fit's bands | [`Session::evolve`], [`Fit::evolve`] |
//! | drive χ² with a minimiser or a sampler of your own | [`Session::chi_squared`] |
//! | write tables, figures, LHAPDF sets and PineAPPL grids | [`Prediction::export`], [`Fit::export`] |
//! | show a result as text or HTML | its [`Summary`] |
//!
//! # Your own observable
//!
//! A function of an event's momenta gets the same Monte Carlo, moments and fits as the built-in ones.
//!
//! ```no_run
#![doc = include_str!("../examples/own_observable.rs")]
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
// Much of the lower modules serves only the commands.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod cluster;
mod data;
mod engine;
mod error;
mod export;
mod figure;
mod fit;
mod formats;
#[cfg(test)]
mod fuzzing;
mod inclusive;
mod jets;
mod library;
mod numerics;
mod partonic;
mod predict;
mod qcd;
#[cfg(any(test, feature = "internals"))]
mod readers;
mod report;
mod run;
mod session;
#[cfg(test)]
mod testing;
mod text;
#[cfg(feature = "cli")]
mod tui;

#[cfg(feature = "cli")]
pub use cli::main;
pub use library::{
    Bin, ChiSquared, Collision, Contour, ContourPoint, CrossSection, Datum, Density, Entry, Error,
    ErrorKind, Event, EventMoments, EventRange, Evolved, Fit, FittedBin, Folder, Format,
    FourMomentum, Frame, FreeParameter, Goal, Moments, Observable, Order, Parameter,
    PartonicMoments, Prediction, Progress, Result, RunOptions, Session, Summary,
};
pub use num_complex::Complex64;

/// Who has written a file.
const PROGRAM: &str = concat!("mellinfit ", env!("CARGO_PKG_VERSION"));

/// What the benchmarks time and the fuzzer feeds. None of it is stable.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::analysis::{Analysis, run_in_memory};
    pub use crate::error::panic_is_expected;
    pub use crate::formats::pineappl::grid;
    pub use crate::jets::{Contribution, Generator, Sink, Stratum, Terms, WeightedEvent, Weights};
    pub use crate::numerics::sampling::{BLOCK, Block};
    pub use crate::numerics::simd::InstructionSet;
    pub use crate::partonic::axes::{ScaleVariable, XiVariable};
    pub use crate::qcd::{Component, Order};
    pub use crate::readers::{READERS, Reader};
    pub use crate::run::Goal;
    pub use crate::run::table::{
        CrossSections, Filler, Layout, MonteCarloErrors, ScalePoint, Space, SubTable,
    };
    pub use crate::session::Session;
}
