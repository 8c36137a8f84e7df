//! The integrands of the inverse Mellin transform, at the points of one contour.
//!
//! For each part of a cross section the integrand is a product of two factors: the moments Σ w·x¹⁻ⁿ
//! of its weights, and its *luminosity*, which is its series evaluated with some densities.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::MomentTable;
use super::plan::{CoupledSeries, Places, Plan};
use super::powers::Powers;
use crate::numerics::mellin::{Complex64, Contour};
use crate::qcd::{Combination, Order};

/// One value for each point of the contour.
pub type OnContour = Vec<Complex64>;

/// sums += factor·values
fn add_scaled(sums: &mut [Complex64], factor: f64, values: &[Complex64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// sums += first·second
pub(super) fn add_product(sums: &mut [Complex64], first: &[Complex64], second: &[Complex64]) {
    sums.iter_mut().zip(first.iter().zip(second)).for_each(|(sum, (a, b))| *sum += a * b);
}

/// The side of the integrands that does not depend on the densities. Each piece is computed when it
/// is first needed.
pub struct Integrands<'a> {
    pub(super) plan: &'a Plan,
    pub(super) contour: &'a Contour,
    /// Of the plan's momentum fractions.
    powers: Powers<'a>,
    /// C(n) for each of its coefficient functions.
    coefficients: Vec<OnceCell<OnContour>>,
}

/// The moments of some partons at the scale with this index. None leaves those partons out.
type DensityRows<'a> = Box<dyn Fn(usize, Combination) -> Option<&'a [Complex64]> + 'a>;

/// The series of all parts, evaluated with one set of densities.
pub struct Luminosities<'a> {
    integrands: &'a Integrands<'a>,
    densities: DensityRows<'a>,
    /// Terms beyond this order are left out, even if the theory has them.
    highest_order: Option<Order>,
    /// For the series that several parts share.
    kept: Vec<OnceCell<Option<OnContour>>>,
}

impl<'a> Integrands<'a> {
    pub(super) fn new(plan: &'a Plan, contour: &'a Contour) -> Self {
        Self {
            plan,
            contour,
            powers: Powers::new(&plan.xs, contour),
            coefficients: vec![OnceCell::new(); plan.coefficients.len()],
        }
    }

    pub(super) fn zeros(&self) -> OnContour {
        vec![Complex64::ZERO; self.contour.points().len()]
    }

    fn coefficient(&self, place: usize) -> &[Complex64] {
        self.coefficients[place].get_or_init(|| {
            let function = &self.plan.coefficients[place];
            self.contour.points().iter().map(|point| function.moment(point.n)).collect()
        })
    }

    /// With all partons of `densities`.
    pub fn luminosities(&'a self, densities: &'a MomentTable) -> Luminosities<'a> {
        self.luminosities_from(|scale, partons| Some(densities.row(scale, partons)))
    }

    /// With the moments that `densities` gives for a scale's index and some partons.
    pub(super) fn luminosities_from(
        &'a self,
        densities: impl Fn(usize, Combination) -> Option<&'a [Complex64]> + 'a,
    ) -> Luminosities<'a> {
        Luminosities {
            integrands: self,
            densities: Box::new(densities),
            highest_order: None,
            kept: vec![OnceCell::new(); self.plan.series.len()],
        }
    }

    /// Sets `moments` to Σ w·x¹⁻ⁿ, for `weights` on the nodes of one part.
    pub(super) fn transform(&self, places: &Places, weights: &[f64], moments: &mut [Complex64]) {
        self.powers.transform(&places.nodes, weights, moments);
    }

    /// What a unit weight at each of the first `count` nodes of a part adds to the cross section.
    pub(super) fn at_nodes(
        &self,
        places: &Places,
        count: usize,
        luminosity: &[Complex64],
    ) -> Vec<f64> {
        self.powers.invert(&places.nodes[..count], luminosity)
    }

    /// The integrand of one cross section with each of the `luminosities`.
    pub fn of<const K: usize>(
        &self,
        cross_section: usize,
        luminosities: &[Luminosities; K],
    ) -> [OnContour; K] {
        let mut integrands = [(); K].map(|()| self.zeros());
        let mut moments = self.zeros();
        for (part, places) in self.plan.parts(cross_section) {
            self.transform(places, &part.weights.values, &mut moments);
            for (integrand, luminosities) in integrands.iter_mut().zip(luminosities) {
                if let Some(luminosity) = luminosities.of(places) {
                    add_product(integrand, &moments, &luminosity);
                }
            }
        }
        integrands
    }
}

impl Luminosities<'_> {
    /// The same with the terms of leading order alone.
    pub(super) fn born(self) -> Self {
        Self { highest_order: Some(Order::LO), ..self }
    }

    /// The luminosity of one part. None if nothing is left of its series.
    pub(super) fn of(&self, places: &Places) -> Option<Cow<'_, [Complex64]>> {
        let series = &self.integrands.plan.series[places.series];
        if series.is_shared {
            self.kept[places.series].get_or_init(|| self.evaluate(series)).as_deref().map(Cow::from)
        } else {
            self.evaluate(series).map(Cow::from)
        }
    }

    fn evaluate(&self, coupled: &CoupledSeries) -> Option<OnContour> {
        let mut luminosity = None;
        let mut channel = Vec::new();
        for (term, couplings) in coupled.series.terms().iter().zip(&coupled.terms) {
            if couplings.factor == 0.0 || self.highest_order.is_some_and(|order| term.order > order)
            {
                continue;
            }
            let weights = term.channel.weights().iter();
            let mut rows = weights
                .filter_map(|&(partons, weight)| {
                    Some((couplings.factor * weight, (self.densities)(coupled.scale, partons)?))
                })
                .peekable();
            if rows.peek().is_none() {
                continue;
            }
            let sums = luminosity.get_or_insert_with(|| self.integrands.zeros());
            if let Some(coefficient) = couplings.coefficient {
                channel.clear();
                channel.resize(sums.len(), Complex64::ZERO);
                rows.for_each(|(weight, row)| add_scaled(&mut channel, weight, row));
                add_product(sums, self.integrands.coefficient(coefficient), &channel);
            } else {
                rows.for_each(|(weight, row)| add_scaled(sums, weight, row));
            }
        }
        luminosity
    }
}
