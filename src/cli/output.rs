//! Results on standard output, everything else on standard error.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::ops::Range;
use std::path::Path;

use crate::error::{Diagnostic, Error, Result};
use crate::report;
use crate::run::{Loaded, Run};
use crate::session::{LabelledBin, Measurement, Session};
use crate::text::Printable;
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

/// The title, and the theory in one line.
pub fn heading(session: &Session, events: u64) -> String {
    format!("{}\n{}", Printable(session.caption()), Printable(&report::theory(session, events)))
}

pub fn require_absent(path: &Path, may_overwrite: bool) -> Result<()> {
    if path.exists() && !may_overwrite {
        return Err(Error::bad_input(
            path.display(),
            "the file exists",
            "name another, or allow it with --overwrite",
        ));
    }
    Ok(())
}

pub fn write_file(path: &Path, text: &str) -> Result<()> {
    std::fs::write(path, text).map_err(|error| {
        Error::failed(
            path.display(),
            format!("cannot write: {error}"),
            "check the path and its permissions",
        )
    })
}

/// For each measurement: its name, and a table of its bins with the `columns` for their indices.
pub fn tables(
    session: &Session,
    columns: impl Fn(Range<usize>, &[LabelledBin]) -> Vec<Column>,
) -> String {
    let all = session.bins();
    let of = |measurement: &Measurement| {
        let bins = &all[measurement.bins.clone()];
        let own = columns(measurement.bins.clone(), bins);
        let named = [vec![report::bins::numbers(bins)], report::bins::edges(bins)].concat();
        (!own.is_empty())
            .then(|| format!("{}\n{}", Printable(&measurement.name), table(&[named, own].concat())))
    };
    session.measurements.iter().filter_map(of).collect::<Vec<_>>().join("\n\n")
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

/// The run, after a warning if it is not the latest checkpoint.
pub fn with_warning(Loaded { run, damage }: Loaded) -> Run {
    damage.iter().for_each(warn);
    run
}
