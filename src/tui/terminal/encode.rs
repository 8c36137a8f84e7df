//! The bytes that turn one frame into the next.
//!
//! ratatui's own backend sends a few bytes for every frame, and sends all colours as 256-colour
//! codes. This sends nothing for an unchanged frame, and sends the eight basic colours in the form
//! that every terminal knows.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

/// In the order of their codes.
const BASIC_COLOURS: [Color; 8] = [
    Color::Black,
    Color::Red,
    Color::Green,
    Color::Yellow,
    Color::Blue,
    Color::Magenta,
    Color::Cyan,
    Color::Gray,
];
const MODIFIERS: [(Modifier, u8); 4] =
    [(Modifier::BOLD, 1), (Modifier::DIM, 2), (Modifier::UNDERLINED, 4), (Modifier::REVERSED, 7)];
const FOREGROUND: usize = 30;
const BACKGROUND: usize = 40;

/// The parameter that sets the `FOREGROUND` or the `BACKGROUND` to `colour`.
fn colour_code(layer: usize, colour: Color) -> String {
    match (colour, BASIC_COLOURS.iter().position(|&basic| basic == colour)) {
        (Color::Indexed(index), _) => format!("{};5;{index}", layer + 8),
        (_, Some(index)) => (layer + index).to_string(),
        _ => (layer + 9).to_string(),
    }
}

/// The sequence that changes the style of `from` into that of `to` (ECMA-48, section 8.3.117).
fn restyle(from: &Cell, to: &Cell) -> String {
    let plain = Cell::default();
    let mut codes = Vec::new();
    let mut before = from;
    if from.modifier != to.modifier {
        codes.push("0".to_owned());
        let set = MODIFIERS.iter().filter(|(modifier, _)| to.modifier.contains(*modifier));
        codes.extend(set.map(|(_, code)| code.to_string()));
        before = &plain;
    }
    codes.extend((before.bg != to.bg).then(|| colour_code(BACKGROUND, to.bg)));
    codes.extend((before.fg != to.fg).then(|| colour_code(FOREGROUND, to.fg)));
    if codes.is_empty() { String::new() } else { format!("\x1b[{}m", codes.join(";")) }
}

/// What turns `shown` into `next`. It begins and ends in the plain style.
pub fn changes(shown: &Buffer, next: &Buffer) -> String {
    let plain = Cell::default();
    let mut bytes = String::new();
    let mut cursor = None;
    let mut last = &plain;
    for (x, y, cell) in shown.diff(next) {
        // Writing to a string cannot fail.
        let _ = match cursor {
            Some(at) if at == (x, y) => Ok(()),
            Some((before, row)) if row == y && before < x => write!(bytes, "\x1b[{}C", x - before),
            _ => write!(bytes, "\x1b[{};{}H", y + 1, x + 1),
        };
        bytes += &restyle(last, cell);
        bytes += cell.symbol();
        cursor = Some((x + cell.symbol().width() as u16, y));
        last = cell;
    }
    bytes + &restyle(last, &plain)
}
