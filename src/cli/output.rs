//! Results on standard output, everything else on standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use crate::error::{Diagnostic, Error, Result};
use crate::text::columns::{self, Column};

/// Prints `text` and a newline. A reader that has seen enough, such as `head`, is no error.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout().lock(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Error::failed(
            "standard output",
            format!("cannot write: {error}"),
            "send the output elsewhere",
        )),
        _ => Ok(()),
    }
}

pub fn print_json(document: &serde_json::Value) -> Result<()> {
    print(format_args!("{document:#}"))
}

pub fn table(columns: &[Column]) -> String {
    columns::lines(columns, 2).join("\n")
}

pub fn note(text: impl Display) {
    // With standard error gone, there is nowhere left to complain.
    let _ = writeln!(io::stderr().lock(), "{text}");
}

pub fn warn(warning: &Diagnostic) {
    note(format_args!("warning: {warning}"));
}
