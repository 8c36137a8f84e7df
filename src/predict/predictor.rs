//! Partonic cross sections together with a theory: the source of all predictions.

use std::sync::OnceLock;

use super::integrands::Integrands;
use super::plan::Plan;
use super::{MomentTable, XiRange};
use crate::numerics::mellin::{Contour, Shape};
use crate::partonic::{Observable, Partonic};
use crate::qcd::{AtScales, Theory, Unavailable};

pub struct Predictor {
    partonic: Partonic,
    theory: Theory,
    pub(super) plan: Plan,
    /// At the plan's scales.
    pub(super) densities: AtScales,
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
        let plan = Plan::new(partonic.cross_sections(&theory), &theory)?;
        let densities = theory.densities.at(&plan.scales.factorisation2, plan.x_range.min)?;
        Ok(Self { partonic, theory, plan, densities, converged: OnceLock::new() })
    }

    /// The same cross sections with another theory.
    pub fn with_theory(&self, theory: Theory) -> Result<Self, Unavailable> {
        Self::new(self.partonic.clone(), theory)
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
        self.plan.count()
    }

    /// The factorisation scales μF² at which densities are needed, each once.
    pub fn scales2(&self) -> &[f64] {
        &self.plan.scales.factorisation2
    }

    pub fn integrands<'a>(&'a self, contour: &'a Contour) -> Integrands<'a> {
        Integrands::new(&self.plan, contour)
    }

    pub(super) fn density_moments(&self, contour: &Contour) -> MomentTable {
        MomentTable::of(&self.densities, self.scales2().len(), contour)
    }

    /// The value of each cross section.
    fn invert(&self, integrands: &Integrands, densities: &MomentTable) -> Vec<f64> {
        let luminosities = [integrands.luminosities(densities)];
        let value = |cross_section| {
            let [integrand] = integrands.of(cross_section, &luminosities);
            integrands.contour.integrate(integrand)
        };
        (0..self.plan.count()).map(value).collect()
    }

    /// The value of each observable, from those of the cross sections.
    fn combine(&self, cross_sections: &[f64]) -> Vec<f64> {
        self.observables().iter().map(|one| one.value(&|index| cross_sections[index])).collect()
    }

    pub(super) fn converged(&self) -> &Converged {
        self.converged.get_or_init(|| {
            let shape = Shape::pointwise(self.theory.densities.rightmost_pole(), self.plan.x_range);
            let contour = Contour::new(shape.clone());
            let integrands = self.integrands(&contour);
            let densities = self.density_moments(&contour);
            let cross_sections = self.invert(&integrands, &densities);
            let born = integrands.luminosities(&densities).born();
            let xi_range = |observable| XiRange::of(observable, &integrands, &born);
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
        self.combine(&self.invert(&self.integrands(contour), &self.density_moments(contour)))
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
