//! Which columns of a published table are the measurement, and which go with it.

use std::ptr;

use super::choices::Choices;
use super::factor::{Factor, is_radiative};
use super::names::plain;
use super::remarks::{Choice, Message, Remarks, Result, listed};
use super::table::{Column, Coordinate, Qualifier, Table};
use super::variable::Variable;

/// Far more than any published table has.
const MOST_COLUMNS: usize = 500;

/// A column of cross sections, with the columns that belong to its rows.
pub struct Measured<'a> {
    pub table: &'a Table,
    pub column: &'a Column,
    pub factors: Vec<(Factor, &'a Column)>,
    /// Columns that give a variable, such as y beside the axes Q² and x, or the bins' centres.
    pub variables: Vec<(Variable, &'a Column)>,
}

/// The measured columns of `table`. Each of the others is attached to one of them, or named in
/// `remarks`.
pub fn measured<'a>(
    table: &'a Table,
    choices: &Choices,
    remarks: &mut Remarks,
) -> Result<Vec<Measured<'a>>> {
    if table.columns.len() > MOST_COLUMNS {
        let problem = format!("the table has more than {MOST_COLUMNS} columns or blocks");
        return Err(Message::new(&table.file, problem, "split it into smaller tables"));
    }
    for (name, _) in &choices.factors {
        named(table, name)?;
    }
    let chosen = chosen(table, choices)?;
    let mut all: Vec<Measured> = chosen
        .iter()
        .map(|&column| Measured { table, column, factors: Vec::new(), variables: Vec::new() })
        .collect();
    let mut others: Vec<(usize, &Column)> = (1..)
        .zip(&table.columns)
        .filter(|(_, column)| !chosen.iter().any(|own| ptr::eq(*own, *column)))
        .collect();
    // The user's factors come first, and so displace those that are only recognised.
    others.sort_by_key(|&(number, column)| stated_factor(choices, number, column).is_none());
    for (number, other) in others {
        let stated = stated_factor(choices, number, other);
        let name = &other.heading.name;
        if stated == Some(None) {
            remarks.assume(format!("`{name}` is not used"));
        } else if !attach(&mut all, other, stated.flatten(), choices, remarks) {
            if stated.is_some() {
                let problem = format!("`{name}` has other bins than the measured columns");
                return Err(Message::asking(&table.file, problem, Choice::Columns));
            }
            report_unused(&all[0], number, other, choices, remarks);
        }
    }
    for measured in &mut all {
        measured.factors.sort_by_key(|&(factor, _)| factor);
    }
    Ok(all)
}

fn is_called(name: &str, number: usize, column: &Column) -> bool {
    name == number.to_string() || plain(name) == plain(&column.heading.name)
}

/// The columns with the name or number `name`. There is at least one.
fn named<'a>(table: &'a Table, name: &str) -> Result<Vec<&'a Column>> {
    let numbered = || (1..).zip(&table.columns);
    let found: Vec<&Column> = numbered()
        .filter(|&(number, column)| is_called(name, number, column))
        .map(|(_, column)| column)
        .collect();
    if found.is_empty() {
        let names = numbered().map(|(number, column)| format!("{number} {}", column.heading.name));
        let cure = format!("it has {}", listed(names));
        return Err(Message::new(&table.file, format!("there is no column `{name}`"), cure));
    }
    Ok(found)
}

fn stated_factor(choices: &Choices, number: usize, column: &Column) -> Option<Option<Factor>> {
    let stated = choices.factors.iter().find(|(name, _)| is_called(name, number, column));
    stated.map(|&(_, factor)| factor)
}

/// The columns that the user names, or else the first that is a measurement with those that
/// continue it in other bins.
fn chosen<'a>(table: &'a Table, choices: &Choices) -> Result<Vec<&'a Column>> {
    if choices.columns.is_empty() {
        let is_measurement = |&(number, column): &(usize, &Column)| {
            stated_factor(choices, number, column).is_none()
                && recognised_factor(column).is_none()
                && !is_radiative(&column.heading.name)
                && choices.variable(&column.heading.name).is_none()
        };
        let first = (1..).zip(&table.columns).find(is_measurement);
        let first = first.map_or(&table.columns[0], |(_, column)| column);
        return Ok(with_continuations(first, &table.columns, choices));
    }
    let mut chosen = Vec::new();
    for name in &choices.columns {
        let found = named(table, name)?;
        chosen.extend(with_continuations(found[0], found, choices));
    }
    Ok(chosen)
}

/// `first`, and those of `candidates` that hold the same quantity in other bins.
fn with_continuations<'a>(
    first: &'a Column,
    candidates: impl IntoIterator<Item = &'a Column>,
    choices: &Choices,
) -> Vec<&'a Column> {
    let first_qualifiers = Qualifiers::of(first, choices);
    let mut columns = vec![first];
    let mut bins = vec![(first_qualifiers.bin, &first.axes)];
    for column in candidates {
        if plain(&column.heading.name) != plain(&first.heading.name) {
            continue;
        }
        let Qualifiers { bin, conditions } = Qualifiers::of(column, choices);
        let is_new = bins.iter().all(|(known, axes)| *known != bin || **axes != column.axes);
        if is_new && conditions == first_qualifiers.conditions {
            columns.push(column);
            bins.push((bin, &column.axes));
        }
    }
    columns
}

/// The qualifiers of a column, sorted by what they do.
struct Qualifiers {
    /// Those that complete the bins, such as the range of Q² beside an axis in pT.
    bin: Vec<(Variable, Coordinate)>,
    /// The others, such as cuts and the reaction, as names and values.
    conditions: Vec<(String, String)>,
}

impl Qualifiers {
    fn of(column: &Column, choices: &Choices) -> Self {
        let mut sorted = Self { bin: Vec::new(), conditions: Vec::new() };
        let is_axis = |variable| {
            column.axes.iter().any(|axis| choices.variable(&axis.heading.name) == Some(variable))
        };
        for Qualifier { heading, value } in &column.qualifiers {
            match (choices.variable(&heading.name), Coordinate::parse(value)) {
                (Some(Variable::Y), Coordinate::Range(_)) => {}
                (Some(variable), coordinate) if !is_axis(variable) => {
                    sorted.bin.push((variable, coordinate));
                    continue;
                }
                _ => {}
            }
            sorted.conditions.push((plain(&heading.name), value.replace(' ', "").to_lowercase()));
        }
        sorted.conditions.sort();
        sorted
    }

    /// Whether everything that `self` says is also said by `other`, or not spoken of there.
    fn is_compatible_with(&self, other: &Self) -> bool {
        fn agree<K: PartialEq, V: PartialEq>(ours: &[(K, V)], theirs: &[(K, V)]) -> bool {
            ours.iter()
                .all(|own| theirs.contains(own) || theirs.iter().all(|(key, _)| *key != own.0))
        }
        let mut conditions = self.conditions.clone();
        conditions.retain(|(_, value)| !value.is_empty());
        agree(&self.bin, &other.bin) && agree(&conditions, &other.conditions)
    }
}

/// Whether the values are pure numbers of the size of a correction.
fn looks_like_factor(column: &Column) -> bool {
    let mut values = column.readings.iter().filter_map(|reading| reading.value);
    let units = &column.heading.units;
    let is_pure = plain(units).is_empty() && !units.contains('%') || units == "1";
    is_pure && values.all(|value| (0.2..5.0).contains(&value))
}

fn recognised_factor(column: &Column) -> Option<Factor> {
    // Older records repeat the units of the cross section above its factors.
    let is_usual = ["chad", "cew", "cz0"].contains(&plain(&column.heading.name).as_str());
    Factor::recognised(&column.heading.name).filter(|_| is_usual || looks_like_factor(column))
}

/// Gives `other` to the measured columns with the same bins, as a factor or a variable. Returns
/// whether any took it.
fn attach<'a>(
    all: &mut [Measured<'a>],
    other: &'a Column,
    stated: Option<Factor>,
    choices: &Choices,
    remarks: &mut Remarks,
) -> bool {
    let factor = stated.or_else(|| recognised_factor(other));
    let variable = choices.variable(&other.heading.name);
    if factor.is_none() && variable.is_none() {
        return false;
    }
    let qualifiers = Qualifiers::of(other, choices);
    let mut is_taken = false;
    for measured in all {
        let column = measured.column;
        if other.axes != column.axes
            || other.readings.len() != column.readings.len()
            || !qualifiers.is_compatible_with(&Qualifiers::of(column, choices))
        {
            continue;
        }
        if let Some(factor) = factor {
            if stated.is_none() && measured.factors.iter().any(|&(known, _)| known == factor) {
                continue;
            }
            remarks.assume(format!("{} is `{}`", factor.name(), other.heading.name));
            measured.factors.push((factor, other));
        } else {
            measured.variables.extend(variable.map(|variable| (variable, other)));
        }
        is_taken = true;
    }
    is_taken
}

/// Names the column `other`, with the qualifiers in which it differs from the `first` measured one.
fn report_unused(
    first: &Measured,
    number: usize,
    other: &Column,
    choices: &Choices,
    remarks: &mut Remarks,
) {
    let name = &other.heading.name;
    if is_radiative(name) {
        return remarks.assume(format!("`{name}` is not used: the data include this correction"));
    }
    if ["ignore", "bin"].contains(&plain(name).as_str()) || plain(name).ends_with("binnumber") {
        return remarks.assume(format!("`{name}` is not used"));
    }
    let differences: Vec<String> = other
        .qualifiers
        .iter()
        .filter(|qualifier| !first.column.qualifiers.contains(qualifier))
        .map(|qualifier| format!("{} {:.60}", qualifier.heading.name, qualifier.value))
        .collect();
    let details =
        if differences.is_empty() { String::new() } else { format!(" ({})", listed(differences)) };
    let problem = format!("column {number}, `{name}`{details}, is not used");
    let is_alternative = plain(name) == plain(&first.column.heading.name);
    let is_for_others =
        !Qualifiers::of(other, choices).is_compatible_with(&Qualifiers::of(first.column, choices));
    let could_be_factor = Factor::recognised(name).is_some() || looks_like_factor(other);
    if could_be_factor && !is_alternative && !is_for_others {
        remarks.warn(Message::asking(&first.table.file, problem, Choice::Factor(number)));
    } else if choices.columns.is_empty() {
        remarks.warn(Message::asking(&first.table.file, problem, Choice::Columns));
    } else {
        remarks.assume(problem);
    }
}
