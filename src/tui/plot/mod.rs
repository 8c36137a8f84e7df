//! The plot that all panes use: labelled linear or logarithmic axes, curves, bands and markers.

mod canvas;

pub use crate::report::axis::Axis;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::theme;
use crate::text::number::label;
use canvas::{Canvas, Point, Stroke};

/// What is drawn, in the units of the axes.
pub enum Mark {
    Curve(Vec<Point>),
    Dashed(Vec<Point>),
    /// A dotted horizontal line.
    Level(f64),
    /// x, and the lower and the upper edge there.
    Band(Vec<(f64, f64, f64)>),
    /// x, y and the error of y.
    Bars(Vec<(f64, f64, f64)>),
    Symbols(char, Vec<Point>),
}

struct Layer {
    mark: Mark,
    style: Style,
    legend: Option<String>,
}

pub struct Plot {
    x: Axis,
    y: Axis,
    x_name: String,
    y_name: String,
    y_label: fn(f64) -> String,
    layers: Vec<Layer>,
}

impl Plot {
    pub fn new((x_name, x): (&str, Axis), (y_name, y): (&str, Axis)) -> Self {
        Self {
            x,
            y,
            x_name: x_name.to_owned(),
            y_name: y_name.to_owned(),
            y_label: label,
            layers: Vec::new(),
        }
    }

    pub fn y_label(self, y_label: fn(f64) -> String) -> Self {
        Self { y_label, ..self }
    }

    /// Later marks lie on top. One with an empty `legend` has no entry there.
    pub fn with(mut self, mark: Mark, style: Style, legend: &str) -> Self {
        self.layers.push(Layer {
            mark,
            style,
            legend: (!legend.is_empty()).then(|| legend.to_owned()),
        });
        self
    }

    /// The name of the y axis, and as much of the legend as fits.
    fn caption(&self, width: u16) -> Line<'static> {
        let mut caption = Line::from(self.y_name.clone());
        for Layer { mark, style, legend } in self.layers.iter().rev() {
            let Some(legend) = legend else { continue };
            let sample = match mark {
                Mark::Curve(_) => '─',
                Mark::Dashed(_) => '╌',
                Mark::Level(_) => '┈',
                Mark::Band(_) => '⠪',
                Mark::Bars(_) => '•',
                Mark::Symbols(symbol, _) => *symbol,
            };
            if caption.width() + 4 + legend.width() <= usize::from(width) {
                caption.extend([
                    Span::styled(format!("  {sample} "), *style),
                    Span::styled(legend.clone(), theme::FAINT),
                ]);
            }
        }
        caption
    }

    fn draw(&self, canvas: &mut Canvas, Layer { mark, style, .. }: &Layer) {
        let at = |x: f64, y: f64| (self.x.fraction(x), self.y.fraction(y));
        match mark {
            Mark::Curve(points) | Mark::Dashed(points) => {
                for (&(x0, y0), &(x1, y1)) in points.iter().zip(points.iter().skip(1)) {
                    canvas.line(
                        at(x0, y0),
                        at(x1, y1),
                        if matches!(mark, Mark::Dashed(_)) {
                            Stroke::Dashed
                        } else {
                            Stroke::Solid
                        },
                        *style,
                    );
                }
            }
            Mark::Level(y) => canvas.line(
                (0.0, self.y.fraction(*y)),
                (1.0, self.y.fraction(*y)),
                Stroke::Dotted,
                *style,
            ),
            Mark::Band(edges) => {
                for pair in edges.windows(2) {
                    let corners = [pair[0], pair[1]]
                        .map(|(x, low, high)| [at(x, high), at(x, low)].map(|p| canvas.dot_at(p)));
                    shade(canvas, corners, *style);
                }
            }
            Mark::Bars(points) => {
                for &(x, y, error) in points {
                    canvas.line(at(x, y - error), at(x, y + error), Stroke::Solid, *style);
                    canvas.symbol(at(x, y), '•', *style);
                }
            }
            Mark::Symbols(symbol, points) => {
                points.iter().for_each(|&(x, y)| canvas.symbol(at(x, y), *symbol, *style));
            }
        }
    }
}

/// Outlines and stipples the area between a left and a right pair of top and bottom dots.
fn shade(canvas: &mut Canvas, [left, right]: [[(i32, i32); 2]; 2], style: Style) {
    let (across, down) = canvas.dots();
    for x in left[0].0.max(0)..=right[0].0.min(across) {
        let t = (f64::from(x) - f64::from(left[0].0))
            / (f64::from(right[0].0) - f64::from(left[0].0)).max(1.0);
        let [top, bottom] = [0, 1].map(|edge| {
            ((1.0 - t) * f64::from(left[edge].1) + t * f64::from(right[edge].1)).round() as i32
        });
        for y in (top.max(0)..=bottom.min(down))
            .filter(|y| [top, bottom].contains(y) || (x % 2 == 0 && (x + y) % 4 == 0))
        {
            canvas.set((x, y), style);
        }
    }
}

impl Widget for Plot {
    fn render(mut self, area: Rect, buffer: &mut Buffer) {
        if area.width < 16 || area.height < 4 {
            return;
        }
        self.caption(area.width).render(Rect { height: 1, ..area }, buffer);
        // A low plot has its labels in the x axis, not below it.
        let below = if area.height >= 10 { 2 } else { 1 };
        let height = area.height - 1 - below;
        let y_ticks;
        (self.y, y_ticks) = self.y.on_rows(height);
        let widest = y_ticks.iter().map(|&tick| (self.y_label)(tick).width()).max().unwrap_or(0);
        let margin = (widest as u16).min(area.width / 2);
        let inner = Rect::new(area.x + margin + 1, area.y + 1, area.width - margin - 1, height);
        let axis_x = inner.x - 1;
        let axis_y = inner.bottom();
        let label_y = area.bottom() - 1;
        for y in inner.top()..inner.bottom() {
            buffer.set_string(axis_x, y, "│", theme::FAINT);
        }
        buffer.set_string(
            axis_x,
            axis_y,
            format!("└{}", "─".repeat(inner.width.into())),
            theme::FAINT,
        );

        let mut canvas = Canvas { buffer, area: inner };
        self.layers.iter().for_each(|layer| self.draw(&mut canvas, layer));

        let mut last_row = None;
        for tick in y_ticks {
            let y = inner.y + canvas.dot_at((0.0, self.y.fraction(tick))).1 as u16 / 4;
            if last_row.replace(y) != Some(y) {
                canvas.buffer.set_stringn(
                    area.x,
                    y,
                    format!("{:>1$}", (self.y_label)(tick), margin.into()),
                    margin.into(),
                    theme::PLAIN,
                );
                canvas.buffer.set_string(axis_x, y, "┤", theme::FAINT);
            }
        }
        let name_x = area.right().saturating_sub(self.x_name.width() as u16 + 1).max(inner.x);
        let mut free_from = area.x;
        let free_to = if below == 1 { name_x } else { area.right() };
        for tick in self.x.ticks(usize::from(inner.width / 7).min(10)) {
            let x = inner.x + canvas.dot_at((self.x.fraction(tick), 0.0)).0 as u16 / 2;
            let text = label(tick);
            let width = text.width() as u16;
            let start = x.saturating_sub(width / 2).min(area.right().saturating_sub(width));
            if start >= free_from && start + width <= free_to {
                canvas.buffer.set_string(x, axis_y, "┬", theme::FAINT);
                canvas.buffer.set_string(start, label_y, &text, theme::PLAIN.not_dim());
                free_from = start + width + 1;
            }
        }
        let name = format!(" {}", self.x_name);
        canvas.buffer.set_stringn(
            name_x,
            axis_y,
            name,
            (area.right() - name_x).into(),
            theme::PLAIN.not_dim(),
        );
    }
}
