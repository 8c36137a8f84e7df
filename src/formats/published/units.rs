//! Takes a published cross section to pb per bin.

use super::choices::Choices;
use super::columns::Measured;
use super::dimensions::{Dimension, Origin, RowKind, energy_unit};
use super::names::{denominators, plain};
use super::remarks::{Choice, Message, Remarks, Result};
use super::table::{Format, Heading};
use super::variable::Variable;
use crate::data::Description;

/// The units of a cross section.
#[derive(Clone, Copy)]
pub struct Units {
    /// Their size in pb/GeV^`power`.
    pub size: f64,
    pub power: u8,
}

impl Units {
    /// Reads `pb`, `NB/GEV**2`, `pb GeV$^{-1}$` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        const AREAS: [(&str, f64); 7] = [
            ("fb", 1e-3),
            ("pb", 1.0),
            ("nb", 1e3),
            ("mub", 1e6),
            ("ub", 1e6),
            ("μb", 1e6),
            ("mb", 1e9),
        ];
        let units = plain(&text.replace('µ', "μ")).replace("per", "").replace("bin", "");
        let (rest, size) =
            AREAS.into_iter().find_map(|(name, size)| Some((units.strip_prefix(name)?, size)))?;
        if rest.is_empty() {
            return Some(Self { size, power: 0 });
        }
        let is_divided = text.contains(['/', '-', '−']) || text.to_lowercase().contains("per");
        let (energy, power) = energy_unit(rest).filter(|_| is_divided)?;
        Some(Self { size: size / energy.powi(power.into()), power })
    }
}

/// What a published value is multiplied by.
pub struct Scaling {
    pub factor: f64,
    /// The variables by whose widths the published value is divided.
    pub widths: Vec<Variable>,
}

pub fn scaling(
    measured: &Measured,
    dimensions: &[Dimension],
    description: Description,
    choices: &Choices,
    remarks: &mut Remarks,
) -> Result<Scaling> {
    let file = &measured.table.file;
    let heading = &measured.column.heading;
    let has_bins = RowKind::of(dimensions) == RowKind::Bins;
    let is_pure_number = description.normalised == Some(true) || description.reduced == Some(true);
    let mut units = Units::parse(&heading.units);
    if is_pure_number && heading.units.is_empty() && measured.table.format == Format::HepData {
        units = Some(Units { size: 1.0, power: 0 });
    }
    let widths = match &choices.per {
        Some(widths) => widths.clone(),
        None if has_bins => widths_from_units(measured, dimensions, units, remarks)?,
        None => Vec::new(),
    };
    let has_range =
        |variable| dimensions.iter().any(|own| own.variable == variable && own.has_ranges());
    if let Some(variable) = widths.iter().find(|&&variable| !has_range(variable)) {
        let problem = format!(
            "the cross section is per unit of {0}, but the bins have no range of {0}",
            variable.name()
        );
        return Err(Message::asking(file, problem, Choice::Widths));
    }
    let factor = units
        .filter(|_| !is_pure_number && description.sigma_unit.is_none())
        .map_or(1.0, |units| units.size);
    remarks.assume(assumption(heading, factor, &widths));
    if units.is_none() && !plain(&heading.units).is_empty() {
        let problem = format!("the units `{:.60}` are not known, and not converted", heading.units);
        let cure = "check that `sigma` has come out in pb, or write the units as in nb/GeV^2";
        remarks.warn(Message::new(file, problem, cure));
    } else if units.is_none() && has_bins && !is_pure_number && description.sigma_unit.is_none() {
        remarks.assume("it is taken for a cross section in pb");
    }
    Ok(Scaling { factor, widths })
}

fn assumption(Heading { name, units }: &Heading, factor: f64, widths: &[Variable]) -> String {
    let mut text = format!("sigma is `{name}`");
    if !units.is_empty() {
        text += &format!(" in {units}");
    }
    if factor != 1.0 {
        text += &format!(", times {factor}");
    }
    for variable in widths {
        text += &format!(", times the width in {}", variable.name());
    }
    text
}

/// The variables whose powers of GeV add up to that in the units. The name decides if two sets do,
/// as Q² and pT² both have GeV².
fn widths_from_units(
    measured: &Measured,
    dimensions: &[Dimension],
    units: Option<Units>,
    remarks: &mut Remarks,
) -> Result<Vec<Variable>> {
    let file = &measured.table.file;
    let name = &measured.column.heading.name;
    let unclear = || {
        let problem = format!(
            "the file does not tell whether `{name}` is in pb per bin, or divided by a width"
        );
        Message::asking(file, problem, Choice::Widths)
    };
    let below = denominators(name).concat().replace("mean", "");
    let mentions = |parts: &[&str]| parts.iter().any(|part| below.contains(part));
    // The width of a pure number does not show in the units. Such a cross section is per bin only if
    // its name is plain, and x is excepted because tables in x are mostly differential.
    let on_axes = || dimensions.iter().filter(|own| own.origin == Origin::Axis);
    let is_derivative =
        plain(name).starts_with('d') || !below.is_empty() && !below.starts_with("sig");
    let is_unclear =
        |own: &Dimension| own.power() == 0 && (is_derivative || own.variable == Variable::X);
    if on_axes().any(is_unclear) || mentions(&["dlog", "dln", "dx", "dy", "deta", "dη", "dphi"]) {
        return Err(unclear());
    }
    let units = units.ok_or_else(unclear)?;
    let is_named = |variable: &Variable| match variable.name() {
        "q2" => mentions(&["dq2"]),
        "mass" => mentions(&["dm"]),
        _ => mentions(&["dpt", "det"]),
    };
    let with_units = dimensions.iter().map(|own| own.variable).filter(|own| own.power() > 0);
    let in_name: Vec<Variable> = with_units.clone().filter(is_named).collect();
    let power = |variable: &Variable| {
        dimensions.iter().find(|own| own.variable == *variable).map(Dimension::power)
    };
    let mut candidates = vec![Vec::new()];
    for variable in with_units {
        candidates
            .extend(candidates.clone().into_iter().map(|others| [others, vec![variable]].concat()));
    }
    candidates.retain(|widths| widths.iter().map(power).sum::<Option<u8>>() == Some(units.power));
    match &candidates[..] {
        _ if candidates.contains(&in_name) => Ok(in_name),
        [only] => {
            if !in_name.is_empty() {
                let problem =
                    format!("the name `{name}` does not fit its units, which are followed");
                remarks.warn(Message::asking(file, problem, Choice::Widths));
            }
            Ok(only.clone())
        }
        _ => Err(unclear()),
    }
}
