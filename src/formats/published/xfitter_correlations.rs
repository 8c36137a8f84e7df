//! xFitter's `.corr` files, whose namelist is `&StatCorr`.
//!
//! A bin is named by its values in some columns of the data file. The rows are pairs of bins with their
//! correlation, or a matrix with the bins along its top and its left side.

use std::collections::HashMap;

use super::correlations::Correlations;
use super::namelist::{self, Namelist, NumberRow, logical};
use super::remarks::Remarks;
use super::rows::Row;
use super::table::Table;
use crate::error::{Error, Result};
use crate::text::Source;

const GROUP: &str = "statcorr";
/// All the keys that xFitter reads.
#[rustfmt::skip]
const KEYS: [&str; 11] = [
    "Name1", "Name2", "NIdColumns1", "NIdColumns2", "IdColumns1", "IdColumns2", "NCorr", "NBins1",
    "NBins2", "MatrixFormatIsTable", "MatrixType",
];
/// By this much, two printed values of one correlation may differ.
const ROUNDING: f64 = 1e-4;

/// An imported data file.
pub struct DataSet<'a> {
    pub table: &'a Table,
    pub rows: &'a [Row],
    /// The index of its first row among those of all imported files.
    pub first_row: usize,
}

struct Pair {
    line: usize,
    /// Each bin's values in the columns that name it.
    bins: [Vec<f64>; 2],
    correlation: f64,
}

/// How the first or the second bin of a pair is named.
struct Naming {
    /// The number of values in a name.
    width: usize,
    /// The index of each row of our table, by the [`key`] of its name.
    rows: HashMap<Vec<u64>, usize>,
}

fn key(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| (value + 0.0).to_bits()).collect()
}

impl Naming {
    /// `side` is 1 or 2, as in `IdColumns1`.
    fn new(namelist: &Namelist, side: u8, sets: &[DataSet]) -> Result<Self> {
        let entry = format!("Name{side}");
        let wanted = namelist.text(&entry);
        let set = sets.iter().find(|set| set.table.name.eq_ignore_ascii_case(wanted));
        let &DataSet { table: data, rows, first_row } = set.ok_or_else(|| {
            let names: Vec<String> =
                sets.iter().map(|set| format!("'{:.80}'", set.table.name)).collect();
            let problem = format!("`{entry}` is '{wanted:.80}', not {}", names.join(" or "));
            let cure = "import both data sets of this file together, each to a table of its own";
            Error::bad_input(namelist.place(&entry), problem, cure)
        })?;
        let entry = format!("IdColumns{side}");
        let refuse = |problem: String| {
            let cure = "list columns of the data file's bins that tell them apart, such as 'q2min', 'ptmin'";
            Error::bad_input(namelist.place(&entry), problem, cure)
        };
        let column = |name: &String| {
            let found = data.bin_columns.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
            found
                .map(|(_, values)| values)
                .ok_or_else(|| refuse(format!("the bins have no `{name}`")))
        };
        let names = namelist.list(&entry, namelist.count(&format!("N{entry}"))?)?;
        let columns: Vec<&Vec<f64>> = names.iter().map(column).collect::<Result<_>>()?;
        let mut by_name = HashMap::new();
        for (index, row) in rows.iter().enumerate() {
            let name: Vec<f64> = columns.iter().map(|values| values[row.index]).collect();
            if let Some(other) = by_name.insert(key(&name), index) {
                let first = other + 1;
                let second = index + 1;
                return Err(refuse(format!(
                    "rows {first} and {second} are alike in these columns"
                )));
            }
        }
        by_name.values_mut().for_each(|index| *index += first_row);
        Ok(Self { width: columns.len(), rows: by_name })
    }

    fn row(&self, name: &[f64]) -> Option<usize> {
        self.rows.get(&key(name)).copied()
    }
}

pub fn is_in(source: &Source) -> bool {
    namelist::is_in(source, GROUP)
}

/// `left` and `top` are the numbers of values that name the first and the second bin.
fn pairs(namelist: &Namelist, left: usize, top: usize, remarks: &mut Remarks) -> Result<Vec<Pair>> {
    let height = namelist.count("NBins1");
    let width = namelist.count("NBins2");
    if logical(namelist.text("MatrixFormatIsTable")) != Some(true) {
        let count = match (namelist.count("NCorr"), height, width) {
            (Err(_), Ok(height), Ok(width)) => height.saturating_mul(width),
            (count, ..) => count?,
        };
        let pair = |NumberRow { line, numbers }| Pair {
            line,
            bins: [numbers[..left].to_vec(), numbers[left..left + top].to_vec()],
            correlation: numbers[left + top],
        };
        return Ok(namelist
            .rows("NCorr", count, left + top + 1, remarks)?
            .into_iter()
            .map(pair)
            .collect());
    }
    let rows = namelist.rows(
        "NBins1",
        height?.saturating_add(top),
        width?.saturating_add(left),
        remarks,
    )?;
    let (heads, body) = rows.split_at(top);
    let pairs = body.iter().flat_map(|NumberRow { line, numbers }| {
        (left..numbers.len()).map(move |column| Pair {
            line: *line,
            bins: [
                numbers[..left].to_vec(),
                heads.iter().map(|head| head.numbers[column]).collect(),
            ],
            correlation: numbers[column],
        })
    });
    Ok(pairs.collect())
}

/// Adds the file's correlations to `all`. They are within one of `sets`, or between two.
pub fn read(
    source: &Source,
    sets: &[DataSet],
    all: &mut Correlations,
    remarks: &mut Remarks,
) -> Result<()> {
    const STATISTICAL: &str = "Statistical correlations";
    let namelist = Namelist::new(source, GROUP)?;
    namelist.expect_keys(&KEYS, remarks);
    let kind = namelist.text("MatrixType");
    if !kind.eq_ignore_ascii_case(STATISTICAL) {
        let problem = format!("`MatrixType` is '{kind:.80}', not '{STATISTICAL}'");
        let cure = "only the statistical errors can have a matrix";
        return Err(Error::bad_input(namelist.place("MatrixType"), problem, cure));
    }
    let firsts = Naming::new(&namelist, 1, sets)?;
    let seconds = Naming::new(&namelist, 2, sets)?;
    let mut used = 0;
    let mut foreign = 0;
    for Pair { line, bins, correlation } in pairs(&namelist, firsts.width, seconds.width, remarks)?
    {
        let (Some(i), Some(j)) = (firsts.row(&bins[0]), seconds.row(&bins[1])) else {
            foreign += 1;
            continue;
        };
        if correlation.abs() > 1.0 + ROUNDING || i == j && correlation < 1.0 - ROUNDING {
            let problem = format!("the correlation is {correlation}");
            let cure = "correlations lie between -1 and 1, and are 1 for a bin with itself";
            return Err(Error::bad_input(source.place(line), problem, cure));
        }
        used += 1;
        let earlier = all.insert(i, j, correlation);
        if (earlier - correlation).abs() > ROUNDING {
            let problem = format!("the same two bins have {earlier} above, and {correlation} here");
            return Err(Error::bad_input(source.place(line), problem, "keep one of them"));
        }
    }
    if used == 0 {
        let cure = "write the bins' values as the data file does";
        return Err(Error::bad_input(
            &source.name,
            "none of its pairs are bins of the table",
            cure,
        ));
    }
    remarks.assume(format!("{} correlates the statistical errors", source.name));
    if foreign > 0 {
        remarks.assume(format!(
            "{foreign} of its pairs have a bin that the table has not, and are left out"
        ));
    }
    Ok(())
}
