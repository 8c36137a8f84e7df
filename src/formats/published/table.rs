//! A published table as the readers give it, still in the publisher's names and units.

use std::rc::Rc;

use super::remarks::Remarks;
use crate::data::{Description, parse_number};
use crate::error::{Error, Result};
use crate::numerics::interval::Interval;
use crate::text::Source;

/// The name of a quantity, and its units.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    pub name: String,
    /// Empty if the file gives none.
    pub units: String,
}

/// The value of a variable that defines the bins.
#[derive(Clone, Debug, PartialEq)]
pub enum Coordinate {
    Range(Interval),
    Point(f64),
    Text(String),
}

/// A variable that defines the bins, with its value in each row.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub heading: Heading,
    pub values: Vec<Coordinate>,
}

/// Something that is the same in all rows of a column, such as a cut or the reaction.
#[derive(Clone, Debug, PartialEq)]
pub struct Qualifier {
    pub heading: Heading,
    pub value: String,
}

/// How far one source of error moves a value up and down, signed and in the units of that value.
#[derive(Clone, Debug, PartialEq)]
pub struct Shift {
    pub label: String,
    pub up: f64,
    pub down: f64,
}

/// One value of a column, with its errors.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// None where the table has a gap.
    pub value: Option<f64>,
    pub shifts: Vec<Shift>,
    pub line: usize,
}

/// A measured quantity, or a factor that goes with one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Column {
    pub heading: Heading,
    pub qualifiers: Vec<Qualifier>,
    /// Usually shared by all columns, but each block of a CSV file has its own.
    pub axes: Rc<[Axis]>,
    pub readings: Vec<Reading>,
}

/// What a file says was measured.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Observable {
    pub description: Description,
    /// Names the quantity if it is none that a [`Description`] can express, such as F₂.
    pub other: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// Says nothing of how errors are correlated, and its labels hold within one publication.
    #[default]
    HepData,
    /// A source is fully correlated unless its name says otherwise, and is the same in all files.
    XFitter,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub file: String,
    pub format: Format,
    /// Its name in a submission.
    pub name: String,
    /// The publisher's description in words.
    pub caption: String,
    /// What the file says of all its columns.
    pub observable: Observable,
    /// At least one.
    pub columns: Vec<Column>,
    /// xFitter's `Bin` columns as they are written. Its files of correlations name bins by them.
    pub bin_columns: Vec<(String, Vec<f64>)>,
    pub remarks: Remarks,
}

impl Coordinate {
    /// Reads `5`, `5.5-8.0`, `-1.0 TO 2.5`, `> 3000`, `150 < Q^2 < 200`, `[150, 200]` or
    /// `175 (BIN=150 TO 200)`, which may be in TeX and end in GeV. Anything else is text.
    pub fn parse(text: &str) -> Self {
        let simple = simplified(text);
        if let Some(point) = number(&simple) {
            return Self::Point(point);
        }
        let range =
            if simple.contains(['<', '>']) { inequality(&simple) } else { two_ends(&simple) };
        range.map_or_else(|| Self::Text(text.trim().to_owned()), Self::Range)
    }

    pub fn range(&self) -> Option<Interval> {
        if let Self::Range(range) = self { Some(*range) } else { None }
    }
}

/// A number, which may be infinite in YAML's or TeX's spelling.
pub fn number(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    parse_number(&text.replace(".inf", "inf").replace("\\infty", "inf").replace('∞', "inf"), false)
}

/// `text` in lower case, with plain `<` and `>`, and without TeX's spaces and units at its end.
fn simplified(text: &str) -> String {
    #[rustfmt::skip]
    const SPELLINGS: [(&str, &str); 20] = [
        ("\\geq", ">"), ("\\ge", ">"), ("\\gt", ">"), ("≥", ">"), (">=", ">"),
        ("\\leq", "<"), ("\\le", "<"), ("\\lt", "<"), ("≤", "<"), ("<=", "<"),
        ("\\mathrm", ""), ("\\text", ""), ("\\rm", ""), ("\\,", " "), ("\\;", " "), ("~", " "),
        ("$", ""), ("{", ""), ("}", ""), ("--", "-"),
    ];
    // In `-2--1`, the second dash is a sign.
    let spellings = &SPELLINGS[..SPELLINGS.len() - usize::from(text.trim().starts_with('-'))];
    let text =
        spellings.iter().fold(text.to_lowercase(), |text, (from, to)| text.replace(from, to));
    let text = text.split_once("(bin=").map_or(text.as_str(), |(_, bin)| bin.trim_end_matches(')'));
    match text.split_once("gev") {
        Some((value, power)) if power.chars().all(|c| "^*2² ".contains(c)) => value,
        _ => text,
    }
    .trim()
    .to_owned()
}

fn inequality(text: &str) -> Option<Interval> {
    let is_ascending = text.contains('<');
    let mut terms: Vec<Option<f64>> = text.split(['<', '>']).map(number).collect();
    if !is_ascending {
        terms.reverse();
    }
    match terms[..] {
        _ if is_ascending && text.contains('>') => None,
        [Some(min), None] => Some(Interval::new(min, f64::INFINITY)),
        [None, Some(max)] => Some(Interval::new(f64::NEG_INFINITY, max)),
        [Some(min), None, Some(max)] => Some(Interval::new(min, max)),
        _ => None,
    }
}

fn two_ends(text: &str) -> Option<Interval> {
    let bracketed = text.strip_prefix(['[', '(']).and_then(|text| text.strip_suffix([']', ')']));
    let (text, marks): (&str, &[&str]) = match bracketed {
        Some(inner) => (inner, &[",", ";", "-"]),
        None => (text, &["-", "–", "to", "...", ".."]),
    };
    marks.iter().flat_map(|mark| text.match_indices(mark)).find_map(|(at, mark)| {
        Some(Interval::new(number(&text[..at])?, number(&text[at + mark.len()..])?))
    })
}

/// A finite number, or none for a gap.
pub fn parse_value(text: &str, source: &Source, line: usize) -> Result<Option<f64>> {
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

/// An error of `value` in the units of that value. `text` is absolute, or ends in a per cent sign.
pub fn parse_error(text: &str, value: Option<f64>, source: &Source, line: usize) -> Result<f64> {
    let text = text.trim().trim_start_matches('±');
    let (text, unit) = match text.strip_suffix('%') {
        Some(percent) => (percent, value.unwrap_or(0.0) / 100.0),
        None => (text, 1.0),
    };
    Ok(unit * parse_value(text, source, line)?.unwrap_or(0.0))
}
