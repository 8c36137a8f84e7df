//! One line of text that the user types, with the shell's editing keys.

use crossterm::event::{Event, KeyEvent};
use ratatui::text::{Line, Span};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};
use unicode_width::UnicodeWidthStr;

use crate::text::Printable;
use crate::tui::theme;

/// In bytes. What is typed beyond this is dropped.
const LONGEST: usize = 1000;

#[derive(Default)]
pub struct Editor(Input);

impl Editor {
    pub fn new(text: &str) -> Self {
        Self(Input::new(text.to_owned()))
    }

    pub fn text(&self) -> &str {
        self.0.value()
    }

    fn handle(&mut self, request: InputRequest) {
        if self.text().len() < LONGEST || !matches!(request, InputRequest::InsertChar(_)) {
            self.0.handle(request);
        }
    }

    pub fn press(&mut self, key: KeyEvent) {
        to_input_request(&Event::Key(key)).into_iter().for_each(|request| self.handle(request));
    }

    /// Inserts the first line of `text`. A line break in it does not count as the enter key.
    pub fn paste(&mut self, text: &str) {
        let spaced = text.trim().chars().map(|c| if c == '\t' { ' ' } else { c });
        for character in spaced.take_while(|c| !c.is_control()).take(LONGEST) {
            self.handle(InputRequest::InsertChar(character));
        }
    }

    /// The text after `prompt`, with the cursor. If it is too long, its beginning is left out.
    pub fn line(&self, prompt: &str, width: u16) -> Line<'static> {
        let mut characters = self.text().chars();
        let before: String = characters.by_ref().take(self.0.cursor()).collect();
        let mut before = format!("{prompt}{}", Printable(&before));
        while !before.is_empty() && before.width() >= width.into() {
            before.remove(0);
        }
        let at_cursor = characters.next().unwrap_or(' ').to_string();
        Line::from(vec![
            Span::styled(before, theme::STRONG),
            Span::styled(Printable(&at_cursor).to_string(), theme::SELECTED),
            Span::styled(Printable(characters.as_str()).to_string(), theme::STRONG),
        ])
    }
}
