//! The inside of a panel: filled areas, with lines and symbols on top.
//!
//! A cell of the terminal has two colours and one character. The edge of an area is therefore drawn
//! with the blocks ▁ to ▇, and a line with braille dots on the colour of the area beneath it.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};

use super::shades::{self, Fill};
use crate::figure::{Ink, Point};
use crate::tui::appearance::Appearance;
use crate::tui::theme;

/// Areas are filled in this many horizontal strips for each row of text.
pub const STRIPS: usize = 8;
const LOWER_BLOCKS: [char; STRIPS] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇'];
/// A band that is this many rows high has no room for a line of dots inside it, and is drawn solid. A
/// still thinner one is left to its line: half a cell would overstate the error.
const THIN_BAND: Range<f64> = 0.4..1.5;
const BRAILLE: u32 = 0x2800;
/// The bit of each braille dot, by row from the top and by column.
const BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy)]
pub enum Stroke {
    Solid,
    Dashed,
    Dotted,
}

impl Stroke {
    fn has_dot(self, position: i32) -> bool {
        match self {
            Self::Solid => true,
            Self::Dashed => position.rem_euclid(6) < 4,
            Self::Dotted => position.rem_euclid(2) == 0,
        }
    }
}

#[derive(Clone, Copy, Default)]
enum Glyph {
    #[default]
    Empty,
    /// A piece of a straight guide line, which any other mark replaces.
    Rule(char, Ink),
    /// A piece of a line that is drawn as a filled area. Only a symbol replaces it.
    Filled,
    Dots(u8, Ink),
    Symbol(char, Ink),
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// From the top.
    strips: [Option<Fill>; STRIPS],
    glyph: Glyph,
}

impl Cell {
    /// What covers most of the cell. A fill wins a draw against the background.
    fn main_fill(&self) -> Option<Fill> {
        let share = |fill: &Option<Fill>| self.strips.iter().filter(|&strip| strip == fill).count();
        self.strips.into_iter().max_by_key(|fill| (share(fill), fill.is_some())).flatten()
    }

    /// The character and the style that come nearest to the strips.
    fn block(&self, appearance: Appearance) -> (char, Style) {
        let colour = |fill: Option<Fill>| fill.map_or(Color::Reset, |fill| fill.colour(appearance));
        let colours = self.strips.map(colour);
        let top = colours[0];
        let bottom = colours[STRIPS - 1];
        if top == bottom {
            return (' ', Style::new().bg(colour(self.main_fill())));
        }
        // A third colour in the middle is shared between the two.
        let count = |wanted: Color| colours.iter().filter(|&&own| own == wanted).count();
        let lower = (STRIPS + count(bottom) - count(top)) / 2;
        // The terminal's own background can be the colour of a character only by reversal.
        let style = match bottom {
            Color::Reset => theme::SELECTED.fg(top),
            _ => Style::new().fg(bottom).bg(top),
        };
        (LOWER_BLOCKS[lower], style)
    }
}

/// Points are given as fractions: from the left edge to the right one, and from the middle of the
/// lowest row to the middle of the highest, where the labels of the y axis stand.
pub struct Canvas {
    appearance: Appearance,
    area: Rect,
    cells: Vec<Cell>,
    /// For each column, the top and bottom of the theory's band if that is too thin to hold a line.
    thin_band: Vec<Option<(f64, f64)>>,
}

impl Canvas {
    pub fn new(area: Rect, appearance: Appearance) -> Self {
        Self {
            appearance,
            area,
            cells: vec![Cell::default(); area.area() as usize],
            thin_band: vec![None; area.width.into()],
        }
    }

    pub fn columns(&self) -> usize {
        self.area.width.into()
    }

    pub fn rows(&self) -> usize {
        self.area.height.into()
    }

    /// The position in cells from the top left corner.
    pub fn position(&self, (x, y): Point) -> Point {
        // The small offsets keep a point at the right edge inside, and one at a tick off a boundary.
        (x * (self.columns() as f64 - 1e-6), 0.4999 + (1.0 - y) * (self.rows() as f64 - 1.0))
    }

    /// The inverse of [`Self::position`].
    pub fn fractions(&self, (column, row): Point) -> Point {
        (column / self.columns() as f64, 1.0 - (row - 0.5) / (self.rows() as f64 - 1.0).max(1.0))
    }

    fn cell(&mut self, (column, row): Point) -> Option<&mut Cell> {
        let is_inside = (0.0..self.columns() as f64).contains(&column)
            && (0.0..self.rows() as f64).contains(&row);
        let index = is_inside.then(|| row as usize * self.columns() + column as usize)?;
        self.cells.get_mut(index)
    }

    /// Fills the part of a column between two heights, given in rows from the top.
    pub fn fill(&mut self, column: usize, (top, bottom): (f64, f64), fill: Fill) {
        let columns = self.columns();
        let strips = self.rows() * STRIPS;
        let strip_at = |row: f64| ((row * STRIPS as f64).round() as usize).min(strips);
        for strip in strip_at(top)..strip_at(bottom) {
            self.cells[strip / STRIPS * columns + column].strips[strip % STRIPS] = Some(fill);
        }
    }

    /// Fills a column as [`Self::fill`] does, for a band that may get a line on top.
    pub fn band(&mut self, column: usize, (top, bottom): (f64, f64), ink: Ink) {
        self.fill(column, (top, bottom), Fill::Band(ink));
        if ink == Ink::Theory && THIN_BAND.contains(&(bottom - top)) {
            self.thin_band[column] = Some((top, bottom));
        }
    }

    /// A guide line across the canvas.
    pub fn level(&mut self, y: f64, ink: Ink) {
        let (_, row) = self.position((0.0, y));
        if (row.fract() - 0.5).abs() > 0.2 {
            return self.line((0.0, y), (1.0, y), Stroke::Dotted, ink);
        }
        let symbol = if ink == Ink::Theory { '─' } else { '┈' };
        (0..self.columns()).for_each(|column| self.rule((column as f64, row), symbol, ink));
    }

    /// A guide line from the top to the bottom.
    pub fn upright(&mut self, x: f64, ink: Ink) {
        let (column, _) = self.position((x, 0.0));
        (0..self.rows()).for_each(|row| self.rule((column, row as f64), '│', ink));
    }

    fn rule(&mut self, position: Point, symbol: char, ink: Ink) {
        if let Some(cell) = self.cell(position).filter(|cell| matches!(cell.glyph, Glyph::Empty)) {
            cell.glyph = Glyph::Rule(symbol, ink);
        }
    }

    pub fn symbol(&mut self, point: Point, symbol: char, ink: Ink) {
        if let Some(cell) = self.cell(self.position(point)) {
            cell.glyph = Glyph::Symbol(symbol, ink);
        }
    }

    /// As [`Self::symbol`], but a point above or below the canvas becomes an arrow at that edge.
    pub fn point(&mut self, (x, y): Point, symbol: char, ink: Ink) {
        match self.position((x, y)).1 {
            ..0.0 => self.symbol((x, 1.0), '↑', ink),
            row if row >= self.rows() as f64 => self.symbol((x, 0.0), '↓', ink),
            _ => self.symbol((x, y), symbol, ink),
        }
    }

    /// An upright bar from `low` to `high`, to the nearest half of a row.
    pub fn bar(&mut self, x: f64, (low, high): (f64, f64), ink: Ink) {
        let (column, top) = self.position((x, high));
        let (_, bottom) = self.position((x, low));
        for row in 0..self.rows() {
            let covers = |part: f64| (top..=bottom).contains(&(row as f64 + part));
            let symbol = match (covers(0.25), covers(0.75)) {
                (true, true) => '│',
                (true, false) => '╵',
                (false, true) => '╷',
                (false, false) => continue,
            };
            if let Some(cell) = self.cell((column, row as f64)) {
                cell.glyph = Glyph::Symbol(symbol, ink);
            }
        }
    }

    /// Dots count two to a column and four to a row. They do not replace a symbol, and a cell takes
    /// the ink of its last dot.
    fn dot(&mut self, (x, y): (i32, i32), ink: Ink) {
        let column = f64::from(x) / 2.0;
        let row = f64::from(y) / 4.0;
        let band = self.thin_band.get(column as usize).copied().flatten();
        let is_in_thin_band =
            band.is_some_and(|(top, bottom)| (top - 0.75..bottom + 0.5).contains(&row));
        let has_solid_fills = self.appearance.has_solid_fills();
        let Some(cell) = self.cell((column, row)) else { return };
        let bit = BITS[y as usize % 4][x as usize % 2];
        cell.glyph = match cell.glyph {
            symbol @ Glyph::Symbol(..) => symbol,
            // Dots would hide a thin band, so there the band itself is the line, half a cell thick.
            _ if is_in_thin_band && ink == Ink::Theory && has_solid_fills => {
                let half = y as usize % 4 / 2 * STRIPS / 2;
                cell.strips[half..half + STRIPS / 2].fill(Some(Fill::Band(ink)));
                Glyph::Filled
            }
            Glyph::Filled => Glyph::Filled,
            Glyph::Dots(bits, _) => Glyph::Dots(bits | bit, ink),
            Glyph::Empty | Glyph::Rule(..) => Glyph::Dots(bit, ink),
        };
    }

    pub fn line(&mut self, from: Point, to: Point, stroke: Stroke, ink: Ink) {
        let [from, to] = [from, to].map(|end| self.position(end)).map(|(x, y)| (2.0 * x, 4.0 * y));
        if ![from.0, from.1, to.0, to.1].iter().all(|value| value.is_finite()) {
            return;
        }
        // Only the part on the canvas is walked (Liang and Barsky, ACM Trans. Graph. 3 (1984) 1).
        let across = to.0 - from.0;
        let down = to.1 - from.1;
        let mut enter = 0f64;
        let mut leave = 1f64;
        for (start, change, size) in
            [(from.0, across, 2 * self.columns()), (from.1, down, 4 * self.rows())]
        {
            let [a, b] = [-1.0, size as f64 + 1.0].map(|edge| (edge - start) / change);
            enter = enter.max(a.min(b));
            leave = leave.min(a.max(b));
        }
        if enter > leave {
            return;
        }
        let steps = ((leave - enter) * across.abs().max(down.abs())).ceil().max(1.0);
        for step in 0..=steps as u32 {
            let t = enter + (leave - enter) * f64::from(step) / steps;
            let dot = ((from.0 + t * across).floor() as i32, (from.1 + t * down).floor() as i32);
            if stroke.has_dot(if across.abs() >= down.abs() { dot.0 } else { dot.1 }) {
                self.dot(dot, ink);
            }
        }
    }

    pub fn render(&self, buffer: &mut Buffer) {
        let appearance = self.appearance;
        for (position, cell) in self.area.positions().zip(&self.cells) {
            let fill = cell.main_fill();
            let on_fill = |ink| match fill.filter(|_| appearance.has_solid_fills()) {
                Some(fill) => fill.style_on(ink, appearance),
                None => shades::style(ink),
            };
            let (character, style) = match (cell.glyph, fill) {
                (Glyph::Symbol(symbol, ink) | Glyph::Rule(symbol, ink), _) => {
                    (symbol, on_fill(ink))
                }
                (Glyph::Dots(bits, ink), _) => {
                    (char::from_u32(BRAILLE | u32::from(bits)).unwrap_or(' '), on_fill(ink))
                }
                _ if appearance.has_solid_fills() => cell.block(appearance),
                (_, Some(fill)) => (fill.character(), theme::PLAIN),
                (_, None) => continue,
            };
            if let Some(target) = buffer.cell_mut(position) {
                target.set_char(character).set_style(style);
            }
        }
    }
}
