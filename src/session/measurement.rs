//! What the checks on every kind of measurement share, and those on all but jets.

use std::path::Path;

use super::lines::Lines;
use super::syntax::{self, Bins};
use crate::data::{DataTable, Kinematics, Limits};
use crate::dis::Process;
use crate::dis::inclusive::{Inclusive, Point};
use crate::error::{Diagnostic, Error, Result};
use crate::formats::pineappl::{self, Imported};
use crate::qcd::Densities;
use crate::table::Tabulated;

/// What the checks of a measurement need from the rest of the session.
pub struct Context<'a> {
    pub lines: &'a Lines,
    pub theory: syntax::Theory,
    pub cut_off: f64,
    pub densities: &'a Densities,
    pub directory: Option<&'a Path>,
    /// The measurement's index.
    pub number: usize,
}

pub enum Kind {
    Jets(Box<Process>),
    Inclusive(Vec<Inclusive>),
    /// With the names of its binned variables.
    Grid(Vec<(Limits, Tabulated)>, Vec<String>),
}

pub struct Checked {
    pub name: String,
    pub kind: Kind,
    pub data: Option<DataTable>,
    pub warnings: Vec<Diagnostic>,
}

pub fn bin_place(
    lines: &Lines,
    measurement: usize,
    data: Option<&DataTable>,
    row: usize,
) -> String {
    match data {
        Some(table) => table.rows[row].place.clone(),
        None => lines.place(&format!("measurements[{measurement}].bins[{row}]")),
    }
}

impl Context<'_> {
    pub fn path(&self, field: &str) -> String {
        format!("measurements[{}].{field}", self.number)
    }

    /// A name for the measurement, the bins to `keep`, and their data. `kind` takes a bin from a row.
    pub fn bins<T>(
        &self,
        written: Bins<T>,
        kind: fn(Kinematics) -> Option<T>,
        keep: impl Fn(&T) -> bool,
    ) -> Result<(String, Vec<T>, Option<DataTable>)> {
        let path = self.path("bins");
        let (name, mut bins, data) = match written {
            Bins::List(bins) => (format!("measurement-{}", self.number + 1), bins, None),
            Bins::Data(name) => {
                let mut table = DataTable::load(&name, self.directory, &self.lines.place(&path))?;
                let bins = table.rows.iter().map(|row| kind(row.kinematics)).collect::<Option<_>>().ok_or_else(|| {
                    let cure = "Jets(...) takes a table with q2_min and q2_max, and Inclusive(...) one with q2, x and y";
                    Error::bad_input(self.lines.place(&path), format!("`{name}` is a table of the other kind"), cure)
                })?;
                table.retain(|row| kind(row.kinematics).is_some_and(|bin| keep(&bin)));
                (name, bins, Some(table))
            }
        };
        bins.retain(keep);
        self.lines.require(
            !bins.is_empty(),
            &path,
            "there are no bins",
            "list at least one, within the cuts",
        )?;
        Ok((name, bins, data))
    }

    pub fn grid(&self, syntax::Grid { name, file, data }: syntax::Grid) -> Result<Checked> {
        let path = self.directory.unwrap_or(Path::new("")).join(&file);
        let Imported { bins, labels, mut warnings } =
            pineappl::read(&path, &self.lines.place(&self.path("file")))?;
        let data = data
            .map(|name| {
                DataTable::load(&name, self.directory, &self.lines.place(&self.path("data")))
            })
            .transpose()?;
        if let Some(DataTable { rows, .. }) = &data {
            let problem =
                format!("the table has {} rows, but the grid {} bins", rows.len(), bins.len());
            self.lines.require(
                rows.len() == bins.len(),
                &self.path("data"),
                problem,
                "give one row for each bin, in the grid's order",
            )?;
            let stray =
                rows.iter().zip(&bins).find(|(row, (limits, _))| !limits.go_with(row.kinematics));
            warnings.extend(stray.map(|(row, &(limits, _))| {
                let problem = format!(
                    "this row is {}, but the grid's bin is {}",
                    row.kinematics,
                    Kinematics::Grid { limits }
                );
                Diagnostic::new(&row.place, problem, "rows and bins are paired by their order")
            }));
        }
        let stem = || {
            path.file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .split('.')
                .next()
                .unwrap_or_default()
                .to_owned()
        };
        Ok(Checked {
            name: name.unwrap_or_else(stem),
            kind: Kind::Grid(bins, labels),
            data,
            warnings,
        })
    }

    pub fn inclusive(&self, written: syntax::Inclusive) -> Result<Checked> {
        let syntax::Inclusive { name, current, lepton, q2_min, bins } = written;
        self.lines.require_in(q2_min, 0.0..=1e12, &self.path("q2_min"))?;
        let is_below = |point: &Point| point.q2 < q2_min;
        let (default_name, points, data) =
            self.bins(bins, Kinematics::point, |point| !is_below(point))?;
        for (row, point) in points.iter().enumerate() {
            let place = || bin_place(self.lines, self.number, data.as_ref(), row);
            if !((1e-9..=0.99).contains(&point.x)
                && (0.0..=1.0).contains(&point.y)
                && point.q2 <= 1e12)
            {
                let problem = format!("the point {point}, y {} is out of range", point.y);
                return Err(Error::bad_input(
                    place(),
                    problem,
                    "x goes from 1e-9 to 0.99, y from 0 to 1, and Q² up to 1e12",
                ));
            }
            self.densities
                .alpha_s(point.q2)
                .map_err(|why| why.at(place(), "leave such points out with q2_min"))?;
        }
        let points =
            points.into_iter().map(|point| Inclusive::new(current, lepton, point)).collect();
        Ok(Checked {
            name: name.unwrap_or(default_name),
            kind: Kind::Inclusive(points),
            data,
            warnings: Vec::new(),
        })
    }
}
