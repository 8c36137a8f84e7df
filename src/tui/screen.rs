//! The layout of a session's screen: drawing it, and finding what a click has hit.

use crossterm::event::{KeyCode, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::actions::Action;
use super::app::{App, Overlay};
use super::command::Scope;
use super::panes::{PaneId, Place};
use super::widgets::{Pager, shortened, tab_bar};
use super::{help, status, theme};

/// Below this size four panes would be useless, and only the one in focus is shown.
const SMALLEST_GRID: (u16, u16) = (70, 18);
/// The width in which the Bins pane has room for data, theory and pull.
const BINS_WIDTH: u16 = 51;

/// The header, the panes, the alert and the footer.
fn parts(app: &App, screen: Rect) -> [Rect; 4] {
    let alert = status::alert(app).len() as u16;
    Layout::vertical([Length(1), Fill(1), Length(alert), Length(1)]).areas(screen)
}

/// The panes that are shown, with their areas.
fn panes(app: &App, screen: Rect) -> Vec<(PaneId, Rect)> {
    let [_, body, ..] = parts(app, screen);
    if app.shows_one_pane() || body.width < SMALLEST_GRID.0 || body.height < SMALLEST_GRID.1 {
        return vec![(app.focus, body)];
    }
    let [top, bottom] = Layout::vertical([Length(body.height / 2), Fill(1)]).areas(body);
    let split = |row, width| Layout::horizontal([Length(width), Fill(1)]).areas::<2>(row);
    // With several measurements, the Bins pane needs room for their list.
    let eighths = if app.session.measurements.len() > 1 { 5 } else { 4 };
    let bins_width = (body.width / 8 * eighths).max(BINS_WIDTH).min(body.width - 26);
    let convergence_width = (body.width / 5 * 2).max(38).min(body.width / 2);
    let areas = [split(top, bins_width), split(bottom, convergence_width)].concat();
    PaneId::GRID.into_iter().zip(areas).collect()
}

/// The name of a pane and its tabs, each with the view that a click on it chooses.
fn title(app: &App, id: PaneId, width: u16) -> Vec<(Option<usize>, Span<'static>)> {
    let name = Span::styled(format!(" {} {} ", id as usize + 1, id.name()), theme::ON_FRAME.bold());
    let room = usize::from(width).saturating_sub(2 + name.width());
    let tabs =
        tab_bar(app.panes.get(id).tabs(), room).into_iter().map(|(view, tab)| (Some(view), tab));
    [(None, name)].into_iter().chain(tabs).collect()
}

fn draw_pane(buffer: &mut Buffer, app: &App, id: PaneId, area: Rect) {
    let pane = app.panes.get(id);
    let context = app.context();
    let has_focus = id == app.focus;
    let (border, style) = if has_focus {
        (BorderType::Thick, theme::ACCENT)
    } else {
        (BorderType::Plain, theme::FAINT)
    };
    let title: Line = title(app, id, area.width).into_iter().map(|(_, span)| span).collect();
    let subject = pane.subject(&context).map(|subject| format!(" {subject} ")).unwrap_or_default();
    let subject = Line::styled(subject, theme::ON_FRAME);
    let block = Block::bordered()
        .border_type(border)
        .border_style(style)
        .title(title)
        .title_bottom(shortened(subject, area.width.saturating_sub(2)));
    let inner = block.inner(area);
    block.render(area, buffer);
    if !inner.is_empty() {
        pane.draw(buffer, Place { area: inner, has_focus }, &context);
    }
}

pub fn draw(buffer: &mut Buffer, app: &App) {
    let [header, body, alert, footer] = parts(app, buffer.area);
    status::header(app, header.width).render(header, buffer);
    Text::from(status::alert(app)).render(alert, buffer);
    let text_width = body.width.saturating_sub(Pager::FRAME_WIDTH);
    match &app.overlay {
        Some(Overlay::Help(pager)) => {
            let pane = app.panes.get(app.focus);
            let title = format!("Help for {}: {}", app.focus.name(), pane.question());
            pager.draw(buffer, body, &title, help::lines(app.focus, pane, text_width));
        }
        Some(Overlay::Log(pager)) => {
            pager.draw(
                buffer,
                body,
                "Log, the newest first; times in UTC",
                app.log.lines(text_width),
            );
        }
        Some(Overlay::Palette(_) | Overlay::Save(_)) | None => {
            for (id, area) in panes(app, buffer.area) {
                draw_pane(buffer, app, id, area);
            }
        }
    }
    if let Some(Overlay::Palette(palette)) = &app.overlay {
        palette.draw(buffer, body, &Scope { context: app.context(), panes: &app.panes }, app.focus);
    }
    // A long message covers the lowest rows of the panes until the next key.
    let lines = status::footer(app, footer.width);
    let area = Rect {
        y: footer.bottom().saturating_sub(lines.len() as u16),
        height: lines.len() as u16,
        ..footer
    };
    let area = area.intersection(buffer.area);
    Clear.render(area, buffer);
    Text::from(lines).render(area, buffer);
}

/// A click brings a pane into focus or chooses a tab, and the wheel acts as the arrow keys do.
pub fn point(app: &mut App, mouse: MouseEvent, screen: Rect) {
    let wheel = match mouse.kind {
        MouseEventKind::ScrollUp => Some(KeyCode::Up),
        MouseEventKind::ScrollDown => Some(KeyCode::Down),
        MouseEventKind::Down(_) => None,
        _ => return,
    };
    let position = Position::new(mouse.column, mouse.row);
    let hit = panes(app, screen).into_iter().find(|(_, area)| area.contains(position));
    if let Some((id, area)) = hit.filter(|_| app.overlay.is_none()) {
        app.act(Action::Focus(id));
        let mut left = usize::from(area.x) + 1;
        for (view, span) in title(app, id, area.width) {
            let is_hit = (left..left + span.width()).contains(&position.x.into());
            if let Some(view) = view.filter(|_| is_hit && position.y == area.y && wheel.is_none()) {
                app.act(Action::Show(id, view));
            }
            left += span.width();
        }
    }
    wheel.into_iter().for_each(|key| app.press(key.into()));
}
