//! Inclusive cross sections with neutral and charged currents.
//!
//! A cross section is a sum of the structure functions F₂, F_L and xF₃, each times a factor that
//! depends on y. For massless quarks their moments are known in closed form, and the masses add only
//! one-dimensional integrals. So they need no Monte Carlo.

mod electroweak;
mod expansion;
mod factor;
mod heavy;
mod integrated;
mod nlo;
mod nnlo;
mod point;
mod transforms;
mod zero_mass;

use std::collections::HashMap;
use std::sync::Arc;

use crate::error;
use crate::numerics::memo::Memo;
use crate::partonic::{Calculation, CrossSection, NodeWeights, Part, ScalePair, Series};
use crate::qcd::{HeavyQuarks, Masses, Theory, Unavailable};
use electroweak::StructureFunction;
use heavy::Fonll;

pub use electroweak::{Current, Flavour, Lepton, Reaction};
pub use integrated::Normalisation;
pub use point::Point;

/// One reaction at some points.
#[derive(Debug)]
pub struct Inclusive {
    reaction: Reaction,
    points: Vec<Point>,
    /// Where the choice of the heavy-quark scheme is written, for messages.
    place: String,
    /// By the theory's fingerprint. A fit asks again for each new set of densities.
    known: Memo<Vec<u64>, Vec<CrossSection>>,
}

/// What the points at one Q² share, so that a prediction evaluates it only once.
struct AtScale {
    /// What x¹⁻ⁿ multiplies in the moments of each of [`StructureFunction::ALL`].
    series: [Series; 3],
    fonll: Option<Fonll>,
}

impl Inclusive {
    pub fn new(reaction: Reaction, points: Vec<Point>, place: String) -> Self {
        Self { reaction, points, place, known: Memo::new(12) }
    }

    fn at_scale(&self, q2: f64, theory: &Theory) -> AtScale {
        let massless = |function| {
            zero_mass::series(function, q2, theory, |active| {
                self.reaction.quarks(function, q2, active)
            })
        };
        let Some(masses) = self.reaction.masses(theory) else {
            return AtScale { series: StructureFunction::ALL.map(massless), fonll: None };
        };
        let fonll = Fonll::new(self.reaction, q2, masses, theory);
        let [second, longitudinal] = fonll.closed();
        let series = [second, longitudinal, massless(StructureFunction::Third)];
        AtScale { series, fonll: Some(fonll) }
    }

    fn compute(&self, theory: &Theory) -> Vec<CrossSection> {
        let mut scales = HashMap::new();
        let cross_section = |&point: &Point| {
            let AtScale { series, fonll } =
                scales.entry(point.q2.to_bits()).or_insert_with(|| self.at_scale(point.q2, theory));
            let xs: Arc<[f64]> = Arc::new([point.x]);
            let part = |(function, series): (StructureFunction, &Series)| Part {
                scales: ScalePair::both(point.q2).into(),
                series: series.clone(),
                weights: NodeWeights::exact(
                    xs.clone(),
                    vec![self.reaction.factor(function, point)],
                ),
            };
            let closed = StructureFunction::ALL.into_iter().zip(series.iter()).map(part);
            closed.chain(fonll.iter_mut().flat_map(|fonll| fonll.massive_parts(point))).collect()
        };
        self.points.iter().map(cross_section).collect()
    }
}

impl Reaction {
    /// None if the quarks are massless in this reaction.
    fn masses(self, theory: &Theory) -> Option<Masses> {
        let is_massive =
            theory.heavy_quarks == HeavyQuarks::Fonll && self.current == Current::Neutral;
        theory.densities.masses().filter(|_| is_massive)
    }

    /// Refuses a point that `theory` cannot give.
    pub fn check(self, point: Point, theory: &Theory) -> Result<(), Unavailable> {
        self.masses(theory).map_or(Ok(()), |masses| heavy::check(self.flavour, masses, point))
    }
}

impl Calculation for Inclusive {
    fn count(&self) -> usize {
        self.points.len()
    }

    fn require(&self, theory: &Theory) -> error::Result<()> {
        let check = |&point| self.reaction.check(point, theory);
        let checked = theory.check().and_then(|()| self.points.iter().try_for_each(check));
        checked.map_err(|why| why.at(&self.place, ""))
    }

    fn cross_sections(&self, theory: &Theory) -> Vec<CrossSection> {
        self.known.get(theory.fingerprint(), || self.compute(theory))
    }
}
