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

    fn columns_of(self, Variable { name, .. }: &Variable) -> Vec<String> {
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
    fn variables(self, has: impl Fn(&str) -> bool) -> impl Iterator<Item = &'static Variable> {
        let needed = match self {
            Self::Ranges => vec![Variable::Q2],
            Self::Values => vec![Variable::Q2, Variable::X, Variable::Y],
            Self::Number => Vec::new(),
        };
        Variable::KNOWN.iter().filter(move |variable| {
            needed.contains(variable) || self.columns_of(variable).iter().any(|name| has(name))
        })
    }

    /// The first column that a table of this kind lacks.
    pub fn missing(self, has: impl Fn(&str) -> bool) -> Option<String> {
        self.variables(&has).flat_map(|variable| self.columns_of(variable)).find(|name| !has(name))
    }

    /// The position of one row, whose number in a column `cell` gives.
    pub fn bin(
        self,
        has: impl Fn(&str) -> bool,
        cell: impl Fn(&str) -> Result<f64>,
    ) -> Result<Bin> {
        let extent = |variable: &Variable| {
            let extent = match &self.columns_of(variable)[..] {
                [min, max] => Extent::Range(Interval::new(cell(min)?, cell(max)?)),
                _ if *variable == Variable::Y => Extent::Implied(cell(&variable.name)?),
                _ => Extent::Value(cell(&variable.name)?),
            };
            Ok((variable.clone(), extent))
        };
        Ok(Bin::new(self.variables(has).map(extent).collect::<Result<Vec<_>>>()?))
    }
}
