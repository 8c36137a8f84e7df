//! A framed text that scrolls, for the help and the log.

use std::cell::Cell;

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};

use super::lines::on_top;
use crate::tui::theme;

#[derive(Default)]
pub struct Pager {
    /// The first line that is shown. Drawing limits it, since only that knows how many lines fit.
    first: Cell<usize>,
}

impl Pager {
    /// The frame and its padding take this many columns.
    pub const FRAME_WIDTH: u16 = 4;

    /// Says whether `key` is one that scrolls.
    pub fn scroll(&mut self, key: KeyCode) -> bool {
        let by = match key {
            KeyCode::Up | KeyCode::Char('k') => -1,
            KeyCode::Down | KeyCode::Char('j') => 1,
            KeyCode::PageUp => -15,
            KeyCode::PageDown => 15,
            KeyCode::Home => isize::MIN,
            KeyCode::End => isize::MAX,
            _ => return false,
        };
        self.first.set(self.first.get().saturating_add_signed(by));
        true
    }

    pub fn draw(&self, buffer: &mut Buffer, area: Rect, title: &str, lines: Vec<Line>) {
        let height = usize::from(area.height.saturating_sub(2));
        let first = self.first.get().min(lines.len().saturating_sub(height));
        self.first.set(first);
        let below = lines.len().saturating_sub(first + height);
        let note = if below > 0 { format!(" ↓ {below} more lines ") } else { String::new() };
        let block = Block::bordered()
            .border_type(BorderType::Thick)
            .border_style(theme::ACCENT)
            .title(Span::styled(format!(" {title} "), theme::STRONG))
            .title_bottom(note)
            .padding(Padding::horizontal(1));
        let inner = block.inner(area);
        Clear.render(area, buffer);
        block.render(area, buffer);
        on_top(buffer, lines.into_iter().skip(first).take(height).collect(), inner);
    }
}
