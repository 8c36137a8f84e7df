//! `mellinfit stability`: the two checks of Graudenz, Hampel, Vogt and Berger, section 4.

use clap::Args;
use indicatif::ProgressBar;
use serde_json::json;

use super::{Options, SessionArgument, converge, output, values};
use crate::analysis;
use crate::analysis::stability::{self, Scatter, Trial};
use crate::error::Result;
use crate::predict::Prediction;
use crate::report::json as documents;
use crate::report::{self, bins, contour};
use crate::run::Goal;
use crate::session::Session;
use crate::text::columns::Column;
use crate::text::number::{concise, percent, significant};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// The number of runs, with seeds from the session's upwards; they are not stored
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(2..=10_000))]
    seeds: u16,
    /// The events of each run
    #[arg(long, value_name = "N", default_value = "1e6", value_parser = values::events)]
    events: u64,
    /// Stop each run at this precision instead
    #[arg(long, value_name = "P", value_parser = values::precision, conflicts_with = "events")]
    precision: Option<f64>,
    /// What a spoilt moment is multiplied by; 0 leaves it out
    #[arg(long, value_name = "F", default_value_t = 0.0, value_parser = values::finite, allow_negative_numbers = true)]
    factor: f64,
    /// The bin whose moments are spoilt, as MEASUREMENT[3] or its number in the session
    #[arg(long, value_name = "BIN", default_value = "1")]
    bin: String,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let session = self.session.load()?;
        super::require_jets(&session, "choose one that has")?;
        let bin = converge::named_bin(&session, &self.bin)?;
        let (trials, first) = self.trials(&session)?;
        let scatters = stability::scatters(&session, &trials);
        let spoilt = stability::spoilt(&first, self.factor);
        let fields =
            |bin: usize| documents::merged(json!({"spoilt": spoilt[bin]}), json!(scatters[bin]));
        options.print(
            || json!({"seeds": self.seeds, "factor": self.factor, "bins": documents::bins(&session, fields)}),
            || [output::heading(&session, 0), self.seed_text(&session, &scatters), self.spoil_text(&session, &first, &spoilt, bin)].join("\n\n"),
        )
    }

    /// One trial for each seed, and the whole prediction of the first.
    fn trials(&self, session: &Session) -> Result<(Vec<Trial>, Prediction)> {
        let goal = self
            .precision
            .map_or(Goal { events: Some(self.events), ..Goal::default() }, Goal::precision);
        let progress = ProgressBar::new(self.seeds.into());
        let with_seed = |number: u16| {
            let seed = session.seed.wrapping_add(number.into());
            let run = analysis::run_in_memory(session, seed, goal)?;
            progress.inc(1);
            Trial::of(session, &run)
        };
        let (first, prediction) = with_seed(0)?;
        let others = (1..self.seeds).map(|number| Ok(with_seed(number)?.0));
        let trials = [Ok(first)].into_iter().chain(others).collect::<Result<_>>()?;
        progress.finish_and_clear();
        Ok((trials, prediction))
    }

    fn seed_text(&self, session: &Session, scatters: &[Option<Scatter>]) -> String {
        let tables = output::tables(session, |range, labelled| {
            let rows = scatters[range].iter().flatten().map(|row| {
                let [scatter, direct, quoted] = [row.scatter, row.direct_scatter, row.quoted_error]
                    .map(|size| percent(size / row.mean.abs()));
                let mean = concise(row.mean, row.scatter / f64::from(self.seeds).sqrt());
                [mean, scatter, direct, quoted, format!("{:.2}", row.scatter / row.quoted_error)]
            });
            let columns = Column::of_rows(
                [&bins::with_unit("mean", labelled), "scatter", "of direct", "quoted", "ratio"],
                rows,
            );
            if columns[0].cells.is_empty() { Vec::new() } else { columns }
        });
        let each = self.precision.map_or(report::events(self.events), report::target);
        let noise = (2.0 * (f64::from(self.seeds) - 1.0)).sqrt().recip();
        format!(
            "Scatter over {} seeds, each run to {each}\n\n{tables}\n\nHonest errors give ratios of 1 ± {noise:.2}.",
            self.seeds
        )
    }

    fn spoil_text(
        &self,
        session: &Session,
        prediction: &Prediction,
        spoilt: &[Vec<f64>],
        bin: usize,
    ) -> String {
        let moments = 0..prediction.contour.points().len();
        let largest =
            |moment: usize| spoilt.iter().map(|changes| changes[moment].abs()).fold(0.0, f64::max);
        let columns = [
            Column::new("moment", moments.clone().map(|moment| (moment + 1).to_string())),
            contour::points(&prediction.contour),
            Column::new(
                "change/%",
                spoilt[bin].iter().map(|change| significant(100.0 * change, 2)),
            ),
            Column::new(
                "largest of all bins/%",
                moments.map(|moment| significant(100.0 * largest(moment), 2)),
            ),
        ];
        format!(
            "One moment multiplied by {}, in the bin {}\n{}",
            self.factor,
            session.bin(bin).kinematics,
            output::table(&columns)
        )
    }
}
