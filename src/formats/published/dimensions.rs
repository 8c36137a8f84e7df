//! Finds the variables of a measured column among its axes, its qualifiers and other columns.

use super::choices::Choices;
use super::columns::Measured;
use super::names::plain;
use super::remarks::{Choice, Message, Remarks, Result};
use super::table::{Axis, Column, Coordinate, Heading, Qualifier};
use super::variable::Variable;
use crate::numerics::interval::Interval;

/// Those of an inclusive point. All others belong to the jets.
const POINT_VARIABLES: [Variable; 3] = [Variable::Q2, Variable::X, Variable::Y];

/// Where the values of a variable come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Axis,
    Qualifier,
    Column,
    User,
    /// From the other two variables, by Q² = x y s.
    Derived,
}

/// One of our variables, with its published value in each row.
pub struct Dimension {
    pub variable: Variable,
    pub heading: Heading,
    pub published: Vec<Coordinate>,
    pub origin: Origin,
}

/// What the rows of our table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowKind {
    /// Ranges of Q², and perhaps of other variables.
    Bins,
    /// Single values of Q², x and y.
    Points,
    /// Only numbered, for the bins of a grid.
    Numbered,
}

impl RowKind {
    pub fn of(dimensions: &[Dimension]) -> Self {
        if dimensions.is_empty() {
            Self::Numbered
        } else if dimensions.iter().any(Dimension::has_ranges) {
            Self::Bins
        } else {
            Self::Points
        }
    }
}

/// The size in GeV of the unit of energy in `units`, and its power there.
pub fn energy_unit(units: &str) -> Option<(f64, u8)> {
    let units = plain(units);
    let (size, rest) = [("gev", 1.0), ("mev", 1e-3), ("tev", 1e3)]
        .into_iter()
        .find_map(|(name, size)| Some((size, units.strip_prefix(name)?)))?;
    match rest.trim_start_matches('c').as_bytes() {
        [] => Some((size, 1)),
        [digit @ b'1'..=b'4'] | [digit @ b'1'..=b'4', b'c', _] => Some((size, digit - b'0')),
        _ => None,
    }
}

impl Dimension {
    pub fn has_ranges(&self) -> bool {
        self.published.iter().any(|value| value.range().is_some())
    }

    /// The power of GeV in the published variable. It is 2 for a table that is binned in pT².
    pub fn power(&self) -> u8 {
        let Heading { name, units } = &self.heading;
        let looks_squared = ["**2", "^2", "^{2}", "²"].iter().any(|mark| name.contains(mark))
            || plain(name).ends_with("sq");
        match (self.variable.power(), energy_unit(units)) {
            (1, Some((_, 2))) => 2,
            (1, None) => 1 + u8::from(looks_squared),
            (own, _) => own,
        }
    }

    fn is_squared(&self) -> bool {
        self.variable.power() == 1 && self.power() == 2
    }

    /// Takes a published value to GeV or GeV². A range that is open below begins at the variable's
    /// smallest value.
    fn in_gev(&self, value: f64) -> f64 {
        let size = energy_unit(&self.heading.units).map_or(1.0, |(size, _)| size);
        if value == f64::NEG_INFINITY {
            self.variable.definition().possible().min
        } else {
            value * size.powi(self.power().into())
        }
    }

    /// The value of our variable in a row.
    pub fn value(&self, row: usize) -> Coordinate {
        let ours = |value| {
            if self.is_squared() { self.in_gev(value).sqrt() } else { self.in_gev(value) }
        };
        match &self.published[row] {
            Coordinate::Range(range) => Coordinate::Range(range.map(ours)),
            Coordinate::Point(point) => Coordinate::Point(ours(*point)),
            text @ Coordinate::Text(_) => text.clone(),
        }
    }

    /// The width of a row in the published variable.
    pub fn width(&self, row: usize) -> Option<f64> {
        Some(self.published[row].range()?.map(|edge| self.in_gev(edge)).width())
    }

    fn assumption(&self) -> String {
        let ours = self.variable.name();
        let name = &self.heading.name;
        let root = if self.is_squared() { "the root of " } else { "" };
        match self.origin {
            Origin::Axis | Origin::Column => format!("{ours} is {root}`{name}`"),
            Origin::Qualifier => format!("{ours} is {root}the qualifier `{name}`"),
            Origin::User => format!("{ours} is as you gave it"),
            Origin::Derived => format!("{ours} follows from Q² = x y s, with `{name}`"),
        }
    }
}

/// The variables of `measured`, in the order of our table. `all` are the columns that are imported
/// together with it.
pub fn dimensions(
    measured: &Measured,
    all: &[Measured],
    choices: &Choices,
    remarks: &mut Remarks,
) -> Result<Vec<Dimension>> {
    let column = measured.column;
    let rows = column.readings.len();
    let mut found = from_axes(measured, choices, remarks)?;
    for (variable, value) in &choices.constants {
        if found.iter().any(|own| own.variable == *variable && own.has_ranges()) {
            let problem = format!("the table has its own ranges of {}", variable.name());
            return Err(Message::new(&measured.table.file, problem, "do not give another"));
        }
        found.retain(|own| own.variable != *variable);
        let heading = Heading::default();
        let published = vec![value.clone(); rows];
        found.push(Dimension { variable: *variable, heading, published, origin: Origin::User });
    }
    let is_numbered = found.is_empty() && !column.axes.is_empty();
    if !is_numbered {
        let has_points = RowKind::of(&found) == RowKind::Points;
        for variable in Variable::all() {
            if found.iter().all(|own| own.variable != variable) {
                let further = if has_points {
                    single_values(measured, variable, choices)
                } else {
                    range_in_qualifiers(column, variable, all, choices)
                };
                found.extend(further);
            }
        }
        if has_points {
            found.extend(derived(column, &found));
        }
        require_complete(measured, &found, choices)?;
    }
    found.sort_by_key(|dimension| Variable::all().position(|known| known == dimension.variable));
    found.iter().for_each(|dimension| remarks.assume(dimension.assumption()));
    for (_, other) in &measured.variables {
        if !found.iter().any(|own| own.origin == Origin::Column && own.heading == other.heading) {
            remarks.assume(format!("the single values in `{}` are not used", other.heading.name));
        }
    }
    Ok(found)
}

fn from_axes(
    measured: &Measured,
    choices: &Choices,
    remarks: &mut Remarks,
) -> Result<Vec<Dimension>> {
    let column = measured.column;
    let file = &measured.table.file;
    let has_ranges = |axis: &Axis| axis.values.iter().any(|value| value.range().is_some());
    let mut found: Vec<Dimension> = Vec::new();
    for axis @ Axis { heading, values } in column.axes.iter() {
        let name = &heading.name;
        let ask = |problem: String| Message::asking(file, problem, Choice::Variable(name.clone()));
        if values.len() != column.readings.len() {
            let own = values.len();
            let other = column.readings.len();
            let problem =
                format!("`{name}` has {own} values, but `{}` has {other}", column.heading.name);
            return Err(Message::new(file, problem, "download the table again"));
        }
        let variable = choices.variable(name);
        let is_cut = variable == Some(Variable::Y)
            && has_ranges(axis)
            && values.iter().all(|value| *value == values[0]);
        if is_cut || choices.stated_variable(name) == Some(None) {
            remarks.assume(format!("`{name}` is left out; a cut on it belongs in the session"));
            continue;
        }
        let variable = variable
            .ok_or_else(|| ask(format!("`{name}` is not known as one of our variables")))?;
        let gives_edges = |other: &Axis| {
            has_ranges(other) && choices.variable(&other.heading.name) == Some(variable)
        };
        if !has_ranges(axis) && column.axes.iter().any(gives_edges) {
            remarks.assume(format!("`{name}` holds the bins' centres, and is not used"));
            continue;
        }
        if found.iter().any(|own| own.variable == variable) {
            return Err(ask(format!(
                "`{name}` is the second variable that means {}",
                variable.name()
            )));
        }
        let heading = heading.clone();
        let published = values.clone();
        found.push(Dimension { variable, heading, published, origin: Origin::Axis });
    }
    Ok(found)
}

/// The qualifiers of `column` that speak of `variable`.
fn qualifiers<'a>(
    column: &'a Column,
    variable: Variable,
    choices: &Choices,
) -> Vec<(&'a Qualifier, Coordinate)> {
    let own = column
        .qualifiers
        .iter()
        .filter(|own| choices.variable(&own.heading.name) == Some(variable));
    own.map(|qualifier| (qualifier, Coordinate::parse(&qualifier.value))).collect()
}

fn constant(column: &Column, variable: Variable, from: &Qualifier, value: Coordinate) -> Dimension {
    Dimension {
        variable,
        heading: from.heading.clone(),
        published: vec![value; column.readings.len()],
        origin: Origin::Qualifier,
    }
}

/// The range of `variable` that completes the bins of `column`. Other ranges are cuts, which the
/// session applies.
fn range_in_qualifiers(
    column: &Column,
    variable: Variable,
    all: &[Measured],
    choices: &Choices,
) -> Option<Dimension> {
    let ranges = |column| -> Vec<(&Qualifier, Interval)> {
        let own = qualifiers(column, variable, choices).into_iter();
        own.filter_map(|(qualifier, value)| Some((qualifier, value.range()?))).collect()
    };
    let own = ranges(column);
    if variable == Variable::Q2 {
        // The range of the whole analysis may stand beside that of the column.
        let range = own.iter().map(|&(_, range)| range).reduce(Interval::intersection)?;
        return Some(constant(column, variable, own[0].0, Coordinate::Range(range)));
    }
    let is_shared = |range: Interval| {
        all.iter().all(|other| ranges(other.column).iter().any(|&(_, theirs)| theirs == range))
    };
    let varying: Vec<_> = own.iter().filter(|(_, range)| !is_shared(*range)).collect();
    let closed: Vec<_> = own.iter().filter(|(_, range)| range.width().is_finite()).collect();
    // Beside an axis in another variable of the jets, a fixed range of pT is the cut on each jet.
    let is_of_event = |axis: &Axis| {
        choices.variable(&axis.heading.name).is_none_or(|own| POINT_VARIABLES.contains(&own))
    };
    let may_be_bin = variable == Variable::PT && column.axes.iter().all(is_of_event);
    match (may_be_bin, &varying[..], &closed[..]) {
        (_, &[&(qualifier, range)], _) | (true, [], &[&(qualifier, range)]) => {
            Some(constant(column, variable, qualifier, Coordinate::Range(range)))
        }
        _ => None,
    }
}

/// The values of `variable` for inclusive points, from a column or a qualifier.
fn single_values(measured: &Measured, variable: Variable, choices: &Choices) -> Option<Dimension> {
    if !POINT_VARIABLES.contains(&variable) {
        return None;
    }
    if let Some((_, column)) = measured.variables.iter().find(|(own, _)| *own == variable) {
        let gap = || Coordinate::Text("-".to_owned());
        let values =
            column.readings.iter().map(|reading| reading.value.map_or_else(gap, Coordinate::Point));
        let heading = column.heading.clone();
        return Some(Dimension {
            variable,
            heading,
            published: values.collect(),
            origin: Origin::Column,
        });
    }
    let mut points = qualifiers(measured.column, variable, choices);
    points.retain(|(_, value)| matches!(value, Coordinate::Point(_)));
    let [(qualifier, value)] = &points[..] else { return None };
    Some(constant(measured.column, variable, qualifier, value.clone()))
}

/// y or x of inclusive points that give Q², the other of the two, and √s.
fn derived(column: &Column, found: &[Dimension]) -> Option<Dimension> {
    let own = |variable| found.iter().find(|dimension| dimension.variable == variable);
    let (variable, other) = match (own(Variable::X), own(Variable::Y)) {
        (Some(x), None) => (Variable::Y, x),
        (None, Some(y)) => (Variable::X, y),
        _ => return None,
    };
    let q2 = own(Variable::Q2)?;
    let is_energy =
        |own: &&Qualifier| ["sqrts", "ecm"].contains(&plain(&own.heading.name).as_str());
    let energy = column.qualifiers.iter().find(is_energy)?;
    let Coordinate::Point(root_s) = Coordinate::parse(&energy.value) else { return None };
    let s = (root_s * energy_unit(&energy.heading.units).map_or(1.0, |(size, _)| size)).powi(2);
    let value = |row| match (q2.value(row), other.value(row)) {
        (Coordinate::Point(q2), Coordinate::Point(other)) => Coordinate::Point(q2 / (other * s)),
        _ => Coordinate::Text("-".to_owned()),
    };
    Some(Dimension {
        variable,
        heading: Heading { name: energy.heading.name.clone(), units: String::new() },
        published: (0..column.readings.len()).map(value).collect(),
        origin: Origin::Derived,
    })
}

/// Fails unless the variables make jet bins or inclusive points.
fn require_complete(measured: &Measured, found: &[Dimension], choices: &Choices) -> Result<()> {
    let file = &measured.table.file;
    let has_bins = RowKind::of(found) != RowKind::Points;
    for dimension in found {
        let problem = match (dimension.variable, dimension.has_ranges()) {
            (variable, false) if !POINT_VARIABLES.contains(&variable) => {
                "has single values, but jet bins need ranges"
            }
            (_, false) if has_bins => "has single values, beside ranges of another variable",
            _ => continue,
        };
        let name = match dimension.origin {
            Origin::User => dimension.variable.name(),
            _ => &dimension.heading.name,
        };
        return Err(Message::asking(
            file,
            format!("`{name}` {problem}"),
            Choice::Variable(name.to_owned()),
        ));
    }
    let needed: &[Variable] = if has_bins { &[Variable::Q2] } else { &POINT_VARIABLES };
    let is_missing = |variable: &&Variable| found.iter().all(|own| own.variable != **variable);
    let Some(&missing) = needed.iter().find(is_missing) else { return Ok(()) };
    let what = if has_bins { "the bins have no range" } else { "the points have no value" };
    let mut problem = format!("{what} of {}", missing.name());
    if let Some((Qualifier { heading, value }, _)) =
        qualifiers(measured.column, missing, choices).first()
    {
        problem += &format!(": the qualifier `{}` is `{value:.60}`", heading.name);
    }
    Err(Message::asking(file, problem, Choice::Range))
}
