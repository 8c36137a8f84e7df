//! `mellinfit fit`

use clap::{ArgGroup, Args};
use rayon::prelude::*;

use super::setup::{FitFlags, SaveFlags};
use super::{Options, SessionArgument, flags, output, progress};
use crate::analysis::{self, Analysis};
use crate::error::{Choice, Diagnostic, Error, Result};
use crate::fit::{Curves, Fit, FitReport, Outcome, Problem, Replicas};
use crate::report::fit_results::{FitResults, Refit};
use crate::report::fit_warning::FitWarning;
use crate::run::Run;
use crate::session::{Named, Session};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    #[command(flatten)]
    extras: Extras,
    #[command(flatten)]
    flags: FitFlags,
}

/// What is wanted besides the fit itself.
#[derive(Args, Default)]
#[command(group(ArgGroup::new("random").multiple(true).args(["replicas", "starts"])))]
pub struct Extras {
    /// Stop after this many steps
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// Profile χ² along these parameters, for asymmetric errors
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    scan: Vec<String>,
    /// Also fit this many replicas of the data
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=100_000))]
    replicas: Option<u32>,
    /// Look for other minima from this many starts, and go on from the lowest
    #[arg(long, value_name = "N", conflicts_with = "steps", value_parser = clap::value_parser!(u32).range(2..=100_000))]
    starts: Option<u32>,
    /// The random stream of the replicas and the starts [default: 1]
    #[arg(long, value_name = "N", requires = "random")]
    seed: Option<u64>,
    /// Fit again at the six other scales of the seven-point variation
    #[arg(long)]
    scales: bool,
    /// Fit again for each of the session's model variations, and give the total errors
    #[arg(long)]
    variations: bool,
    /// Compare the densities with these bundled ones, or this LHAPDF set [default: the start]
    #[arg(long, value_name = "NAME")]
    pub reference: Option<String>,
    /// Also print the quarks, every point's pull and every source's shift
    #[arg(long)]
    details: bool,
    #[command(flatten)]
    save: SaveFlags,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        self.flags.apply(&mut session)?;
        check(&session)?;
        if let Some(name) = &self.extras.reference {
            reference_curves(&session, Some(&session.named_densities(name, "--reference")?))?;
        }
        if self.extras.variations {
            analysis::require_variations(&session, &session.setup)?;
        }
        self.extras.scan.iter().try_for_each(|name| session.parameter(name, "--scan").map(drop))?;
        show(
            &session,
            &progress::complete_run(&session, &options.store(&session))?,
            &self.extras,
            options,
        )
    }
}

/// Refuses a fit that cannot work, before any events are spent on it.
pub fn check(session: &Session) -> Result<()> {
    session.require_measurements()?;
    if session.physics.bins() == 0 {
        return Ok(());
    }
    let compared = Problem::compare(&session.setup, &session.tables(), &[]);
    compared.map(drop).map_err(|error| session.fit_error(&session.setup.theory, error))
}

/// Each variation of the scales, from the values of `fit`.
fn refits(session: &Session, run: &Run, fit: &Fit) -> Result<Vec<Refit>> {
    let refit = |&factors| {
        let mut setup = fit.setup();
        setup.theory.factors = factors;
        Ok(Refit {
            factors,
            report: analysis::report(
                session,
                &Analysis::new(session, &setup, &run.sums)?.fit()?.run(),
            )?,
        })
    };
    session.setup.theory.factors.variations().par_iter().map(refit).collect()
}

/// The densities called `name` at the band's scale, or else those that the fit starts from.
pub fn reference(session: &Session, name: Option<&str>) -> Result<(String, Curves)> {
    let named = name.map(|name| session.named_densities(name, "--reference")).transpose()?;
    named.iter().flat_map(|named| &named.warnings).for_each(output::warn);
    let curves = reference_curves(session, named.as_ref())?;
    Ok((named.map_or("start".to_owned(), |named| named.provenance.name), curves))
}

fn reference_curves(session: &Session, named: Option<&Named>) -> Result<Curves> {
    let densities = named.map_or(&session.setup.theory.densities, |named| &named.densities);
    let place = if named.is_some() { "--reference".to_owned() } else { session.place("densities") };
    Curves::of(densities, session.setup.band_scale2)
        .map_err(|why| why.at(place, "choose a larger --mu2"))
}

pub fn replicas(fit: &Fit, count: Option<u32>, seed: Option<u64>) -> Result<Option<Replicas>> {
    let replicas = count.map(|count| fit.replicas(count as usize, seed.unwrap_or(1)));
    replicas.transpose().map_err(|why| Error::failed("--replicas", why, "free fewer parameters"))
}

/// Fits the model variations of `fit` and adds them to its `report`, with a warning for each that fails.
pub fn add_variations(
    session: &Session,
    run: &Run,
    fit: &Fit,
    report: &mut FitReport,
) -> Result<()> {
    let variations = analysis::variations(session, &run.sums, fit);
    for (name, why) in variations.failures() {
        output::warn(&Diagnostic::new(
            session.place("fit.variations"),
            format!("the variation `{name}` is missing from the errors: {why}"),
            "change the variation, or remove it",
        ));
    }
    report.add_variations(variations.into()).map_err(|why| why.at("--mu2", "choose a larger scale"))
}

pub fn print_warnings(session: &Session, report: &FitReport) {
    for warning in FitWarning::all(report) {
        output::warn(&flags::name_choices(&warning.diagnostic(session), &[Choice::Pulls]));
    }
}

/// Fits and prints. A fit that has not converged is printed too, and is then an error.
pub fn show(session: &Session, run: &Run, extras: &Extras, options: &Options) -> Result<()> {
    let (name, reference) = reference(session, extras.reference.as_deref())?;
    let start_at = |setup| Analysis::new(session, setup, &run.sums)?.fit();
    let mut fit = start_at(&session.setup)?;
    let search = extras.starts.map(|count| fit.search(count as usize, extras.seed.unwrap_or(1)));
    if let Some(lowest) = search.as_ref().and_then(|search| search.minima.first()) {
        fit = start_at(&lowest.setup)?;
    }
    for _ in 0..extras.steps.unwrap_or(usize::MAX) {
        if !fit.is_running() {
            break;
        }
        fit.step();
    }
    let mut results =
        FitResults::new(session, run.events, analysis::report(session, &fit)?, &name, reference);
    results.search = search;
    // After a search too, the start that is shown is the session's.
    if let Some(start) = session.setup.input() {
        let parameters = results.report.parameters.iter_mut();
        parameters.for_each(|fitted| fitted.start = fitted.parameter.get(start));
    }
    print_warnings(session, &results.report);
    if fit.has_converged() {
        let profile = |name: &String| {
            fit.profile(session.parameter(name, "--scan")?)
                .map_err(|why| Error::bad_input("--scan", why, "free it with --free"))
        };
        results.profiles = extras.scan.par_iter().map(profile).collect::<Result<_>>()?;
        results.replicas = replicas(&fit, extras.replicas, extras.seed)?;
        if extras.variations {
            add_variations(session, run, &fit, &mut results.report)?;
        }
        if extras.scales {
            results.refits = refits(session, run, &fit)?;
        }
    }
    options.print(|| results.document(), || results.text(extras.details))?;
    if !matches!(results.report.outcome, Outcome::Failed { .. }) {
        extras.save.save(session, &fit.setup())?;
    }
    session.require_converged(results.report.outcome)
}
