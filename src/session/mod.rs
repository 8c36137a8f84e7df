//! The session file: what to compute, with which densities, and what to fit.

mod bundled;
mod check;
mod densities;
mod lines;
mod measurement;
mod syntax;

use std::io::ErrorKind;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::data::{Comparison, DataTable, Datum, Incomparable};
use crate::dis::Bin;
use crate::error::{Diagnostic, Error, Result};
use crate::fit::{Parameter, Problem};
use crate::qcd::{Densities, LandauPole};
use crate::run::{Origin, Physics};
use crate::table::{ContourChoice, ScaleFactors, Theory};
use crate::text::{Source, suggestion};
use lines::Lines;

pub use bundled::DEFAULT;

/// The name and the data of one of [`Physics::measurements`].
#[derive(Clone, Debug)]
pub struct Measurement {
    pub name: String,
    pub data: Option<DataTable>,
    /// Its part of the session's bins.
    pub bins: Range<usize>,
}

/// One of a session's bins, with what belongs to it.
#[derive(Clone, Copy, Debug)]
pub struct LabelledBin<'a> {
    pub measurement: &'a str,
    pub bin: Bin,
    pub datum: Option<&'a Datum>,
}

/// A session that has passed every check.
#[derive(Clone, Debug)]
pub struct Session {
    /// The argument that names it on the command line.
    pub argument: String,
    /// The stem of its file.
    pub name: String,
    pub title: String,
    pub physics: Physics,
    pub measurements: Vec<Measurement>,
    pub theory: Theory,
    /// A bundled name, or "input".
    pub densities_name: String,
    pub contour: ContourChoice,
    pub precision: f64,
    pub seed: u64,
    pub free: Vec<Parameter>,
    /// The μ² at which the fitted gluon is shown.
    pub band_scale2: f64,
    pub warnings: Vec<Diagnostic>,
    source: Source,
    lines: Lines,
}

impl Session {
    /// `argument` is the path of a file, or the name of a bundled session.
    pub fn load(argument: &Path) -> Result<Self> {
        let written = argument.to_string_lossy();
        if let Some(text) = bundled::named(&written).filter(|_| !argument.is_file()) {
            return Self::parse(
                Source::new(format!("{written}.ron (bundled)"), text),
                argument,
                None,
            );
        }
        match Source::read(argument) {
            Ok(source) => Self::parse(source, argument, argument.parent()),
            Err(error) if error.kind() == ErrorKind::NotFound => Err(Error::bad_input(
                &written,
                "there is no such file, bundled session or command",
                format!(
                    "give the path of a .ron file, or see --help; of the bundled sessions, {}",
                    suggestion(&written, &bundled::names())
                ),
            )),
            Err(error) => Err(Error::bad_input(
                written,
                format!("cannot read it: {error}"),
                "give the path of a .ron file",
            )),
        }
    }

    /// Data files are looked for in `directory`.
    pub fn parse(source: Source, argument: &Path, directory: Option<&Path>) -> Result<Self> {
        let lines = Lines::new(&source)?;
        let file = syntax::parse(&source)?;
        check::validate(file, source, lines, argument, directory)
    }

    /// `file:line: path` for a field such as `measurements[0].scale`.
    pub fn place(&self, path: &str) -> String {
        self.lines.place(path)
    }

    /// Where the bin with this index is written, and which one it is.
    pub fn bin_place(&self, index: usize) -> String {
        let mut measurements = self.measurements.iter().enumerate();
        match measurements.find(|(_, measurement)| measurement.bins.contains(&index)) {
            Some((number, Measurement { data, bins, .. })) => {
                measurement::bin_place(&self.lines, number, data.as_ref(), index - bins.start)
            }
            None => self.place("measurements"),
        }
    }

    pub fn bins(&self) -> Vec<LabelledBin<'_>> {
        let pairs = self.measurements.iter().zip(&self.physics.measurements);
        let bins = pairs.flat_map(|(measurement, process)| {
            process.bins.iter().enumerate().map(|(row, &bin)| LabelledBin {
                measurement: &measurement.name,
                bin,
                datum: measurement.data.as_ref().map(|table| &table.rows[row]),
            })
        });
        bins.collect()
    }

    pub fn default_directory(&self) -> PathBuf {
        Path::new("runs").join(&self.name)
    }

    /// What a run that begins now keeps of this session.
    pub fn origin(&self) -> Origin {
        Origin {
            session: self.source.text.clone(),
            physics: self.physics.clone(),
            densities: self.theory.densities.input().clone(),
            session_seed: self.seed,
        }
    }

    pub fn require_measurements(&self) -> Result<()> {
        if self.measurements.is_empty() {
            let cure = "add measurements: [Jets(...)]; only `evolve` works without them";
            return Err(Error::bad_input(
                self.place("measurements"),
                "the session has no measurements",
                cure,
            ));
        }
        Ok(())
    }

    /// Replaces the densities by bundled ones, as `place` asks.
    pub fn use_densities(&mut self, name: &str, place: &str) -> Result<()> {
        self.theory.densities = Densities::new(densities::builtin(name, place)?, self.theory.order);
        name.clone_into(&mut self.densities_name);
        check::contour_clears_poles(self)
    }

    pub fn use_scale_factors(&mut self, factors: ScaleFactors) {
        self.theory.factors = factors;
    }

    /// The error for a scale of this session that turned out too low.
    pub fn scale_error(&self, pole: LandauPole) -> Error {
        if self.theory.factors == ScaleFactors::CENTRAL {
            Error::bad_input(
                self.place("densities"),
                pole,
                "raise the scale, or use densities with a smaller αs",
            )
        } else {
            Error::bad_input("--mu-r, --mu-f", pole, "use larger factors")
        }
    }

    /// The fit that the session asks for.
    pub fn fit_problem(&self) -> Result<Problem> {
        let with_data = self.measurements.iter().enumerate();
        let (numbers, tables): (Vec<usize>, Vec<_>) = with_data
            .filter_map(|(number, measurement)| {
                Some((number, (measurement.bins.start, measurement.data.as_ref()?)))
            })
            .unzip();
        if tables.is_empty() {
            let cure =
                "take a measurement's bins from a table, as in bins: Data(\"h1-high-q2-dijets\")";
            return Err(Error::bad_input(
                self.place("measurements"),
                "there are no data to fit",
                cure,
            ));
        }
        let place = |table: usize| self.place(&format!("measurements[{}].bins", numbers[table]));
        let name = |table: usize| &self.measurements[numbers[table]].name;
        let data = Comparison::new(&tables).map_err(|error| match error {
            Incomparable::SharedEvents(first, second) => Error::bad_input(
                place(second),
                format!(
                    "`{}` and `{}` share the events of {}, and their cross-correlation is not known",
                    name(first),
                    name(second),
                    tables[first].1.sample.unwrap_or_default()
                ),
                "fit one of the two",
            ),
            Incomparable::Singular(table) => Error::bad_input(
                place(table),
                format!("the covariance of `{}` is not positive definite", name(table)),
                "give every row a `stat` or `uncor` error, and check the correlation matrix",
            ),
        })?;
        if self.free.len() > data.targets.len() {
            let problem = format!(
                "{} parameters are free, but there are only {} points",
                self.free.len(),
                data.targets.len()
            );
            return Err(Error::bad_input(self.place("fit.free"), problem, "free fewer parameters"));
        }
        Ok(Problem {
            theory: self.theory.clone(),
            contour: self.contour.clone(),
            free: self.free.clone(),
            data,
        })
    }
}
