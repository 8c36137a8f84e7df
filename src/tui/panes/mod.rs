//! The four panes, and what they share.

mod bins;
mod convergence;
mod fit;
mod moments;

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Text};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::app::{App, Pane};
use super::theme;
use crate::error::Diagnostic;
use crate::table::{BinPrediction, Prediction};
use crate::text::Printable;
use crate::text::columns::{self, Column};

pub fn draw(buffer: &mut Buffer, app: &App, pane: Pane, area: Rect, zoomed: bool) {
    match pane {
        Pane::Bins => bins::draw(buffer, app, area),
        Pane::Moments => moments::draw(buffer, app, area, zoomed),
        Pane::Convergence => convergence::draw(buffer, app, area),
        Pane::Fit => fit::draw(buffer, app, area),
    }
}

/// What a pane's title says of its contents.
pub fn subject(app: &App, pane: Pane, zoomed: bool) -> Option<String> {
    let bins = app.session.bins();
    let selected = &bins[app.selected];
    match pane {
        Pane::Bins => {
            Some(format!("{}/{} {}", app.selected + 1, bins.len(), Printable(selected.measurement)))
        }
        Pane::Moments if !zoomed => None,
        Pane::Moments | Pane::Convergence => Some(selected.bin.to_string()),
        Pane::Fit => None,
    }
}

/// The prediction with its selected bin. If there is none, this draws the reason.
fn prediction<'a>(
    buffer: &mut Buffer,
    app: &'a App,
    area: Rect,
) -> Option<(&'a Prediction, &'a BinPrediction)> {
    match app.snapshot.results.as_ref().map(|results| &results.prediction) {
        Some(Ok(prediction)) => return Some((prediction, &prediction.bins[app.selected])),
        Some(Err(error)) => explain(buffer, error, area),
        None => wait(buffer, area),
    }
    None
}

fn wait(buffer: &mut Buffer, area: Rect) {
    Line::styled("waiting for the first events", theme::FAINT).render(area, buffer);
}

fn explain(buffer: &mut Buffer, diagnostic: &Diagnostic, area: Rect) {
    let line = |text: &str, style| Line::styled(Printable(text).to_string(), style);
    let lines = vec![
        line(&diagnostic.problem, theme::WARNING),
        line(&diagnostic.cure, theme::PLAIN),
        line(&diagnostic.place, theme::FAINT),
    ];
    Paragraph::new(lines).wrap(Wrap { trim: true }).render(area, buffer);
}

/// Draws `lines` at the top of `area`, and gives what is left below.
fn on_top(buffer: &mut Buffer, lines: Vec<Line>, area: Rect) -> Rect {
    let [top, rest] = Layout::vertical([Length(lines.len() as u16), Fill(1)]).areas(area);
    Text::from(lines).render(top, buffer);
    rest
}

/// Room for two plots: side by side or one above the other, whichever gives the better shape.
/// None if the area holds only one.
fn halves(area: Rect) -> Option<[Rect; 2]> {
    if area.width >= 74 && area.width >= 3 * area.height + 10 {
        Some(Layout::horizontal([Fill(1); 2]).spacing(2).areas(area))
    } else {
        (area.height >= 18).then(|| Layout::vertical([Fill(1); 2]).areas(area))
    }
}

/// The `height` of `count` rows that are shown, with `selected` in the middle where it can be.
fn visible_rows(count: usize, selected: usize, height: usize) -> Range<usize> {
    let first = selected.saturating_sub(height / 2).min(count.saturating_sub(height));
    first..count.min(first + height)
}

/// The lines of a table in `width`. Until it fits, the column with the lowest rank is left out.
fn fitted_table(mut ranked: Vec<(u8, Column)>, width: usize) -> Vec<String> {
    let needed = |ranked: &[(u8, Column)], gap| {
        ranked.iter().map(|(_, column)| column.width() + gap).sum::<usize>() - gap
    };
    while ranked.len() > 1 && needed(&ranked, 1) > width {
        ranked.remove((0..ranked.len()).min_by_key(|&index| ranked[index].0).unwrap_or(0));
    }
    let gap = (1..=3).rev().find(|&gap| needed(&ranked, gap) <= width).unwrap_or(1);
    columns::lines(&ranked.into_iter().map(|(_, column)| column).collect::<Vec<_>>(), gap)
}
