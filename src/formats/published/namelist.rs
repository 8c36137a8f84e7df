//! The syntax of xFitter's files: a Fortran namelist that describes the rows, and then the rows.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::text::Source;

const MOST_COLUMNS: usize = 10_000;

/// A line's number and its text.
type Line<'a> = (usize, &'a str);

pub struct Namelist<'a> {
    source: &'a Source,
    /// The lines outside every namelist that follow it.
    rows: Vec<Line<'a>>,
    /// The values of each name, which is in lower case, with its line.
    entries: HashMap<String, (usize, Vec<String>)>,
}

/// Words, quoted strings with their quotes, `=` and `*`, up to a comment.
fn tokens(mut line: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    loop {
        line = line.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        let length = match line.chars().next() {
            None | Some('!') => return tokens,
            Some('=' | '*') => 1,
            Some(quote @ ('\'' | '"')) => line[1..].find(quote).map_or(line.len(), |at| at + 2),
            Some(_) => {
                line.find(|c: char| c.is_whitespace() || ",=*!".contains(c)).unwrap_or(line.len())
            }
        };
        tokens.push(&line[..length]);
        line = &line[length..];
    }
}

impl<'a> Namelist<'a> {
    /// `group` is the namelist's own name, in lower case and with its `&`.
    pub fn new(source: &'a Source, group: &str) -> Result<Self> {
        let (lines, rows) = sections(source, group);
        let all: Vec<(usize, &str)> = lines
            .iter()
            .flat_map(|&(line, text)| tokens(text).into_iter().map(move |token| (line, token)))
            .collect();
        let (mut entries, mut rest) = (HashMap::<String, (usize, Vec<String>)>::new(), &all[..]);
        // The name that is being filled, and the place of its next value.
        let mut filling = (String::new(), 0);
        while let [(line, token), after @ ..] = rest {
            let refuse = || {
                Error::bad_input(
                    source.place(*line),
                    format!("`{token:.40}` is not a count or an index from 1 to {MOST_COLUMNS}"),
                    "correct it",
                )
            };
            let count = |text: &str| {
                text.parse::<usize>()
                    .ok()
                    .filter(|count| (1..=MOST_COLUMNS).contains(count))
                    .ok_or_else(refuse)
            };
            let (repeats, value);
            (repeats, value, rest) = match after {
                [(_, "="), after @ ..] => {
                    let (name, index) = token.split_once('(').unwrap_or((token, "1"));
                    filling = (
                        name.to_lowercase(),
                        count(index.split([')', ':']).next().unwrap_or(""))? - 1,
                    );
                    entries.entry(filling.0.clone()).or_insert((*line, Vec::new()));
                    (0, "", after)
                }
                [(_, "*"), (_, value), after @ ..] => (count(token)?, *value, after),
                _ => (1, *token, after),
            };
            if let Some((_, values)) =
                entries.get_mut(&filling.0).filter(|_| filling.1 + repeats <= MOST_COLUMNS)
            {
                values.resize(values.len().max(filling.1 + repeats), String::new());
                values[filling.1..][..repeats]
                    .fill(value.trim_matches(['\'', '"']).trim().to_owned());
                filling.1 += repeats;
            }
        }
        Ok(Self { source, rows, entries })
    }

    pub fn values(&self, name: &str) -> &[String] {
        self.entries.get(&name.to_lowercase()).map_or(&[], |(_, values)| values)
    }

    pub fn place(&self, name: &str) -> String {
        self.source.place(self.entries.get(&name.to_lowercase()).map_or(1, |(line, _)| *line))
    }

    pub fn error(&self, name: &str, problem: String) -> Error {
        Error::bad_input(
            self.place(name),
            format!("`{name}` {problem}"),
            "make the header and the rows below it agree",
        )
    }

    pub fn count(&self, name: &str) -> Result<usize> {
        let count =
            self.values(name).first().and_then(|text| text.parse().ok()).filter(|&count| count > 0);
        count.ok_or_else(|| self.error(name, "is missing, or not a positive number".to_owned()))
    }

    /// At least `count` values.
    pub fn list(&self, name: &str, count: usize) -> Result<&[String]> {
        self.values(name).get(..count).ok_or_else(|| {
            self.error(name, format!("has {} entries, but needs {count}", self.values(name).len()))
        })
    }

    /// The first `width` numbers of each row, with its line. There must be `count` rows, which
    /// follows from the entry `said_by`.
    pub fn rows(
        &self,
        said_by: &str,
        count: usize,
        width: usize,
    ) -> Result<Vec<(usize, Vec<f64>)>> {
        if self.rows.len() != count {
            return Err(self
                .error(said_by, format!("does not fit the number of rows, {}", self.rows.len())));
        }
        let numbers = |&(line, text): &Line| {
            let numbers = tokens(text)
                .into_iter()
                .take(width)
                .map(|word| super::value(word, self.source, line));
            let numbers: Vec<f64> = numbers.filter_map(Result::transpose).collect::<Result<_>>()?;
            if numbers.len() < width {
                let problem = format!("the row has {} numbers, but needs {width}", numbers.len());
                return Err(Error::bad_input(self.source.place(line), problem, "complete it"));
            }
            Ok((line, numbers))
        };
        self.rows.iter().map(numbers).collect()
    }
}

/// A Fortran logical.
pub fn is_true(text: &str) -> bool {
    text.trim_start_matches('.').starts_with(['t', 'T'])
}

/// The lines of the namelist `group`, and the rows outside every namelist that follow it.
fn sections<'a>(source: &'a Source, group: &str) -> (Vec<Line<'a>>, Vec<Line<'a>>) {
    let (mut described, mut rows, mut within) = (Vec::new(), Vec::new(), None);
    for (line, text) in (1..).zip(source.text.lines().map(str::trim)) {
        let first = tokens(text).first().map(|token| token.to_lowercase()).unwrap_or_default();
        match first.as_str() {
            "&end" | "/" => within = None,
            name if name.starts_with('&') => {
                within = Some(name == group);
                described
                    .extend((name == group).then(|| (line, text.get(group.len()..).unwrap_or(""))));
            }
            "" | "*" => {}
            _ if within == Some(true) => described.push((line, text)),
            _ if within.is_none() && !described.is_empty() && !text.starts_with('#') => {
                rows.push((line, text))
            }
            _ => {}
        }
    }
    (described, rows)
}
