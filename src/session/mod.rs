//! The session file: what to compute, with which densities, and what to fit.

mod bundled;
mod change;
mod check;
mod contour;
mod cut;
mod densities;
mod draft;
mod faults;
mod grid;
mod jets;
mod lines;
mod measurement;
mod model;
mod own;
mod rebinned;
mod save;
mod settings;
mod syntax;
mod variations;

use std::io::ErrorKind;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::data::{DataTable, Datum};
use crate::error::{Choice, Diagnostic, Error, Result};
use crate::fit::{Held, Parameter, Setup, Table};
use crate::inclusive::Normalisation;
use crate::jets::{OwnObservable, Process};
use crate::partonic::{Bin, Binning, Calculation, Partonic};
use crate::qcd::{Densities, Order, Scheme};
use crate::run::table::{CrossSections, MonteCarloErrors, Space, Sums};
use crate::run::{Origin, Physics};
use crate::text::{Source, suggestion};
use lines::Lines;

pub use bundled::{DEFAULT, PAPER, SESSIONS, TEMPLATE};
pub use change::{Alteration, Alterations, is_writable};
pub use contour::{Unusable, check_contour};
pub use densities::{Named, Provenance};
pub use save::Existing;
pub use settings::{Difference, Setting, SettingValue, limit_label};

#[derive(Clone, Debug)]
pub struct Measurement {
    pub name: String,
    pub data: Option<Arc<DataTable>>,
    pub binning: Binning,
    /// Its part of the session's bins.
    pub bins: Range<usize>,
    /// The order at which it stops, if it names one. That holds whatever the order of the evolution
    /// is, and for its denominator too.
    pub own_order: Option<Order>,
    computed: Computed,
    /// What its cross sections are divided by, if anything.
    pub normalisation: Option<Normalisation>,
}

/// Where a measurement's cross sections come from.
#[derive(Clone, Debug)]
enum Computed {
    /// From the run's bins, beginning with this one.
    InRun { first_bin: usize },
    /// They need no run.
    Ready(Arc<dyn Calculation>),
}

impl Measurement {
    /// Its bins' indices in the run, if it needs one.
    pub fn bins_in_run(&self) -> Option<Range<usize>> {
        match self.computed {
            Computed::InRun { first_bin } => Some(first_bin..first_bin + self.bins.len()),
            Computed::Ready(_) => None,
        }
    }
}

/// One of a session's bins, with what belongs to it.
#[derive(Clone, Copy, Debug)]
pub struct LabelledBin<'a> {
    pub measurement: &'a Measurement,
    pub kinematics: &'a Bin,
    pub datum: Option<&'a Datum>,
    /// Its index in the run, if it needs one.
    pub in_run: Option<usize>,
}

/// The session as its file has it.
#[derive(Clone, Debug)]
struct Written {
    source: Source,
    lines: Lines,
    theory: syntax::Theory,
    /// Before `fit` has changed any of their values.
    densities: Densities,
    setup: Setup,
    /// Where the files that it names are. None for a bundled session.
    directory: Option<PathBuf>,
}

/// A session that has passed every check.
#[derive(Clone, Debug)]
pub struct Session {
    /// The argument that names it on the command line.
    pub argument: String,
    /// The stem of its file.
    pub name: String,
    pub title: String,
    /// Of the jet measurements.
    pub physics: Physics,
    pub measurements: Vec<Measurement>,
    pub setup: Setup,
    /// Of the setup's densities.
    pub provenance: Provenance,
    /// Densities to compare a fit with, with their name, besides its start and the bundled ones.
    pub reference: Option<(String, Densities)>,
    pub precision: f64,
    pub seed: u64,
    /// The time between checkpoints, if the session sets it.
    pub checkpoint_seconds: Option<f64>,
    pub warnings: Vec<Diagnostic>,
    written: Written,
}

/// The bins of the measurement `name`, or for `name[3]` its third bin.
fn bins_named(measurements: &[Measurement], name: &str, place: &str) -> Result<Range<usize>> {
    let find = |name: &str| {
        measurements
            .iter()
            .find(|measurement| measurement.name == name)
            .map(|found| found.bins.clone())
    };
    if let Some(bins) = find(name) {
        return Ok(bins);
    }
    let numbered = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let Some((bins, number)) = numbered.and_then(|(name, number)| Some((find(name)?, number)))
    else {
        let names: Vec<_> = measurements.iter().map(|measurement| &measurement.name).collect();
        return Err(Error::bad_input(
            place,
            format!("there is no measurement `{name}`"),
            suggestion(name, &names),
        ));
    };
    match number.parse::<usize>() {
        Ok(number) if (1..=bins.len()).contains(&number) => {
            Ok(bins.start + number - 1..bins.start + number)
        }
        _ => Err(Error::bad_input(
            place,
            format!("there is no bin `{name}`"),
            format!("its bins count from 1 to {}", bins.len()),
        )),
    }
}

/// The order that a run needs for the jets of `measurements`, if the theory has this `order`.
pub fn order_of_run(measurements: &[Measurement], order: Order) -> Order {
    let jets = measurements.iter().filter(|one| one.bins_in_run().is_some());
    let highest = jets.map(|one| one.own_order.unwrap_or(order)).max();
    highest.unwrap_or(order).min(Physics::HIGHEST_ORDER)
}

pub fn bundled_text(name: &str) -> Result<&'static str> {
    bundled::named(name).ok_or_else(|| {
        Error::bad_input(
            name,
            "there is no such bundled session",
            suggestion(name, &bundled::names()),
        )
    })
}

impl Session {
    /// `argument` is the path of a file, or the name of a bundled session.
    pub fn load(argument: &Path) -> Result<Self> {
        Self::load_with(argument, &[])
    }

    /// The same for a session that may name the user's `own` observables.
    pub fn load_with(argument: &Path, own: &[OwnObservable]) -> Result<Self> {
        let written = argument.to_string_lossy();
        if bundled::named(&written).is_some() && !argument.is_file() {
            return Self::bundled(&written);
        }
        match Source::read(argument) {
            Ok(source) => Self::parse_with(source, argument, argument.parent(), own),
            Err(error) if error.kind() == ErrorKind::NotFound => Err(Error::bad_input(
                &written,
                "there is no such file, bundled session or command",
                format!(
                    "give the path of a .ron file; of the bundled sessions, {}",
                    suggestion(&written, &bundled::names())
                ),
            )),
            Err(_) if argument.is_dir() => Err(Error::bad_input(
                written,
                "this is a folder, not a session",
                "name the session, and give a run's folder as the directory",
            )
            .about(&[Choice::RunDirectory])),
            Err(error) => Err(Error::bad_input(
                written,
                format!("cannot read it: {error}"),
                "give the path of a .ron file",
            )),
        }
    }

    pub fn bundled(name: &str) -> Result<Self> {
        let text = bundled_text(name)?;
        Self::parse(Source::new(format!("{name}.ron (bundled)"), text), name.as_ref(), None)
    }

    /// Data files are looked for in `directory`.
    pub fn parse(source: Source, argument: &Path, directory: Option<&Path>) -> Result<Self> {
        Self::parse_with(source, argument, directory, &[])
    }

    /// The same for a session that may name the user's `own` observables.
    pub fn parse_with(
        source: Source,
        argument: &Path,
        directory: Option<&Path>,
        own: &[OwnObservable],
    ) -> Result<Self> {
        let lines = Lines::new(&source)?;
        let file = syntax::parse(&source)?;
        let session = check::validate(file, source, lines, argument, directory, own)?;
        session.require_infrared_safety()?;
        Ok(session)
    }

    /// `file:line: path` for a field such as `measurements[0].scale`.
    pub fn place(&self, path: &str) -> String {
        self.written.lines.place(path)
    }

    /// The index of the measurement that has this bin.
    pub fn measurement_of(&self, bin: usize) -> usize {
        self.measurements.partition_point(|measurement| measurement.bins.end <= bin)
    }

    /// Where the bin with this index is written.
    pub fn bin_place(&self, bin: usize) -> String {
        let number = self.measurement_of(bin);
        let Measurement { data, bins, .. } = &self.measurements[number];
        measurement::bin_place(&self.written.lines, number, data.as_deref(), bin - bins.start)
    }

    pub fn bin(&self, index: usize) -> LabelledBin<'_> {
        let measurement = &self.measurements[self.measurement_of(index)];
        let row = index - measurement.bins.start;
        LabelledBin {
            measurement,
            kinematics: &measurement.binning.bins()[row],
            datum: measurement.data.as_ref().map(|table| &table.rows[row]),
            in_run: measurement.bins_in_run().map(|bins| bins.start + row),
        }
    }

    /// Of all measurements together.
    pub fn bin_count(&self) -> usize {
        self.measurements.last().map_or(0, |last| last.bins.end)
    }

    pub fn bins(&self) -> Vec<LabelledBin<'_>> {
        (0..self.bin_count()).map(|index| self.bin(index)).collect()
    }

    /// The measurements that the run computes, each with its process.
    pub fn jet_measurements(&self) -> impl Iterator<Item = (&Measurement, &Process)> {
        let in_run = self.measurements.iter().filter(|one| one.bins_in_run().is_some());
        in_run.zip(&self.physics.measurements)
    }

    /// For each bin of the run, its index in the session.
    pub fn bins_of_run(&self) -> Vec<usize> {
        self.jet_measurements().flat_map(|(measurement, _)| measurement.bins.clone()).collect()
    }

    /// One observable for each bin. The jets among them come from the run's `sums`.
    pub fn partonic(&self, sums: &Sums, space: Space) -> Partonic {
        let of_run = CrossSections::new(sums, space, MonteCarloErrors::Calibrated);
        let mut partonic = Partonic::default();
        for measurement in &self.measurements {
            let first = partonic.count();
            let mut observables = partonic.add(match &measurement.computed {
                Computed::Ready(calculation) => calculation.clone(),
                Computed::InRun { first_bin } => {
                    let bins = (*first_bin..).take(measurement.bins.len());
                    Arc::new(bins.map(|bin| of_run.bin(bin)).collect::<Vec<_>>())
                }
            });
            if let Some(normalisation) = &measurement.normalisation {
                observables = normalisation.divide(observables, &mut partonic);
            }
            partonic.set_order_from(first, measurement.own_order);
            partonic.observables.extend(observables);
        }
        partonic
    }

    /// What each bin's cross section is divided by, with the session's theory: the inclusive one in pb
    /// if it is normalised, and else 1. None if the densities do not reach down to a bin's Q².
    pub fn denominators(&self) -> Option<Vec<f64>> {
        let mut partonic = Partonic::default();
        let mut normalised_bins = Vec::new();
        for measurement in &self.measurements {
            let Some(normalisation) = &measurement.normalisation else { continue };
            let first = partonic.count();
            let observables = normalisation.denominators(&mut partonic);
            partonic.set_order_from(first, measurement.own_order);
            partonic.observables.extend(observables);
            normalised_bins.extend(measurement.bins.clone());
        }
        let mut all = vec![1.0; self.bin_count()];
        if !normalised_bins.is_empty() {
            let predictor = self.setup.predictor(partonic).ok()?;
            for (bin, &sigma) in normalised_bins.into_iter().zip(predictor.sigmas()) {
                all[bin] = sigma;
            }
        }
        Some(all)
    }

    /// Sets the order of the theory. A run keeps the order that the file asks for, if that is higher.
    pub fn set_order(&mut self, order: Order) {
        self.setup.theory.set_order(order);
        self.physics.order = self.physics.order.max(order_of_run(&self.measurements, order));
    }

    pub fn bins_named(&self, name: &str, place: &str) -> Result<Range<usize>> {
        bins_named(&self.measurements, name, place)
    }

    pub fn parameter(&self, name: &str, place: &str) -> Result<Parameter> {
        model::parameter(name, &self.setup.parameters(), place)
    }

    pub fn tables(&self) -> Vec<Table> {
        let table = |(measurement, Measurement { data, bins, .. }): (usize, &Measurement)| {
            Some(Table { measurement, first_bin: bins.start, data: data.clone()? })
        };
        self.measurements.iter().enumerate().filter_map(table).collect()
    }

    /// What names this session from any working directory.
    pub fn absolute_argument(&self) -> String {
        let path =
            std::path::absolute(&self.argument).ok().filter(|_| self.written.directory.is_some());
        path.map_or_else(|| self.argument.clone(), |path| path.display().to_string())
    }

    /// What a run that begins now keeps of this session.
    pub fn origin(&self) -> Origin {
        Origin {
            session: self.written.source.text.clone(),
            physics: self.physics.clone(),
            densities: self.written.setup.theory.densities.clone(),
            session_seed: self.seed,
        }
    }

    pub fn require_measurements(&self) -> Result<()> {
        let cure = "add measurements: [Jets(...)]; only `evolve` works without them";
        self.written.lines.require(
            !self.measurements.is_empty(),
            "measurements",
            "the session has no measurements",
            cure,
        )
    }

    /// Bundled densities in the session's scheme, or a set, as `place` asks.
    pub fn named_densities(&self, name: &str, place: &str) -> Result<Named> {
        let syntax::Theory { evolution, flavour_scheme, .. } = self.written.theory;
        let scheme = Scheme {
            order: self.setup.theory.order,
            solution: evolution,
            flavours: flavour_scheme,
        };
        Named::find(name, scheme, Path::new(""), place)
    }

    /// The session's parameters are not those of the new densities. Gives what there is to warn of.
    pub fn use_densities(&mut self, name: &str, place: &str) -> Result<Vec<Diagnostic>> {
        let Named { densities, provenance, warnings } = self.named_densities(name, place)?;
        (self.setup.theory.densities, self.setup.model, self.provenance) =
            (densities, crate::fit::Model::default(), provenance);
        self.setup.held =
            self.setup.held.as_ref().and_then(|_| Held::new(&self.setup.theory.densities).ok());
        self.setup.variations.clear();
        self.setup.theory.check().map_err(|why| why.at(place, ""))?;
        self.check_contour().map(|()| warnings)
    }

    /// The title, or else the name.
    pub fn caption(&self) -> &str {
        if self.title.is_empty() { &self.name } else { &self.title }
    }

    pub fn check_contour(&self) -> Result<()> {
        check_contour(&self.setup.contour, &self.setup.theory.densities).map_err(|unusable| {
            Error::bad_input(
                self.place(&format!("contour.{}", unusable.field)),
                unusable.problem,
                unusable.cure,
            )
        })
    }
}
