//! `mellinfit import`

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde_json::json;

use super::{Options, output, values};
use crate::data::DataTable;
use crate::error::{Error, Result};
use crate::formats::published::{
    self, Choices, Entry, Shares, Table, Variable, xfitter_correlations,
};
use crate::formats::read_text;
use crate::text::columns::Column;
use crate::text::{Printable, Source, suggestion};

#[derive(Args)]
pub struct Arguments {
    /// A HEPData submission's folder, tables from it as YAML or CSV, or an xFitter data file
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// Our table; without it, the tables of the source are only listed
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// Let --out replace a file
    #[arg(long, requires = "out")]
    overwrite: bool,
    /// These tables of a submission, one after the other: by name, file or number, as in 9-16
    #[arg(long, value_name = "TABLES", value_delimiter = ',')]
    table: Vec<String>,
    /// The measured quantity, by name or number [default: the first]
    #[arg(long, value_name = "NAME")]
    column: Option<String>,
    /// What a variable is: q2, x, y, pt or none
    #[arg(long, value_name = "NAME=WHAT", value_parser = axis)]
    axis: Vec<(String, Variable)>,
    /// The widths that the cross section is divided by [default: what its units say]
    #[arg(long, value_delimiter = ',')]
    per: Option<Vec<Variable>>,
    /// Errors that are correlated between bins; NAME=0.5 for half the variance, `rest` for all others
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = share)]
    correlated: Vec<(String, f64)>,
    /// Errors that are not
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    uncorrelated: Vec<String>,
    /// Errors to leave out, such as a total
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    ignore: Vec<String>,
    /// Put before the names of correlated errors; one name is one source in all tables of a fit
    /// [default: the stem of --out for HEPData, nothing for xFitter]
    #[arg(long)]
    prefix: Option<String>,
    /// The table with the correlations of the statistical errors, its file, or xFitter's .corr file
    #[arg(long, value_name = "TABLE")]
    correlations: Option<String>,
    /// The number that the correlations give to the first bin
    #[arg(long, value_name = "N", requires = "correlations")]
    first_bin: Option<usize>,
}

fn axis(text: &str) -> std::result::Result<(String, Variable), &'static str> {
    let parts = text.rsplit_once('=').and_then(|(name, what)| {
        Some((name.to_owned(), Variable::from_str(what.trim(), true).ok()?))
    });
    parts.ok_or("give NAME=q2, or x, y, pt or none")
}

fn share(text: &str) -> std::result::Result<(String, f64), &'static str> {
    let (name, share) = if text.contains('=') {
        values::assignment(text).unwrap_or((String::new(), -1.0))
    } else {
        (text.to_owned(), 1.0)
    };
    (0.0..=1.0)
        .contains(&share)
        .then_some((name, share))
        .ok_or("give NAME, or NAME=SHARE with a share from 0 to 1")
}

/// The tables that `name` means.
fn chosen(entries: &[Entry], name: &str, flag: &str) -> Result<Vec<Table>> {
    let squeezed = |text: &str| {
        text.trim_end_matches(".yaml").trim_end_matches(".csv").replace(' ', "").to_lowercase()
    };
    let named = entries.iter().position(|entry| {
        [&entry.name, &entry.stem].iter().any(|own| squeezed(own) == squeezed(name))
    });
    let (first, last) = name.split_once('-').unwrap_or((name, name));
    let numbered =
        || Some((first.parse::<usize>().ok()?.checked_sub(1)?, last.parse::<usize>().ok()?));
    let found = named
        .map(|index| (index, index + 1))
        .or_else(numbered)
        .and_then(|(from, to)| entries.get(from..to));
    let found = found.filter(|found| !found.is_empty()).ok_or_else(|| {
        let names: Vec<_> = entries.iter().map(|entry| &entry.name).collect();
        Error::bad_input(
            flag,
            format!("there is no table `{name}`"),
            format!("they count from 1 to {}; {}", entries.len(), suggestion(name, &names)),
        )
    })?;
    found.iter().map(|entry| (entry.read)()).collect()
}

fn list(entries: &[Entry], options: &Options) -> Result<()> {
    let shortened = |text: &str, most| {
        Printable(
            &text
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .chars()
                .take(most)
                .collect::<String>(),
        )
        .to_string()
    };
    let columns = [
        Column::new("table", (1..=entries.len()).map(|number| number.to_string())),
        Column::new("name", entries.iter().map(|entry| shortened(&entry.name, 60))).left(),
        Column::new(
            "",
            entries.iter().map(|entry| {
                shortened(&entry.description, if entry.name.len() < 20 { 110 } else { 0 })
            }),
        )
        .left(),
    ];
    let described = entries.iter().map(
        |entry| json!({"name": entry.name, "file": entry.stem, "description": entry.description}),
    );
    options.print(
        || json!({"tables": described.collect::<Vec<_>>()}),
        || {
            format!(
                "{}\n\nTo import, add --out FILE.csv{}.",
                output::table(&columns),
                if entries.len() > 1 { " and --table" } else { "" }
            )
        },
    )
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let each: Vec<Vec<Entry>> =
            self.sources.iter().map(|path| published::entries(path)).collect::<Result<_>>()?;
        let is_clear = each.iter().all(|entries| entries.len() == 1);
        let entries: Vec<Entry> = each.into_iter().flatten().collect();
        let Some(out) = &self.out else { return list(&entries, options) };
        let tables: Vec<Table> = match &self.table[..] {
            [] if is_clear => entries.iter().map(|entry| (entry.read)()).collect::<Result<_>>()?,
            [] => {
                let cure = "choose with --table; without --out they are listed";
                return Err(Error::bad_input(
                    self.sources[0].display(),
                    format!("there are {} tables", entries.len()),
                    cure,
                ));
            }
            names => names
                .iter()
                .map(|name| chosen(&entries, name, "--table"))
                .collect::<Result<Vec<_>>>()?
                .concat(),
        };
        let stem = || {
            if tables[0].sources_are_correlated {
                String::new()
            } else {
                out.file_stem().unwrap_or_default().to_string_lossy().into_owned()
            }
        };
        let choices = Choices {
            column: self.column.clone(),
            axes: self.axis.clone(),
            per: self.per.clone(),
            shares: Shares {
                correlated: self.correlated.clone(),
                uncorrelated: self.uncorrelated.clone(),
                ignored: self.ignore.clone(),
            },
            prefix: self.prefix.clone().unwrap_or_else(stem),
        };
        let mut converted = published::convert(&tables, &choices)?;
        let mut files = vec![(out.clone(), converted.csv)];
        let beside = out.with_extension("stat-corr.csv");
        if let Some(name) = &self.correlations {
            let listed = |entries: &[Entry], name| {
                let table = &chosen(entries, name, "--correlations")?[0];
                published::correlations(table, &converted.bins, self.first_bin)
            };
            let path = Path::new(name);
            let (matrix, assumptions) = match path.is_file().then(|| read_text(path)).transpose()? {
                Some(file) if xfitter_correlations::is_in(&file) => {
                    xfitter_correlations::correlations(&file, &tables[0], &converted.bins)?
                }
                Some(file) => listed(&published::entries_in(&file, path)?, "1")?,
                None => listed(&entries, name)?,
            };
            converted.assumptions.extend(assumptions);
            files.push((beside.clone(), matrix));
        } else if beside.exists() {
            return Err(Error::bad_input(
                beside.display(),
                "it would be read as the new table's correlations",
                "remove it, or choose another --out",
            ));
        } else {
            converted.assumptions.push("statistical errors are uncorrelated".to_owned());
        }
        let sources: Vec<Source> = files
            .iter()
            .map(|(path, text)| Source::new(format!("{} (not written)", path.display()), text))
            .collect();
        let table = DataTable::parse(&sources[0], sources.get(1)).map_err(|error| {
            let cure = "jet bins need ranges of Q², and inclusive points Q², x and y; see --axis. With every variable as none, rows are only numbered";
            Error::bad_input(&tables[0].file, format!("it gives no table that can be used: {}", error.diagnostic().problem), cure)
        })?;
        files.iter().try_for_each(|(path, _)| output::require_absent(path, self.overwrite))?;
        files.iter().try_for_each(|(path, text)| output::write_file(path, text))?;
        let names: Vec<_> = files.iter().map(|(path, _)| path.to_string_lossy()).collect();
        let assumed = converted.assumptions.iter().map(|line| format!("\n  {}", Printable(line)));
        options.print(
            || json!({"files": names, "rows": table.rows.len(), "sources": table.sources, "assumptions": converted.assumptions}),
            || format!("{} rows written to {}. Assumed:{}", table.rows.len(), Printable(&names.join(" and ")), assumed.collect::<String>()),
        )
    }
}
