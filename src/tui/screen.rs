//! The layout of the whole screen.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span, Text};
use ratatui::widgets::{Block, BorderType, Widget};

use super::app::{App, Pane};
use super::{help, panes, status, theme};

/// Below this size four panes would be useless, and only the one in focus is shown.
const SMALLEST_GRID: (u16, u16) = (70, 18);

/// The header, the panes, the alert and the footer.
fn parts(app: &App, screen: Rect) -> [Rect; 4] {
    Layout::vertical([Length(1), Fill(1), Length(status::alert(app).len() as u16), Length(1)])
        .areas(screen)
}

/// The panes that are shown, with their areas.
pub fn panes(app: &App, screen: Rect) -> Vec<(Pane, Rect)> {
    let body = parts(app, screen)[1];
    if app.zoomed || body.width < SMALLEST_GRID.0 || body.height < SMALLEST_GRID.1 {
        return vec![(app.focus, body)];
    }
    // The top row grows a little if it then shows every bin.
    let wanted = (app.measurement().0.bins.len() as u16 + 3).max(11);
    let top = if wanted <= body.height / 5 * 3 {
        wanted.max(body.height / 5 * 2)
    } else {
        body.height / 2
    };
    let rows: [Rect; 2] = Layout::vertical([Length(top), Fill(1)]).areas(body);
    // The table of bins needs this much to show the data too.
    let widths = [(body.width / 2).max(47).min(body.width - 28), body.width / 2];
    let split =
        |row: usize| Layout::horizontal([Length(widths[row]), Fill(1)]).areas::<2>(rows[row]);
    Pane::ALL.into_iter().zip([split(0), split(1)].concat()).collect()
}

pub fn draw(buffer: &mut Buffer, app: &App) {
    let [header, _, alert, footer] = parts(app, buffer.area);
    status::header(app, header.width).render(header, buffer);
    Text::from(status::alert(app)).render(alert, buffer);
    status::footer(app, footer.width).render(footer, buffer);
    let shown = panes(app, buffer.area);
    for &(pane, area) in &shown {
        draw_pane(buffer, app, pane, area, shown.len() == 1);
    }
    if app.help {
        help::draw(buffer, app.focus);
    }
}

fn draw_pane(buffer: &mut Buffer, app: &App, pane: Pane, area: Rect, zoomed: bool) {
    let (border, style) = if pane == app.focus {
        (BorderType::Thick, theme::ACCENT)
    } else {
        (BorderType::Plain, theme::FAINT)
    };
    let mut title = Line::from(Span::styled(
        format!(" {} {pane:?} ", pane as usize + 1),
        theme::STRONG.not_dim(),
    ));
    if let Some(subject) = panes::subject(app, pane, zoomed) {
        title.push_span(Span::styled(format!("{subject} "), theme::PLAIN.not_dim()));
    }
    let block = Block::bordered().border_type(border).border_style(style).title(title);
    let inner = block.inner(area);
    block.render(area, buffer);
    if !inner.is_empty() {
        panes::draw(buffer, app, pane, inner, zoomed);
    }
}
