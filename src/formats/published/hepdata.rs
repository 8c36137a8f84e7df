//! HEPData's YAML (Maguire, Heinrich and Watt, arXiv:1704.05473).
//!
//! The keys of a table are those of `data_schema.json` 1.1.1 in `hepdata-validator`, which allows no
//! others. Of the keys that describe a table in a submission, only `name`, `description`, `keywords`
//! and `data_file` bear on its numbers.

use std::path::Path;
use std::rc::Rc;

use super::remarks::{Message, Remarks};
use super::table::{
    Axis, Column, Coordinate, Heading, Observable, Qualifier, Reading, Shift, Table, number,
    parse_error, parse_value,
};
use crate::error::{Error, Result};
use crate::formats::yaml::{self, Node};
use crate::numerics::interval::Interval;
use crate::text::{Source, suggestion};

/// The keys beside which a table may stand in a submission of one file.
#[rustfmt::skip]
const DOCUMENT_KEYS: [&str; 14] = [
    "independent_variables", "dependent_variables", "name", "description", "keywords", "data_file",
    "location", "data_license", "data_schema", "additional_resources", "related_to_table_dois",
    "table_doi", "label", "doi",
];

/// A table of a submission.
pub enum Listed {
    Here(Table),
    /// The name of its file, and what the submission says of it, as a table without columns.
    InFile(String, Table),
}

/// `source` is a `submission.yaml`, one table, or a whole submission in one file.
pub fn listed(source: &Source) -> Result<Vec<Listed>> {
    let mut tables = Vec::new();
    for document in yaml::documents(source)? {
        let text = |key| document.text_of(key).unwrap_or_default().to_owned();
        let keywords = document.items_of("keywords").iter();
        let reactions = keywords
            .filter(|keyword| keyword.text_of("name") == Some("reactions"))
            .flat_map(|keyword| keyword.items_of("values"))
            .filter_map(Node::text);
        let heading = Table {
            name: text("name"),
            caption: text("description"),
            observable: Observable::common_to(reactions),
            ..Table::default()
        };
        if document.get("dependent_variables").is_some() {
            tables.push(Listed::Here(table(source, &document, heading)?));
        } else if let Some(path) = document.text_of("data_file") {
            // A submission can name only files that lie beside it.
            let file = Path::new(path).file_name().unwrap_or_default();
            tables.push(Listed::InFile(file.to_string_lossy().into_owned(), heading));
        }
    }
    if tables.is_empty() { Err(no_table(source)) } else { Ok(tables) }
}

/// The table in a file that a submission names, and describes by `heading`.
pub fn data_file(source: &Source, heading: Table) -> Result<Table> {
    let documents = yaml::documents(source)?;
    let document = documents.iter().find(|document| document.get("dependent_variables").is_some());
    table(source, document.ok_or_else(|| no_table(source))?, heading)
}

fn no_table(source: &Source) -> Error {
    Error::bad_input(
        source.place(1),
        "there is no table here",
        "a table has independent_variables and dependent_variables",
    )
}

fn table(source: &Source, document: &Node, heading: Table) -> Result<Table> {
    let mut reader = Reader { source, remarks: Remarks::default() };
    reader.expect_keys(document, &DOCUMENT_KEYS);
    let axes = reader.each(document, "independent_variables", Reader::axis)?;
    let axes: Rc<[Axis]> = axes.into();
    let columns =
        reader.each(document, "dependent_variables", |reader, node| reader.column(node, &axes))?;
    if columns.is_empty() {
        return Err(no_table(source));
    }
    Ok(Table { file: source.name.clone(), columns, remarks: reader.remarks, ..heading })
}

struct Reader<'a> {
    source: &'a Source,
    remarks: Remarks,
}

impl Reader<'_> {
    /// Warns of the keys of `node` that are not among `known`.
    fn expect_keys(&mut self, node: &Node, known: &[&str]) {
        /// A file with more than this many is no table, and its other faults will show that.
        const MOST_WARNINGS: usize = 20;
        for key in node.keys() {
            let is_known = known.iter().any(|known| known.eq_ignore_ascii_case(key));
            if !is_known && self.remarks.warnings.len() < MOST_WARNINGS {
                let problem = format!("the key `{key:.40}` is not HEPData's, and is not used");
                let place = self.source.place(node.get(key).unwrap_or(node).line);
                self.remarks.warn(Message::new(place, problem, suggestion(key, known)));
            }
        }
    }

    /// Reads every item of the list `key`, which may be absent.
    fn each<T>(
        &mut self,
        node: &Node,
        key: &str,
        read: impl Fn(&mut Self, &Node) -> Result<T>,
    ) -> Result<Vec<T>> {
        if let Some(list) = node.get(key) {
            let is_text = list.text().is_some_and(|text| !["", "~", "null"].contains(&text));
            if is_text || list.keys().next().is_some() {
                let cure = "begin each of its items with a dash";
                return Err(Error::bad_input(
                    self.source.place(list.line),
                    format!("`{key}` is not a list"),
                    cure,
                ));
            }
        }
        node.items_of(key).iter().map(|item| read(self, item)).collect()
    }

    fn missing(&self, node: &Node, what: &str) -> Error {
        let cure = "add it; a gap is written value: '-'";
        Error::bad_input(self.source.place(node.line), format!("{what} is missing"), cure)
    }

    fn header(&mut self, variable: &Node) -> Heading {
        let Some(header) = variable.get("header") else { return Heading::default() };
        self.expect_keys(header, &["name", "units"]);
        heading(header)
    }

    fn axis(&mut self, node: &Node) -> Result<Axis> {
        self.expect_keys(node, &["header", "values"]);
        Ok(Axis {
            heading: self.header(node),
            values: self.each(node, "values", Self::coordinate)?,
        })
    }

    /// A range if the node has an edge, and else its `value`. An edge that is absent is open.
    fn coordinate(&mut self, node: &Node) -> Result<Coordinate> {
        self.expect_keys(node, &["value", "low", "high"]);
        let edge = |key| {
            let text = node.text_of(key).unwrap_or_default();
            match number(text) {
                Some(edge) => Ok(Some(edge)),
                None => parse_value(text, self.source, node.line),
            }
        };
        Ok(match (edge("low")?, edge("high")?, node.text_of("value")) {
            (Some(low), Some(high), _) if low == high => Coordinate::Point(low),
            (Some(low), Some(high), _) => Coordinate::Range(Interval::new(low, high)),
            (None, None, value) | (_, _, value @ Some(_)) => {
                Coordinate::parse(value.unwrap_or_default())
            }
            (low, high, None) => Coordinate::Range(Interval::from((low, high))),
        })
    }

    fn column(&mut self, node: &Node, axes: &Rc<[Axis]>) -> Result<Column> {
        self.expect_keys(node, &["header", "qualifiers", "values"]);
        Ok(Column {
            heading: self.header(node),
            qualifiers: self.each(node, "qualifiers", Self::qualifier)?,
            axes: Rc::clone(axes),
            readings: self.each(node, "values", Self::reading)?,
        })
    }

    #[expect(clippy::unnecessary_wraps, reason = "`each` takes readers that can fail")]
    fn qualifier(&mut self, node: &Node) -> Result<Qualifier> {
        self.expect_keys(node, &["name", "units", "value"]);
        Ok(Qualifier {
            heading: heading(node),
            value: node.text_of("value").unwrap_or_default().to_owned(),
        })
    }

    fn reading(&mut self, node: &Node) -> Result<Reading> {
        self.expect_keys(node, &["value", "errors"]);
        let text = node.text_of("value").ok_or_else(|| self.missing(node, "`value`"))?;
        let value = parse_value(text, self.source, node.line)?;
        let shifts = self.each(node, "errors", |reader, error| reader.shift(error, value))?;
        Ok(Reading { value, shifts, line: node.line })
    }

    fn shift(&mut self, node: &Node, value: Option<f64>) -> Result<Shift> {
        self.expect_keys(node, &["label", "symerror", "asymerror"]);
        let sides = node.get("asymerror");
        if let Some(sides) = sides {
            self.expect_keys(sides, &["plus", "minus"]);
        }
        let size = |text| parse_error(text, value, self.source, node.line);
        let side = |key| sides.and_then(|sides| sides.text_of(key));
        let (up, down) = match (node.text_of("symerror"), side("plus"), side("minus")) {
            (Some(both), None, None) => size(both).map(|size| (size, -size))?,
            (None, Some(plus), Some(minus)) => (size(plus)?, size(minus)?),
            _ => {
                let problem =
                    "an error needs either `symerror`, or `asymerror` with `plus` and `minus`";
                let cure = "write '' for a side that it does not have";
                return Err(Error::bad_input(self.source.place(node.line), problem, cure));
            }
        };
        let label = node.text_of("label").filter(|label| !label.is_empty());
        Ok(Shift { label: label.unwrap_or("error").to_owned(), up, down })
    }
}

fn heading(node: &Node) -> Heading {
    let text = |key| node.text_of(key).unwrap_or_default().to_owned();
    Heading { name: text("name"), units: text("units") }
}
