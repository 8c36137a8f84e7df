//! Drawing with braille dots, two across and four down in each cell.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

/// A point as fractions of the canvas: from left to right, and from the middle of the lowest row to
/// that of the highest.
pub type Point = (f64, f64);

const BRAILLE: u32 = 0x2800;
/// The bit of each dot, by row from the top and by column.
const BITS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

/// How many of every six dots a line has.
#[derive(Clone, Copy)]
pub enum Stroke {
    Dotted = 1,
    Dashed = 4,
    Solid = 6,
}

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub area: Rect,
}

impl Canvas<'_> {
    /// The number of dots across and down.
    pub fn dots(&self) -> (i32, i32) {
        (2 * i32::from(self.area.width), 4 * i32::from(self.area.height))
    }

    /// The position in dots from the top left corner, not yet rounded.
    fn position(&self, (x, y): Point) -> (f64, f64) {
        let (across, down) = self.dots();
        (x * f64::from(across - 1), 1.49 + (1.0 - y) * f64::from(down - 4))
    }

    /// The nearest dot, which may lie outside.
    pub fn dot_at(&self, point: Point) -> (i32, i32) {
        let (x, y) = self.position(point);
        (x.round() as i32, y.round() as i32)
    }

    fn cell(&mut self, (x, y): (i32, i32)) -> Option<&mut ratatui::buffer::Cell> {
        let (across, down) = self.dots();
        let is_inside = (0..across).contains(&x) && (0..down).contains(&y);
        is_inside
            .then(|| (self.area.x + x as u16 / 2, self.area.y + y as u16 / 4))
            .and_then(|at| self.buffer.cell_mut(at))
    }

    /// A cell takes the style of the last dot set in it. Symbols are not overdrawn.
    pub fn set(&mut self, dot: (i32, i32), style: Style) {
        let Some(cell) = self.cell(dot) else { return };
        let before = match cell.symbol().chars().next().map_or(0, u32::from) {
            0x20 => 0,
            code @ BRAILLE..=0x28ff => code,
            _ => return,
        };
        let bit = BITS[dot.1 as usize % 4][dot.0 as usize % 2];
        cell.reset();
        cell.set_char(char::from_u32(BRAILLE | before | bit).unwrap_or(' ')).set_style(style);
    }

    pub fn symbol(&mut self, point: Point, symbol: char, style: Style) {
        if let Some(cell) =
            self.cell(self.dot_at(point)).filter(|_| point.0.is_finite() && point.1.is_finite())
        {
            cell.reset();
            cell.set_char(symbol).set_style(style);
        }
    }

    pub fn line(&mut self, from: Point, to: Point, stroke: Stroke, style: Style) {
        // The part of the line that lies on the canvas (Liang and Barsky).
        let mut enter = 0f64;
        let mut leave = 1f64;
        let overhang = 2.0 / f64::from(self.dots().1 - 4).max(1.0);
        for (start, change, margin) in
            [(from.0, to.0 - from.0, 1e-9), (from.1, to.1 - from.1, overhang)]
        {
            let a = (-margin - start) / change;
            let b = (1.0 + margin - start) / change;
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        let along = |t: f64| (from.0 + t * (to.0 - from.0), from.1 + t * (to.1 - from.1));
        if enter > leave || ![from.0, from.1, to.0, to.1].iter().all(|value| value.is_finite()) {
            return;
        }
        let first = self.position(along(enter));
        let last = self.position(along(leave));
        let across = (last.0 - first.0).abs();
        let down = (last.1 - first.1).abs();
        let steps = across.max(down).ceil().max(1.0);
        for step in 0..=steps as u32 {
            let dot = self.dot_at(along(enter + (leave - enter) * f64::from(step) / steps));
            if (if across >= down { dot.0 } else { dot.1 }).rem_euclid(6) < stroke as i32 {
                self.set(dot, style);
            }
        }
    }
}
