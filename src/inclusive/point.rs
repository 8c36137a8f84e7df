//! Where an inclusive cross section is measured.

use serde::Deserialize;

use crate::partonic::{Bin, Extent, Variable};

/// Q² in GeV², Bjorken's x, and the inelasticity y.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Point {
    pub q2: f64,
    pub x: f64,
    pub y: f64,
}

impl Point {
    /// None unless `bin` has a value of each of the three, and no other variables.
    pub fn of(bin: &Bin) -> Option<Self> {
        let point = Self {
            q2: bin.value(&Variable::Q2)?,
            x: bin.value(&Variable::X)?,
            y: bin.value(&Variable::Y)?,
        };
        Bin::from(point).has_variables_of(bin).then_some(point)
    }
}

impl From<Point> for Bin {
    fn from(Point { q2, x, y }: Point) -> Self {
        Self::new([
            (Variable::Q2, Extent::Value(q2)),
            (Variable::X, Extent::Value(x)),
            (Variable::Y, Extent::Implied(y)),
        ])
    }
}
