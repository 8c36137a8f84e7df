//! Results for people to read, as text or as HTML.

use std::fmt;

use crate::session::Session;
use crate::text::columns::{self, Column};
use crate::text::{Markup, Printable};
use crate::{export, report};

/// Captioned tables with more rows than this, taken together, begin folded in HTML.
const MOST_OPEN_ROWS: usize = 50;

/// The lines and tables that describe a result. Its `Display` gives them as aligned text.
#[derive(Clone, Debug)]
pub struct Summary {
    title: String,
    theory: String,
    blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
enum Block {
    Line(String),
    Table { caption: Option<String>, columns: Vec<Column> },
}

impl Summary {
    /// With only the title and the theory.
    pub(super) fn of(session: &Session, events: u64) -> Self {
        let title = session.caption().to_owned();
        Self { title, theory: report::theory(session, events), blocks: Vec::new() }
    }

    pub(super) fn line(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Line(text.into()));
    }

    pub(super) fn table(&mut self, columns: Vec<Column>) {
        self.blocks.push(Block::Table { caption: None, columns });
    }

    pub(super) fn captioned_table(&mut self, caption: &str, columns: Vec<Column>) {
        self.blocks.push(Block::Table { caption: Some(caption.to_owned()), columns });
    }

    /// A piece of HTML without styles or scripts, as for a notebook.
    pub fn to_html(&self) -> String {
        let rows = |block: &Block| match block {
            Block::Table { caption: Some(_), columns } => columns[0].cells.len(),
            _ => 0,
        };
        let is_open = self.blocks.iter().map(rows).sum::<usize>() <= MOST_OPEN_ROWS;
        let html = |block: &Block| match block {
            Block::Line(text) => format!("<p>{}</p>\n", Markup(text)),
            Block::Table { caption: None, columns } => export::html_table(columns),
            Block::Table { caption: Some(caption), columns } => format!(
                "<details{}><summary>{}</summary>\n{}</details>\n",
                if is_open { " open" } else { "" },
                Markup(caption),
                export::html_table(columns)
            ),
        };
        format!(
            "<div>\n<p><b>{}</b><br>{}</p>\n{}</div>\n",
            Markup(&self.title),
            Markup(&self.theory),
            self.blocks.iter().map(html).collect::<String>()
        )
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}\n{}", Printable(&self.title), Printable(&self.theory))?;
        let mut follows_line = false;
        for block in &self.blocks {
            match block {
                Block::Line(text) if follows_line => write!(f, "\n{}", Printable(text))?,
                Block::Line(text) => write!(f, "\n\n{}", Printable(text))?,
                Block::Table { caption, columns } => {
                    let caption = caption.iter().map(|text| Printable(text).to_string());
                    let lines: Vec<_> = caption.chain(columns::lines(columns, 2)).collect();
                    write!(f, "\n\n{}", lines.join("\n"))?;
                }
            }
            follows_line = matches!(block, Block::Line(_));
        }
        Ok(())
    }
}
