//! Panels with their axes, in rows and columns.

use std::fmt::{self, Formatter};

use super::elements::{path, text, typeset};
use super::marks::{self, Frame};
use crate::figure::axis::{Axis, Notation};
use crate::figure::description::{Mark, Panel, Point};
use crate::text::Markup;
use crate::text::number::label;

/// The room for the names and numbers of the axes, and between panels.
const LEFT: f64 = 84.0;
const FOOT: f64 = 52.0;
const GAP: f64 = 10.0;

/// A panel with the axes that it shares with its neighbours, and its place.
struct Placed<'a> {
    panel: &'a Panel,
    x: Axis,
    y: Axis,
    corner: Point,
    size: Point,
    has_x_labels: bool,
    has_y_labels: bool,
}

/// Panels at their places. The origin is the top left corner of the whole.
pub struct Arrangement<'a> {
    placed: Vec<Placed<'a>>,
    /// The names of the axes: where their middle is, whether they stand upright, and their text.
    names: Vec<(Point, bool, &'a str)>,
    pub size: Point,
}

/// At most `most` ticks, each with its markup. An axis of many decades has only powers of ten.
fn ticks(axis: Axis, most: f64) -> Vec<(f64, String)> {
    let is_wide = axis.is_logarithmic()
        && axis.notation != Notation::Percent
        && axis.fraction(10.0) - axis.fraction(1.0) < 0.4;
    let marked = |tick: f64| {
        let power = tick.log10().round();
        let markup = match is_wide {
            true if (tick / 10f64.powf(power) - 1.0).abs() > 1e-9 => return None,
            true if power != 0.0 => {
                let exponent = label(power).replace('-', "−");
                format!(r#"10<tspan dy="-6" font-size="11">{exponent}</tspan>"#)
            }
            _ => axis.label(tick).replace('-', "−"),
        };
        Some((tick, markup))
    };
    axis.ticks(most as usize).into_iter().filter_map(marked).collect()
}

impl<'a> Arrangement<'a> {
    /// One panel above the other, the first higher than the rest.
    pub fn stack(panels: &'a [Panel]) -> Self {
        let widest = panels.iter().flat_map(|panel| &panel.y_labels).map(|(_, name)| name.len());
        let left = LEFT.max(46.0 + 7.5 * widest.max().unwrap_or(0) as f64);
        let mut arrangement = Self { placed: Vec::new(), names: Vec::new(), size: (0.0, 0.0) };
        let mut top = 0.0;
        for (index, panel) in panels.iter().enumerate() {
            let height = match (index, panels.len()) {
                (0, 1) => 400.0,
                (0, _) => 330.0,
                _ => 160.0,
            };
            let has_map = panel.layers.iter().any(|layer| matches!(layer.mark, Mark::Map(_)));
            let starts_at_zero = panel.y.fraction(0.0) == 0.0;
            let y = match (has_map, starts_at_zero) {
                // Symbols on the lower edge of a map must not be cut in half.
                (true, _) => panel.y.padded(0.015, 0.0),
                (false, true) => panel.y.padded(0.0, 0.08),
                (false, false) => panel.y.padded(0.06, 0.08),
            };
            arrangement.placed.push(Placed {
                panel,
                x: panel.x,
                y,
                corner: (left, top),
                size: (620.0, height),
                has_x_labels: index + 1 == panels.len(),
                has_y_labels: true,
            });
            arrangement.names.push(((26.0, top + height / 2.0), true, &panel.y_name));
            top += height + GAP;
        }
        if let Some(last) = panels.last() {
            arrangement.names.push(((left + 310.0, top + 38.0), false, &last.x_name));
        }
        Self { size: (left + 620.0 + GAP, top + FOOT), ..arrangement }
    }

    /// Rows of equal panels. They share their x axis if they are all against the same variable.
    pub fn grid(panels: &'a [Panel]) -> Self {
        let (columns, size) = match panels.len() {
            ..=1 => (1, (620.0, 360.0)),
            2 | 4 => (2, (320.0, 240.0)),
            3 | 5 | 6 | 9 => (3, (250.0, 210.0)),
            7..=16 => (4, (200.0, 180.0)),
            _ => (6, (170.0, 130.0)),
        };
        let shares_x = panels.iter().all(|panel| panel.x_name == panels[0].x_name);
        let ends: Vec<_> =
            panels.iter().flat_map(|panel| [0.0, 1.0].map(|end| panel.x.value_at(end))).collect();
        let common_x = Axis::suited_to(&ends).padded(0.04, 0.04);
        let row_height = size.1 + GAP + if shares_x { 0.0 } else { FOOT };
        let mut arrangement = Self { placed: Vec::new(), names: Vec::new(), size };
        for (row, in_row) in panels.chunks(columns).enumerate() {
            // The room at the top is for the captions.
            let y = in_row.iter().map(|panel| panel.y).fold(in_row[0].y, Axis::hull);
            for (column, panel) in in_row.iter().enumerate() {
                let corner = (LEFT + column as f64 * (size.0 + GAP), row as f64 * row_height);
                arrangement.placed.push(Placed {
                    panel,
                    x: if shares_x { common_x } else { panel.x },
                    y: y.padded(0.06, 0.25),
                    corner,
                    size,
                    has_x_labels: !shares_x || (row + 1) * columns + column >= panels.len(),
                    has_y_labels: column == 0,
                });
                if !shares_x {
                    let below = (corner.0 + size.0 / 2.0, corner.1 + size.1 + 44.0);
                    arrangement.names.push((below, false, &panel.x_name));
                }
            }
        }
        let width = columns as f64 * (size.0 + GAP);
        let height = panels.len().div_ceil(columns) as f64 * row_height;
        if let Some(first) = panels.first() {
            arrangement.names.push(((26.0, height / 2.0), true, &first.y_name));
            let below = (LEFT + width / 2.0, height + 38.0);
            arrangement.names.extend(shares_x.then_some((below, false, first.x_name.as_str())));
        }
        Self { size: (LEFT + width, height + if shares_x { FOOT } else { 0.0 }), ..arrangement }
    }

    pub fn draw(&self, f: &mut Formatter) -> fmt::Result {
        self.placed.iter().try_for_each(|placed| placed.draw(f))?;
        self.names.iter().try_for_each(|&((x, y), is_upright, name)| {
            let style = r#"text-anchor="middle" font-size="18""#;
            if is_upright {
                text(f, (-y, x), &format!(r#"transform="rotate(-90)" {style}"#), typeset(name))
            } else {
                text(f, (x, y), style, typeset(name))
            }
        })
    }
}

impl Placed<'_> {
    fn draw(&self, f: &mut Formatter) -> fmt::Result {
        let Self { panel, x, y, corner: (left, top), size: (width, height), .. } = *self;
        let across = |value: f64| width * x.fraction(value);
        let down = |value: f64| height * (1.0 - y.fraction(value));
        let frame =
            Frame { at: &|(x, y)| (across(x), down(y)), corners: [(0.0, 0.0), (width, height)] };
        // An inner picture clips what it holds.
        writeln!(f, r#"<svg x="{left}" y="{top}" width="{width}" height="{height}">"#)?;
        let mut layers: Vec<_> = panel.layers.iter().collect();
        layers.sort_by_key(|layer| !matches!(layer.mark, Mark::Map(_)));
        layers.iter().try_for_each(|layer| marks::draw(f, &layer.mark, layer.ink, &frame))?;

        let x_ticks = ticks(x, width / 48.0);
        let y_ticks = if panel.y_labels.is_empty() {
            ticks(y, height / 27.0)
        } else {
            let mut named = panel.y_labels.clone();
            named.dedup_by(|next, kept| (down(next.0) - down(kept.0)).abs() < 15.0);
            named.into_iter().map(|(at, name)| (at, typeset(&name))).collect()
        };
        let with_lengths = |major: &[(f64, String)], axis: Axis| -> Vec<(f64, f64)> {
            let minor = axis.minor_ticks().into_iter().map(|tick| (tick, 3.5));
            major.iter().map(|&(tick, _)| (tick, 7.0)).chain(minor).collect()
        };
        let upright = with_lengths(&x_ticks, x).into_iter().flat_map(|(tick, size)| {
            [0.0, height - size].map(|y| vec![(across(tick), y), (across(tick), y + size)])
        });
        let level = with_lengths(&y_ticks, y).into_iter().flat_map(|(tick, size)| {
            [0.0, width - size].map(|x| vec![(x, down(tick)), (x + size, down(tick))])
        });
        path(f, r##"stroke="#000""##, upright.chain(level))?;
        let at_the_right = r#"text-anchor="end" font-size="14""#;
        text(f, (width - 12.0, 24.0), at_the_right, Markup(&panel.caption))?;
        writeln!(
            f,
            r##"</svg><rect x="{left}" y="{top}" width="{width}" height="{height}" fill="none" stroke="#000"/>"##
        )?;

        // Numbers at the very ends would run into those of the next panel.
        for (tick, markup) in x_ticks {
            if self.has_x_labels && (0.03..0.97).contains(&x.fraction(tick)) {
                let below = (left + across(tick), top + height + 21.0);
                text(f, below, r#"text-anchor="middle""#, markup)?;
            }
        }
        for (tick, markup) in y_ticks {
            if self.has_y_labels && (y.fraction(tick) < 0.97 || !panel.y_labels.is_empty()) {
                text(f, (left - 7.0, top + down(tick) + 5.0), r#"text-anchor="end""#, markup)?;
            }
        }
        Ok(())
    }
}
