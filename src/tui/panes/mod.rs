//! The four panes.

mod bins;
mod convergence;
mod fit;
mod fit_views;
mod moments;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::app::{App, Pane};
use super::theme;
use crate::analysis::CheckedPrediction;
use crate::error::Diagnostic;
use crate::text::Printable;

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
    let selected = app.session.bin(app.selected);
    let bins = &selected.measurement.bins;
    let place = format!(
        "{}/{} {}",
        app.selected - bins.start + 1,
        bins.len(),
        Printable(&selected.measurement.name)
    );
    match pane {
        Pane::Bins => Some(place),
        Pane::Moments if !zoomed => None,
        Pane::Moments | Pane::Convergence => Some(selected.kinematics.to_string()),
        Pane::Fit => zoomed.then(|| format!("bin {place}")),
    }
}

/// The prediction. If there is none, this draws the reason.
fn inverted<'a>(buffer: &mut Buffer, app: &'a App, area: Rect) -> Option<&'a CheckedPrediction> {
    match app.snapshot.results.as_ref().map(|results| &results.inverted) {
        Some(Ok(inverted)) => return Some(inverted),
        Some(Err(error)) => explain(buffer, error, area),
        None => remark(buffer, WAITING, area),
    }
    None
}

const WAITING: &str = "waiting for the first events";

fn remark(buffer: &mut Buffer, text: &str, area: Rect) {
    Paragraph::new(Line::styled(text, theme::FAINT)).wrap(Wrap { trim: true }).render(area, buffer);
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
