//! The questions in the footer that are asked when a session is saved.

use std::path::{Path, PathBuf};

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::text::Line;

use super::theme;
use super::widgets::Editor;
use crate::session::Existing;
use crate::text::Printable;

pub enum Answer {
    Save(PathBuf, Existing),
    Cancelled,
}

pub struct SavePrompt {
    path: Editor,
    /// Whether the file exists, and the user is being asked about it.
    is_confirming: bool,
}

impl SavePrompt {
    pub fn new(suggested: &Path) -> Self {
        Self { path: Editor::new(&suggested.display().to_string()), is_confirming: false }
    }

    pub fn line(&self, width: u16) -> Line<'static> {
        if !self.is_confirming {
            return self.path.line("save the session as: ", width);
        }
        let path = Printable(self.path.text());
        Line::styled(format!("y overwrites {path}; any other key keeps it"), theme::STRONG)
    }

    /// A paste is no answer to the question whether to overwrite.
    pub fn paste(&mut self, text: &str) {
        if !self.is_confirming {
            self.path.paste(text);
        }
    }

    /// Gives none while the prompt stays open.
    pub fn press(&mut self, key: KeyEvent) -> Option<Answer> {
        let path = PathBuf::from(self.path.text().trim());
        match (std::mem::take(&mut self.is_confirming), key.code) {
            (true, KeyCode::Char('y')) => return Some(Answer::Save(path, Existing::Overwrite)),
            (true, _) => {}
            (false, KeyCode::Esc) => return Some(Answer::Cancelled),
            (false, KeyCode::Enter) if path.exists() => self.is_confirming = true,
            (false, KeyCode::Enter) => return Some(Answer::Save(path, Existing::Keep)),
            (false, _) => self.path.press(key),
        }
        None
    }
}
