//! The help: what the view in focus shows, and then the keys.

use ratatui::text::{Line, Span};

use super::actions;
use super::panes::{Pane, PaneId};
use super::theme;
use super::widgets::wrapped;

const LABEL_WIDTH: usize = 18;
/// From this width on, the keys that work everywhere stand in a column of their own.
const TWO_COLUMNS: usize = 150;

/// Lays out a title above labels with their wrapped texts. Without entries it gives no lines.
fn section(
    title: &str,
    entries: impl IntoIterator<Item = (String, &'static str)>,
    width: usize,
) -> Vec<Line<'static>> {
    let mut lines = vec![Line::from(Span::styled(title.to_owned(), theme::STRONG))];
    for (mut label, text) in entries {
        for part in wrapped(text, width.saturating_sub(LABEL_WIDTH + 1)) {
            let label = format!(" {:LABEL_WIDTH$}", std::mem::take(&mut label));
            lines.push(Line::from(vec![Span::styled(label, theme::ACCENT), part.into()]));
        }
    }
    lines.push(Line::default());
    if lines.len() > 2 { lines } else { Vec::new() }
}

/// Returns the help for `pane`, which has the focus. Each of its tabs is one view, and the legend
/// explains the headings and marks of the view that is showing.
pub fn lines(id: PaneId, pane: &dyn Pane, width: u16) -> Vec<Line<'static>> {
    let has_two_columns = usize::from(width) >= TWO_COLUMNS;
    let width = usize::from(width) / if has_two_columns { 2 } else { 1 };
    let labelled = |(label, text): (&str, &'static str)| (label.to_owned(), text);
    let keys = |pane| actions::bindings(pane).iter().map(|binding| (binding.label(), binding.text));
    let tabs = pane.tabs();
    let mut own = section(
        &format!("The {} view", tabs.name()),
        tabs.legend().iter().copied().map(labelled),
        width.saturating_sub(2),
    );
    own.extend(section(
        "Its views, with v",
        tabs.all().into_iter().map(labelled),
        width.saturating_sub(2),
    ));
    own.extend(section(&format!("Keys of {}", id.name()), keys(Some(id)), width.saturating_sub(2)));
    let control = [("ctrl-z", "suspend"), ("ctrl-l", "draw the screen again"), ("ctrl-c", "quit")];
    let everywhere = section("Keys everywhere", keys(None).chain(control.map(labelled)), width);
    if !has_two_columns {
        return [own, everywhere].concat();
    }
    own.resize(own.len().max(everywhere.len()), Line::default());
    for (left, right) in own.iter_mut().zip(everywhere) {
        left.push_span(" ".repeat(width.saturating_sub(left.width())));
        left.extend(right.spans);
    }
    own
}
