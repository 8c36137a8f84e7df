//! How far the Monte Carlo has come; zoomed, the moments themselves.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::{fitted_table, on_top, prediction, visible_rows};
use crate::dis::Channels;
use crate::engine::Progress;
use crate::interval::Interval;
use crate::table::Moment;
use crate::text::columns::{self, Column};
use crate::text::number::{concise, percent};
use crate::tui::app::App;
use crate::tui::plot::{self, Axis, Mark, Plot};
use crate::tui::theme;

pub fn draw(buffer: &mut Buffer, app: &App, area: Rect, zoomed: bool) {
    let area = if zoomed { draw_moments(buffer, app, area) } else { area };
    let groups = groups(app);
    let [bars, history] = if area.width >= 74 && area.height < groups.len() as u16 + 12 {
        Layout::horizontal([Fill(2), Fill(3)]).spacing(2).areas(area)
    } else {
        let height = (groups.len() as u16)
            .min(area.height.saturating_sub(6))
            .min(area.height * 2 / 5)
            .max(1);
        Layout::vertical([Length(height), Fill(1)]).areas(area)
    };
    draw_bars(buffer, app, &groups, bars);
    history_plot(&app.snapshot.progress).render(history, buffer);
}

/// Neighbouring bins with the same range of Q².
struct Group {
    q2: Interval,
    holds_selection: bool,
    worst_error: f64,
}

fn groups(app: &App) -> Vec<Group> {
    let bins: Vec<_> = app.session.bins().into_iter().enumerate().collect();
    let chunks =
        bins.chunk_by(|(_, a), (_, b)| (a.measurement, a.bin.q2) == (b.measurement, b.bin.q2));
    let group = |chunk: &[(usize, crate::session::LabelledBin)]| Group {
        q2: chunk[0].1.bin.q2,
        holds_selection: chunk.iter().any(|&(bin, _)| bin == app.selected),
        worst_error: chunk
            .iter()
            .map(|&(bin, _)| app.snapshot.progress.errors[bin])
            .fold(0.0, f64::max),
    };
    chunks.map(group).collect()
}

/// One bar for each group: the share of the events that it needs for the target.
fn draw_bars(buffer: &mut Buffer, app: &App, groups: &[Group], area: Rect) {
    let target = app.snapshot.progress.goal.precision.unwrap_or(app.session.precision);
    let names = Column::new("", groups.iter().map(|group| format!("Q² {}", group.q2))).left();
    let (name_width, names) = (names.width(), columns::lines(&[names], 0));
    let width = usize::from(area.width).saturating_sub(name_width + 8);
    let selected = groups.iter().position(|group| group.holds_selection).unwrap_or(0);
    let line = |index: usize| {
        let Group { worst_error, holds_selection, .. } = groups[index];
        let done = ((target / worst_error).powi(2).min(1.0) * width as f64) as usize;
        Line::from(vec![
            Span::styled(
                format!("{:name_width$} ", names[index + 1]),
                if holds_selection { theme::STRONG } else { theme::PLAIN },
            ),
            Span::styled(
                "━".repeat(done),
                if worst_error <= target { theme::GOOD } else { theme::ACCENT },
            ),
            Span::styled("╌".repeat(width - done), theme::FAINT),
            format!(" {:>6}", percent(worst_error)).into(),
        ])
    };
    on_top(
        buffer,
        visible_rows(groups.len(), selected, area.height.into()).map(line).collect(),
        area,
    );
}

fn history_plot(progress: &Progress) -> Plot {
    let mut points: Vec<_> =
        progress.history.iter().map(|at| (at.seconds, at.worst_error)).collect();
    points.push((progress.seconds, progress.worst_error()));
    points.retain(|&(seconds, error)| {
        seconds >= (progress.seconds / 1e3).max(0.05) && error.is_finite()
    });
    let target = progress.goal.precision;
    let x = Axis::logarithmic(points.iter().map(|point| point.0).chain([1.0, progress.seconds]));
    let errors = || points.iter().map(|point| point.1).chain(target);
    let y = Axis::logarithmic(
        errors().flat_map(|error| [0.8 * error, (3.0 * target.unwrap_or(0.0)).max(error)]),
    );
    Plot::new(("time/s", x), ("worst error", y))
        .y_label(|error| format!("{}%", plot::label(100.0 * error)))
        .with(Mark::Level(target.unwrap_or(f64::NAN)), theme::GOOD, "target")
        .with(Mark::Curve(points), theme::ACCENT, "")
}

/// The table of the selected bin's moments. Gives what is left below it.
fn draw_moments(buffer: &mut Buffer, app: &App, area: Rect) -> Rect {
    let Some((prediction, bin)) = prediction(buffer, app, area) else { return Rect::default() };
    let points = prediction.contour.points();
    let mut columns = vec![(
        9,
        Column::new(
            "n",
            points.iter().map(|point| format!("{:.2}{:+.2}i", point.n.re, point.n.im)),
        ),
    )];
    type Channel = fn(&Channels<Moment>) -> Moment;
    let channels: [(u8, &str, Channel); 3] = [
        (8, "gluon", |moments| moments.gluon),
        (5, "up", |moments| moments.up),
        (2, "down", |moments| moments.down),
    ];
    for (rank, name, channel) in channels {
        let moments = || bin.moments.iter().map(channel);
        columns.push((
            rank,
            Column::new(format!("Re {name}"), moments().map(|m| concise(m.re.value, m.re.error))),
        ));
        columns.push((
            rank - 1,
            Column::new(format!("Im {name}"), moments().map(|m| concise(m.im.value, m.im.error))),
        ));
    }
    let mut table = fitted_table(columns, area.width.into()).into_iter();
    let mut lines = vec![Line::styled(
        format!("m(n) = Σ w·ξ⁻ⁿ in pb, through {}, with αs", app.session.theory.order),
        theme::FAINT,
    )];
    lines.extend(table.next().map(|heading| Line::styled(heading, theme::STRONG)));
    lines.extend(table.map(Line::from));
    lines.push(Line::default());
    on_top(buffer, lines, area)
}
