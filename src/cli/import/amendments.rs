//! The flags that change a published table before it is converted.

use std::path::Path;

use clap::Args;

use crate::cli::values;
use crate::error::{Error, Result};
use crate::formats::published::{self, ErrorUnit, Table, nnpdf};
use crate::formats::read_text;

#[derive(Args)]
pub struct AmendmentFlags {
    /// Keep only the rows in which a column has this value, as in Trig=1
    #[arg(long = "where", value_name = "NAME=VALUE", value_delimiter = ',', value_parser = values::assignment)]
    conditions: Vec<(String, f64)>,
    /// The errors are in per cent, although the file writes them without the sign
    #[arg(long)]
    percent: bool,
    /// More errors: a table that lists them by bin and source, its file, or NNPDF's file of uncertainties
    #[arg(long, value_name = "TABLE")]
    errors: Option<String>,
}

impl AmendmentFlags {
    /// `named` finds tables of the source by their name. Errors that are correlated only within the
    /// measurement get `own_name` before their names.
    pub fn apply(
        &self,
        groups: &mut [Vec<Table>],
        own_name: &str,
        named: impl Fn(&str) -> Result<Vec<Table>>,
    ) -> Result<()> {
        let mut tables: Vec<&mut Table> = groups.iter_mut().flatten().collect();
        if self.percent {
            tables.iter_mut().for_each(|table| table.take_errors_as_percent());
        }
        if let Some(name) = &self.errors {
            let not_one = || {
                Error::bad_input(
                    "--errors",
                    "it joins one table of errors to one of values",
                    "name one of each",
                )
            };
            let [table] = &mut tables[..] else { return Err(not_one()) };
            let path = Path::new(name);
            let file = path.is_file().then(|| read_text(path)).transpose()?;
            let (of_rows, unit) =
                if let Some(file) = file.as_ref().filter(|file| nnpdf::has_uncertainties(file)) {
                    (nnpdf::uncertainties(file, own_name)?, ErrorUnit::Absolute)
                } else {
                    let lists = match &file {
                        Some(file) => super::read_all(&published::entries_in(file, path)?)?,
                        None => named(name)?,
                    };
                    let [list] = &lists[..] else { return Err(not_one()) };
                    published::listed_errors(list)?
                };
            table.add_errors(
                of_rows,
                if self.percent { ErrorUnit::Percent } else { unit },
                name,
            )?;
        }
        for table in tables {
            self.conditions.iter().try_for_each(|(name, value)| table.keep_rows(name, *value))?;
        }
        Ok(())
    }
}
