//! The lines above and below the panes.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::actions;
use super::app::{App, Overlay};
use super::context::Notice;
use super::keys::{self, Hint};
use super::panes::PaneId;
use super::theme;
use super::widgets::{fitted, shortened, wrapped};
use crate::engine::State;
use crate::qcd::ScaleFactors;
use crate::report;
use crate::text::Printable;
use crate::text::number::{clock, count};

/// A longer message is cut off, and the log has all of it.
const MOST_NOTICE_LINES: usize = 3;

/// The session, the theory and the state of the run. The count of new warnings is at the right.
pub fn header(app: &App, width: u16) -> Line<'static> {
    let warnings = match app.log.unseen_warnings {
        0 => String::new(),
        1 => " ! 1 warning (L)".to_owned(),
        count => format!(" ! {count} warnings (L)"),
    };
    let room = width.saturating_sub(warnings.len() as u16);
    let mut line = fitted(header_parts(app), room);
    line.push_span(" ".repeat(usize::from(room).saturating_sub(line.width())));
    line.push_span(Span::styled(warnings, theme::WARNING));
    line
}

/// Each with its rank for [`fitted`].
fn header_parts(app: &App) -> Vec<(u8, Line<'static>)> {
    let session = &app.session;
    let progress = &app.snapshot.progress;
    let theory = &app.context().setup().theory;
    let is_usual =
        theory.order == session.setup.theory.order && theory.factors == ScaleFactors::CENTRAL;
    let mut parts = vec![
        (3, Line::styled("mellinfit", theme::STRONG)),
        (6, Printable(&session.name).to_string().into()),
        (if is_usual { 4 } else { 10 }, report::order_and_scales(theory).into()),
    ];
    let densities = &app.context().steered_session().provenance.name;
    if *densities != session.provenance.name {
        parts.push((10, Printable(densities).to_string().into()));
    }
    if !progress.errors.is_empty() {
        let is_running = progress.state == State::Running && progress.events_per_second > 0.0;
        let state = format!("{} {}", progress.state.word(), clock(progress.seconds));
        parts.push((9, Line::styled(state, theme::of_state(&progress.state))));
        parts.extend(app.is_attached.then(|| (5, "attached".into())));
        parts.push((2, report::events(progress.events).into()));
        if is_running {
            parts.push((1, format!("{} events/s", count(progress.events_per_second)).into()));
        }
        parts.push((8, report::worst_error(progress).into()));
        parts.extend(
            report::time_left(progress).filter(|_| is_running).map(|left| (7, left.into())),
        );
    }
    if !session.title.is_empty() {
        parts.push((0, Line::styled(Printable(&session.title).to_string(), theme::FAINT)));
    }
    parts
}

/// The keys that apply in the pane in focus.
fn hints(app: &App) -> Vec<Hint> {
    let own = actions::bindings(Some(app.focus));
    let everywhere = actions::bindings(None)
        .iter()
        .filter(|binding| !own.iter().any(|shadowing| shadowing.codes[0] == binding.codes[0]));
    let mut hints: Vec<Hint> = everywhere.filter_map(|binding| binding.hint).collect();
    let after_zoom = hints.iter().position(|hint| hint.keys == "z").map_or(0, |index| index + 1);
    if app.focus == PaneId::Change {
        hints[after_zoom - 1].word = "panes";
    } else if app.is_zoomed {
        hints[after_zoom - 1].word = "back";
    }
    if app.panes.change.has_earlier() && app.focus != PaneId::Change {
        hints.insert(after_zoom, Hint::new("5", "old and new", 25));
    }
    hints.splice(after_zoom..after_zoom, own.iter().filter_map(|binding| binding.hint));
    // A zoomed pane needs the room for its own keys.
    hints
        .iter_mut()
        .filter(|hint| app.shows_one_pane() && hint.keys == "tab")
        .for_each(|hint| hint.rank = 5);
    hints
}

fn styled(notice: &Notice) -> (String, Style) {
    match notice {
        Ok(news) => (Printable(news).to_string(), theme::ACCENT),
        Err(refusal) => (format!("! {}", Printable(refusal)), theme::WARNING),
    }
}

pub fn notice(notice: &Notice, width: u16) -> Line<'static> {
    let (text, style) = styled(notice);
    shortened(Line::styled(text, style), width)
}

/// One line, unless a message needs more.
pub fn footer(app: &App, width: u16) -> Vec<Line<'static>> {
    let line = match (&app.overlay, &app.notice) {
        (Some(Overlay::Palette(palette)), _) => palette.input_line(width),
        (Some(Overlay::Save(prompt)), _) => prompt.line(width),
        (Some(Overlay::Help(_) | Overlay::Log(_)), _) => {
            keys::footer([Hint::new("↑↓", "scroll", 1), Hint::new("esc", "close", 2)], width)
        }
        (None, Some(said)) => {
            let (text, style) = styled(said);
            let mut lines = wrapped(&text, width.into());
            let last = lines.split_off(lines.len().min(MOST_NOTICE_LINES) - 1).join(" ");
            let lines = lines.into_iter().chain([last]);
            return lines.map(|line| shortened(Line::styled(line, style), width)).collect();
        }
        (None, None) => keys::footer(hints(app), width),
    };
    vec![line]
}

/// The error on which the Monte Carlo has halted. It stays above the footer as long as it holds.
pub fn alert(app: &App) -> Vec<Line<'static>> {
    let State::Failed(error) = &app.snapshot.progress.state else { return Vec::new() };
    vec![
        Line::styled(format!("error: {}", Printable(&error.problem)), theme::BAD),
        format!("{}: {}", Printable(&error.place), Printable(&error.cure)).into(),
    ]
}
