//! How many quarks are active at each scale.

use serde::{Deserialize, Serialize};

use super::Order;
use crate::numerics::interval::Interval;

/// Pole masses of the heavy quarks, in GeV. Without a top mass the top is never active.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Masses {
    pub charm: f64,
    pub bottom: f64,
    pub top: Option<f64>,
}

impl Default for Masses {
    fn default() -> Self {
        Self { charm: 1.47, bottom: 4.5, top: None }
    }
}

/// How many quarks take part in the evolution and in the running of αs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum FlavourScheme {
    /// Each quark becomes active at its mass, and is massless from there on.
    #[default]
    Variable,
    /// This many at every scale.
    Fixed(u8),
}

/// A range of μ² with a fixed number of active quarks.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub flavours: u8,
    pub scale2: Interval,
}

/// Regions that cover all scales, in ascending order.
#[derive(Clone, Debug)]
pub struct Thresholds(Vec<Region>);

impl Thresholds {
    /// Values of μ² that differ by less than this, relatively, are one scale but for rounding.
    pub const ROUNDING: f64 = 1e-6;

    /// Whether αs and the densities jump at a threshold. Up to NLO they are continuous.
    pub fn have_steps(order: Order) -> bool {
        order >= Order::NNLO
    }

    pub fn new(scheme: FlavourScheme, masses: Masses) -> Self {
        if let FlavourScheme::Fixed(flavours) = scheme {
            return Self(vec![Region { flavours, scale2: Interval::new(0.0, f64::INFINITY) }]);
        }
        let heavy = [masses.charm, masses.bottom].into_iter().chain(masses.top);
        let ranges = Interval::new(0.0, f64::INFINITY).split(heavy.map(|mass| mass * mass));
        Self((3..).zip(ranges).map(|(flavours, scale2)| Region { flavours, scale2 }).collect())
    }

    pub fn regions(&self) -> &[Region] {
        &self.0
    }

    /// The index of the region that holds `scale2`.
    pub fn find(&self, scale2: f64) -> usize {
        self.0[1..].partition_point(|region| region.scale2.min <= scale2)
    }

    /// The index of the region to which a value belongs that is given at `scale2`. One that is given
    /// on a step is the value below it, so the number of flavours does not hang on rounding.
    pub fn find_given(&self, scale2: f64, order: Order) -> usize {
        self.find(if Self::have_steps(order) { scale2 * (1.0 - Self::ROUNDING) } else { scale2 })
    }

    pub fn flavours(&self, scale2: f64) -> u8 {
        self.0[self.find(scale2)].flavours
    }

    /// The values of μ² at which a quark becomes active.
    pub fn scales2(&self) -> Vec<f64> {
        self.0[1..].iter().map(|region| region.scale2.min).collect()
    }
}
