//! `mellinfit submit`

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::json;

use super::slurm::{self, BatchJob};
use super::{Options, SessionArgument, values};
use crate::engine::{self, Plan, Request, State, Status};
use crate::error::{Error, Result};
use crate::run::Store;
use crate::session::Session;
use crate::text::shell_word;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
    /// The number of shards [default: as in the last submission, else 10]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=values::MOST_SHARDS))]
    shards: Option<u64>,
    /// The relative error of the sum [default: as in the last submission, else the session's]
    #[arg(long, value_name = "P", value_parser = values::precision)]
    precision: Option<f64>,
    /// The events of the sum, in place of a precision
    #[arg(long, value_name = "N", value_parser = values::events, conflicts_with = "precision")]
    events: Option<u64>,
    /// The random stream [default: as in the last submission, else the session's]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Print the scripts, and submit nothing
    #[arg(long)]
    dry_run: bool,
    /// Options for sbatch, such as --partition=short --time=2:00:00 --cpus-per-task=8
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    sbatch: Vec<String>,
}

/// The goal of each shard.
fn share(plan: &Plan, session: &Session) -> Request {
    let precision = (plan.request.precision.unwrap_or(session.precision)
        * (plan.shards as f64).sqrt())
    .min(0.5);
    let events = plan.request.events.map(|events| events.div_ceil(plan.shards));
    Request { precision: events.is_none().then_some(precision), events, ..plan.request }
}

/// Whether a shard has reached `goal`, or is on its way.
fn needs_no_job(store: &Store, goal: Request) -> bool {
    Status::read(store).ok().flatten().is_some_and(|Status { progress, .. }| {
        let has_events = goal.events.is_some_and(|events| progress.events >= events);
        let is_precise = goal.precision.is_some_and(|precision| {
            progress.state == State::Finished && progress.worst_error() <= precision
        });
        progress.state.is_active() || (has_events || is_precise) && store.saved_at().is_some()
    })
}

impl Arguments {
    fn plan(&self, session: &Session, store: &Store) -> Plan {
        let earlier = Plan::read(store);
        let last = earlier.as_ref().map(|plan| plan.request).unwrap_or_default();
        let goal = if self.precision.is_some() || self.events.is_some() {
            Request { precision: self.precision, events: self.events, ..last }
        } else {
            last
        };
        Plan {
            format: Plan::FORMAT,
            session: session.absolute_argument(),
            shards: self.shards.or(earlier.as_ref().map(|plan| plan.shards)).unwrap_or(10),
            request: Request { seed: self.seed.or(last.seed), ..goal },
            jobs: earlier.map(|plan| plan.jobs).unwrap_or_default(),
        }
    }

    /// The user's options come after those that they may override, and before those that they may not.
    fn job(&self, name: String, output: String, last: Option<String>, command: String) -> BatchJob {
        let first = [format!("--job-name={name}"), output, "--open-mode=append".to_owned()];
        BatchJob {
            options: first.into_iter().chain(self.sbatch.clone()).chain(last).collect(),
            script: format!("#!/bin/sh\nexec {command}\n"),
        }
    }

    pub fn execute(self, options: &Options) -> Result<()> {
        let session = self.session.load()?;
        super::require_jets(&session, "use `fit` or `predict` at once")?;
        let store = options.store(&session);
        let unwritable = |error| Error::unwritable(store.directory(), &error);
        let paths = std::env::current_exe()
            .and_then(|program| Ok([program, std::path::absolute(store.directory())?]));
        let [program, directory] = paths.map_err(unwritable)?;
        let logs: PathBuf = directory.join("logs");
        let word = |path: &Path| shell_word(&path.to_string_lossy());

        // A mismatch should show here, and not in a thousand jobs.
        for existing in [store.clone()]
            .into_iter()
            .chain(store.shards().first().map(|&first| store.shard(first)))
        {
            engine::stored_run(&session, &existing)?;
        }
        let mut plan = self.plan(&session, &store);
        let (goal, queued) = (share(&plan, &session), slurm::queued(&plan.jobs)?);
        let is_missing = |&number: &u64| {
            queued.iter().all(|task| task.1 != number) && !needs_no_job(&store.shard(number), goal)
        };
        let missing: Vec<u64> = (1..=plan.shards).filter(is_missing).collect();
        let is_merged = store.saved_at().is_some()
            && store
                .shards()
                .iter()
                .all(|&number| store.shard(number).saved_at() <= store.saved_at());
        if missing.is_empty() && (is_merged || !queued.is_empty()) {
            return options.print(
                || json!({"shards": missing, "jobs": []}),
                || "Nothing is missing: every shard has finished or is in the queue.".to_owned(),
            );
        }

        let flags = [
            goal.precision.map(|precision| format!(" --precision {precision}")),
            goal.events.map(|events| format!(" --events {events}")),
            goal.seed.map(|seed| format!(" --seed {seed}")),
            Some(
                options
                    .threads
                    .map_or(" --threads \"${SLURM_CPUS_PER_TASK:-1}\"".to_owned(), |threads| {
                        format!(" --threads {threads}")
                    }),
            ),
        ];
        let run = format!(
            "{} run {} \\\n    --shard \"$SLURM_ARRAY_TASK_ID/{}\" --dir {}\"$SLURM_ARRAY_TASK_ID\" \\\n   {}",
            word(&program),
            shell_word(&plan.session),
            plan.shards,
            word(&directory.join("shard-")),
            flags.into_iter().flatten().collect::<String>(),
        );
        let indices = Some(format!("--array={}", slurm::array_indices(&missing)));
        let array = self.job(
            format!("mellinfit-{}", session.name),
            slurm::output_option(&logs, "shard-%a.txt"),
            indices,
            run,
        );
        let merge = |after: BTreeSet<String>| {
            let command = format!(
                "{} merge {}* --dir {} --skip-missing",
                word(&program),
                word(&directory.join("shard-")),
                word(&directory)
            );
            let dependency = (!after.is_empty())
                .then(|| format!("--dependency=afterany:{}", Vec::from_iter(after).join(":")));
            self.job(
                format!("mellinfit-{}-merge", session.name),
                slurm::output_option(&logs, "merge.txt"),
                dependency,
                command,
            )
        };
        let array = Some(array).filter(|_| !missing.is_empty());
        let mut after: BTreeSet<String> = queued.into_iter().map(|task| task.0).collect();

        if self.dry_run {
            after.extend(array.iter().map(|_| "ARRAY_JOB".to_owned()));
            let jobs: Vec<_> = array.into_iter().chain([merge(after)]).collect();
            return options.print(
                || json!({"shards": missing, "jobs": jobs}),
                || jobs.iter().map(BatchJob::as_command).collect::<Vec<_>>().join("\n\n"),
            );
        }
        std::fs::create_dir_all(&logs).map_err(unwritable)?;
        let mut jobs = Vec::new();
        if let Some(array) = array {
            jobs.push(array.submit()?);
            plan.jobs.extend(jobs.clone());
            store.write_note(Plan::FILE, &plan).map_err(unwritable)?;
        }
        after.extend(jobs.clone());
        jobs.push(merge(after).submit()?);
        let text = || {
            let watch = format!("mellinfit attach {}", word(store.directory()));
            format!(
                "Submitted {} of {} shards and their merge, as jobs {}. Watch them with: {watch}",
                missing.len(),
                plan.shards,
                jobs.join(" and ")
            )
        };
        options.print(|| json!({"shards": missing, "jobs": jobs}), text)
    }
}
