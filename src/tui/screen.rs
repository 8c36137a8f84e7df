//! The layout of the whole screen.

use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType};

use super::app::{App, Pane};
use super::{help, panes, status, theme};

/// Below this size four panes would be useless, and only the one in focus is shown.
const SMALLEST_GRID: (u16, u16) = (70, 18);

pub fn draw(frame: &mut Frame, app: &App) {
    let alert = status::alert(app);
    let alert_height = alert.as_ref().map_or(0, |lines| lines.len() as u16);
    let [header, body, above_footer, footer] =
        Layout::vertical([Length(1), Fill(1), Length(alert_height), Length(1)]).areas(frame.area());
    frame.render_widget(status::header(app, header.width), header);
    frame.render_widget(ratatui::text::Text::from(alert.unwrap_or_default()), above_footer);
    frame.render_widget(status::footer(app, footer.width), footer);

    if app.zoomed || body.width < SMALLEST_GRID.0 || body.height < SMALLEST_GRID.1 {
        draw_pane(frame, app, app.focus, body, true);
    } else {
        // The table of bins needs this much to show the data too.
        let left = (body.width / 2).max(47).min(body.width - 28);
        // The top row grows a little if it then shows every bin.
        let wanted = (app.measurement().0.bins.len() as u16 + 3).max(11);
        let top = if wanted <= body.height / 5 * 3 {
            wanted.max(body.height / 5 * 2)
        } else {
            body.height / 2
        };
        let rows: [Rect; 2] = Layout::vertical([Length(top), Fill(1)]).areas(body);
        let widths = [left, body.width / 2];
        let split =
            |row: usize| Layout::horizontal([Length(widths[row]), Fill(1)]).areas::<2>(rows[row]);
        for (pane, area) in Pane::ALL.into_iter().zip([split(0), split(1)].concat()) {
            draw_pane(frame, app, pane, area, false);
        }
    }
    if app.help {
        help::draw(frame, app.focus);
    }
}

fn draw_pane(frame: &mut Frame, app: &App, pane: Pane, area: Rect, zoomed: bool) {
    let (border, style) = match pane == app.focus {
        true => (BorderType::Thick, theme::ACCENT),
        false => (BorderType::Plain, theme::FAINT),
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
    frame.render_widget(block, area);
    if !inner.is_empty() {
        panes::draw(frame.buffer_mut(), app, pane, inner, zoomed);
    }
}
