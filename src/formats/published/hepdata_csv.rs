//! HEPData's CSV export, as its program `hepdata-converter` writes it.
//!
//! Lines that begin with `#:` hold the table's name and its qualifiers. Each measured quantity then
//! has a header row and rows of its own. A range is the three columns `X`, `X LOW` and `X HIGH`, and an
//! error the two columns `label +` and `label -`.

use super::{Column, Coordinate, Heading, Reading, Shift, Table};
use crate::data::{SEPARATORS, cells, parse_number};
use crate::error::{Error, Result};
use crate::interval::Interval;
use crate::text::Source;

/// A line's number and its cells.
type Row = (usize, Vec<String>);

const NOT_HEPDATA: &str = "give a table from HEPData, as YAML or CSV, or an xFitter data file";

/// `name [units]`
fn heading(cell: &str) -> Heading {
    let (name, units) =
        cell.strip_suffix(']').and_then(|rest| rest.rsplit_once(" [")).unwrap_or((cell, ""));
    Heading { name: name.to_owned(), units: Some(units.to_owned()) }
}

fn is_header(cells: &[String]) -> bool {
    cells.len() > 1
        && cells.iter().all(|cell| !cell.is_empty() && parse_number(cell, true).is_none())
}

pub fn parse(source: &Source) -> Result<Table> {
    let split = |line: &str, separator| {
        let mut cells: Vec<String> = cells(line, separator).into_iter().map(String::from).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    };
    // The separator is the one with which the last line has the most cells. A comma comes last,
    // since it may mark decimals.
    let last = source
        .text
        .lines()
        .rfind(|line| line.contains(|c: char| c.is_ascii_digit()) && !line.starts_with('#'))
        .unwrap_or_default();
    let separator = SEPARATORS[1..3]
        .iter()
        .copied()
        .find(|&separator| split(last, separator).len() > 1)
        .unwrap_or(b',');
    let mut table = Table { file: source.name.clone(), ..Table::default() };
    let (mut qualifiers, mut blocks) = (Vec::new(), Vec::<(Vec<_>, Row, Vec<Row>)>::new());
    for (line, text) in (1..).zip(source.text.lines()) {
        let mut cells = split(text, separator);
        // A program that changes the separator may leave the comments as they are.
        if cells.len() == 1 && text.starts_with("#:") {
            cells = split(text, b',');
        }
        let Some(first) = cells.first() else { continue };
        if let Some(name) = first.strip_prefix("#: name: ") {
            name.clone_into(&mut table.name);
        } else if let (Some(name), [_, .., value]) = (first.strip_prefix("#: "), &cells[..]) {
            qualifiers
                .extend((!name.contains(": ")).then(|| (heading(name), Coordinate::parse(value))));
        } else if first.starts_with('#') {
        } else if is_header(&cells) {
            // A title, or the rest of a description, only looks like a header.
            blocks.pop_if(|(inherited, _, rows)| {
                rows.is_empty() && {
                    qualifiers.append(inherited);
                    true
                }
            });
            blocks.push((std::mem::take(&mut qualifiers), (line, cells), Vec::new()));
        } else if let Some((.., rows)) =
            blocks.last_mut().filter(|(_, _, rows)| cells.len() > 1 || !rows.is_empty())
        {
            for cell in cells.iter_mut().filter(|cell| {
                separator != b',' && parse_number(cell.trim_end_matches('%'), true).is_some()
            }) {
                *cell = cell.replace(',', ".");
            }
            rows.push((line, cells));
        }
    }
    for (qualifiers, header, rows) in blocks.into_iter().filter(|(.., rows)| !rows.is_empty()) {
        let (axes, column) = block(source, &header, &rows)?;
        table.axes = axes;
        table.columns.push(Column { qualifiers, ..column });
    }
    if table.columns.is_empty() {
        Err(Error::bad_input(source.place(1), "there is no table here", NOT_HEPDATA))
    } else {
        Ok(table)
    }
}

type Axes = Vec<(Heading, Vec<Coordinate>)>;

fn block(source: &Source, (header_line, header): &Row, rows: &[Row]) -> Result<(Axes, Column)> {
    if let Some((line, cells)) =
        rows.iter().find(|(_, cells)| cells.len() > header.len() || cells.len() + 1 < header.len())
    {
        let problem =
            format!("the row has {} cells, but there are {} columns", cells.len(), header.len());
        return Err(Error::bad_input(source.place(*line), problem, "download the table again"));
    }
    let ends_in = |column: usize, end: &str| {
        header.get(column).is_some_and(|name| name.to_lowercase().ends_with(end))
    };
    let is_error = |column: usize| ends_in(column, " +") && ends_in(column + 1, " -");
    let first_error = (0..header.len()).find(|&column| is_error(column)).unwrap_or(header.len());
    let stray = (first_error..header.len()).step_by(2).find(|&column| !is_error(column));
    let (Some(measured @ 1..), None) = (first_error.checked_sub(1), stray) else {
        return Err(Error::bad_input(
            source.place(*header_line),
            "the columns are not bins, one value, and pairs of errors",
            NOT_HEPDATA,
        ));
    };
    fn cell(row: &Row, column: usize) -> &str {
        row.1.get(column).map_or("", String::as_str)
    }
    let (mut axes, mut column) = (Vec::new(), 0);
    while column < measured {
        let is_range = ends_in(column + 1, " low") && ends_in(column + 2, " high");
        let coordinate = |row: &Row| match [1, 2]
            .map(|offset| parse_number(cell(row, column + offset), false).filter(|_| is_range))
        {
            [Some(low), Some(high)] => Coordinate::Range(Interval::new(low, high)),
            _ => Coordinate::parse(cell(row, column)),
        };
        axes.push((heading(&header[column]), rows.iter().map(coordinate).collect()));
        column += if is_range { 3 } else { 1 };
    }
    let reading = |row: &Row| {
        let value = super::value(cell(row, measured), source, row.0)?;
        let shift = |column: usize| {
            let size = |column| super::error(cell(row, column), value, source, row.0);
            Ok(Shift {
                label: header[column].trim_end_matches('+').trim_end().to_owned(),
                up: size(column)?,
                down: size(column + 1)?,
            })
        };
        Ok(Reading {
            value,
            shifts: (first_error..header.len()).step_by(2).map(shift).collect::<Result<_>>()?,
            line: row.0,
        })
    };
    Ok((
        axes,
        Column {
            heading: heading(&header[measured]),
            qualifiers: Vec::new(),
            readings: rows.iter().map(reading).collect::<Result<_>>()?,
        },
    ))
}
