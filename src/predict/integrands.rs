//! The integrands of the inverse Mellin transform, at the points of one contour.
//!
//! For each part of a cross section the integrand is a product of two factors: the moments Σ w·x¹⁻ⁿ
//! of its weights, and its *luminosity*, which is its series evaluated with some densities.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::MomentTable;
use super::plan::{CoupledSeries, Places, Plan};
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
    /// x¹⁻ⁿ for each of the plan's momentum fractions.
    powers: Vec<OnceCell<OnContour>>,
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
            powers: vec![OnceCell::new(); plan.xs.len()],
            coefficients: vec![OnceCell::new(); plan.coefficients.len()],
        }
    }

    pub(super) fn zeros(&self) -> OnContour {
        vec![Complex64::ZERO; self.contour.points().len()]
    }

    fn powers(&self, node: usize) -> &[Complex64] {
        self.powers[node].get_or_init(|| self.contour.powers(self.plan.xs[node]))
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
        moments.fill(Complex64::ZERO);
        // Four nodes are added in one pass, which saves most of the loads and stores of the sums.
        let (node_groups, last_nodes) = places.nodes[..weights.len()].as_chunks::<4>();
        let (weight_groups, last_weights) = weights.as_chunks::<4>();
        for (nodes, w) in node_groups.iter().zip(weight_groups).filter(|(_, w)| **w != [0.0; 4]) {
            // A node without a weight may have powers that overflow, so it gets those of one that has.
            let used = w.iter().position(|&weight| weight != 0.0).unwrap_or(0);
            let [a, b, c, d] = [0, 1, 2, 3]
                .map(|k| &self.powers(nodes[if w[k] == 0.0 { used } else { k }])[..moments.len()]);
            for (k, sum) in moments.iter_mut().enumerate() {
                *sum = *sum + w[0] * a[k] + w[1] * b[k] + w[2] * c[k] + w[3] * d[k];
            }
        }
        for (&node, &weight) in last_nodes.iter().zip(last_weights).filter(|(_, w)| **w != 0.0) {
            add_scaled(moments, weight, self.powers(node));
        }
    }

    /// What a unit weight at each of the first `count` nodes of a part adds to the cross section.
    pub(super) fn at_nodes(
        &self,
        places: &Places,
        count: usize,
        luminosity: &[Complex64],
    ) -> Vec<f64> {
        let points = self.contour.points().iter();
        let weighted: OnContour = points.zip(luminosity).map(|(at, l)| at.weight * l).collect();
        let at_node = |&node: &usize| {
            self.powers(node).iter().zip(&weighted).map(|(power, l)| (power * l).im).sum()
        };
        places.nodes[..count].iter().map(at_node).collect()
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
