//! What the panes have in common.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::figure::Figure;
use crate::text::Printable;
use crate::tui::context::Context;
use crate::tui::widgets::{Scroll, Tabs, explain, remark};

/// Where and how a pane is shown.
#[derive(Clone, Copy)]
pub struct Place {
    /// Inside its frame.
    pub area: Rect,
    pub has_focus: bool,
}

/// A part of the screen with its own state, views and drawing. Its own keys, if it has any, are a
/// table in a file beside it.
pub trait Pane {
    /// The question that it answers.
    fn question(&self) -> &'static str;
    fn tabs(&self) -> &dyn Tabs;
    fn tabs_mut(&mut self) -> &mut dyn Tabs;
    /// What the lower edge of its frame says: which bin is meant.
    fn subject(&self, context: &Context) -> Option<String>;
    /// The figure of the view that is showing, if it has one.
    fn figure(&self, context: &Context) -> Option<Figure>;
    /// What the page keys move in the view that is showing, unless that is the selected bin.
    fn scroll(&self) -> Option<&Scroll> {
        None
    }
    fn draw(&self, buffer: &mut Buffer, place: Place, context: &Context);
}

/// `3/24 h1-high-q2-dijets`
pub fn place_in_measurement(context: &Context) -> String {
    let measurement = context.measurement();
    let row = context.selected_row() + 1;
    let name = context.measurement_name(context.session.measurement_of(context.selected));
    format!("{row}/{} {name}", measurement.bins.len())
}

/// `Q² 150–200, pT 7–11`, with the measurement's name if there are several.
pub fn bin_name(context: &Context, bin: usize) -> String {
    let labelled = context.session.bin(bin);
    match context.session.measurements.len() {
        1 => labelled.kinematics.to_string(),
        _ => format!("{} ({})", labelled.kinematics, Printable(&labelled.measurement.name)),
    }
}

/// Says why there is no prediction yet.
pub fn draw_absence(buffer: &mut Buffer, area: Rect, context: &Context) {
    match context.results().map(|results| &results.inverted) {
        Some(Err(error)) => explain(buffer, error, area),
        _ => remark(buffer, "waiting for the first events", area),
    }
}
