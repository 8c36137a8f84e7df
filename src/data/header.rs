//! The columns of a data table, and what a row of them means.

use super::position::Position;
use super::sheet::{Row, Sheet};
use super::{Datum, Description};
use crate::error::{Diagnostic, Result};
use crate::partonic::Variable;
use crate::text::suggestion;

const CORRELATED: &str = "corr:";
const IGNORING: &str = "a name that begins with # marks a column of notes";
const VALUE_COLUMNS: [&str; 5] = ["sigma", "c_had", "c_ew", "stat", "uncor"];

/// A header cell in the spelling of the constants.
fn column_name(cell: &str) -> String {
    let name = cell.split_whitespace().collect::<Vec<_>>().join("_").to_lowercase();
    Description::british(&name).replace(":_", ":")
}

pub struct Header {
    names: Vec<String>,
    position: Position,
    variables: Vec<Variable>,
}

impl Header {
    /// Whether `row` names the columns, as opposed to being a title.
    pub fn is_one(row: &Row) -> bool {
        let positions = Position::ALL.map(Position::columns).concat();
        let is_known = |name: &String| {
            positions.contains(name)
                || name.ends_with("_min")
                || name.ends_with("_max")
                || VALUE_COLUMNS.contains(&&**name)
        };
        row.cells.iter().map(|cell| column_name(cell)).filter(is_known).count() >= 3
    }

    pub fn new(sheet: &Sheet, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        let row = &sheet.rows[0];
        let names: Vec<String> = row.cells.iter().map(|cell| column_name(cell)).collect();
        let has = |name: &str| names.iter().any(|other| other == name);
        let position = Position::of_table(&names);
        let variables = position.variables(&names);
        let needed: Vec<String> =
            variables.iter().flat_map(|one| position.columns_of(one)).collect();
        let of_position = position.columns();
        let of_position = of_position.iter().map(String::as_str);
        let known: Vec<&str> = of_position.chain(VALUE_COLUMNS).chain(Description::KEYS).collect();
        for (index, name) in names.iter().enumerate().filter(|(_, name)| !name.starts_with('#')) {
            if name.is_empty() {
                return Err(sheet.error(
                    row,
                    format!("column {} has no name", index + 1),
                    format!("name it or remove it; {IGNORING}"),
                ));
            }
            if names[..index].contains(name) {
                return Err(sheet.error(
                    row,
                    format!("the column `{name}` stands twice"),
                    "remove or rename one",
                ));
            }
            if known.contains(&name.as_str())
                || needed.contains(name)
                || name.starts_with(CORRELATED)
            {
                continue;
            }
            let resembles = |known: &&str| {
                !has(known) && strsim::damerau_levenshtein(name, known) <= known.len().min(5) / 2
            };
            if name.starts_with("corr") || known.iter().any(resembles) {
                let cure =
                    format!("{}, and {CORRELATED}NAME; {IGNORING}", suggestion(name, &known));
                return Err(sheet.error(row, format!("unknown column `{name}`"), cure));
            }
            let cure =
                format!("if it is an error, call it stat, uncor or {CORRELATED}NAME; {IGNORING}");
            warnings.push(
                sheet
                    .error(row, format!("the column `{name}` is not used"), cure)
                    .diagnostic()
                    .clone(),
            );
        }
        match needed.iter().map(String::as_str).chain(["sigma"]).find(|name| !has(name)) {
            Some(missing) => {
                Err(sheet.error(row, format!("the column `{missing}` is missing"), "add it"))
            }
            None => Ok(Self { names, position, variables }),
        }
    }

    /// What the columns of [`Description::KEYS`] say. It is enough that one row fills such a
    /// column, and all rows that do must agree.
    pub fn description(&self, sheet: &Sheet) -> Result<Description> {
        let mut description = Description::default();
        for (column, name) in self.names.iter().enumerate() {
            if !Description::KEYS.contains(&name.as_str()) {
                continue;
            }
            let mut is_known = false;
            for row in &sheet.rows[1..] {
                let Some(text) = row.cells.get(column).filter(|text| !text.is_empty()) else {
                    continue;
                };
                let above = description;
                description
                    .set(name, text)
                    .map_err(|cure| sheet.error(row, format!("`{name}` is `{text:.40}`"), cure))?;
                if is_known && description != above {
                    let problem = format!("`{name}` is `{text:.40}`, unlike in the rows above");
                    return Err(sheet.error(row, problem, "make one table for each measurement"));
                }
                is_known = true;
            }
        }
        Ok(description)
    }

    /// The names of the correlated sources, in the order of their columns.
    pub fn sources(&self) -> Vec<String> {
        self.names
            .iter()
            .filter_map(|name| name.strip_prefix(CORRELATED))
            .map(str::to_owned)
            .collect()
    }

    /// The number in one column; errors become fractions.
    fn cell(&self, sheet: &Sheet, row: &Row, column: usize) -> Result<f64> {
        let name = self.names[column].as_str();
        let text = row.cells.get(column).map_or("", |cell| cell);
        let is_error = name.starts_with(CORRELATED) || ["stat", "uncor"].contains(&name);
        let text = if is_error { text.trim_end_matches('%').trim_end() } else { text };
        let value = sheet.number(row, text, format_args!("`{name}`"))?;
        let (is_sound, expected) = match name {
            "sigma" | "c_had" | "c_ew" => ((1e-100..1e100).contains(&value), "a positive number"),
            "stat" | "uncor" => {
                ((0.0..1e6).contains(&value), "an error in per cent, without a sign")
            }
            _ => (!is_error || value.abs() < 1e6, "an error in per cent"),
        };
        if !is_sound {
            return Err(sheet.error(
                row,
                format!("`{name}` is {value}"),
                format!("it must be {expected}"),
            ));
        }
        Ok(if is_error { value / 100.0 } else { value })
    }

    pub fn datum(&self, sheet: &Sheet, row: &Row) -> Result<Datum> {
        if row.cells.len() > self.names.len() {
            let problem = format!(
                "the row has {} cells, but there are {} columns",
                row.cells.len(),
                self.names.len()
            );
            return Err(sheet.error(
                row,
                problem,
                "remove the extra cells; with commas between cells, decimals need a point",
            ));
        }
        let cell = |column| self.cell(sheet, row, column);
        let value = |name: &str, default| {
            self.names.iter().position(|n| n == name).map_or(Ok(default), cell)
        };
        let kinematics = self.position.bin(&self.variables, |name| value(name, 0.0))?;
        let correlated =
            (0..self.names.len()).filter(|&column| self.names[column].starts_with(CORRELATED));
        Ok(Datum {
            kinematics,
            sigma: value("sigma", 0.0)?,
            correction: value("c_had", 1.0)? * value("c_ew", 1.0)?,
            statistical: value("stat", 0.0)?,
            uncorrelated: value("uncor", 0.0)?,
            correlated: correlated.map(cell).collect::<Result<_>>()?,
            place: sheet.source.place(row.line),
        })
    }
}
