//! The real binary, as users and their scripts see it.

mod bad_input;
mod evolve;
mod fit;
mod predict;
mod references;
mod run;
mod support;
#[cfg(unix)]
mod terminal;
