//! A matrix of correlations as coloured squares.

use std::fmt::{self, Formatter};

use super::elements::{BLACK, BLUE, RED, text};
use crate::figure::description::{Matrix, Point};
use crate::text::Markup;
use crate::text::number::signed;

/// The room for the names, at the left and below.
const NAMES: Point = (160.0, 110.0);

fn side_of_square(matrix: &Matrix) -> f64 {
    (560.0 / matrix.names.len() as f64).clamp(36.0, 90.0)
}

pub fn size(matrix: &Matrix) -> Point {
    let side = matrix.names.len() as f64 * side_of_square(matrix);
    (NAMES.0 + side, NAMES.1 + side)
}

pub fn draw(f: &mut Formatter, matrix: &Matrix) -> fmt::Result {
    let side = side_of_square(matrix);
    let font_size = if side < 50.0 { 13 } else { 17 };
    let below = matrix.names.len() as f64 * side + 14.0;
    for (i, name) in matrix.names.iter().enumerate() {
        let top = i as f64 * side;
        let baseline = top + side / 2.0 + 5.0;
        text(f, (NAMES.0 - 8.0, baseline), r#"text-anchor="end""#, Markup(name))?;
        let middle = NAMES.0 + top + side / 2.0;
        let slanted =
            format!(r#"text-anchor="end" transform="rotate(-45 {middle:.1} {below:.1})""#);
        text(f, (middle + 4.0, below), &slanted, Markup(name))?;
        for (j, &value) in matrix.values.row(i).iter().enumerate() {
            let left = NAMES.0 + j as f64 * side;
            let colour = if value < 0.0 { BLUE } else { RED };
            writeln!(
                f,
                r##"<rect x="{left:.1}" y="{top:.1}" width="{side:.1}" height="{side:.1}" fill="{colour}" fill-opacity="{:.2}" stroke="#fff"/>"##,
                value.abs()
            )?;
            let fill = if value.abs() > 0.7 { "#fff" } else { BLACK };
            let style = format!(r#"text-anchor="middle" font-size="{font_size}" fill="{fill}""#);
            let number = signed(100.0 * value, 0).trim_start_matches('+').replace('-', "−");
            text(f, (left + side / 2.0, baseline), &style, number)?;
        }
    }
    Ok(())
}
