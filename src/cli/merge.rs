//! `mellinfit merge`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::json;

use super::{Options, output, progress};
use crate::engine::{self, Status};
use crate::error::{Diagnostic, Error, Result};
use crate::run::{Inseparable, Merger, Outlier, OutlierSearch, Run, Store, Unmergeable, Writer};

/// How often a merge that waits looks whether the other writer has ended.
const WAIT_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Args)]
pub struct Arguments {
    /// The run directories to add; the sum goes to --dir
    #[arg(value_name = "DIR", required = true)]
    runs: Vec<PathBuf>,
    /// Leave out the runs that are reported as outliers; that can bias the sum
    #[arg(long)]
    drop_outliers: bool,
    /// Pass over directories that have no checkpoint yet
    #[arg(long)]
    skip_missing: bool,
    /// Keep the events that the run in --dir has computed itself, and add the others to them
    #[arg(long)]
    keep: bool,
    /// If another mellinfit is writing to --dir, wait until it has ended
    #[arg(long)]
    wait: bool,
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let Some(out) = options.dir.clone().map(Store::new) else {
            return Err(Error::bad_input(
                "merge",
                "it is not said where the sum goes",
                "add --dir OUT",
            ));
        };
        // A merge that has waited must read the runs as they are after the wait.
        let awaited = self.wait.then(|| await_writer(&out)).transpose()?;
        let mut stores: Vec<Store> = self.runs.iter().cloned().map(Store::new).collect();
        for missing in
            stores.extract_if(.., |store| self.skip_missing && store.saved_at().is_none())
        {
            output::warn(&Diagnostic::new(
                missing.directory().display(),
                "it has no checkpoint, and is left out",
                "run it, and merge again",
            ));
        }
        let (mut sum, outliers) = add(&stores)?;
        let outliers: Vec<_> =
            outliers.into_iter().map(|outlier| (stores[outlier.run].clone(), outlier)).collect();
        for (store, Outlier { bin, pull, .. }) in &outliers {
            let problem = format!(
                "it is an outlier: in bin {} it lies {pull:+.1} typical errors from the others",
                bin + 1
            );
            let cure = if self.drop_outliers {
                "it is left out, as --drop-outliers asks"
            } else {
                "it is kept, since a rare large weight belongs to the result; --drop-outliers leaves it out"
            };
            output::warn(&Diagnostic::new(store.directory().display(), problem, cure));
        }

        let writer = awaited.map_or_else(|| engine::writer(&out), Ok)?;
        let own = own_events(&out, &sum, self.keep)?;
        if self.drop_outliers && !outliers.is_empty() {
            stores.retain(|store| outliers.iter().all(|(dropped, _)| dropped != store));
            sum = add(&stores)?.0;
        }
        let own_events = own.as_ref().map_or(0, |own| own.events);
        let sum = writer.save_merged(sum, own)?;
        let session = stores.iter().find_map(Status::recorded).map(|status| status.session);
        Status::at_rest(session.unwrap_or_default(), &sum).write(&out);

        let outliers = outliers.iter().map(|(store, Outlier { bin, pull, .. })| {
            json!({"directory": store.directory().to_string_lossy(), "bin": bin + 1, "pull": pull, "dropped": self.drop_outliers})
        });
        options.print(
            || json!({"runs": stores.len(), "events": sum.events, "kept_events": own_events, "worst_error": sum.worst_error(), "outliers": outliers.collect::<Vec<_>>()}),
            || {
                let kept = if own_events > 0 { " and the stored one" } else { "" };
                format!("{} runs{kept} · {}", stores.len(), progress::summary(&sum, &out))
            },
        )
    }
}

fn await_writer(out: &Store) -> Result<Writer> {
    let mut has_said_so = false;
    loop {
        if let Some(writer) = engine::try_writer(out)? {
            return Ok(writer);
        }
        if !std::mem::replace(&mut has_said_so, true) {
            output::note("note: another mellinfit is writing to the run; the merge waits for it");
        }
        std::thread::sleep(WAIT_INTERVAL);
    }
}

/// Adds the runs and finds the outliers among them. Only one is in memory at a time, beside the sum.
fn add(stores: &[Store]) -> Result<(Run, Vec<Outlier>)> {
    let no_scratch = |error| {
        Error::failed(
            "a temporary file",
            format!("cannot write it: {error}"),
            "set TMPDIR to a directory with room",
        )
    };
    let mut merger = Merger::default();
    let mut search = OutlierSearch::new().map_err(no_scratch)?;
    for store in stores {
        let place = store.directory().display();
        let run = store.load()?.map(output::with_warning).ok_or_else(|| {
            Error::bad_input(
                &place,
                "there are no moments stored here",
                "name only run directories, or add --skip-missing",
            )
        })?;
        search.record(&run.sums.tallies).map_err(no_scratch)?;
        merger.add(run).map_err(|refusal| match refusal {
            Unmergeable::Differs(difference) => Error::bad_input(
                &place,
                format!(
                    "{} is {} here, but {} in {}",
                    difference.field,
                    difference.ours,
                    difference.theirs,
                    stores[0].directory().display()
                ),
                "merge only runs of one session",
            ),
            Unmergeable::Repeats(other, source) => Error::bad_input(
                &place,
                format!(
                    "it has the same events as {} (seed {}, shard {})",
                    stores[other].directory().display(),
                    source.seed,
                    source.shard
                ),
                "name only one of the two; runs need different shards or seeds",
            ),
        })?;
    }
    let sum = merger.finish().ok_or_else(|| {
        Error::failed("merge", "none of the directories has moments yet", "run them first")
    })?;
    let outliers = search.outliers(&sum.sums.tallies).map_err(no_scratch)?;
    Ok((sum, outliers))
}

/// The events of the run stored in `out` that `sum` lacks. They must not be lost, so it is an error
/// if there are any and they are not to be kept, or cannot be.
fn own_events(out: &Store, sum: &Run, keep: bool) -> Result<Option<Run>> {
    let Some(stored) = out.load()?.map(output::with_warning) else { return Ok(None) };
    let lacking = "it holds a run with events that the sum lacks";
    let (problem, cure) = match out.events_beyond(&stored, sum) {
        Ok(own) if keep || own.is_none() => return Ok(own),
        Ok(_) => (lacking.to_owned(), "add them to the sum with --keep, or choose another --dir"),
        Err(Inseparable::Differs(difference)) => (
            format!(
                "{lacking}: {} is {} there, but {} in the sum",
                difference.field, difference.ours, difference.theirs
            ),
            "choose another --dir",
        ),
        Err(Inseparable::Overlaps) => (
            format!("{lacking}, mixed with events that the sum has"),
            "name all the runs that were merged into it, or choose another --dir",
        ),
    };
    let cure = format!("{cure}; the stored run is untouched");
    Err(Error::bad_input(out.directory().display(), problem, cure))
}
