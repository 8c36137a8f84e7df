//! `mellinfit converge`

use clap::Args;
use serde_json::{Value, json};

use super::setup::{SaveFlags, TheoryFlags};
use super::{Options, SessionArgument, output, values};
use crate::analysis::{Analysis, contour_warning};
use crate::error::{Error, Result};
use crate::figure::convergence::BinConvergence;
use crate::numerics::mellin::{Change, Kind};
use crate::predict::{ContourChoice, DEFAULT_TOLERANCE, Prediction};
use crate::report::json as documents;
use crate::report::{bins, contour};
use crate::session::Session;
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::significant;
use crate::tui;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// The bin to show step by step, as MEASUREMENT[3] or its number in the session [default: the worst]
    #[arg(long, value_name = "BIN")]
    bin: Option<String>,
    /// The relative error for which the smallest z_max is given
    #[arg(long, value_name = "T", default_value_t = DEFAULT_TOLERANCE, value_parser = values::precision)]
    tolerance: f64,
    /// Draw the partial sum, its error, the integrand and the n plane
    #[arg(long)]
    plot: bool,
    #[command(flatten)]
    theory: TheoryFlags,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    save: SaveFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Changes to the session's contour, which is shown beside")]
struct Changes {
    /// Begin from the contour that Auto chooses
    #[arg(long)]
    auto: bool,
    /// The kind of path
    #[arg(long)]
    kind: Option<Kind>,
    /// Where it leaves the real axis
    #[arg(long, value_parser = values::finite, allow_negative_numbers = true)]
    c: Option<f64>,
    /// Its direction far from the axis, in degrees
    #[arg(long, value_parser = values::finite)]
    phi: Option<f64>,
    /// |n − c| at its end
    #[arg(long, value_name = "Z", value_parser = values::finite)]
    z_max: Option<f64>,
    /// The number of moments
    #[arg(long, value_name = "N")]
    points: Option<usize>,
}

/// The index of the bin that the user names: `MEASUREMENT[3]`, or its number in the session.
pub fn named_bin(session: &Session, name: &str) -> Result<usize> {
    match name.parse::<usize>() {
        Ok(number) if (1..=session.bin_count()).contains(&number) => Ok(number - 1),
        Ok(_) => Err(Error::bad_input(
            "--bin",
            format!("there is no bin {name}"),
            format!("they count from 1 to {}", session.bin_count()),
        )),
        Err(_) => Ok(session.bins_named(name, "--bin")?.start),
    }
}

impl Changes {
    /// None if no flag changes anything.
    fn apply(&self, analysis: &Analysis) -> Result<Option<ContourChoice>> {
        let Self { auto, kind, c, phi, z_max, points } = *self;
        let changes = [
            kind.map(Change::Kind),
            c.map(Change::C),
            phi.map(Change::Phi),
            z_max.map(Change::ZMax),
            points.map(Change::Points),
        ];
        analysis
            .changed_contour(auto.then_some(ContourChoice::Auto), changes.into_iter().flatten())
            .map_err(|why| Error::bad_input("the contour's flags", why.problem, why.cure))
    }
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        self.theory.apply(&mut session);
        let run = options.stored_run(&session)?;
        let mut setup = session.setup.clone();
        let mut analysis = Analysis::new(&session, &session.setup, &run.sums)?;
        let mut own = None;
        if let Some(choice) = self.changes.apply(&analysis)? {
            own = Some(analysis.predict()?);
            (analysis.contour, setup.contour) = (analysis.predictor.contour(&choice), choice);
        }
        let prediction = analysis.predict()?;
        let predictor = &analysis.predictor;
        let bin = self
            .bin
            .as_ref()
            .map_or(Ok(prediction.worst_bin()), |name| named_bin(&session, name))?;
        contour_warning(&session, &prediction, self.tolerance).iter().for_each(output::warn);
        let poles = predictor.theory().densities.leading_poles();
        let of_bin = BinConvergence {
            prediction: &prediction,
            compared: own.as_ref().map(|own| ("session's", own)),
            bin,
            poles,
            tolerance: self.tolerance,
        };
        let flaw = || json!({"flaw": prediction.flaw(self.tolerance).map(|flaw| flaw.to_string())});
        options.print(
            || documents::merged(document(&session, &of_bin), flaw()),
            || self.text(&session, run.events, &of_bin),
        )?;
        self.save.save(&session, &setup)
    }

    fn text(&self, session: &Session, events: u64, of_bin: &BinConvergence) -> String {
        let BinConvergence { prediction, compared, bin, tolerance, .. } = *of_bin;
        let describe = |of: &Prediction| {
            format!("{} moments ({})", of.contour.points().len(), of.contour.shape())
        };
        let mut contours = format!(
            "{} · rightmost pole at n = {:.2}",
            describe(prediction),
            session.setup.theory.densities.rightmost_pole()
        );
        contours.extend(compared.map(|(_, own)| format!("\nThe session's: {}", describe(own))));
        let tables = output::tables(session, |range, labelled| {
            let predicted = &prediction.bins[range.clone()];
            let mut columns = vec![
                bins::sigma(labelled, predicted),
                contour::inversion_errors("inversion", predicted),
            ];
            columns.extend(
                compared.map(|(_, own)| contour::inversion_errors("session's", &own.bins[range])),
            );
            [columns, contour::needs(&prediction.contour, predicted, tolerance).to_vec()].concat()
        });
        let shown = &prediction.bins[bin];
        let labelled = session.bin(bin);
        let points = prediction.contour.points();
        let steps = [
            Column::new("moments", (1..=points.len()).map(|count| count.to_string())),
            contour::points(&prediction.contour),
            Column::new("integrand", prediction.integrand(bin).map(|value| significant(value, 3))),
            Column::new("z_max", points.iter().map(|point| format!("{:.2}", point.z_end))),
            Column::new("partial sum", shown.partial_sums.iter().map(|&sum| significant(sum, 7))),
            Column::new("error", shown.partial_errors().map(contour::relative)),
        ];
        let mut parts = vec![
            output::heading(session, events),
            contours,
            tables,
            format!(
                "`inversion` is the relative error that the contour leaves. From z_max on, the sum stays within {tolerance:e}."
            ),
            format!(
                "{}, {}\n{}",
                Printable(&labelled.measurement.name),
                labelled.kinematics,
                output::table(&steps)
            ),
        ];
        if self.plot {
            let all = [of_bin.error(), of_bin.plane(None), of_bin.sum(), of_bin.integrand()];
            parts.push(tui::as_text(&all));
        }
        parts.join("\n\n")
    }
}

fn document(
    session: &Session,
    &BinConvergence { prediction, compared, tolerance, ref poles, .. }: &BinConvergence,
) -> Value {
    let points = prediction.contour.points();
    let bins = documents::bins(session, |index| {
        let bin = &prediction.bins[index];
        let steps = points.iter().zip(&bin.partial_sums).zip(prediction.integrand(index)).zip(1..).map(|(((point, sum), integrand), moments)| {
            json!({"z_max": point.z_end, "moments": moments, "sigma": sum, "integrand": integrand})
        });
        json!({
            "steps": steps.collect::<Vec<_>>(),
            "converged": bin.converged,
            "error": bin.sigma.error,
            "inversion_error": (bin.sigma.value - bin.converged).abs(),
            "session_sigma": compared.map(|(_, own)| own.bins[index].sigma.value),
            "needs": bin.settles_at(tolerance).map(|point| json!({"z_max": points[point].z_end, "moments": point + 1})),
        })
    });
    json!({
        "bins": bins,
        "tolerance": tolerance,
        "contour": prediction.contour.shape(),
        "points": points.iter().map(|point| [point.n.re, point.n.im]).collect::<Vec<_>>(),
        "rightmost_pole": poles.iter().copied().fold(1.0, f64::max),
    })
}
