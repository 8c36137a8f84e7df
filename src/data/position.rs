//! The columns of a data table that say where a row is measured.

use crate::error::Result;
use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Extent, Variable};

/// How a table gives the positions of its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// By `NAME_min` and `NAME_max` for each binned variable.
    Ranges,
    /// By `NAME` for each variable.
    Values,
    /// Without Q², for the bins of a grid: by `bin`, and by `NAME_min` and `NAME_max` for any variables.
    OfGrid,
}

impl Position {
    pub const ALL: [Self; 3] = [Self::Ranges, Self::Values, Self::OfGrid];

    /// `names` are the table's columns.
    pub fn of_table(names: &[String]) -> Self {
        let has_any = |columns: Vec<String>| columns.iter().any(|name| names.contains(name));
        if has_any(Self::Ranges.columns_of(&Variable::Q2)) {
            Self::Ranges
        } else if has_any(Self::Values.columns_of(&Variable::Q2)) {
            Self::Values
        } else if names.iter().any(|name| name == "bin" || name.ends_with("_min")) {
            Self::OfGrid
        } else {
            Self::Ranges
        }
    }

    pub fn columns_of(self, Variable { name, .. }: &Variable) -> Vec<String> {
        match self {
            Self::Ranges | Self::OfGrid => vec![format!("{name}_min"), format!("{name}_max")],
            Self::Values => vec![name.to_string()],
        }
    }

    /// All that a table of this kind may have.
    pub fn columns(self) -> Vec<String> {
        let of_variables = Variable::KNOWN.iter().flat_map(|variable| self.columns_of(variable));
        of_variables.chain((self == Self::OfGrid).then(|| "bin".to_owned())).collect()
    }

    /// The variables of a table: those that it must have, and those of which it has any column.
    /// `names` are its columns. A pair of them such as `b_min` and `b_max` is a variable even if it is
    /// not known, since the user's own observable may have it.
    pub fn variables(self, names: &[String]) -> Vec<Variable> {
        let has = |name: &String| names.contains(name);
        let needed = match self {
            Self::Ranges => vec![Variable::Q2],
            Self::Values => vec![Variable::Q2, Variable::X, Variable::Y],
            Self::OfGrid => Vec::new(),
        };
        let known = Variable::KNOWN.iter().filter(|variable| {
            needed.contains(variable) || self.columns_of(variable).iter().any(has)
        });
        let stems = names.iter().filter_map(|name| name.strip_suffix("_min"));
        let foreign = stems.filter(|stem| !stem.contains([':', '#'])).map(Variable::named).filter(
            |variable| {
                self != Self::Values
                    && !variable.is_known()
                    && self.columns_of(variable).iter().all(has)
            },
        );
        known.cloned().chain(foreign).collect()
    }

    /// The position of one row in `variables`. `cell` gives its number in a column.
    pub fn bin(self, variables: &[Variable], cell: impl Fn(&str) -> Result<f64>) -> Result<Bin> {
        let extent = |variable: &Variable| {
            let extent = match &self.columns_of(variable)[..] {
                [min, max] if self == Self::OfGrid => Interval::new(cell(min)?, cell(max)?).into(),
                [min, max] => Extent::Range(Interval::new(cell(min)?, cell(max)?)),
                _ if *variable == Variable::Y => Extent::Implied(cell(&variable.name)?),
                _ => Extent::Value(cell(&variable.name)?),
            };
            Ok((variable.clone(), extent))
        };
        Ok(Bin::new(variables.iter().map(extent).collect::<Result<Vec<_>>>()?))
    }
}
