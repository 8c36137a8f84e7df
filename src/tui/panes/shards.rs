//! The shards of a run on a cluster, with those first that hold it up.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use crate::engine::{Shard, State};
use crate::report::{self, runs};
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{NONE, clock};
use crate::tui::theme;
use crate::tui::widgets::{Listing, on_top};

/// The width of the table, which is repeated side by side where there is room.
const TABLE_WIDTH: u16 = 72;

fn seconds_left(shard: &Shard) -> Option<f64> {
    shard.status.as_ref()?.progress.seconds_left.filter(|_| shard.state() == State::Running)
}

/// Those that need a person come first, then those that have not begun, then the slowest.
fn by_urgency(shards: &[Shard]) -> Vec<Shard> {
    let rank = |shard: &Shard| match shard.state() {
        State::Failed(_) => 0,
        State::Stopped => 1,
        State::Paused => 2,
        State::Waiting => 3,
        State::Running => 4,
        State::Finished => 5,
    };
    let left = |shard: &Shard| seconds_left(shard).unwrap_or(f64::INFINITY);
    let mut sorted = shards.to_vec();
    sorted.sort_by(|a, b| rank(a).cmp(&rank(b)).then(left(b).total_cmp(&left(a))));
    sorted
}

/// Which shard the run waits for and why, and how many shards are in each state.
pub fn summary(shards: &[Shard]) -> Vec<Line<'static>> {
    let Some(worst) = by_urgency(shards).into_iter().next() else { return Vec::new() };
    let state = worst.state();
    let number = worst.number;
    let what = match (&state, seconds_left(&worst)) {
        (State::Failed(failure), _) => {
            format!("shard {number} has failed: {}", Printable(&failure.problem))
        }
        (State::Waiting, _) => format!("shard {number} has not begun"),
        (_, Some(seconds)) => format!("shard {number} is the last, {} left", clock(seconds.ceil())),
        _ => format!("shard {number} is {}", state.word()),
    };
    // A status without a session was made up by the viewer, for a shard that cannot be read.
    let own_status = worst.status.as_ref().filter(|status| !status.session.is_empty());
    let host = own_status.map(|status| format!(", on {}", Printable(&status.host)));
    let culprit = what + &host.unwrap_or_default();
    let culprit =
        (state != State::Finished).then(|| Line::styled(culprit, theme::of_state(&state)));
    let counts = vec![
        Span::styled(runs::shard_bar(shards), theme::ACCENT),
        format!(" {}", report::shards::states_and_unmerged(shards)).into(),
    ];
    culprit.into_iter().chain([counts.into()]).collect()
}

fn table(shards: &[Shard]) -> Listing {
    let done = shards.iter().map(|shard| {
        let share = shard.status.as_ref().map(|status| status.progress.share_done);
        share.map_or(NONE.to_owned(), |share| format!("{:.0}%", (100.0 * share).floor()))
    });
    let left = (shards.iter().map(seconds_left))
        .map(|seconds| seconds.map_or(NONE.to_owned(), |seconds| clock(seconds.ceil())));
    let mut columns = report::shards::columns(shards);
    columns.splice(2..2, [Column::new("done", done), Column::new("left", left)]);
    let styled = shards.iter().map(|shard| theme::of_state(&shard.state())).enumerate().collect();
    Listing { styled, ..Listing::new(columns, None) }
}

/// As many shards as fit.
pub fn draw(buffer: &mut Buffer, area: Rect, shards: &[Shard]) {
    let area = on_top(buffer, summary(shards), area);
    let across = usize::from(area.width / TABLE_WIDTH).max(1);
    let rows = usize::from(area.height).saturating_sub(1).max(1);
    let areas = Layout::horizontal(vec![Fill(1); across]).split(area);
    for (shards, &area) in by_urgency(shards).chunks(rows).zip(areas.iter()) {
        table(shards).render(area, buffer);
    }
}
