//! Folded matrices that many fits share.
//!
//! In fits to pseudo-data the rightmost pole of the densities wanders, and the contour has to give way
//! to it. A new choice of the contour with new matrices costs as much as a hundred steps. So these fits
//! take theirs from a ladder: the contour of the fit to the real data, moved to the right by whole
//! numbers of rungs.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::Problem;
use super::response::Response;
use crate::numerics::mellin::{Change, Contour, Shape};
use crate::predict::Predictor;
use crate::qcd::{Densities, Unavailable};

/// The distance in c between two rungs.
const SPACING: f64 = 0.15;
/// Further to the right the terms of the sum cancel more, so a rung may need more points. These
/// multiples of the first contour's number are tried.
const MORE_POINTS: [f64; 4] = [1.0, 1.25, 1.5, 2.0];
/// A rung holds every cross section of the fitted densities to this relative error.
const TOLERANCE: f64 = 1e-6;

pub struct Ladder {
    problem: Arc<Problem>,
    /// Those of the fit to the real data, and their predictor.
    parameters: Densities,
    predictor: Predictor,
    /// The rightmost pole that the contour of the first rung was chosen for.
    pole: f64,
    shape: Shape,
    /// Those that have been asked for. A rung is none if no number of points holds the tolerance.
    rungs: Mutex<BTreeMap<u32, Option<Arc<Response>>>>,
}

impl Ladder {
    /// `first` is the response of a fit that has ended at `parameters`. Its contour was chosen for `pole`.
    pub fn new(
        problem: Arc<Problem>,
        parameters: Densities,
        first: Arc<Response>,
        pole: f64,
    ) -> Result<Self, Unavailable> {
        Ok(Self {
            predictor: problem.predictor_at(&parameters)?,
            shape: first.contour().shape().clone(),
            rungs: Mutex::new([(0, Some(first))].into()),
            problem,
            parameters,
            pole,
        })
    }

    /// The first rung that keeps its distance from `pole`. It depends on nothing else, so it does not
    /// matter which fit asks first.
    pub fn beyond(&self, pole: f64) -> Option<Arc<Response>> {
        let number = ((pole - self.pole) / SPACING).ceil().max(0.0) as u32;
        let rungs = || self.rungs.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = rungs().get(&number) {
            return known.clone();
        }
        // The lock is not held meanwhile, so that other fits go on.
        let rung = self.fold(number);
        rungs().entry(number).or_insert(rung).clone()
    }

    fn fold(&self, number: u32) -> Option<Arc<Response>> {
        let moved = self.shape.with(Change::C(self.shape.c() + SPACING * f64::from(number)));
        let with_points =
            |factor: f64| moved.with(Change::Points((factor * moved.moments() as f64) as usize));
        let is_exact = |shape: &Shape| {
            self.predictor.inversion_errors(shape).iter().all(|&error| error <= TOLERANCE)
        };
        let shape = MORE_POINTS.into_iter().map(with_points).find(is_exact)?;
        self.problem.response(&self.parameters, &self.predictor, Contour::new(shape)).ok()
    }
}
