//! Checks inclusive measurements, and reads the bins of every kind of measurement.

use std::fmt::Debug;
use std::path::Path;
use std::sync::Arc;

use super::lines::Lines;
use super::syntax::{self, Bins};
use crate::data::{DataTable, Description};
use crate::error::{Diagnostic, Error, Result};
use crate::inclusive::{Current, Flavour, Inclusive, Lepton, Normalisation, Point, Reaction};
use crate::jets::{OwnObservable, Process};
use crate::partonic::{Bin, Binning, Calculation, Variable};
use crate::qcd::{Densities, Order};

/// What the checks of a measurement need from the rest of the session.
pub struct Context<'a> {
    pub lines: &'a Lines,
    pub theory: syntax::Theory,
    pub cut_off: f64,
    pub densities: &'a Densities,
    pub directory: Option<&'a Path>,
    /// The observables that a program has given to the library.
    pub own: &'a [OwnObservable],
    /// The measurement's index.
    pub number: usize,
}

/// How a measurement's cross sections are computed.
pub enum Kind {
    /// By the run's Monte Carlo, up to the order that the measurement names.
    Jets(Box<Process>, Option<Order>),
    /// Without a run, likewise.
    Ready(Arc<dyn Calculation>, Option<Order>),
}

/// A measurement that has passed its checks.
pub struct Checked {
    pub name: String,
    pub kind: Kind,
    pub binning: Binning,
    /// What its cross sections are divided by, if anything.
    pub normalisation: Option<Normalisation>,
    pub data: Option<DataTable>,
    pub warnings: Vec<Diagnostic>,
}

/// Where a bin is written: its row in the table, or else its place in the session.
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
        kind: fn(&Bin) -> Option<T>,
        keep: impl Fn(&T) -> bool,
    ) -> Result<(String, Vec<T>, Option<DataTable>)> {
        let path = self.path("bins");
        let (name, mut bins, data) = match written {
            Bins::List(bins) => (format!("measurement-{}", self.number + 1), bins, None),
            Bins::Data(name) => {
                let mut table = DataTable::load(&name, self.directory, &self.lines.place(&path))?;
                let bins = table.rows.iter().map(|row| kind(&row.kinematics)).collect::<Option<_>>().ok_or_else(|| {
                    let cure = "Jets(...) takes a table with q2_min and q2_max, and Inclusive(...) one with q2, x and y but no other variables";
                    Error::bad_input(self.lines.place(&path), format!("`{name}` is a table of another kind"), cure)
                })?;
                self.require_computable(&name, &table)?;
                table.retain(|row| kind(&row.kinematics).is_some_and(|bin| keep(&bin)));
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

    /// Refuses a table that holds something which neither `Jets` nor `Inclusive` predicts.
    fn require_computable(&self, name: &str, table: &DataTable) -> Result<()> {
        let has_jets = table.rows[0].kinematics.range(&Variable::Q2).is_some();
        let is_charged = table.description.current == Some(Current::Charged);
        let charged_jets = (has_jets && is_charged).then_some("jets in charged-current scattering");
        match table.description.needs_grid(has_jets).or(charged_jets) {
            None => Ok(()),
            Some(what) => Err(Error::bad_input(
                self.lines.place(&self.path("bins")),
                format!("`{name}` holds {what}, which cannot be computed"),
                "use another table, or compare this one with a grid: Grid(file: ..., data: ...)",
            )),
        }
    }

    /// The value of `field` from the session or its table. They must agree if both give one.
    pub fn agreed<T: PartialEq + Debug>(
        &self,
        field: &str,
        in_session: Option<T>,
        in_table: Option<T>,
    ) -> Result<Option<T>> {
        match (in_session, in_table) {
            (Some(ours), Some(theirs)) if ours != theirs => Err(Error::bad_input(
                self.lines.place(&self.path(field)),
                format!("the session says `{field}: {ours:?}`, but its table says {theirs:?}"),
                format!("leave `{field}` out to take it from the table, or use another table"),
            )),
            (in_session, in_table) => Ok(in_session.or(in_table)),
        }
    }

    fn reaction(&self, session: Description, table: Description) -> Result<Reaction> {
        let missing = |field: &str, choices: &str| {
            Error::bad_input(
                self.lines.place(&self.path(field)),
                format!("`{field}` is missing, and no table gives it"),
                format!("add `{field}:` with {choices}"),
            )
        };
        let flavour =
            self.agreed("flavour", session.flavour, table.flavour)?.unwrap_or(Flavour::All);
        let polarisation =
            self.agreed("polarisation", session.polarisation, table.polarisation)?.unwrap_or(0.0);
        // Charm and beauty are a neutral current without xF₃, in which only a polarised lepton's charge
        // matters.
        let is_heavy = flavour != Flavour::All;
        let current = self
            .agreed("current", session.current, table.current)?
            .or(is_heavy.then_some(Current::Neutral))
            .ok_or_else(|| missing("current", "Neutral or Charged"))?;
        let lepton = self
            .agreed("lepton", session.lepton, table.lepton)?
            .or((is_heavy && polarisation == 0.0).then_some(Lepton::Positron))
            .ok_or_else(|| missing("lepton", "Positron or Electron"))?;
        self.lines.require_in(polarisation, -1.0..=1.0, &self.path("polarisation"))?;
        let is_neutral = current == Current::Neutral;
        let reduced = self.agreed("reduced", session.reduced, table.reduced)?.unwrap_or(is_neutral);
        self.lines.require(
            reduced || !is_neutral,
            &self.path("reduced"),
            "`reduced` is false, but a neutral current is computed only as a reduced cross section",
            "use reduced cross sections, or check `current`",
        )?;
        self.lines.require(
            is_neutral || !is_heavy,
            &self.path("flavour"),
            "charm and beauty cross sections are computed only for the neutral current",
            "check `current` and `flavour`",
        )?;
        Ok(Reaction { current, lepton, polarisation, reduced, flavour })
    }

    pub fn inclusive(&self, written: syntax::Inclusive) -> Result<Checked> {
        let syntax::Inclusive {
            name,
            current,
            lepton,
            polarisation,
            reduced,
            flavour,
            q2_min,
            bins,
        } = written;
        self.lines.require_in(q2_min, 0.0..=1e12, &self.path("q2_min"))?;
        let is_below = |point: &Point| point.q2 < q2_min;
        let (default_name, points, data) = self.bins(bins, Point::of, |point| !is_below(point))?;
        let reaction = self.reaction(
            Description {
                current,
                lepton,
                polarisation,
                reduced,
                flavour,
                ..Description::default()
            },
            data.as_ref().map(|table| table.description).unwrap_or_default(),
        )?;
        for (row, point) in points.iter().enumerate() {
            let place = || bin_place(self.lines, self.number, data.as_ref(), row);
            if !((1e-9..=0.99).contains(&point.x)
                && (0.0..=1.0).contains(&point.y)
                && point.q2 <= 1e12)
            {
                let problem =
                    format!("the point {}, y {} is out of range", Bin::from(*point), point.y);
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
        Ok(Checked {
            name: name.unwrap_or(default_name),
            binning: points.iter().copied().map(Bin::from).collect(),
            normalisation: None,
            kind: Kind::Ready(
                Arc::new(Inclusive::new(reaction, points, self.lines.place("theory.heavy_quarks"))),
                None,
            ),
            data,
            warnings: Vec::new(),
        })
    }
}
