//! The keys of a set's `.info` file, which those at the head of a member's file override.

use std::fmt::Display;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::formats::yaml::{self, Node};
use crate::text::Source;

/// Each layer with the name of its file; the last one counts most.
pub struct Metadata {
    info: String,
    layers: Vec<(String, Node)>,
}

impl Metadata {
    pub fn new(info: &Source) -> Result<Self> {
        Self { info: info.name.clone(), layers: Vec::new() }.with(info)
    }

    pub(super) fn with(mut self, source: &Source) -> Result<Self> {
        self.layers
            .extend(yaml::documents(source)?.into_iter().map(|node| (source.name.clone(), node)));
        Ok(self)
    }

    fn find(&self, key: &str) -> Option<(&str, &Node)> {
        self.layers.iter().rev().find_map(|(file, node)| Some((file.as_str(), node.get(key)?)))
    }

    /// `problem` goes on from the key's name.
    pub(super) fn error(&self, key: &str, problem: impl Display, cure: impl Display) -> Error {
        let place = self
            .find(key)
            .map_or(format!("{}:1", self.info), |(file, node)| format!("{file}:{}", node.line));
        Error::bad_input(place, format!("`{key}` {problem}"), cure)
    }

    /// In lower case.
    pub(super) fn word(&self, key: &str) -> Option<String> {
        Some(self.find(key)?.1.text()?.to_lowercase())
    }

    fn parsed<T: FromStr>(&self, key: &str, node: &Node) -> Result<T> {
        let finite = node.text().filter(|text| text.parse().is_ok_and(f64::is_finite));
        finite.and_then(|text| text.parse().ok()).ok_or_else(|| {
            self.error(key, "holds what is not a number of the right kind", "write plain numbers")
        })
    }

    pub(super) fn number<T: FromStr>(&self, key: &str) -> Result<Option<T>> {
        self.find(key).map(|(_, node)| self.parsed(key, node)).transpose()
    }

    pub(super) fn required<T: FromStr>(&self, key: &str) -> Result<T> {
        self.number(key)?.ok_or_else(|| self.error(key, "is missing", "add it to the .info file"))
    }

    pub(super) fn numbers(&self, key: &str) -> Result<Vec<f64>> {
        let items = self.find(key).map_or(&[][..], |(_, node)| node.items());
        items.iter().map(|item| self.parsed(key, item)).collect()
    }
}
