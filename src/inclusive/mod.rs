//! Inclusive cross sections with neutral and charged currents, in the zero-mass scheme.
//!
//! A cross section is a sum of the structure functions F₂, F_L and xF₃, each times a factor that
//! depends on y. Their moments are known in closed form, so they need no Monte Carlo.

mod electroweak;
mod expansion;
mod factor;
mod integrated;
mod nlo;
mod nnlo;
mod point;
mod transforms;
mod zero_mass;

use std::collections::HashMap;
use std::sync::Arc;

use crate::partonic::{Calculation, CrossSection, NodeWeights, Part, ScalePair, Series};
use crate::qcd::Theory;
use electroweak::StructureFunction;

pub use electroweak::{Current, Lepton, Reaction};
pub use integrated::Normalisation;
pub use point::Point;

/// One reaction at some points.
#[derive(Clone, Debug)]
pub struct Inclusive {
    pub reaction: Reaction,
    pub points: Vec<Point>,
}

impl Inclusive {
    /// What x¹⁻ⁿ multiplies in the moments of `function` at this Q².
    fn series(&self, function: StructureFunction, q2: f64, theory: &Theory) -> Series {
        zero_mass::series(function, q2, theory, |active| self.reaction.quarks(function, q2, active))
    }
}

impl Calculation for Inclusive {
    fn count(&self) -> usize {
        self.points.len()
    }

    fn cross_sections(&self, theory: &Theory) -> Vec<CrossSection> {
        // Points at one Q² share their series, so that a prediction evaluates it only once.
        let mut known = HashMap::new();
        let cross_section = |&point: &Point| {
            let xs: Arc<[f64]> = Arc::new([point.x]);
            let part = |function| Part {
                scales: ScalePair::both(point.q2).into(),
                series: known
                    .entry((function, point.q2.to_bits()))
                    .or_insert_with(|| self.series(function, point.q2, theory))
                    .clone(),
                weights: NodeWeights::exact(
                    xs.clone(),
                    vec![self.reaction.factor(function, point)],
                ),
            };
            StructureFunction::ALL.map(part).into()
        };
        self.points.iter().map(cross_section).collect()
    }
}
