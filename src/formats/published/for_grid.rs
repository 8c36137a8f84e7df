//! Measurements in any variables, such as a collider's, which only a table or grid can predict.
//!
//! Their values stay divided by whatever widths the publication divides by, as a grid's do.

use super::choices::Choices;
use super::columns::Measured;
use super::dimensions::energy_unit;
use super::names::{denominators, identifier, words};
use super::observable::{Beams, beams};
use super::remarks::{Choice, Message, Remarks, Result};
use super::rows::{Row, rows};
use super::table::{Axis, Column, Coordinate, Heading};
use super::units::{Scaling, Units};
use super::variable::Variable;
use crate::data::{AreaUnit, Description};
use crate::numerics::interval::Interval;

/// An error of more than this many per cent is itself written in per cent, without the sign.
const LARGEST_PLAUSIBLE_ERROR: f64 = 1000.0;

/// Whether `measured` is no measurement in the variables of deep-inelastic scattering.
pub fn is_for_grid(measured: &Measured, choices: &Choices) -> bool {
    let Column { axes, qualifiers, .. } = measured.column;
    let names = || axes.iter().map(|axis| &axis.heading.name);
    let is_left_out = |name: &String| choices.stated_variable(name) == Some(None);
    let is_numbered = !axes.is_empty() && names().all(is_left_out);
    let mut all_names = names().chain(qualifiers.iter().map(|own| &own.heading.name));
    let has_q2 = all_names.any(|name| choices.variable(name) == Some(Variable::Q2))
        || measured.variables.iter().any(|(variable, _)| *variable == Variable::Q2)
        || !choices.constants.is_empty();
    let is_unknown = |name: &String| choices.variable(name).is_none() && !is_left_out(name);
    choices.for_grid
        || !is_numbered
            && !has_q2
            && match beams(measured, choices) {
                Beams::TwoHadrons => true,
                Beams::Lepton => false,
                Beams::NotStated => axes.is_empty() || names().any(is_unknown),
            }
}

/// The one range that the qualifiers of `column` give to the quantity `name`.
fn qualifier_range(column: &Column, name: &str) -> Option<Interval> {
    let own: Vec<_> = column.qualifiers.iter().filter(|own| own.heading.name == name).collect();
    let [only] = own[..] else { return None };
    Coordinate::parse(&only.value).range()
}

/// The axes of `measured`, and the qualifiers that may complete its bins, such as a range of rapidity.
/// `all` are the columns that are imported together with it.
fn axes(
    measured: &Measured,
    all: &[Measured],
    choices: &Choices,
    remarks: &mut Remarks,
) -> Vec<Axis> {
    let column = measured.column;
    let of_qualifiers = column.qualifiers.iter().filter_map(|qualifier| {
        let name = &qualifier.heading.name;
        let own = qualifier_range(column, name)?;
        let ranges: Vec<Interval> =
            all.iter().map(|other| qualifier_range(other.column, name)).collect::<Option<_>>()?;
        // An open range that all columns share is a cut.
        let is_bin = own.width().is_finite() || ranges.iter().any(|&other| other != own);
        let values = vec![Coordinate::Range(own); column.readings.len()];
        is_bin.then(|| Axis { heading: qualifier.heading.clone(), values })
    });
    let mut axes: Vec<Axis> = of_qualifiers.chain(column.axes.iter().cloned()).collect();
    axes.retain(|Axis { heading, values }| {
        let has_numbers = !values.iter().any(|value| matches!(value, Coordinate::Text(_)));
        let is_used = has_numbers && choices.stated_variable(&heading.name) != Some(None);
        if !is_used {
            remarks.assume(format!("`{}` is left out", heading.name));
        }
        is_used
    });
    axes
}

/// The name of each axis in our table, which no other has.
fn column_names(axes: &[Axis]) -> Vec<String> {
    let mut names = Vec::new();
    for (number, axis) in (1..).zip(axes) {
        let mut name = identifier(&words(&axis.heading.name).join(" "));
        // A table with q2 is taken for one of our own jets or points.
        if name.is_empty() || name == "q2" || names.contains(&name) {
            name += &format!("v{number}");
        }
        names.push(name);
    }
    names
}

/// In powers of GeV, if it is an energy.
fn edges(Axis { heading, values }: &Axis, row: usize) -> Option<Interval> {
    let size = energy_unit(&heading.units).map_or(1.0, |(size, power)| size.powi(power.into()));
    match values.get(row)? {
        Coordinate::Range(range) => Some(range.map(|edge| size * edge)),
        Coordinate::Point(value) => Some(Interval::new(size * value, size * value)),
        Coordinate::Text(_) => None,
    }
}

/// The factor that takes the published values to pb, and the description that says so. Values in other
/// units than areas stay as they are.
fn in_picobarn(heading: &Heading, choices: &Choices, remarks: &mut Remarks) -> (f64, Description) {
    let Heading { name, units } = heading;
    let stated = choices.description.sigma_unit;
    let known = Units::parse(units).filter(|_| stated.is_none());
    let factor = known.map_or(1.0, |units| units.size);
    let in_units =
        if units.trim().is_empty() { String::new() } else { format!(" in {}", units.trim()) };
    let times = if factor == 1.0 { String::new() } else { format!(", times {factor}") };
    remarks.assume(format!("sigma is `{name}`{in_units}{times}, and is multiplied by no width"));
    if denominators(name).first().is_some_and(|below| below.starts_with("sig")) {
        remarks.assume("it is divided by a total, so its Grid(...) needs `normalised_to`");
    } else if known.is_none() && stated.is_none() {
        remarks.assume("its unit is not known, and is taken to be the grid's");
    }
    let sigma_unit = stated.or(known.map(|_| AreaUnit::PICOBARN));
    (factor, Description { sigma_unit, ..choices.description })
}

/// The rows of `measured`, and what our table is to say of them.
pub fn rows_for_grid(
    measured: &Measured,
    all: &[Measured],
    choices: &Choices,
    remarks: &mut Remarks,
) -> Result<(Description, Vec<Row>)> {
    let file = &measured.table.file;
    if choices.per.as_ref().is_some_and(|widths| !widths.is_empty()) {
        let problem = "it is data for a grid, and those stay divided by their widths";
        return Err(Message::new(file, problem, "do not name any widths"));
    }
    remarks.assume("the table is the `data` of a Grid(...), since nothing else can predict it");
    let (factor, description) = in_picobarn(&measured.column.heading, choices, remarks);
    let axes = axes(measured, all, choices, remarks);
    let names = column_names(&axes);
    for (axis, name) in axes.iter().zip(&names).filter(|(axis, name)| axis.heading.name != **name) {
        remarks.assume(format!("{name} is `{}`", axis.heading.name));
    }
    for qualifier in &measured.column.qualifiers {
        if axes.iter().all(|axis| axis.heading != qualifier.heading) {
            let Heading { name, units } = &qualifier.heading;
            remarks.assume(
                format!("the grid must match `{name}`: {:.80} {units}", qualifier.value).trim_end(),
            );
        }
    }
    for (_, other) in &measured.variables {
        remarks.assume(format!("the single values in `{}` are not used", other.heading.name));
    }
    let mut rows = rows(measured, &[], &Scaling { factor, widths: Vec::new() }, remarks)?;
    for row in &mut rows {
        for (axis, name) in axes.iter().zip(&names) {
            let edges = edges(axis, row.index).ok_or_else(|| {
                let problem =
                    format!("`{}` has fewer values than the measurement", axis.heading.name);
                Message::new(file, problem, "download the table again")
            })?;
            row.edges.push((name.clone(), edges));
            row.published.push((axis.heading.name.clone(), axis.values[row.index].clone()));
        }
    }
    let is_implausible =
        |row: &&Row| row.errors.iter().any(|(_, sides)| sides.up.abs() > LARGEST_PLAUSIBLE_ERROR);
    if 2 * rows.iter().filter(is_implausible).count() > rows.len() {
        return Err(Message::asking(
            file,
            "its errors are many times larger than its values",
            Choice::Percent,
        ));
    }
    Ok((description, rows))
}
