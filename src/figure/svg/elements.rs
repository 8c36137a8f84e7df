//! SVG's text and paths, and the colours of the figures.

use std::fmt::{self, Display, Formatter};

use crate::figure::description::{Ink, Map, Point};
use crate::text::Markup;

// Okabe and Ito's colours, which stay apart for colour-blind readers.
pub const BLUE: &str = "#0072b2";
pub const RED: &str = "#d55e00";
pub const BLACK: &str = "#000";

/// The shades of a map, from dark to bright.
pub const SHADES: [&str; Map::LEVELS] = [
    "#00005f", "#000087", "#005f87", "#008787", "#00af87", "#5faf87", "#87d787", "#afd787",
    "#d7d787", "#ffff87",
];

pub fn colour(ink: Ink) -> &'static str {
    match ink {
        Ink::Theory => BLUE,
        Ink::Outer => "#e69f00",
        Ink::Data => BLACK,
        Ink::Reference | Ink::Highlight => RED,
        Ink::Earlier => "#cc79a7",
        Ink::Goal => "#009e73",
        Ink::Muted => "#b8b8b8",
    }
}

/// `text` as markup, with the subscripts that plain text can only hint at.
pub fn typeset(text: &str) -> String {
    const SUBSCRIPTS: [(&str, &str, &str); 2] = [("pT", "p", "T"), ("z_max", "z", "max")];
    SUBSCRIPTS.iter().fold(Markup(text).to_string(), |markup, (plain, base, index)| {
        // The thin space carries the step back up to the line.
        let lowered = format!(r#"<tspan dy="5" font-size="72%">{index}</tspan>"#);
        markup.replace(plain, &format!(r#"{base}{lowered}<tspan dy="-5">&#8202;</tspan>"#))
    })
}

pub fn text(
    f: &mut Formatter,
    (x, y): Point,
    attributes: &str,
    markup: impl Display,
) -> fmt::Result {
    writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{markup}</text>"#)
}

/// One path of several strokes, each through its points.
pub fn path(
    f: &mut Formatter,
    attributes: &str,
    strokes: impl IntoIterator<Item = Vec<Point>>,
) -> fmt::Result {
    const FAR: f64 = 1e4;
    write!(f, r#"<path {attributes} d=""#)?;
    for stroke in strokes {
        let finite = stroke.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite());
        for (index, (x, y)) in finite.enumerate() {
            let command = if index == 0 { 'M' } else { 'L' };
            write!(f, "{command}{:.1} {:.1}", x.clamp(-FAR, FAR), y.clamp(-FAR, FAR))?;
        }
    }
    writeln!(f, r#""/>"#)
}
