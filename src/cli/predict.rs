//! `mellinfit predict`

use clap::Args;
use serde_json::{Value, json};

use super::densities::{Bands, DensityFlags};
use super::setup::TheoryFlags;
use super::{Options, SessionArgument, output};
use crate::engine::Analysis;
use crate::error::{Diagnostic, Result};
use crate::interval::Interval;
use crate::predict::{DEFAULT_TOLERANCE, Prediction, Predictor, Theory};
use crate::report::json as documents;
use crate::report::{bins, contour};
use crate::run::Run;
use crate::session::Session;
use crate::text::columns::Column;
use crate::text::number::{percent, signed};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    #[command(flatten)]
    extras: Extras,
    #[command(flatten)]
    theory: TheoryFlags,
}

#[derive(Args, Default)]
#[group(skip)]
pub struct Extras {
    #[command(flatten)]
    densities: DensityFlags,
    /// Add the envelope of the seven-point scale variation
    #[arg(long)]
    scale_band: bool,
}

/// What is known of each bin besides its prediction.
struct Uncertainties {
    scales: Option<Vec<Interval>>,
    members: Option<Bands>,
    /// As [`Predictor::projection_errors`].
    projection: Option<Vec<f64>>,
}

impl Uncertainties {
    fn fields(&self, bin: usize) -> Value {
        let fields = [
            ("scale_band", self.scales.as_ref().map(|all| json!(all[bin]))),
            ("error_band", self.members.as_ref().map(|bands| json!(bands.each[bin]))),
            ("projection_error", self.projection.as_ref().map(|all| json!(all[bin].abs()))),
        ];
        fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    /// The largest relative one.
    fn projection_error(&self, prediction: &Prediction) -> Option<f64> {
        let errors = self
            .projection
            .as_ref()?
            .iter()
            .zip(&prediction.bins)
            .map(|(error, bin)| (error / bin.converged).abs());
        Some(errors.fold(0.0, f64::max))
    }
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        self.theory.apply(&mut session);
        self.extras.densities.apply(&mut session)?;
        show(&session, &options.stored_run(&session)?, options, &self.extras)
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
    let carried: Vec<_> = bins()
        .filter(|&(bin, tally)| {
            tally.rests_on_few_points() && documents::largest_share(session, run, bin).is_some()
        })
        .collect();
    if let Some((bin, tally)) =
        carried.iter().max_by(|a, b| a.1.largest_share().total_cmp(&b.1.largest_share()))
    {
        let others = if carried.len() > 1 {
            format!(" ({} bins are like this)", carried.len())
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

/// Each bin's lowest and highest cross section.
fn scale_band(session: &Session, predictor: &Predictor) -> Result<Vec<Interval>> {
    let mut band: Vec<_> =
        predictor.sigmas().iter().map(|&sigma| Interval::new(sigma, sigma)).collect();
    for factors in predictor.theory().factors.variations() {
        let theory = Theory { factors, ..predictor.theory().clone() };
        let varied = predictor
            .with_theory(theory.clone())
            .map_err(|why| session.scale_error(&theory, why))?;
        for (range, &sigma) in band.iter_mut().zip(varied.sigmas()) {
            *range = range.hull(Interval::new(sigma, sigma));
        }
    }
    Ok(band)
}

pub fn show(session: &Session, run: &Run, options: &Options, extras: &Extras) -> Result<()> {
    let analysis = Analysis::new(session, &session.setup, &run.sums)?;
    let (prediction, predictor, theory) =
        (analysis.predict()?, &analysis.predictor, &session.setup.theory);
    let of_member = |densities| {
        let other = predictor.with_theory(Theory { densities, ..*theory });
        Ok(other.map_err(|why| session.scale_error(theory, why))?.sigmas_on(&analysis.contour))
    };
    let more = Uncertainties {
        scales: extras.scale_band.then(|| scale_band(session, predictor)).transpose()?,
        members: extras.densities.bands(session, of_member)?,
        projection: predictor
            .projection_errors()
            .map_err(|why| session.scale_error(theory, why))?,
    };
    warn_of_contour(session, predictor, &prediction, DEFAULT_TOLERANCE);
    warn_of_weights(session, run);
    if let Some(error) =
        more.projection_error(&prediction).filter(|&error| error > DEFAULT_TOLERANCE)
    {
        let problem = format!(
            "their projection on terms with moments leaves errors of up to {}",
            percent(error)
        );
        output::warn(&Diagnostic::new(
            &session.provenance.name,
            problem,
            "--json gives each bin's; it is largest where the densities are not smooth",
        ));
    }
    options.print(
        || documents::prediction(session, run, &prediction, |bin| more.fields(bin)),
        || text(session, run, &prediction, &more),
    )
}

fn text(session: &Session, run: &Run, prediction: &Prediction, more: &Uncertainties) -> String {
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
            documents::largest_share(session, run, range.start).map(|_| {
                Column::new(
                    "largest",
                    range
                        .clone()
                        .filter_map(|bin| documents::largest_share(session, run, bin))
                        .map(percent),
                )
            }),
            more.scales.as_deref().map(envelope),
            more.members.as_ref().map(|bands| {
                let cells = bands.each[range.clone()].iter().map(|band| {
                    format!(
                        "+{:.1} -{:.1}",
                        100.0 * band.plus / band.central.abs(),
                        100.0 * band.minus / band.central.abs()
                    )
                });
                Column::new("densities/%", cells)
            }),
            Some(bins::born(labelled, predicted)),
            Some(bins::gluon_share(predicted)),
            bins::data(labelled),
            bins::pulls(labelled, |bin| Some(predicted[bin].sigma.value)),
        ];
        columns.into_iter().flatten().collect()
    });
    let (contour, dropped) = (&prediction.contour, run.dropped);
    let notes = [
        (run.events > 0).then(|| "Jet cross sections are per bin, at parton level, with the Monte Carlo error in the last digits.".to_owned()),
        (0..prediction.bins.len()).find_map(|bin| documents::largest_share(session, run, bin))
            .map(|_| "`largest` is the largest share of one event in a bin, with the run's own densities and scales.".to_owned()),
        session.bins().iter().any(|bin| bin.kinematics.point().is_some())
            .then(|| "Neutral currents are reduced cross sections, and charged currents d²σ/dx dQ² in pb/GeV².".to_owned()),
        (!session.tables().is_empty()).then(|| "A pull is ln(data/(c_had·c_ew·σ)) over the data's total error.".to_owned()),
        Some(format!("{} moments ({}); inversion error {}.", contour.points().len(), contour.shape(), contour::relative(prediction.inversion_error()))),
        more.projection_error(prediction).map(|error| format!("The densities are known only in x; their projection leaves errors of {}.", contour::relative(error))),
        more.members.as_ref().map(|bands| bands.note.clone()),
        (dropped.cut_off + dropped.not_finite > 0)
            .then(|| format!("Events left out: {} inside the technical cut-off, {} with no finite weight.", dropped.cut_off, dropped.not_finite)),
    ];
    format!(
        "{}\n\n{tables}\n\n{}",
        output::heading(session, run.events),
        notes.into_iter().flatten().collect::<Vec<_>>().join("\n")
    )
}
