//! FitState tables and plots into whatever room there is.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;

use super::theme;
use crate::text::columns::{self, Column};

/// A plot needs about this much to be worth drawing beside another.
const SMALLEST_PLOT: (u16, u16) = (38, 10);

/// Draws `lines` at the top of `area`, and gives what is left below.
pub fn on_top(buffer: &mut Buffer, lines: Vec<Line>, area: Rect) -> Rect {
    let [top, rest] = Layout::vertical([Length(lines.len() as u16), Fill(1)]).areas(area);
    lines.into_iter().map(|line| shortened(line, area.width)).collect::<Text>().render(top, buffer);
    rest
}

/// A line that is too long loses whole words, since a number that is cut reads as another.
fn shortened(mut line: Line, width: u16) -> Line {
    if line.width() <= width.into() {
        return line;
    }
    while line.width() >= width.into()
        && let Some(mut last) = line.spans.pop()
    {
        if let Some(space) = last.content.rfind(' ') {
            last.content.to_mut().truncate(space);
            line.push_span(last);
        }
    }
    line.push_span("…");
    line
}

/// Room for as many plots as fit well, at least one and at most `most`, row by row.
pub fn grid(area: Rect, most: u16) -> Vec<Rect> {
    let across = (area.width / SMALLEST_PLOT.0)
        .clamp(1, if most > 4 && area.width > 170 { 3 } else { 2 })
        .min(most);
    let down = (area.height / (SMALLEST_PLOT.1 + 2 * across)).clamp(1, most / across);
    let rows = Layout::vertical(vec![Fill(1); down.into()]).split(area);
    rows.iter()
        .flat_map(|&row| {
            Layout::horizontal(vec![Fill(1); across.into()]).spacing(2).split(row).to_vec()
        })
        .collect()
}

/// The `height` of `count` rows that are shown, with `selected` in the middle where it can be.
pub fn visible_rows(count: usize, selected: usize, height: usize) -> Range<usize> {
    let first = selected.saturating_sub(height / 2).min(count.saturating_sub(height));
    first..count.min(first + height)
}

/// The lines of a table in `width`. Until it fits, the column with the lowest rank is left out.
pub fn fitted_table(mut ranked: Vec<(u8, Column)>, width: usize) -> Vec<String> {
    let needed = |ranked: &[(u8, Column)], gap| {
        ranked.iter().map(|(_, column)| column.width() + gap).sum::<usize>().saturating_sub(gap)
    };
    while ranked.len() > 1 && needed(&ranked, 1) > width {
        ranked.remove((0..ranked.len()).rev().min_by_key(|&index| ranked[index].0).unwrap_or(0));
    }
    let gap = (1..=3).rev().find(|&gap| needed(&ranked, gap) <= width).unwrap_or(1);
    columns::lines(&ranked.into_iter().map(|(_, column)| column).collect::<Vec<_>>(), gap)
}

/// A table that scrolls to its selected row.
pub struct Listing {
    /// With their ranks: the higher, the longer a column stays as the room narrows.
    pub columns: Vec<(u8, Column)>,
    pub selected: Option<usize>,
    /// Rows that are switched off.
    pub struck: Vec<usize>,
}

impl Listing {
    /// Columns go from the right when there is no room.
    pub fn new(columns: impl IntoIterator<Item = Column>, selected: Option<usize>) -> Self {
        Self {
            columns: columns.into_iter().map(|column| (0, column)).collect(),
            selected,
            struck: Vec::new(),
        }
    }

    /// The heading, and as many rows as make `height` lines.
    pub fn lines(self, width: u16, height: u16) -> Vec<Line<'static>> {
        let table = fitted_table(self.columns, usize::from(width).saturating_sub(1));
        let rows = visible_rows(
            table.len() - 1,
            self.selected.unwrap_or(0),
            usize::from(height).saturating_sub(1),
        );
        let line = |row: usize| {
            let (marker, style) = match (self.selected == Some(row), self.struck.contains(&row)) {
                (true, false) => ('▸', theme::SELECTED),
                (true, true) => ('×', theme::SELECTED),
                (false, true) => ('×', theme::FAINT),
                (false, false) => (' ', theme::PLAIN),
            };
            Line::styled(format!("{marker}{}", table[row + 1]), style)
        };
        [Line::styled(format!(" {}", table[0]), theme::STRONG)]
            .into_iter()
            .chain(rows.map(line))
            .collect()
    }
}

impl Widget for Listing {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        on_top(buffer, self.lines(area.width, area.height), area);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_shortened_by_whole_words() {
        let line = Line::from(vec!["converged".into(), " · χ²/ndf 86.0/22".into()]);
        let at = |width| shortened(line.clone(), width).to_string();
        assert_eq!(at(26), "converged · χ²/ndf 86.0/22");
        assert_eq!(at(25), "converged · χ²/ndf…");
        assert_eq!(at(10), "converged…");
        assert_eq!(at(9), "…");
    }
}
