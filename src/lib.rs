//! The proton's gluon density from jets in electron–proton collisions, at next-to-leading order.
//!
//! This crate is the `mellinfit` program. Its stable interfaces are the commands, their JSON
//! output, the session files and the stored runs, which the manual in `docs/` describes.

mod cli;
mod data;
mod dis;
mod engine;
mod error;
mod fit;
mod interval;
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
