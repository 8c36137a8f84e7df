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
    /// By `bin` alone. Such rows go with the bins of a grid in their order.
    Number,
}

impl Position {
    pub const ALL: [Self; 3] = [Self::Ranges, Self::Values, Self::Number];

    /// `has` tells whether the table has a column.
    pub fn of_table(has: impl Fn(&str) -> bool) -> Self {
        let has_any = |columns: Vec<String>| columns.iter().any(|name| has(name));
        if has_any(Self::Ranges.columns_of(&Variable::Q2)) {
            Self::Ranges
        } else if has_any(Self::Values.columns_of(&Variable::Q2)) {
            Self::Values
        } else if has("bin") && !has_any(Self::Ranges.columns()) {
            Self::Number
        } else {
            Self::Ranges
        }
    }

    pub fn columns_of(self, Variable { name, .. }: &Variable) -> Vec<String> {
        match self {
            Self::Ranges => vec![format!("{name}_min"), format!("{name}_max")],
            Self::Values => vec![name.to_string()],
            Self::Number => Vec::new(),
        }
    }

    /// All that a table of this kind may have.
    pub fn columns(self) -> Vec<String> {
        let of_variables = Variable::KNOWN.iter().flat_map(|variable| self.columns_of(variable));
        of_variables.chain((self == Self::Number).then(|| "bin".to_owned())).collect()
    }

    /// The variables of a table: those that it must have, and those of which it has any column.
    /// `names` are its columns. A pair of them such as `b_min` and `b_max` is a variable even if it is
    /// not known, since the user's own observable may have it.
    pub fn variables(self, names: &[String]) -> Vec<Variable> {
        let has = |name: &String| names.contains(name);
        let needed = match self {
            Self::Ranges => vec![Variable::Q2],
            Self::Values => vec![Variable::Q2, Variable::X, Variable::Y],
            Self::Number => Vec::new(),
        };
        let known = Variable::KNOWN.iter().filter(|variable| {
            needed.contains(variable) || self.columns_of(variable).iter().any(has)
        });
        let stems = names.iter().filter_map(|name| name.strip_suffix("_min"));
        let foreign = stems.filter(|stem| !stem.contains([':', '#'])).map(Variable::named).filter(
            |variable| {
                self == Self::Ranges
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
                [min, max] => Extent::Range(Interval::new(cell(min)?, cell(max)?)),
                _ if *variable == Variable::Y => Extent::Implied(cell(&variable.name)?),
                _ => Extent::Value(cell(&variable.name)?),
            };
            Ok((variable.clone(), extent))
        };
        Ok(Bin::new(variables.iter().map(extent).collect::<Result<Vec<_>>>()?))
    }
}
