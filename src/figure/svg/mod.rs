//! Figures as SVG.

mod elements;
mod marks;
mod matrix;
mod panels;

use std::fmt::{self, Display, Formatter};

use super::description::{Body, Figure, Ink, Layer, Mark, Point};
use crate::text::Markup;
use elements::text;
use panels::Arrangement;

/// The room above the body, for the title, the subtitle and the legend, and where these begin.
const HEAD: f64 = 96.0;
const INDENT: f64 = 84.0;
const RIGHT_MARGIN: f64 = 24.0;

/// A figure under its title. It is displayed as an SVG document.
pub struct Svg {
    pub title: String,
    pub subtitle: String,
    pub figure: Figure,
}

/// About how wide `text` is in a font of this size.
fn text_width(text: &str, font_size: f64) -> f64 {
    0.53 * font_size * text.chars().count() as f64
}

/// Only here is there room to draw, and to explain, the inner part of an error bar.
fn legend_text(layer: &Layer) -> String {
    let has_inner_bars = matches!(layer.mark, Mark::Bars(_)) && layer.ink == Ink::Data;
    format!("{}{}", layer.legend, if has_inner_bars { "; inner bars are uncorrelated" } else { "" })
}

fn entry_width(layer: &Layer) -> f64 {
    marks::sample_width(layer) + 26.0 + text_width(&legend_text(layer), 14.0)
}

impl Svg {
    /// `draw_body` fills a picture of `size`.
    fn write(
        &self,
        f: &mut Formatter,
        size: Point,
        draw_body: impl FnOnce(&mut Formatter) -> fmt::Result,
    ) -> fmt::Result {
        let legend = Layer::in_legend(self.figure.panels());
        let head_width = text_width(&self.title, 21.0)
            .max(text_width(&self.subtitle, 14.0))
            .max(legend.iter().copied().map(entry_width).sum());
        let width = (size.0.max(INDENT + head_width) + RIGHT_MARGIN).ceil();
        let height = (HEAD + size.1).ceil();
        let font = r#"font-family="Helvetica, Arial, sans-serif" font-size="15""#;
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" {font}>"#
        )?;
        let title = Markup(&self.title);
        writeln!(f, r##"<title>{title}</title><rect width="100%" height="100%" fill="#fff"/>"##)?;
        text(f, (INDENT, 30.0), r#"font-size="20" font-weight="bold""#, title)?;
        text(f, (INDENT, 53.0), r##"font-size="14" fill="#555""##, Markup(&self.subtitle))?;
        let mut left = INDENT;
        for layer in legend {
            marks::draw_sample(f, layer, (left, HEAD - 18.0))?;
            let after = (left + marks::sample_width(layer) + 6.0, HEAD - 13.0);
            text(f, after, r#"font-size="14""#, Markup(&legend_text(layer)))?;
            left += entry_width(layer);
        }
        writeln!(f, r#"<g transform="translate(0 {HEAD})">"#)?;
        draw_body(f)?;
        writeln!(f, "</g></svg>")
    }
}

impl Display for Svg {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let arrangement = match &self.figure.body {
            Body::Stack(panels) => Arrangement::stack(panels),
            Body::Grid(panels) => Arrangement::grid(panels),
            Body::Matrix(values) => {
                return self.write(f, matrix::size(values), |f| matrix::draw(f, values));
            }
        };
        self.write(f, arrangement.size, |f| arrangement.draw(f))
    }
}
