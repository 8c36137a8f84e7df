//! Text in aligned columns.

use unicode_width::UnicodeWidthStr;

/// A heading with the cells below it.
#[derive(Clone, Debug)]
pub struct Column {
    pub heading: String,
    pub cells: Vec<String>,
    align_left: bool,
}

impl Column {
    /// Aligned to the right, as numbers are.
    pub fn new(heading: impl Into<String>, cells: impl IntoIterator<Item = String>) -> Self {
        Self { heading: heading.into(), cells: cells.into_iter().collect(), align_left: false }
    }

    /// The columns of a table that is given row by row. Words in the first are aligned to the left.
    pub fn of_rows<const N: usize>(
        headings: [&str; N],
        rows: impl IntoIterator<Item = [String; N]>,
    ) -> Vec<Self> {
        let mut columns = headings.map(|heading| Self::new(heading, []));
        for (index, cell) in rows.into_iter().flatten().enumerate() {
            columns[index % N].cells.push(cell);
        }
        columns[0].align_left =
            columns[0].cells.iter().any(|cell| cell.starts_with(char::is_alphabetic));
        columns.into()
    }

    pub fn left(self) -> Self {
        Self { align_left: true, ..self }
    }

    pub fn width(&self) -> usize {
        self.cells.iter().chain([&self.heading]).map(|cell| cell.width()).max().unwrap_or(0)
    }
}

/// The line of headings and then one line for each row, with `gap` spaces between columns.
pub fn lines(columns: &[Column], gap: usize) -> Vec<String> {
    let rows = columns.iter().map(|column| column.cells.len()).max().unwrap_or(0);
    let mut lines = vec![String::new(); rows + 1];
    for (index, column) in columns.iter().enumerate() {
        let width = column.width();
        let cells = [&column.heading].into_iter().chain(&column.cells).map(String::as_str);
        for (line, cell) in lines.iter_mut().zip(cells.chain(std::iter::repeat(""))) {
            let gap = " ".repeat(if index == 0 { 0 } else { gap });
            let padding = " ".repeat(width - cell.width());
            line.extend(if column.align_left {
                [&gap, cell, &padding]
            } else {
                [&gap, &padding, cell]
            });
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}
