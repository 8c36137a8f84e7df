//! YAML as a tree that knows its lines. Scalars stay text: other people quote numbers freely.

use std::collections::HashMap;
use std::rc::Rc;

use saphyr_parser::{Event, Parser};

use crate::error::{Error, Result};
use crate::text::Source;

const DEEPEST_NESTING: usize = 32;
/// An alias counts with all that it stands for.
const MOST_NODES: usize = 20_000_000;

#[derive(Debug)]
enum Content {
    Text(String),
    List(Vec<Node>),
    /// Keys and values in turn.
    Map(Vec<Node>),
}

#[derive(Clone, Debug)]
pub struct Node {
    pub line: usize,
    size: usize,
    content: Rc<Content>,
}

impl Node {
    pub fn text(&self) -> Option<&str> {
        if let Content::Text(text) = &*self.content { Some(text.trim()) } else { None }
    }

    /// Empty unless this is a list.
    pub fn items(&self) -> &[Self] {
        if let Content::List(items) = &*self.content { items } else { &[] }
    }

    /// Letter case does not matter. Of two equal keys, the later one counts.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Content::Map(entries) = &*self.content else { return None };
        let is_key = |node: &Self| node.text().is_some_and(|text| text.eq_ignore_ascii_case(key));
        entries.as_chunks().0.iter().rev().find_map(|[own, value]| is_key(own).then_some(value))
    }

    /// Empty unless this is a map.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        let entries = if let Content::Map(entries) = &*self.content { &entries[..] } else { &[] };
        entries.iter().step_by(2).filter_map(Self::text)
    }

    pub fn text_of(&self, key: &str) -> Option<&str> {
        self.get(key)?.text()
    }

    pub fn items_of(&self, key: &str) -> &[Self] {
        self.get(key).map_or(&[], Self::items)
    }
}

/// A list or map that has begun.
struct Open {
    line: usize,
    anchor: usize,
    children: Vec<Node>,
}

pub fn documents(source: &Source) -> Result<Vec<Node>> {
    let mut open = Vec::<Open>::new();
    let mut anchors = HashMap::new();
    let mut documents = Vec::new();
    for event in Parser::new_from_str(&source.text) {
        let (event, span) = event.map_err(|error| {
            let place = source.place(error.marker().line().min(source.text.lines().count()));
            Error::bad_input(
                place,
                format!("this is not YAML: {}", error.info()),
                "check the indentation, brackets and quotes",
            )
        })?;
        let line = span.start.line();
        let refuse = |problem: String| {
            Error::bad_input(source.place(line), problem, "write the data out plainly")
        };
        let (node, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                if open.len() == DEEPEST_NESTING {
                    return Err(refuse(format!(
                        "lists and maps are nested more than {DEEPEST_NESTING} deep"
                    )));
                }
                open.push(Open { line, anchor, children: Vec::new() });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { line, anchor, children }) = open.pop() else { continue };
                let size = 1 + children.iter().map(|child| child.size).sum::<usize>();
                if size > MOST_NODES {
                    return Err(refuse(format!("there are more than {MOST_NODES} values")));
                }
                let content = if event == Event::SequenceEnd {
                    Content::List(children)
                } else {
                    Content::Map(children)
                };
                (Node { line, size, content: Rc::new(content) }, anchor)
            }
            Event::Scalar(text, _, anchor, _) => {
                (Node { line, size: 1, content: Rc::new(Content::Text(text.into_owned())) }, anchor)
            }
            Event::Alias(anchor) => (
                anchors
                    .get(&anchor)
                    .cloned()
                    .ok_or_else(|| refuse("an alias stands inside its own anchor".to_owned()))?,
                0,
            ),
            _ => continue,
        };
        if anchor != 0 {
            anchors.insert(anchor, node.clone());
        }
        open.last_mut().map_or(&mut documents, |parent| &mut parent.children).push(node);
    }
    Ok(documents)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Result<Vec<Node>> {
        documents(&Source::new("t.yaml", text))
    }

    #[test]
    fn aliases_are_followed_and_lines_kept() {
        let all = parsed("a: &one [1, '2']\nB: *one\n---\n\nc: 3").unwrap();
        assert_eq!(all[0].items_of("b")[1].text(), Some("2"));
        assert_eq!(all[1].get("c").unwrap().line, 5);
    }

    #[test]
    fn what_grows_without_bounds_is_refused() {
        let doubling: String = (0..40).map(|k| format!("- &a{} [*a{k}, *a{k}]\n", k + 1)).collect();
        assert!(
            parsed(&format!("- &a0 x\n{doubling}"))
                .unwrap_err()
                .to_string()
                .contains("more than 20000000")
        );
        assert!(
            parsed(&format!("{}1{}", "[".repeat(40), "]".repeat(40)))
                .unwrap_err()
                .to_string()
                .contains("nested")
        );
    }
}
