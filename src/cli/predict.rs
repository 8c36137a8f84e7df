//! `mellinfit predict`

use clap::Args;
use serde_json::{Value, json};

use super::densities::{Bands, DensityFlags};
use super::setup::TheoryFlags;
use super::{Options, SessionArgument, output};
use crate::analysis::{self, Analysis};
use crate::error::Result;
use crate::inclusive::Point;
use crate::numerics::interval::Interval;
use crate::predict::{DEFAULT_TOLERANCE, Prediction};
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
    /// As [`Analysis::projection_errors`].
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

pub fn show(session: &Session, run: &Run, options: &Options, extras: &Extras) -> Result<()> {
    let analysis = Analysis::new(session, &session.setup, &run.sums)?;
    let prediction = analysis.predict()?;
    let more = Uncertainties {
        scales: extras.scale_band.then(|| analysis.scale_band()).transpose()?,
        members: extras.densities.bands(session, |member| analysis.sigmas_with(member))?,
        projection: analysis.projection_errors()?,
    };
    let projection = more.projection_error(&prediction);
    analysis::contour_warning(session, &prediction, DEFAULT_TOLERANCE)
        .into_iter()
        .chain(analysis::weight_warnings(session, run))
        .chain(projection.and_then(|error| analysis::projection_warning(session, error)))
        .for_each(|warning| output::warn(&warning));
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
            analysis::largest_share(session, run, range.start).map(|_| {
                Column::new(
                    "largest",
                    range
                        .clone()
                        .filter_map(|bin| analysis::largest_share(session, run, bin))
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
    let contour = &prediction.contour;
    let dropped = run.dropped;
    let notes = [
        (run.events > 0).then(|| "Jet cross sections are per bin, at parton level, with the Monte Carlo error in the last digits.".to_owned()),
        (0..prediction.bins.len()).find_map(|bin| analysis::largest_share(session, run, bin))
            .map(|_| "`largest` is the largest share of one event in a bin, with the run's own densities and scales.".to_owned()),
        session.bins().iter().any(|bin| Point::of(bin.kinematics).is_some())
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
