//! Measurements as experiments publish them, and their conversion to our table.

mod convert;
mod correlations;
mod hepdata;
mod hepdata_csv;
mod kinematics;
mod namelist;
mod sources;
mod xfitter;
pub mod xfitter_correlations;

pub use convert::{Choices, convert};
pub use correlations::correlations;
pub use kinematics::Variable;
pub use sources::Shares;

use std::path::Path;

use super::read_text;
use crate::data::parse_number;
use crate::error::{Error, Result};
use crate::interval::Interval;
use crate::text::Source;

/// The name of a variable, and its units.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    pub name: String,
    /// None if the format has no place for them.
    pub units: Option<String>,
}

/// The value of a variable that defines the bins.
#[derive(Clone, Debug, PartialEq)]
pub enum Coordinate {
    Range(Interval),
    Point(f64),
    Text(String),
}

/// One source's shifts of a value, in the units of that value.
#[derive(Clone, Debug, PartialEq)]
pub struct Shift {
    pub label: String,
    pub up: f64,
    pub down: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// None where the table has a gap.
    pub value: Option<f64>,
    pub shifts: Vec<Shift>,
    pub line: usize,
}

/// A measured quantity.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    pub heading: Heading,
    /// What is the same in all its rows.
    pub qualifiers: Vec<(Heading, Coordinate)>,
    pub readings: Vec<Reading>,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub file: String,
    /// Its name in a submission.
    pub name: String,
    pub axes: Vec<(Heading, Vec<Coordinate>)>,
    pub columns: Vec<Column>,
    /// Whether the format says that a source is fully correlated unless it is named otherwise, and is
    /// the same in all files that name it.
    pub sources_are_correlated: bool,
    /// What the reader has assumed or passed over.
    pub notes: Vec<String>,
}

impl Coordinate {
    /// `5`, `5.5-8.0`, `-1.0 TO 2.5`, or else text.
    fn parse(text: &str) -> Self {
        let (text, number) = (text.trim(), |text: &str| parse_number(text.trim(), false));
        let lower = text.to_ascii_lowercase();
        let mut marks = ["-", "–", " to "].into_iter().flat_map(|mark| lower.match_indices(mark));
        let range = |(at, mark): (usize, &str)| {
            Some(Interval::new(number(&text[..at])?, number(&text[at + mark.len()..])?))
        };
        number(text)
            .map(Self::Point)
            .or_else(|| marks.find_map(range).map(Self::Range))
            .unwrap_or_else(|| Self::Text(text.to_owned()))
    }
}

/// A value, which may be a gap.
fn value(text: &str, source: &Source, line: usize) -> Result<Option<f64>> {
    if ["", "-", "–"].contains(&text.trim()) {
        return Ok(None);
    }
    let number = parse_number(text.trim(), false).filter(|number| number.is_finite());
    number.map(Some).ok_or_else(|| {
        Error::bad_input(
            source.place(line),
            format!("`{text:.40}` is not a number"),
            "write a plain number, such as 12.5",
        )
    })
}

/// An error of `of`, which is absolute or ends in a per cent sign.
fn error(text: &str, of: Option<f64>, source: &Source, line: usize) -> Result<f64> {
    let (text, unit) =
        text.trim().strip_suffix('%').map_or((text, 1.0), |text| (text, of.unwrap_or(0.0) / 100.0));
    Ok(unit * value(text, source, line)?.unwrap_or(0.0))
}

/// A table that can be chosen. It is read only if it is.
pub struct Entry {
    pub name: String,
    /// The stem of its file.
    pub stem: String,
    pub description: String,
    pub read: Box<dyn Fn() -> Result<Table>>,
}

impl Entry {
    fn of(table: Table, description: &str) -> Self {
        let stem =
            Path::new(&table.file).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let name = if table.name.is_empty() { stem.clone() } else { table.name.clone() };
        Self {
            name,
            stem,
            description: description.to_owned(),
            read: Box::new(move || Ok(table.clone())),
        }
    }
}

fn has_line_that_begins(source: &Source, start: &str) -> bool {
    source.text.lines().any(|line| line.trim_start().to_ascii_lowercase().starts_with(start))
}

/// The tables in a file of any of the formats. Others that it names lie beside `path`.
pub fn entries_in(source: &Source, path: &Path) -> Result<Vec<Entry>> {
    let begins = |start| has_line_that_begins(source, start);
    let mentions = |word| source.text.contains(word);
    if begins("&data") {
        Ok(vec![Entry::of(xfitter::parse(source)?, "")])
    } else if xfitter_correlations::is_in(source) {
        let cure = "import the data file, and name this one with --correlations";
        Err(Error::bad_input(&source.name, "it holds only correlations", cure))
    } else if !begins("#:") && (mentions("dependent_variables") || mentions("data_file")) {
        hepdata::entries(source, path.parent().unwrap_or(Path::new("")))
    } else {
        Ok(vec![Entry::of(hepdata_csv::parse(source)?, "")])
    }
}

/// The tables in a file, or in the folder of a submission.
pub fn entries(path: &Path) -> Result<Vec<Entry>> {
    if !path.is_dir() {
        return entries_in(&read_text(path)?, path);
    }
    if path.join("submission.yaml").is_file() {
        return entries(&path.join("submission.yaml"));
    }
    let is_table = |file: &Path| {
        file.extension()
            .is_some_and(|end| ["csv", "yaml"].iter().any(|known| end.eq_ignore_ascii_case(known)))
    };
    let mut files: Vec<_> = path
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .filter(|file| file.is_file() && is_table(file))
        .collect();
    // Table2 comes before Table10.
    files.sort_by_key(|file| (file.as_os_str().len(), file.clone()));
    if files.is_empty() {
        return Err(Error::bad_input(
            path.display(),
            "it has no submission.yaml and no tables",
            "name the folder of an unpacked submission, or one file",
        ));
    }
    Ok(files
        .iter()
        .map(|file| entries(file))
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect())
}
