//! The marks of a panel, and their samples in the legend.

use std::fmt::{self, Formatter};

use super::elements::{SHADES, colour, path, text};
use crate::figure::description::{Bar, Edges, Ink, Layer, Map, Mark, Point, Symbol};
use crate::text::number::label;

/// The width of a sample in the legend.
const SAMPLE: f64 = 26.0;
/// The width of each shade in the legend of a map, and of the number at each end.
const SHADE: f64 = 10.0;
const SHADE_LABEL: f64 = 28.0;

/// Where marks are drawn.
pub struct Frame<'a> {
    /// Takes the units of the axes to those of the picture.
    pub at: &'a dyn Fn(Point) -> Point,
    /// The top left and the bottom right corner, in the units of the picture.
    pub corners: [Point; 2],
}

fn stroke(ink: Ink, width: f64, dashes: &str) -> String {
    format!(
        r#"fill="none" stroke="{}" stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linejoin="round""#,
        colour(ink)
    )
}

fn draw_symbol(f: &mut Formatter, symbol: Symbol, (x, y): Point, ink: Ink) -> fmt::Result {
    let filled = format!(r#"fill="{}""#, colour(ink));
    let outlined = stroke(ink, 1.5, "none");
    let around = |offsets: &[Point]| offsets.iter().map(|(dx, dy)| (x + dx, y + dy)).collect();
    match symbol {
        _ if !(x + y).is_finite() => Ok(()),
        Symbol::Dot => writeln!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" {filled}/>"#),
        Symbol::Ring => writeln!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" {outlined}/>"#),
        Symbol::Cross => {
            path(f, &outlined, [-4.0, 4.0].map(|dy| around(&[(-4.0, dy), (4.0, -dy)])))
        }
        Symbol::Diamond => {
            path(f, &filled, [around(&[(-6.0, 0.0), (0.0, 6.0), (6.0, 0.0), (0.0, -6.0)])])
        }
    }
}

/// A dot with a cross. Ticks on the upright bar mark the uncorrelated part of the error.
fn draw_bar(f: &mut Formatter, bar: &Bar, ink: Ink, frame: &Frame) -> fmt::Result {
    let Bar { at: (x, y), across, error, inner } = *bar;
    let at = frame.at;
    let ticks = [y - inner, y + inner]
        .map(|end| at((x, end)))
        .map(|(x, y)| vec![(x - 3.0, y), (x + 3.0, y)]);
    let upright = vec![at((x, y - error)), at((x, y + error))];
    let level = vec![at((across.0, y)), at((across.1, y))];
    path(f, &stroke(ink, 1.2, "none"), [upright, level].into_iter().chain(ticks))?;
    draw_symbol(f, Symbol::Dot, at((x, y)), ink)
}

/// One path for each shade. Neighbouring cells of a row that have the same shade are joined.
fn draw_map(f: &mut Formatter, map: &Map, frame: &Frame) -> fmt::Result {
    let mut rectangles = vec![Vec::new(); Map::LEVELS];
    let columns: Vec<usize> = (0..map.x_edges.len() - 1).collect();
    for (row, ys) in map.y_edges.windows(2).enumerate() {
        for run in columns.chunk_by(|&a, &b| map.level(a, row) == map.level(b, row)) {
            let left = map.x_edges[run[0]];
            let right = map.x_edges[run[0] + run.len()];
            let corners = [(left, ys[0]), (right, ys[0]), (right, ys[1]), (left, ys[1])];
            rectangles[map.level(run[0], row)].push(corners.map(frame.at).to_vec());
        }
    }
    SHADES.iter().zip(rectangles).try_for_each(|(shade, rectangles)| {
        path(f, &format!(r#"fill="{shade}" shape-rendering="crispEdges""#), rectangles)
    })
}

pub fn draw(f: &mut Formatter, mark: &Mark, ink: Ink, frame: &Frame) -> fmt::Result {
    let Frame { at, corners: [(left, top), (right, bottom)] } = *frame;
    let placed = |points: &[Point]| [points.iter().copied().map(at).collect()];
    match mark {
        Mark::Line(points) => {
            let width = if ink == Ink::Muted { 1.0 } else { 2.2 };
            path(f, &stroke(ink, width, "none"), placed(points))
        }
        Mark::Dashed(points) => path(f, &stroke(ink, 2.0, "7 4"), placed(points)),
        Mark::Level(y) => {
            let (_, y) = at((1.0, *y));
            path(f, &stroke(ink, 1.2, "2 3"), [vec![(left, y), (right, y)]])
        }
        Mark::Upright(x) => {
            let (x, _) = at((*x, 1.0));
            path(f, &stroke(ink, 2.0, "2 3"), [vec![(x, top), (x, bottom)]])
        }
        Mark::Band(edges) => {
            let lower = edges.iter().map(|edges| (edges.x, edges.low));
            let upper = edges.iter().rev().map(|edges| (edges.x, edges.high));
            let outline = placed(&lower.chain(upper).collect::<Vec<_>>());
            // White beneath keeps the colour of an outer band from showing through.
            path(f, r##"fill="#fff""##, outline.clone())?;
            path(f, &format!(r#"fill="{}" fill-opacity="0.3""#, colour(ink)), outline)
        }
        Mark::Bars(bars) => bars.iter().try_for_each(|bar| draw_bar(f, bar, ink, frame)),
        Mark::Symbols(symbol, points) => (points.iter().copied().map(at))
            .filter(|(x, _)| (left - 1.0..=right + 1.0).contains(x))
            .try_for_each(|point| draw_symbol(f, *symbol, point, ink)),
        Mark::Map(map) => draw_map(f, map, frame),
    }
}

pub fn sample_width(layer: &Layer) -> f64 {
    match layer.mark {
        Mark::Map(_) => SHADE * Map::LEVELS as f64 + 2.0 * SHADE_LABEL,
        _ => SAMPLE,
    }
}

/// Draws the sample of `layer` in the legend. Its middle line begins at `(x, y)`.
pub fn draw_sample(f: &mut Formatter, layer: &Layer, (x, y): Point) -> fmt::Result {
    let ends = vec![(0.0, 0.0), (SAMPLE, 0.0)];
    let middle = SAMPLE / 2.0;
    let sample = match &layer.mark {
        Mark::Line(_) => Mark::Line(ends),
        Mark::Dashed(_) => Mark::Dashed(ends),
        Mark::Level(_) => Mark::Level(0.0),
        Mark::Upright(_) => Mark::Upright(middle),
        Mark::Band(_) => {
            Mark::Band([0.0, SAMPLE].map(|x| Edges { x, low: -6.0, high: 6.0 }).into())
        }
        Mark::Bars(_) => {
            let bar = Bar { at: (middle, 0.0), across: (middle, middle), error: 8.0, inner: 5.0 };
            Mark::Bars(vec![bar])
        }
        Mark::Symbols(symbol, _) => Mark::Symbols(*symbol, vec![(middle, 0.0)]),
        Mark::Map(map) => {
            let right = x + sample_width(layer) - SHADE_LABEL + 4.0;
            let left = x + SHADE_LABEL - 4.0;
            text(f, (left, y + 5.0), r#"font-size="14" text-anchor="end""#, label(map.range.0))?;
            text(f, (right, y + 5.0), r#"font-size="14""#, label(map.range.1))?;
            Mark::Map(Map {
                x_edges: (0..=Map::LEVELS).map(|edge| SHADE_LABEL + SHADE * edge as f64).collect(),
                y_edges: vec![-6.0, 6.0],
                values: (0..Map::LEVELS).map(|level| level as f64 + 0.5).collect(),
                range: (0.0, Map::LEVELS as f64),
            })
        }
    };
    let corners = [(x, y - 8.0), (x + SAMPLE, y + 8.0)];
    draw(f, &sample, layer.ink, &Frame { at: &|(dx, dy)| (x + dx, y + dy), corners })
}
