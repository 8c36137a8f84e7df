//! `mellinfit closure`

use clap::Args;
use serde_json::json;

use super::setup::FitFlags;
use super::{Options, SessionArgument, fit, output, progress};
use crate::engine::Analysis;
use crate::error::{Error, Result};
use crate::fit::Closure;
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
        let closure = (Analysis::new(&session, &session.setup, &run.sums)?
            .fit()?
            .closure(self.experiments as usize, self.seed))
        .map_err(|why| Error::failed(session.place("fit.free"), why, "free fewer parameters"))?;
        options.print(
            || json!(closure),
            || {
                format!(
                    "{}\n\n{}",
                    output::heading(&session, run.events),
                    text(&closure, session.setup.method.delta_chi2)
                )
            },
        )
    }
}

fn text(closure: &Closure, delta_chi2: f64) -> String {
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
    let mut text = format!(
        "{} pseudo-experiments around the start values, of which {} did not converge · mean χ²/ndf {:.1}/{}\n\n{}",
        closure.experiments,
        closure.failed,
        closure.mean_chi2,
        closure.degrees_of_freedom,
        output::table(&Column::of_rows(
            ["parameter", "truth", "coverage", "mean pull", "pull width"],
            rows
        )),
    );
    if delta_chi2 == 1.0 {
        let noise = 100.0 * (0.683 * 0.317 / (closure.experiments - closure.failed) as f64).sqrt();
        text +=
            &format!("\n\nHonest errors cover the truth in 68.3 ± {noise:.1}% of the experiments.");
    }
    text
}
