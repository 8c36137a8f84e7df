//! HEPData's YAML (Maguire, Heinrich and Watt, arXiv:1704.05473).

use std::path::Path;

use super::{Column, Coordinate, Entry, Heading, Reading, Shift, Table};
use crate::error::{Error, Result};
use crate::formats::read_text;
use crate::formats::yaml::{self, Node};
use crate::interval::Interval;
use crate::text::Source;

/// `source` is a `submission.yaml`, one table, or a whole submission in one file.
pub fn entries(source: &Source, directory: &Path) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for document in yaml::documents(source)? {
        let [name, description] =
            ["name", "description"].map(|key| document.text_of(key).unwrap_or_default().to_owned());
        if document.get("dependent_variables").is_some() {
            entries.push(Entry::of(Table { name, ..table(source, &document)? }, &description));
        } else if let Some(file) = document.text_of("data_file").map(Path::new) {
            let (stem, path) = (
                file.file_stem().unwrap_or_default(),
                directory.join(file.file_name().unwrap_or_default()),
            );
            let own_name = name.clone();
            let read = move || {
                let source = read_text(&path)?;
                let document = yaml::documents(&source)?.pop().ok_or_else(|| no_table(&source))?;
                Ok(Table { name: own_name.clone(), ..table(&source, &document)? })
            };
            entries.push(Entry {
                name,
                stem: stem.to_string_lossy().into_owned(),
                description,
                read: Box::new(read),
            });
        }
    }
    if entries.is_empty() { Err(no_table(source)) } else { Ok(entries) }
}

fn no_table(source: &Source) -> Error {
    Error::bad_input(
        source.place(1),
        "there is no table here",
        "a table has independent_variables and dependent_variables",
    )
}

fn heading(node: Option<&Node>) -> Heading {
    let text = |key| node.and_then(|node| node.text_of(key)).unwrap_or_default().to_owned();
    Heading { name: text("name"), units: Some(text("units")) }
}

fn table(source: &Source, document: &Node) -> Result<Table> {
    let coordinate = |node: &Node| {
        let end = |key| super::value(node.text_of(key).unwrap_or_default(), source, node.line);
        let range = match [node.text_of("low"), node.text_of("high")]
            .map(|end| end.is_some_and(|end| end.to_lowercase().contains("inf")))
        {
            [false, true] => end("low")?.zip(Some(f64::INFINITY)),
            _ => end("low")?.zip(end("high")?),
        };
        let point = || Coordinate::parse(node.text_of("value").unwrap_or_default());
        Ok(range.map_or_else(point, |(low, high)| Coordinate::Range(Interval::new(low, high))))
    };
    let axis = |node: &Node| {
        Ok((
            heading(node.get("header")),
            node.items_of("values").iter().map(coordinate).collect::<Result<_>>()?,
        ))
    };
    let column = |node: &Node| {
        let qualifier = |node: &Node| {
            (heading(Some(node)), Coordinate::parse(node.text_of("value").unwrap_or_default()))
        };
        Ok(Column {
            heading: heading(node.get("header")),
            qualifiers: node.items_of("qualifiers").iter().map(qualifier).collect(),
            readings: node
                .items_of("values")
                .iter()
                .map(|node| reading(source, node))
                .collect::<Result<_>>()?,
        })
    };
    let table = Table {
        file: source.name.clone(),
        axes: document.items_of("independent_variables").iter().map(axis).collect::<Result<_>>()?,
        columns: document
            .items_of("dependent_variables")
            .iter()
            .map(column)
            .collect::<Result<_>>()?,
        ..Table::default()
    };
    if table.columns.is_empty() { Err(no_table(source)) } else { Ok(table) }
}

fn reading(source: &Source, node: &Node) -> Result<Reading> {
    let missing = |node: &Node, what| {
        Error::bad_input(
            source.place(node.line),
            format!("{what} is missing"),
            "add it; a gap is written value: '-'",
        )
    };
    let value = super::value(
        node.text_of("value").ok_or_else(|| missing(node, "`value`"))?,
        source,
        node.line,
    )?;
    let shift = |error: &Node| {
        let size = |text| super::error(text, value, source, error.line);
        let side = |key| error.get("asymerror").and_then(|sides| sides.text_of(key));
        let (up, down) = match (error.text_of("symerror"), side("plus").zip(side("minus"))) {
            (Some(both), _) => size(both).map(|size| (size, -size))?,
            (None, Some((plus, minus))) => (size(plus)?, size(minus)?),
            (None, None) => {
                return Err(missing(error, "`symerror`, or `asymerror` with `plus` and `minus`,"));
            }
        };
        Ok(Shift { label: error.text_of("label").unwrap_or("error").to_owned(), up, down })
    };
    Ok(Reading {
        value,
        shifts: node.items_of("errors").iter().map(shift).collect::<Result<_>>()?,
        line: node.line,
    })
}
