//! `mellinfit submit`

use clap::Args;
use serde_json::json;

use super::{Options, SessionArgument, values};
use crate::cluster::{BatchJob, Next, SbatchOptions, Submission, Wishes};
use crate::engine::{Limits, Plan, Request};
use crate::error::Result;
use crate::session::Session;
use crate::text::number::clock;
use crate::text::shell_word;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// The number of shards [default: as in the last submission, else 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Plan::MOST_SHARDS))]
    shards: Option<u64>,
    /// The relative error of the shards together [default: as in the last submission, else the session's]
    #[arg(long, value_name = "P", value_parser = values::precision)]
    precision: Option<f64>,
    /// The events of the shards together, in place of a precision. With --max-shards and
    /// --precision, shards of the same size follow until that is met
    #[arg(long, value_name = "N", value_parser = values::events)]
    events: Option<u64>,
    /// The random stream [default: as in the last submission, else the session's]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Keep going: after each merge, send failed shards again, and more shards if the precision is
    /// not met, up to N in all [default: as in the last submission; with --max-rounds, twice --shards]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=Plan::MOST_SHARDS))]
    max_shards: Option<u64>,
    /// Keep going, for at most N submissions with this one [default: as in the last submission;
    /// with --max-shards 5, else 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1000))]
    max_rounds: Option<u64>,
    /// Let each shard save this often; a crash loses at most that much of its work [default: as in
    /// the last submission, else as for `run`]
    #[arg(long, value_name = "S", value_parser = values::seconds)]
    checkpoint_seconds: Option<f64>,
    /// With this, the merge job of submission N makes the next one
    #[arg(long, value_name = "N", hide = true)]
    after_round: Option<u64>,
    /// Print the scripts, and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Options for sbatch, such as --partition=short --time=2:00:00 --cpus-per-task=8; with
    /// --array=%10, at most 10 shards run at once
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    sbatch: Vec<String>,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let session = self.session.load()?;
        super::require_jets(&session, "use `fit` or `predict` at once")?;
        let store = options.store(&session);
        let Self { shards, precision, events, seed, checkpoint_seconds, .. } = self;
        let wishes = Wishes {
            shards,
            request: Request { precision, events, seed, checkpoint_seconds, ..Request::default() },
            limits: Limits { rounds: self.max_rounds, shards: self.max_shards },
            threads: options.threads,
            sbatch: SbatchOptions::read(&self.sbatch)?,
            after_round: self.after_round,
        };
        let nothing_since = |reason: &str| {
            options
                .print(|| json!({"shards": [], "warm_up": null, "jobs": []}), || reason.to_owned())
        };
        let submission = match Submission::prepare(&session, &store, wishes)? {
            Next::Submit(submission) => submission,
            Next::NothingMissing => {
                return nothing_since(
                    "Nothing is missing: every shard has finished or is in the queue.",
                );
            }
            Next::GoalMet => {
                return nothing_since("Nothing is missing: the merged run has its precision.");
            }
            Next::Overruled => {
                return nothing_since(
                    "Nothing is sent: the run has been stopped, or submitted again.",
                );
            }
        };
        let missing = submission.missing();
        if self.dry_run {
            let jobs = submission.dry_run()?;
            return options.print(
                || json!({"shards": missing, "warm_up": jobs.warm_up, "jobs": jobs.rest}),
                || jobs.all().map(BatchJob::as_command).collect::<Vec<_>>().join("\n\n"),
            );
        }
        let jobs = submission.submit()?;
        let text = || {
            let sent = format!(
                "Submitted {}{} of {} shards and their merge, as jobs {}.",
                if jobs.warm_up.is_some() { "a warm-up, " } else { "" },
                missing.len(),
                submission.shards(),
                jobs.all().cloned().collect::<Vec<_>>().join(", "),
            );
            let directory = shell_word(&store.directory().to_string_lossy());
            let lines = [
                Some(sent),
                Some(work_at_risk(&submission, &session)),
                rounds_to_follow(&submission),
                Some(format!("Watch them with: mellinfit attach {directory}")),
            ];
            lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
        };
        options
            .print(|| json!({"shards": missing, "warm_up": jobs.warm_up, "jobs": jobs.rest}), text)
    }
}

fn work_at_risk(submission: &Submission, session: &Session) -> String {
    let (shortest, longest) = submission.checkpoint_intervals(session);
    let [shortest, longest] = [shortest, longest].map(|time| clock(time.as_secs_f64().ceil()));
    let if_costly = if shortest == longest {
        String::new()
    } else {
        format!(", or up to {longest} if checkpoints are large or slow")
    };
    format!("A shard that crashes loses at most {shortest} of work{if_costly}.")
}

fn rounds_to_follow(submission: &Submission) -> Option<String> {
    let (rounds, shards) = submission.rounds_and_shards_left()?;
    let how_often = match rounds {
        0 => return Some("This is the last submission that the limit allows.".to_owned()),
        1 => "once more".to_owned(),
        _ => format!("up to {rounds} more times"),
    };
    Some(format!(
        "If the goal is not met, the merge submits {how_often}, to at most {shards} shards."
    ))
}
