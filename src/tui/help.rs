//! The help, on top of the panes.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::Length;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Padding, Paragraph, Widget};

use super::app::Pane;
use super::{keys, status, theme};

const PANES: [(&str, &str); 4] = [
    ("Bins", "σ at parton level; 27.93(14) is 27.93 ± 0.14"),
    ("Moments", "Monte Carlo errors; zoomed, the bin's moments"),
    ("Convergence", "the sum along the contour; 3 and ? show its keys"),
    ("Fit", "parameters and densities; 4 and ? show its keys"),
];

pub fn draw(buffer: &mut Buffer, pane: Pane) {
    let entry = |(name, text): (&str, &'static str)| {
        Line::from(vec![Span::styled(format!("{name:<13}"), theme::ACCENT), text.into()])
    };
    let own = keys::of_pane(pane);
    let (title, listed) = if own.is_empty() {
        (" Help ".to_owned(), keys::EVERYWHERE)
    } else {
        (format!(" Keys of {pane:?} "), own)
    };
    let mut lines: Vec<Line> =
        listed.iter().map(|binding| entry((binding.label, binding.help))).collect();
    lines.push(Line::default());
    if own.is_empty() {
        lines.extend(PANES.map(entry));
    } else {
        lines.push(status::hints(keys::EVERYWHERE.iter(), 72));
    }
    let width = lines.iter().map(Line::width).max().unwrap_or(0) as u16;
    let area = buffer.area.centered(Length(width + 4), Length(lines.len() as u16 + 2));
    let block = Block::bordered()
        .title(title)
        .title_bottom(" any key closes ")
        .padding(Padding::horizontal(1));
    Clear.render(area, buffer);
    Paragraph::new(lines).block(block).render(area, buffer);
}
