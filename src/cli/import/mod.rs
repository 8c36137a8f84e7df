//! `mellinfit import`

mod amendments;
mod correlations;
mod flags;

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use self::amendments::AmendmentFlags;
use self::correlations::Imported;
use self::flags::{ChoiceFlags, with_flag};
use super::{Options, output};
use crate::data::DataTable;
use crate::error::{Diagnostic, Error, Result};
use crate::formats::published::{self, Entry, Format, Remarks, Table};
use crate::text::columns::Column;
use crate::text::{Printable, Source, suggestion};

#[derive(Args)]
pub struct Arguments {
    /// A HEPData submission as an archive or a folder, tables from it as YAML or CSV, or a data file
    /// of xFitter, Alpos or NNPDF
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// Our table; without it, the tables of the source are only listed. Repeat it to make a
    /// table of each source, or of each item of --table, with the correlations between them
    #[arg(long, value_name = "FILE.csv")]
    out: Vec<PathBuf>,
    /// Let --out replace a file
    #[arg(long, requires = "out")]
    overwrite: bool,
    /// These tables of a submission, one after the other: by name, file or number, as in 9-16
    #[arg(long, value_name = "TABLES", value_delimiter = ',')]
    table: Vec<String>,
    #[command(flatten)]
    choices: ChoiceFlags,
    #[command(flatten)]
    amendments: AmendmentFlags,
    /// The table with the correlations of the statistical errors, its file, or xFitter's .corr
    /// file, which may be repeated
    #[arg(long, value_name = "TABLE")]
    correlations: Vec<String>,
    /// The number that the correlations give to the first bin
    #[arg(long, value_name = "N", requires = "correlations")]
    first_bin: Option<usize>,
}

fn read_all(entries: &[Entry]) -> Result<Vec<Table>> {
    entries.iter().map(|entry| Ok((entry.read)()?)).collect()
}

/// The tables that `name` means: one by its name or its file, or some by their numbers.
fn chosen(entries: &[Entry], name: &str, flag: &str) -> Result<Vec<Table>> {
    let squeezed = |text: &str| {
        text.trim_end_matches(".yaml").trim_end_matches(".csv").replace(' ', "").to_lowercase()
    };
    let is_named = |entry: &Entry| {
        [&entry.name, &entry.stem].iter().any(|own| squeezed(own) == squeezed(name))
    };
    let by_name = entries.iter().position(is_named).map(|index| index..index + 1);
    let by_number = || {
        let (first, last) = name.split_once('-').unwrap_or((name, name));
        Some(first.parse::<usize>().ok()?.checked_sub(1)?..last.parse().ok()?)
    };
    match by_name.or_else(by_number).and_then(|range| entries.get(range)) {
        Some(found) if !found.is_empty() => read_all(found),
        _ => {
            let names: Vec<_> = entries.iter().map(|entry| &entry.name).collect();
            let cure =
                format!("they count from 1 to {}; {}", entries.len(), suggestion(name, &names));
            Err(Error::bad_input(flag, format!("there is no table `{name}`"), cure))
        }
    }
}

/// The start of `text`, on one line.
fn shortened(text: &str, most: usize) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    Printable(&line.chars().take(most).collect::<String>()).to_string()
}

fn list(entries: &[Entry], options: &Options) -> Result<()> {
    // A long name describes its table well enough.
    let description = |entry: &Entry| {
        let is_needed = entry.name.len() < 20 && entry.description != entry.name;
        shortened(&entry.description, if is_needed { 110 } else { 0 })
    };
    let columns = [
        Column::new("table", (1..=entries.len()).map(|number| number.to_string())),
        Column::new("name", entries.iter().map(|entry| shortened(&entry.name, 60))).left(),
        Column::new("", entries.iter().map(description)).left(),
    ];
    let described = entries.iter().map(
        |entry| json!({"name": entry.name, "file": entry.stem, "description": entry.description}),
    );
    let more = if entries.len() > 1 { " and --table" } else { "" };
    options.print(
        || json!({"tables": described.collect::<Vec<_>>()}),
        || format!("{}\n\nTo import, add --out FILE.csv{more}.", output::table(&columns)),
    )
}

/// Reads the files that are about to be written as a session would, so that none is useless.
fn verified(files: &[(PathBuf, String)], origin: &str) -> Result<DataTable> {
    let sources: Vec<Source> =
        files.iter().map(|(path, text)| Source::new(path.display().to_string(), text)).collect();
    let table = DataTable::parse(&sources[0], sources.get(1)).map_err(|error| {
        let Diagnostic { problem, cure, .. } = error.diagnostic();
        Error::bad_input(origin, format!("it gives no table that can be used: {problem}"), cure)
    })?;
    if table.correlations.is_some() && table.rows.iter().all(|row| row.statistical == 0.0) {
        let problem = "no error is statistical, so the correlations would act on nothing";
        return Err(Error::bad_input(
            origin,
            problem,
            "name the one that they belong to with --statistical",
        ));
    }
    Ok(table)
}

fn report(
    files: &[(PathBuf, String)],
    tables: &[DataTable],
    remarks: Remarks,
    options: &Options,
) -> Result<()> {
    let Remarks { assumptions, warnings } = remarks;
    let warnings: Vec<Diagnostic> = warnings.into_iter().map(with_flag).collect();
    let names: Vec<_> = files.iter().map(|(path, _)| path.to_string_lossy()).collect();
    let rows: usize = tables.iter().map(|table| table.rows.len()).sum();
    let mut sources: Vec<&String> = Vec::new();
    for source in tables.iter().flat_map(|table| &table.sources) {
        if !sources.contains(&source) {
            sources.push(source);
        }
    }
    let assumed: String =
        assumptions.iter().map(|line| format!("\n  {}", Printable(line))).collect();
    let document = || {
        json!({
            "files": names,
            "rows": rows,
            "sources": sources,
            "assumptions": assumptions,
            "warnings": warnings,
        })
    };
    let text = || {
        format!(
            "{rows} rows written to {}. Assumed:{assumed}",
            Printable(&names.join(if names.len() > 2 { ", " } else { " and " }))
        )
    };
    options.print(document, text)?;
    warnings.iter().for_each(output::warn);
    Ok(())
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut entries = Vec::new();
        for path in &self.sources {
            entries.extend(published::entries(path)?);
        }
        let Some(first_out) = self.out.first() else { return list(&entries, options) };
        let mut groups = self.tables(&entries)?;
        let stem = first_out.file_stem().unwrap_or_default().to_string_lossy();
        self.amendments.apply(&mut groups, &stem, |name| chosen(&entries, name, "--errors"))?;
        let default_prefix = match groups[0][0].format {
            Format::HepData => stem,
            Format::XFitter => "".into(),
        };
        let choices = self.choices.choices(&default_prefix);
        let mut remarks = Remarks::default();
        let mut imported = Vec::new();
        let mut texts = Vec::new();
        for (out, tables) in self.out.iter().zip(groups) {
            let converted = published::convert(&tables, &choices)?;
            remarks.include(&converted.remarks);
            texts.push(converted.csv);
            imported.push(Imported { out, tables, rows: converted.rows });
        }
        let all = correlations::read(
            &self.correlations,
            self.first_bin,
            &entries,
            &imported,
            &mut remarks,
        )?;

        let mut files = Vec::new();
        let mut tables = Vec::new();
        for (index, text) in texts.into_iter().enumerate() {
            let start = files.len();
            files.push((self.out[index].clone(), text));
            for other in (0..=index).rev() {
                match correlations::block(&all, &imported, [other, index], &mut remarks) {
                    (path, Some(matrix)) => files.push((path, matrix)),
                    (path, None) if path.exists() => {
                        let problem = "it would be read as the new table's correlations";
                        return Err(Error::bad_input(
                            path.display(),
                            problem,
                            "remove it, or choose another --out",
                        ));
                    }
                    _ if other == index => remarks.assume("statistical errors are uncorrelated"),
                    _ => remarks.assume("tables without correlations between them share no events"),
                }
                if other == index {
                    tables.push(verified(&files[start..], &imported[index].tables[0].file)?);
                }
            }
        }
        files.iter().try_for_each(|(path, _)| output::require_absent(path, self.overwrite))?;
        files.iter().try_for_each(|(path, text)| output::write_file(path, text))?;
        report(&files, &tables, remarks, options)
    }

    /// The published tables for each `--out`. Without `--table`, each source must hold only one.
    fn tables(&self, entries: &[Entry]) -> Result<Vec<Vec<Table>>> {
        if self.table.is_empty() && entries.len() > self.sources.len() {
            return Err(Error::bad_input(
                self.sources[0].display(),
                format!("there are {} tables", entries.len()),
                "choose with --table; without --out they are listed",
            ));
        }
        let groups: Vec<Vec<Table>> = if self.table.is_empty() {
            entries.chunks(1).map(read_all).collect::<Result<_>>()?
        } else {
            self.table.iter().map(|name| chosen(entries, name, "--table")).collect::<Result<_>>()?
        };
        let stems: HashSet<_> = self.out.iter().map(|path| path.file_stem()).collect();
        match self.out.len() {
            1 => Ok(vec![groups.concat()]),
            count if count == groups.len() && count == stems.len() => Ok(groups),
            _ => Err(Error::bad_input(
                "--out",
                format!(
                    "it has {} different names, for {} sources or items of --table",
                    stems.len(),
                    groups.len()
                ),
                "give one, or one for each",
            )),
        }
    }
}
