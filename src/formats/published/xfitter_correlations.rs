//! xFitter's `.corr` files, whose namelist is `&StatCorr`.
//!
//! A bin is named by its values in some columns of the data file. The rows are pairs of bins with their
//! correlation, or a matrix with the bins along its top and its left side.

use std::collections::HashMap;

use super::correlations::{Bin, matrix_text};
use super::kinematics::plain;
use super::namelist::{Namelist, is_true};
use super::{Coordinate, Table, has_line_that_begins};
use crate::error::{Error, Result};
use crate::text::Source;

const GROUP: &str = "&statcorr";
/// By this much, two printed values of one correlation may differ.
const ROUNDING: f64 = 1e-4;

struct Pair {
    line: usize,
    bins: [Vec<f64>; 2],
    correlation: f64,
}

pub fn is_in(source: &Source) -> bool {
    has_line_that_begins(source, GROUP)
}

/// What `bin` has in the data file's column `name`, such as `x` or `q2min`.
fn value_in_column(bin: &Bin, name: &str) -> Option<f64> {
    let name = plain(name);
    bin.iter().find_map(|(variable, coordinate)| {
        let is_end = |end| name.contains(end) && name.replace(end, "") == plain(variable);
        match coordinate {
            Coordinate::Point(point) if name == plain(variable) => Some(*point),
            Coordinate::Range(range) if is_end("min") => Some(range.min),
            Coordinate::Range(range) if is_end("max") => Some(range.max),
            _ => None,
        }
    })
}

/// `widths` are the numbers of values that name the first and the second bin.
fn pairs(namelist: &Namelist, widths: [usize; 2]) -> Result<Vec<Pair>> {
    let ([left, top], size) = (widths, (namelist.count("NBins1"), namelist.count("NBins2")));
    if !is_true(&namelist.values("MatrixFormatIsTable").concat()) {
        let count = match (namelist.count("NCorr"), size) {
            (Err(_), (Ok(height), Ok(width))) => height.saturating_mul(width),
            (count, _) => count?,
        };
        let pair = |(line, row): (usize, Vec<f64>)| Pair {
            line,
            bins: [row[..left].to_vec(), row[left..left + top].to_vec()],
            correlation: row[left + top],
        };
        return Ok(namelist.rows("NCorr", count, left + top + 1)?.into_iter().map(pair).collect());
    }
    let (height, width) = (size.0?, size.1?);
    let rows = namelist.rows("NBins1", height.saturating_add(top), width.saturating_add(left))?;
    let (heads, body) = rows.split_at(top);
    let of_row = body.iter().flat_map(|(line, row)| {
        (left..row.len()).map(move |column| Pair {
            line: *line,
            bins: [row[..left].to_vec(), heads.iter().map(|(_, head)| head[column]).collect()],
            correlation: row[column],
        })
    });
    Ok(of_row.collect())
}

/// How many columns `IdColumns{side}` lists, and the row of each of `bins` by its values in them.
fn rows_by_name(
    namelist: &Namelist,
    side: u8,
    bins: &[Bin],
) -> Result<(usize, HashMap<Vec<u64>, usize>)> {
    let entry = format!("IdColumns{side}");
    let columns = namelist.list(&entry, namelist.count(&format!("N{entry}"))?)?;
    let refuse = |problem: String| {
        let cure =
            "list columns of the data file's bins that tell them apart, such as 'q2min', 'ptmin'";
        Error::bad_input(namelist.place(&entry), problem, cure)
    };
    let mut rows = HashMap::new();
    for (row, bin) in bins.iter().enumerate() {
        let value = |name: &String| {
            value_in_column(bin, name).ok_or_else(|| refuse(format!("the bins have no `{name}`")))
        };
        let values: Vec<f64> = columns.iter().map(value).collect::<Result<_>>()?;
        if let Some(other) = rows.insert(key(&values), row) {
            return Err(refuse(format!(
                "rows {} and {} are alike in these columns",
                other + 1,
                row + 1
            )));
        }
    }
    Ok((columns.len(), rows))
}

fn key(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| (value + 0.0).to_bits()).collect()
}

/// The text of a `.stat-corr.csv` file for `bins`, which are those of `data`, and what was assumed.
pub fn correlations(source: &Source, data: &Table, bins: &[Bin]) -> Result<(String, Vec<String>)> {
    let namelist = Namelist::new(source, GROUP)?;
    for (entry, expected, cure) in [
        ("MatrixType", "Statistical correlations", "only the statistical errors can have a matrix"),
        ("Name1", &data.name, "name the file that correlates this data set with itself"),
        ("Name2", &data.name, "name the file that correlates this data set with itself"),
    ] {
        let found = namelist.values(entry).concat();
        if !found.eq_ignore_ascii_case(expected) {
            let problem = format!("`{entry}` is '{found:.80}', not '{expected:.80}'");
            return Err(Error::bad_input(namelist.place(entry), problem, cure));
        }
    }
    let ((left, firsts), (top, seconds)) =
        (rows_by_name(&namelist, 1, bins)?, rows_by_name(&namelist, 2, bins)?);
    let (mut entries, mut foreign) = (HashMap::new(), 0);
    for Pair { line, bins: [first, second], correlation } in pairs(&namelist, [left, top])? {
        let (Some(&i), Some(&j)) = (firsts.get(&key(&first)), seconds.get(&key(&second))) else {
            foreign += 1;
            continue;
        };
        let refuse =
            |problem: String, cure| Err(Error::bad_input(source.place(line), problem, cure));
        if correlation.abs() > 1.0 + ROUNDING || i == j && correlation < 1.0 - ROUNDING {
            let cure = "correlations lie between -1 and 1, and are 1 for a bin with itself";
            return refuse(format!("the correlation is {correlation}"), cure);
        }
        let earlier = *entries.entry([i.min(j), i.max(j)]).or_insert(correlation);
        if (earlier - correlation).abs() > ROUNDING {
            return refuse(
                format!("the same two bins have {earlier} above, and {correlation} here"),
                "keep one of them",
            );
        }
    }
    if entries.is_empty() {
        return Err(Error::bad_input(
            &source.name,
            "none of its pairs are bins of the table",
            "write the bins' values as the data file does",
        ));
    }
    let mut notes = vec![format!("{} correlates the statistical errors", source.name)];
    notes.extend((foreign > 0).then(|| {
        format!("{foreign} of its pairs have a bin that the table has not, and are left out")
    }));
    let text = matrix_text(bins.len(), &mut notes, |i, j| {
        if i == j { Some(1.0) } else { entries.get(&[i.min(j), i.max(j)]).copied() }
    });
    Ok((text, notes))
}
