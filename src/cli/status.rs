//! `mellinfit status`

use clap::Args;
use serde_json::{Value, json};

use super::{Options, RUNS, SessionArgument, flags, output};
use crate::engine::{DirectoryReader, Plan, Progress, RunOverview, State};
use crate::error::{Diagnostic, Error, Result};
use crate::report;
use crate::report::json as documents;
use crate::run::Store;
use crate::text::columns::Column;
use crate::text::number::{clock, count};
use crate::text::{Printable, shell_word};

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

pub fn required_overview(store: &Store) -> Result<RunOverview> {
    RunOverview::take(store)?.ok_or_else(|| no_run(store))
}

/// Says that shards have events which predictions do not use, if that is so.
fn unmerged(store: &Store, overview: &RunOverview) -> Option<Diagnostic> {
    let run = shell_word(&store.directory().to_string_lossy());
    (overview.unmerged_events > 0).then(|| {
        Diagnostic::new(
            store.directory().display(),
            format!(
                "the shards have {} that are not merged; predictions and fits use the {} stored here",
                report::events(overview.unmerged_events),
                report::events(overview.stored_events),
            ),
            format!(
                "wait for the merge job, or add them now: mellinfit merge {run}/shard-* --dir {run} --keep --skip-missing"
            ),
        )
    })
}

/// For the commands that use the run in `store`.
pub fn warn_of_unmerged_shards(store: &Store) {
    if !store.shards().is_empty()
        && let Ok(Some(overview)) = RunOverview::take(store)
    {
        unmerged(store, &overview).iter().for_each(output::warn);
    }
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let is_named = self.session.session.is_some() || options.dir.is_some();
        let store =
            if is_named { options.existing_store(&self.session) } else { Store::new(RUNS.into()) };
        if let Some(overview) = RunOverview::take(&store)? {
            return show(&store, &overview, options);
        }
        let mut paths: Vec<_> = std::fs::read_dir(store.directory())
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| entry.path())
            .collect();
        paths.sort();
        let overview = |store: Store| {
            let taken =
                RunOverview::take(&store).inspect_err(|error| output::warn(&flags::named(error)));
            Some((taken.ok()??, store))
        };
        let runs: Vec<_> = paths
            .into_iter()
            .filter(|path| path.is_dir())
            .map(Store::new)
            .filter_map(overview)
            .collect();
        if runs.is_empty() {
            return Err(no_run(&store));
        }
        options.print(
            || json!({"runs": runs.iter().map(|(overview, store)| document(store, overview)).collect::<Vec<_>>()}),
            || table(runs.iter().map(|(overview, store)| (store, overview))),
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

fn document(store: &Store, overview: &RunOverview) -> Value {
    let shards = overview.shards.iter().map(|shard| {
        let status = shard.status.as_ref().map(|status| {
            documents::merged(numbers(&status.progress), json!({"host": status.host}))
        });
        documents::merged(
            json!({"shard": shard.number, "state": shard.state().word()}),
            json!(status),
        )
    });
    let more = json!({
        "stored_events": overview.stored_events,
        "unmerged_events": overview.unmerged_events,
        "unsaved_events": overview.unsaved().events,
        "errors": overview.progress.errors,
        "shards": shards.collect::<Vec<_>>(),
    });
    let named =
        json!({"directory": store.directory().to_string_lossy(), "session": overview.session});
    documents::merged(documents::merged(named, numbers(&overview.progress)), more)
}

fn table<'a>(runs: impl Iterator<Item = (&'a Store, &'a RunOverview)>) -> String {
    let row = |(store, overview): (&Store, &RunOverview)| {
        let progress = &overview.progress;
        let remarks = [
            report::time_left(progress).filter(|_| progress.state == State::Running),
            (overview.unmerged_events > 0)
                .then(|| format!("{} not merged", count(overview.unmerged_events as f64))),
            (overview.shards.is_empty() && progress.events > overview.stored_events)
                .then(|| format!("{} saved", count(overview.stored_events as f64))),
        ];
        [
            Printable(&store.directory().to_string_lossy()).to_string(),
            progress.state.word().to_owned(),
            count(progress.events as f64),
            clock(progress.seconds),
            report::worst_error(progress).replace("worst ", ""),
            format!("{:.0}%", (100.0 * progress.share_done).floor()),
            remarks.into_iter().flatten().collect::<Vec<_>>().join(" · "),
        ]
    };
    output::table(&Column::of_rows(
        ["run", "state", "events", "time", "worst error", "done", ""],
        runs.map(row),
    ))
}

/// Says how far the warm-up has come, while the shards wait for it.
fn warm_up(store: &Store) -> Option<String> {
    let progress = DirectoryReader::new(Plan::warm_up(store)).shard_status().ok()??.progress;
    let done = (100.0 * progress.share_done).floor();
    progress.state.is_active().then(|| format!("The warm-up is running, and {done:.0}% done."))
}

fn work_at_risk(overview: &RunOverview) -> Option<String> {
    let unsaved = overview.unsaved();
    let time = clock(unsaved.seconds.ceil());
    let events = report::events(unsaved.events);
    (unsaved.events > 0).then(|| match overview.shards.len() {
        0 => format!("A crash now would lose {events}, or {time} of work."),
        _ => format!(
            "A crash of all shards now would lose {events}, or up to {time} of each one's work."
        ),
    })
}

/// One run, with its shards.
pub fn show(store: &Store, overview: &RunOverview, options: &Options) -> Result<()> {
    let text = || {
        let mut parts = vec![table([(store, overview)].into_iter())];
        if let State::Failed(why) = &overview.progress.state {
            parts.push(why.to_string());
        }
        parts.extend(warm_up(store).into_iter().chain(work_at_risk(overview)));
        parts.extend(unmerged(store, overview).map(|warning| warning.to_string()));
        if !overview.shards.is_empty() {
            let mut shards = overview.shards.clone();
            if shards.len() > MOST_SHARDS_LISTED {
                shards.sort_by_key(|shard| {
                    !matches!(shard.state(), State::Failed(_) | State::Stopped)
                });
                shards.truncate(MOST_SHARDS_LISTED);
            }
            parts.push(format!(
                "{}\n{}",
                report::shards::states(&overview.shards),
                output::table(&report::shards::columns(&shards))
            ));
        }
        parts.join("\n\n")
    };
    options.print(|| json!({"runs": [document(store, overview)]}), text)
}
