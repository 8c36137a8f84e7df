//! `mellinfit merge`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::{Options, output, progress};
use crate::engine::Status;
use crate::error::{Diagnostic, Error, Result};
use crate::run::{Census, Merger, Outlier, Run, Store, Unmergeable};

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
            let cure = match self.drop_outliers {
                true => "it is left out, as --drop-outliers asks",
                false => {
                    "it is kept, since a rare large weight belongs to the result; --drop-outliers leaves it out"
                }
            };
            output::warn(&Diagnostic::new(store.directory().display(), problem, cure));
        }

        let writer = out.writer()?;
        require_replaceable(&out, &sum)?;
        if self.drop_outliers && !outliers.is_empty() {
            stores.retain(|store| outliers.iter().all(|(dropped, _)| dropped != store));
            sum = add(&stores)?.0;
        }
        writer.save(&sum)?;
        let session = stores.iter().find_map(Status::recorded).map(|status| status.session);
        Status::at_rest(session.unwrap_or_default(), &sum).write(&out);

        let outliers = outliers.iter().map(|(store, Outlier { bin, pull, .. })| {
            json!({"directory": store.directory().to_string_lossy(), "bin": bin + 1, "pull": pull, "dropped": self.drop_outliers})
        });
        options.print(
            || json!({"runs": stores.len(), "events": sum.events, "worst_error": sum.worst_error(), "outliers": outliers.collect::<Vec<_>>()}),
            || format!("{} runs · {}", stores.len(), progress::summary(&sum, &out)),
        )
    }
}

/// Only one run is in memory at a time, beside the sum.
fn add(stores: &[Store]) -> Result<(Run, Vec<Outlier>)> {
    let no_scratch = |error| {
        Error::failed(
            "a temporary file",
            format!("cannot write it: {error}"),
            "set TMPDIR to a directory with room",
        )
    };
    let (mut merger, mut census) = (Merger::default(), Census::new().map_err(no_scratch)?);
    for store in stores {
        let place = store.directory().display();
        let run = store.load()?.map(output::with_warning).ok_or_else(|| {
            Error::bad_input(
                &place,
                "there are no moments stored here",
                "name only run directories, or add --skip-missing",
            )
        })?;
        census.record(&run.sums.tallies).map_err(no_scratch)?;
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
    let outliers = census.outliers(&sum.sums.tallies).map_err(no_scratch)?;
    Ok((sum, outliers))
}

/// A run in the way may be replaced only by a sum that has all its events.
fn require_replaceable(out: &Store, sum: &Run) -> Result<()> {
    let Some(old) = out.load()?.map(output::with_warning) else { return Ok(()) };
    if old.difference(sum).is_none() && sum.includes(&old) {
        return Ok(());
    }
    let cure =
        "name it among the runs to add, or choose another --dir; the stored run is untouched";
    Err(Error::bad_input(
        out.directory().display(),
        "it holds a run with events that the sum lacks",
        cure,
    ))
}
