//! Which of a published table's variables are Q², x, y and pT.

use super::{Column, Coordinate, Heading, Table};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Variable {
    Q2,
    X,
    Y,
    Pt,
    None,
}

/// A name without its TeX, brackets and letter case: `$\langle P_T \rangle_2$` gives `pt2`.
pub(super) fn plain(name: &str) -> String {
    let commands = ["\\langle", "\\rangle", "\\mathrm", "\\text", "\\rm", "\\left", "\\right"];
    let name = commands.iter().fold(name.replace('²', "2").replace('³', "3"), |name, command| {
        name.replace(command, "")
    });
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

impl Variable {
    pub(super) fn recognised(name: &str) -> Option<Self> {
        match plain(name).trim_start_matches("mean") {
            "q2" => Some(Self::Q2),
            "x" | "xb" | "xbj" | "xbjorken" => Some(Self::X),
            "y" => Some(Self::Y),
            name if name.starts_with("pt")
                || name.starts_with("et") && !name.starts_with("eta") =>
            {
                Some(Self::Pt)
            }
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        ["q2", "x", "y", "pt", "none"][self as usize]
    }
}

/// A variable with its value in each row.
pub(super) struct Axis<'a> {
    pub variable: Variable,
    pub heading: &'a Heading,
    pub values: Vec<&'a Coordinate>,
    pub is_qualifier: bool,
}

/// The table's own variables, and those of `column`'s qualifiers that complete its bins. `named` is what
/// the user says that variables are.
pub(super) fn axes<'a>(
    table: &'a Table,
    column: &'a Column,
    named: &[(String, Variable)],
) -> Result<Vec<Axis<'a>>> {
    let meaning = |heading: &Heading| {
        let said = named.iter().find(|(name, _)| plain(name) == plain(&heading.name));
        said.map(|&(_, variable)| variable).or_else(|| Variable::recognised(&heading.name))
    };
    let mut axes: Vec<Axis> = Vec::new();
    for (heading, values) in &table.axes {
        let name = &heading.name;
        let cure = format!(
            "if it is one of these, say so with --axis '{name}=q2', or x, y or pt; none leaves it out"
        );
        let refuse = |problem: String| Error::bad_input(&table.file, problem, &cure);
        let variable = meaning(heading)
            .ok_or_else(|| refuse(format!("`{name}` is not known as Q², x, y or pT")))?;
        if variable != Variable::None && axes.iter().any(|axis| axis.variable == variable) {
            return Err(refuse(format!(
                "`{name}` is the second variable that means {}",
                variable.name()
            )));
        }
        if values.len() != column.readings.len() {
            let problem = format!(
                "`{name}` has {} values, but `{}` has {}",
                values.len(),
                column.heading.name,
                column.readings.len()
            );
            return Err(Error::bad_input(&table.file, problem, "download the table again"));
        }
        axes.push(Axis { variable, heading, values: values.iter().collect(), is_qualifier: false });
    }
    let is_range = |value: &Coordinate| matches!(value, Coordinate::Range(_));
    let is_cut = |axis: &Axis| {
        axis.variable == Variable::Y
            && axis.values.iter().all(|&value| is_range(value) && value == axis.values[0])
    };
    axes.retain(|axis| axis.variable != Variable::None && !is_cut(axis));
    let has_ranges = axes.iter().any(|axis| axis.values.iter().any(|value| is_range(value)));
    let wanted = if has_ranges {
        &[Variable::Q2, Variable::Pt][..]
    } else {
        &[Variable::Q2, Variable::X, Variable::Y]
    };
    for &variable in wanted {
        let fits = |(heading, value): &&(Heading, Coordinate)| {
            meaning(heading) == Some(variable)
                && is_range(value) == has_ranges
                && !matches!(value, Coordinate::Text(_))
        };
        let found: Vec<_> = column.qualifiers.iter().filter(fits).collect();
        if let ([(heading, value)], false) =
            (&found[..], axes.is_empty() || axes.iter().any(|axis| axis.variable == variable))
        {
            axes.push(Axis {
                variable,
                heading,
                values: vec![value; column.readings.len()],
                is_qualifier: true,
            });
        }
    }
    axes.sort_by_key(|axis| axis.variable);
    Ok(axes)
}
