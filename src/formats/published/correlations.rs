//! A published list of correlations or covariances, as the matrix for the rows of our table.

use std::collections::HashMap;
use std::ops::Range;

use super::names::{has_word, plain};
use super::remarks::{Choice, Message, Remarks, Result};
use super::rows::Row;
use super::table::{Column, Coordinate, Table};
use super::variable::Variable;

const WRONG_TABLE: &str = "name a table of correlations or covariances";

/// The correlations between the statistical errors of the imported rows, as far as they are given.
#[derive(Default)]
pub struct Correlations(HashMap<[usize; 2], f64>);

impl Correlations {
    /// Keeps `value` unless the pair has one already, and gives the one that it has.
    pub(super) fn insert(&mut self, i: usize, j: usize, value: f64) -> f64 {
        *self.0.entry([i.min(j), i.max(j)]).or_insert(value)
    }

    fn get(&self, i: usize, j: usize) -> Option<f64> {
        self.0.get(&[i.min(j), i.max(j)]).copied()
    }

    /// The text of a `.stat-corr.csv` file, unless nothing is given for these rows and columns. A
    /// missing entry is zero, and `remarks` then says so.
    pub fn text(
        &self,
        rows: Range<usize>,
        columns: Range<usize>,
        remarks: &mut Remarks,
    ) -> Option<String> {
        rows.clone().find_map(|i| columns.clone().find_map(|j| self.get(i, j)))?;
        let mut text = String::new();
        let mut has_gaps = false;
        for i in rows {
            let cell = |j| {
                let value = if i == j { Some(1.0) } else { self.get(i, j) };
                has_gaps |= value.is_none();
                ((value.unwrap_or(0.0) * 1e9).round() / 1e9 + 0.0).to_string()
            };
            text += &(columns.clone().map(cell).collect::<Vec<_>>().join(",") + "\n");
        }
        if has_gaps {
            remarks.assume("pairs that it does not list are uncorrelated");
        }
        Some(text)
    }
}

/// A bin's variables, by name.
type Bin = Vec<(String, Coordinate)>;

/// A list with one value for each pair of bins, or for a triangle of them.
struct Pairs {
    /// Every distinct bin.
    bins: Vec<Bin>,
    /// By the indices of two of `bins`.
    values: HashMap<[usize; 2], f64>,
}

impl Pairs {
    /// The first half of the axes of `column` names one bin, and the second half the other.
    fn new(column: &Column) -> Option<Self> {
        let Column { axes, readings, .. } = column;
        let half = axes.len() / 2;
        let is_whole = axes.iter().all(|axis| axis.values.len() == readings.len());
        if half == 0 || axes.len() != 2 * half || !is_whole {
            return None;
        }
        let mut bins: Vec<Bin> = Vec::new();
        let mut indices = HashMap::new();
        let mut index = |row: usize, side: usize| {
            let own = &axes[side * half..][..half];
            let bin: Bin = match &own[0].values[row] {
                Coordinate::Text(text) if half == 1 => labelled(text),
                // The second bin takes the names of the first, which it often repeats with a mark.
                _ => (axes.iter().zip(own))
                    .map(|(first, own)| (first.heading.name.clone(), own.values[row].clone()))
                    .collect(),
            };
            *indices.entry(format!("{bin:?}")).or_insert_with(|| {
                bins.push(bin);
                bins.len() - 1
            })
        };
        let values = (readings.iter().enumerate())
            .filter_map(|(row, reading)| Some(([index(row, 0), index(row, 1)], reading.value?)))
            .collect();
        Some(Self { bins, values })
    }

    fn value(&self, i: usize, j: usize) -> Option<f64> {
        let low = i.min(j);
        let high = i.max(j);
        self.values.get(&[high, low]).or(self.values.get(&[low, high])).copied()
    }

    /// The number of each bin, if the list only numbers them.
    fn numbers(&self) -> Option<Vec<f64>> {
        let number = |bin: &Bin| match &bin[..] {
            [(name, Coordinate::Point(number))] if Variable::recognised(name).is_none() => {
                Some(*number)
            }
            _ => None,
        };
        self.bins.iter().map(number).collect()
    }

    /// The indices of the bins that have the variables of `row`. Those that are spelt alike are
    /// preferred, since one list may have the pT of single jets and the mean pT of dijets.
    fn matching(&self, row: &Row) -> Vec<usize> {
        let same_spelling = |a: &str, b: &str| plain(a) == plain(b);
        let same_meaning = |a: &str, b: &str| {
            Variable::recognised(a).is_some_and(|own| Variable::recognised(b) == Some(own))
        };
        let found = |is_alike: &dyn Fn(&str, &str) -> bool| {
            let is_same = |theirs: &Bin| {
                theirs.len() == row.published.len()
                    && row.published.iter().all(|(name, value)| {
                        theirs.iter().any(|(other, own)| value == own && is_alike(name, other))
                    })
            };
            (0..self.bins.len()).filter(|&index| is_same(&self.bins[index])).collect::<Vec<_>>()
        };
        let exact = found(&same_spelling);
        if exact.is_empty() {
            found(&|a, b| same_spelling(a, b) || same_meaning(a, b))
        } else {
            exact
        }
    }
}

/// The variables in a label such as `Q^2 = 5.5-8.0 GeV^2, <P_T>_2 = 5.0-7.0 GeV`.
fn labelled(text: &str) -> Bin {
    let variable = |part: &str| {
        let (name, value) = part.split_once('=')?;
        Some((name.to_owned(), Coordinate::parse(value)))
    };
    text.split([',', ';']).filter_map(variable).collect()
}

/// The correlations of `rows`. If the list numbers its bins, `first_bin` is the
/// number of the first row.
pub fn correlations(
    table: &Table,
    rows: &[&Row],
    first_bin: Option<usize>,
    remarks: &mut Remarks,
) -> Result<Correlations> {
    let file = &table.file;
    let column = &table.columns[0];
    let pairs = Pairs::new(column).ok_or_else(|| {
        Message::new(file, "it does not give one value for each pair of bins", WRONG_TABLE)
    })?;
    let name = &column.heading.name;
    remarks.include(&table.remarks);
    remarks.assume(format!("`{name}` correlates the statistical errors"));
    for other in &table.columns[1..] {
        let problem =
            format!("of the correlations, the column `{}` is not used", other.heading.name);
        remarks.warn(Message::new(file, problem, "put the statistical correlations first"));
    }
    let wording = format!("{name} {}", table.caption);
    if has_word(&wording, &["total", "systematic", "syst"]) && !plain(&wording).contains("stat") {
        let problem = "these correlations seem not to be those of the statistical errors";
        remarks.warn(Message::new(file, problem, "only the statistical errors can have a matrix"));
    }

    // For each row, the index of its bin in the list and the value on the diagonal.
    let mut diagonal = Vec::new();
    for (number, found) in (1..).zip(candidates(&pairs, rows, first_bin, file, remarks)?) {
        let [index] = found[..] else {
            let problem = format!("{} of its bins match row {number} of the table", found.len());
            return Err(Message::new(
                file,
                problem,
                "name the correlations that belong to these tables",
            ));
        };
        let value = pairs.value(index, index).filter(|&value| value > 0.0).ok_or_else(|| {
            Message::new(
                file,
                format!("row {number} has no positive entry on the diagonal"),
                WRONG_TABLE,
            )
        })?;
        diagonal.push((index, value));
    }
    if diagonal.iter().any(|&(_, value)| value != 1.0) {
        remarks.assume("it is divided by the roots of its diagonal");
    }
    let mut all = Correlations::default();
    for (row, &(i, variance_i)) in diagonal.iter().enumerate() {
        for (column, &(j, variance_j)) in diagonal[..=row].iter().enumerate() {
            if let Some(value) = pairs.value(i, j) {
                all.insert(row, column, value / (variance_i * variance_j).sqrt());
            }
        }
    }
    Ok(all)
}

/// For each row, the indices of the bins in the list that could be it.
fn candidates(
    pairs: &Pairs,
    rows: &[&Row],
    first_bin: Option<usize>,
    file: &str,
    remarks: &mut Remarks,
) -> Result<Vec<Vec<usize>>> {
    let Some(numbers) = pairs.numbers() else {
        if first_bin.is_some() {
            let problem = "it names its bins by their variables, so that none has a number";
            return Err(Message::new(file, problem, "do not give the number of a first bin"));
        }
        return Ok(rows.iter().map(|row| pairs.matching(row)).collect());
    };
    let lowest = numbers.iter().copied().fold(f64::INFINITY, f64::min);
    let first = match first_bin {
        Some(first) => first as f64,
        None if numbers.len() == rows.len() => lowest,
        None => {
            let problem =
                format!("it numbers {} bins, but the table has {}", numbers.len(), rows.len());
            return Err(Message::asking(file, problem, Choice::FirstBin));
        }
    };
    remarks.assume(format!("its bins from number {first} on are the rows in their order"));
    let with_number =
        |number| (0..numbers.len()).filter(|&index| numbers[index] == number).collect();
    Ok((0..rows.len()).map(|row| with_number(first + row as f64)).collect())
}
