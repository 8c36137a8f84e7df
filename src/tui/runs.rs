//! The live list of runs and sessions.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Widget};

use super::context::Notice;
use super::keys::{self, Hint};
use super::panes::shards;
use super::terminal::{Input, Terminal};
use super::widgets::{ESSENTIAL, Listing, fitted, on_top, remark, visible_rows, wrapped};
use super::{status, theme};
use crate::engine::{Catalogue, Entry, State};
use crate::error::Result;
use crate::report::runs;
use crate::text::Printable;

/// The directories are read this often, or less often if that takes more than a tenth of the time.
const INTERVAL: Duration = Duration::from_millis(500);
const REST_FACTOR: u32 = 10;
/// The rows below the list that describe the selected entry.
const DETAIL_ROWS: u16 = 4;

/// The state of the list. It is kept while one of its runs is open.
pub struct RunList {
    catalogue: Catalogue,
    /// None until the directories have been read.
    entries: Option<Vec<Entry>>,
    selected: usize,
    /// Why the last entry could not be opened, or how its run was left.
    pub notice: Option<Notice>,
    /// Whether leaving the list goes back to a session.
    is_over_session: bool,
}

impl RunList {
    pub fn new(catalogue: Catalogue, is_over_session: bool) -> Self {
        Self { catalogue, entries: None, selected: 0, notice: None, is_over_session }
    }

    fn selected(&self) -> Option<&Entry> {
        self.entries.as_ref()?.get(self.selected)
    }

    /// The selection stays with its entry, wherever that now stands.
    pub(super) fn receive(&mut self, entries: Vec<Entry>) {
        let same =
            self.selected().and_then(|old| entries.iter().position(|new| new.store == old.store));
        self.selected = same.unwrap_or(self.selected).min(entries.len().saturating_sub(1));
        self.entries = Some(entries);
    }

    fn move_selection(&mut self, by: isize) {
        let last = self.entries.as_ref().map_or(0, |all| all.len().saturating_sub(1));
        self.selected = self.selected.saturating_add_signed(by).min(last);
    }

    /// Shows the list until the user chooses an entry, or leaves it.
    pub(super) fn attend(&mut self, terminal: &mut Terminal) -> Result<Option<Entry>> {
        let (sender, lists) = mpsc::channel();
        let (_keep_reading, stop) = mpsc::channel::<()>();
        let catalogue = self.catalogue.clone();
        let wake = terminal.waker();
        thread::spawn(move || {
            loop {
                let started = Instant::now();
                drop(sender.send(catalogue.entries()));
                wake();
                let rest = INTERVAL.max(REST_FACTOR * started.elapsed());
                if stop.recv_timeout(rest) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
        });
        // Keys that were typed ahead are meant for the list, so wait a moment for it.
        lists.recv_timeout(INTERVAL).into_iter().for_each(|entries| self.receive(entries));
        loop {
            lists.try_iter().for_each(|entries| self.receive(entries));
            terminal.draw(|buffer| self.draw(buffer))?;
            let key = match terminal.next_input()? {
                Some(Input::Key(key)) => key.code,
                Some(Input::Mouse(mouse)) if mouse.kind == MouseEventKind::ScrollUp => KeyCode::Up,
                Some(Input::Mouse(mouse)) if mouse.kind == MouseEventKind::ScrollDown => {
                    KeyCode::Down
                }
                Some(Input::Interrupt | Input::HangUp) => return Ok(None),
                _ => continue,
            };
            self.notice = None;
            match key {
                KeyCode::Enter if self.selected().is_some() => return Ok(self.selected().cloned()),
                KeyCode::Esc | KeyCode::Char('q' | 'O') => return Ok(None),
                KeyCode::Up | KeyCode::Char('k') => self.move_selection(-1),
                KeyCode::Down | KeyCode::Char('j') => self.move_selection(1),
                KeyCode::PageUp => self.move_selection(-8),
                KeyCode::PageDown => self.move_selection(8),
                KeyCode::Home => self.move_selection(isize::MIN),
                KeyCode::End => self.move_selection(isize::MAX),
                _ => {}
            }
        }
    }

    pub(super) fn draw(&self, buffer: &mut Buffer) {
        let [header, body, footer] =
            Layout::vertical([Length(1), Fill(1), Length(1)]).areas(buffer.area);
        let place = format!(
            "runs and sessions in {}",
            Printable(&self.catalogue.place().to_string_lossy())
        );
        fitted(
            vec![(0, Line::styled("mellinfit", theme::STRONG)), (1, place.into())],
            header.width,
        )
        .render(header, buffer);
        self.footer(footer.width).render(footer, buffer);
        let block = Block::bordered()
            .border_type(BorderType::Thick)
            .border_style(theme::ACCENT)
            .title(Span::styled(" Runs ", theme::STRONG));
        let [list, detail] =
            Layout::vertical([Fill(1), Length(DETAIL_ROWS)]).areas(block.inner(body));
        block.render(body, buffer);
        let (Some(entries), Some(selected)) = (&self.entries, self.selected()) else {
            return remark(buffer, "reading the directories…", list);
        };
        on_top(buffer, self.table(entries, list), list);
        on_top(buffer, self.details(selected, detail.width), detail);
    }

    /// The lines of the list. Free text follows the last number of each row, wherever that ends.
    fn table(&self, entries: &[Entry], area: Rect) -> Vec<Line<'static>> {
        let mut columns = runs::columns(entries);
        let Some(about) = columns.pop() else { return Vec::new() };
        let styled = entries.iter().enumerate().filter_map(|(row, entry)| match &entry.overview {
            Ok(overview) => Some((row, theme::of_state(&overview.as_ref()?.progress.state))),
            Err(_) => Some((row, theme::BAD)),
        });
        let listing = Listing {
            columns: [ESSENTIAL, ESSENTIAL, 3, 1, 2].into_iter().zip(columns).collect(),
            selected: Some(self.selected),
            styled: styled.collect(),
            struck: Vec::new(),
        };
        let width = listing.width().min(area.width);
        let mut lines = listing.lines(width, area.height);
        let after_numbers = |line: &Line| usize::from(width).saturating_sub(line.width()) + 2;
        let rows = visible_rows(entries.len(), self.selected, lines.len() - 1);
        let gap = after_numbers(&lines[0]);
        lines[0].push_span(format!("{:gap$}{}", "", about.heading));
        for (line, row) in lines[1..].iter_mut().zip(rows) {
            let gap =
                if matches!(entries[row].overview, Ok(None)) { 2 } else { after_numbers(line) };
            line.push_span(format!("{:gap$}{}", "", about.cells[row]));
        }
        lines
    }

    /// What there is to say of `entry`, or else the whole of a refusal.
    fn details(&self, entry: &Entry, width: u16) -> Vec<Line<'static>> {
        let trouble = match (&self.notice, &entry.overview) {
            (Some(Err(refusal)), _) => Some(refusal.clone()),
            (_, Err(error)) => Some(format!("{}; {}", error.problem, error.cure)),
            _ => None,
        };
        if let Some(trouble) = trouble {
            let lines = wrapped(&Printable(&trouble).to_string(), width.into()).into_iter();
            return lines.map(|line| Line::styled(line, theme::WARNING)).collect();
        }
        let directory = entry.store.directory().to_string_lossy();
        let mut lines = vec![
            Line::styled(Printable(&entry.title).to_string(), theme::STRONG),
            Line::styled(format!("in {}", Printable(&directory)), theme::FAINT),
        ];
        if let Ok(Some(overview)) = &entry.overview {
            lines.extend(shards::summary(&overview.shards));
        }
        lines
    }

    fn footer(&self, width: u16) -> Line<'static> {
        if let Some(news @ Ok(_)) = &self.notice {
            return status::notice(news, width);
        }
        let overview = self.selected().and_then(|entry| entry.overview.as_ref().ok()?.as_ref());
        let enter = match overview.map(|overview| &overview.progress.state) {
            None => "start",
            Some(State::Running | State::Paused | State::Waiting) => "attach",
            Some(_) => "open",
        };
        let leave = if self.is_over_session { "back" } else { "quit" };
        keys::footer(
            [Hint::new("↑↓", "select", 1), Hint::new("enter", enter, 2), Hint::new("q", leave, 3)],
            width,
        )
    }
}
