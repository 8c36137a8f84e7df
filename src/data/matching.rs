//! Which bin of a grid each row of a table measures.
//!
//! Programs name their variables as they like, so only the numbers are compared. Each variable of the
//! table is paired with the one of the grid that has its edges.

use super::Datum;
use crate::error::{Diagnostic, Error, Result};
use crate::partonic::{Bin, Extent};

/// Edges agree if they differ by less than this share, which allows for a publication's rounding.
const ROUNDING: f64 = 0.01;
/// Of the narrower of two bins: its edges may not move by more.
const SHARE_OF_WIDTH: f64 = 0.1;

/// Whether a row's extent can mean that of a bin. One value means the range that it lies in.
fn agrees(row: Extent, bin: Extent) -> bool {
    let [ours, theirs] = [row.interval(), bin.interval()];
    let is_near = |a: f64, b: f64, most: f64| {
        (a - b).abs() <= (ROUNDING * a.abs().max(b.abs())).min(most) + 1e-9
    };
    match (row, bin) {
        (Extent::Range(_), Extent::Range(_)) => {
            let most = SHARE_OF_WIDTH * ours.width().min(theirs.width());
            // A grid closes an open range wherever its author likes.
            [(ours.min, theirs.min), (ours.max, theirs.max)]
                .into_iter()
                .all(|(a, b)| !a.is_finite() || !b.is_finite() || is_near(a, b, most))
        }
        (Extent::Range(_), _) => ours.contains(theirs.min),
        (_, Extent::Range(_)) => theirs.contains(ours.min),
        _ => is_near(ours.min, theirs.min, f64::INFINITY),
    }
}

/// For each variable, its extent in each of `bins`.
fn columns<'a>(bins: impl Iterator<Item = &'a Bin>) -> Vec<Vec<Extent>> {
    let mut columns = Vec::new();
    for bin in bins {
        for (variable, (_, extent)) in bin.iter().enumerate() {
            if columns.len() == variable {
                columns.push(Vec::new());
            }
            columns[variable].push(extent);
        }
    }
    columns
}

/// The indices of variables of the rows and of the bins that are the same.
fn shared_variables(of_rows: &[Vec<Extent>], of_bins: &[Vec<Extent>]) -> Vec<(usize, usize)> {
    let is_range = |extent: &Extent| matches!(extent, Extent::Range(_));
    let mut candidates = Vec::new();
    for (ours, rows) in of_rows.iter().enumerate() {
        for (theirs, bins) in of_bins.iter().enumerate() {
            let found =
                rows.iter().filter(|&&row| bins.iter().any(|&bin| agrees(row, bin))).count();
            let is_alike = is_range(&rows[0]) == is_range(&bins[0]);
            // A value may lie in a range by chance, but two edges hardly agree by chance.
            let has_edges = is_alike && is_range(&rows[0]);
            if found == rows.len() || has_edges && found > 0 {
                candidates.push((std::cmp::Reverse((is_alike, found)), ours, theirs));
            }
        }
    }
    candidates.sort_unstable();
    let mut shared = Vec::<(usize, usize)>::new();
    for (_, ours, theirs) in candidates {
        if shared.iter().all(|&(row, bin)| row != ours && bin != theirs) {
            shared.push((ours, theirs));
        }
    }
    shared
}

/// For each of the `rows`, the index of its bin. The user has named the table at `place`.
///
/// Rows that their edges do not tell apart go with their bins in order. So do all rows of a table
/// that has no edges in common with the grid.
pub fn bins_of_rows(
    rows: &[Datum],
    bins: &[Bin],
    place: &str,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<usize>> {
    let of_rows = columns(rows.iter().map(|row| &row.kinematics));
    let of_bins = columns(bins.iter());
    let shared = shared_variables(&of_rows, &of_bins);
    if shared.is_empty() && rows.len() != bins.len() {
        return Err(Error::bad_input(
            place,
            format!("the table has {} rows, but the grid {} bins", rows.len(), bins.len()),
            "give the rows the edges of their bins, or give one row for each bin, in the grid's order",
        ));
    }
    let fitting_bins = |row: usize| -> Vec<usize> {
        let fits =
            |&bin: &usize| shared.iter().all(|&(a, b)| agrees(of_rows[a][row], of_bins[b][bin]));
        (0..bins.len()).filter(fits).collect()
    };
    let fitting: Vec<Vec<usize>> = (0..rows.len()).map(fitting_bins).collect();
    let bin_of = |(index, row): (usize, &Datum)| {
        let own = &fitting[index];
        let alike = |rows: &[Vec<usize>]| rows.iter().filter(|&other| other == own).count();
        match own[..] {
            [only] => Ok(only),
            [] => Err(Error::bad_input(
                &row.place,
                format!("this row is {}, and the grid has no such bin", row.kinematics),
                "remove the row, or use the grid for these bins; `mellinfit inspect FILE` lists them",
            )),
            _ if alike(&fitting) == own.len() => Ok(own[alike(&fitting[..index])]),
            _ => Err(Error::bad_input(
                &row.place,
                format!(
                    "this row is {}, which fits {} bins of the grid",
                    row.kinematics,
                    own.len()
                ),
                "give the table the edges of the grid's other variables, or one row for each of those bins",
            )),
        }
    };
    let chosen: Vec<usize> = rows.iter().enumerate().map(bin_of).collect::<Result<_>>()?;
    // A variable of the table that the grid lacks is harmless only if it is the same in all rows.
    let is_stray = |(variable, extents): (usize, &Vec<Extent>)| {
        shared.iter().all(|&(ours, _)| ours != variable)
            && !matches!(extents[0], Extent::Implied(_))
            && (shared.is_empty() || extents.iter().any(|extent| *extent != extents[0]))
    };
    if of_rows.iter().enumerate().any(is_stray) {
        let problem = format!(
            "this row is {}, but the grid's bin is {}",
            rows[0].kinematics, bins[chosen[0]]
        );
        let cure = "where their edges do not agree, rows and bins are paired by their order";
        warnings.push(Diagnostic::new(&rows[0].place, problem, cure));
    }
    Ok(chosen)
}
