//! FitState a finished screen to what the terminal can show.

use ratatui::buffer::Buffer;
use ratatui::style::Color;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Background {
    Dark,
    Light,
}

#[derive(Clone, Copy, Debug, Default, clap::Args)]
#[command(next_help_heading = "The interface")]
pub struct Appearance {
    /// Draw with ASCII only, for fonts without braille
    #[arg(long)]
    pub ascii: bool,
    /// The terminal's background [default: what COLORFGBG says, else dark]
    #[arg(long)]
    pub background: Option<Background>,
    /// Use no colours, as with NO_COLOR
    #[arg(long)]
    pub no_color: bool,
    /// Let a click choose the pane, and the wheel scroll
    #[arg(long)]
    pub mouse: bool,
}

impl Appearance {
    /// Adds what the environment says.
    pub fn detected(self) -> Self {
        let variable = |name| std::env::var(name).unwrap_or_default();
        let is_light =
            ["7", "15"].contains(&variable("COLORFGBG").rsplit(';').next().unwrap_or(""));
        let lacks_fonts = variable("TERM") == "linux" || variable("TERM").starts_with("vt");
        Self {
            ascii: self.ascii || lacks_fonts || !locale_has_unicode(),
            background: self.background.or(is_light.then_some(Background::Light)),
            no_color: self.no_color || !variable("NO_COLOR").is_empty(),
            ..self
        }
    }

    pub fn apply(self, buffer: &mut Buffer) {
        for cell in &mut buffer.content {
            cell.fg = match cell.fg {
                _ if self.no_color => Color::Reset,
                // These two are pale on white.
                Color::Cyan if self.background == Some(Background::Light) => Color::Blue,
                Color::Yellow if self.background == Some(Background::Light) => Color::Red,
                other => other,
            };
        }
        if self.ascii {
            buffer.content.chunks_mut(usize::from(buffer.area.width).max(1)).for_each(to_ascii);
        }
    }
}

/// The first of these variables that is set names the character set (POSIX.1-2024, section 8.2). With
/// none set, as in many containers, the terminal is most likely a modern one.
fn locale_has_unicode() -> bool {
    let values = ["LC_ALL", "LC_CTYPE", "LANG"].map(|name| std::env::var(name).unwrap_or_default());
    let locale = values.into_iter().find(|value| !value.is_empty());
    locale.is_none_or(|locale| locale.to_lowercase().replace('-', "").contains("utf8"))
}

fn to_ascii(row: &mut [ratatui::buffer::Cell]) {
    for index in 0..row.len() {
        let is_spaced = index > 0
            && [index - 1, index + 1]
                .iter()
                .all(|&at| row.get(at).is_some_and(|cell| cell.symbol() == " "));
        if row[index].symbol() == "±" && is_spaced {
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
    const FROM: &str = "─━╌┈–−⁻│┃┤┬┌┐└┘┏┓┗┛²¹ⁿσχμφξαρΔΣ·×•∘▸→←↑↓°±…≤";
    const TO: &str = "-=-.---||++++++++++21nsXufxarDS.x*o>><^v +.<";
    match u32::from(character) {
        // Braille: where in the cell the dots are.
        code @ 0x2800..=0x28ff => match (code & 0x09 != 0, code & 0x36 != 0, code & 0xc0 != 0) {
            (true, false, false) => '\'',
            (false, false, true) => '_',
            (false, true, false) => '-',
            (true, true, false) => '`',
            (false, true, true) => '.',
            _ => ':',
        },
        _ => {
            FROM.chars().zip(TO.chars()).find(|pair| pair.0 == character).map_or('?', |pair| pair.1)
        }
    }
}
