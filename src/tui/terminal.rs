//! Taking over the terminal, sending it only what has changed, and giving it back whatever happens.
//!
//! ratatui's own backend sends a few bytes for every frame, and colours as 256-colour codes. This
//! sends none for an unchanged frame, and the eight colours that every terminal has.

use std::io::{self, Write, stdout};
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::{DisableMouseCapture, EnableMouseCapture};
use crossterm::terminal::{
    self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen,
};
use crossterm::{cursor, execute};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::Looks;

static TAKEN: AtomicBool = AtomicBool::new(false);
static HAS_MOUSE: AtomicBool = AtomicBool::new(false);
/// A larger terminal is used only this far.
const LARGEST: (u16, u16) = (1000, 500);

/// The terminal in raw mode on its alternate screen. Dropping it, or a panic on any thread,
/// restores the terminal.
pub struct Terminal {
    looks: Looks,
    /// None if the screen may hold anything.
    shown: Option<Buffer>,
}

fn restore() {
    // If these fail, there is no terminal left to restore.
    if HAS_MOUSE.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), DisableMouseCapture);
    }
    if TAKEN.swap(false, Ordering::SeqCst) {
        let _ = execute!(stdout(), EnableLineWrap, LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}

impl Terminal {
    pub fn enter(looks: Looks) -> io::Result<Self> {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        let entered = Self { looks, shown: None };
        TAKEN.store(true, Ordering::SeqCst);
        terminal::enable_raw_mode()?;
        execute!(stdout(), EnterAlternateScreen, DisableLineWrap, cursor::Hide)?;
        if looks.mouse {
            HAS_MOUSE.store(true, Ordering::SeqCst);
            execute!(stdout(), EnableMouseCapture)?;
        }
        Ok(entered)
    }

    /// The area of the last frame.
    pub fn area(&self) -> Rect {
        self.shown.as_ref().map(|shown| shown.area).unwrap_or_default()
    }

    /// The next frame is sent whole.
    pub fn forget(&mut self) {
        self.shown = None;
    }

    pub fn draw(&mut self, render: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        if !TAKEN.load(Ordering::SeqCst) {
            return Err(io::Error::other("a background thread has failed"));
        }
        let size = terminal::window_size()?;
        // A pseudo-terminal that was never given a size says zero.
        let (width, height) =
            if size.columns == 0 || size.rows == 0 { (80, 24) } else { (size.columns, size.rows) };
        let mut next = Buffer::empty(Rect::new(0, 0, width.min(LARGEST.0), height.min(LARGEST.1)));
        render(&mut next);
        self.looks.apply(&mut next);
        let bytes = match self.shown.take().filter(|shown| shown.area == next.area) {
            Some(shown) => changes(&shown, &next),
            None => format!("\x1b[2J{}", changes(&Buffer::empty(next.area), &next)),
        };
        self.shown = Some(next);
        let mut out = stdout().lock();
        out.write_all(bytes.as_bytes()).and_then(|()| out.flush())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

/// The sequence that sets a cell's style (ECMA-48, section 8.3.117).
fn rendition(cell: &Cell) -> String {
    let colours = [
        Color::Black,
        Color::Red,
        Color::Green,
        Color::Yellow,
        Color::Blue,
        Color::Magenta,
        Color::Cyan,
    ];
    let modifiers = [(Modifier::BOLD, 1), (Modifier::DIM, 2), (Modifier::REVERSED, 7)];
    let codes = modifiers
        .into_iter()
        .filter_map(|(modifier, code)| cell.modifier.contains(modifier).then_some(code));
    let codes =
        codes.chain(colours.iter().position(|&colour| colour == cell.fg).map(|index| 30 + index));
    format!("\x1b[0{}m", codes.map(|code| format!(";{code}")).collect::<String>())
}

/// What turns `shown` into `next`. It begins and ends in the plain style.
fn changes(shown: &Buffer, next: &Buffer) -> String {
    let plain = Cell::default();
    let (mut bytes, mut cursor, mut last) = (String::new(), None, &plain);
    let restyle = |from: &Cell, to: &Cell| {
        if (from.fg, from.modifier) == (to.fg, to.modifier) { String::new() } else { rendition(to) }
    };
    for (x, y, cell) in shown.diff(next) {
        bytes += &match cursor {
            Some(at) if at == (x, y) => String::new(),
            Some((before, row)) if row == y && before < x => format!("\x1b[{}C", x - before),
            _ => format!("\x1b[{};{}H", y + 1, x + 1),
        };
        bytes += &restyle(last, cell);
        bytes += cell.symbol();
        (cursor, last) = (Some((x + cell.symbol().width() as u16, y)), cell);
    }
    bytes + &restyle(last, &plain)
}
