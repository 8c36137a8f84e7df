//! Figures in the terminal. As many of their panels are drawn as there is room for.

mod canvas;
mod marks;
mod matrix;
mod panel;
mod shades;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::appearance::Appearance;
use super::theme;
use super::widgets::{on_top, shortened};
use crate::figure::{Body, Figure, Layer, Mark, Panel};
use crate::text::Printable;
use panel::{Setting, YAxis};

/// The least height of a panel in a grid, with its caption and its x axis, and the same where the
/// screen has room for three rows of that.
const LOWEST_IN_GRID: (u16, u16) = (8, 10);

pub fn draw(buffer: &mut Buffer, area: Rect, figure: &Figure, appearance: Appearance) {
    match &figure.body {
        Body::Stack(panels) => draw_stack(buffer, area, panels, appearance),
        Body::Grid(panels) => draw_grid(buffer, area, panels, figure.focus, appearance),
        Body::Matrix(values) => matrix::draw(buffer, area, values, figure.focus, appearance),
    }
}

/// `figures` in rows of two, as lines of plain text.
pub fn as_text(figures: &[Figure]) -> String {
    const SIZE: (u16, u16) = (49, 16);
    let appearance = Appearance { no_color: true, ..Appearance::default() }.detected();
    let height = SIZE.1 * figures.len().div_ceil(2) as u16;
    let mut buffer = Buffer::empty(Rect::new(0, 0, 2 * SIZE.0 + 2, height));
    for (figure, index) in figures.iter().zip(0..) {
        let area = Rect::new(index % 2 * (SIZE.0 + 2), index / 2 * SIZE.1, SIZE.0, SIZE.1);
        draw(&mut buffer, area, figure, appearance);
    }
    appearance.apply(&mut buffer);
    let rows = buffer.content.chunks(buffer.area.width.into());
    let lines = rows.map(|row| row.iter().map(ratatui::buffer::Cell::symbol).collect::<String>());
    lines.map(|line| line.trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}

/// `title`, and as many entries of the legend of `panels` as fit into `width`.
fn heading(title: &str, panels: &[Panel], width: u16, appearance: Appearance) -> Line<'static> {
    let mut line = Line::from(Printable(title).to_string());
    for layer in Layer::in_legend(panels) {
        let entry = marks::legend_entry(layer, appearance);
        if line.width() + 2 + entry.iter().map(Span::width).sum::<usize>() <= width.into() {
            line.push_span("  ");
            line.extend(entry);
        }
    }
    line
}

/// The lesser panels go below the main one or beside it, or are left out.
fn draw_stack(buffer: &mut Buffer, area: Rect, panels: &[Panel], appearance: Appearance) {
    let count = panels.len() as u16;
    let (areas, is_stacked) = if area.height >= 13 * count {
        let shares = (0..count).map(|index| Fill(if index == 0 { 3 } else { 2 }));
        (Layout::vertical(shares).split(area), true)
    } else {
        let across = (area.width / 37).clamp(1, count.max(1));
        (Layout::horizontal(vec![Fill(1); across.into()]).spacing(2).split(area), false)
    };
    let panels = panels.chunks(1).zip(areas.iter().copied());
    let y_axes: Vec<_> = (panels.clone())
        .map(|(own, area)| YAxis::shared_by(own, area.height.saturating_sub(1)))
        .collect();
    let widest = y_axes.iter().map(YAxis::label_width).max().unwrap_or(0);
    for ((own, area), y) in panels.zip(&y_axes) {
        let title = format!("{}  {}", own[0].y_name, own[0].caption);
        let area = on_top(buffer, vec![heading(title.trim(), own, area.width, appearance)], area);
        let margin = if is_stacked { widest } else { y.label_width() }.min(area.width / 3);
        panel::draw(buffer, area, &own[0], &Setting { y, margin, has_x_name: true, appearance });
    }
}

/// The columns and rows of a grid that shows as many `panels` as possible, each as large as possible.
fn grid_shape(panels: &[Panel], area: Rect) -> (usize, usize) {
    let points = |layer: &Layer| match &layer.mark {
        Mark::Bars(bars) => bars.len(),
        Mark::Symbols(_, points) => points.len(),
        _ => 0,
    };
    let most_points = panels.iter().flat_map(|panel| &panel.layers).map(points).max().unwrap_or(0);
    let captions = panels.iter().map(|panel| panel.short_caption.width() + 2);
    let narrowest = captions.fold((2 * most_points).clamp(13, 22), usize::max);
    let width = usize::from(area.width).saturating_sub(4);
    let is_high = area.height >= 3 * LOWEST_IN_GRID.1;
    let lowest = if is_high { LOWEST_IN_GRID.1 } else { LOWEST_IN_GRID.0 };
    let most_rows = usize::from(area.height / lowest).max(1);
    let shapes = (1..=(width / narrowest).clamp(1, panels.len()))
        .map(|columns| (columns, panels.len().div_ceil(columns).min(most_rows)));
    // A cell is about twice as high as wide, and a panel looks best a little wider than high.
    let merit = |&(columns, rows): &(usize, usize)| {
        let size = (width / columns).min(3 * usize::from(area.height) / rows);
        ((columns * rows).min(panels.len()), size)
    };
    shapes.max_by_key(merit).unwrap_or((1, 1))
}

/// Draws the page of panels that holds the one in `focus`.
fn draw_grid(
    buffer: &mut Buffer,
    area: Rect,
    panels: &[Panel],
    focus: Option<usize>,
    appearance: Appearance,
) {
    let Some(first) = panels.first() else { return };
    let (columns, rows) =
        grid_shape(panels, Rect { height: area.height.saturating_sub(1), ..area });
    let start = focus.unwrap_or(0) / (columns * rows) * (columns * rows);
    let page = &panels[start..panels.len().min(start + columns * rows)];
    let shares_x = page.iter().all(|panel| panel.x_name == page[0].x_name);
    let mut title = first.y_name.clone();
    if shares_x {
        title += &format!(" against {}", page[0].x_name);
    }
    if page.len() < panels.len() {
        title += &format!(", {}–{} of {}", start + 1, start + page.len(), panels.len());
    }
    let area = on_top(buffer, vec![heading(&title, page, area.width, appearance)], area);

    let height = area.height / rows as u16;
    if height < 4 {
        return;
    }
    let y_axes: Vec<_> =
        page.chunks(columns).map(|row| YAxis::shared_by(row, height - 1)).collect();
    let margin = y_axes.iter().map(YAxis::label_width).max().unwrap_or(0).min(area.width / 3);
    let width = (area.width - margin + 1) / columns as u16;
    let has_room = page.iter().all(|panel| panel.caption.width() + 2 <= width.into());
    for (index, panel) in page.iter().enumerate() {
        let row = index / columns;
        let column = index % columns;
        let left = area.x + margin + column as u16 * width;
        let top = area.y + row as u16 * height;
        let style = if Some(start + index) == focus { theme::STRONG } else { theme::PLAIN };
        let caption = if has_room { &panel.caption } else { &panel.short_caption };
        shortened(Line::styled(Printable(caption).to_string(), style), width.saturating_sub(2))
            .render(Rect::new(left + 1, top, width.saturating_sub(2), 1), buffer);
        let margin = if column == 0 { margin } else { 0 };
        let own = Rect::new(left - margin, top + 1, (width + margin).saturating_sub(1), height - 1);
        let setting = Setting { y: &y_axes[row], margin, has_x_name: !shares_x, appearance };
        panel::draw(buffer, own, panel, &setting);
    }
}
