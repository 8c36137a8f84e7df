//! The line on which each field of a session file stands, for messages.
//!
//! The RON parser gives a line only with its own errors. Our checks come later, so this scans the
//! brackets of the text once more.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use crate::error::{Error, Result};
use crate::text::Source;

const DEEPEST_NESTING: usize = 32;
const LARGEST_SESSION: usize = 4 << 20;

/// Lines by path, such as `measurements[0].jet_cuts.pt`. Names of variants are no part of a path.
#[derive(Clone, Debug)]
pub struct Lines {
    file: String,
    lines: HashMap<String, usize>,
    /// The text of each of the session's own fields, from its name to the end of its value.
    fields: Vec<(String, Range<usize>)>,
    /// The text of the value of each field, by its path.
    values: HashMap<String, Range<usize>>,
    /// Just after the session's opening bracket.
    opening: usize,
}

/// An open bracket.
struct Group {
    path: String,
    /// The path of the field or item that is being read.
    current: String,
    /// In a list, how many items have begun, and whether the next token begins one.
    items: Option<(usize, bool)>,
    /// Whether a field's colon has been read, and its comma not yet.
    is_in_value: bool,
}

/// The length of the token, comment or space at the start of `text`.
fn token_length(text: &str) -> usize {
    let through = |end: &str| text[2..].find(end).map_or(text.len(), |at| 2 + at + end.len());
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    if text.starts_with("//") {
        through("\n")
    } else if text.starts_with("/*") {
        through("*/")
    } else if text.starts_with('"') {
        let mut escaped = true;
        let closes = |c: char| {
            !std::mem::replace(&mut escaped, false) && {
                escaped = c == '\\';
                c == '"'
            }
        };
        text.find(closes).map_or(text.len(), |at| at + 1)
    } else if text.starts_with(is_word) {
        text.find(|c| !is_word(c)).unwrap_or(text.len())
    } else {
        text.chars().next().map_or(0, char::len_utf8)
    }
}

/// All tokens, comments and spaces of `text`, each with its place.
pub fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let place = start;
        start += token_length(&text[place..]);
        (start > place).then(|| (place, &text[place..start]))
    })
}

impl Lines {
    pub fn new(source: &Source) -> Result<Self> {
        if source.text.len() > LARGEST_SESSION {
            let problem =
                format!("the session is larger than the limit of {} MiB", LARGEST_SESSION >> 20);
            return Err(Error::bad_input(
                &source.name,
                problem,
                "put long lists of bins into data tables",
            ));
        }
        let mut lines = HashMap::new();
        let mut fields = Vec::<(String, Range<usize>)>::new();
        let mut values = HashMap::<String, Range<usize>>::new();
        let mut opening = 0;
        let mut in_field = false;
        let mut open: Vec<Group> = Vec::new();
        let mut line = 1;
        let mut previous = "";
        for (start, token) in tokens(&source.text) {
            let here = line;
            line += token.matches('\n').count();
            if token.trim().is_empty() || token.starts_with('/') {
                continue;
            }
            let end = start + token.len();
            match (open.len(), token) {
                (0, "(") => opening = end,
                (1, "," | ")") => in_field = false,
                (1, _) if !std::mem::replace(&mut in_field, true) => {
                    fields.push((token.to_owned(), end - token.len()..end));
                }
                (1.., _) => fields.last_mut().into_iter().for_each(|(_, text)| text.end = end),
                _ => {}
            }
            if let Some(group) = open.last_mut() {
                match (&mut group.items, token) {
                    (Some((_, begins)), ",") => *begins = true,
                    (Some((count, begins @ true)), _) => {
                        group.current = format!("{}[{count}]", group.path);
                        (*count, *begins) = (*count + 1, false);
                    }
                    (None, ":") if previous.len() < 64 => {
                        group.current =
                            format!("{}.{previous}", group.path).trim_start_matches('.').to_owned();
                    }
                    _ => {}
                }
                if !group.current.is_empty() {
                    lines.entry(group.current.clone()).or_insert(here);
                }
            }
            // The token belongs to the current value of every group around it.
            let depth = open.len()
                - usize::from(!open.is_empty() && matches!(token, "," | ":" | ")" | "]" | "}"));
            for (level, group) in open.iter_mut().enumerate() {
                if level < depth && group.is_in_value {
                    values.entry(group.current.clone()).or_insert(end - token.len()..end).end = end;
                } else if level == depth {
                    group.is_in_value = token == ":";
                }
            }
            match token {
                "(" | "[" | "{" if open.len() == DEEPEST_NESTING => {
                    let problem = format!("brackets are nested more than {DEEPEST_NESTING} deep");
                    return Err(Error::bad_input(
                        source.place(here),
                        problem,
                        "close the brackets that are open",
                    ));
                }
                "(" | "[" | "{" => {
                    let path = open.last().map(|group| group.current.clone()).unwrap_or_default();
                    open.push(Group {
                        current: path.clone(),
                        path,
                        items: (token == "[").then_some((0, true)),
                        is_in_value: false,
                    });
                }
                ")" | "]" | "}" => drop(open.pop()),
                _ => {}
            }
            previous = token;
        }
        Ok(Self { file: source.name.clone(), lines, fields, values, opening })
    }

    /// Where the value of the field at `path` stands in the text; none if the field is left out.
    pub fn value(&self, path: &str) -> Option<Range<usize>> {
        self.values.get(path).cloned()
    }

    /// `file:line: path`. A field that is left out gets the line of the nearest group around it.
    pub fn place(&self, path: &str) -> String {
        let mut known = path;
        while !self.lines.contains_key(known) && !known.is_empty() {
            known = &known[..known.rfind(['.', '[']).unwrap_or(0)];
        }
        format!("{}:{}: {path}", self.file, self.lines.get(known).unwrap_or(&1))
    }

    /// `text`, which these lines are of, with each of the session's own fields set to a new value.
    /// All else stays, comments too.
    pub fn with_fields(&self, text: &str, values: &[(&str, String)]) -> String {
        let edit = |(name, value): &(&str, String)| match self
            .fields
            .iter()
            .find(|(field, _)| field == name)
        {
            Some((_, range)) => (range.clone(), format!("{name}: {value}")),
            None => (self.opening..self.opening, format!("\n    {name}: {value},")),
        };
        let mut edits: Vec<_> = values.iter().map(edit).collect();
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let mut text = text.to_owned();
        for (range, new) in edits.into_iter().rev() {
            text.replace_range(range, &new);
        }
        text
    }

    /// Fails unless `holds`, blaming the field at `path`.
    pub fn require(
        &self,
        holds: bool,
        path: &str,
        problem: impl std::fmt::Display,
        cure: &str,
    ) -> Result<()> {
        if holds { Ok(()) } else { Err(Error::bad_input(self.place(path), problem, cure)) }
    }

    /// Fails unless `value` is in `range`.
    pub fn require_in<T>(&self, value: T, range: RangeInclusive<T>, path: &str) -> Result<()>
    where
        T: PartialOrd + std::fmt::Display + std::fmt::Debug,
    {
        let cure = format!("give a value from {} to {}", range.start(), range.end());
        self.require(range.contains(&value), path, format!("{value:?} is out of range"), &cure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_replaced_or_added_and_comments_stay() {
        let text = "Session(a: X(b: 1, c: [2]), // kept\n d: 3 /* too */)\n";
        let values =
            [("d", "4"), ("new", "5"), ("a", "Y")].map(|(name, value)| (name, value.to_owned()));
        let changed = Lines::new(&Source::new("s", text)).unwrap().with_fields(text, &values);
        assert_eq!(changed, "Session(\n    new: 5,a: Y, // kept\n d: 4 /* too */)\n");
    }

    #[test]
    fn fields_and_items_are_found() {
        let text =
            "Session( // a: (\n title: \"x: \\\" [\",\n list: [\n A(b: 1),\n A(\n b: (c: 2))],\n)";
        let lines = Lines::new(&Source::new("s", text)).unwrap();
        for (path, line) in
            [("title", 2), ("list[0].b", 4), ("list[1].b.c", 6), ("list[1].absent", 5), ("a", 1)]
        {
            assert_eq!(lines.place(path), format!("s:{line}: {path}"));
        }
    }
}
