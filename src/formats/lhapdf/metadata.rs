//! A set's keys and their values.
//!
//! As in LHAPDF, a key at the head of a member's file overrides that in the set's `.info` file,
//! which overrides that in `lhapdf.conf`.

use std::fmt::Display;

use crate::data::parse_number;
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::formats::yaml::{self, Node};
use crate::text::Source;

/// The values in the `lhapdf.conf` that comes with LHAPDF 6.
const DEFAULTS: &str = "\
Interpolator: logcubic
ForcePositive: 0
AlphaS_Type: analytic
MZ: 91.1876
MUp: 0.002
MDown: 0.005
MStrange: 0.10
MCharm: 1.29
MBottom: 4.19
MTop: 172.9
";

/// The keys of one file.
struct Layer {
    file: String,
    keys: Node,
}

pub struct Metadata {
    /// The name of the `.info` file.
    info: String,
    /// From the set's own files. The last one counts most.
    own: Vec<Layer>,
    /// For keys that the set does not give. The last one counts most.
    defaults: Vec<Layer>,
}

fn layers(source: &Source) -> Result<Vec<Layer>> {
    let documents = yaml::documents(source)
        .or_else(|error| yaml::documents(&reindented(source)).map_err(|_| error))?;
    Ok(documents.into_iter().map(|keys| Layer { file: source.name.clone(), keys }).collect())
}

/// LHAPDF's parser allows what YAML forbids: tabs, and a quoted text or a list that goes on at the
/// start of the next line. This mends both, and keeps the lines' numbers.
fn reindented(source: &Source) -> Source {
    let begins_entry = |line: &str| {
        let is_key = |key: &str| key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        line == "---" || line.split_once(':').is_some_and(|(key, _)| is_key(key.trim_end()))
    };
    let mut is_in_quotes = false;
    let mut text = String::new();
    for line in source.text.replace('\t', " ").lines() {
        if is_in_quotes || !begins_entry(line) {
            text.push(' ');
        }
        text += line;
        text.push('\n');
        is_in_quotes ^= (line.matches('"').count() - line.matches("\\\"").count()) % 2 == 1;
    }
    Source::new(&source.name, &text)
}

impl Metadata {
    pub fn new(info: &Source) -> Result<Self> {
        let defaults = layers(&Source::new("LHAPDF's defaults", DEFAULTS))?;
        Ok(Self { info: info.name.clone(), own: layers(info)?, defaults })
    }

    pub(super) fn with_configuration(mut self, configuration: &Source) -> Result<Self> {
        self.defaults.extend(layers(configuration)?);
        Ok(self)
    }

    pub(super) fn with_member(mut self, head: &Source) -> Result<Self> {
        self.own.extend(layers(head)?);
        Ok(self)
    }

    /// The file that gives `key`, and the value. A key without a value counts as missing.
    fn find(&self, key: &str) -> Option<(&str, &Node)> {
        self.defaults.iter().chain(&self.own).rev().find_map(|layer| {
            let value = layer.keys.get(key)?;
            (!matches!(value.text(), Some("" | "~" | "null"))).then_some((&*layer.file, value))
        })
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    /// The keys in the set's own files.
    pub(super) fn own_keys(&self) -> impl Iterator<Item = &str> {
        self.own.iter().flat_map(|layer| layer.keys.keys())
    }

    /// A message at the line of `key`. `problem` goes on from the key's name.
    pub(super) fn warning(
        &self,
        key: &str,
        problem: impl Display,
        cure: impl Display,
    ) -> Diagnostic {
        let place = match self.find(key) {
            Some((file, value)) if file != self.defaults[0].file => {
                format!("{file}:{}", value.line)
            }
            _ => format!("{}:1", self.info),
        };
        Diagnostic::new(place, format!("`{key}` {problem}"), cure)
    }

    /// As [`Self::warning`].
    pub(super) fn error(&self, key: &str, problem: impl Display, cure: impl Display) -> Error {
        Error::new(ErrorKind::BadInput, self.warning(key, problem, cure))
    }

    pub(super) fn text(&self, key: &str) -> Option<&str> {
        self.find(key)?.1.text()
    }

    /// In lower case.
    pub(super) fn word(&self, key: &str) -> Option<String> {
        self.text(key).map(str::to_lowercase)
    }

    fn parsed(&self, key: &str, value: &Node) -> Result<f64> {
        let text = value.text().unwrap_or("[…]");
        parse_number(text, false).filter(|number| number.is_finite()).ok_or_else(|| {
            self.error(
                key,
                format!("holds `{text:.40}`, which is no number"),
                "write a plain number",
            )
        })
    }

    pub(super) fn number(&self, key: &str) -> Result<Option<f64>> {
        self.find(key).map(|(_, value)| self.parsed(key, value)).transpose()
    }

    pub(super) fn required(&self, key: &str) -> Result<f64> {
        self.number(key)?.ok_or_else(|| self.error(key, "is missing", "add it to the .info file"))
    }

    /// A whole number that is not negative. It may be written as `5.0`.
    pub(super) fn count<T: TryFrom<u64>>(&self, key: &str) -> Result<Option<T>> {
        let whole = |number: f64| {
            let count = T::try_from(number as u64).ok().filter(|_| number as u64 as f64 == number);
            count.ok_or_else(|| self.error(key, "is out of range", "write a small whole number"))
        };
        self.number(key)?.map(whole).transpose()
    }

    /// A list, with or without its brackets. It is empty if the key is missing.
    pub(super) fn numbers(&self, key: &str) -> Result<Vec<f64>> {
        let Some((_, value)) = self.find(key) else { return Ok(Vec::new()) };
        let Some(text) = value.text() else {
            return value.items().iter().map(|item| self.parsed(key, item)).collect();
        };
        let items = text.trim_matches(['[', ']']).split(',');
        let numbers: Option<_> = items.map(|item| parse_number(item.trim(), false)).collect();
        numbers.ok_or_else(|| self.error(key, "is no list of numbers", "write it as [1, 2, 3]"))
    }
}
