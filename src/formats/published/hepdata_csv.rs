//! HEPData's CSV export, as its program `hepdata-converter` writes it.
//!
//! Lines that begin with `#:` hold the table's name, its keywords and its qualifiers. Each measured
//! quantity is a block with a header row and rows of its own. A range is the three columns `X`,
//! `X LOW` and `X HIGH`, and an error the two columns `label +` and `label -`.

use super::table::{
    Axis, Column, Coordinate, Heading, Observable, Qualifier, Reading, Shift, Table, number,
    parse_error, parse_value,
};
use crate::data::{cells, parse_number};
use crate::error::{Error, Result};
use crate::numerics::interval::Interval;
use crate::text::Source;

const NOT_HEPDATA: &str = "give a table from HEPData, as YAML or CSV, or an xFitter data file";

struct Line {
    number: usize,
    cells: Vec<String>,
}

impl Line {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// The lines of one measured quantity.
struct Block {
    qualifiers: Vec<Qualifier>,
    header: Line,
    rows: Vec<Line>,
}

/// Reads `name [units]`.
fn heading(cell: &str) -> Heading {
    let (name, units) =
        cell.strip_suffix(']').and_then(|rest| rest.rsplit_once(" [")).unwrap_or((cell, ""));
    Heading { name: name.to_owned(), units: units.to_owned() }
}

fn is_header(cells: &[String]) -> bool {
    let is_name = |cell: &String| {
        let is_gap = ["", "-", "–"].contains(&cell.as_str());
        !is_gap && parse_number(cell, true).is_none()
    };
    cells.len() > 1 && cells.iter().all(is_name)
}

/// The cells of a line, without the empty ones at its end.
fn split(line: &str, separator: u8) -> Vec<String> {
    let mut cells: Vec<String> = cells(line, separator).into_iter().map(String::from).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// The separator that splits the last row of numbers. A comma is tried last, since it may mark
/// decimals.
fn separator(source: &Source) -> u8 {
    let is_row =
        |line: &&str| line.contains(|c: char| c.is_ascii_digit()) && !line.starts_with('#');
    let last = source.text.lines().rfind(is_row).unwrap_or_default();
    [b';', b'\t'].into_iter().find(|&separator| split(last, separator).len() > 1).unwrap_or(b',')
}

pub fn parse(source: &Source) -> Result<Table> {
    let separator = separator(source);
    let mut table = Table { file: source.name.clone(), ..Table::default() };
    let mut qualifiers = Vec::new();
    let mut blocks: Vec<Block> = Vec::new();
    for (number, text) in (1..).zip(source.text.lines()) {
        let mut cells = split(text, separator);
        // A program that changes the separator may leave the comments as they are.
        if cells.len() == 1 && text.starts_with("#:") {
            cells = split(text, b',');
        }
        let Some(first) = cells.first() else { continue };
        if let Some(comment) = first.strip_prefix("#:") {
            qualifiers.extend(read_comment(comment.trim(), &cells[1..], &mut table));
        } else if crate::data::is_comment(first) {
            // Any other comment says nothing about the numbers.
        } else if is_header(&cells) {
            // A header without rows was a title, or the rest of a description.
            if let Some(title) = blocks.pop_if(|block| block.rows.is_empty()) {
                qualifiers.extend(title.qualifiers);
            }
            let qualifiers = std::mem::take(&mut qualifiers);
            blocks.push(Block { qualifiers, header: Line { number, cells }, rows: Vec::new() });
        } else if let Some(block) = blocks.last_mut()
            && (cells.len() > 1 || !block.rows.is_empty())
        {
            if separator != b',' {
                cells.iter_mut().for_each(use_decimal_point);
            }
            // Qualifiers between rows begin another block under the same header.
            if !qualifiers.is_empty() && !block.rows.is_empty() {
                let header =
                    Line { number: block.header.number, cells: block.header.cells.clone() };
                let rows = vec![Line { number, cells }];
                blocks.push(Block { qualifiers: std::mem::take(&mut qualifiers), header, rows });
            } else {
                block.qualifiers.append(&mut qualifiers);
                block.rows.push(Line { number, cells });
            }
        }
    }
    for block in blocks.into_iter().filter(|block| !block.rows.is_empty()) {
        table.columns.push(column(source, block)?);
    }
    if table.columns.is_empty() {
        return Err(Error::bad_input(source.place(1), "there is no table here", NOT_HEPDATA));
    }
    Ok(table)
}

fn use_decimal_point(cell: &mut String) {
    if parse_number(cell.trim_end_matches('%'), true).is_some() {
        *cell = cell.replace(',', ".");
    }
}

/// Reads a `#:` line, whose first cell is `comment`. It is a qualifier, or describes the `table`.
/// Its DOI, its file and its other keywords do not bear on the numbers.
fn read_comment(comment: &str, rest: &[String], table: &mut Table) -> Option<Qualifier> {
    let Some((key, value)) = comment.split_once(": ") else {
        return Some(Qualifier { heading: heading(comment), value: rest.last()?.clone() });
    };
    match key {
        "name" => value.clone_into(&mut table.name),
        "description" => {
            let parts = [value].into_iter().chain(rest.iter().map(String::as_str));
            table.caption = parts.collect::<Vec<_>>().join(", ");
        }
        "keyword reactions" => table.observable = Observable::common_to(value.split('|')),
        _ => {}
    }
    None
}

fn column(source: &Source, Block { qualifiers, header, rows }: Block) -> Result<Column> {
    let width = header.cells.len();
    // The last cell is empty if an error has only an upper side, and a gap needs no errors.
    let is_whole = |row: &Line| {
        let ends_in_gap = row.cells.last().is_some_and(|cell| cell == "-");
        row.cells.len() <= width && (row.cells.len() + 1 >= width || ends_in_gap)
    };
    if let Some(row) = rows.iter().find(|row| !is_whole(row)) {
        let problem =
            format!("the row has {} cells, but there are {width} columns", row.cells.len());
        return Err(Error::bad_input(
            source.place(row.number),
            problem,
            "download the table again",
        ));
    }
    let ends_in = |column: usize, end: &str| header.cell(column).to_lowercase().ends_with(end);
    let is_error = |column: usize| ends_in(column, " +") && ends_in(column + 1, " -");
    let first_error = (0..width).find(|&column| is_error(column)).unwrap_or(width);
    let errors = (first_error..width).step_by(2);
    if first_error < 2 || !errors.clone().all(is_error) {
        let problem = "the columns are not bins, one value, and pairs of errors";
        return Err(Error::bad_input(source.place(header.number), problem, NOT_HEPDATA));
    }
    let measured = first_error - 1;

    let mut axes = Vec::new();
    let mut column = 0;
    while column < measured {
        let has_edges = ends_in(column + 1, " low") && ends_in(column + 2, " high");
        let coordinate = |row: &Line| match [1, 2].map(|offset| number(row.cell(column + offset))) {
            [Some(low), Some(high)] if has_edges && low != high => {
                Coordinate::Range(Interval::new(low, high))
            }
            _ => Coordinate::parse(row.cell(column)),
        };
        axes.push(Axis {
            heading: heading(header.cell(column)),
            values: rows.iter().map(coordinate).collect(),
        });
        column += if has_edges { 3 } else { 1 };
    }

    let reading = |row: &Line| {
        let value = parse_value(row.cell(measured), source, row.number)?;
        let shift = |column: usize| {
            let size = |column| parse_error(row.cell(column), value, source, row.number);
            let label = header.cell(column).strip_suffix('+').unwrap_or_default().trim_end();
            Ok(Shift { label: label.to_owned(), up: size(column)?, down: size(column + 1)? })
        };
        Ok(Reading {
            value,
            shifts: errors.clone().map(shift).collect::<Result<_>>()?,
            line: row.number,
        })
    };
    Ok(Column {
        heading: heading(header.cell(measured)),
        qualifiers,
        axes: axes.into(),
        readings: rows.iter().map(reading).collect::<Result<_>>()?,
    })
}
