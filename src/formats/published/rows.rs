//! The rows of our table that one measured column gives.

use std::collections::HashMap;
use std::fmt;

use super::columns::Measured;
use super::dimensions::{Dimension, Origin, RowKind};
use super::factor::Factor;
use super::remarks::{Choice, Message, Remarks, Result};
use super::table::{Coordinate, Shift};
use super::units::Scaling;
use super::variable::Variable;
use crate::numerics::interval::Interval;

/// Tells the errors of a row apart, even if several have one name or none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub name: String,
    /// Counts the errors of this name in the row, from 1.
    pub occurrence: usize,
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.occurrence {
            1 => f.write_str(&self.name),
            occurrence => write!(f, "{}_{occurrence}", self.name),
        }
    }
}

/// The two sides of an error in per cent, with the signs that were published.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sides {
    pub up: f64,
    pub down: f64,
}

pub struct Row {
    /// Ranges or single values, in GeV and GeV².
    pub bin: Vec<(Variable, Coordinate)>,
    /// In place of those, for a grid: the names of any variables, with their edges.
    pub edges: Vec<(String, Interval)>,
    /// The variables under the publisher's names, as lists of correlations give them.
    pub published: Vec<(String, Coordinate)>,
    /// Its index in the published column.
    pub index: usize,
    pub sigma: f64,
    pub factors: Vec<(Factor, f64)>,
    pub errors: Vec<(Label, Sides)>,
}

impl Row {
    /// The columns of our table that come before the errors, with their values.
    pub fn cells(&self) -> Vec<(String, f64)> {
        let mut cells = Vec::new();
        for (variable, value) in &self.bin {
            let name = variable.name();
            match value {
                Coordinate::Range(range) => cells.extend([
                    (format!("{name}_min"), range.min),
                    (format!("{name}_max"), range.max),
                ]),
                Coordinate::Point(point) => cells.push((name.to_owned(), *point)),
                Coordinate::Text(_) => {}
            }
        }
        for (name, range) in &self.edges {
            cells.extend([(format!("{name}_min"), range.min), (format!("{name}_max"), range.max)]);
        }
        cells.push(("sigma".to_owned(), self.sigma));
        cells.extend(self.factors.iter().map(|&(factor, value)| (factor.name().to_owned(), value)));
        cells
    }

    /// Whether some events count in both rows.
    pub fn overlaps(&self, other: &Self) -> bool {
        let meet = |(a, b): (&(Variable, Coordinate), &(Variable, Coordinate))| match (&a.1, &b.1) {
            (Coordinate::Range(a), Coordinate::Range(b)) => a.overlaps(*b),
            (a, b) => a == b,
        };
        !self.bin.is_empty() && self.bin.iter().zip(&other.bin).all(meet)
    }
}

pub fn rows(
    measured: &Measured,
    dimensions: &[Dimension],
    scaling: &Scaling,
    remarks: &mut Remarks,
) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (index, reading) in measured.column.readings.iter().enumerate() {
        let place = format!("{}:{}", measured.table.file, reading.line);
        let Some(value) = reading.value else {
            remarks.assume("rows without a value are left out");
            continue;
        };
        let bin = bin(dimensions, index, &place)?;
        let mut sigma = scaling.factor * value;
        for dimension in dimensions.iter().filter(|own| scaling.widths.contains(&own.variable)) {
            sigma *= dimension.width(index).filter(|width| width.is_finite()).ok_or_else(|| {
                let name = dimension.variable.name();
                let problem =
                    format!("the cross section is per unit of {name}, whose range is open");
                Message::new(&place, problem, "write the upper edge that the publication uses")
                    .or_choose(Choice::Range)
            })?;
        }
        if !(sigma > 0.0 && sigma.is_finite()) {
            let cure = "it must be positive; write - to leave the row out";
            return Err(Message::new(place, format!("the cross section is {sigma}"), cure));
        }
        let mut errors: Vec<(&str, Sides)> = reading
            .shifts
            .iter()
            .map(|shift| (shift.label.as_str(), sides(shift, value)))
            .collect();
        let mut factors: Vec<(Factor, f64)> = Vec::new();
        for &(factor, column) in &measured.factors {
            let reading = &column.readings[index];
            let value = reading.value.unwrap_or_else(|| {
                let problem = format!("`{}` has gaps, which are taken as 1", column.heading.name);
                remarks.warn(Message::new(&place, problem, "fill them in"));
                1.0
            });
            match factors.iter_mut().find(|(known, _)| *known == factor) {
                Some((_, product)) => *product *= value,
                None => factors.push((factor, value)),
            }
            errors.extend(reading.shifts.iter().map(|shift| (factor.name(), sides(shift, value))));
        }
        let published = dimensions
            .iter()
            .filter(|own| matches!(own.origin, Origin::Axis | Origin::Qualifier))
            .map(|own| (own.heading.name.clone(), own.published[index].clone()))
            .collect();
        rows.push(Row {
            bin,
            edges: Vec::new(),
            published,
            index,
            sigma,
            factors,
            errors: labelled(errors),
        });
    }
    Ok(rows)
}

fn bin(dimensions: &[Dimension], index: usize, place: &str) -> Result<Vec<(Variable, Coordinate)>> {
    let has_bins = RowKind::of(dimensions) == RowKind::Bins;
    let checked = |dimension: &Dimension| {
        let name = &dimension.heading.name;
        let problem = match dimension.value(index) {
            Coordinate::Text(text) => {
                format!("`{name}` is `{text:.40}`, which is no number and no range")
            }
            Coordinate::Point(point) if has_bins => {
                format!("`{name}` is {point}, which is no range")
            }
            Coordinate::Range(range) if range.is_empty() => {
                format!("the range of `{name}` is empty")
            }
            value => return Ok((dimension.variable, value)),
        };
        Err(Message::new(place, problem, "correct it").or_choose(Choice::Variable(name.clone())))
    };
    dimensions.iter().map(checked).collect()
}

fn sides(shift: &Shift, value: f64) -> Sides {
    Sides { up: 100.0 * shift.up / value, down: 100.0 * shift.down / value }
}

fn labelled(errors: Vec<(&str, Sides)>) -> Vec<(Label, Sides)> {
    let mut counts = HashMap::new();
    let label = |(name, sides): (&str, Sides)| {
        let count = counts.entry(name.to_owned()).or_insert(0);
        *count += 1;
        (Label { name: name.to_owned(), occurrence: *count }, sides)
    };
    errors.into_iter().map(label).collect()
}
