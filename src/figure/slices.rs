//! Cutting a measurement into slices, each of which is drawn against one variable.
//!
//! Nothing here knows a variable by name, so a new one gets its figures without any change.

use std::ops::Range;

use super::axis::Axis;
use super::description::{Body, Figure, Panel};
use crate::numerics::interval::Interval;
use crate::partonic::{Binning, Extent, Variable};

/// A variable with its extent in each bin of a measurement.
struct BinnedVariable<'a> {
    variable: &'a Variable,
    extents: Vec<Extent>,
}

impl<'a> BinnedVariable<'a> {
    fn all(binning: &'a Binning) -> Vec<Self> {
        binning.axes().map(|(variable, extents)| Self { variable, extents }).collect()
    }

    fn range(&self, row: usize) -> Interval {
        self.extents[row].interval()
    }

    /// `pT 7–11`
    fn describe(&self, row: usize) -> String {
        format!("{} {}", self.variable.label, self.extents[row])
    }
}

/// Bins that differ in one variable only, such as the pT bins of one range of Q².
pub struct Slice {
    /// The ranges of the other variables, as in `Q² 150–200 GeV²`.
    pub caption: String,
    /// The same without units.
    pub short_caption: String,
    pub x_name: String,
    pub x: Axis,
    /// In ascending order along the axis.
    pub bins: Vec<PlacedBin>,
}

/// A bin with its place on the axis of its slice.
#[derive(Clone, Copy)]
pub struct PlacedBin {
    /// Its index within the measurement.
    pub row: usize,
    pub middle: f64,
    /// Finite, even where the bin is open. Both ends are equal for a point.
    pub range: Interval,
}

/// `rows` in groups of equal `key`, in the order in which the groups first appear.
fn grouped<K: PartialEq>(rows: &[usize], key: impl Fn(usize) -> K) -> Vec<Vec<usize>> {
    let mut groups: Vec<(K, Vec<usize>)> = Vec::new();
    for &row in rows {
        let own = key(row);
        match groups.iter_mut().rev().find(|(known, _)| *known == own) {
            Some((_, members)) => members.push(row),
            None => groups.push((own, vec![row])),
        }
    }
    groups.into_iter().map(|(_, members)| members).collect()
}

/// How often `variable` changes from one of `rows` to the next.
fn changes(variable: &BinnedVariable, rows: &[usize]) -> usize {
    rows.windows(2).filter(|pair| variable.range(pair[0]) != variable.range(pair[1])).count()
}

/// The groups of `rows` that agree in all `variables` but the one at `along`.
fn groups_along(variables: &[&BinnedVariable], along: usize, rows: &[usize]) -> Vec<Vec<usize>> {
    let others = || variables.iter().enumerate().filter(|&(index, _)| index != along);
    grouped(rows, |row| others().map(|(_, other)| other.range(row)).collect::<Vec<_>>())
}

/// The index of the variable to put on the x axis. That is the one that runs fastest, unless its
/// bins overlap, as nested cuts do.
fn axis_variable(variables: &[&BinnedVariable], rows: &[usize]) -> Option<usize> {
    let is_tidy = |along: usize| {
        let variable = variables[along];
        let groups = groups_along(variables, along, rows);
        let overlaps = |group: &Vec<usize>| {
            group.windows(2).any(|pair| variable.range(pair[0]).overlaps(variable.range(pair[1])))
        };
        groups.len() < rows.len() && !groups.iter().any(overlaps)
    };
    (0..variables.len()).max_by_key(|&index| (is_tidy(index), changes(variables[index], rows)))
}

/// `range` with an open end closed, a little way beyond the other end.
fn closed(range: Interval) -> Interval {
    let reach = |end: f64| if end == 0.0 { 1.0 } else { end.abs() };
    match (range.min.is_finite(), range.max.is_finite()) {
        (true, true) => range,
        (true, false) => Interval::new(range.min, range.min + reach(range.min)),
        (false, true) => Interval::new(range.max - reach(range.max) / 2.0, range.max),
        (false, false) => Interval::new(0.0, 1.0),
    }
}

/// `others` are the variables that are the same in all its bins.
fn slice(others: &[&BinnedVariable], x_name: String, ranges: Vec<(usize, Interval)>) -> Slice {
    let short: Vec<_> = others.iter().map(|other| other.describe(ranges[0].0)).collect();
    let with_unit = |(text, other): (&String, &&BinnedVariable)| {
        format!("{text} {}", other.variable.unit).trim_end().to_owned()
    };
    let caption = short.iter().zip(others).map(with_unit).collect::<Vec<_>>().join(", ");
    let ends: Vec<f64> = ranges.iter().flat_map(|(_, range)| [range.min, range.max]).collect();
    let has_points = ranges.iter().any(|(_, range)| range.is_empty());
    let margin = if has_points { 0.06 } else { 0.0 };
    let x = Axis::suited_to(&ends).padded(margin, margin);
    let place = |(row, range): (usize, Interval)| {
        let middle = x.value_at((x.fraction(range.min) + x.fraction(range.max)) / 2.0);
        PlacedBin { row, middle, range }
    };
    let mut bins: Vec<_> = ranges.into_iter().map(place).collect();
    bins.sort_by(|a, b| a.middle.total_cmp(&b.middle));
    Slice { caption, short_caption: short.join(", "), x_name, x, bins }
}

fn slices(binning: &Binning) -> Vec<Slice> {
    let variables = BinnedVariable::all(binning);
    let count = binning.bins().len();
    let limits = |variable: &BinnedVariable, row: usize| variable.range(row) != Interval::ALL;
    let all: Vec<usize> = (0..count).collect();
    let mut slices = Vec::new();
    // One measurement may hold distributions in different variables.
    for rows in grouped(&all, |row| variables.iter().map(|v| limits(v, row)).collect::<Vec<_>>()) {
        let used: Vec<_> = variables.iter().filter(|variable| limits(variable, rows[0])).collect();
        let Some(along) = axis_variable(&used, &rows) else {
            let numbered = |row: usize| (row, Interval::new(row as f64 + 0.5, row as f64 + 1.5));
            let ranges = rows.into_iter().map(numbered).collect();
            slices.push(slice(&[], "bin".to_owned(), ranges));
            continue;
        };
        let mut others = used.clone();
        others.remove(along);
        for group in groups_along(&used, along, &rows) {
            let ranges = group.iter().map(|&row| (row, closed(used[along].range(row)))).collect();
            slices.push(slice(&others, used[along].variable.heading(), ranges));
        }
    }
    slices
}

/// A figure with a `panel` for each slice. That with the `selected` row is in focus.
pub fn grid(binning: &Binning, selected: Option<usize>, panel: impl Fn(&Slice) -> Panel) -> Figure {
    let slices = slices(binning);
    let is_selected = |bin: &PlacedBin| Some(bin.row) == selected;
    let panels = slices.iter().map(|slice| Panel {
        caption: slice.caption.clone(),
        short_caption: slice.short_caption.clone(),
        ..panel(slice)
    });
    Figure {
        body: Body::Grid(panels.collect()),
        focus: slices.iter().position(|slice| slice.bins.iter().any(is_selected)),
    }
}

/// Runs of neighbouring bins that agree in the slowest variable, each with a name such as
/// `Q² 150–200`.
pub fn groups_by_slowest_variable(binning: &Binning) -> Vec<(String, Range<usize>)> {
    let variables = BinnedVariable::all(binning);
    let count = binning.bins().len();
    let rows: Vec<usize> = (0..count).collect();
    let varying = variables.iter().filter(|variable| changes(variable, &rows) > 0);
    let Some(slowest) = varying.min_by_key(|v| changes(v, &rows)).or(variables.first()) else {
        return vec![("all bins".to_owned(), 0..count)];
    };
    rows.chunk_by(|&a, &b| slowest.range(a) == slowest.range(b))
        .map(|chunk| (slowest.describe(chunk[0]), chunk[0]..chunk[0] + chunk.len()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::partonic::Bin;

    const INF: f64 = f64::INFINITY;

    type Ranges = (Variable, Vec<Extent>);

    fn variable(label: &str, ranges: &[(f64, f64)]) -> Ranges {
        let extents = ranges.iter().map(|&(min, max)| Extent::Range(Interval::new(min, max)));
        (Variable::foreign(label), extents.collect())
    }

    fn outline(variables: &[Ranges]) -> Vec<String> {
        let bin = |row: usize| Bin::new(variables.iter().map(|(one, all)| (one.clone(), all[row])));
        let binning: Binning = (0..variables[0].1.len()).map(bin).collect();
        let describe = |slice: Slice| {
            assert!(
                slice.bins.iter().all(|bin| (0.0..1.0).contains(&slice.x.fraction(bin.middle)))
            );
            let rows: Vec<_> = slice.bins.iter().map(|bin| bin.row).collect();
            format!("{} along {}: {rows:?}", slice.caption, slice.x_name)
        };
        slices(&binning).into_iter().map(describe).collect()
    }

    #[test]
    fn the_fastest_variable_goes_along_the_axis_whatever_its_place() {
        let eta = variable("η", &[(0.0, INF), (-1.0, 0.0), (0.0, INF), (-1.0, 0.0)]);
        let mass = variable("M", &[(20.0, 40.0), (20.0, 40.0), (40.0, INF), (40.0, INF)]);
        assert_eq!(outline(&[eta, mass]), ["M 20–40 along η: [1, 0]", "M >40 along η: [3, 2]"]);
    }

    #[test]
    fn nested_cuts_get_a_panel_each() {
        let q2 = variable("Q²", &[(10.0, 14.0), (10.0, 14.0), (14.0, 18.0), (14.0, 18.0)]);
        let x = variable("x", &[(0.01, 1.0), (0.1, 1.0), (0.01, 1.0), (0.1, 1.0)]);
        assert_eq!(outline(&[q2, x]), ["x 0.01–1 along Q²: [0, 2]", "x 0.1–1 along Q²: [1, 3]"]);
    }

    #[test]
    fn distributions_in_different_variables_are_kept_apart() {
        let all = (-INF, INF);
        let mass = variable("M", &[(20.0, 40.0), (40.0, 80.0), all, all]);
        let thrust = variable("τ", &[all, all, (0.0, 0.5), (0.5, 1.0)]);
        assert_eq!(outline(&[mass, thrust]), [" along M: [0, 1]", " along τ: [2, 3]"]);
    }
}
