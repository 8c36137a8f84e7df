//! The help, on top of the panes.

use ratatui::Frame;
use ratatui::layout::Constraint::Length;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Padding, Paragraph};

use super::keys::BINDINGS;
use super::theme;

const PANES: [(&str, &str); 4] = [
    ("Bins", "σ at parton level; 27.93(14) is 27.93 ± 0.14"),
    ("Moments", "Monte Carlo errors; zoomed, the bin's moments"),
    ("Convergence", "what the contour's sum still lacks at each z_max"),
    ("Fit", "parameters and x·g(x); it follows the Monte Carlo"),
];

pub fn draw(frame: &mut Frame) {
    let entry = |(name, text): (&str, &'static str)| {
        Line::from(vec![Span::styled(format!("{name:<13}"), theme::ACCENT), text.into()])
    };
    let mut lines: Vec<Line> =
        BINDINGS.iter().map(|binding| entry((binding.label, binding.help))).collect();
    lines.push(Line::default());
    lines.extend(PANES.map(entry));
    let width = lines.iter().map(Line::width).max().unwrap_or(0) as u16;
    let area = frame.area().centered(Length(width + 4), Length(lines.len() as u16 + 2));
    let block = Block::bordered()
        .title(" Help ")
        .title_bottom(" any key closes ")
        .padding(Padding::horizontal(1));
    frame.render_widget(Clear, area);
    frame.render_widget(Paragraph::new(lines).block(block), area);
}
