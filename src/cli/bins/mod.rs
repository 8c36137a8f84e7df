//! `mellinfit bins` shows, for each bin, the momentum fractions that it probes, the share of its
//! cross section that comes from gluons, and what it adds to a fit. With `--choose` it proposes
//! bin edges instead.

mod edges;

use clap::Args;
use serde_json::json;

use self::edges::EdgeFlags;
use super::setup::FitFlags;
use super::{Options, SessionArgument, output};
use crate::analysis::Analysis;
use crate::error::Result;
use crate::fit::Outcome;
use crate::report::bins::{self, NEGLIGIBLE_IMPORTANCE};
use crate::report::json as documents;
use crate::report::target;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    #[command(flatten)]
    flags: FitFlags,
    #[command(flatten)]
    edges: EdgeFlags,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let mut session = self.session.load()?;
        self.flags.apply(&mut session)?;
        let run = options.stored_run(&session)?;
        if let Some(count) = self.edges.choose {
            return self.edges.execute(count, &session, &run, options);
        }
        let analysis = Analysis::new(&session, &session.setup, &run.sums)?;
        let predicted = analysis.predict()?.bins;
        // A bin's importance is the most that any parameter's error would grow without it.
        let mut importance = vec![None; predicted.len()];
        let mut note =
            "To see what each bin adds to a fit, give it data and free parameters.".to_owned();
        if !session.setup.model.free.is_empty() {
            let fit = analysis.fit()?.run();
            importance = fit.importance();
            note = match fit.outcome() {
                Outcome::Failed { reason, .. } => {
                    format!("What each bin adds is not known, because {reason}.")
                }
                _ => format!(
                    "`adds` is the most that any parameter's error would grow without the bin; ! marks less than {}.",
                    target(NEGLIGIBLE_IMPORTANCE)
                ),
            };
        }
        let fields = |bin: usize| {
            json!({
                "xi": predicted[bin].xi,
                "gluon_share": predicted[bin].gluon.value / predicted[bin].sigma.value,
                "importance": importance[bin],
                "negligible": importance[bin].map(|share| share < NEGLIGIBLE_IMPORTANCE),
            })
        };
        let tables = || {
            output::tables(&session, |range, _| {
                let xi = bins::xi(&predicted[range.clone()]).into_iter().flatten();
                xi.chain([bins::gluon_share(&predicted[range.clone()])])
                    .chain(bins::importance(&importance[range]))
                    .collect()
            })
        };
        let xi = "ξ is the incoming parton's momentum fraction in the Born term: its median, and its central 68%.";
        options.print(
            || json!({"bins": documents::bins(&session, fields)}),
            || format!("{}\n\n{}\n\n{xi}\n{note}", output::heading(&session, run.events), tables()),
        )
    }
}
