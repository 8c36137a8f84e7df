//! The palette: a line in which to find any action by its words, or to type a command.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Widget};
use unicode_width::UnicodeWidthStr;

use super::actions::{self, Action};
use super::command::{COMMANDS, Command, Completion, Scope, Syntax, Verb, most_alike};
use super::panes::PaneId;
use super::theme;
use super::widgets::{Editor, on_top, visible_rows};
use crate::text::Printable;

const MOST_ROWS: usize = 12;
const WIDEST: u16 = 100;

/// How the palette closes.
#[derive(Debug, PartialEq)]
pub enum Outcome {
    Act(Action),
    Run(Command),
    /// The line was wrong, for this reason. Nothing is changed.
    Refused(String),
    Cancelled,
}

/// What choosing a suggestion does.
enum Choice {
    Act(Action),
    /// Replaces the typed line.
    Complete(String),
}

struct Suggestion {
    /// The key of an action, or how a command is written.
    label: String,
    text: String,
    choice: Choice,
}

/// The lines that were entered, the oldest first.
pub type History = Vec<String>;

#[derive(Default)]
pub struct Palette {
    editor: Editor,
    /// The suggestion that the user has moved to.
    selected: Option<usize>,
    /// How many lines back in the history the typed one is.
    recalled: usize,
}

/// Lower-case words, with the Greek letters spelt as a keyboard has them.
fn words_of(text: &str) -> Vec<String> {
    let spelt = [
        ("χ²", "chi2"),
        ("μ", "mu"),
        ("φ", "phi"),
        ("ξ", "xi"),
        ("αs", "alpha_s"),
        ("²", "2"),
        ("η", "eta"),
    ];
    let text =
        spelt.iter().fold(text.to_lowercase(), |text, (greek, latin)| text.replace(greek, latin));
    let words = text.split(|c: char| !(c.is_alphanumeric() || "_-".contains(c)));
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// None unless each of the `typed` words begins a word of `text`. The lower, the better the match.
fn mismatch(typed: &[String], text: &str) -> Option<u8> {
    let words = words_of(text);
    let pieces = || words.iter().flat_map(|word| word.split('-').chain([word.as_str()]));
    let is_found = |part: &String| pieces().any(|piece| piece.starts_with(part.as_str()));
    typed.iter().all(is_found).then(|| match (typed.first(), words.first()) {
        (Some(part), Some(word)) if part == word => 0,
        (Some(part), Some(word)) if word.starts_with(part.as_str()) => 1,
        _ => 2,
    })
}

fn of_syntax(syntax: &Syntax) -> Suggestion {
    Suggestion {
        label: format!("{} {}", syntax.name, syntax.usage),
        text: syntax.text.to_owned(),
        choice: Choice::Complete(format!("{} ", syntax.name)),
    }
}

/// Every command, action and view. The keys of a pane are written after the key that goes there.
fn catalogue(scope: &Scope, focus: PaneId) -> Vec<Suggestion> {
    let mut all: Vec<_> = COMMANDS.iter().map(of_syntax).collect();
    let panes = scope.panes.in_use().iter().copied();
    let others = panes.clone().filter(|&pane| pane != focus).map(Some);
    for pane in [Some(focus), None].into_iter().chain(others) {
        let prefix =
            pane.filter(|&pane| pane != focus).map(|pane| format!("{} then ", pane as usize + 1));
        let bindings = actions::bindings(pane).iter().filter(|own| own.action != Action::Palette);
        all.extend(bindings.map(|binding| Suggestion {
            label: format!("{}{}", prefix.as_deref().unwrap_or(""), binding.label()),
            text: binding.text.to_owned(),
            choice: Choice::Act(binding.action),
        }));
    }
    for pane in panes {
        let views = scope.panes.get(pane).tabs().all().into_iter().enumerate();
        all.extend(views.map(|(index, (name, about))| Suggestion {
            label: format!("{} then v", pane as usize + 1),
            text: format!("{name} view: {about}"),
            choice: Choice::Act(Action::Show(pane, index)),
        }));
    }
    all
}

/// The commands that the `typed` words find together with an argument, as `drop zeus` finds
/// `exclude zeus-dijets`, and `pt` finds `cut pt`. The settings of the selected measurement come first,
/// and those of the others last.
fn by_argument(typed: &[String], scope: &Scope) -> Vec<Suggestion> {
    let mut found = Vec::new();
    for syntax in COMMANDS {
        let finds = |words: &str| {
            mismatch(typed, &format!("{} {words} {}", syntax.name, syntax.text)).is_some()
        };
        let finds_command = finds("");
        for Completion { words, about } in (syntax.choices)(scope, &[]) {
            // The command itself stands for all its arguments, unless they have values to show.
            if finds_command && about.is_empty() || !finds(&format!("{words} {about}")) {
                continue;
            }
            let is_typed = |last: &str| last.is_empty() || typed.iter().any(|word| word == last);
            let is_named = words.rsplit(' ').next().is_some_and(is_typed);
            let measurements = &scope.context.session.measurements;
            let is_elsewhere = !about.is_empty()
                && (words.contains(' ') || measurements.iter().any(|one| one.name == words));
            let order = (is_elsewhere, about.is_empty(), !is_named);
            let label = format!("{} {words}", syntax.name).trim_end().to_owned();
            let text = if about.is_empty() { syntax.text.to_owned() } else { about };
            let choice = Choice::Complete(format!("{label} "));
            found.push((order, Suggestion { label, text, choice }));
        }
    }
    found.sort_by_key(|(order, _)| *order);
    found.into_iter().map(|(_, suggestion)| suggestion).collect()
}

/// The words that could complete the last one of `line`, whose first is the name of `syntax`.
fn completions(syntax: &Syntax, line: &str, scope: &Scope) -> Vec<Suggestion> {
    let Some((done, last)) = line.rsplit_once(' ') else { return Vec::new() };
    let typed: Vec<&str> = done.split_whitespace().skip(1).collect();
    let letters = |word: &str| word.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let mut choices = (syntax.choices)(scope, &typed);
    // A number is no part of a name.
    let is_number = last.parse::<f64>().is_ok() && Verb::named(syntax.name).is_some();
    choices.retain(|Completion { words, .. }| {
        let fits = if is_number {
            words.starts_with(last)
        } else {
            letters(words).contains(&letters(last))
        };
        fits && !words.is_empty() && !typed.contains(&words.as_str())
    });
    choices.sort_by_key(|choice| !letters(&choice.words).starts_with(&letters(last)));
    let suggestion = |Completion { words, about }| Suggestion {
        label: format!("{done} {words}"),
        text: about,
        choice: Choice::Complete(format!("{done} {words} ")),
    };
    choices.into_iter().map(suggestion).collect()
}

impl Palette {
    /// With the beginning of a line already typed.
    pub fn beginning(line: &str) -> Self {
        Self { editor: Editor::new(line), ..Self::default() }
    }

    fn line(&self) -> &str {
        self.editor.text().trim_start()
    }

    /// The command that the line begins with, and the words after it.
    fn syntax(&self) -> Option<(&'static Syntax, Vec<&str>)> {
        let mut words = self.line().split_whitespace();
        Some((Syntax::named(words.next()?)?, words.collect()))
    }

    fn completions(&self, scope: &Scope) -> Vec<Suggestion> {
        self.syntax().map(|(syntax, _)| completions(syntax, self.line(), scope)).unwrap_or_default()
    }

    /// The verb of a line that starts a new run, with the words after it, once a space follows it.
    fn verb(&self) -> Option<(Verb, Vec<&str>)> {
        let (syntax, words) = self.syntax().filter(|_| self.line().contains(' '))?;
        Some((Verb::named(syntax.name)?, words))
    }

    fn suggestions(&self, scope: &Scope, focus: PaneId) -> Vec<Suggestion> {
        let completions = self.completions(scope);
        // The values of such a line are not words to search by.
        let has_values =
            self.verb().is_some_and(|(verb, words)| !verb.remarks(scope, &words).is_empty());
        if !completions.is_empty() || has_values {
            return completions;
        }
        let typed = words_of(self.line());
        let rank = |suggestion: Suggestion| {
            let text = match &suggestion.choice {
                Choice::Complete(name) => format!("{name}{}", suggestion.text),
                Choice::Act(_) => suggestion.text.clone(),
            };
            Some((mismatch(&typed, &text)?, suggestion))
        };
        let is_searchable = !typed.is_empty() || self.line().is_empty();
        let all = catalogue(scope, focus).into_iter().filter(|_| is_searchable);
        let mut found: Vec<_> = all.filter_map(rank).collect();
        found.sort_by_key(|(mismatch, _)| *mismatch);
        let found = found.into_iter().map(|(_, suggestion)| suggestion);
        found.chain(by_argument(&typed, scope)).collect()
    }

    /// Why a line that is no command and finds nothing is wrong, with the nearest right one.
    fn unknown(&self, scope: &Scope, focus: PaneId) -> String {
        let (word, rest) =
            self.line().trim_end().split_once(' ').unwrap_or((self.line().trim_end(), ""));
        if let Some(right) = Verb::line_for(scope, word, rest) {
            return format!("no command `{word}`; did you mean `{}`?", right.trim_end());
        }
        let described = COMMANDS.iter().find(|syntax| syntax.text.split(' ').next() == Some(word));
        // Only a command takes more words, so an action can have been meant only by one word.
        let actions = catalogue(scope, focus).into_iter().filter(|_| rest.is_empty());
        let first_words: Vec<_> = actions
            .filter(|suggestion| matches!(suggestion.choice, Choice::Act(_)))
            .filter_map(|suggestion| words_of(&suggestion.text).into_iter().next())
            .collect();
        let names = COMMANDS.iter().map(|syntax| syntax.name);
        let nearest = described
            .map(|syntax| syntax.name)
            .or_else(|| most_alike(word, names.chain(first_words.iter().map(String::as_str))));
        let right = format!("{} {rest}", nearest.unwrap_or_default());
        format!("no command `{word}`; did you mean `{}`?", right.trim_end())
    }

    fn retype(&mut self, line: &str) {
        self.editor = Editor::new(line);
        self.selected = None;
    }

    /// Runs a complete line or the best action, or else completes the line.
    fn enter(&mut self, scope: &Scope, focus: PaneId) -> Option<Outcome> {
        if self.line().is_empty() && self.selected.is_none() {
            return Some(Outcome::Cancelled);
        }
        let parse = |own: &Self| own.syntax().map(|(syntax, words)| syntax.parse(scope, &words));
        let was_selected = self.selected.is_some();
        let parsed = parse(self).filter(|_| !was_selected);
        let best = self.suggestions(scope, focus).into_iter().nth(self.selected.unwrap_or(0));
        match (parsed, best.map(|suggestion| suggestion.choice)) {
            (Some(Ok(command)), _) => Some(Outcome::Run(command)),
            // A word that the user has not chosen is only filled in. A second enter runs the line.
            (_, Some(Choice::Complete(line))) if line != self.line() => {
                self.retype(&line);
                parse(self)?.ok().filter(|_| was_selected).map(Outcome::Run)
            }
            (Some(Err(mistake)), _) => Some(Outcome::Refused(mistake)),
            (None, Some(Choice::Act(action))) => Some(Outcome::Act(action)),
            (None, _) => Some(Outcome::Refused(self.unknown(scope, focus))),
        }
    }

    fn recall(&mut self, by: isize, history: &History) {
        self.recalled = self.recalled.saturating_add_signed(by).min(history.len());
        self.retype(history.get(history.len() - self.recalled).map_or("", String::as_str));
    }

    /// Gives none while the palette stays open.
    pub fn press(
        &mut self,
        key: KeyEvent,
        scope: &Scope,
        focus: PaneId,
        history: &mut History,
    ) -> Option<Outcome> {
        match (key.code, self.selected) {
            (KeyCode::Esc, _) => return Some(Outcome::Cancelled),
            (KeyCode::Backspace, _) if self.editor.text().is_empty() => {
                return Some(Outcome::Cancelled);
            }
            (KeyCode::Enter, _) => {
                let outcome = self.enter(scope, focus)?;
                let line = self.line().trim_end().to_owned();
                history.retain(|earlier| *earlier != line);
                history.extend((!line.is_empty()).then_some(line));
                return Some(outcome);
            }
            (KeyCode::Up, None) if !history.is_empty() => self.recall(1, history),
            (KeyCode::Down, None) if self.recalled > 0 => self.recall(-1, history),
            (KeyCode::Up | KeyCode::BackTab, _) => {
                self.selected = self.selected.and_then(|index| index.checked_sub(1));
            }
            (KeyCode::Down | KeyCode::Tab, _) => {
                let all = self.suggestions(scope, focus);
                match all.get(self.selected.unwrap_or(0)).map(|suggestion| &suggestion.choice) {
                    Some(Choice::Complete(line)) if key.code == KeyCode::Tab => self.retype(line),
                    Some(_) => {
                        let next = self.selected.map_or(0, |index| index + 1);
                        self.selected = Some(next.min(all.len() - 1));
                    }
                    None => {}
                }
            }
            _ => {
                self.editor.press(key);
                self.selected = None;
                self.recalled = 0;
            }
        }
        None
    }

    pub fn paste(&mut self, text: &str) {
        self.editor.paste(text);
        self.selected = None;
    }

    /// The typed line, for the foot of the screen.
    pub fn input_line(&self, width: u16) -> Line<'static> {
        self.editor.line(":", width)
    }

    /// Draws the suggestions at the bottom of `area`.
    pub fn draw(&self, buffer: &mut Buffer, area: Rect, scope: &Scope, focus: PaneId) {
        let all = self.suggestions(scope, focus);
        let room = usize::from(area.height.saturating_sub(3)).min(MOST_ROWS);
        let rows = visible_rows(all.len(), self.selected.unwrap_or(0), room);
        let label_width = all[rows.clone()].iter().map(|own| own.label.width()).max().unwrap_or(0);
        let more = all.len() - rows.end;

        let mut lines = Vec::new();
        if let Some((syntax, _)) = self.syntax().filter(|_| self.line().contains(' ')) {
            let usage = Span::styled(format!(" {} {}", syntax.name, syntax.usage), theme::STRONG);
            lines.push(Line::from(vec![usage, format!("  {}", syntax.text).into()]));
            let remarks =
                self.verb().into_iter().flat_map(|(verb, words)| verb.remarks(scope, &words));
            lines.extend(remarks.map(|remark| Line::from(format!(" {}", Printable(&remark)))));
        } else if all.is_empty() {
            let mistake = format!(" {}", Printable(&self.unknown(scope, focus)));
            lines.push(Line::styled(mistake, theme::WARNING));
        }
        let is_repeated = !lines.is_empty() && self.completions(scope).is_empty();
        // The marker shows what enter takes, and a complete line is run as it stands.
        let is_complete =
            self.syntax().is_some_and(|(syntax, words)| syntax.parse(scope, &words).is_ok());
        let marked = self.selected.or((!is_complete).then_some(0));
        for index in rows.filter(|_| !is_repeated || self.selected.is_some()) {
            let marker = if marked == Some(index) { '▸' } else { ' ' };
            let label =
                format!("{marker}{:label_width$}  ", Printable(&all[index].label).to_string());
            let text = Printable(&all[index].text).to_string();
            lines.push(if self.selected == Some(index) {
                Line::styled(label + &text, theme::SELECTED)
            } else {
                Line::from(vec![Span::styled(label, theme::ACCENT), text.into()])
            });
        }

        let height = (lines.len() as u16 + 2).min(area.height);
        let frame =
            Rect { y: area.bottom() - height, height, width: area.width.min(WIDEST), ..area };
        let more = if more > 0 { format!(" {more} more ·") } else { String::new() };
        let title = match marked {
            Some(_) => " Type a command, or a word of what you want to do ",
            None => " Enter runs the line as it stands ",
        };
        let block = Block::bordered()
            .border_style(theme::ACCENT)
            .title(Span::styled(title, theme::STRONG))
            .title_bottom(format!(
                "{more} tab completes · down selects · up recalls · esc closes "
            ));
        let inner = block.inner(frame);
        Clear.render(frame, buffer);
        block.render(frame, buffer);
        on_top(buffer, lines, inner);
    }
}
