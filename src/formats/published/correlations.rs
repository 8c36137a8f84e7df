//! A published list of correlations as the matrix for the rows of our table.

use std::collections::HashMap;

use super::kinematics::{Variable, plain};
use super::{Coordinate, Table};
use crate::error::{Error, Result};

/// A bin's variables, by name.
pub(super) type Bin = Vec<(String, Coordinate)>;

/// The variables in a label such as `Q^2 = 5.5-8.0 GeV^2, <P_T>_2 = 5.0-7.0 GeV`.
fn labelled(text: &str) -> Bin {
    let variable = |part: &str| {
        let (name, value) = part.split_once('=')?;
        Some((name.to_owned(), Coordinate::parse(value.split_whitespace().next()?)))
    };
    text.split([',', ';']).filter_map(variable).collect()
}

/// Whether `theirs` is the bin `ours`. Only if `is_strict` must the variables be spelt alike.
fn is_same(ours: &Bin, theirs: &Bin, is_strict: bool) -> bool {
    let alike = |a: &str, b: &str| {
        plain(a) == plain(b)
            || !is_strict
                && Variable::recognised(a).is_some_and(|own| Variable::recognised(b) == Some(own))
    };
    ours.len() == theirs.len()
        && ours.iter().all(|(name, value)| {
            theirs.iter().any(|(other, own)| value == own && alike(name, other))
        })
}

/// The text of a `.stat-corr.csv` file for `bins`, and what was assumed. If the list numbers its bins,
/// `first` is the number of the first of ours.
pub fn correlations(
    table: &Table,
    bins: &[Bin],
    first: Option<usize>,
) -> Result<(String, Vec<String>)> {
    let refuse = |problem: String, cure: &str| Error::bad_input(&table.file, problem, cure);
    let (readings, half) = (&table.columns[0].readings, table.axes.len() / 2);
    if half == 0
        || table.axes.len() % 2 == 1
        || table.axes.iter().any(|(_, values)| values.len() != readings.len())
    {
        return Err(refuse(
            "it does not give one value for each pair of bins".to_owned(),
            "name a table of correlations or covariances",
        ));
    }
    // Every distinct bin of the list, and for each of its entries the indices of two of them.
    let (mut theirs, mut known) = (Vec::<Bin>::new(), HashMap::new());
    let mut index = |row: usize, side: usize| {
        let bin: Bin = match (&table.axes[side * half..][..half], &table.axes[side * half].1[row]) {
            ([_], Coordinate::Text(text)) => labelled(text),
            (axes, _) => axes
                .iter()
                .zip(&table.axes)
                .map(|((_, values), (heading, _))| (heading.name.clone(), values[row].clone()))
                .collect(),
        };
        *known.entry(format!("{bin:?}")).or_insert_with(|| {
            theirs.push(bin);
            theirs.len() - 1
        })
    };
    let entries: HashMap<[usize; 2], f64> = readings
        .iter()
        .enumerate()
        .filter_map(|(row, reading)| Some(([index(row, 0), index(row, 1)], reading.value?)))
        .collect();
    let number = |bin: &Bin| match &bin[..] {
        [(name, Coordinate::Point(number))] if Variable::recognised(name).is_none() => {
            Some(*number)
        }
        _ => None,
    };
    let mut notes =
        vec![format!("`{}` correlates the statistical errors", table.columns[0].heading.name)];
    let places: Vec<Vec<usize>> = if let Some(numbers) =
        theirs.iter().map(number).collect::<Option<Vec<f64>>>()
    {
        let lowest = (numbers.len() == bins.len())
            .then(|| numbers.iter().copied().fold(f64::INFINITY, f64::min));
        let first = first.map(|first| first as f64).or(lowest).ok_or_else(|| {
            refuse(
                format!("it numbers {} bins, but the table has {}", numbers.len(), bins.len()),
                "give the number of the table's first bin with --first-bin",
            )
        })?;
        notes.push(format!("its bins from number {first} on are the rows in their order"));
        (0..bins.len())
            .map(|row| (0..numbers.len()).filter(|&k| numbers[k] == first + row as f64).collect())
            .collect()
    } else {
        let matching = |bin: &Bin, is_strict| {
            (0..theirs.len()).filter(|&k| is_same(bin, &theirs[k], is_strict)).collect::<Vec<_>>()
        };
        bins.iter()
            .map(|bin| {
                Some(matching(bin, true))
                    .filter(|found| !found.is_empty())
                    .unwrap_or_else(|| matching(bin, false))
            })
            .collect()
    };
    let diagonal = |(row, found): (usize, &Vec<usize>)| match found[..] {
        [only] => entries
            .get(&[only, only])
            .filter(|&&value| value > 0.0)
            .map(|&value| (only, value))
            .ok_or_else(|| {
                refuse(
                    format!("row {} has no positive entry on the diagonal", row + 1),
                    "name a table of correlations or covariances",
                )
            }),
        _ => Err(refuse(
            format!("{} of its bins match row {} of the table", found.len(), row + 1),
            "name the correlations that belong to these tables",
        )),
    };
    let places: Vec<(usize, f64)> =
        places.iter().enumerate().map(diagonal).collect::<Result<_>>()?;
    notes.extend(
        places
            .iter()
            .any(|&(_, value)| value != 1.0)
            .then(|| "it is divided by the roots of its diagonal".to_owned()),
    );
    let text = matrix_text(places.len(), &mut notes, |row, column| {
        let ((i, own), (j, other)) = (places[row], places[column]);
        let value = entries.get(&[i.max(j), i.min(j)]).or(entries.get(&[i.min(j), i.max(j)]))?;
        Some(value / (own * other).sqrt())
    });
    Ok((text, notes))
}

/// The text of a `.stat-corr.csv` file. A missing entry is zero, and `notes` then says so.
pub(super) fn matrix_text(
    size: usize,
    notes: &mut Vec<String>,
    entry: impl Fn(usize, usize) -> Option<f64>,
) -> String {
    let (mut text, mut has_gaps) = (String::new(), false);
    for row in 0..size {
        let cell = |column| {
            let value = entry(row, column);
            has_gaps |= value.is_none();
            ((value.unwrap_or(0.0) * 1e9).round() / 1e9 + 0.0).to_string()
        };
        text += &((0..size).map(cell).collect::<Vec<_>>().join(",") + "\n");
    }
    notes.extend(has_gaps.then(|| "pairs that it does not list are uncorrelated".to_owned()));
    text
}
