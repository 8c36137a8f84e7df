//! A table that drops columns until it fits, and scrolls to its selected row.

use std::cell::Cell;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::lines::on_top;
use crate::text::columns::{self, Column};
use crate::tui::theme;

/// The rank of a column that is kept even if the columns must then stand only one space apart.
pub const ESSENTIAL: u8 = 100;

/// The `height` of `count` rows that are shown, with `selected` in the middle where it can be.
pub fn visible_rows(count: usize, selected: usize, height: usize) -> Range<usize> {
    let first = selected.saturating_sub(height / 2).min(count.saturating_sub(height));
    first..count.min(first + height)
}

/// How far a table without a selection is scrolled. Drawing keeps it within the table.
#[derive(Default)]
pub struct Scroll {
    first: Cell<usize>,
    /// The number of rows that were last shown.
    page: Cell<usize>,
}

impl Scroll {
    pub fn turn(&self, pages: isize) {
        self.first.set(self.first.get().saturating_add_signed(pages * self.page.get() as isize));
    }
}

#[derive(Default)]
pub struct Listing {
    /// Each with its rank: the higher, the longer it stays as the room narrows.
    pub columns: Vec<(u8, Column)>,
    pub selected: Option<usize>,
    /// The rows that are switched off.
    pub struck: Vec<usize>,
    /// The rows that have a style of their own.
    pub styled: Vec<(usize, Style)>,
}

impl Listing {
    /// Columns are dropped from the right when there is no room.
    pub fn new(columns: impl IntoIterator<Item = Column>, selected: Option<usize>) -> Self {
        let columns = columns.into_iter().map(|column| (0, column)).collect();
        Self { columns, selected, ..Self::default() }
    }

    fn width_with(&self, gap: usize) -> usize {
        let widths = self.columns.iter().map(|(_, column)| column.width() + gap);
        // One more for the marker of the selected row.
        widths.sum::<usize>().saturating_sub(gap) + 1
    }

    /// The width that it needs to keep every column.
    pub fn width(&self) -> u16 {
        self.width_with(2).try_into().unwrap_or(u16::MAX)
    }

    /// Drops columns until the rest fit into `width`, and gives the gap between them.
    fn fit_into(&mut self, width: usize) -> usize {
        loop {
            let least = (0..self.columns.len()).rev().min_by_key(|&index| self.columns[index].0);
            let Some(least) = least.filter(|_| self.columns.len() > 1) else { return 1 };
            let narrowest = if self.columns[least].0 >= ESSENTIAL { 1 } else { 2 };
            match (narrowest..=3).rev().find(|&gap| self.width_with(gap) <= width) {
                Some(gap) => return gap,
                None => self.columns.remove(least),
            };
        }
    }

    /// The heading, and as many rows as make `height` lines.
    pub fn lines(self, width: u16, height: u16) -> Vec<Line<'static>> {
        self.scrolled_lines(width, height, None)
    }

    /// Draws a table without a selection, which the page keys move through.
    pub fn render_scrolled(self, area: Rect, buffer: &mut Buffer, scroll: &Scroll) {
        on_top(buffer, self.scrolled_lines(area.width, area.height, Some(scroll)), area);
    }

    fn scrolled_lines(
        mut self,
        width: u16,
        height: u16,
        scroll: Option<&Scroll>,
    ) -> Vec<Line<'static>> {
        let gap = self.fit_into(width.into());
        let columns: Vec<_> = self.columns.into_iter().map(|(_, column)| column).collect();
        let table = columns::lines(&columns, gap);
        let height = usize::from(height).saturating_sub(1);
        let count = table.len() - 1;
        // Without a selection nothing else shows that the table goes on.
        let is_cut = self.selected.is_none() && count > height && height > 2;
        let mut rows =
            visible_rows(count, self.selected.unwrap_or(0), height - usize::from(is_cut));
        let mut rest = format!(" … {} more", count - rows.end);
        if let Some(Scroll { first, page }) = scroll {
            page.set(rows.len());
            first.set(first.get().min(count - page.get()));
            rows = first.get()..first.get() + page.get();
            rest = format!(" {}–{} of {count} · page up, page down", rows.start + 1, rows.end);
        }
        let rest = is_cut.then(|| Line::styled(rest, theme::FAINT));
        let line = |row: usize| {
            let own = self.styled.iter().find(|(styled, _)| *styled == row);
            let (marker, style) = match (self.selected == Some(row), self.struck.contains(&row)) {
                (true, false) => ('▸', theme::SELECTED),
                (true, true) => ('×', theme::SELECTED),
                (false, true) => ('×', theme::FAINT),
                (false, false) => (' ', own.map_or(theme::PLAIN, |(_, style)| *style)),
            };
            Line::styled(format!("{marker}{}", table[row + 1]), style)
        };
        let heading = Line::styled(format!(" {}", table[0]), theme::STRONG);
        [heading].into_iter().chain(rows.map(line)).chain(rest).collect()
    }
}

impl Widget for Listing {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        on_top(buffer, self.lines(area.width, area.height), area);
    }
}
