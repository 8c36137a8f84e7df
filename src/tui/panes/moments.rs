//! How far the Monte Carlo has come; zoomed, the moments themselves.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::{inverted, remark};
use crate::engine::Progress;
use crate::numerics::interval::Interval;
use crate::partonic::Variable;
use crate::predict::{Moment, PartonicMoments};
use crate::report::{self, contour};
use crate::text::columns::{self, Column};
use crate::text::number::{concise, label, percent};
use crate::tui::app::App;
use crate::tui::arrange::{Listing, fitted_table, on_top, visible_rows};
use crate::tui::plot::{Axis, Mark, Plot};
use crate::tui::theme;

pub fn draw(buffer: &mut Buffer, app: &App, area: Rect, zoomed: bool) {
    let shards = &app.snapshot.shards;
    let area = if shards.is_empty() { area } else { draw_shards(buffer, app, area, zoomed) };
    let area = if zoomed || app.session.physics.bins() == 0 {
        draw_moments(buffer, app, area)
    } else {
        area
    };
    if area.is_empty() {
        return;
    }
    let groups = groups(app);
    if groups.is_empty() {
        return remark(buffer, "these bins need no Monte Carlo", area);
    }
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

/// As many shards as fit, in several columns if need be. Gives what is left below them.
fn draw_shards(buffer: &mut Buffer, app: &App, area: Rect, zoomed: bool) -> Rect {
    let shards = &app.snapshot.shards;
    let area =
        on_top(buffer, vec![Line::styled(report::shards::census(shards), theme::STRONG)], area);
    let across = (area.width / 44).max(1);
    let most_rows = if zoomed || area.height < 16 { area.height } else { area.height / 2 };
    let rows =
        shards.len().div_ceil(across.into()).min(usize::from(most_rows).saturating_sub(1)).max(1);
    let [lists, rest] = Layout::vertical([Length(rows as u16 + 1), Fill(1)]).areas(area);
    for (shards, &area) in shards
        .chunks(rows)
        .zip(Layout::horizontal(vec![Fill(1); across.into()]).split(lists).iter())
    {
        Listing::new(report::shards::columns(shards), None).render(area, buffer);
    }
    rest
}

/// Neighbouring bins with the same range of Q².
type Channel = fn(&PartonicMoments) -> Moment;

struct Group {
    q2: Interval,
    holds_selection: bool,
    worst_error: f64,
}

fn groups(app: &App) -> Vec<Group> {
    let session = &app.session;
    let q2 = |bin: usize| session.bin(bin).kinematics.range(&Variable::Q2).unwrap_or_default();
    let bins: Vec<_> =
        session.bins_of_run().into_iter().zip(&app.snapshot.progress.errors).collect();
    let chunks = bins.chunk_by(|&(a, _), &(b, _)| {
        (session.measurement_of(a), q2(a)) == (session.measurement_of(b), q2(b))
    });
    let group = |chunk: &[(usize, &f64)]| Group {
        q2: q2(chunk[0].0),
        holds_selection: chunk.iter().any(|&(bin, _)| bin == app.selected),
        worst_error: chunk.iter().map(|&(_, &error)| error).fold(0.0, f64::max),
    };
    chunks.map(group).collect()
}

/// One bar for each group: the share of the events that it needs for the target.
fn draw_bars(buffer: &mut Buffer, app: &App, groups: &[Group], area: Rect) {
    let target = app.snapshot.progress.goal.precision.unwrap_or(app.session.precision);
    let names = Column::new("", groups.iter().map(|group| format!("Q² {}", group.q2))).left();
    let name_width = names.width();
    let names = columns::lines(&[names], 0);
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
        .y_label(|error| format!("{}%", label(100.0 * error)))
        .with(Mark::Level(target.unwrap_or(f64::NAN)), theme::GOOD, "target")
        .with(Mark::Curve(points), theme::ACCENT, "")
}

/// The table of the selected bin's moments. Gives what is left below it.
fn draw_moments(buffer: &mut Buffer, app: &App, area: Rect) -> Rect {
    let Some(prediction) = inverted(buffer, app, area).map(|inverted| &inverted.prediction) else {
        return Rect::default();
    };
    let bin = &prediction.bins[app.selected];
    let all = prediction.moments(app.selected);
    let mut columns = vec![(9, contour::points(&prediction.contour))];
    let channels: [(u8, &str, Channel); 3] = [
        (8, "gluon", |moments| moments.gluon),
        (5, "up", |moments| moments.up),
        (2, "down", |moments| moments.down),
    ];
    for (rank, name, channel) in channels {
        let moments = || all.iter().map(channel);
        columns.push((
            rank,
            Column::new(format!("Re {name}"), moments().map(|m| concise(m.re.value, m.re.error))),
        ));
        columns.push((
            rank - 1,
            Column::new(format!("Im {name}"), moments().map(|m| concise(m.im.value, m.im.error))),
        ));
    }
    // The real and the imaginary part of a channel stay or go together.
    while columns.len() > 3
        && columns.iter().map(|(_, column)| column.width() + 1).sum::<usize>()
            > usize::from(area.width) + 1
    {
        columns.truncate(columns.len() - 2);
    }
    let what = if app.session.bin(app.selected).kinematics.value(&Variable::X).is_none() {
        if bin.xi.is_some() { "m(n) = Σ w·ξ⁻ⁿ in pb" } else { "m(n) = Σ w·ξ⁻ⁿ" }
    } else {
        "the coefficient functions times x¹⁻ⁿ"
    };
    let mut table = fitted_table(columns, area.width.into()).into_iter();
    let mut lines = vec![Line::styled(
        format!("{what}, through {}, with αs", app.setup().theory.order),
        theme::FAINT,
    )];
    lines.extend(table.next().map(|heading| Line::styled(heading, theme::STRONG)));
    lines.extend(table.map(Line::from));
    lines.push(Line::default());
    on_top(buffer, lines, area)
}
