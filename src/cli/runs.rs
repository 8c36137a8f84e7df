//! `mellinfit runs`

use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};

use super::interface::{self, Viewer};
use super::{Options, output};
use crate::engine::{Catalogue, Entry, Progress, State};
use crate::error::{Error, Result};
use crate::report;

#[derive(Args)]
pub struct Arguments {
    /// A folder with session files and `runs/`, or a folder of runs [default: the working directory]
    #[arg(value_name = "DIR")]
    place: Option<PathBuf>,
    #[command(flatten)]
    interface: interface::Flags,
}

fn document(entry: &Entry) -> Value {
    let overview = entry.overview.as_ref().ok().and_then(Option::as_ref);
    let progress = overview.map(|overview| &overview.progress);
    let running = progress.filter(|progress| progress.state == State::Running);
    let shards = overview.iter().flat_map(|overview| &overview.shards);
    let shards = shards.map(|shard| json!({"shard": shard.number, "state": shard.state().word()}));
    json!({
        "name": entry.name,
        "directory": entry.store.directory().to_string_lossy(),
        "session": entry.session,
        "title": entry.title,
        "state": report::runs::state(entry),
        "events": progress.map(|progress| progress.events),
        "worst_error": progress.map(Progress::worst_error),
        "goal": progress.map(|progress| progress.goal),
        "events_per_second": running.map(|progress| progress.events_per_second),
        "seconds_left": running.map(|progress| progress.seconds_left),
        "shards": shards.collect::<Vec<_>>(),
    })
}

impl Arguments {
    pub fn execute(self, options: &Options) -> Result<()> {
        let place = self.place.or_else(|| options.dir.clone());
        if let Some(missing) = place.as_ref().filter(|place| !place.is_dir()) {
            let cure =
                "name a folder that holds runs or session files, or none for the working directory";
            return Err(Error::bad_input(missing.display(), "there is no such folder", cure));
        }
        let catalogue = Catalogue::new(place.unwrap_or_default(), None);
        if !options.json && interface::has_terminal() {
            return Viewer::with(&self.interface, options, |viewer, screen| {
                viewer.browse(screen, catalogue, None)
            });
        }
        let entries = catalogue.entries();
        entries.iter().filter_map(|entry| entry.overview.as_ref().err()).for_each(output::warn);
        options.print(
            || json!({"runs": entries.iter().map(document).collect::<Vec<_>>()}),
            || self.interface.transcribe(&output::table(&report::runs::columns(&entries))),
        )
    }
}
