//! `mellinfit submit`

use clap::Args;
use serde_json::json;

use super::{Options, SessionArgument, values};
use crate::cluster::{BatchJob, SbatchOptions, Submission, Wishes};
use crate::engine::{Plan, Request};
use crate::error::Result;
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
    /// The events of the shards together, in place of a precision
    #[arg(long, value_name = "N", value_parser = values::events, conflicts_with = "precision")]
    events: Option<u64>,
    /// The random stream [default: as in the last submission, else the session's]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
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
        let Self { shards, precision, events, seed, .. } = self;
        let wishes = Wishes {
            shards,
            request: Request { precision, events, seed, ..Request::default() },
            threads: options.threads,
            sbatch: SbatchOptions::read(&self.sbatch)?,
        };
        let submission = Submission::prepare(&session, &store, wishes)?;
        let missing = submission.missing();
        if submission.is_empty() {
            return options.print(
                || json!({"shards": missing, "jobs": []}),
                || "Nothing is missing: every shard has finished or is in the queue.".to_owned(),
            );
        }
        if self.dry_run {
            let jobs = submission.dry_run()?;
            return options.print(
                || json!({"shards": missing, "jobs": jobs}),
                || jobs.iter().map(BatchJob::as_command).collect::<Vec<_>>().join("\n\n"),
            );
        }
        let jobs = submission.submit()?;
        let text = || {
            format!(
                "Submitted {} of {} shards and their merge, as jobs {}. Watch them with: mellinfit attach {}",
                missing.len(),
                submission.shards(),
                jobs.join(", "),
                shell_word(&store.directory().to_string_lossy())
            )
        };
        options.print(|| json!({"shards": missing, "jobs": jobs}), text)
    }
}
