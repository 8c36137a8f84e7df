//! NNPDF's `commondata` files: one with the central values, and one with their uncertainties.

use super::names::plain;
use super::table::{Column, Format, Heading, Reading, Shift, Table, parse_value};
use crate::error::{Error, Result};
use crate::formats::yaml::{self, Node};
use crate::text::Source;

const VALUES: &str = "data_central";
const DEFINITIONS: &str = "definitions";

fn has_key(source: &Source, key: &str) -> bool {
    source.text.lines().any(|line| line.strip_prefix(key).is_some_and(|rest| rest.starts_with(':')))
}

pub fn has_values(source: &Source) -> bool {
    has_key(source, VALUES)
}

pub fn has_uncertainties(source: &Source) -> bool {
    has_key(source, DEFINITIONS) && has_key(source, "bins")
}

/// The file's one document, which may have only these `keys`.
fn document(source: &Source, keys: &[&str]) -> Result<Node> {
    let refuse =
        |problem: String| Error::bad_input(&source.name, problem, "download the file again");
    let [document] = <[Node; 1]>::try_from(yaml::documents(source)?)
        .map_err(|_| refuse("it is not one YAML document".to_owned()))?;
    let unknown = document.keys().find(|key| !keys.contains(key)).map(str::to_owned);
    unknown.map_or(Ok(document), |key| Err(refuse(format!("it has the unknown key `{key:.40}`"))))
}

fn value(node: &Node, source: &Source) -> Result<Option<f64>> {
    parse_value(node.text().unwrap_or("a list"), source, node.line)
}

/// The central values, as numbered rows without errors.
pub fn values(source: &Source) -> Result<Table> {
    let document = document(source, &[VALUES])?;
    let reading = |node: &Node| {
        Ok(Reading { value: value(node, source)?, shifts: Vec::new(), line: node.line })
    };
    let column = Column {
        heading: Heading { name: VALUES.to_owned(), units: String::new() },
        readings: document.items_of(VALUES).iter().map(reading).collect::<Result<_>>()?,
        ..Column::default()
    };
    // As in xFitter's files, the labels of the errors will say what is correlated.
    Ok(Table {
        file: source.name.clone(),
        format: Format::XFitter,
        columns: vec![column],
        ..Table::default()
    })
}

/// For each row, its absolute errors. Sources that are correlated only within the measurement get
/// `own_name` before their names. Those of a named type are called so in every measurement.
pub fn uncertainties(source: &Source, own_name: &str) -> Result<Vec<Vec<Shift>>> {
    let document = document(source, &[DEFINITIONS, "bins"])?;
    let shift = |bin: &Node, name: &str| {
        let kind = document.get(DEFINITIONS).and_then(|all| all.get(name)?.text_of("type"));
        let label = match kind {
            Some("UNCORR" | "THEORYUNCORR") if plain(name) == "stat" => name.to_owned(),
            Some("UNCORR" | "THEORYUNCORR") => format!("{name} uncor"),
            Some("CORR" | "THEORYCORR") => format!("{own_name}_{name}"),
            Some("SKIP") => "ignore".to_owned(),
            Some(shared) => shared.to_owned(),
            None => {
                let problem = format!("the error `{name:.40}` has no type");
                return Err(Error::bad_input(
                    source.place(bin.line),
                    problem,
                    "add it to the definitions",
                ));
            }
        };
        let size =
            bin.get(name).map(|node| value(node, source)).transpose()?.flatten().unwrap_or(0.0);
        Ok(Shift { label, up: size, down: -size })
    };
    let of_bin = |bin: &Node| bin.keys().map(|name| shift(bin, name)).collect();
    document.items_of("bins").iter().map(of_bin).collect()
}
