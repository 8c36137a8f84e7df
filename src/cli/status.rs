//! `mellinfit status`

use clap::Args;
use serde_json::{Value, json};

use super::{Options, RUNS, SessionArgument, output};
use crate::engine::{Progress, State, Survey};
use crate::error::{Error, Result};
use crate::report;
use crate::report::json as documents;
use crate::run::Store;
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{clock, count};

pub const RUN_HELP: &str = "A run directory, or a session whose run is meant [default: h1-dijets]";
/// More shards than fit on a screen are only counted, but for those that need attention.
const MOST_SHARDS_LISTED: usize = 16;

#[derive(Args)]
#[command(mut_arg("session", |argument| argument.help("A run directory, a folder of them, or a session [default: runs]")))]
pub struct Arguments {
    #[command(flatten)]
    session: SessionArgument,
}

fn no_run(store: &Store) -> Error {
    Error::bad_input(
        store.directory().display(),
        "there is no run here",
        "start one with `mellinfit run`, or name its directory",
    )
}

pub fn required_survey(store: &Store) -> Result<Survey> {
    Survey::take(store)?.ok_or_else(|| no_run(store))
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let is_named = self.session.session.is_some() || options.dir.is_some();
        let store =
            if is_named { options.existing_store(&self.session) } else { Store::new(RUNS.into()) };
        if let Some(survey) = Survey::take(&store)? {
            return show(&store, &survey, options);
        }
        let mut paths: Vec<_> = std::fs::read_dir(store.directory())
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .collect();
        paths.sort();
        let survey = |store: Store| {
            let taken = Survey::take(&store).inspect_err(|error| output::warn(error.diagnostic()));
            Some((taken.ok()??, store))
        };
        let runs: Vec<_> = paths
            .into_iter()
            .filter(|path| path.is_dir())
            .map(Store::new)
            .filter_map(survey)
            .collect();
        if runs.is_empty() {
            return Err(no_run(&store));
        }
        options.print(
            || json!({"runs": runs.iter().map(|(survey, store)| document(store, survey)).collect::<Vec<_>>()}),
            || table(runs.iter().map(|(survey, store)| (store, survey))),
        )
    }
}

fn numbers(progress: &Progress) -> Value {
    json!({
        "state": progress.state.word(),
        "failure": if let State::Failed(why) = &progress.state { Some(why) } else { None },
        "events": progress.events,
        "seconds": progress.seconds,
        "worst_error": progress.worst_error(),
        "goal": progress.goal,
        "share_done": progress.share_done,
        "seconds_left": progress.seconds_left.filter(|_| progress.state == State::Running),
    })
}

fn document(store: &Store, survey: &Survey) -> Value {
    let shards = survey.shards.iter().map(|shard| {
        let status = shard.status.as_ref().map(|status| {
            documents::merged(numbers(&status.progress), json!({"host": status.host}))
        });
        documents::merged(
            json!({"shard": shard.number, "state": shard.state().word()}),
            json!(status),
        )
    });
    let more = json!({"errors": survey.progress.errors, "shards": shards.collect::<Vec<_>>()});
    let named =
        json!({"directory": store.directory().to_string_lossy(), "session": survey.session});
    documents::merged(documents::merged(named, numbers(&survey.progress)), more)
}

fn table<'a>(runs: impl Iterator<Item = (&'a Store, &'a Survey)>) -> String {
    let row = |(store, Survey { progress, .. }): (&Store, &Survey)| {
        [
            Printable(&store.directory().to_string_lossy()).to_string(),
            progress.state.word().to_owned(),
            count(progress.events as f64),
            clock(progress.seconds),
            report::worst_error(progress).replace("worst ", ""),
            format!("{:.0}%", (100.0 * progress.share_done).floor()),
            report::time_left(progress)
                .filter(|_| progress.state == State::Running)
                .unwrap_or_default(),
        ]
    };
    output::table(&Column::of_rows(
        ["run", "state", "events", "time", "worst error", "done", ""],
        runs.map(row),
    ))
}

/// One run, with its shards.
pub fn show(store: &Store, survey: &Survey, options: &Options) -> Result<()> {
    let text = || {
        let mut parts = vec![table([(store, survey)].into_iter())];
        if let State::Failed(why) = &survey.progress.state {
            parts.push(why.to_string());
        }
        if !survey.shards.is_empty() {
            let mut shards = survey.shards.to_vec();
            if shards.len() > MOST_SHARDS_LISTED {
                shards.sort_by_key(|shard| {
                    !matches!(shard.state(), State::Failed(_) | State::Stopped)
                });
                shards.truncate(MOST_SHARDS_LISTED);
            }
            parts.push(format!(
                "{}\n{}",
                report::shards::census(&survey.shards),
                output::table(&report::shards::columns(&shards))
            ));
        }
        parts.join("\n\n")
    };
    options.print(|| json!({"runs": [document(store, survey)]}), text)
}
