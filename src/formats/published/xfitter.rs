//! xFitter's data files, whose namelist is `&Data`.

use super::namelist::{Namelist, is_true};
use super::{Column, Coordinate, Heading, Reading, Shift, Table};
use crate::error::{Error, Result};
use crate::interval::Interval;
use crate::text::Source;

/// The value that `DataInfo` has for an entry of `CInfo`.
fn info(namelist: &Namelist, name: &str) -> Option<f64> {
    let index = namelist.values("CInfo").iter().position(|own| own.eq_ignore_ascii_case(name))?;
    crate::data::parse_number(namelist.values("DataInfo").get(index)?, false)
}

pub fn parse(source: &Source) -> Result<Table> {
    let namelist = Namelist::new(source, "&data")?;
    let reaction = namelist.values("Reaction").concat();
    if reaction.to_lowercase().contains("normalised") {
        let problem =
            format!("'{reaction:.80}' is a ratio of two cross sections, which cannot be fitted");
        return Err(Error::bad_input(
            namelist.place("Reaction"),
            problem,
            "import the cross section itself",
        ));
    }
    let count = namelist.count("NColumn")?;
    let (names, kinds) = (namelist.list("ColumnName", count)?, namelist.list("ColumnType", count)?);
    let of_kind = |kind: &'static str| {
        (0..count).filter(move |&column| kinds[column].eq_ignore_ascii_case(kind))
    };
    let sigma = of_kind("Sigma")
        .next()
        .ok_or_else(|| namelist.error("ColumnType", "has no 'Sigma'".to_owned()))?;
    let in_percent =
        namelist.list("Percent", of_kind("Error").count())?.iter().map(|flag| is_true(flag));
    let errors: Vec<(usize, bool)> = of_kind("Error").zip(in_percent).collect();
    let mut rows = namelist.rows("NData", namelist.count("NData")?, count)?;
    let mut table = Table {
        file: source.name.clone(),
        name: namelist.values("Name").concat(),
        sources_are_correlated: true,
        ..Table::default()
    };
    let switched_off =
        rows.extract_if(.., |(_, row)| of_kind("Flag").any(|column| row[column] == 0.0)).count();
    table.notes.extend(
        (switched_off > 0).then(|| format!("{switched_off} rows with the flag 0 are left out")),
    );
    let heading = |name: &str| Heading { name: name.to_owned(), units: None };
    let column = |index: usize, errors: &[(usize, bool)]| {
        let reading = |(line, row): &(usize, Vec<f64>)| {
            let sizes = errors.iter().map(|&(own, in_percent)| {
                (
                    names[own].as_str(),
                    if in_percent { row[own] * row[index] / 100.0 } else { row[own] },
                )
            });
            Reading { value: Some(row[index]), shifts: shifts(sizes), line: *line }
        };
        Column {
            heading: heading(&names[index]),
            qualifiers: Vec::new(),
            readings: rows.iter().map(reading).collect(),
        }
    };
    table.columns.push(column(sigma, &errors));
    for index in of_kind("Bin") {
        let name = names[index].to_lowercase();
        let partner = |from: &str, to: &str| {
            of_kind("Bin").find(|&other| {
                name.contains(from) && names[other].to_lowercase() == name.replace(from, to)
            })
        };
        let values = |coordinate: &dyn Fn(&[f64]) -> Coordinate| {
            rows.iter().map(|(_, row)| coordinate(row)).collect()
        };
        if let Some(upper) = partner("min", "max") {
            table.axes.push((
                heading(&name.replace("min", "")),
                values(&|row| Coordinate::Range(Interval::new(row[index], row[upper]))),
            ));
        } else if partner("max", "min").is_none() {
            // Beside ranges, a `Bin` column holds a factor on the theory, or a bin's centre.
            if of_kind("Bin").any(|other| names[other].to_lowercase().contains("min")) {
                table.columns.push(column(index, &[]));
            } else {
                table
                    .axes
                    .push((heading(&names[index]), values(&|row| Coordinate::Point(row[index]))));
            }
        }
    }
    let is_charged = reaction.starts_with("CC");
    if info(&namelist, "reduced").is_some_and(|reduced| (reduced != 0.0) == is_charged) {
        let cure =
            "neutral currents are reduced cross sections here, and charged currents d²σ/dx dQ²";
        return Err(Error::bad_input(
            namelist.place("CInfo"),
            "`reduced` says that the cross section has the other form",
            cure,
        ));
    }
    Ok(table)
}

/// `name+` and `name-` are the two sides of one source. What follows a colon tells xFitter how to
/// treat a source, and is no part of its name.
fn shifts<'a>(sizes: impl Iterator<Item = (&'a str, f64)>) -> Vec<Shift> {
    let mut shifts: Vec<Shift> = Vec::new();
    for (name, size) in sizes {
        let side = name.chars().next_back().filter(|last| ['+', '-'].contains(last));
        let label = name.trim_end_matches(['+', '-']).split(':').next().unwrap_or("").to_owned();
        match (side, shifts.iter_mut().find(|shift| shift.label == label)) {
            (Some('+'), Some(other)) => other.up = size,
            (Some(_), Some(other)) => other.down = size,
            (Some('-'), None) => shifts.push(Shift { label, up: -size, down: size }),
            _ => shifts.push(Shift { label, up: size, down: -size }),
        }
    }
    shifts
}
