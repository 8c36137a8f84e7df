//! The cross sections of an altered session beside those of the session that it was made from.

use super::bins;
use crate::fit::FitReport;
use crate::numerics::sampling::Estimate;
use crate::predict::Prediction;
use crate::session::{Measurement, Session};
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{NONE, concise, plus_minus, signed};

/// Both predictions are at parton level, with one theory. Bins are given by their index in the new
/// session.
#[derive(Clone, Copy)]
pub struct SideBySide<'a> {
    pub old_session: &'a Session,
    pub new_session: &'a Session,
    /// As [`Session::counterparts`] gives them.
    pub counterparts: &'a [Option<usize>],
    pub old: &'a Prediction,
    pub new: &'a Prediction,
}

impl SideBySide<'_> {
    pub fn old_sigma(&self, bin: usize) -> Option<Estimate> {
        Some(self.old.bins[self.counterparts[bin]?].sigma)
    }

    pub fn new_sigma(&self, bin: usize) -> Estimate {
        self.new.bins[bin].sigma
    }

    /// New over old. The two runs have different seeds, so their errors add in quadrature.
    pub fn ratio(&self, bin: usize) -> Option<Estimate> {
        let old = self.old_sigma(bin)?;
        let new = self.new_sigma(bin);
        let value = new.value / old.value;
        let error = new.error.hypot(value * old.error) / old.value.abs();
        (value.is_finite() && error.is_finite()).then_some(Estimate { value, error })
    }

    /// For the bins of `measurement`: the old cross section, the new one, and their ratio.
    pub fn columns(&self, measurement: &Measurement) -> [Column; 3] {
        let labelled = bins::of_measurement(self.new_session, measurement);
        let column = |heading: String, estimate: &dyn Fn(usize) -> Option<Estimate>| {
            let cell = |Estimate { value, error }| concise(value, error);
            let cells = measurement.bins.clone().map(|bin| estimate(bin).map_or(NONE.into(), cell));
            Column::new(heading, cells)
        };
        [
            column(bins::with_unit("old", &labelled), &|bin| self.old_sigma(bin)),
            column(bins::with_unit("new", &labelled), &|bin| Some(self.new_sigma(bin))),
            column("new/old".to_owned(), &|bin| self.ratio(bin)),
        ]
    }

    /// The old range of each bin whose edge has moved. None if there is no such bin.
    pub fn old_ranges(&self, measurement: &Measurement) -> Option<Column> {
        let cell = |bin: usize| {
            let new = self.new_session.bin(bin).kinematics;
            let old = self.old_session.bin(self.counterparts[bin]?).kinematics;
            let (variable, extent) =
                old.iter().find(|(own, extent)| new.extent(own) != Some(*extent))?;
            Some(format!("{} {extent}", Printable(&variable.label)))
        };
        let cells: Vec<_> = measurement.bins.clone().map(cell).collect();
        let has_any = cells.iter().any(Option::is_some);
        has_any.then(|| Column::new("old bin", cells.into_iter().map(Option::unwrap_or_default)))
    }
}

/// The parameters that are free in either fit: their names, old and new values, and the shift in units
/// of the old error.
pub fn parameters(old: &FitReport, new: &FitReport) -> Vec<Column> {
    let is_free = |report: &FitReport, name| report.free().iter().any(|own| own.parameter == name);
    let rows = new.parameters.iter().filter_map(|after| {
        let name = after.parameter;
        let before = old.parameters.iter().find(|own| own.parameter == name)?;
        let [old_value, new_value] =
            [before, after].map(|own| plus_minus(own.value, own.error.unwrap_or(0.0)));
        let shift = |error: f64| signed((after.value - before.value) / error, 1);
        let row = [name.to_string(), old_value, new_value, before.error.map_or(NONE.into(), shift)];
        (is_free(old, name) || is_free(new, name)).then_some(row)
    });
    Column::of_rows(["parameter", "old", "new", "shift/error"], rows)
}
