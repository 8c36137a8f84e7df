//! The files of statistical correlations that go with the imported tables.

use std::path::{Path, PathBuf};

use super::{chosen, read_all};
use crate::data::joint_file;
use crate::error::{Error, Result};
use crate::formats::published::xfitter_correlations::{self, DataSet};
use crate::formats::published::{self, Correlations, Entry, Remarks, Row, Table};
use crate::formats::read_text;

/// One of our tables, with the published ones that it is made of.
pub struct Imported<'a> {
    pub out: &'a Path,
    pub tables: Vec<Table>,
    pub rows: Vec<Row>,
}

/// The correlations of the rows of all `imported` tables, one table after the other. Each of `names` is a
/// file or one of `entries`.
pub fn read(
    names: &[String],
    first_bin: Option<usize>,
    entries: &[Entry],
    imported: &[Imported],
    remarks: &mut Remarks,
) -> Result<Correlations> {
    let mut all = Correlations::default();
    for name in names {
        let path = Path::new(name);
        let lists = match path.is_file().then(|| read_text(path)).transpose()? {
            Some(file) if xfitter_correlations::is_in(&file) => {
                if first_bin.is_some() {
                    let problem =
                        "a .corr file names its bins by their edges, so that none has a number";
                    return Err(Error::bad_input("--first-bin", problem, "leave the flag out"));
                }
                xfitter_correlations::read(&file, &data_sets(name, imported)?, &mut all, remarks)?;
                continue;
            }
            Some(file) => read_all(&published::entries_in(&file, path)?)?,
            None => chosen(entries, name, "--correlations")?,
        };
        let ([list], [_]) = (&lists[..], names) else {
            let problem = format!("`{name}` is {} tables", lists.len());
            let problem =
                if lists.len() == 1 { "HEPData's correlations are one table" } else { &problem };
            return Err(Error::bad_input("--correlations", problem, "name one"));
        };
        let rows: Vec<&Row> = imported.iter().flat_map(|one| &one.rows).collect();
        all = published::correlations(list, &rows, first_bin, remarks)?;
    }
    Ok(all)
}

fn data_sets<'a>(name: &str, imported: &'a [Imported]) -> Result<Vec<DataSet<'a>>> {
    let mut sets = Vec::new();
    let mut first_row = 0;
    for Imported { tables, rows, .. } in imported {
        let [table] = &tables[..] else {
            let problem = "a .corr file belongs to whole data files";
            return Err(Error::bad_input(name, problem, "give each file an --out of its own"));
        };
        sets.push(DataSet { table, rows, first_row });
        first_row += rows.len();
    }
    Ok(sets)
}

/// The matrix between the tables with these indices: its file, and its text if `all` has any entries
/// for it.
pub fn block(
    all: &Correlations,
    imported: &[Imported],
    [first, second]: [usize; 2],
    remarks: &mut Remarks,
) -> (PathBuf, Option<String>) {
    let rows = |index: usize| {
        let start: usize = imported[..index].iter().map(|one| one.rows.len()).sum();
        start..start + imported[index].rows.len()
    };
    let path = if first == second {
        imported[first].out.with_extension("stat-corr.csv")
    } else {
        joint_file(imported[first].out, imported[second].out)
    };
    (path, all.text(rows(first), rows(second), remarks))
}
