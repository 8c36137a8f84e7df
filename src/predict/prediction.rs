//! Cross sections with their errors and their convergence.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use super::integrands::{Integrands, Luminosities};
use super::predictor::relative_difference;
use super::{MomentTable, Predictor, XiRange};
use crate::numerics::mellin::Contour;
use crate::numerics::sampling::Estimate;
use crate::partonic::Propagated;
use crate::qcd::Combination;

/// In pb for jets, and in the units of the data for inclusive points.
#[derive(Clone, Debug)]
pub struct BinPrediction {
    pub sigma: Estimate,
    /// The gluon-induced part. With two hadrons, that with at least one incoming gluon.
    pub gluon: Estimate,
    /// The Born term, with the same densities and αs.
    pub lo: Estimate,
    pub gluon_lo: Estimate,
    /// The sum up to each point of the contour.
    pub partial_sums: Vec<f64>,
    /// The same cross section from a much finer contour.
    pub converged: f64,
    pub xi: Option<XiRange>,
}

impl BinPrediction {
    /// The relative error that the contour leaves.
    pub fn inversion_error(&self) -> f64 {
        relative_difference(self.sigma.value, self.converged)
    }

    /// The relative error of each partial sum.
    pub fn partial_errors(&self) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator {
        self.partial_sums.iter().map(|&sum| relative_difference(sum, self.converged))
    }

    /// What each point adds to the sum.
    pub fn terms(&self) -> impl Iterator<Item = f64> {
        self.partial_sums
            .iter()
            .zip([&0.0].into_iter().chain(&self.partial_sums))
            .map(|(sum, before)| sum - before)
    }

    /// The first point from which on the sum stays within `tolerance`, if it ends there.
    pub fn settles_at(&self, tolerance: f64) -> Option<usize> {
        let first =
            self.partial_errors().rposition(|error| error > tolerance).map_or(0, |last| last + 1);
        (first < self.partial_sums.len()).then_some(first)
    }
}

/// One cross section on a contour.
#[derive(Clone)]
struct Inverted {
    /// All of it, its gluon-induced part, its Born term, and the gluon-induced part of that.
    contributions: [Propagated; 4],
    partial_sums: Vec<f64>,
}

#[derive(Clone)]
pub struct Prediction {
    pub contour: Contour,
    /// One for each observable.
    pub bins: Vec<BinPrediction>,
    cross_sections: Vec<Inverted>,
    predictor: Arc<Predictor>,
}

impl Prediction {
    pub fn predictor(&self) -> &Arc<Predictor> {
        &self.predictor
    }

    /// One of the cross sections that the observables are made of, with its Monte Carlo shifts.
    pub fn cross_section(&self, index: usize) -> Propagated {
        let [total, ..] = &self.cross_sections[index].contributions;
        total.clone()
    }

    /// The same on another contour. It is several times faster than a new prediction, since it keeps
    /// the Monte Carlo errors, which hardly depend on the contour.
    pub fn on(&self, contour: Contour) -> Self {
        self.predictor.predict_with(contour, Some(self))
    }

    /// The index of the bin in which the contour leaves the largest relative error.
    pub fn worst_bin(&self) -> usize {
        let error = |bin: &usize| self.bins[*bin].inversion_error();
        (0..self.bins.len()).max_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(0)
    }

    pub fn inversion_error(&self) -> f64 {
        self.bins.iter().map(BinPrediction::inversion_error).fold(0.0, f64::max)
    }

    /// dσ per length of path, at each point of the contour.
    pub fn integrand(&self, bin: usize) -> impl Iterator<Item = f64> {
        self.bins[bin]
            .terms()
            .zip(self.contour.points())
            .map(|(term, point)| term / (PI * point.weight.norm()))
    }

    /// Whether every cross section and error is a finite number.
    pub fn is_finite(&self) -> bool {
        self.bins.iter().all(|bin| bin.sigma.value.is_finite() && bin.sigma.error.is_finite())
    }
}

/// For each of [`Inverted::contributions`].
fn luminosities_of_contributions<'a>(
    integrands: &'a Integrands<'a>,
    densities: &'a MomentTable,
) -> [Luminosities<'a>; 4] {
    let all = || integrands.luminosities(densities);
    let gluon = || {
        integrands.luminosities_from(|scale, partons| {
            (partons == Combination::Gluon).then(|| densities.row(scale, partons))
        })
    };
    [all(), gluon(), all().born(), gluon().born()]
}

/// Σ a·b. Several sums run side by side, so that no addition waits for the last.
fn dot(first: &[f64], second: &[f64]) -> f64 {
    let (first, first_rest) = first.as_chunks::<4>();
    let (second, second_rest) = second.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in first.iter().zip(second) {
        for k in 0..4 {
            sums[k] += a[k] * b[k];
        }
    }
    let rest: f64 = first_rest.iter().zip(second_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// The Monte Carlo shifts of one cross section, with each of the `luminosities`.
fn monte_carlo_shifts<const K: usize>(
    integrands: &Integrands,
    cross_section: usize,
    luminosities: &[Luminosities; K],
) -> [Vec<f64>; K] {
    let mut sums = [(); K].map(|()| Propagated::default());
    for (part, places) in integrands.plan.parts(cross_section) {
        let Some(deviations) = &part.weights.deviations else { continue };
        let nodes = part.weights.values.len();
        let per_weight = luminosities.each_ref().map(|luminosities| {
            Some(integrands.at_nodes(places, nodes, &luminosities.of(places)?))
        });
        deviations.for_each(&mut |number, weights| {
            for (sum, per_weight) in sums.iter_mut().zip(&per_weight) {
                let Some(per_weight) = per_weight else { continue };
                sum.add_shift(number, dot(weights, per_weight));
            }
        });
    }
    sums.map(|sum| sum.shifts)
}

impl Predictor {
    pub fn predict(self: &Arc<Self>, contour: Contour) -> Prediction {
        self.predict_with(contour, None)
    }

    /// With an `earlier` prediction, the Monte Carlo shifts are taken from that.
    fn predict_with(
        self: &Arc<Self>,
        contour: Contour,
        earlier: Option<&Prediction>,
    ) -> Prediction {
        let cross_sections = self.invert_with_errors(&contour, earlier);
        let converged = self.converged();
        let bins = self.observables().iter().enumerate().map(|(bin, observable)| {
            let of = |which: usize| {
                let all = &cross_sections;
                move |index: usize| all[index].contributions[which].clone()
            };
            let [total, gluon, born, born_gluon] = std::array::from_fn(of);
            let partial_sum = |point: usize| {
                observable.value(&|index: usize| cross_sections[index].partial_sums[point])
            };
            BinPrediction {
                sigma: observable.value(&total).estimate(),
                gluon: observable.contribution(&gluon, &total).estimate(),
                lo: observable.value(&born).estimate(),
                gluon_lo: observable.contribution(&born_gluon, &born).estimate(),
                partial_sums: (0..contour.points().len()).map(partial_sum).collect(),
                converged: converged.sigmas[bin],
                xi: converged.xi_ranges[bin],
            }
        });
        Prediction { bins: bins.collect(), contour, cross_sections, predictor: self.clone() }
    }

    fn invert_with_errors(&self, contour: &Contour, earlier: Option<&Prediction>) -> Vec<Inverted> {
        let integrands = self.integrands(contour);
        let densities = &self.density_moments(contour);
        let luminosities = luminosities_of_contributions(&integrands, densities);
        let invert = |index: usize| {
            let values = integrands.of(index, &luminosities);
            let mut contributions = match earlier {
                Some(earlier) => earlier.cross_sections[index].contributions.clone(),
                None => monte_carlo_shifts(&integrands, index, &luminosities)
                    .map(|shifts| Propagated { value: 0.0, shifts }),
            };
            for (contribution, values) in contributions.iter_mut().zip(&values) {
                contribution.value = contour.integrate(values.iter().copied());
            }
            let [total, ..] = values;
            Inverted { contributions, partial_sums: contour.partial_sums(total) }
        };
        let mut all: Vec<Inverted> = (0..self.cross_sections()).map(invert).collect();
        if let Some(pairs) = &self.two_hadrons {
            for (inverted, values) in all.iter_mut().zip(pairs.contributions(contour)) {
                for (contribution, value) in inverted.contributions.iter_mut().zip(values) {
                    contribution.value += value;
                }
            }
            for (point, sums) in pairs.partial_sums(contour, all.len()).into_iter().enumerate() {
                all.iter_mut().zip(sums).for_each(|(own, sum)| own.partial_sums[point] += sum);
            }
        }
        if earlier.is_none() {
            let shared = all.iter().flat_map(|own| &own.contributions).map(|one| one.shifts.len());
            let numbers = shared.max().unwrap_or(0)..;
            for (number, (index, errors)) in numbers.zip(self.independent_errors_on(contour)) {
                for (contribution, error) in all[index].contributions.iter_mut().zip(errors) {
                    contribution.add_shift(number, error);
                }
            }
        }
        all
    }

    /// The cross sections that have errors which no other shares: the index of each, and the error of
    /// each of its contributions.
    fn independent_errors_on(&self, contour: &Contour) -> Vec<(usize, [f64; 4])> {
        if self.independent_errors.iter().all(Range::is_empty) {
            return Vec::new();
        }
        let integrands = self.integrands(contour);
        let densities = self.density_moments(contour);
        let luminosities = luminosities_of_contributions(&integrands, &densities);
        let of_pairs = self.two_hadrons.as_ref().map(|pairs| pairs.contributions(contour));
        let in_quadrature = |places: &Range<usize>| {
            let mut errors = [0f64; 4];
            for place in places.clone() {
                for (k, integrand) in integrands.of(place, &luminosities).into_iter().enumerate() {
                    let of_pairs = of_pairs.as_ref().map_or(0.0, |all| all[place][k]);
                    errors[k] = errors[k].hypot(contour.integrate(integrand) + of_pairs);
                }
            }
            errors
        };
        let with_errors =
            self.independent_errors.iter().enumerate().filter(|(_, own)| !own.is_empty());
        with_errors.map(|(index, places)| (index, in_quadrature(places))).collect()
    }

    /// The Monte Carlo errors as fully correlated sources: for each observable, its relative shift by
    /// each source. An observable without a Monte Carlo has none.
    pub fn monte_carlo_sources(&self, contour: &Contour) -> Vec<Vec<f64>> {
        let integrands = self.integrands(contour);
        let densities = self.density_moments(contour);
        let luminosities = [integrands.luminosities(&densities)];
        let shifted = |(index, &value): (usize, &f64)| {
            let [shifts] = monte_carlo_shifts(&integrands, index, &luminosities);
            Propagated { value, shifts }
        };
        let values = self.converged().cross_sections.iter();
        let mut cross_sections: Vec<Propagated> = values.enumerate().map(shifted).collect();
        let numbers = cross_sections.iter().map(|one| one.shifts.len()).max().unwrap_or(0)..;
        for (number, (index, [error, ..])) in numbers.zip(self.independent_errors_on(contour)) {
            cross_sections[index].add_shift(number, error);
        }
        let relative_shifts = self.observables().iter().map(|observable| {
            let own = observable.value(&|index: usize| cross_sections[index].clone());
            own.shifts.iter().map(|shift| shift / own.value).collect()
        });
        relative_shifts.collect()
    }
}
