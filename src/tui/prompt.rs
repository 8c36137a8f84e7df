//! Questions in the footer: a parameter's value, and where to save.

use std::path::{Path, PathBuf};

use crossterm::event::KeyCode;

use super::app::App;
use crate::analysis::Edit;
use crate::fit::Parameter;
use crate::session::Existing;
use crate::text::{Printable, shell_word};

const LONGEST_ANSWER: usize = 1000;

enum Question {
    Value(Parameter),
    Path,
    Overwrite(PathBuf),
}

pub struct Prompt {
    question: Question,
    typed: String,
}

impl Prompt {
    pub fn value(parameter: Parameter) -> Self {
        Self { question: Question::Value(parameter), typed: String::new() }
    }

    pub fn path(suggested: &Path) -> Self {
        Self { question: Question::Path, typed: suggested.display().to_string() }
    }

    pub fn line(&self) -> String {
        let typed = Printable(&self.typed);
        match &self.question {
            Question::Value(parameter) => format!("{parameter} = {typed}_"),
            Question::Path => format!("save the session as: {typed}_"),
            Question::Overwrite(_) => format!("y overwrites {typed}; any other key keeps it"),
        }
    }
}

impl App {
    /// Pasted text goes into an open prompt, and is dropped otherwise.
    pub(super) fn paste(&mut self, text: &str) {
        match &mut self.prompt {
            Some(Prompt { question: Question::Value(_) | Question::Path, typed }) => {
                let room = LONGEST_ANSWER.saturating_sub(typed.len());
                typed.extend(text.trim().chars().take_while(|c| !c.is_control()).take(room));
            }
            _ => self.notice = Some(Err("pasted text is not taken as keys".to_owned())),
        }
    }

    pub(super) fn answer(&mut self, mut prompt: Prompt, key: KeyCode) -> Option<Edit> {
        match (&prompt.question, key) {
            (Question::Overwrite(path), KeyCode::Char('y')) => self.save(path, Existing::Overwrite),
            (Question::Overwrite(_), _) => {
                self.prompt = Some(Prompt { question: Question::Path, ..prompt });
            }
            (_, KeyCode::Esc) => {}
            (Question::Value(parameter), KeyCode::Enter) => {
                match prompt.typed.trim().parse::<f64>() {
                    Ok(value) if value.is_finite() => {
                        return Some(Edit::Set(*parameter, value));
                    }
                    _ => {
                        self.notice =
                            Some(Err(format!("`{}` is not a number such as -0.15", prompt.typed)));
                    }
                }
            }
            (Question::Path, KeyCode::Enter) => match PathBuf::from(prompt.typed.trim()) {
                path if path.exists() => {
                    self.prompt = Some(Prompt { question: Question::Overwrite(path), ..prompt });
                }
                path => self.save(&path, Existing::Keep),
            },
            (_, key) => {
                match key {
                    KeyCode::Char(character) if prompt.typed.len() < LONGEST_ANSWER => {
                        prompt.typed.push(character);
                    }
                    KeyCode::Backspace => drop(prompt.typed.pop()),
                    _ => {}
                }
                self.prompt = Some(prompt);
            }
        }
        None
    }

    fn save(&mut self, path: &Path, existing: Existing) {
        let saved = self
            .session
            .save(self.setup(), path, existing)
            .map_err(|error| error.diagnostic().problem.clone());
        let command = format!(
            "mellinfit fit {} --dir {}",
            shell_word(&path.to_string_lossy()),
            shell_word(&self.directory)
        );
        self.notice = Some(saved.map(|()| format!("saved; headless: {command}")));
    }
}
