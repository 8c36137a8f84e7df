//! From a session as it is written to one that can be used.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use super::densities::Named;
use super::jets::check_alpha_em;
use super::lines::Lines;
use super::measurement::{Checked, Context, Kind};
use super::{Measurement, Session, Written, contour, densities, model, syntax};
use crate::data::Kinematics;
use crate::dis::Stream;
use crate::error::{Diagnostic, Result};
use crate::fit::{Method, Setup};
use crate::predict::{Quantity, ScaleFactors, Theory};
use crate::qcd::{FlavourScheme, Scheme, Unavailable};
use crate::run::Physics;
use crate::table::Layout;
use crate::text::Source;

const MOST_BINS: usize = 5000;
const MOST_STREAMS: usize = 30_000;
/// About 2 GB in all sub-tables together.
const MOST_CELLS: usize = 1_200_000;

fn check_numbers(file: &syntax::Session, lines: &Lines) -> Result<()> {
    let syntax::Session { theory, run, fit, .. } = file;
    lines.require_in(theory.flavours, 3..=6, "theory.flavours")?;
    if let FlavourScheme::Fixed(flavours) = theory.flavour_scheme {
        lines.require_in(flavours, 3..=6, "theory.flavour_scheme")?;
    }
    check_alpha_em(theory.alpha_em, "theory.alpha_em", lines)?;
    lines.require_in(theory.mu_r, ScaleFactors::RANGE, "theory.mu_r")?;
    lines.require_in(theory.mu_f, ScaleFactors::RANGE, "theory.mu_f")?;
    let (problem, cure) = (
        format!("{:?} is out of range", run.precision),
        "give a fraction: 0.005 is half a per cent",
    );
    lines.require(0.0 < run.precision && run.precision < 1.0, "run.precision", problem, cure)?;
    lines.require(
        (1e-15..=1e-4).contains(&run.cut_off),
        "run.cut_off",
        "it is out of range",
        "give a value from 1e-15 to 1e-4",
    )?;
    lines.require_in(fit.delta_chi2, Method::DELTA_CHI2, "fit.delta_chi2")?;
    lines.require_in(fit.band_scale2, 0.01..=1e12, "fit.band_scale2")
}

/// The measurements so far.
struct Collected {
    physics: Physics,
    measurements: Vec<Measurement>,
    quantities: Vec<Quantity>,
    kinematics: Vec<Kinematics>,
    warnings: Vec<Diagnostic>,
}

impl Collected {
    fn add(
        &mut self,
        Checked { name, kind, data, warnings }: Checked,
        context: &Context,
    ) -> Result<()> {
        let is_new = self.measurements.iter().all(|other| other.name != name);
        let problem = format!("two measurements are called `{name}`");
        context.lines.require(
            is_new,
            &context.path("name"),
            problem,
            "give each a name of its own",
        )?;
        let (first, mut labels) = (self.quantities.len(), Vec::new());
        match kind {
            Kind::Jets(process) => {
                self.quantities
                    .extend((self.physics.bins()..).take(process.bins.len()).map(Quantity::Jets));
                self.kinematics.extend(process.bins.iter().copied().map(Kinematics::Jets));
                self.physics.measurements.push(*process);
            }
            Kind::Grid(bins, own_labels) => {
                labels = own_labels;
                self.kinematics.extend(bins.iter().map(|&(limits, _)| Kinematics::Grid { limits }));
                self.quantities
                    .extend(bins.into_iter().map(|(_, bin)| Quantity::Tabulated(bin.into())));
            }
            Kind::Inclusive(points) => {
                self.kinematics
                    .extend(points.iter().map(|inclusive| Kinematics::Inclusive(inclusive.point)));
                self.quantities.extend(points.into_iter().map(Quantity::Inclusive));
            }
        }
        self.warnings.extend(
            warnings.into_iter().chain(data.iter().flat_map(|table| table.warnings.clone())),
        );
        self.measurements.push(Measurement {
            name,
            data: data.map(Arc::new),
            labels,
            bins: first..self.quantities.len(),
        });
        let problem = format!("the session has more than {MOST_BINS} bins");
        context.lines.require(
            self.quantities.len() <= MOST_BINS,
            &context.path("bins"),
            problem,
            "split it",
        )
    }
}

pub fn validate(
    file: syntax::Session,
    source: Source,
    lines: Lines,
    argument: &Path,
    directory: Option<&Path>,
) -> Result<Session> {
    check_numbers(&file, &lines)?;
    let syntax::Session { title, theory, densities, contour, run, measurements, fit } = file;
    let scheme =
        Scheme { order: theory.order, solution: theory.evolution, flavours: theory.flavour_scheme };
    let Named { densities: written_densities, provenance, warnings } =
        densities::validate(densities, scheme, directory.unwrap_or(Path::new("")), &lines)?;
    let mut densities = written_densities.clone();
    let model = model::validate(&fit, &mut densities, &lines)?;
    densities::check_start(&densities, &lines)?;
    let too_low =
        |why: Unavailable| why.at(lines.place("fit.band_scale2"), "choose a larger scale");
    densities.alpha_s(fit.band_scale2).map_err(too_low)?;

    let physics = Physics { order: theory.order, measurements: Vec::new() };
    let mut all = Collected {
        physics,
        measurements: Vec::new(),
        quantities: Vec::new(),
        kinematics: Vec::new(),
        warnings,
    };
    for (number, measurement) in measurements.into_iter().enumerate() {
        let context = Context {
            lines: &lines,
            theory,
            cut_off: run.cut_off,
            densities: &densities,
            directory,
            number,
        };
        let checked = match measurement {
            syntax::Measurement::Jets(jets) => context.jets(*jets)?,
            syntax::Measurement::Inclusive(inclusive) => context.inclusive(inclusive)?,
            syntax::Measurement::Grid(grid) => context.grid(grid)?,
        };
        all.add(checked, &context)?;
    }
    let Collected { physics, measurements, quantities, kinematics, warnings } = all;
    let streams = Stream::covering(&physics.measurements, theory.order);
    lines.require(
        streams.take(MOST_STREAMS + 1).count() <= MOST_STREAMS
            && Layout::new(&physics.measurements, &densities.thresholds2()).cells() <= MOST_CELLS,
        "measurements",
        format!(
            "the bins need more than {MOST_STREAMS} regions of phase space or {MOST_CELLS} nodes"
        ),
        "use fewer distinct bin edges, or split the session",
    )?;

    let mut excluded = BTreeSet::new();
    for (index, name) in fit.exclude.iter().enumerate() {
        excluded.extend(super::bins_named(
            &measurements,
            name,
            &lines.place(&format!("fit.exclude[{index}]")),
        )?);
    }
    let factors = ScaleFactors { renormalisation: theory.mu_r, factorisation: theory.mu_f };
    let setup = Setup {
        theory: Theory { order: theory.order, densities, factors },
        contour: contour::choice(contour),
        model,
        method: Method {
            chi2: fit.chi2,
            delta_chi2: fit.delta_chi2,
            monte_carlo_errors: fit.monte_carlo_errors,
        },
        excluded,
        band_scale2: fit.band_scale2,
    };
    let session = Session {
        argument: argument.display().to_string(),
        name: argument.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        title,
        physics,
        measurements,
        quantities: quantities.into(),
        kinematics,
        provenance,
        reference: None,
        precision: run.precision,
        seed: run.seed,
        warnings,
        written: Written {
            source,
            lines,
            theory,
            densities: written_densities,
            setup: setup.clone(),
            is_bundled: directory.is_none(),
        },
        setup,
    };
    session.check_contour()?;
    Ok(session)
}
