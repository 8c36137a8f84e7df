//! A correlation matrix as shaded cells.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::shades;
use crate::figure::Matrix;
use crate::text::number::signed;
use crate::tui::appearance::Appearance;
use crate::tui::theme;
use crate::tui::widgets::{on_top, visible_rows};

/// Draws the lower triangle. Its columns are headed by the numbers of the rows.
pub fn draw(
    buffer: &mut Buffer,
    area: Rect,
    matrix: &Matrix,
    focus: Option<usize>,
    appearance: Appearance,
) {
    let count = matrix.names.len();
    let name_width = matrix.names.iter().map(|name| name.width()).max().unwrap_or(0);
    let margin = name_width + 5;
    let cell_width = (usize::from(area.width).saturating_sub(margin) / (count - 1)).clamp(1, 7);
    // A cell too narrow for a number shows only its sign.
    let cell = |value: f64| {
        let text = match cell_width {
            // Two digits at most keep neighbours apart.
            4.. => format!("{:>3}", signed((100.0 * value).clamp(-99.0, 99.0), 0)),
            _ if value.abs() < 0.2 => String::new(),
            _ => String::from(if value < 0.0 { '-' } else { '+' }),
        };
        let text =
            if cell_width == 4 { format!("{text:>4}") } else { format!("{text:^cell_width$}") };
        Span::styled(text, shades::correlation(value, appearance))
    };
    let numbers: String = (1..count)
        .map(|number| if cell_width < 3 { number % 10 } else { number })
        .map(|number| format!("{:^cell_width$}", format!("{number:>0$}", cell_width.min(3))))
        .collect();
    let mut lines =
        vec![Line::styled(format!("{:margin$}{numbers}", "in per cent"), theme::STRONG)];
    let height = usize::from(area.height).saturating_sub(1);
    for row in visible_rows(count, focus.unwrap_or(0), height) {
        let (marker, style) =
            if focus == Some(row) { ('▸', theme::STRONG) } else { (' ', theme::PLAIN) };
        let name = format!("{marker}{:2} {:name_width$} ", row + 1, matrix.names[row]);
        let mut line = Line::from(Span::styled(name, style));
        line.extend((0..row).map(|column| cell(matrix.values[(row, column)])));
        lines.push(line);
    }
    on_top(buffer, lines, area);
}
