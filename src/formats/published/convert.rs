//! From published tables to one table of ours.

use super::kinematics::{Axis, Variable, axes, plain};
use super::sources::{Role, Shares};
use super::{Column, Coordinate, Heading, Table};
use crate::error::{Error, Result};

/// What the files cannot tell.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// The measured quantity, by its name or its number; else the first.
    pub column: Option<String>,
    pub axes: Vec<(String, Variable)>,
    /// The widths that the cross section is divided by.
    pub per: Option<Vec<Variable>>,
    pub shares: Shares,
    /// Put before the name of each correlated source.
    pub prefix: String,
}

pub struct Converted {
    /// The text of our table.
    pub csv: String,
    /// For each row, its variables as they were published.
    pub bins: Vec<Vec<(String, Coordinate)>>,
    pub assumptions: Vec<String>,
}

/// One bin, with its errors in per cent.
struct Bin {
    /// Our columns that come before the errors.
    cells: Vec<(String, f64)>,
    errors: Vec<(String, f64)>,
    published: Vec<(String, Coordinate)>,
}

/// A name in lower-case letters, digits and underscores.
pub(super) fn identifier(label: &str) -> String {
    let words = label.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

/// Our column for a factor on the theory, if `column` is one.
fn correction(column: &Column) -> Option<&'static str> {
    match plain(&column.heading.name).as_str() {
        "chad" | "npcorr" | "hadcorr" => Some("c_had"),
        "cew" | "z0corr" | "cz0" | "cz" | "ewcorr" => Some("c_ew"),
        _ => None,
    }
}

/// The factor to pb, and the power of GeV that the units are divided by.
fn read_units(units: &str) -> Option<(f64, u8)> {
    let units = plain(&units.replace("mu", "u").replace(['μ', 'µ'], "u"));
    let prefixes = [("fb", 1e-3), ("pb", 1.0), ("nb", 1e3), ("ub", 1e6)];
    let (rest, factor) = prefixes
        .into_iter()
        .find_map(|(prefix, factor)| Some((units.strip_prefix(prefix)?, factor)))?;
    Some((factor, ["", "gev", "gev2", "gev3"].iter().position(|&power| power == rest)? as u8))
}

/// The factor to pb if the units tell it, and the variables by whose widths the cross section is divided.
fn normalisation(
    table: &Table,
    column: &Column,
    axes: &[Axis],
    choices: &Choices,
) -> Result<(Option<f64>, Vec<Variable>)> {
    let ranges: Vec<Variable> = axes
        .iter()
        .filter(|axis| matches!(axis.values[0], Coordinate::Range(_)))
        .map(|axis| axis.variable)
        .collect();
    let units = column.heading.units.as_deref().and_then(read_units);
    let per = match (&choices.per, units) {
        (Some(per), _) => {
            per.iter().copied().filter(|&variable| variable != Variable::None).collect()
        }
        _ if ranges.is_empty() => Vec::new(),
        // A width in x does not show in the units.
        (None, Some((_, power))) if !ranges.contains(&Variable::X) => {
            [(power & 2, Variable::Q2), (power & 1, Variable::Pt)]
                .into_iter()
                .filter(|(has, _)| *has != 0)
                .map(|(_, variable)| variable)
                .collect()
        }
        (None, _) => {
            let problem = format!(
                "the file does not tell whether `{}` is in pb per bin, or divided by a width",
                column.heading.name
            );
            return Err(Error::bad_input(
                &table.file,
                problem,
                "say so with --per none, or --per pt, q2 or x, or several",
            ));
        }
    };
    if let Some(variable) = per.iter().find(|variable| !ranges.contains(variable)) {
        let problem = format!(
            "the cross section is per unit of {0}, but the bins have no range of {0}",
            variable.name()
        );
        return Err(Error::bad_input(&table.file, problem, "check --per and --axis"));
    }
    Ok((units.map(|(factor, _)| factor), per))
}

fn chosen_column<'a>(table: &'a Table, choices: &Choices) -> Result<&'a Column> {
    let Some(name) = &choices.column else { return Ok(&table.columns[0]) };
    let is_meant = |&(number, column): &(usize, &Column)| {
        *name == number.to_string() || plain(name) == plain(&column.heading.name)
    };
    (1..).zip(&table.columns).find(is_meant).map(|(_, column)| column).ok_or_else(|| {
        let names: Vec<_> = (1..)
            .zip(&table.columns)
            .map(|(number, column)| format!("{number} {}", column.heading.name))
            .collect();
        Error::bad_input(
            &table.file,
            format!("there is no column `{name}`"),
            format!("it has {}", names.join(", ")),
        )
    })
}

fn bins(table: &Table, choices: &Choices, notes: &mut Vec<String>) -> Result<Vec<Bin>> {
    let column = chosen_column(table, choices)?;
    if column.readings.iter().all(|reading| reading.value.is_none()) {
        return Err(Error::bad_input(&table.file, "the table has no values", "choose another"));
    }
    let axes = axes(table, column, &choices.axes)?;
    let (to_pb, per) = normalisation(table, column, &axes, choices)?;
    let factor = to_pb.unwrap_or(1.0);
    notes.extend(table.notes.clone());
    for Axis { variable, heading, is_qualifier, .. } in &axes {
        notes.push(format!(
            "{} is {}`{}`",
            variable.name(),
            if *is_qualifier { "the qualifier " } else { "" },
            heading.name
        ));
    }
    for (Heading { name, .. }, _) in &table.axes {
        if axes.iter().all(|axis| axis.heading.name != *name) {
            notes.push(format!("`{name}` is left out; a cut on it belongs in the session"));
        }
    }
    let widths: String =
        per.iter().map(|variable| format!(", times the width in {}", variable.name())).collect();
    let units = column
        .heading
        .units
        .as_deref()
        .filter(|units| !units.is_empty())
        .map(|units| format!(" in {units}"));
    let scaled = if factor == 1.0 { String::new() } else { format!(", times {factor}") };
    notes.push(format!(
        "sigma is `{}`{}{scaled}{widths}",
        column.heading.name,
        units.unwrap_or_default()
    ));
    let is_binned = axes.iter().any(|axis| matches!(axis.values[0], Coordinate::Range(_)));
    if is_binned && to_pb.is_none() {
        notes.push("it is taken for a cross section in pb; a ratio, such as normalised jets, cannot be fitted".to_owned());
    }
    let mut factors = Vec::new();
    let is_axis = |other: &Column| axes.iter().any(|axis| axis.heading.name == other.heading.name);
    for other in
        table.columns.iter().filter(|other| !std::ptr::eq(*other, column) && !is_axis(other))
    {
        let ours = correction(other).filter(|ours| {
            other.readings.len() == column.readings.len()
                && factors.iter().all(|(known, _)| known != ours)
        });
        notes.push(ours.map_or(format!("`{}` is not used", other.heading.name), |ours| {
            format!("{ours} is `{}`", other.heading.name)
        }));
        factors.extend(ours.map(|ours| (ours, other)));
    }
    let mut bins = Vec::new();
    for (row, reading) in column.readings.iter().enumerate() {
        let refuse = |problem: String, cure| {
            Error::bad_input(format!("{}:{}", table.file, reading.line), problem, cure)
        };
        let Some(value) = reading.value else {
            notes.push("rows without a value are left out".to_owned());
            continue;
        };
        let (mut cells, mut sigma) = (Vec::new(), factor * value);
        for Axis { variable, heading, values, .. } in &axes {
            let name = variable.name();
            match values[row] {
                Coordinate::Range(range) => {
                    cells.extend([
                        (format!("{name}_min"), range.min),
                        (format!("{name}_max"), range.max),
                    ]);
                    sigma *= if per.contains(variable) { range.width() } else { 1.0 };
                }
                Coordinate::Point(point) => cells.push((name.to_owned(), *point)),
                Coordinate::Text(text) => {
                    return Err(refuse(
                        format!(
                            "`{}` is `{text:.40}`, which is no number and no range",
                            heading.name
                        ),
                        "write one, or leave the variable out with --axis",
                    ));
                }
            }
        }
        if !(sigma > 0.0 && sigma.is_finite()) {
            return Err(refuse(
                format!("the cross section is {sigma}"),
                "it must be positive; write - to leave the row out",
            ));
        }
        cells.push(("sigma".to_owned(), sigma));
        let mut errors: Vec<(String, f64)> = Vec::new();
        for (ours, reading) in [(None, reading)]
            .into_iter()
            .chain(factors.iter().map(|(ours, other)| (Some(*ours), &other.readings[row])))
        {
            let value = reading.value.unwrap_or(1.0);
            cells.extend(ours.map(|ours| (ours.to_owned(), value)));
            for shift in &reading.shifts {
                notes.extend(
                    (shift.up != -shift.down).then(|| {
                        "asymmetric errors are made symmetric as (up − down)/2".to_owned()
                    }),
                );
                let name = ours.unwrap_or(&shift.label);
                // Errors without a label of their own are told apart by their place.
                let mut labels = [name.to_owned()]
                    .into_iter()
                    .chain((2..).map(|number| format!("{name}_{number}")));
                let label = labels
                    .find(|label| errors.iter().all(|(known, _)| known != label))
                    .unwrap_or_default();
                errors.push((label, 50.0 * (shift.up - shift.down) / value));
            }
        }
        bins.push(Bin {
            cells,
            errors,
            published: axes
                .iter()
                .map(|axis| (axis.heading.name.clone(), axis.values[row].clone()))
                .collect(),
        });
    }
    Ok(bins)
}

/// Each of `items` once, in the order in which they first come.
fn distinct(items: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

/// The rows of `tables`, of which there is at least one, one table after the other.
pub fn convert(tables: &[Table], choices: &Choices) -> Result<Converted> {
    let (mut notes, mut all) = (Vec::new(), Vec::<Bin>::new());
    let names = |bin: &Bin| bin.cells.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>();
    for table in tables {
        all.extend(bins(table, choices, &mut notes)?);
        if let Some(other) = all.iter().find(|bin| names(bin) != names(&all[0])) {
            let problem = format!(
                "some rows have the columns {}, and others {}",
                names(&all[0]).join(", "),
                names(other).join(", ")
            );
            return Err(Error::bad_input(
                &table.file,
                problem,
                "import only tables of one kind together",
            ));
        }
    }
    let labels = distinct(all.iter().flat_map(|bin| &bin.errors).map(|(label, _)| label.clone()));
    let usual = tables[0].sources_are_correlated.then_some(Role::Systematic(1.0));
    let roles = choices.shares.roles(&labels, usual, &tables[0].file)?;
    let is_numbered = all[0].published.is_empty();
    let mut header: Vec<String> =
        is_numbered.then(|| "bin".to_owned()).into_iter().chain(names(&all[0])).collect();
    header.extend(["stat", "uncor"].map(str::to_owned));
    let correlated = || {
        labels.iter().zip(&roles).filter_map(|(label, role)| match role {
            Role::Systematic(share @ f64::MIN_POSITIVE..) => Some((label, *share)),
            _ => None,
        })
    };
    header.extend(
        correlated().map(|(label, _)| {
            format!("corr:{}", identifier(&format!("{}_{label}", choices.prefix)))
        }),
    );
    let mut csv = header.join(",") + "\n";
    for (number, bin) in (1..).zip(&all) {
        let size = |label: &String| {
            bin.errors.iter().find(|(own, _)| own == label).map_or(0.0, |(_, size)| *size)
        };
        let in_quadrature = |share: fn(Role) -> f64| {
            labels
                .iter()
                .zip(&roles)
                .map(|(label, &role)| share(role) * size(label).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let own = [
            in_quadrature(|role| f64::from(role == Role::Statistical)),
            in_quadrature(
                |role| if let Role::Systematic(share) = role { 1.0 - share } else { 0.0 },
            ),
        ];
        let numbers = is_numbered
            .then_some(f64::from(number))
            .into_iter()
            .chain(bin.cells.iter().map(|(_, value)| *value));
        let numbers =
            numbers.chain(own).chain(correlated().map(|(label, share)| share.sqrt() * size(label)));
        let rounded =
            |value: f64| (format!("{value:.7e}").parse().unwrap_or(value) + 0.0).to_string();
        csv += &(numbers.map(rounded).collect::<Vec<_>>().join(",") + "\n");
    }
    notes.extend(role_notes(&labels, &roles));
    if !choices.prefix.is_empty() && correlated().next().is_some() {
        notes.push(format!(
            "correlated sources are named `{}_…`; in a fit, tables share the sources of one name",
            identifier(&choices.prefix)
        ));
    }
    Ok(Converted {
        csv,
        bins: all.into_iter().map(|bin| bin.published).collect(),
        assumptions: distinct(notes),
    })
}

/// One line for each role.
fn role_notes(labels: &[String], roles: &[Role]) -> Vec<String> {
    const MOST_LISTED: usize = 12;
    let note = |&role: &Role| {
        let names: Vec<&str> = labels
            .iter()
            .zip(roles)
            .filter(|(_, other)| **other == role)
            .map(|(label, _)| label.as_str())
            .collect();
        let more = if names.len() > MOST_LISTED {
            format!(" and {} more", names.len() - MOST_LISTED)
        } else {
            String::new()
        };
        let what = match role {
            Role::Statistical => "statistical".to_owned(),
            Role::Ignored => "left out".to_owned(),
            Role::Systematic(0.0) => "uncorrelated".to_owned(),
            Role::Systematic(1.0) => "fully correlated".to_owned(),
            Role::Systematic(share) => format!("correlated with {share} of their variance"),
        };
        format!("{what}: {}{more}", names[..names.len().min(MOST_LISTED)].join(", "))
    };
    roles.iter().map(note).collect()
}
