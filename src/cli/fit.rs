//! `mellinfit fit`

use clap::Args;
use serde_json::{Value, json};

use super::{Options, SessionArgument, output, predict, progress, values};
use crate::engine::{self, Request};
use crate::error::{Error, Result};
use crate::fit::{FitReport, Problem};
use crate::report;
use crate::run::{Goal, Run, Store};
use crate::session::Session;
use crate::text::columns::Column;
use crate::text::number::{percent, plus_minus, significant};

/// The values of x in the printed table of the gluon.
const SHOWN_X: [f64; 8] = [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4];

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// Give x·g(x) at this μ², in GeV² [default: the session's band_scale2]
    #[arg(long, value_name = "A", value_parser = values::scale2)]
    mu2: Option<f64>,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        if let Some(mu2) = self.mu2 {
            let too_low = |pole| Error::bad_input("--mu2", pole, "choose a larger scale");
            session.theory.densities.alpha_s(mu2).map_err(too_low)?;
            session.band_scale2 = mu2;
        }
        session.require_measurements()?;
        let problem = session.fit_problem()?;
        let run = complete_run(&session, &options.store(&session))?;
        show(&session, &problem, &run, options)
    }
}

/// The stored run, if it is precise enough or is what the user last asked for; else a finished one.
fn complete_run(session: &Session, store: &Store) -> Result<Run> {
    match engine::stored_run(session, store)? {
        Some(run) if Goal::precision(session.precision).is_reached(&run) => Ok(run),
        Some(run) if run.goal.is_reached(&run) && run.session_precision == session.precision => {
            output::note(format_args!(
                "note: the stored moments have errors of up to {}; `mellinfit run` takes them to the session's {}",
                percent(run.worst_error()),
                report::target(session.precision)
            ));
            Ok(run)
        }
        _ => progress::compute(session, store, Request::default()),
    }
}

/// Fits and prints. A fit that has not converged is printed too, and is then an error.
pub fn show(session: &Session, problem: &Problem, run: &Run, options: &Options) -> Result<()> {
    let report = engine::fit(session, problem, &run.sums)?;
    predict::warn_of_contour(session, report.inversion_error);
    if options.json {
        output::print_json(&document(run, &report))?;
    } else {
        output::print(text(session, run, &report))?;
    }
    let Some(trouble) = &report.trouble else { return Ok(()) };
    Err(Error::failed(
        session.place("fit.free"),
        format!("the fit did not converge: {}", trouble.reason),
        trouble.cure,
    ))
}

fn document(run: &Run, report: &FitReport) -> Value {
    let parameters = report.parameters.iter().map(|fitted| {
        json!({"name": fitted.parameter.to_string(), "value": fitted.value, "error": fitted.error, "start": fitted.start})
    });
    let rows = |matrix: &nalgebra::DMatrix<f64>| -> Vec<Vec<f64>> {
        matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
    };
    json!({
        "converged": report.trouble.is_none(),
        "chi2": report.chi2,
        "points": report.points,
        "parameters": parameters.collect::<Vec<_>>(),
        "correlations": report.correlations.as_ref().map(rows),
        "start_chi2": report.start_chi2,
        "trouble": report.trouble.as_ref().map(|trouble| &trouble.reason),
        "gluon": report.band,
        "events": run.events,
    })
}

fn text(session: &Session, run: &Run, report: &FitReport) -> String {
    let mut text = format!(
        "{} · {}\n\n{}",
        predict::heading(session),
        report::events(run.events),
        report::fit::verdict(report)
    );
    if report.parameters.is_empty() {
        return text
            + "\nTo fit, name parameters in the session, as in fit: (free: [\"gluon.a\"]).";
    }
    let parameters =
        [report::fit::parameters(report).to_vec(), report::fit::correlations(report)].concat();
    let shown = || report.band.points.iter().filter(|point| SHOWN_X.contains(&point.x));
    let gluon = [
        Column::new("x", shown().map(|point| point.x.to_string())).left(),
        Column::new(
            "x·g(x)",
            shown().map(|point| plus_minus(point.value, point.error.unwrap_or(0.0))),
        ),
        Column::new("start", shown().map(|point| significant(point.start, 4))),
    ];
    text += &format!(
        " · {} points · χ² {:.1} at the start · {} steps\n\n",
        report.points, report.start_chi2, report.steps
    );
    text += &format!(
        "{}\n\nThe gluon at μ² = {} GeV²\n{}",
        output::table(&parameters),
        report.band.mu2,
        output::table(&gluon)
    );
    if report.trouble.is_none() {
        text += "\n\nErrors are experimental, for Δχ² = 1, with all other parameters of the densities fixed.";
    }
    text
}
