//! Rows and numbers from a CSV file, however a person or a spreadsheet saved it.

use std::borrow::Cow;
use std::fmt::Display;

use crate::error::{Error, Result};
use crate::text::Source;

const SEPARATORS: [u8; 5] = *b",;\t| ";
const MOST_ROWS: usize = 10_000;
const MOST_COLUMNS: usize = 10_000;

/// Whether a row that begins with this cell is a comment. A spreadsheet's errors, such as `#N/A`,
/// `#REF!`, `#NAME?` or their translations, begin with `#` too, but stand for a lost number.
pub fn is_comment(first_cell: &str) -> bool {
    let Some(word) = first_cell.strip_prefix('#') else { return false };
    let is_one_word_in_capitals = !word.contains(|c: char| c.is_lowercase() || c.is_whitespace());
    let is_error = is_one_word_in_capitals && word.ends_with(['!', '?'])
        || ["N/A", "NV", "N/D", "N/B"].contains(&word);
    !is_error
}

pub struct Row<'a> {
    pub line: usize,
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<Cow<'a, str>>,
}

/// The rows of a file from the first one that belongs to its table.
pub struct Sheet<'a> {
    pub source: &'a Source,
    pub rows: Vec<Row<'a>>,
    decimal_comma: bool,
}

/// The cells of one line. Lines are split one at a time, so that a stray quote in a title cannot
/// swallow the table.
pub fn cells(line: &str, separator: u8) -> Vec<Cow<'_, str>> {
    if !line.contains('"') {
        return line.split(char::from(separator)).map(|cell| cell.trim().into()).collect();
    }
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .from_reader(line.as_bytes());
    let record = reader.into_records().next().and_then(std::result::Result::ok).unwrap_or_default();
    record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_owned().into()).collect()
}

/// Every row that is neither empty nor a comment.
fn rows(source: &Source, separator: u8) -> impl Iterator<Item = Row<'_>> {
    source.text.lines().zip(1..).filter_map(move |(text, line)| {
        let mut cells = cells(text, separator);
        cells.retain(|cell| separator != b' ' || !cell.is_empty());
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells.first().is_some_and(|first| !is_comment(first)).then_some(Row { line, cells })
    })
}

impl<'a> Sheet<'a> {
    /// Finds the separator with which some row `begins` the table. Rows above that one are titles.
    /// `begins` is also told whether a comma may mark decimals.
    pub fn find(source: &'a Source, begins: impl Fn(&Row, bool) -> bool) -> Result<Option<Self>> {
        const MOST_TITLE_ROWS: usize = 100;
        let found = SEPARATORS.into_iter().filter_map(|separator| {
            let mut candidates = rows(source, separator).take(MOST_TITLE_ROWS).enumerate();
            let (skip, _) = candidates.find(|(_, row)| begins(row, separator != b','))?;
            Some((skip, separator))
        });
        let Some((skip, separator)) = found.into_iter().next() else {
            return Ok(None);
        };
        let mut rows: Vec<Row> = rows(source, separator).skip(skip).take(MOST_ROWS + 1).collect();
        if let Some(row) =
            rows.get(MOST_ROWS).or(rows.iter().find(|row| row.cells.len() > MOST_COLUMNS))
        {
            let problem =
                format!("the table has more than {MOST_ROWS} rows or {MOST_COLUMNS} columns");
            return Err(Error::bad_input(
                source.place(row.line),
                problem,
                "split it into smaller tables",
            ));
        }
        // A table may begin to the right of the first column.
        let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let indent = rows.iter().map(indent).min().unwrap_or(0);
        for row in &mut rows {
            row.cells.drain(..indent);
        }
        let has_point = |cell: &Cow<str>| cell.contains('.') && parse(cell, false).is_some();
        let decimal_comma =
            separator != b',' && !rows.iter().flat_map(|row| &row.cells).any(has_point);
        Ok(Some(Self { source, rows, decimal_comma }))
    }

    pub fn error(&self, row: &Row, problem: impl Display, cure: impl Display) -> Error {
        Error::bad_input(self.source.place(row.line), problem, cure)
    }

    /// The number in `cell`, which `what` describes. It is not NaN, but may be infinite.
    pub fn number(&self, row: &Row, cell: &str, what: impl Display) -> Result<f64> {
        parse(cell, self.decimal_comma).ok_or_else(|| {
            let shown: String = cell.chars().take(40).collect();
            if cell.is_empty() {
                self.error(
                    row,
                    format!("{what} is empty"),
                    "write a number there, 0 if that is what it is",
                )
            } else if cell.contains(',') {
                let problem =
                    format!("{what} is `{shown}`: the comma may mark decimals or thousands");
                self.error(row, problem, "write every number with a decimal point and no grouping")
            } else {
                self.error(
                    row,
                    format!("{what} is `{shown}`, which is not a number"),
                    "write a plain number, such as 12.5",
                )
            }
        })
    }
}

/// A number as spreadsheets and Fortran write it. It is not NaN, but may be infinite.
pub fn parse(cell: &str, decimal_comma: bool) -> Option<f64> {
    let plain = |character| match character {
        '\u{2212}' | '\u{2013}' => '-',
        ',' if decimal_comma => '.',
        // Fortran's exponent
        'D' | 'd' => 'e',
        other => other,
    };
    cell.parse()
        .or_else(|_| cell.chars().map(plain).collect::<String>().parse())
        .ok()
        .filter(|number: &f64| !number.is_nan())
}
