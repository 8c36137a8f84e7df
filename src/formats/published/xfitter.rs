//! xFitter's data files, whose namelist is `&Data`. The keys, the types of column and the rules for
//! errors are those of xFitter's `read_data.f`.

use std::rc::Rc;

use super::factor::Factor;
use super::namelist::{Namelist, NumberRow, logical};
use super::names::{Edge, edge};
use super::remarks::{Message, Remarks, listed};
use super::table::{Axis, Column, Coordinate, Format, Heading, Reading, Shift, Table};
use super::xfitter_theory;
use crate::data::parse_number;
use crate::error::{Error, Result};
use crate::numerics::interval::Interval;
use crate::text::Source;

pub const GROUP: &str = "data";

/// The keys that describe the rows. The others are in [`xfitter_theory::KEYS`].
const KEYS: [&str; 8] = [
    "Name",
    "NData",
    "NColumn",
    "ColumnType",
    "ColumnName",
    "Percent",
    "SystScales",
    "ForceAdditive",
];

#[derive(Clone, Copy, PartialEq)]
enum ColumnType {
    Flag,
    Bin,
    Sigma,
    Error,
    Dummy,
}

/// The names and types of the columns.
struct Layout<'a> {
    names: &'a [String],
    types: Vec<ColumnType>,
}

impl<'a> Layout<'a> {
    fn new(namelist: &'a Namelist) -> Result<Self> {
        let count = namelist.count("NColumn")?;
        let names = namelist.list("ColumnName", count)?;
        let column_type = |text: &String| match text.to_lowercase().as_str() {
            "flag" => Ok(ColumnType::Flag),
            "bin" => Ok(ColumnType::Bin),
            "sigma" => Ok(ColumnType::Sigma),
            "error" => Ok(ColumnType::Error),
            "dummy" => Ok(ColumnType::Dummy),
            _ => Err(Error::bad_input(
                namelist.place("ColumnType"),
                format!("'{text:.40}' is no type of column"),
                "the types are Flag, Bin, Sigma, Error and Dummy",
            )),
        };
        let types = namelist.list("ColumnType", count)?.iter().map(column_type);
        Ok(Self { names, types: types.collect::<Result<_>>()? })
    }

    /// The indices of the columns of one type.
    fn of_type(&self, wanted: ColumnType) -> Vec<usize> {
        (0..self.types.len()).filter(|&column| self.types[column] == wanted).collect()
    }
}

/// A column of errors, or of one side of an error.
struct ErrorColumn {
    index: usize,
    /// The name of its source.
    label: String,
    /// Which side it gives, if the source has a column for each.
    side: Option<Edge>,
    in_percent: bool,
    scale: f64,
}

pub fn parse(source: &Source) -> Result<Table> {
    let namelist = Namelist::new(source, GROUP)?;
    let mut remarks = Remarks::default();
    namelist.expect_keys(&[&KEYS[..], &xfitter_theory::KEYS].concat(), &mut remarks);
    let layout = Layout::new(&namelist)?;
    let [sigma] = layout.of_type(ColumnType::Sigma)[..] else {
        return Err(namelist.error("ColumnType", "must have 'Sigma' once"));
    };
    let errors = error_columns(&namelist, &layout, &mut remarks)?;
    let (observable, qualifiers) = xfitter_theory::read(&namelist, &mut remarks)?;

    let mut rows =
        namelist.rows("NData", namelist.count("NData")?, layout.types.len(), &mut remarks)?;
    let flags = layout.of_type(ColumnType::Flag);
    let is_off = |row: &mut NumberRow| flags.iter().any(|&flag| row.numbers[flag].round() == 0.0);
    let switched_off = rows.extract_if(.., is_off).count();
    if switched_off > 0 {
        remarks.assume(format!("{switched_off} rows with the flag 0 are left out"));
    }
    let dummies = layout.of_type(ColumnType::Dummy);
    if !dummies.is_empty() {
        let names = listed(dummies.iter().map(|&column| &layout.names[column]));
        remarks.assume(format!("Dummy columns are not used: {names}"));
    }

    let (axes, others) = axes(&layout, &rows);
    let axes: Rc<[Axis]> = axes.into();
    let column = |index: usize, errors: &[ErrorColumn]| {
        let reading = |row: &NumberRow| Reading {
            value: Some(row.numbers[index]),
            shifts: shifts(errors, &row.numbers, row.numbers[index]),
            line: row.line,
        };
        Column {
            heading: heading(&layout.names[index]),
            qualifiers: qualifiers.clone(),
            axes: Rc::clone(&axes),
            readings: rows.iter().map(reading).collect(),
        }
    };
    let mut columns = vec![column(sigma, &errors)];
    columns.extend(others.into_iter().map(|index| column(index, &[])));
    let bin_column = |index: usize| {
        (layout.names[index].clone(), rows.iter().map(|row| row.numbers[index]).collect())
    };
    Ok(Table {
        file: source.name.clone(),
        format: Format::XFitter,
        name: namelist.text("Name").to_owned(),
        caption: namelist.text("Name").to_owned(),
        observable,
        columns,
        bin_columns: layout.of_type(ColumnType::Bin).into_iter().map(bin_column).collect(),
        remarks,
    })
}

fn heading(name: &str) -> Heading {
    Heading { name: name.to_owned(), units: String::new() }
}

/// The axes that the `Bin` columns make, and the indices of those that make none. Beside pairs of
/// edges, a single column holds a factor on the theory or the bins' centres.
fn axes(layout: &Layout, rows: &[NumberRow]) -> (Vec<Axis>, Vec<usize>) {
    let bins = layout.of_type(ColumnType::Bin);
    let edges: Vec<Option<(String, Edge)>> =
        bins.iter().map(|&index| edge(&layout.names[index])).collect();
    let mut axes = Vec::new();
    let mut singles = bins.clone();
    for (&lower, own) in bins.iter().zip(&edges) {
        let Some((variable, Edge::Lower)) = own else { continue };
        let opposite = Some((variable.clone(), Edge::Upper));
        let Some(upper) = edges.iter().position(|other| *other == opposite).map(|at| bins[at])
        else {
            continue;
        };
        let range = |row: &NumberRow| {
            Coordinate::Range(Interval::new(row.numbers[lower], row.numbers[upper]))
        };
        axes.push(Axis { heading: heading(variable), values: rows.iter().map(range).collect() });
        singles.retain(|&index| index != lower && index != upper);
    }
    if axes.is_empty() {
        let is_variable = |index: &mut usize| Factor::recognised(&layout.names[*index]).is_none();
        for index in singles.extract_if(.., is_variable) {
            let values = rows.iter().map(|row| Coordinate::Point(row.numbers[index])).collect();
            axes.push(Axis { heading: heading(&layout.names[index]), values });
        }
    }
    (axes, singles)
}

/// Splits the name of an error column into its source, its sign and its modifiers. These follow a
/// colon, as in `lumi:A`, and tell xFitter how to treat the source in χ².
fn split_name(name: &str) -> (&str, Option<Edge>, &str) {
    let (source, modifiers) = name.split_once(':').unwrap_or((name, ""));
    let side = |text: &str| match text.chars().next_back() {
        Some('+') => Some(Edge::Upper),
        Some('-') => Some(Edge::Lower),
        _ => None,
    };
    let unsigned = source.strip_suffix(['+', '-']).unwrap_or(source);
    (unsigned, side(source).or(side(modifiers)), modifiers.trim_end_matches(['+', '-']))
}

fn error_columns(
    namelist: &Namelist,
    layout: &Layout,
    remarks: &mut Remarks,
) -> Result<Vec<ErrorColumn>> {
    let indices = layout.of_type(ColumnType::Error);
    let in_percent = percent_flags(namelist, indices.len(), remarks)?;
    let names: Vec<_> = indices.iter().map(|&index| split_name(&layout.names[index])).collect();
    let is_additive =
        |&(_, _, modifiers): &(&str, _, &str)| modifiers.contains(['A', 'P', 'O', 'E']);
    if names.iter().any(is_additive) || logical(namelist.text("ForceAdditive")) == Some(true) {
        remarks.assume("xFitter treats some errors as additive or as offsets; here all are relative, and enter χ² alike");
    }
    let mut columns = Vec::new();
    for (number, (&index, &(source, mut side, _))) in indices.iter().zip(&names).enumerate() {
        let mut label = source.to_owned();
        let is_opposite = |&(other, its_side, _): &(&str, Option<Edge>, &str)| {
            other == source && its_side.is_some() && its_side != side
        };
        if side.is_some() && !names.iter().any(is_opposite) {
            label.push(if side.take() == Some(Edge::Upper) { '+' } else { '-' });
            let problem =
                format!("`{label}` has no other side, so its sign is taken as part of its name");
            let cure = "the sides of an asymmetric error are two columns, NAME+ and NAME-";
            remarks.warn(Message::new(namelist.place("ColumnName"), problem, cure));
        }
        let scale = match namelist.values("SystScales").get(number).filter(|text| !text.is_empty())
        {
            None => 1.0,
            Some(text) => {
                parse_number(text, false).filter(|scale| scale.is_finite()).ok_or_else(|| {
                    namelist.error("SystScales", format!("has `{text:.40}`, which is no number"))
                })?
            }
        };
        columns.push(ErrorColumn { index, label, side, in_percent: in_percent[number], scale });
    }
    let scaled: Vec<String> = (columns.iter().filter(|column| column.scale != 1.0))
        .map(|column| format!("{} by {}", column.label, column.scale))
        .collect();
    if !scaled.is_empty() {
        remarks.assume(format!("SystScales multiplies {}", listed(scaled)));
    }
    Ok(columns)
}

/// For each of `count` errors, whether it is in per cent. xFitter does not check the length of the
/// list, and some of its own files have too short a one.
fn percent_flags(namelist: &Namelist, count: usize, remarks: &mut Remarks) -> Result<Vec<bool>> {
    let place = namelist.place("Percent");
    let cure = format!("give a flag for each error, as in Percent = {count}*true");
    let written = namelist.values("Percent");
    let mut flags: Vec<bool> = Vec::new();
    for number in 0..count {
        let text = written.get(number).map_or("", String::as_str);
        match (logical(text), flags.last()) {
            (Some(flag), _) => flags.push(flag),
            (None, Some(&last)) if text.is_empty() => {
                let given = written.iter().filter(|text| !text.is_empty()).count();
                let problem = format!(
                    "`Percent` has {given} flags for {count} errors; the last is carried on"
                );
                remarks.warn(Message::new(&place, problem, &cure));
                flags.push(last);
            }
            _ => {
                let problem =
                    format!("`Percent` is neither true nor false for error {}", number + 1);
                return Err(Error::bad_input(place, problem, cure));
            }
        }
    }
    Ok(flags)
}

/// The errors of a row whose cross section is `sigma`.
fn shifts(columns: &[ErrorColumn], numbers: &[f64], sigma: f64) -> Vec<Shift> {
    let mut shifts: Vec<Shift> = Vec::new();
    // The sources of which one side has come, with their places in `shifts`.
    let mut waiting: Vec<(&str, usize)> = Vec::new();
    for column in columns {
        let unit = if column.in_percent { sigma / 100.0 } else { 1.0 };
        let size = column.scale * unit * numbers[column.index];
        let label = column.label.clone();
        let Some(side) = column.side else {
            shifts.push(Shift { label, up: size, down: -size });
            continue;
        };
        let place = if let Some(at) = waiting.iter().position(|&(own, _)| own == label) {
            waiting.swap_remove(at).1
        } else {
            waiting.push((&column.label, shifts.len()));
            shifts.push(Shift { label, up: 0.0, down: 0.0 });
            shifts.len() - 1
        };
        match side {
            Edge::Upper => shifts[place].up = size,
            Edge::Lower => shifts[place].down = size,
        }
    }
    shifts
}
