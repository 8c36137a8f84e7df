//! What the terminal can show, and fitting a finished frame to that.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::Color;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Background {
    Dark,
    Light,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Colours {
    #[value(name = "8")]
    Basic,
    #[value(name = "256")]
    Many,
}

#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "The interface")]
pub struct Appearance {
    /// Draw with ASCII only [default: if the locale is not UTF-8]
    #[arg(long)]
    pub ascii: bool,
    /// The terminal's background [default: what COLORFGBG says, else dark]
    #[arg(long)]
    pub background: Option<Background>,
    /// How many colours shaded maps may use [default: what TERM and COLORTERM say]
    #[arg(long, value_name = "N")]
    pub colors: Option<Colours>,
    /// Use no colours, as with NO_COLOR
    #[arg(long)]
    pub no_color: bool,
    /// Let a click choose a pane or a view, and the wheel scroll
    #[arg(long)]
    pub mouse: bool,
}

/// Empty if it is not set.
fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}

/// The first of these variables that is set names the character set (POSIX.1-2024, section 8.2). With
/// none set, as in many containers, the terminal is most likely a modern one.
fn locale_has_unicode() -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].map(variable).into_iter().find(|v| !v.is_empty());
    locale.is_none_or(|locale| locale.to_lowercase().replace('-', "").contains("utf8"))
}

impl Appearance {
    /// Fills in from the environment what the flags leave open.
    pub fn detected(self) -> Self {
        let terminal = variable("TERM");
        let lacks_fonts = terminal == "linux" || terminal.starts_with("vt");
        let is_light =
            ["7", "15"].contains(&variable("COLORFGBG").rsplit(';').next().unwrap_or(""));
        let has_many = terminal.contains("256color")
            || ["truecolor", "24bit"].contains(&variable("COLORTERM").as_str());
        Self {
            ascii: self.ascii || lacks_fonts || !locale_has_unicode(),
            background: self.background.or(is_light.then_some(Background::Light)),
            colors: self.colors.or(has_many.then_some(Colours::Many)),
            no_color: self.no_color || !variable("NO_COLOR").is_empty(),
            ..self
        }
    }

    pub(super) fn is_light(self) -> bool {
        self.background == Some(Background::Light)
    }

    pub(super) fn has_many_colours(self) -> bool {
        self.colors == Some(Colours::Many)
    }

    /// Whether areas can be filled with solid colour. If not, they are filled with characters.
    pub(super) fn has_solid_fills(self) -> bool {
        !self.ascii && !self.no_color
    }

    /// `text` in the characters that the terminal has.
    pub fn transcribe(self, text: &str) -> String {
        if self.ascii { text.chars().map(nearest_ascii).collect() } else { text.to_owned() }
    }

    pub(super) fn apply(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            if self.no_color {
                cell.set_fg(Color::Reset).set_bg(Color::Reset);
            } else if self.is_light() && !is_fill(cell) {
                // Text in these two colours is too pale on white.
                cell.fg = match cell.fg {
                    Color::Cyan => Color::Blue,
                    Color::Yellow => Color::Red,
                    other => other,
                };
            }
        }
        if self.ascii {
            buffer.content.chunks_mut(usize::from(buffer.area.width).max(1)).for_each(to_ascii);
        }
    }
}

/// Whether the cell is the edge of a filled area, whose colour must match that of its neighbours.
fn is_fill(cell: &Cell) -> bool {
    cell.symbol().starts_with(|symbol| ('▁'..='▇').contains(&symbol))
}

fn to_ascii(row: &mut [Cell]) {
    for index in 0..row.len() {
        let is_space = |at: usize| row.get(at).is_some_and(|cell| cell.symbol() == " ");
        if row[index].symbol() == "±" && index > 0 && is_space(index - 1) && is_space(index + 1) {
            for (cell, character) in row[index - 1..].iter_mut().zip("+/-".chars()) {
                cell.set_char(character);
            }
        } else if !row[index].symbol().is_ascii() {
            let character = row[index].symbol().chars().next().map_or(' ', nearest_ascii);
            row[index].set_char(character);
        }
    }
}

fn nearest_ascii(character: char) -> char {
    const LOOKALIKES: [(&str, &str); 5] = [
        ("─━╌┈╸╺│┃╵╷┤┬┌┐└┘┏┓┗┛", "-=-.--||||++++++++++"),
        ("░▒▓█·×•●∘◆▸‹›→←↑↓", ":+%#.x**o#><>><^v"),
        ("–−⁻°±…≤≥²¹ⁿ", "--- +.<>21n"),
        ("σχμφξαρητγθπ", "sXufxarhtgtp"),
        ("ΔΣ", "DS"),
    ];
    match u32::from(character) {
        ..0x80 => character,
        // For braille, go by whether there are dots at the top, in the middle and at the bottom.
        code @ 0x2800..=0x28ff => match (code & 0x09 != 0, code & 0x36 != 0, code & 0xc0 != 0) {
            (true, false, false) => '\'',
            (false, false, true) => '_',
            (false, true, false) => '-',
            (true, true, false) => '`',
            (false, true, true) => '.',
            _ => '|',
        },
        _ => (LOOKALIKES.iter().flat_map(|(from, to)| from.chars().zip(to.chars())))
            .find_map(|(from, to)| (from == character).then_some(to))
            .unwrap_or('?'),
    }
}
