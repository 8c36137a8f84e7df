//! One panel of a figure: its axes, their labels and its layers.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::marks;
use crate::figure::{Axis, Mark, Panel};
use crate::text::Printable;
use crate::tui::appearance::Appearance;
use crate::tui::theme;

/// A panel of this height has the numbers of its x axis below that axis. A lower one has them in it.
const TALL: u16 = 9;

/// The rows that the x axis takes in a panel of this height.
fn foot(height: u16) -> u16 {
    if height >= TALL { 2 } else { 1 }
}

/// A y axis that is fitted to the rows of a panel, with its labels.
pub struct YAxis {
    axis: Axis,
    labels: Vec<(f64, String)>,
}

impl YAxis {
    /// For panels in a row that are `height` high, their x axis included.
    pub fn shared_by(panels: &[Panel], height: u16) -> Self {
        let first = &panels[0];
        let rows = height.saturating_sub(foot(height)).max(2);
        let own = |panel: &Panel| panel.narrow_y.unwrap_or(panel.y);
        let hull = panels.iter().map(own).fold(own(first), Axis::hull);
        let (axis, ticks) = if first.layers.iter().any(|layer| matches!(layer.mark, Mark::Map(_))) {
            // A map fills the outer rows to their edges, and not just to their middles.
            let half_a_row = 0.5 / f64::from(rows);
            (hull.padded(-half_a_row, -half_a_row), hull.ticks(usize::from(rows / 3).clamp(2, 9)))
        } else {
            hull.on_rows(rows)
        };
        let labels = match first.y_labels.as_slice() {
            [] => ticks.into_iter().map(|tick| (tick, axis.label(tick))).collect(),
            names => names.iter().map(|(at, name)| (*at, Printable(name).to_string())).collect(),
        };
        Self { axis, labels }
    }

    pub fn label_width(&self) -> u16 {
        self.labels.iter().map(|(_, label)| label.width()).max().unwrap_or(0) as u16
    }
}

/// How a panel is set among its neighbours.
pub struct Setting<'a> {
    pub y: &'a YAxis,
    /// The width for the labels of the y axis. Zero if a neighbour has them.
    pub margin: u16,
    pub has_x_name: bool,
    pub appearance: Appearance,
}

pub fn draw(buffer: &mut Buffer, area: Rect, panel: &Panel, setting: &Setting) {
    let Setting { y, margin, .. } = *setting;
    if area.width < margin + 6 || area.height < 3 {
        return;
    }
    let inner = Rect {
        x: area.x + margin + 1,
        width: area.width - margin - 1,
        height: area.height - foot(area.height),
        ..area
    };
    let mut canvas = Canvas::new(inner, setting.appearance);
    panel.layers.iter().for_each(|layer| marks::draw(&mut canvas, (panel.x, y.axis), layer));
    canvas.render(buffer);

    let line_x = inner.x - 1;
    for row in inner.top()..inner.bottom() {
        buffer.set_string(line_x, row, "│", theme::FAINT);
    }
    let row_of = |value: f64| {
        (canvas.position((0.0, y.axis.fraction(value))).1 as u16).min(inner.height - 1)
    };
    let mut rows: Vec<u16> = y.labels.iter().map(|(value, _)| row_of(*value)).collect();
    if !panel.y_labels.is_empty() {
        spread(&mut rows, inner.height);
    }
    let mut last_row = None;
    for (row, (_, label)) in rows.into_iter().zip(&y.labels) {
        if last_row.replace(row) != Some(row) {
            let padding = " ".repeat(usize::from(margin).saturating_sub(label.width()));
            let text = format!("{padding}{label}");
            buffer.set_stringn(area.x, inner.y + row, text, margin.into(), theme::PLAIN);
            buffer.set_string(line_x, inner.y + row, "┤", theme::FAINT);
        }
    }
    draw_x_axis(buffer, area, inner, panel, setting.has_x_name);
}

/// Moves ascending `rows` apart so that each name gets its own, if `height` has room for all.
fn spread(rows: &mut [u16], height: u16) {
    if rows.len() > height.into() {
        return;
    }
    let mut free_from = 0;
    for row in rows.iter_mut() {
        *row = (*row).max(free_from);
        free_from = *row + 1;
    }
    let mut taken_from = height;
    for row in rows.iter_mut().rev() {
        *row = (*row).min(taken_from - 1);
        taken_from = *row;
    }
}

fn draw_x_axis(buffer: &mut Buffer, area: Rect, inner: Rect, panel: &Panel, has_name: bool) {
    let line_y = inner.bottom();
    let label_y = area.bottom() - 1;
    let line = format!("└{}", "─".repeat(inner.width.into()));
    buffer.set_string(inner.x - 1, line_y, line, theme::FAINT);
    let name = if has_name { format!(" {}", Printable(&panel.x_name)) } else { String::new() };
    let name_x = area.right().saturating_sub(name.width() as u16).max(inner.x);

    let is_inline = line_y == label_y;
    let mut free_from = if is_inline { inner.x } else { inner.x - 1 };
    let free_to = if is_inline { name_x } else { area.right() };
    for tick in panel.x.ticks(usize::from(inner.width / 6).clamp(3, 10)) {
        let column = (panel.x.fraction(tick) * f64::from(inner.width)) as u16;
        let x = inner.x + column.min(inner.width - 1);
        let label = panel.x.label(tick);
        let width = label.width() as u16;
        let centred = x.saturating_sub(width / 2).max(inner.x - u16::from(!is_inline));
        let start = centred.min(area.right().saturating_sub(width));
        if start >= free_from && start + width <= free_to {
            buffer.set_string(x, line_y, "┬", theme::FAINT);
            buffer.set_string(start, label_y, &label, theme::PLAIN.not_dim());
            // A single piece of the axis between two numbers would read as a range.
            free_from = start + width + if is_inline { 2 } else { 1 };
        }
    }
    let room = (area.right() - name_x).into();
    buffer.set_stringn(name_x, line_y, name, room, theme::PLAIN.not_dim());
}
