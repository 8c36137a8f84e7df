//! The data files of the fitting program Alpos. The meaning of the keys is that of its `AData.cc`.
//!
//! A line is `Key value`. A list is `Key { … }`, and a table is `Key {{ … }}` with a row of names.

use std::rc::Rc;

use super::names::{Edge, edge};
use super::remarks::{Choice, Message, Remarks, listed};
use super::table::{Axis, Column, Coordinate, Format, Heading, Reading, Shift, Table, number};
use crate::error::{Error, Result};
use crate::numerics::interval::Interval;
use crate::text::Source;

const USED_KEYS: [&str; 6] =
    ["Data", "Errors", "ErrorSet", "ErrorUnit", "Description", "TheoryFactors"];
/// They name the publication, or steer Alpos's own prediction and output.
#[rustfmt::skip]
const HARMLESS_KEYS: [&str; 13] = [
    "AlposName", "Reference", "InspireHep", "TheoryFunction", "Filename", "Filenames", "Units",
    "MuRFuncForm", "MuFFuncForm", "ScaleFacMuR", "ScaleFacMuF", "iOrd", "Subsets",
];

/// The words of one line of the file.
struct Line<'a> {
    number: usize,
    words: Vec<&'a str>,
}

/// A key with what follows it: one line, or the lines between its braces.
struct Entry<'a> {
    key: &'a str,
    line: usize,
    rows: Vec<Line<'a>>,
}

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

pub fn is_in(source: &Source) -> bool {
    source.text.lines().any(|line| without_comment(line).split_whitespace().eq(["Data", "{{"]))
}

fn entries(source: &Source) -> Result<Vec<Entry<'_>>> {
    let mut entries = Vec::<Entry>::new();
    let mut is_open = false;
    for (number, line) in (1..).zip(source.text.lines().map(without_comment)) {
        let mut words: Vec<&str> =
            line.split(['{', '}', '"', ' ', '\t']).filter(|word| !word.is_empty()).collect();
        if !is_open && !words.is_empty() {
            entries.push(Entry { key: words.remove(0), line: number, rows: Vec::new() });
        }
        if let Some(entry) = entries.last_mut().filter(|_| !words.is_empty()) {
            entry.rows.push(Line { number, words });
        }
        is_open = (is_open || line.contains('{')) && !line.contains('}');
    }
    match entries.last().filter(|_| is_open) {
        Some(Entry { key, line, .. }) => Err(Error::bad_input(
            source.place(*line),
            format!("the braces of `{key}` are never closed"),
            "check that the file is complete",
        )),
        None => Ok(entries),
    }
}

/// A table of the file, whose rows are as long as its row of names.
struct Sheet<'a> {
    source: &'a Source,
    key: &'a str,
    names: &'a Line<'a>,
    rows: &'a [Line<'a>],
}

impl<'a> Sheet<'a> {
    fn new(source: &'a Source, entries: &'a [Entry<'a>], key: &'a str) -> Result<Self> {
        let found = entries.iter().find(|entry| entry.key == key);
        let Some((names, rows)) = found.and_then(|entry| entry.rows.split_first()) else {
            let problem = format!("the table `{key}` is missing");
            return Err(Error::bad_input(&source.name, problem, "check that the file is complete"));
        };
        if let Some(row) = rows.iter().find(|row| row.words.len() != names.words.len()) {
            let problem = format!(
                "the row has {} cells, but there are {} columns",
                row.words.len(),
                names.words.len()
            );
            return Err(Error::bad_input(
                source.place(row.number),
                problem,
                "give each column one cell",
            ));
        }
        Ok(Self { source, key, names, rows })
    }

    fn column(&self, name: &str) -> Result<usize> {
        self.names.words.iter().position(|&own| own == name).ok_or_else(|| {
            let problem = format!("the table `{}` has no column `{name}`", self.key);
            Error::bad_input(self.source.place(self.names.number), problem, "add it")
        })
    }

    fn numbers(&self, column: usize) -> Result<Vec<f64>> {
        let of_row = |row: &Line| {
            number(row.words[column]).filter(|value| !value.is_nan()).ok_or_else(|| {
                let problem = format!("`{:.40}` is not a number", row.words[column]);
                Error::bad_input(
                    self.source.place(row.number),
                    problem,
                    "write a plain number, such as 12.5",
                )
            })
        };
        self.rows.iter().map(of_row).collect()
    }
}

/// The label of an error whose type is `code`, in the spelling that gives it its role by xFitter's rules.
/// In the code, S marks a statistical error, C a matrix, and a number the correlated share.
fn label(name: &str, set: &str, code: &str, place: &str, remarks: &mut Remarks) -> String {
    let code = code.to_uppercase().replace("MATRIX", "C");
    let share = code.trim_matches(|c: char| c.is_alphabetic()).parse().unwrap_or(1.0);
    let is_statistical =
        code.contains('S') || name.eq_ignore_ascii_case("stat") && !code.contains('Y');
    if code.contains('C') {
        let problem = format!(
            "`{name}` has a matrix of correlations, which is not read; it is taken as uncorrelated"
        );
        remarks.warn(Message::new(
            place,
            problem,
            "for the statistical error, write the matrix into NAME.stat-corr.csv",
        ));
    } else if share != 0.0 && share != 1.0 {
        let problem =
            format!("`{name}` is correlated to {share}, but is taken as fully correlated");
        remarks.warn(Message::asking(place, problem, Choice::Roles));
    }
    match (code.contains('C') || share == 0.0, is_statistical) {
        (true, true) => "stat".to_owned(),
        (true, false) => format!("{name} uncor"),
        (false, _) => format!("{set}_{name}"),
    }
}

pub fn parse(source: &Source) -> Result<Table> {
    let entries = entries(source)?;
    let mut remarks = Remarks::default();
    let text = |key: &str| {
        let rows = entries.iter().filter(|entry| entry.key == key).flat_map(|entry| &entry.rows);
        rows.flat_map(|row| row.words.clone()).collect::<Vec<_>>().join(" ")
    };
    let is_known = |key: &&str| USED_KEYS.contains(key) || HARMLESS_KEYS.contains(key);
    let unknown: Vec<&str> =
        entries.iter().map(|entry| entry.key).filter(|key| !is_known(key)).collect();
    if !unknown.is_empty() {
        let problem = format!("these keys are not used: {}", listed(unknown));
        remarks.warn(Message::new(
            &source.name,
            problem,
            "if they hold cuts or settings, make the session match them",
        ));
    }
    let data = Sheet::new(source, &entries, "Data")?;
    let mut unused: Vec<usize> = (0..data.names.words.len()).collect();
    let mut take = |name: &str| {
        let column = data.column(name)?;
        unused.retain(|&other| other != column);
        data.numbers(column)
    };
    let mut measured = column(&data, "Sigma", &take("Sigma")?);

    let unit = text("ErrorUnit").to_lowercase();
    let size = |value: f64| match unit.as_str() {
        "absolute" => Ok(1.0),
        "relative" => Ok(value),
        "percent" => Ok(value / 100.0),
        _ => Err(Error::bad_input(
            &source.name,
            format!("`ErrorUnit` is `{unit:.40}`"),
            "write Absolute, Relative or Percent",
        )),
    };
    let errors = Sheet::new(source, &entries, "Errors")?;
    let [name, columns] = [errors.column("ErrorName")?, errors.column("Column")?];
    let code = errors.column("Type").or_else(|_| errors.column("Correlation"))?;
    for Line { number: line, words } in errors.rows {
        let label =
            label(words[name], &text("ErrorSet"), words[code], &source.place(*line), &mut remarks);
        // A side is the name of a column, or one number for all rows.
        let mut side = |side: &str| {
            number(side).map_or_else(|| take(side), |size| Ok(vec![size; data.rows.len()]))
        };
        let (up, down) = if let Some((up, down)) = words[columns].split_once(':') {
            (side(up)?, side(down)?)
        } else {
            let both = side(words[columns])?;
            (both.clone(), both.iter().map(|size| -size).collect())
        };
        for (reading, (up, down)) in measured.readings.iter_mut().zip(up.into_iter().zip(down)) {
            let size = size(reading.value.unwrap_or_default())?;
            reading.shifts.push(Shift { label: label.clone(), up: size * up, down: size * down });
        }
    }

    let axes = axes(&data, &mut unused)?;
    let mut columns = vec![measured];
    for index in unused {
        columns.push(column(&data, data.names.words[index], &data.numbers(index)?));
    }
    columns.iter_mut().for_each(|column| column.axes = Rc::clone(&axes));
    if !text("TheoryFactors").is_empty() {
        remarks.assume(format!("Alpos multiplies its theory by {}", text("TheoryFactors")));
    }
    Ok(Table {
        file: source.name.clone(),
        format: Format::XFitter,
        caption: text("Description"),
        columns,
        remarks,
        ..Table::default()
    })
}

fn heading(name: &str) -> Heading {
    Heading { name: name.to_owned(), units: String::new() }
}

fn column(data: &Sheet, name: &str, values: &[f64]) -> Column {
    let reading = |(row, &value): (&Line, &f64)| Reading {
        value: Some(value),
        shifts: Vec::new(),
        line: row.number,
    };
    let readings = data.rows.iter().zip(values).map(reading).collect();
    Column { heading: heading(name), readings, ..Column::default() }
}

/// Takes the pairs of edges out of the `unused` columns.
fn axes(data: &Sheet, unused: &mut Vec<usize>) -> Result<Rc<[Axis]>> {
    let edge_of = |column: usize| edge(data.names.words[column]);
    let mut axes = Vec::new();
    for lower in unused.clone() {
        let Some((variable, Edge::Lower)) = edge_of(lower) else { continue };
        let opposite = Some((variable.clone(), Edge::Upper));
        let Some(&upper) = unused.iter().find(|&&other| edge_of(other) == opposite) else {
            continue;
        };
        let ranges = data.numbers(lower)?.into_iter().zip(data.numbers(upper)?);
        let values = ranges.map(|(min, max)| Coordinate::Range(Interval::new(min, max))).collect();
        axes.push(Axis { heading: heading(&variable), values });
        unused.retain(|&other| other != lower && other != upper);
    }
    Ok(axes.into())
}
