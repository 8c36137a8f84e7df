//! One measurement: its bins, values and errors.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use nalgebra::DMatrix;

use super::bundled::TABLES;
use super::correlations::correlation_matrix;
use super::header::Header;
use super::sheet::Sheet;
use super::{Datum, Description};
use crate::error::{Diagnostic, Error, Result};
use crate::text::{Source, suggestion};

/// Where a table is from.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Identity {
    Bundled(&'static str),
    File(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub struct DataTable {
    pub rows: Vec<Datum>,
    pub description: Description,
    /// The names of the fully correlated sources, in lower case.
    pub sources: Vec<String>,
    /// The correlation matrix of the statistical errors.
    pub correlations: Option<DMatrix<f64>>,
    /// Tables of one sample share events.
    pub sample: Option<&'static str>,
    pub warnings: Vec<Diagnostic>,
    pub(super) identity: Identity,
    /// How many rows the file has, and the index there of each of `rows`.
    pub(super) rows_read: usize,
    pub(super) kept_rows: Vec<usize>,
    /// Other tables, each with the correlations between its statistical errors and this one's.
    pub(super) partners: Vec<(Identity, DMatrix<f64>)>,
}

/// `place` is where the file's table is named.
pub(super) fn read_if_present(path: &Path, place: &str) -> Result<Option<Source>> {
    match Source::read(path) {
        Ok(source) => Ok(Some(source)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::InvalidFilename) => {
            Ok(None)
        }
        Err(error) => {
            let problem = format!("cannot read `{}`: {error}", path.display());
            Err(Error::bad_input(place, problem, "name a CSV file that you may read"))
        }
    }
}

impl DataTable {
    pub fn is_bundled(name: &str) -> bool {
        TABLES.iter().any(|table| table.name == name)
    }

    /// A bundled table, or else a CSV file relative to `directory`. `place` is where it is named.
    pub fn load(name: &str, directory: Option<&Path>, place: &str) -> Result<Self> {
        let bundled = TABLES.iter().find(|table| table.name == name);
        if let Some(table) = bundled {
            let source = |suffix, text| Source::new(format!("{name}{suffix} (bundled)"), text);
            let correlations = table.correlations.map(|text| source(".stat-corr.csv", text));
            let parsed = Self::parse(&source(".csv", table.table), correlations.as_ref())?;
            return Ok(Self {
                sample: Some(table.sample),
                identity: Identity::Bundled(table.name),
                description: table.description,
                ..parsed
            });
        }
        let path = directory.unwrap_or(Path::new("")).join(name);
        let read = |path: &Path| read_if_present(path, place);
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
        let parsed = Self::parse(&source, read(&path.with_extension("stat-corr.csv"))?.as_ref())?;
        Ok(Self { identity: Identity::File(path), ..parsed })
    }

    pub fn parse(source: &Source, correlations: Option<&Source>) -> Result<Self> {
        let Some(sheet) = Sheet::find(source, |row, _| Header::is_one(row))? else {
            let cure =
                "begin the table with a row such as q2_min,q2_max,pt_min,pt_max,sigma,stat,uncor";
            return Err(Error::bad_input(source.place(1), "no row names the columns", cure));
        };
        let mut warnings = Vec::new();
        let header = Header::new(&sheet, &mut warnings)?;
        let mut rows: Vec<Datum> =
            sheet.rows[1..].iter().map(|row| header.datum(&sheet, row)).collect::<Result<_>>()?;
        if rows.is_empty() {
            return Err(sheet.error(
                &sheet.rows[0],
                "the table has no rows",
                "add one row for each bin",
            ));
        }
        let correlations =
            correlations.map(|source| correlation_matrix(source, rows.len())).transpose()?;
        let description = header.description(&sheet)?;
        if let Some(unit) = description.sigma_unit {
            rows.iter_mut().for_each(|row| row.sigma *= unit.picobarn());
        }
        Ok(Self {
            identity: Identity::File(source.name.clone().into()),
            rows_read: rows.len(),
            kept_rows: (0..rows.len()).collect(),
            partners: Vec::new(),
            rows,
            description,
            sources: header.sources(),
            correlations,
            sample: None,
            warnings,
        })
    }

    /// Keeps only some rows, with their correlations. It is for a table that has no partners yet.
    pub fn retain(&mut self, keep: impl Fn(&Datum) -> bool) {
        let kept: Vec<usize> = (0..self.rows.len()).filter(|&row| keep(&self.rows[row])).collect();
        self.correlations =
            self.correlations.take().map(|matrix| matrix.select_rows(&kept).select_columns(&kept));
        self.kept_rows = kept.iter().map(|&row| self.kept_rows[row]).collect();
        self.rows.retain(keep);
    }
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
        assert_eq!(TABLES.iter().map(rows).sum::<usize>(), 166 + 100 + 1307 + 52 + 27);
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
            (CLEAN.replace("150", "#N/A"), "t.csv:2: `q2_min` is `#N/A`, which is not a number"),
            (CLEAN.replace("150", "#DIV/0!"), "t.csv:2: `q2_min` is `#DIV/0!`, which is not"),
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
