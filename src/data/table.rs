//! One measurement: its bins, values and errors.

use std::io::ErrorKind;
use std::path::Path;

use nalgebra::DMatrix;

use super::bundled::TABLES;
use super::sheet::{self, Row, Sheet};
use crate::dis::Bin;
use crate::error::{Diagnostic, Error, Result};
use crate::interval::Interval;
use crate::text::{Source, suggestion};

const CORRELATED: &str = "corr:";
const IGNORING: &str = "a name that begins with # marks a column of notes";
const COLUMNS: [&str; 11] = [
    "q2_min", "q2_max", "pt_min", "pt_max", "x_min", "x_max", "sigma", "c_had", "c_ew", "stat",
    "uncor",
];

/// One row. Errors are fractions of `sigma`.
#[derive(Clone, Debug, PartialEq)]
pub struct Datum {
    pub bin: Bin,
    pub sigma: f64,
    /// c_had·c_ew, which takes the theory to what was measured.
    pub correction: f64,
    pub statistical: f64,
    pub uncorrelated: f64,
    /// Signed, one for each of the table's sources.
    pub correlated: Vec<f64>,
    /// The file and line.
    pub place: String,
}

impl Datum {
    /// ln(data/theory) in units of the total error, for a theory at parton level.
    pub fn pull(&self, theory: f64) -> Option<f64> {
        Some((self.sigma / (self.correction * theory)).ln() / self.total_error())
            .filter(|pull| pull.is_finite())
    }

    pub fn total_error(&self) -> f64 {
        let all = [&self.statistical, &self.uncorrelated].into_iter().chain(&self.correlated);
        all.map(|error| error * error).sum::<f64>().sqrt()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct DataTable {
    pub rows: Vec<Datum>,
    /// The names of the fully correlated sources, in lower case.
    pub sources: Vec<String>,
    /// Of the statistical errors.
    pub correlations: Option<DMatrix<f64>>,
    /// Tables of one sample share events.
    pub sample: Option<&'static str>,
    pub warnings: Vec<Diagnostic>,
}

impl DataTable {
    /// A bundled table, or else a CSV file relative to `directory`. `place` is where it is named.
    pub fn load(name: &str, directory: Option<&Path>, place: &str) -> Result<Self> {
        let bundled = TABLES.iter().find(|table| table.name == name);
        if let Some(table) = bundled {
            let source = |suffix, text| Source::new(format!("{name}{suffix} (bundled)"), text);
            let correlations = table.correlations.map(|text| source(".stat-corr.csv", text));
            let parsed = Self::parse(&source(".csv", table.table), correlations.as_ref())?;
            return Ok(Self { sample: Some(table.sample), ..parsed });
        }
        let path = directory.unwrap_or(Path::new("")).join(name);
        let read = |path: &Path| match Source::read(path) {
            Ok(source) => Ok(Some(source)),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => {
                let problem = format!("cannot read `{}`: {error}", path.display());
                Err(Error::bad_input(place, problem, "name a CSV file that you may read"))
            }
        };
        let Some(source) = read(&path)? else {
            let names: Vec<_> = TABLES.iter().map(|table| table.name).collect();
            return Err(Error::bad_input(
                place,
                format!("there is no bundled table `{name}` and no file `{}`", path.display()),
                format!(
                    "give a path relative to the session file; or, of the bundled tables, {}",
                    suggestion(name, &names)
                ),
            ));
        };
        Self::parse(&source, read(&path.with_extension("stat-corr.csv"))?.as_ref())
    }

    pub fn parse(source: &Source, correlations: Option<&Source>) -> Result<Self> {
        let known = |row: &Row| {
            row.cells.iter().filter(|cell| COLUMNS.contains(&&*column_name(cell))).count()
        };
        let Some(sheet) = Sheet::find(source, |row, _| known(row) >= 3)? else {
            let cure =
                "begin the table with a row such as q2_min,q2_max,pt_min,pt_max,sigma,stat,uncor";
            return Err(Error::bad_input(source.place(1), "no row names the columns", cure));
        };
        let mut warnings = Vec::new();
        let header = Header::new(&sheet, &mut warnings)?;
        let rows: Vec<Datum> = sheet.rows[1..]
            .iter()
            .map(|row| header.datum(&sheet, row, source))
            .collect::<Result<_>>()?;
        if rows.is_empty() {
            return Err(sheet.error(
                &sheet.rows[0],
                "the table has no rows",
                "add one row for each bin",
            ));
        }
        let correlations =
            correlations.map(|source| correlation_matrix(source, rows.len())).transpose()?;
        let sources =
            header.0.iter().filter_map(|name| name.strip_prefix(CORRELATED)).map(str::to_owned);
        Ok(Self { rows, sources: sources.collect(), correlations, sample: None, warnings })
    }
}

/// A header cell in the spelling of [`COLUMNS`].
fn column_name(cell: &str) -> String {
    let words: Vec<_> = cell.split_whitespace().collect();
    words.join("_").to_lowercase().replace(":_", ":")
}

/// The names of the columns. Those that begin with `#` are notes.
struct Header(Vec<String>);

impl Header {
    fn new(sheet: &Sheet, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        let row = &sheet.rows[0];
        let names: Vec<String> = row.cells.iter().map(|cell| column_name(cell)).collect();
        let has = |name: &str| names.iter().any(|other| other == name);
        for (index, name) in names.iter().enumerate().filter(|(_, name)| !name.starts_with('#')) {
            if name.is_empty() {
                let problem = format!("column {} has no name", index + 1);
                return Err(sheet.error(
                    row,
                    problem,
                    "name it, remove it, or call it `#` to have it ignored",
                ));
            }
            if !COLUMNS.contains(&name.as_str()) && !name.starts_with(CORRELATED) {
                let resembles =
                    |known: &&str| strsim::damerau_levenshtein(name, known) <= 2 && !has(known);
                if name.starts_with("corr") || COLUMNS.iter().any(resembles) {
                    let cure =
                        format!("{}, and {CORRELATED}NAME; {IGNORING}", suggestion(name, &COLUMNS));
                    return Err(sheet.error(row, format!("unknown column `{name}`"), cure));
                }
                let cure = format!(
                    "if it is an error, call it stat, uncor or {CORRELATED}NAME; {IGNORING}"
                );
                let warning = sheet.error(row, format!("the column `{name}` is not used"), cure);
                warnings.push(warning.diagnostic().clone());
            }
            if names[..index].contains(name) {
                return Err(sheet.error(
                    row,
                    format!("the column `{name}` stands twice"),
                    "remove or rename one",
                ));
            }
        }
        let pairs = [["pt_min", "pt_max"], ["x_min", "x_max"]]
            .into_iter()
            .filter(|pair| pair.iter().any(|n| has(n)));
        match ["q2_min", "q2_max", "sigma"]
            .into_iter()
            .chain(pairs.flatten())
            .find(|name| !has(name))
        {
            Some(missing) => {
                Err(sheet.error(row, format!("the column `{missing}` is missing"), "add it"))
            }
            None => Ok(Self(names)),
        }
    }

    fn datum(&self, sheet: &Sheet, row: &Row, source: &Source) -> Result<Datum> {
        if row.cells.len() > self.0.len() {
            let problem = format!(
                "the row has {} cells, but there are {} columns",
                row.cells.len(),
                self.0.len()
            );
            return Err(sheet.error(
                row,
                problem,
                "remove the extra cells; with commas between cells, decimals need a point",
            ));
        }
        let cell = |column: usize| {
            let (name, text) = (&self.0[column], row.cells.get(column).map_or("", String::as_str));
            let is_error =
                ["stat", "uncor"].contains(&name.as_str()) || name.starts_with(CORRELATED);
            let text = if is_error { text.trim_end_matches('%').trim_end() } else { text };
            let value = sheet.number(row, text, &format!("`{name}`"))?;
            let (is_sound, expected) = match name.as_str() {
                "sigma" | "c_had" | "c_ew" => {
                    (value.is_normal() && value > 0.0, "a positive number")
                }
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
        };
        let value =
            |name: &str, default| self.0.iter().position(|n| n == name).map_or(Ok(default), cell);
        let range = |name: &str| {
            let (min, max) = (format!("{name}_min"), format!("{name}_max"));
            Ok::<_, Error>(Interval::new(
                value(&min, Interval::ALL.min)?,
                value(&max, Interval::ALL.max)?,
            ))
        };
        let correlated = (0..self.0.len()).filter(|&column| self.0[column].starts_with(CORRELATED));
        Ok(Datum {
            bin: Bin { q2: range("q2")?, x: range("x")?, pt: range("pt")? },
            sigma: value("sigma", 0.0)?,
            correction: value("c_had", 1.0)? * value("c_ew", 1.0)?,
            statistical: value("stat", 0.0)?,
            uncorrelated: value("uncor", 0.0)?,
            correlated: correlated.map(cell).collect::<Result<_>>()?,
            place: source.place(row.line),
        })
    }
}

fn correlation_matrix(source: &Source, size: usize) -> Result<DMatrix<f64>> {
    let shape = format!("give {size} rows of {size} numbers, in the order of the table's rows");
    let is_matrix_row = |row: &Row, comma| {
        let cells = || row.cells.iter().filter(|cell| !cell.is_empty());
        let numbers = cells().filter(|cell| sheet::parse(cell, comma).is_some()).count();
        2 * numbers > size && cells().count() <= size
    };
    let Some(sheet) = Sheet::find(source, is_matrix_row)? else {
        return Err(Error::bad_input(
            source.place(1),
            format!("no row holds {size} numbers"),
            shape,
        ));
    };
    let mut matrix = DMatrix::zeros(size, size);
    for (i, row) in sheet.rows.iter().enumerate() {
        if row.cells.len() != size || sheet.rows.len() != size {
            let problem = format!(
                "the matrix has {} rows, and this one {} cells",
                sheet.rows.len(),
                row.cells.len()
            );
            return Err(sheet.error(row, problem, shape));
        }
        for (j, cell) in row.cells.iter().enumerate() {
            let value = sheet.number(row, cell, &format!("cell {}", j + 1))?;
            let expected = if i == j { Some(1.0) } else { (j < i).then(|| matrix[(j, i)]) };
            if value.abs() > 1.0 + 1e-9
                || expected.is_some_and(|expected: f64| (value - expected).abs() > 1e-9)
            {
                let cure = "a correlation matrix is symmetric, with 1 on the diagonal and the rest between -1 and 1";
                return Err(sheet.error(row, format!("cell {} is {value}", j + 1), cure));
            }
            matrix[(i, j)] = value;
        }
    }
    Ok(matrix)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str =
        "q2_min,q2_max,pt_min,pt_max,sigma,stat,corr:lumi\n150,200,7,11,23.5,3.6,-2.5\n";

    fn parsed(text: &str) -> Result<Vec<Datum>> {
        let table = DataTable::parse(&Source::new("t.csv", text), None)?;
        assert_eq!(table.sources, ["lumi"]);
        Ok(table.rows.into_iter().map(|row| Datum { place: String::new(), ..row }).collect())
    }

    #[test]
    fn every_bundled_table_loads() {
        let rows = |table: &crate::data::bundled::Bundled| {
            DataTable::load(table.name, None, "").unwrap().rows.len()
        };
        assert_eq!(TABLES.iter().map(rows).sum::<usize>(), 166);
    }

    #[test]
    fn files_as_people_save_them_read_alike() {
        let clean = parsed(CLEAN).unwrap();
        assert_eq!(
            (clean[0].sigma, clean[0].correlated[0], clean[0].correction),
            (23.5, -0.025, 1.0)
        );
        for text in [
            CLEAN.replace(',', ";").replace('.', ","),
            CLEAN.replace(',', "\t").replace('\n', "\r\n\r\n"),
            CLEAN.replace(',', "   "),
            CLEAN.replace('\n', ",,\r,,,\r"),
            CLEAN.to_uppercase().replace('-', "−").replace("3.6", "\" 3.6 %\""),
            format!("sep=,\nDijets, \"preliminary\n# a note\n\n{CLEAN}"),
        ] {
            assert_eq!(parsed(&text).unwrap(), clean, "{text}");
        }
    }

    #[test]
    fn faults_are_named_with_their_line() {
        for (text, message) in [
            (
                CLEAN.replace("stat", "stats"),
                "t.csv:1: unknown column `stats`\n  help: did you mean `stat`?",
            ),
            (CLEAN.replace("23.5", "n/a"), "t.csv:2: `sigma` is `n/a`, which is not a number"),
            (CLEAN.replace("23.5", "23,5"), "t.csv:2: the row has 8 cells"),
            (CLEAN.replace("23.5", "-1"), "t.csv:2: `sigma` is -1"),
            (
                CLEAN.replace(',', ";").replace("200", "1,200"),
                "t.csv:2: `q2_max` is `1,200`: the comma may",
            ),
            (CLEAN.replace(",pt_max", ",c_ew"), "t.csv:1: the column `pt_max` is missing"),
        ] {
            let error = parsed(&text).unwrap_err().to_string();
            assert!(error.starts_with(message), "{error}");
        }
    }
}
