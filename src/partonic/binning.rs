//! Where the bins of a measurement lie, in any variables.

use std::fmt;
use std::sync::Arc;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::Variable;
use crate::numerics::interval::Interval;
use crate::text::Printable;
use crate::text::number::label;

/// Where a bin lies in one variable.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Extent {
    /// The cross section is integrated over this range, which may be all there is.
    Range(Interval),
    /// It is taken at this value.
    Value(f64),
    /// A value that follows from the other variables and the beams, as y does from Q² and x.
    Implied(f64),
}

impl Extent {
    /// A value counts as a range without a width.
    pub fn interval(self) -> Interval {
        match self {
            Self::Range(range) => range,
            Self::Value(value) | Self::Implied(value) => Interval::new(value, value),
        }
    }

    /// Whether it helps to say which bin is meant.
    fn is_telling(self) -> bool {
        match self {
            Self::Range(range) => range != Interval::ALL,
            Self::Value(_) => true,
            Self::Implied(_) => false,
        }
    }
}

impl From<Interval> for Extent {
    /// Other programs write a value as a range without a width.
    fn from(range: Interval) -> Self {
        if range.is_empty() { Self::Value(range.min) } else { Self::Range(range) }
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Edges that a program has computed come with more digits than anyone wants to read.
        let rounded = |value: f64| label(value).parse().unwrap_or(value);
        match *self {
            Self::Range(range) => range.map(rounded).fmt(f),
            Self::Value(value) | Self::Implied(value) => rounded(value).fmt(f),
        }
    }
}

/// One bin of a [`Binning`], or one point.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bin {
    variables: Arc<[Variable]>,
    extents: Vec<Extent>,
}

impl Bin {
    pub fn new(extents: impl IntoIterator<Item = (Variable, Extent)>) -> Self {
        let (variables, extents): (Vec<_>, _) = extents.into_iter().unzip();
        Self { variables: variables.into(), extents }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Variable, Extent)> {
        self.variables.iter().zip(self.extents.iter().copied())
    }

    pub fn extent(&self, variable: &Variable) -> Option<Extent> {
        self.iter().find_map(|(own, extent)| (own == variable).then_some(extent))
    }

    /// None unless the bin has a range of `variable`.
    pub fn range(&self, variable: &Variable) -> Option<Interval> {
        if let Extent::Range(range) = self.extent(variable)? { Some(range) } else { None }
    }

    /// None unless the bin is at one value of `variable`.
    pub fn value(&self, variable: &Variable) -> Option<f64> {
        match self.extent(variable)? {
            Extent::Range(_) => None,
            Extent::Value(value) | Extent::Implied(value) => Some(value),
        }
    }

    pub fn has_variables_of(&self, other: &Self) -> bool {
        other.variables.iter().all(|variable| self.variables.contains(variable))
    }

    /// The same bin, over the whole range of `variable`.
    pub fn without(&self, variable: &Variable) -> Self {
        let others = self.iter().filter(|(own, _)| *own != variable);
        Self::new(others.map(|(own, extent)| (own.clone(), extent)))
    }
}

/// As in `Q² 150–200, pT 7–11`.
impl fmt::Display for Bin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let telling = self.iter().filter(|(_, extent)| extent.is_telling());
        for (index, (variable, extent)) in telling.enumerate() {
            let separator = if index == 0 { "" } else { ", " };
            write!(f, "{separator}{} {extent}", Printable(&variable.label))?;
        }
        Ok(())
    }
}

/// Known variables are fields under their names. Foreign names could be those of other fields, so
/// with any of them there is one list, `limits`, instead.
impl Serialize for Bin {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_map(None)?;
        if self.variables.iter().all(Variable::is_known) {
            for (variable, extent) in self.iter() {
                fields.serialize_entry(&variable.name, &extent)?;
            }
        } else {
            let limits: Vec<_> = self.extents.iter().map(|extent| extent.interval()).collect();
            fields.serialize_entry("limits", &limits)?;
        }
        fields.end()
    }
}

/// The bins of one measurement. All have the same variables, the slowest-running first. They may
/// overlap.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Binning {
    variables: Arc<[Variable]>,
    bins: Vec<Bin>,
}

impl Binning {
    pub fn bins(&self) -> &[Bin] {
        &self.bins
    }

    /// The variables that say which bin is meant, each with its extent in every bin. These are the
    /// columns of a table and the axes of a figure.
    pub fn axes(&self) -> impl Iterator<Item = (&Variable, Vec<Extent>)> {
        let column = |index: usize| self.bins.iter().map(|bin| bin.extents[index]).collect();
        let all = self.variables.iter().zip((0..).map(column));
        all.filter(|(_, extents): &(_, Vec<Extent>)| extents.iter().any(|one| one.is_telling()))
    }
}

/// A bin that lacks a variable of the others covers all of its range.
impl FromIterator<Bin> for Binning {
    fn from_iter<I: IntoIterator<Item = Bin>>(bins: I) -> Self {
        let bins: Vec<Bin> = bins.into_iter().collect();
        let mut variables = bins.first().map(|bin| bin.variables.to_vec()).unwrap_or_default();
        for variable in bins.iter().flat_map(|bin| bin.variables.iter()) {
            if !variables.contains(variable) {
                variables.push(variable.clone());
            }
        }
        let variables: Arc<[Variable]> = variables.into();
        let complete = |bin: Bin| {
            let extent = |variable| bin.extent(variable).unwrap_or(Extent::Range(Interval::ALL));
            // A file may give two variables one label, and then only their places tell them apart.
            let extents = if bin.variables == variables {
                bin.extents
            } else {
                variables.iter().map(extent).collect()
            };
            Bin { variables: variables.clone(), extents }
        };
        Self { bins: bins.into_iter().map(complete).collect(), variables }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_with_different_variables_share_their_axes() {
        let range = |min, max| Extent::Range(Interval::new(min, max));
        let binning = Binning::from_iter([
            Bin::new([(Variable::Q2, range(150.0, 200.0)), (Variable::Y, Extent::Implied(0.5))]),
            Bin::new([(Variable::PT, range(7.0, 11.0)), (Variable::Q2, range(0.1 + 0.2, 1.0))]),
        ]);
        let headings: Vec<_> = binning.axes().map(|(variable, _)| variable.heading()).collect();
        assert_eq!(headings, ["Q²/GeV²", "pT/GeV"]);
        assert_eq!(binning.bins()[1].to_string(), "Q² 0.3–1, pT 7–11");
        assert_eq!(
            serde_json::to_string(&binning.bins()[0]).unwrap(),
            r#"{"q2":[150.0,200.0],"y":0.5,"pt":[null,null]}"#
        );
    }
}
