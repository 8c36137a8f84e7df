//! The marks of a figure on a canvas, and their samples in the legend.

use ratatui::style::Style;
use ratatui::text::Span;

use super::canvas::{Canvas, Stroke};
use super::shades::{self, Fill};
use crate::figure::{Axis, Edges, Ink, Layer, Map, Mark, Point, Symbol};
use crate::text::Printable;
use crate::text::number::label;
use crate::tui::appearance::Appearance;
use crate::tui::theme;

pub fn draw(canvas: &mut Canvas, (x, y): (Axis, Axis), layer: &Layer) {
    let at = |point: Point| (x.fraction(point.0), y.fraction(point.1));
    let ink = layer.ink;
    let mut polyline = |points: &[Point], stroke| {
        points.windows(2).for_each(|pair| canvas.line(at(pair[0]), at(pair[1]), stroke, ink));
    };
    match &layer.mark {
        Mark::Line(points) => polyline(points, Stroke::Solid),
        Mark::Dashed(points) => polyline(points, Stroke::Dashed),
        Mark::Level(level) => canvas.level(y.fraction(*level), ink),
        Mark::Upright(place) => canvas.upright(x.fraction(*place), ink),
        Mark::Band(edges) => draw_band(canvas, (x, y), edges, ink),
        Mark::Bars(bars) => {
            for bar in bars {
                let ends = (y.fraction(bar.at.1 - bar.error), y.fraction(bar.at.1 + bar.error));
                canvas.bar(x.fraction(bar.at.0), ends, ink);
            }
            // The points come last, so that the bar of a neighbour hides none.
            let symbol = shades::character(Symbol::Dot, ink);
            bars.iter().for_each(|bar| canvas.point(at(bar.at), symbol, ink));
        }
        Mark::Symbols(symbol, points) => {
            let symbol = shades::character(*symbol, ink);
            points.iter().for_each(|&point| canvas.symbol(at(point), symbol, ink));
        }
        Mark::Map(map) => draw_map(canvas, (x, y), map),
    }
}

/// Fills each column between the edges that the band has at the column's middle.
fn draw_band(canvas: &mut Canvas, (x, y): (Axis, Axis), edges: &[Edges], ink: Ink) {
    for pair in edges.windows(2) {
        let [left, right] = [pair[0], pair[1]].map(|edges| {
            let at = |height| canvas.position((x.fraction(edges.x), y.fraction(height)));
            (at(edges.high).0, at(edges.high).1, at(edges.low).1)
        });
        let first_column_from = |place: f64| ((place - 0.5).ceil() as usize).min(canvas.columns());
        for column in first_column_from(left.0)..first_column_from(right.0) {
            let t = (column as f64 + 0.5 - left.0) / (right.0 - left.0);
            let between = |a: f64, b: f64| a + t * (b - a);
            canvas.band(column, (between(left.1, right.1), between(left.2, right.2)), ink);
        }
    }
}

/// Gives each half of a cell a shade. Where it covers several rows of the map it takes the darkest,
/// so that one bad bin among a thousand still shows.
fn draw_map(canvas: &mut Canvas, (x, y): (Axis, Axis), map: &Map) {
    let cell_of = |edges: &[f64], value: f64| {
        edges.partition_point(|&edge| edge <= value).clamp(1, edges.len() - 1) - 1
    };
    let map_columns: Vec<usize> = (0..canvas.columns())
        .map(|column| x.value_at(canvas.fractions((column as f64 + 0.5, 0.0)).0))
        .map(|value| cell_of(&map.x_edges, value))
        .collect();
    let is_crowded = map.y_edges.len() > 2 * canvas.rows() + 1;
    for half in 0..2 * canvas.rows() {
        let top = half as f64 / 2.0;
        let map_row = |row: f64| cell_of(&map.y_edges, y.value_at(canvas.fractions((0.0, row)).1));
        let reach = if is_crowded { 0.249 } else { 0.0 };
        let map_rows = map_row(top + 0.25 + reach)..=map_row(top + 0.25 - reach);
        for (column, &map_column) in map_columns.iter().enumerate() {
            let darkest = map_rows.clone().map(|row| map.level(map_column, row)).min();
            canvas.fill(column, (top, top + 0.5), Fill::Shade(darkest.unwrap_or(0)));
        }
    }
}

/// The entry of `layer` in a legend.
pub fn legend_entry(layer: &Layer, appearance: Appearance) -> Vec<Span<'static>> {
    let of_fill = |fill: Fill| {
        if appearance.has_solid_fills() {
            Span::styled(" ", Style::new().bg(fill.colour(appearance)))
        } else {
            Span::raw(fill.character().to_string())
        }
    };
    let name = Span::styled(format!(" {}", Printable(&layer.legend)), theme::FAINT);
    let sample = match &layer.mark {
        Mark::Line(_) => '─',
        Mark::Dashed(_) => '╌',
        Mark::Level(_) => '┈',
        Mark::Upright(_) => '│',
        Mark::Bars(_) => shades::character(Symbol::Dot, layer.ink),
        Mark::Symbols(symbol, _) => shades::character(*symbol, layer.ink),
        Mark::Band(_) => return vec![of_fill(Fill::Band(layer.ink)), name],
        Mark::Map(map) => {
            let mut spans = vec![Span::raw(format!("{} ", label(map.range.0)))];
            spans.extend((0..Map::LEVELS).map(Fill::Shade).map(of_fill));
            spans.extend([Span::raw(format!(" {}", label(map.range.1))), name]);
            return spans;
        }
    };
    vec![Span::styled(sample.to_string(), shades::style(layer.ink)), name]
}
