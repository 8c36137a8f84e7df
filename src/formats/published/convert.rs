//! From published tables to the text of one table of ours.

use super::choices::Choices;
use super::columns::{Measured, measured};
use super::dimensions::{Dimension, Origin, RowKind, dimensions};
use super::for_grid::{is_for_grid, rows_for_grid};
use super::names::identifier;
use super::observable::description;
use super::remarks::{Choice, Message, Remarks, Result};
use super::rows::{Row, rows};
use super::sources::{ErrorSource, Role, sources};
use super::table::{Qualifier, Table};
use super::units::scaling;
use crate::data::Description;
use crate::inclusive::Flavour;

/// As many as our tables may have.
const MOST_ROWS: usize = 10_000;

pub struct Converted {
    /// The text of our table.
    pub csv: String,
    pub rows: Vec<Row>,
    pub remarks: Remarks,
}

/// The rows of `tables`, of which there is at least one, one table after the other.
pub fn convert(tables: &[Table], choices: &Choices) -> Result<Converted> {
    let mut remarks = Remarks::default();
    let mut columns = Vec::new();
    for table in tables {
        if table.format != tables[0].format {
            let problem =
                "files from HEPData and from xFitter have different rules for their errors";
            return Err(Message::new(&table.file, problem, "import them separately"));
        }
        remarks.include(&table.remarks);
        columns.extend(measured(table, choices, &mut remarks)?);
    }
    let mut all = Vec::new();
    let mut common = Description::default();
    for column in &columns {
        let file = &column.table.file;
        if column.column.readings.iter().all(|reading| reading.value.is_none()) {
            remarks.assume("rows without a value are left out");
            continue;
        }
        let (own, more) = if is_for_grid(column, choices) {
            rows_for_grid(column, &columns, choices, &mut remarks)?
        } else {
            deep_inelastic_rows(column, &columns, choices, &mut remarks)?
        };
        let kind =
            |of: &Description| (of.flavour.unwrap_or(Flavour::All), of.normalised == Some(true));
        let is_same_kind = all.is_empty() || kind(&own) == kind(&common);
        if own.or(common) != common.or(own) || !is_same_kind {
            let problem = format!("some rows have {common}, and others {own}");
            return Err(Message::new(file, problem, "import each measurement by itself"));
        }
        common = common.or(own);
        append(&mut all, more, file, &mut remarks)?;
    }
    let Table { file, format, .. } = &tables[0];
    if all.is_empty() {
        return Err(Message::new(file, "the table has no values", "choose another"));
    }
    if common != Description::default() {
        remarks.assume(format!("the table says {common}"));
    }
    let sources = sources(&all, *format, &choices.shares, file, &mut remarks)?;
    let prefix = identifier(&choices.prefix);
    if !prefix.is_empty() && sources.iter().any(|source| source.correlated_share() > 0.0) {
        remarks.assume(format!(
            "correlated sources are named `{prefix}_…`; in a fit, tables share the sources of one name"
        ));
    }
    Ok(Converted { csv: csv(&all, &sources, common, &prefix), rows: all, remarks })
}

/// The rows of `measured` as jet bins, inclusive points or numbered rows, and what our table is to say of
/// them. `all` are the columns that are imported together with it.
fn deep_inelastic_rows(
    measured: &Measured,
    all: &[Measured],
    choices: &Choices,
    remarks: &mut Remarks,
) -> Result<(Description, Vec<Row>)> {
    let dimensions = dimensions(measured, all, choices, remarks)?;
    let description = description(measured, RowKind::of(&dimensions), choices, remarks)?;
    let scaling = scaling(measured, &dimensions, description, choices, remarks)?;
    let rows = rows(measured, &dimensions, &scaling, remarks)?;
    name_conditions(measured, &dimensions, remarks);
    Ok((description, rows))
}

/// Adds the rows of another column, which must be of the same kind.
fn append(all: &mut Vec<Row>, more: Vec<Row>, file: &str, remarks: &mut Remarks) -> Result<()> {
    if all.len() + more.len() >= MOST_ROWS {
        let problem = format!("there are {MOST_ROWS} rows or more");
        return Err(Message::new(file, problem, "import fewer tables at a time"));
    }
    let names =
        |row: &Row| row.cells().into_iter().map(|(name, _)| name).collect::<Vec<_>>().join(", ");
    if let Some((earlier, new)) = all.first().map(names).zip(more.first().map(names))
        && earlier != new
    {
        let problem = format!("some rows have the columns {earlier}, and others {new}");
        return Err(Message::new(file, problem, "import only tables of one kind together"));
    }
    let overlap =
        |(new, row): (usize, &Row)| Some((all.iter().position(|old| old.overlaps(row))?, new));
    if let Some((old, new)) = more.iter().enumerate().find_map(overlap) {
        let old = old + 1;
        let new = all.len() + new + 1;
        let problem =
            format!("rows {old} and {new} overlap, so that a fit would count events twice");
        remarks.warn(Message::asking(file, problem, Choice::Columns));
    }
    all.extend(more);
    Ok(())
}

/// Names the qualifiers that are no part of the bins, such as cuts and the beams' energy.
fn name_conditions(measured: &Measured, dimensions: &[Dimension], remarks: &mut Remarks) {
    let is_in_bins = |qualifier: &Qualifier| {
        let is_own =
            |own: &Dimension| own.origin == Origin::Qualifier && own.heading == qualifier.heading;
        let namesakes =
            measured.column.qualifiers.iter().filter(|own| own.heading == qualifier.heading);
        dimensions.iter().any(is_own) && namesakes.count() == 1
    };
    for Qualifier { heading, value } in
        measured.column.qualifiers.iter().filter(|own| !is_in_bins(own))
    {
        let condition =
            format!("the session must match `{}`: {value:.80} {}", heading.name, heading.units);
        remarks.assume(condition.trim_end());
    }
}

fn csv(rows: &[Row], sources: &[ErrorSource], description: Description, prefix: &str) -> String {
    let is_numbered = rows[0].bin.is_empty();
    let correlated = || sources.iter().filter(|source| source.correlated_share() > 0.0);
    let separator = if prefix.is_empty() { "" } else { "_" };
    let entries = description.entries();

    let mut header: Vec<String> = is_numbered.then(|| "bin".to_owned()).into_iter().collect();
    header.extend(rows[0].cells().into_iter().map(|(name, _)| name));
    header.extend(["stat", "uncor"].map(str::to_owned));
    header.extend(correlated().map(|source| format!("corr:{prefix}{separator}{}", source.name)));
    header.extend(entries.iter().map(|(key, _)| (*key).to_owned()));
    let mut text = header.join(",") + "\n";

    for (index, row) in rows.iter().enumerate() {
        let mut statistical = 0.0;
        let mut uncorrelated = 0.0;
        for source in sources {
            let variance = source.size(index).powi(2);
            match source.role {
                Role::Statistical => statistical += variance,
                Role::Systematic { correlated } => uncorrelated += (1.0 - correlated) * variance,
                Role::Ignored => {}
            }
        }
        let mut numbers: Vec<f64> = is_numbered.then_some(index as f64 + 1.0).into_iter().collect();
        numbers.extend(row.cells().into_iter().map(|(_, value)| value));
        numbers.extend([statistical, uncorrelated].map(f64::sqrt));
        numbers.extend(
            correlated().map(|source| source.correlated_share().sqrt() * source.size(index)),
        );
        let mut cells: Vec<String> = numbers.into_iter().map(eight_digits).collect();
        cells.extend(entries.iter().map(|(_, value)| value.clone()));
        text += &(cells.join(",") + "\n");
    }
    text
}

/// Hides the rounding errors of the conversion. Adding zero turns −0 into 0.
fn eight_digits(value: f64) -> String {
    (format!("{value:.7e}").parse().unwrap_or(value) + 0.0).to_string()
}
