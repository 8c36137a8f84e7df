//! `mellinfit predict`

use clap::Args;
use serde_json::{Value, json};

use super::setup::TheoryFlags;
use super::{Options, SessionArgument, output};
use crate::engine::Analysis;
use crate::error::{Diagnostic, Result};
use crate::interval::Interval;
use crate::predict::{DEFAULT_TOLERANCE, Prediction, Predictor, ScaleFactors, Theory};
use crate::report::{bins, contour};
use crate::run::Run;
use crate::session::Session;
use crate::text::columns::Column;
use crate::text::number::{percent, signed};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// Use these bundled densities in place of the session's
    #[arg(long, value_name = "NAME")]
    densities: Option<String>,
    #[command(flatten)]
    theory: TheoryFlags,
    /// Add the envelope of the seven-point scale variation
    #[arg(long)]
    scale_band: bool,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        self.theory.apply(&mut session);
        if let Some(name) = &self.densities {
            session.use_densities(name, "--densities")?;
        }
        show(&session, &options.stored_run(&session)?, options, self.scale_band)
    }
}

/// Warns if the contour does not hold `tolerance`.
pub fn warn_of_contour(
    session: &Session,
    predictor: &Predictor,
    prediction: &Prediction,
    tolerance: f64,
) {
    if let Some(flaw) = predictor.flaw(prediction, tolerance) {
        let problem =
            format!("{flaw}; it leaves errors of up to {}", percent(prediction.inversion_error()));
        output::warn(&Diagnostic::new(session.place("contour"), problem, flaw.cure()));
    }
}

/// Names the bins whose Monte Carlo errors cannot be trusted.
fn warn_of_weights(session: &Session, run: &Run) {
    let bins = || session.bins_of_run().into_iter().zip(&run.sums.tallies);
    for (bin, _) in bins().filter(|(_, tally)| tally.largest == 0.0) {
        let problem = "no event has reached this bin, so its zero is no result";
        output::warn(&Diagnostic::new(
            session.bin_place(bin),
            problem,
            "run more events, or check the cuts",
        ));
    }
    let carried: Vec<_> = bins().filter(|(_, tally)| tally.rests_on_few_points()).collect();
    if let Some((bin, tally)) =
        carried.iter().max_by(|a, b| a.1.largest_share().total_cmp(&b.1.largest_share()))
    {
        let others = if carried.len() > 1 {
            format!(", and so it is in {} more bins", carried.len() - 1)
        } else {
            String::new()
        };
        let problem = format!(
            "a few events carry the bin {} or its error: the largest weight is {} of it{others}",
            session.bin(*bin).kinematics,
            percent(tally.largest_share())
        );
        output::warn(&Diagnostic::new(
            session.bin_place(*bin),
            problem,
            "its error is itself uncertain; run more events",
        ));
    }
}

fn largest_share(session: &Session, run: &Run, bin: usize) -> Option<f64> {
    session.bin(bin).in_run.map(|own| run.sums.tallies[own].largest_share())
}

/// Each bin's direct result, if that is of the session's theory.
pub fn direct(session: &Session, run: &Run, bin: usize) -> Option<f64> {
    let Theory { order, densities, factors } = &session.setup.theory;
    let is_own = *factors == ScaleFactors::CENTRAL
        && *densities == run.origin.densities
        && *order == run.origin.physics.order;
    session.bin(bin).in_run.filter(|_| is_own).map(|own| run.sums.tallies[own].estimate().value)
}

/// Each bin's lowest and highest cross section.
fn scale_band(session: &Session, predictor: &Predictor) -> Result<Vec<Interval>> {
    let mut band: Vec<_> =
        predictor.sigmas().iter().map(|&sigma| Interval::new(sigma, sigma)).collect();
    for factors in predictor.theory().factors.variations() {
        let theory = Theory { factors, ..predictor.theory().clone() };
        let varied = predictor
            .with_theory(theory.clone())
            .map_err(|pole| session.scale_error(&theory, pole))?;
        for (range, &sigma) in band.iter_mut().zip(varied.sigmas()) {
            *range = range.hull(Interval::new(sigma, sigma));
        }
    }
    Ok(band)
}

pub fn show(session: &Session, run: &Run, options: &Options, with_band: bool) -> Result<()> {
    let analysis = Analysis::new(session, &session.setup, &run.sums)?;
    let prediction = analysis.predict()?;
    let band = with_band.then(|| scale_band(session, &analysis.predictor)).transpose()?;
    warn_of_contour(session, &analysis.predictor, &prediction, DEFAULT_TOLERANCE);
    warn_of_weights(session, run);
    options.print(
        || document(session, run, &prediction, band.as_deref()),
        || text(session, run, &prediction, band.as_deref()),
    )
}

fn document(
    session: &Session,
    run: &Run,
    prediction: &Prediction,
    band: Option<&[Interval]>,
) -> Value {
    let bins = output::bins(session, |index| {
        let bin = &prediction.bins[index];
        let fields = json!({
            "sigma": bin.sigma.value,
            "error": bin.sigma.error,
            "lo": bin.lo.value,
            "lo_error": bin.lo.error,
            "gluon": bin.gluon.value,
            "gluon_error": bin.gluon.error,
            "gluon_lo": bin.gluon_lo.value,
            "gluon_lo_error": bin.gluon_lo.error,
            "direct": direct(session, run, index),
            "largest_weight": largest_share(session, run, index),
            "inversion_error": (bin.sigma.value - bin.converged).abs(),
        });
        output::merged(fields, json!(band.map(|band| json!({"scale_band": band[index]}))))
    });
    json!({
        "bins": bins,
        "moments": prediction.contour.points().len(),
        "events": run.events,
        "seed": run.seed(),
        "dropped": run.dropped,
    })
}

fn text(
    session: &Session,
    run: &Run,
    prediction: &Prediction,
    band: Option<&[Interval]>,
) -> String {
    let tables = output::tables(session, |range, labelled| {
        let predicted = &prediction.bins[range.clone()];
        let envelope = |band: &[Interval]| {
            let cells = band[range.clone()].iter().zip(predicted).map(|(band, bin)| {
                let [up, down] = [band.max, band.min]
                    .map(|edge| signed(100.0 * (edge / bin.converged - 1.0), 1));
                format!("{up} {down}")
            });
            Column::new("scales/%", cells)
        };
        let columns = [
            Some(bins::sigma(labelled, predicted)),
            bins::monte_carlo_error(predicted),
            labelled[0].in_run.map(|_| {
                Column::new(
                    "largest",
                    range.clone().filter_map(|bin| largest_share(session, run, bin)).map(percent),
                )
            }),
            band.map(envelope),
            Some(bins::born(labelled, predicted)),
            Some(bins::gluon_share(predicted)),
            bins::data(labelled),
            bins::pulls(labelled, |bin| Some(predicted[bin].sigma.value)),
        ];
        columns.into_iter().flatten().collect()
    });
    let (contour, dropped) = (&prediction.contour, run.dropped);
    let notes = [
        (run.events > 0).then(|| "Jet cross sections are per bin, at parton level, with the Monte Carlo error in the last digits.\n`largest` is the largest share that a single event has in a bin.".to_owned()),
        (session.physics.bins() < session.quantities.len())
            .then(|| "Neutral currents are reduced cross sections, and charged currents d²σ/dx dQ² in pb/GeV².".to_owned()),
        (!session.tables().is_empty()).then(|| "A pull is ln(data/(c_had·c_ew·σ)) over the data's total error.".to_owned()),
        Some(format!("{} moments ({}); inversion error {}.", contour.points().len(), contour.shape(), contour::relative(prediction.inversion_error()))),
        (dropped.cut_off + dropped.not_finite > 0)
            .then(|| format!("Events left out: {} inside the technical cut-off, {} with no finite weight.", dropped.cut_off, dropped.not_finite)),
    ];
    format!(
        "{}\n\n{tables}\n\n{}",
        output::heading(session, run.events),
        notes.into_iter().flatten().collect::<Vec<_>>().join("\n")
    )
}
