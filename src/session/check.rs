//! From a session as it is written to one that can be used.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use super::densities::Named;
use super::jets::check_alpha_em;
use super::lines::Lines;
use super::measurement::{Checked, Context, Kind};
use super::{
    Computed, Measurement, Session, Written, contour, densities, model, order_of_run, syntax,
    variations,
};
use crate::error::{Diagnostic, Result};
use crate::fit::{Method, Setup};
use crate::jets::{OwnObservable, Stratum};
use crate::qcd::{FlavourScheme, ScaleFactors, Scheme, Theory, Unavailable};
use crate::run::Physics;
use crate::run::table::{Layout, MOST_CELLS};
use crate::text::Source;

const MOST_BINS: usize = 5000;
const MOST_STRATA: usize = 30_000;

fn check_numbers(file: &syntax::Session, lines: &Lines) -> Result<()> {
    let syntax::Session { theory, run, fit, .. } = file;
    lines.require_in(theory.flavours, 3..=6, "theory.flavours")?;
    if let FlavourScheme::Fixed(flavours) = theory.flavour_scheme {
        lines.require_in(flavours, 3..=6, "theory.flavour_scheme")?;
    }
    check_alpha_em(theory.alpha_em, "theory.alpha_em", lines)?;
    lines.require_in(theory.mu_r, ScaleFactors::RANGE, "theory.mu_r")?;
    lines.require_in(theory.mu_f, ScaleFactors::RANGE, "theory.mu_f")?;
    let problem = format!("{:?} is out of range", run.precision);
    let cure = "give a fraction: 0.005 is half a per cent";
    lines.require(0.0 < run.precision && run.precision < 1.0, "run.precision", problem, cure)?;
    lines.require(
        (1e-15..=1e-4).contains(&run.cut_off),
        "run.cut_off",
        "it is out of range",
        "give a value from 1e-15 to 1e-4",
    )?;
    if let Some(seconds) = run.checkpoint_seconds {
        lines.require(
            0.0 < seconds && seconds <= 1e9,
            "run.checkpoint_seconds",
            "it is out of range",
            "give a positive number of seconds, or leave it out",
        )?;
    }
    lines.require_in(fit.delta_chi2, Method::DELTA_CHI2, "fit.delta_chi2")?;
    lines.require_in(fit.band_scale2, 0.01..=1e12, "fit.band_scale2")
}

/// The measurements so far.
struct Collected {
    physics: Physics,
    measurements: Vec<Measurement>,
    warnings: Vec<Diagnostic>,
}

impl Collected {
    fn add(
        &mut self,
        Checked { name, kind, binning, normalisation, mut data, warnings }: Checked,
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
        if let Some(table) = &mut data {
            for other in self.measurements.iter().filter_map(|other| other.data.as_ref()) {
                table.correlate_with(other, &context.lines.place(&context.path("bins")))?;
            }
        }
        let first = self.measurements.last().map_or(0, |last| last.bins.end);
        let bins = first..first + binning.bins().len();
        let (computed, own_order) = match kind {
            Kind::Jets(process, order) => {
                let first_bin = self.physics.bins();
                self.physics.measurements.push(*process);
                (Computed::InRun { first_bin }, order)
            }
            Kind::Ready(calculation, order) => (Computed::Ready(calculation), order),
        };
        let fits = bins.end <= MOST_BINS;
        self.warnings.extend(
            warnings.into_iter().chain(data.iter().flat_map(|table| table.warnings.clone())),
        );
        self.measurements.push(Measurement {
            name,
            data: data.map(Arc::new),
            binning,
            bins,
            own_order,
            computed,
            normalisation,
        });
        let problem = format!("the session has more than {MOST_BINS} bins");
        context.lines.require(fits, &context.path("bins"), problem, "split it")
    }
}

pub fn validate(
    file: syntax::Session,
    source: Source,
    lines: Lines,
    argument: &Path,
    directory: Option<&Path>,
    own: &[OwnObservable],
) -> Result<Session> {
    check_numbers(&file, &lines)?;
    let syntax::Session { title, theory, densities, contour, run, measurements, fit } = file;
    let scheme =
        Scheme { order: theory.order, solution: theory.evolution, flavours: theory.flavour_scheme };
    let Named { densities: written_densities, provenance, warnings } =
        densities::validate(densities, scheme, directory.unwrap_or(Path::new("")), &lines)?;
    let mut densities = written_densities.clone();
    let (model, held) = model::validate(&fit, &mut densities, &lines)?;
    densities::check_start(&densities, &lines)?;
    let too_low =
        |why: Unavailable| why.at(lines.place("fit.band_scale2"), "choose a larger scale");
    densities.alpha_s(fit.band_scale2).map_err(too_low)?;

    let factors = ScaleFactors { renormalisation: theory.mu_r, factorisation: theory.mu_f };
    let heavy_quarks = theory.heavy_quarks;
    let checked_theory = Theory { order: theory.order, densities, factors, heavy_quarks };
    let densities = &checked_theory.densities;
    checked_theory.check().map_err(|why| why.at(lines.place("theory.heavy_quarks"), ""))?;

    let physics = Physics { order: theory.order, measurements: Vec::new() };
    let mut all = Collected { physics, measurements: Vec::new(), warnings };
    for (number, measurement) in measurements.into_iter().enumerate() {
        let context = Context {
            lines: &lines,
            theory,
            cut_off: run.cut_off,
            densities,
            directory,
            own,
            number,
        };
        let checked = match measurement {
            syntax::Measurement::Jets(jets) => context.jets(*jets)?,
            syntax::Measurement::Inclusive(inclusive) => context.inclusive(inclusive)?,
            syntax::Measurement::Grid(grid) => context.grid(grid)?,
        };
        all.add(checked, &context)?;
    }
    let Collected { mut physics, measurements, warnings } = all;
    physics.order = order_of_run(&measurements, theory.order);
    let strata = Stratum::covering(&physics.measurements, physics.order);
    lines.require(
        strata.take(MOST_STRATA + 1).count() <= MOST_STRATA
            && Layout::new(&physics.measurements, &densities.thresholds2()).cells() <= MOST_CELLS,
        "measurements",
        format!(
            "the bins need more than {MOST_STRATA} regions of phase space or {MOST_CELLS} nodes"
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
    let mut setup = Setup {
        theory: checked_theory,
        held,
        contour: contour::choice(contour),
        model,
        method: Method {
            chi2: fit.chi2,
            delta_chi2: fit.delta_chi2,
            monte_carlo_errors: fit.monte_carlo_errors,
        },
        excluded,
        variations: Vec::new(),
        band_scale2: fit.band_scale2,
    };
    setup.variations = variations::validate(&fit.variations, &setup, &lines)?;
    let session = Session {
        argument: argument.display().to_string(),
        name: argument.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
        title,
        physics,
        measurements,
        provenance,
        reference: None,
        precision: run.precision,
        seed: run.seed,
        checkpoint_seconds: run.checkpoint_seconds,
        warnings,
        written: Written {
            source,
            lines,
            theory,
            densities: written_densities,
            setup: setup.clone(),
            directory: directory.map(Path::to_owned),
        },
        setup,
    };
    session.require_order(theory.order)?;
    session.check_contour()?;
    Ok(session)
}
