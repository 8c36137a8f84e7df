//! What a table of keys is made of. The tables feed the handler, the footer, the help and the palette.

use crossterm::event::KeyCode;
use ratatui::text::{Line, Span};

use super::theme;
use super::widgets::fitted;

/// An entry of the footer.
#[derive(Clone, Copy)]
pub struct Hint {
    /// The keys as they are written, which may include those of a related action.
    pub keys: &'static str,
    pub word: &'static str,
    /// The higher, the longer it stays as the room narrows.
    pub rank: u8,
}

impl Hint {
    pub const fn new(keys: &'static str, word: &'static str, rank: u8) -> Self {
        Self { keys, word, rank }
    }
}

/// An action of type `A`, with the keys that cause it.
#[derive(Clone, Copy)]
pub struct Binding<A> {
    pub codes: &'static [KeyCode],
    pub action: A,
    /// What it does. The palette finds it by these words, and best by the first.
    pub text: &'static str,
    pub hint: Option<Hint>,
}

pub const fn bind<A>(codes: &'static [KeyCode], action: A, text: &'static str) -> Binding<A> {
    Binding { codes, action, text, hint: None }
}

impl<A: Copy> Binding<A> {
    /// Gives it an entry in the footer.
    pub const fn hint(self, keys: &'static str, word: &'static str, rank: u8) -> Self {
        Self { hint: Some(Hint::new(keys, word, rank)), ..self }
    }

    pub fn map<B>(self, wrap: impl FnOnce(A) -> B) -> Binding<B> {
        Binding { codes: self.codes, action: wrap(self.action), text: self.text, hint: self.hint }
    }

    /// Its keys as they are written.
    pub fn label(&self) -> String {
        let name = |code: &KeyCode| match code {
            KeyCode::Char(' ') => "space".to_owned(),
            KeyCode::Char(character) => character.to_string(),
            KeyCode::Up => "↑".to_owned(),
            KeyCode::Down => "↓".to_owned(),
            KeyCode::Left => "←".to_owned(),
            KeyCode::Right => "→".to_owned(),
            KeyCode::BackTab => "shift-tab".to_owned(),
            other => other.to_string().to_lowercase(),
        };
        self.codes.iter().map(name).collect::<Vec<_>>().join(" ")
    }
}

/// As many of `hints` as fit into `width`.
pub fn footer(hints: impl IntoIterator<Item = Hint>, width: u16) -> Line<'static> {
    let entry = |Hint { keys, word, rank }| {
        (rank, Line::from(vec![Span::styled(keys, theme::ACCENT), format!(" {word}").into()]))
    };
    fitted(hints.into_iter().map(entry).collect(), width)
}
