//! Changes to a published table before it is converted: errors from elsewhere, and a choice of rows.

use std::collections::BTreeMap;

use super::names::{has_word, plain};
use super::remarks::{Message, Result, listed};
use super::table::{Axis, Column, Coordinate, Shift, Table};

/// Whether the `shifts` of a row are absolute, or in per cent of its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ErrorUnit {
    Absolute,
    Percent,
}

/// For each row, the errors that a table lists by the bin's number and the source's name. It has one
/// column of symmetric shifts, or two for the shifts up and down.
pub fn listed_errors(list: &Table) -> Result<(Vec<Vec<Shift>>, ErrorUnit)> {
    let wrong = || {
        let problem = "it does not list shifts by the number of a bin and the name of a source";
        Message::new(
            &list.file,
            problem,
            "name a table with those two variables, and one or two columns",
        )
    };
    let (up, down) = match &list.columns[..] {
        [both] => (both, None),
        [down, up] if has_word(&up.heading.name, &["up", "plus"]) => (up, Some(down)),
        [up, down] => (up, Some(down)),
        _ => return Err(wrong()),
    };
    let [first, second] = &up.axes[..] else { return Err(wrong()) };
    let mut of_bins = BTreeMap::<u64, Vec<Shift>>::new();
    for row in 0..up.readings.len() {
        let ((Some(Coordinate::Point(bin)), Some(Coordinate::Text(label)))
        | (Some(Coordinate::Text(label)), Some(Coordinate::Point(bin)))) =
            (first.values.get(row), second.values.get(row))
        else {
            return Err(wrong());
        };
        let size =
            |column: &Column| column.readings.get(row).and_then(|own| own.value).unwrap_or(0.0);
        let shift =
            Shift { label: label.clone(), up: size(up), down: down.map_or(-size(up), size) };
        of_bins.entry(*bin as u64).or_default().push(shift);
    }
    let units = &up.heading.units;
    let is_percent = units.contains('%') || ["pct", "percent"].contains(&plain(units).as_str());
    Ok((
        of_bins.into_values().collect(),
        if is_percent { ErrorUnit::Percent } else { ErrorUnit::Absolute },
    ))
}

impl Table {
    /// Takes the errors as per cents, for a file that writes them without the sign.
    pub fn take_errors_as_percent(&mut self) {
        for reading in self.columns.iter_mut().flat_map(|column| &mut column.readings) {
            let size = reading.value.unwrap_or(0.0) / 100.0;
            reading.shifts.iter_mut().for_each(|shift| shift.scale(size));
        }
        self.remarks.assume("the errors are in per cent");
    }

    /// Gives the rows of the first column further errors, which come from `file`.
    pub fn add_errors(
        &mut self,
        of_rows: Vec<Vec<Shift>>,
        unit: ErrorUnit,
        file: &str,
    ) -> Result<()> {
        let Column { heading, readings, .. } = &mut self.columns[0];
        if of_rows.len() != readings.len() {
            let problem = format!(
                "it has errors for {} bins, but the table has {}",
                of_rows.len(),
                readings.len()
            );
            return Err(Message::new(file, problem, "name the errors that belong to this table"));
        }
        let has_own = readings.iter().any(|reading| !reading.shifts.is_empty());
        for (reading, mut shifts) in readings.iter_mut().zip(of_rows) {
            if unit == ErrorUnit::Percent {
                shifts
                    .iter_mut()
                    .for_each(|shift| shift.scale(reading.value.unwrap_or(0.0) / 100.0));
            }
            reading.shifts.extend(shifts);
        }
        let caution =
            if has_own { "; leave out any error of its own that is their sum" } else { "" };
        self.remarks.assume(format!("`{}` gains the errors in {file}{caution}", heading.name));
        Ok(())
    }

    /// Keeps only the rows in which the column or variable `name` has this `value`.
    pub fn keep_rows(&mut self, name: &str, value: f64) -> Result<()> {
        let of_column =
            |column: &Column| column.readings.iter().map(|own| own.value == Some(value)).collect();
        let of_axis =
            |axis: &Axis| axis.values.iter().map(|own| *own == Coordinate::Point(value)).collect();
        let columns = self.columns.iter().map(|column| (&column.heading.name, of_column(column)));
        let axes = self.columns[0].axes.iter().map(|axis| (&axis.heading.name, of_axis(axis)));
        let all: Vec<(&String, Vec<bool>)> = columns.chain(axes).collect();
        let Some((_, kept)) = all.iter().find(|(own, _)| plain(own) == plain(name)) else {
            let cure = format!("it has {}", listed(all.iter().map(|(own, _)| own)));
            return Err(Message::new(&self.file, format!("there is no column `{name}`"), cure));
        };
        let kept = kept.clone();
        for column in &mut self.columns {
            let dropped = column.readings.iter_mut().zip(&kept).filter(|(_, is_kept)| !**is_kept);
            dropped.for_each(|(reading, _)| reading.value = None);
        }
        // The column has served, unless it is the measurement itself.
        let served =
            self.columns.iter().position(|column| plain(&column.heading.name) == plain(name));
        if let Some(index @ 1..) = served {
            self.columns.remove(index);
        }
        self.remarks.assume(format!("only the rows with {name} = {value} are kept"));
        Ok(())
    }
}

impl Shift {
    fn scale(&mut self, factor: f64) {
        self.up *= factor;
        self.down *= factor;
    }
}
