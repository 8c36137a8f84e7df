//! xFitter's data files: a Fortran namelist `&Data` that describes the columns, and then the rows.

use std::collections::HashMap;

use super::{Column, Coordinate, Heading, Reading, Shift, Table};
use crate::error::{Error, Result};
use crate::interval::Interval;
use crate::text::Source;

const MOST_COLUMNS: usize = 10_000;

/// The values of each name, which is in lower case, with its line.
struct Namelist<'a> {
    source: &'a Source,
    entries: HashMap<String, (usize, Vec<String>)>,
}

/// Words, quoted strings with their quotes, `=` and `*`, up to a comment.
fn tokens(mut line: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    loop {
        line = line.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        let length = match line.chars().next() {
            None | Some('!') => return tokens,
            Some('=' | '*') => 1,
            Some(quote @ ('\'' | '"')) => line[1..].find(quote).map_or(line.len(), |at| at + 2),
            Some(_) => {
                line.find(|c: char| c.is_whitespace() || ",=*!".contains(c)).unwrap_or(line.len())
            }
        };
        tokens.push(&line[..length]);
        line = &line[length..];
    }
}

impl<'a> Namelist<'a> {
    fn new(source: &'a Source, lines: &[(usize, &str)]) -> Result<Self> {
        let all: Vec<(usize, &str)> = lines
            .iter()
            .flat_map(|&(line, text)| tokens(text).into_iter().map(move |token| (line, token)))
            .collect();
        let (mut entries, mut rest) = (HashMap::<String, (usize, Vec<String>)>::new(), &all[..]);
        // The name that is being filled, and the place of its next value.
        let mut filling = (String::new(), 0);
        while let [(line, token), after @ ..] = rest {
            let refuse = || {
                Error::bad_input(
                    source.place(*line),
                    format!("`{token:.40}` is not a count or an index from 1 to {MOST_COLUMNS}"),
                    "correct it",
                )
            };
            let count = |text: &str| {
                text.parse::<usize>()
                    .ok()
                    .filter(|count| (1..=MOST_COLUMNS).contains(count))
                    .ok_or_else(refuse)
            };
            let (repeats, value);
            (repeats, value, rest) = match after {
                [(_, "="), after @ ..] => {
                    let (name, index) = token.split_once('(').unwrap_or((token, "1"));
                    filling = (
                        name.to_lowercase(),
                        count(index.split([')', ':']).next().unwrap_or(""))? - 1,
                    );
                    entries.entry(filling.0.clone()).or_insert((*line, Vec::new()));
                    (0, "", after)
                }
                [(_, "*"), (_, value), after @ ..] => (count(token)?, *value, after),
                _ => (1, *token, after),
            };
            if let Some((_, values)) =
                entries.get_mut(&filling.0).filter(|_| filling.1 + repeats <= MOST_COLUMNS)
            {
                values.resize(values.len().max(filling.1 + repeats), String::new());
                values[filling.1..][..repeats]
                    .fill(value.trim_matches(['\'', '"']).trim().to_owned());
                filling.1 += repeats;
            }
        }
        Ok(Self { source, entries })
    }

    fn values(&self, name: &str) -> &[String] {
        self.entries.get(&name.to_lowercase()).map_or(&[], |(_, values)| values)
    }

    fn error(&self, name: &str, problem: String) -> Error {
        let line = self.entries.get(&name.to_lowercase()).map_or(1, |(line, _)| *line);
        Error::bad_input(
            self.source.place(line),
            format!("`{name}` {problem}"),
            "make &Data and the rows below it agree",
        )
    }

    fn count(&self, name: &str) -> Result<usize> {
        let count =
            self.values(name).first().and_then(|text| text.parse().ok()).filter(|&count| count > 0);
        count.ok_or_else(|| self.error(name, "is missing, or not a positive number".to_owned()))
    }

    /// At least `count` values.
    fn list(&self, name: &str, count: usize) -> Result<&[String]> {
        self.values(name).get(..count).ok_or_else(|| {
            self.error(name, format!("has {} entries, but needs {count}", self.values(name).len()))
        })
    }

    /// The value that `DataInfo` has for an entry of `CInfo`.
    fn info(&self, name: &str) -> Option<f64> {
        let index = self.values("CInfo").iter().position(|own| own.eq_ignore_ascii_case(name))?;
        crate::data::parse_number(self.values("DataInfo").get(index)?, false)
    }
}

/// A line's number and its text.
type Line<'a> = (usize, &'a str);

/// The lines of `&Data`, and the rows outside every namelist that follow it.
fn sections(source: &Source) -> (Vec<Line<'_>>, Vec<Line<'_>>) {
    let (mut described, mut rows, mut within) = (Vec::new(), Vec::new(), None);
    for (line, text) in (1..).zip(source.text.lines().map(str::trim)) {
        let first = tokens(text).first().map(|token| token.to_lowercase()).unwrap_or_default();
        match first.as_str() {
            "&end" | "/" => within = None,
            name if name.starts_with('&') => {
                within = Some(name == "&data");
                described.extend((name == "&data").then(|| (line, text.get(5..).unwrap_or(""))));
            }
            "" | "*" => {}
            _ if within == Some(true) => described.push((line, text)),
            _ if within.is_none() && !described.is_empty() && !text.starts_with('#') => {
                rows.push((line, text))
            }
            _ => {}
        }
    }
    (described, rows)
}

pub fn parse(source: &Source) -> Result<Table> {
    let (described, lines) = sections(source);
    let namelist = Namelist::new(source, &described)?;
    let count = namelist.count("NColumn")?;
    let (names, kinds) = (namelist.list("ColumnName", count)?, namelist.list("ColumnType", count)?);
    let of_kind = |kind: &'static str| {
        (0..count).filter(move |&column| kinds[column].eq_ignore_ascii_case(kind))
    };
    let sigma = of_kind("Sigma")
        .next()
        .ok_or_else(|| namelist.error("ColumnType", "has no 'Sigma'".to_owned()))?;
    let in_percent = namelist
        .list("Percent", of_kind("Error").count())?
        .iter()
        .map(|flag| flag.trim_start_matches('.').starts_with(['t', 'T']));
    let errors: Vec<(usize, bool)> = of_kind("Error").zip(in_percent).collect();
    if lines.len() != namelist.count("NData")? {
        return Err(namelist.error("NData", format!("is not the number of rows, {}", lines.len())));
    }
    let mut rows = Vec::new();
    for (line, text) in lines {
        let numbers =
            tokens(text).into_iter().take(count).map(|word| super::value(word, source, line));
        let numbers: Vec<f64> = numbers.filter_map(Result::transpose).collect::<Result<_>>()?;
        if numbers.len() < count {
            return Err(Error::bad_input(
                source.place(line),
                format!("the row has {} numbers, but NColumn is {count}", numbers.len()),
                "complete it",
            ));
        }
        rows.push((line, numbers));
    }
    let mut table = Table {
        file: source.name.clone(),
        name: namelist.values("Name").concat(),
        sources_are_correlated: true,
        ..Table::default()
    };
    let switched_off =
        rows.extract_if(.., |(_, row)| of_kind("Flag").any(|column| row[column] == 0.0)).count();
    table.notes.extend(
        (switched_off > 0).then(|| format!("{switched_off} rows with the flag 0 are left out")),
    );
    let heading = |name: &str| Heading { name: name.to_owned(), units: None };
    let column = |index: usize, errors: &[(usize, bool)]| {
        let reading = |(line, row): &(usize, Vec<f64>)| {
            let sizes = errors.iter().map(|&(own, in_percent)| {
                (
                    names[own].as_str(),
                    if in_percent { row[own] * row[index] / 100.0 } else { row[own] },
                )
            });
            Reading { value: Some(row[index]), shifts: shifts(sizes), line: *line }
        };
        Column {
            heading: heading(&names[index]),
            qualifiers: Vec::new(),
            readings: rows.iter().map(reading).collect(),
        }
    };
    table.columns.push(column(sigma, &errors));
    for index in of_kind("Bin") {
        let name = names[index].to_lowercase();
        let partner = |from: &str, to: &str| {
            of_kind("Bin").find(|&other| {
                name.contains(from) && names[other].to_lowercase() == name.replace(from, to)
            })
        };
        let values = |coordinate: &dyn Fn(&[f64]) -> Coordinate| {
            rows.iter().map(|(_, row)| coordinate(row)).collect()
        };
        if let Some(upper) = partner("min", "max") {
            table.axes.push((
                heading(&name.replace("min", "")),
                values(&|row| Coordinate::Range(Interval::new(row[index], row[upper]))),
            ));
        } else if partner("max", "min").is_none() {
            // Beside ranges, a `Bin` column holds a factor on the theory, or a bin's centre.
            if of_kind("Bin").any(|other| names[other].to_lowercase().contains("min")) {
                table.columns.push(column(index, &[]));
            } else {
                table
                    .axes
                    .push((heading(&names[index]), values(&|row| Coordinate::Point(row[index]))));
            }
        }
    }
    let is_charged = namelist.values("Reaction").concat().starts_with("CC");
    if namelist.info("reduced").is_some_and(|reduced| (reduced != 0.0) == is_charged) {
        let cure =
            "neutral currents are reduced cross sections here, and charged currents d²σ/dx dQ²";
        return Err(Error::bad_input(
            source.place(namelist.entries["cinfo"].0),
            "`reduced` says that the cross section has the other form",
            cure,
        ));
    }
    Ok(table)
}

/// `name+` and `name-` are the two sides of one source. What follows a colon tells xFitter how to
/// treat a source, and is no part of its name.
fn shifts<'a>(sizes: impl Iterator<Item = (&'a str, f64)>) -> Vec<Shift> {
    let mut shifts: Vec<Shift> = Vec::new();
    for (name, size) in sizes {
        let side = name.chars().next_back().filter(|last| ['+', '-'].contains(last));
        let label = name.trim_end_matches(['+', '-']).split(':').next().unwrap_or("").to_owned();
        match (side, shifts.iter_mut().find(|shift| shift.label == label)) {
            (Some('+'), Some(other)) => other.up = size,
            (Some(_), Some(other)) => other.down = size,
            (Some('-'), None) => shifts.push(Shift { label, up: -size, down: size }),
            _ => shifts.push(Shift { label, up: size, down: -size }),
        }
    }
    shifts
}
