//! The list of runs and sessions.

use super::shards::states;
use super::words::{self, target};
use crate::engine::{Entry, Progress, Shard, Snapshot, State};
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{clock, count, percent};

const BAR_WIDTH: usize = 10;

/// The word for each state of a shard, and its character in the bar, in the order of the bar.
const KINDS: [(&str, char); 6] = [
    ("finished", '█'),
    ("running", '▒'),
    ("paused", '▒'),
    ("waiting", '·'),
    ("stopped", '·'),
    ("failed", '×'),
];

/// `███████▒▒×`. Each state that occurs gets at least one character, so that one failure shows.
pub fn shard_bar(shards: &[Shard]) -> String {
    let counts =
        KINDS.map(|(word, _)| shards.iter().filter(|shard| shard.state().word() == word).count());
    let mut widths = counts.map(|count| (count * BAR_WIDTH).div_ceil(shards.len().max(1)));
    while widths.iter().sum::<usize>() > BAR_WIDTH {
        widths.iter_mut().max().into_iter().for_each(|widest| *widest -= 1);
    }
    KINDS.iter().zip(widths).flat_map(|(&(_, symbol), width)| vec![symbol; width]).collect()
}

pub fn state(entry: &Entry) -> &'static str {
    match &entry.overview {
        Ok(Some(overview)) => overview.progress.state.word(),
        Ok(None) => "not begun",
        Err(_) => "unreadable",
    }
}

/// The worst error, with the goal while that is not reached; the events per second; the time left.
fn numbers(progress: &Progress) -> [String; 3] {
    let goal = progress.goal.precision.filter(|_| progress.state != State::Finished);
    let goal = goal.map(|goal| format!(" → {}", target(goal))).unwrap_or_default();
    let errors = format!("{}{goal}", percent(progress.worst_error()));
    if progress.state != State::Running {
        return [errors, String::new(), String::new()];
    }
    let left = progress.seconds_left.map(|seconds| clock(seconds.ceil())).unwrap_or_default();
    [errors, count(progress.events_per_second), left]
}

/// The last column has the shards of a run that has any, and the session's title otherwise.
pub fn columns(entries: &[Entry]) -> Vec<Column> {
    let row = |entry: &Entry| {
        let overview = entry.overview.as_ref().ok().and_then(Option::as_ref);
        let [errors, rate, left] = overview.map(|own| numbers(&own.progress)).unwrap_or_default();
        let about = match overview.map(|own| &own.shards[..]).unwrap_or_default() {
            [] => Printable(&entry.title).to_string(),
            shards => format!("{} {}", shard_bar(shards), states(shards)),
        };
        [Printable(&entry.name).to_string(), state(entry).to_owned(), errors, rate, left, about]
    };
    let headings = ["run", "state", "worst → goal", "events/s", "left", "shards, or title"];
    let columns = Column::of_rows(headings, entries.iter().map(row)).into_iter().enumerate();
    columns
        .map(|(index, column)| if matches!(index, 3 | 4) { column } else { column.left() })
        .collect()
}

/// One line on how far a run has come.
pub fn progress(snapshot: &Snapshot) -> String {
    let progress = &snapshot.progress;
    let at_risk = snapshot.checkpoint_interval.map(|interval| interval.as_secs_f64().ceil());
    let parts = [
        Some(words::events(progress.events)),
        Some(words::worst_error(progress)),
        if progress.state == State::Paused {
            Some("paused".to_owned())
        } else {
            words::time_left(progress)
        },
        at_risk.map(|seconds| format!("saves every {}", clock(seconds))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
