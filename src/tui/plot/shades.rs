//! The colours and characters that stand for the inks and shades of a figure.

use ratatui::style::{Color, Style};

use crate::figure::{Ink, Map, Symbol};
use crate::tui::appearance::Appearance;
use crate::tui::theme;

/// From dark to bright. The indices are those of xterm's colour cube.
const MANY_SHADES: [u8; Map::LEVELS] = [17, 18, 24, 30, 36, 72, 114, 150, 186, 228];
const BASIC_SHADES: [Color; 5] =
    [Color::Blue, Color::Cyan, Color::Green, Color::Yellow, Color::Gray];
const SHADE_CHARACTERS: [char; 5] = [' ', '·', '░', '▒', '▓'];

/// What an area is filled with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fill {
    Band(Ink),
    /// A level of a [`Map`].
    Shade(usize),
}

impl Fill {
    /// Bands keep to the basic colours, which the user's theme has chosen to suit its background.
    pub fn colour(self, appearance: Appearance) -> Color {
        match self {
            Self::Band(Ink::Theory) if appearance.is_light() => Color::Cyan,
            Self::Band(Ink::Theory) => Color::Blue,
            Self::Band(_) => Color::Green,
            Self::Shade(level) if appearance.has_many_colours() => {
                Color::Indexed(MANY_SHADES[level])
            }
            Self::Shade(level) => BASIC_SHADES[level * BASIC_SHADES.len() / Map::LEVELS],
        }
    }

    /// What stands for it where there are no solid fills.
    pub fn character(self) -> char {
        match self {
            Self::Band(Ink::Theory) => '░',
            Self::Band(_) => '·',
            Self::Shade(level) => SHADE_CHARACTERS[level * SHADE_CHARACTERS.len() / Map::LEVELS],
        }
    }

    /// The style of a mark that lies on this fill.
    pub fn style_on(self, ink: Ink, appearance: Appearance) -> Style {
        let own = match self {
            Self::Band(_) if matches!(ink, Ink::Theory | Ink::Muted) => theme::STRONG,
            Self::Band(_) => style(ink),
            Self::Shade(level) if appearance.has_many_colours() => {
                // These are white and black, whatever the user's theme.
                theme::STRONG.fg(Color::Indexed(if level < 4 { 231 } else { 16 }))
            }
            Self::Shade(_) if self.colour(appearance) == Color::Blue => {
                theme::STRONG.fg(Color::Gray)
            }
            Self::Shade(_) => theme::PLAIN.fg(Color::Black),
        };
        own.bg(self.colour(appearance))
    }
}

pub fn style(ink: Ink) -> Style {
    match ink {
        Ink::Theory => theme::ACCENT,
        Ink::Data => theme::STRONG,
        Ink::Reference => theme::WARNING,
        Ink::Highlight => theme::WARNING.patch(theme::STRONG),
        Ink::Earlier => theme::SECOND,
        Ink::Goal | Ink::Outer => theme::GOOD,
        Ink::Muted => theme::FAINT,
    }
}

/// The character for a point. Its shape tells the selected and the excluded ones apart without colour.
pub fn character(symbol: Symbol, ink: Ink) -> char {
    match (symbol, ink) {
        (Symbol::Diamond, _) | (Symbol::Dot, Ink::Highlight) => '◆',
        (Symbol::Cross, _) | (Symbol::Dot, Ink::Muted) => '×',
        (Symbol::Dot, _) => '●',
        (Symbol::Ring, _) => '∘',
    }
}

/// The style of a cell of a correlation matrix: red if positive, blue if negative.
pub fn correlation(value: f64, appearance: Appearance) -> Style {
    const REDS: [u8; 5] = [255, 224, 217, 210, 203];
    const BLUES: [u8; 5] = [255, 189, 153, 111, 69];
    let step = ((value.abs() * 5.0) as usize).min(4);
    let colour = if value < 0.0 { Color::Blue } else { Color::Red };
    if appearance.has_many_colours() && !appearance.no_color {
        let shade = if value < 0.0 { BLUES[step] } else { REDS[step] };
        return theme::PLAIN.fg(Color::Indexed(16)).bg(Color::Indexed(shade));
    }
    match step {
        0 => theme::FAINT,
        1 => theme::PLAIN,
        2 => theme::STRONG.fg(colour),
        _ => theme::SELECTED.fg(colour),
    }
}
