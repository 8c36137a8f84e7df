//! The partonic moments of a bin, for users who want to see them or to take them elsewhere.

use std::collections::HashMap;

use serde::Serialize;

use super::Prediction;
use super::integrands::{Integrands, OnContour, add_product};
use crate::numerics::mellin::Complex64;
use crate::numerics::sampling::Estimate;
use crate::partonic::{Observable, Propagated};
use crate::qcd::{Combination, Quark};

/// A moment with the Monte Carlo errors of its real and imaginary part.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Moment {
    pub re: Estimate,
    pub im: Estimate,
}

/// What multiplies the moments of three densities at one n, with the couplings and through the
/// prediction's order. A photon meets all quarks of one charge alike, so for jets these are all.
/// With two hadrons, the densities of one of them are folded in.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct PartonicMoments {
    pub gluon: Moment,
    /// Of d + d̄.
    pub down: Moment,
    /// Of u + ū.
    pub up: Moment,
}

impl PartonicMoments {
    const PARTONS: [Combination; 3] =
        [Combination::Gluon, Combination::Plus(Quark::Down), Combination::Plus(Quark::Up)];

    /// Each with the name of its field.
    pub fn named(self) -> [(&'static str, Moment); 3] {
        [("gluon", self.gluon), ("down", self.down), ("up", self.up)]
    }
}

/// The moments of one cross section for each of [`PartonicMoments::PARTONS`], and their Monte Carlo
/// shifts.
struct Shifted {
    values: [OnContour; 3],
    shifts: Vec<[OnContour; 3]>,
}

impl Shifted {
    /// The moments are multiplied by `factors`, one for each point of the contour.
    fn new(integrands: &Integrands, cross_section: usize, factors: &[Complex64]) -> Self {
        let luminosities = PartonicMoments::PARTONS.map(|wanted| {
            integrands.luminosities_from(move |_, partons| (partons == wanted).then_some(factors))
        });
        let mut shifts = Vec::new();
        let mut moments = integrands.zeros();
        for (part, places) in integrands.plan.parts(cross_section) {
            let Some(deviations) = &part.weights.deviations else { continue };
            let own = luminosities.each_ref().map(|luminosities| luminosities.of(places));
            deviations.for_each(&mut |number, weights| {
                if shifts.len() <= number {
                    shifts.resize(number + 1, [(); 3].map(|()| integrands.zeros()));
                }
                integrands.transform(places, weights, &mut moments);
                for (sums, luminosity) in shifts[number].iter_mut().zip(&own) {
                    add_product(sums, &moments, luminosity.as_deref().unwrap_or_default());
                }
            });
        }
        Self { values: integrands.of(cross_section, &luminosities), shifts }
    }

    /// The real or the imaginary `part` of one moment.
    fn get(&self, partons: usize, point: usize, part: fn(Complex64) -> f64) -> Propagated {
        Propagated {
            value: part(self.values[partons][point]),
            shifts: self.shifts.iter().map(|shift| part(shift[partons][point])).collect(),
        }
    }
}

impl Prediction {
    /// The moments of one bin at each point of the contour. Those of a ratio are its numerator's,
    /// divided by the denominator.
    pub fn moments(&self, bin: usize) -> Vec<PartonicMoments> {
        self.moments_times(&self.predictor().observables()[bin], |_| Complex64::ONE)
    }

    /// The moments of any observable, multiplied by a function of n.
    pub fn moments_times(
        &self,
        observable: &Observable,
        factor: impl Fn(Complex64) -> Complex64,
    ) -> Vec<PartonicMoments> {
        let integrands = self.predictor().integrands(&self.contour);
        let factors: OnContour = self.contour.points().iter().map(|at| factor(at.n)).collect();
        let numerators: HashMap<usize, Shifted> = (observable.numerators().into_iter())
            .map(|index| {
                let mut shifted = Shifted::new(&integrands, index, &factors);
                if let Some(pairs) = &self.predictor().two_hadrons {
                    let of_pairs = pairs.moments(index, &self.contour, PartonicMoments::PARTONS);
                    for (sums, moments) in shifted.values.iter_mut().zip(of_pairs) {
                        add_product(sums, &moments, &factors);
                    }
                }
                (index, shifted)
            })
            .collect();
        let moment = |partons, point| {
            let [re, im] = [|z: Complex64| z.re, |z: Complex64| z.im].map(|part| {
                let numerator = |index| numerators[&index].get(partons, point, part);
                observable.contribution(&numerator, &|index| self.cross_section(index)).estimate()
            });
            Moment { re, im }
        };
        let at_point = |point| {
            let [gluon, down, up] = std::array::from_fn(|partons| moment(partons, point));
            PartonicMoments { gluon, down, up }
        };
        (0..factors.len()).map(at_point).collect()
    }
}
