//! Figures as SVG: panels with linear or logarithmic axes, and a matrix of colours.

use std::fmt::{self, Display, Formatter};

use nalgebra::DMatrix;

use crate::report::axis::Axis;
use crate::text::Markup;
use crate::text::number::{label, signed};

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
pub const BLUE: &str = "#0072b2";
pub const RED: &str = "#d55e00";
pub const GREY: &str = "#b8b8b8";
pub const BLACK: &str = "#000";

/// Above the panels, for the title, the subtitle and the legend.
const HEAD: f64 = 96.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = 24.0;
const FOOT: f64 = 62.0;
const GAP: f64 = 10.0;

type Point = (f64, f64);

/// A measured point, in the units of the axes.
#[derive(Clone, Copy)]
pub struct Bar {
    pub at: Point,
    pub across: (f64, f64),
    pub error: f64,
    /// A part of the error, which is marked by ticks.
    pub inner: f64,
}

pub enum Mark {
    Line(Vec<Point>),
    Dashed(Vec<Point>),
    /// x, and the lower and the upper edge there.
    Band(Vec<(f64, f64, f64)>),
    Level(f64),
    Bars(Vec<Bar>),
}

pub struct Layer {
    pub mark: Mark,
    pub colour: &'static str,
    /// Empty for no entry.
    pub legend: String,
}

impl Mark {
    pub fn layer(self, colour: &'static str, legend: &str) -> Layer {
        Layer { mark: self, colour, legend: legend.to_owned() }
    }
}

pub struct Panel {
    pub caption: String,
    pub y: Axis,
    /// In SVG's markup. Panels without one share that of the first.
    pub y_name: &'static str,
    pub height: f64,
    pub layers: Vec<Layer>,
}

pub enum Body {
    /// They share their x axis, whose name is in SVG's markup.
    Panels {
        x: Axis,
        x_name: &'static str,
        columns: usize,
        width: f64,
        panels: Vec<Panel>,
    },
    Correlations {
        names: Vec<String>,
        matrix: DMatrix<f64>,
    },
}

pub struct Figure {
    pub title: String,
    pub subtitle: String,
    pub body: Body,
}

/// At most `most` ticks, each with its markup. An axis of many decades has only powers of ten.
fn ticks(axis: Axis, most: f64) -> Vec<(f64, String)> {
    let is_wide = axis.is_logarithmic() && axis.fraction(10.0) - axis.fraction(1.0) < 0.4;
    let marked = |tick: f64| {
        let power = tick.log10().round();
        let markup = match is_wide {
            true if (tick / 10f64.powf(power) - 1.0).abs() > 1e-9 => return None,
            true if power != 0.0 => format!(
                r#"10<tspan dy="-6" font-size="11">{}</tspan>"#,
                label(power).replace('-', "−")
            ),
            _ => label(tick).replace('-', "−"),
        };
        Some((tick, markup))
    };
    axis.ticks(most as usize).into_iter().filter_map(marked).collect()
}

fn text(f: &mut Formatter, (x, y): Point, attributes: &str, markup: impl Display) -> fmt::Result {
    writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{markup}</text>"#)
}

fn path(
    f: &mut Formatter,
    attributes: &str,
    strokes: impl IntoIterator<Item = Vec<Point>>,
) -> fmt::Result {
    write!(f, r#"<path {attributes} d=""#)?;
    for stroke in strokes {
        for (index, (x, y)) in
            stroke.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).enumerate()
        {
            write!(
                f,
                "{}{:.1} {:.1}",
                if index == 0 { 'M' } else { 'L' },
                x.clamp(-1e4, 1e4),
                y.clamp(-1e4, 1e4)
            )?;
        }
    }
    writeln!(f, r#""/>"#)
}

impl Layer {
    /// `at` takes the units of the axes to those of the picture; `across` are the ends of the x axis there.
    fn draw(&self, f: &mut Formatter, at: &dyn Fn(Point) -> Point, across: Point) -> fmt::Result {
        let colour = self.colour;
        let stroke = |width: f64, dashes: &str| {
            format!(
                r#"fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}" stroke-linejoin="round""#
            )
        };
        let placed = |points: &[Point]| [points.iter().copied().map(at).collect()];
        match &self.mark {
            Mark::Line(points) => {
                path(f, &stroke(if colour == GREY { 1.0 } else { 2.2 }, "none"), placed(points))
            }
            Mark::Dashed(points) => path(f, &stroke(2.0, "7 4"), placed(points)),
            Mark::Level(y) => path(
                f,
                &stroke(1.2, "2 3"),
                [[across.0, across.1].map(|x| (x, at((1.0, *y)).1)).into()],
            ),
            Mark::Band(edges) => {
                let outline: Vec<_> = edges
                    .iter()
                    .map(|edge| (edge.0, edge.1))
                    .chain(edges.iter().rev().map(|edge| (edge.0, edge.2)))
                    .collect();
                path(f, &format!(r#"fill="{colour}" fill-opacity="0.3""#), placed(&outline))
            }
            Mark::Bars(bars) => {
                bars.iter().try_for_each(|&Bar { at: (x, y), across, error, inner }| {
                    let ticks = [y - inner, y + inner]
                        .map(|end| at((x, end)))
                        .map(|(x, y)| vec![(x - 3.0, y), (x + 3.0, y)]);
                    let cross = [
                        vec![at((x, y - error)), at((x, y + error))],
                        vec![at((across.0, y)), at((across.1, y))],
                    ];
                    path(f, &stroke(1.2, "none"), cross.into_iter().chain(ticks))?;
                    let (x, y) = at((x, y));
                    if (x + y).is_finite() {
                        writeln!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#)
                    } else {
                        Ok(())
                    }
                })
            }
        }
    }

    /// A sample for the legend, 26 wide, whose middle line begins at `corner`.
    fn draw_sample(&self, f: &mut Formatter, corner: Point) -> fmt::Result {
        let ends = vec![(0.0, 0.0), (26.0, 0.0)];
        let mark = match self.mark {
            Mark::Line(_) => Mark::Line(ends),
            Mark::Dashed(_) => Mark::Dashed(ends),
            Mark::Level(_) => Mark::Level(0.0),
            Mark::Band(_) => Mark::Band(vec![(0.0, -6.0, 6.0), (26.0, -6.0, 6.0)]),
            Mark::Bars(_) => Mark::Bars(vec![Bar {
                at: (13.0, 0.0),
                across: (13.0, 13.0),
                error: 8.0,
                inner: 5.0,
            }]),
        };
        mark.layer(self.colour, "").draw(
            f,
            &|(x, y)| (corner.0 + x, corner.1 + y),
            (corner.0, corner.0 + 26.0),
        )
    }
}

impl Panel {
    /// Only the panels at the left and at the bottom have labels at their ticks.
    fn draw(
        &self,
        f: &mut Formatter,
        x: Axis,
        (left, top): Point,
        width: f64,
        [is_first, is_lowest]: [bool; 2],
    ) -> fmt::Result {
        let height = self.height;
        let at =
            |point: Point| (width * x.fraction(point.0), height * (1.0 - self.y.fraction(point.1)));
        // An inner picture clips what it holds.
        writeln!(f, r#"<svg x="{left}" y="{top}" width="{width}" height="{height}">"#)?;
        self.layers.iter().try_for_each(|layer| layer.draw(f, &at, (0.0, width)))?;
        let x_ticks = ticks(x, width / 48.0);
        let y_ticks = ticks(self.y, height / 27.0);
        let lengths = |major: &[(f64, String)], axis: Axis| {
            major
                .iter()
                .map(|&(tick, _)| (tick, 7.0))
                .chain(axis.minor_ticks().into_iter().map(|tick| (tick, 3.5)))
                .collect::<Vec<_>>()
        };
        let upright = lengths(&x_ticks, x).into_iter().flat_map(|(tick, size)| {
            [0.0, height - size]
                .map(|y| vec![(at((tick, 1.0)).0, y), (at((tick, 1.0)).0, y + size)])
        });
        let level = lengths(&y_ticks, self.y).into_iter().flat_map(|(tick, size)| {
            [0.0, width - size].map(|x| vec![(x, at((1.0, tick)).1), (x + size, at((1.0, tick)).1)])
        });
        path(f, r##"stroke="#000""##, upright.chain(level))?;
        text(
            f,
            (width - 12.0, 24.0),
            r#"text-anchor="end" font-size="14""#,
            Markup(&self.caption),
        )?;
        writeln!(
            f,
            r##"</svg><rect x="{left}" y="{top}" width="{width}" height="{height}" fill="none" stroke="#000"/>"##
        )?;
        for (tick, markup) in x_ticks
            .into_iter()
            .filter(|&(tick, _)| is_lowest && (0.03..0.97).contains(&x.fraction(tick)))
        {
            text(
                f,
                (left + at((tick, 1.0)).0, top + height + 21.0),
                r#"text-anchor="middle""#,
                markup,
            )?;
        }
        for (tick, markup) in
            y_ticks.into_iter().filter(|&(tick, _)| is_first && self.y.fraction(tick) < 0.97)
        {
            text(f, (left - 7.0, top + at((1.0, tick)).1 + 5.0), r#"text-anchor="end""#, markup)?;
        }
        Ok(())
    }
}

fn draw_panels(
    f: &mut Formatter,
    (x, x_name): (Axis, &str),
    columns: usize,
    width: f64,
    panels: &[Panel],
) -> fmt::Result {
    let mut left = LEFT;
    let mut entries: Vec<&Layer> = Vec::new();
    for layer in panels
        .iter()
        .flat_map(|panel| panel.layers.iter().rev())
        .filter(|layer| !layer.legend.is_empty())
    {
        if entries.iter().all(|known| known.legend != layer.legend) {
            entries.push(layer);
            layer.draw_sample(f, (left, HEAD - 18.0))?;
            text(f, (left + 32.0, HEAD - 13.0), r#"font-size="14""#, Markup(&layer.legend))?;
            left += 52.0 + 7.2 * layer.legend.chars().count() as f64;
        }
    }
    let mut top = HEAD;
    let mut names = Vec::<(&str, f64, f64)>::new();
    for (row, in_row) in panels.chunks(columns).enumerate() {
        for (column, panel) in in_row.iter().enumerate() {
            let edges = [column == 0, (row + 1) * columns + column >= panels.len()];
            panel.draw(f, x, (LEFT + column as f64 * (width + GAP), top), width, edges)?;
        }
        let bottom = top + in_row[0].height;
        match names.last_mut().filter(|_| in_row[0].y_name.is_empty()) {
            Some(shared) => shared.2 = bottom,
            None => names.push((in_row[0].y_name, top, bottom)),
        }
        top = bottom + GAP;
    }
    for (name, from, to) in names {
        text(
            f,
            (-(from + to) / 2.0, 26.0),
            r#"transform="rotate(-90)" text-anchor="middle" font-size="18""#,
            name,
        )?;
    }
    text(
        f,
        (LEFT + columns as f64 * (width + GAP) / 2.0, top + 38.0),
        r#"text-anchor="middle" font-size="18""#,
        x_name,
    )
}

/// The side of a cell of the matrix, and the room for the names.
fn cell_size(count: usize) -> f64 {
    (560.0 / count as f64).clamp(36.0, 90.0)
}
const NAMES: f64 = 160.0;

fn draw_correlations(f: &mut Formatter, names: &[String], matrix: &DMatrix<f64>) -> fmt::Result {
    let side = cell_size(names.len());
    for (i, name) in names.iter().enumerate() {
        let top = HEAD - 20.0 + i as f64 * side;
        let middle = NAMES + (i as f64 + 0.5) * side;
        text(f, (NAMES - 8.0, top + side / 2.0 + 5.0), r#"text-anchor="end""#, Markup(name))?;
        let below = HEAD - 6.0 + names.len() as f64 * side;
        text(
            f,
            (middle + 4.0, below),
            &format!(r#"text-anchor="end" transform="rotate(-45 {middle:.1} {below:.1})""#),
            Markup(name),
        )?;
        for (j, &value) in matrix.row(i).iter().enumerate() {
            let left = NAMES + j as f64 * side;
            let colour = if value < 0.0 { BLUE } else { RED };
            writeln!(
                f,
                r##"<rect x="{left:.1}" y="{top:.1}" width="{side:.1}" height="{side:.1}" fill="{colour}" fill-opacity="{:.2}" stroke="#fff"/>"##,
                value.abs()
            )?;
            let style = format!(
                r#"text-anchor="middle" font-size="{}" fill="{}""#,
                if side < 50.0 { 13 } else { 17 },
                if value.abs() > 0.7 { "#fff" } else { BLACK }
            );
            text(
                f,
                (left + side / 2.0, top + side / 2.0 + 5.0),
                &style,
                signed(100.0 * value, 0).trim_start_matches('+').replace('-', "−"),
            )?;
        }
    }
    Ok(())
}

impl Display for Figure {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (width, height) = match &self.body {
            Body::Panels { columns, width, panels, .. } => {
                let rows: f64 = panels.chunks(*columns).map(|row| row[0].height + GAP).sum();
                (LEFT + *columns as f64 * (width + GAP) + RIGHT, HEAD + rows + FOOT - GAP)
            }
            Body::Correlations { names, .. } => {
                let size = names.len() as f64 * cell_size(names.len());
                (NAMES + size + RIGHT, HEAD + size + 90.0)
            }
        };
        let length = |text: &str, per_character: f64| {
            LEFT + RIGHT + per_character * text.chars().count() as f64
        };
        let width = width.max(length(&self.title, 11.0)).max(length(&self.subtitle, 7.0)).ceil();
        let font = r#"font-family="Helvetica, Arial, sans-serif" font-size="15""#;
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height:.0}" viewBox="0 0 {width} {height:.0}" {font}>"#
        )?;
        writeln!(
            f,
            r##"<title>{}</title><rect width="100%" height="100%" fill="#fff"/>"##,
            Markup(&self.title)
        )?;
        text(f, (LEFT, 30.0), r#"font-size="20" font-weight="bold""#, Markup(&self.title))?;
        text(f, (LEFT, 53.0), r##"font-size="14" fill="#555""##, Markup(&self.subtitle))?;
        match &self.body {
            Body::Panels { x, x_name, columns, width, panels } => {
                draw_panels(f, (*x, x_name), *columns, *width, panels)
            }
            Body::Correlations { names, matrix } => draw_correlations(f, names, matrix),
        }?;
        writeln!(f, "</svg>")
    }
}
