//! `mellinfit closure`: whether fits to pseudo-data find the truth within their errors.

use clap::Args;
use serde_json::json;

use super::setup::FitFlags;
use super::{Options, SessionArgument, fit, output, progress};
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::fit::{ChiSquare, Closure};
use crate::text::columns::Column;
use crate::text::number::{signed, significant};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// The number of pseudo-experiments
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = clap::value_parser!(u32).range(2..=1_000_000))]
    experiments: u32,
    /// Their random stream
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    flags: FitFlags,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        self.flags.apply(&mut session)?;
        fit::check(&session)?;
        if session.setup.model.free.is_empty() {
            return Err(Error::bad_input(
                session.place("fit.free"),
                "no parameter is free",
                "free some with --free",
            ));
        }
        let run = progress::complete_run(&session, &options.store(&session))?;
        let at_start = Analysis::new(&session, &session.setup, &run.sums)?.fit()?;
        let closure = at_start.closure(self.experiments as usize, self.seed).map_err(|why| {
            Error::failed(session.place("fit.free"), why, "free fewer parameters")
        })?;
        let method = &session.setup.method;
        let text = || {
            let mut paragraphs = vec![output::heading(&session, run.events), summary(&closure)];
            if method.delta_chi2 == 1.0 {
                paragraphs.push(expected_coverage(&closure));
            }
            paragraphs.extend(bias(&closure, method.chi2));
            paragraphs.join("\n\n")
        };
        options.print(|| json!(closure), text)
    }
}

fn summary(closure: &Closure) -> String {
    let rows = closure.parameters.iter().map(|row| {
        let coverage = format!("{:.1}%", 100.0 * row.coverage);
        [
            row.name.to_string(),
            significant(row.truth, 4),
            coverage,
            signed(row.mean_pull, 2),
            significant(row.pull_deviation, 3),
        ]
    });
    let headings = ["parameter", "truth", "coverage", "mean pull", "pull width"];
    format!(
        "{} pseudo-experiments around the start values, of which {} did not converge · mean χ²/ndf {:.1}/{}\n\n{}",
        closure.experiments,
        closure.failed,
        closure.mean_chi2,
        closure.degrees_of_freedom,
        output::table(&Column::of_rows(headings, rows)),
    )
}

fn converged(closure: &Closure) -> f64 {
    (closure.experiments - closure.failed) as f64
}

fn expected_coverage(closure: &Closure) -> String {
    let binomial_error = 100.0 * (0.683 * 0.317 / converged(closure)).sqrt();
    format!("Honest errors cover the truth in 68.3 ± {binomial_error:.1}% of the experiments.")
}

/// Names the parameters whose mean pull is both significant and large enough to matter.
fn bias(closure: &Closure, chi2: ChiSquare) -> Option<String> {
    const LEAST_PULL: f64 = 0.2;
    const LEAST_SIGNIFICANCE: f64 = 3.0;
    let mut biased = Vec::new();
    for row in &closure.parameters {
        let error = row.pull_deviation / converged(closure).sqrt();
        if row.mean_pull.abs() > LEAST_PULL.max(LEAST_SIGNIFICANCE * error) {
            biased.push(format!("{} by {} ± {error:.2}", row.name, signed(row.mean_pull, 2)));
        }
    }
    let cure = match chi2 {
        ChiSquare::Gaussian => {
            "\nThe Gaussian χ² favours data that fluctuate downwards; compare with --chi2 log-normal."
        }
        ChiSquare::LogNormal => "",
    };
    (!biased.is_empty()).then(|| {
        format!("The fits are biased, in units of their errors: {}.{cure}", biased.join(", "))
    })
}
