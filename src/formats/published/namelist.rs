//! The syntax of xFitter's files: a Fortran namelist that describes the rows, and then the rows.

use std::collections::BTreeMap;

use super::remarks::{Message, Remarks};
use super::table::parse_value;
use crate::error::{Error, Result};
use crate::text::{Source, suggestion};

/// The most values that one key may have.
const MOST_VALUES: usize = 10_000;
const MOST_KEYS: usize = 200;

struct Entry {
    /// The key as it is written.
    key: String,
    line: usize,
    /// An element that is not given is empty.
    values: Vec<String>,
}

pub struct Namelist<'a> {
    pub source: &'a Source,
    /// By their keys in lower case.
    entries: BTreeMap<String, Entry>,
    /// The lines after it that are in no namelist and no comment, with their numbers.
    rows: Vec<(usize, &'a str)>,
}

/// A row of numbers.
pub struct NumberRow {
    pub line: usize,
    pub numbers: Vec<f64>,
}

/// The length of the quoted string that begins `text`, or none if it is not closed. A doubled quote
/// stands for itself.
fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with(quote) {
        length += text[length + 1..].find(quote)? + 2;
    }
    Some(length)
}

fn word_length(text: &str) -> usize {
    let mut in_brackets = false;
    let end = text.find(|c: char| {
        in_brackets = c == '(' || in_brackets && c != ')';
        !in_brackets && (c.is_whitespace() || ",=*!".contains(c))
    });
    let word = &text[..end.unwrap_or(text.len())];
    // The slash that ends a namelist may follow its last value without a space.
    word.strip_suffix('/').filter(|value| !value.is_empty()).unwrap_or(word).len()
}

/// Words, quoted strings with their quotes, `=`, `*` and `,`, up to a comment.
fn tokens(mut line: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    loop {
        line = line.trim_start();
        let length = match line.chars().next() {
            None | Some('!') => return tokens,
            Some('=' | '*' | ',') => 1,
            Some(quote @ ('\'' | '"')) => quoted_length(line, quote).unwrap_or(line.len()),
            Some(_) => word_length(line),
        };
        tokens.push(&line[..length]);
        line = &line[length..];
    }
}

fn quote_of(token: &str) -> Option<char> {
    token.chars().next().filter(|first| ['\'', '"'].contains(first))
}

fn unquoted(token: &str) -> String {
    let Some(quote) = quote_of(token) else { return token.to_owned() };
    let inner = token[1..].strip_suffix(quote).unwrap_or(&token[1..]);
    inner.replace(&format!("{quote}{quote}"), &quote.to_string()).trim().to_owned()
}

/// The name after the `&` or `$` of a token that begins or ends a namelist, in lower case.
fn group_name(token: &str) -> Option<String> {
    token.strip_prefix(['&', '$']).map(str::to_lowercase)
}

fn is_end(token: &str) -> bool {
    token == "/" || group_name(token).is_some_and(|name| name == "end")
}

/// Whether `source` has the namelist `group`, which is in lower case.
pub fn is_in(source: &Source, group: &str) -> bool {
    let mut first_words = source.text.lines().filter_map(|line| line.split_whitespace().next());
    first_words.any(|word| group_name(word).is_some_and(|name| name == group))
}

/// The tokens of one namelist with their lines, and the rows after it.
struct Sections<'a> {
    tokens: Vec<(usize, String)>,
    rows: Vec<(usize, &'a str)>,
}

fn sections<'a>(source: &'a Source, group: &str) -> Sections<'a> {
    /// A string may go on over this many lines.
    const MOST_CONTINUATIONS: usize = 20;
    let mut sections = Sections { tokens: Vec::new(), rows: Vec::new() };
    let mut open_group: Option<String> = None;
    let mut has_begun = false;
    let mut lines = (1..).zip(source.text.lines().map(str::trim));
    while let Some((line, text)) = lines.next() {
        let Some(&first) = tokens(text).iter().find(|token| **token != ",") else { continue };
        if first.starts_with(['*', '#']) {
            continue;
        }
        if let Some(name) = group_name(first).filter(|_| !is_end(first)) {
            has_begun |= name == group;
            open_group = Some(name);
        }
        let Some(name) = &open_group else {
            sections.rows.extend((has_begun && !is_end(first)).then_some((line, text)));
            continue;
        };
        let is_wanted = name == group;
        let mut text = text.to_owned();
        let ends_in_string = |text: &str| {
            let last = tokens(text).pop().unwrap_or_default();
            quote_of(last).is_some_and(|quote| quoted_length(last, quote).is_none())
        };
        for _ in 0..MOST_CONTINUATIONS {
            if is_wanted && ends_in_string(&text) {
                text += lines.next().map_or("", |(_, next)| next);
            }
        }
        for token in tokens(&text) {
            if is_end(token) {
                open_group = None;
                break;
            }
            if is_wanted && group_name(token).is_none() {
                sections.tokens.push((line, token.to_owned()));
            }
        }
    }
    sections
}

fn entries(source: &Source, tokens: &[(usize, String)]) -> Result<BTreeMap<String, Entry>> {
    let mut entries = BTreeMap::<String, Entry>::new();
    // The key that is being filled, and the index of its next value.
    let mut key = String::new();
    let mut next = 0;
    let mut expects_value = false;
    let mut rest = tokens;
    while let [(line, token), after @ ..] = rest {
        let refuse = |problem: String| Error::bad_input(source.place(*line), problem, "correct it");
        let count = |text: &str| {
            let count = text.trim().parse().ok().filter(|count| (1..=MOST_VALUES).contains(count));
            count.ok_or_else(|| {
                refuse(format!("`{token:.40}` is not a count or an index from 1 to {MOST_VALUES}"))
            })
        };
        rest = after;
        let (repeats, value): (usize, &str) = match after {
            // Two commas with nothing between them pass over one element.
            _ if token == "," => {
                next += usize::from(std::mem::replace(&mut expects_value, true));
                continue;
            }
            [(_, sign), after @ ..] if sign == "=" => {
                let (name, index) = token.split_once('(').unwrap_or((token, "1"));
                key = name.to_lowercase();
                next = count(index.split([')', ':']).next().unwrap_or_default())? - 1;
                let entry = Entry { key: name.to_owned(), line: *line, values: Vec::new() };
                entries.entry(key.clone()).or_insert(entry);
                if entries.len() > MOST_KEYS {
                    return Err(refuse(format!("the header has more than {MOST_KEYS} keys")));
                }
                (expects_value, rest) = (true, after);
                continue;
            }
            [(_, sign), (_, value), after @ ..] if sign == "*" => {
                rest = after;
                (count(token)?, value)
            }
            _ => (1, token),
        };
        let entry = entries
            .get_mut(&key)
            .ok_or_else(|| refuse(format!("`{token:.40}` belongs to no key")))?;
        if next + repeats > MOST_VALUES {
            return Err(refuse(format!("`{}` has more than {MOST_VALUES} values", entry.key)));
        }
        entry.values.resize(entry.values.len().max(next + repeats), String::new());
        entry.values[next..][..repeats].fill(unquoted(value));
        next += repeats;
        expects_value = false;
    }
    Ok(entries)
}

impl<'a> Namelist<'a> {
    /// `group` is the namelist's name, in lower case.
    pub fn new(source: &'a Source, group: &str) -> Result<Self> {
        let Sections { tokens, rows } = sections(source, group);
        Ok(Self { source, entries: entries(source, &tokens)?, rows })
    }

    /// Warns of the keys that are not among `known`.
    pub fn expect_keys(&self, known: &[&str], remarks: &mut Remarks) {
        for Entry { key, line, .. } in self.entries.values() {
            if !known.iter().any(|known| known.eq_ignore_ascii_case(key)) {
                let problem = format!("the key `{key:.40}` is not xFitter's, and is not used");
                remarks.warn(Message::new(
                    self.source.place(*line),
                    problem,
                    suggestion(key, known),
                ));
            }
        }
    }

    pub fn values(&self, key: &str) -> &[String] {
        self.entries.get(&key.to_lowercase()).map_or(&[], |entry| &entry.values)
    }

    /// The first value of `key`, or else an empty text.
    pub fn text(&self, key: &str) -> &str {
        self.values(key).first().map_or("", String::as_str)
    }

    pub fn place(&self, key: &str) -> String {
        self.source.place(self.entries.get(&key.to_lowercase()).map_or(1, |entry| entry.line))
    }

    pub fn error(&self, key: &str, problem: impl std::fmt::Display) -> Error {
        let cure = "make the header and the rows below it agree";
        Error::bad_input(self.place(key), format!("`{key}` {problem}"), cure)
    }

    pub fn count(&self, key: &str) -> Result<usize> {
        let count = self.text(key).parse().ok().filter(|&count| count > 0);
        count.ok_or_else(|| self.error(key, "is missing, or not a positive number"))
    }

    /// The first `count` values of `key`.
    pub fn list(&self, key: &str, count: usize) -> Result<&[String]> {
        let values = self.values(key);
        let problem = || format!("has {} entries, but needs {count}", values.len());
        values.get(..count).ok_or_else(|| self.error(key, problem()))
    }

    /// The first `width` numbers of each row. There must be `count` rows, which follows from the key
    /// `said_by`. xFitter reads no further numbers in a row, and `remarks` says if there are some.
    pub fn rows(
        &self,
        said_by: &str,
        count: usize,
        width: usize,
        remarks: &mut Remarks,
    ) -> Result<Vec<NumberRow>> {
        if self.rows.len() != count {
            return Err(self
                .error(said_by, format!("does not fit the number of rows, {}", self.rows.len())));
        }
        let mut rows = Vec::new();
        for &(line, text) in &self.rows {
            let mut words = tokens(text);
            words.retain(|word| *word != ",");
            let values = words.iter().take(width).map(|word| parse_value(word, self.source, line));
            let numbers: Vec<f64> = values.filter_map(Result::transpose).collect::<Result<_>>()?;
            if numbers.len() < width {
                let problem = format!("the row has {} numbers, but needs {width}", numbers.len());
                return Err(Error::bad_input(self.source.place(line), problem, "complete it"));
            }
            if words.get(width).is_some_and(|word| !word.starts_with('#')) {
                let problem =
                    format!("rows have more than the {width} numbers that the header describes");
                let cure =
                    "xFitter leaves the rest out too; check that the header has every column";
                remarks.warn(Message::new(self.source.place(line), problem, cure));
            }
            rows.push(NumberRow { line, numbers });
        }
        Ok(rows)
    }
}

/// A Fortran logical, such as `T` or `.false.`.
pub fn logical(text: &str) -> Option<bool> {
    match text.trim_start_matches('.').chars().next()?.to_ascii_lowercase() {
        't' => Some(true),
        'f' => Some(false),
        _ => None,
    }
}
