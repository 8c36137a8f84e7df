//! Regenerates the README's picture from the real interface: `cargo test --release --test picture`.

#[allow(dead_code)]
#[path = "../cli/pty.rs"]
mod pty;
#[allow(dead_code)]
#[path = "../cli/support.rs"]
mod support;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::time::Duration;

use vt100::{Cell, Color, Screen};

const COLUMNS: u16 = 140;
const ROWS: u16 = 44;
/// The size of a cell, and the margin around all of them.
const WIDTH: f64 = 9.0;
const HEIGHT: f64 = 18.0;
const MARGIN: f64 = 12.0;
const PAPER: &str = "#14161a";
const INK: &str = "#dcdfe4";
const DIM_INK: &str = "#858b96";
const BASIC: [&str; 8] =
    ["#000000", "#ef6b6b", "#7ec96b", "#e5c062", "#2f5fb3", "#c98ade", "#4cc6d0", "#d3d7cf"];

fn colour(colour: Color) -> Option<String> {
    match colour {
        Color::Default => None,
        Color::Idx(index @ ..16) => Some(BASIC[usize::from(index % 8)].to_owned()),
        Color::Idx(index @ 232..) => {
            Some(format!("#{0:02x}{0:02x}{0:02x}", 8 + 10 * (index - 232)))
        }
        // xterm's cube of 6 × 6 × 6 colours.
        Color::Idx(index) => {
            let level =
                |unit: u8| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / unit % 6)];
            Some(format!("#{:02x}{:02x}{:02x}", level(36), level(6), level(1)))
        }
        Color::Rgb(red, green, blue) => Some(format!("#{red:02x}{green:02x}{blue:02x}")),
    }
}

/// The colours of a cell's character and of its background.
fn colours(cell: &Cell) -> (String, String) {
    let usual = if cell.dim() { DIM_INK } else { INK };
    let front = colour(cell.fgcolor()).unwrap_or_else(|| usual.to_owned());
    let back = colour(cell.bgcolor()).unwrap_or_else(|| PAPER.to_owned());
    if cell.inverse() { (back, front) } else { (front, back) }
}

/// Left, top, width and height, in fractions of a cell.
type Rectangle = [f64; 4];

/// Lines, blocks and braille as rectangles, so that they join up whatever fonts a reader has.
fn shapes(character: char) -> Option<Vec<Rectangle>> {
    /// Each character with the arms that it has: left, right, up and down.
    const LINES: [(&str, &str); 12] = [
        ("─━", "lr"),
        ("│┃", "ud"),
        ("┌┏", "rd"),
        ("┐┓", "ld"),
        ("└┗", "ru"),
        ("┘┛", "lu"),
        ("┤", "lud"),
        ("┬", "lrd"),
        ("╵", "u"),
        ("╷", "d"),
        ("╸", "l"),
        ("╺", "r"),
    ];
    let code = u32::from(character);
    if let Some(bits) = code.checked_sub(0x2800).filter(|&bits| bits < 256) {
        let places = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
        let dots = (0..8).zip(places).filter(|(bit, _)| bits >> bit & 1 == 1);
        let dot = |(_, (x, y))| [0.1 + 0.5 * f64::from(x), 0.05 + 0.25 * f64::from(y), 0.3, 0.15];
        return Some(dots.map(dot).collect());
    }
    if ('▁'..='█').contains(&character) {
        let height = f64::from(code - 0x2580) / 8.0;
        return Some(vec![[0.0, 1.0 - height, 1.0, height]]);
    }
    let (_, arms) = LINES.iter().find(|(characters, _)| characters.contains(character))?;
    let thickness = if "━┃┏┓┗┛╸╺".contains(character) { 3.0 } else { 1.2 };
    let (wide, high) = (thickness / WIDTH, thickness / HEIGHT);
    let (left, top) = (0.5 - wide / 2.0, 0.5 - high / 2.0);
    let arm = |arm| match arm {
        'l' => [0.0, top, left + wide, high],
        'r' => [left, top, 1.0 - left, high],
        'u' => [left, 0.0, wide, top + high],
        _ => [left, top, wide, 1.0 - top],
    };
    Some(arms.chars().map(arm).collect())
}

fn svg(screen: &Screen) -> Result<String, std::fmt::Error> {
    // Backgrounds come before what is drawn on them, and each colour is one path.
    let mut paths: BTreeMap<(bool, String), String> = BTreeMap::new();
    let mut texts = String::new();
    for row in 0..ROWS {
        let top = MARGIN + f64::from(row) * HEIGHT;
        // For each colour and weight, the x of each character, and the characters.
        let mut letters: BTreeMap<(String, bool), (String, String)> = BTreeMap::new();
        for (column, cell) in (0..COLUMNS).filter_map(|x| Some((x, screen.cell(row, x)?))) {
            let left = MARGIN + f64::from(column) * WIDTH;
            let mut fill = |layer, [x, y, width, height]: Rectangle| {
                let (x, y) = (left + x * WIDTH, top + y * HEIGHT);
                let (width, height) = (width * WIDTH, height * HEIGHT);
                let outline = format!("M{x:.1} {y:.1}h{width:.1}v{height:.1}h-{width:.1}z");
                paths.entry(layer).or_default().push_str(&outline.replace(".0", ""));
            };
            let (front, back) = colours(cell);
            if back != PAPER {
                fill((false, back), [0.0, 0.0, 1.0, 1.0]);
            }
            let character = cell.contents().chars().next().unwrap_or(' ');
            if let Some(shapes) = shapes(character) {
                shapes.into_iter().for_each(|shape| fill((true, front.clone()), shape));
            } else if character != ' ' {
                let (places, text) = letters.entry((front, cell.bold())).or_default();
                write!(places, "{left} ")?;
                match character {
                    '<' | '>' | '&' => write!(text, "&#{};", u32::from(character))?,
                    _ => text.push(character),
                }
            }
        }
        for ((colour, is_bold), (places, text)) in letters {
            let weight = if is_bold { r#" font-weight="bold""# } else { "" };
            let (x, y) = (places.trim_end(), top + 13.5);
            writeln!(texts, r#"<text x="{x}" y="{y}" fill="{colour}"{weight}>{text}</text>"#)?;
        }
    }
    let width = 2.0 * MARGIN + f64::from(COLUMNS) * WIDTH;
    let height = 2.0 * MARGIN + f64::from(ROWS) * HEIGHT;
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="15"><rect width="100%" height="100%" rx="8" fill="{PAPER}"/>"#
    );
    for ((_, colour), outline) in paths {
        write!(svg, "\n<path fill=\"{colour}\" d=\"{outline}\"/>")?;
    }
    Ok(format!("{svg}\n{texts}</svg>\n"))
}

fn main() {
    let scratch = support::Scratch::new();
    let mut terminal = pty::Terminal::open(&scratch, "h1-dijets");
    terminal.wait_for("4 Fit");
    terminal.resize(COLUMNS, ROWS);
    terminal.wait_for("finished");
    terminal.press("v3vv1");
    terminal.wait_for("saddle");
    terminal.record(Duration::from_secs(3));
    let path = support::project("docs/screen.svg");
    std::fs::write(&path, svg(terminal.screen()).unwrap()).unwrap();
    println!("written to {}", path.display());
}
