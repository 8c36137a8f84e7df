//! The shards of a run on a cluster.

use std::collections::BTreeMap;

use crate::engine::Shard;
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{NONE, count, percent};

/// The shards' [`states`], and the events that predictions from the stored run do not use yet.
pub fn states_and_unmerged(shards: &[Shard]) -> String {
    match shards.iter().map(|shard| shard.unmerged_events as f64).sum() {
        0.0 => states(shards),
        events => format!("{} · {} events not merged", states(shards), count(events)),
    }
}

/// Such as `10 shards: 3 finished, 7 running`.
pub fn states(shards: &[Shard]) -> String {
    let mut counts = BTreeMap::new();
    for shard in shards {
        *counts.entry(shard.state().word()).or_insert(0) += 1;
    }
    let parts: Vec<_> = counts.iter().map(|(word, count)| format!("{count} {word}")).collect();
    format!("{} shards: {}", shards.len(), parts.join(", "))
}

pub fn columns(shards: &[Shard]) -> Vec<Column> {
    let row = |shard: &Shard| {
        let [events, error, host] =
            shard.status.as_ref().map_or([NONE; 3].map(str::to_owned), |status| {
                [
                    count(status.progress.events as f64),
                    percent(status.progress.worst_error()),
                    Printable(&status.host).to_string(),
                ]
            });
        [shard.number.to_string(), shard.state().word().to_owned(), events, error, host]
    };
    Column::of_rows(["shard", "state", "events", "worst", "host"], shards.iter().map(row))
}
