//! Partonic cross sections together with a theory: the source of all predictions.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

use super::fractions::BornPerWeight;
use super::integrands::Integrands;
use super::plan::Plan;
use super::two_hadrons::TwoHadrons;
use super::{AtNodes, MomentTable, NodeInversion, XiRange};
use crate::numerics::mellin::{Contour, Shape};
use crate::partonic::{Observable, Partonic};
use crate::qcd::{AtScales, Theory, Unavailable};

/// A long contour is integrated in stretches of this many points. The moments of the densities at
/// hundreds of scales then take a few megabytes, and stay in the cache.
const STRETCH: usize = 32;

pub struct Predictor {
    partonic: Partonic,
    theory: Theory,
    pub(super) plan: Plan,
    /// At the plan's scales.
    pub(super) densities: AtScales,
    pub(super) two_hadrons: Option<TwoHadrons>,
    /// For each cross section, the places of its independent errors. The plans list those as further
    /// cross sections.
    pub(super) independent_errors: Vec<Range<usize>>,
    /// Worked out when it is first needed.
    converged: OnceLock<Converged>,
}

/// What a contour with some 150 points gives, which leaves no error that matters.
pub(super) struct Converged {
    pub shape: Shape,
    pub cross_sections: Vec<f64>,
    /// For each observable.
    pub sigmas: Vec<f64>,
    pub xi_ranges: Vec<Option<XiRange>>,
}

impl Predictor {
    pub fn new(partonic: Partonic, theory: Theory) -> Result<Self, Unavailable> {
        let mut all = partonic.cross_sections(&theory);
        let mut independent_errors = Vec::new();
        for index in 0..all.len() {
            let errors = all[index].independent_errors.clone();
            independent_errors.push(all.len()..all.len() + errors.len());
            all.extend(errors.iter().cloned());
        }
        let two_hadrons = TwoHadrons::new(&all, &theory)?;
        let plan = Plan::new(all, &theory)?;
        let densities = theory.densities.at(&plan.scales.factorisation2, plan.x_range.min)?;
        let converged = OnceLock::new();
        Ok(Self { partonic, theory, plan, densities, two_hadrons, independent_errors, converged })
    }

    /// The same cross sections with another theory.
    pub fn with_theory(&self, theory: Theory) -> Result<Self, Unavailable> {
        Self::new(self.partonic.clone(), theory)
    }

    pub fn partonic(&self) -> &Partonic {
        &self.partonic
    }

    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    /// One for each bin of the prediction.
    pub fn observables(&self) -> &[Observable] {
        &self.partonic.observables
    }

    /// Whether the observables are just the cross sections, in their order.
    pub fn is_linear(&self) -> bool {
        self.partonic.is_linear()
    }

    /// The number of cross sections that the observables are made of.
    pub fn cross_sections(&self) -> usize {
        self.independent_errors.len()
    }

    /// The factorisation scales μF² at which parts with one hadron need densities, each once.
    pub fn scales2(&self) -> &[f64] {
        &self.plan.scales.factorisation2
    }

    pub fn integrands<'a>(&'a self, contour: &'a Contour) -> Integrands<'a> {
        Integrands::new(&self.plan, contour)
    }

    /// The inversion at the nodes of the parts with two hadrons, if there are any.
    pub fn node_inversion(&self, contour: &Contour) -> Option<NodeInversion> {
        Some(NodeInversion::new(self.two_hadrons.as_ref()?.plan.clone(), contour))
    }

    pub(super) fn density_moments(&self, contour: &Contour) -> MomentTable {
        MomentTable::of(&self.densities, self.scales2().len(), contour)
    }

    /// x·f at the nodes of the parts with two hadrons.
    fn node_densities(&self, contour: &Contour) -> Cow<'_, [AtNodes]> {
        self.two_hadrons.as_ref().map(|pairs| pairs.densities(contour)).unwrap_or_default()
    }

    /// The value of each cross section. `also` is shown each stretch of the contour.
    fn invert(
        &self,
        contour: &Contour,
        at_nodes: &[AtNodes],
        mut also: impl FnMut(&Integrands, &MomentTable),
    ) -> Vec<f64> {
        let of_pairs = |cross_section: usize| {
            let pairs = self.two_hadrons.as_ref();
            pairs.map_or(0.0, |pairs| pairs.plan.totals[cross_section].value([at_nodes; 2]))
        };
        let mut values: Vec<f64> = (0..self.cross_sections()).map(of_pairs).collect();
        for stretch in contour.stretches(STRETCH) {
            let integrands = self.integrands(&stretch);
            let densities = self.density_moments(&stretch);
            let luminosities = [integrands.luminosities(&densities)];
            for (cross_section, value) in values.iter_mut().enumerate() {
                let [integrand] = integrands.of(cross_section, &luminosities);
                *value += stretch.integrate(integrand);
            }
            also(&integrands, &densities);
        }
        values
    }

    /// The value of each observable, from those of the cross sections.
    fn combine(&self, cross_sections: &[f64]) -> Vec<f64> {
        self.observables().iter().map(|one| one.value(&|index| cross_sections[index])).collect()
    }

    pub(super) fn converged(&self) -> &Converged {
        self.converged.get_or_init(|| {
            let pairs = self.two_hadrons.as_ref();
            let x_range =
                pairs.map_or(self.plan.x_range, |own| own.x_range.hull(self.plan.x_range));
            let shape = Shape::pointwise(self.theory.densities.rightmost_pole(), x_range);
            let contour = Contour::new(shape.clone());
            let at_nodes = self.node_densities(&contour);
            let mut born = BornPerWeight::new(&self.plan, self.cross_sections());
            let cross_sections = self.invert(&contour, &at_nodes, |integrands, densities| {
                born.add(integrands, &integrands.luminosities(densities).born());
            });
            let of_pairs =
                |index| pairs.map(|own| own.born_shares(index, &at_nodes)).unwrap_or_default();
            let xi_range = |observable| XiRange::of(observable, &self.plan, &born, of_pairs);
            Converged {
                shape,
                sigmas: self.combine(&cross_sections),
                cross_sections,
                xi_ranges: self.observables().iter().map(xi_range).collect(),
            }
        })
    }

    /// Every observable, free of inversion errors.
    pub fn sigmas(&self) -> &[f64] {
        &self.converged().sigmas
    }

    /// Every observable on `contour`, without Monte Carlo errors.
    pub fn sigmas_on(&self, contour: &Contour) -> Vec<f64> {
        self.combine(&self.invert(contour, &self.node_densities(contour), |_, _| {}))
    }

    /// The relative error that `shape` leaves in each observable.
    pub fn inversion_errors(&self, shape: &Shape) -> Vec<f64> {
        let sigmas = self.sigmas_on(&Contour::new(shape.clone())).into_iter();
        sigmas.zip(self.sigmas()).map(|(sigma, &exact)| relative_difference(sigma, exact)).collect()
    }
}

/// |value/reference − 1|, or infinity where that is not a number.
pub(super) fn relative_difference(value: f64, reference: f64) -> f64 {
    if value == reference { 0.0 } else { f64::min((value / reference - 1.0).abs(), f64::INFINITY) }
}
