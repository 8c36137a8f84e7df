//! The choice of the contour.

use super::prediction::{Inversion, relative_difference};
use super::{SubTable, Sums, Theory};
use crate::interval::Interval;
use crate::mellin::{Contour, Hyperbola, Shape};
use crate::qcd::LandauPole;

/// `Auto` holds every bin to this relative error.
const TOLERANCE: f64 = 5e-7;
/// The numbers of moments that it tries.
const POINTS: [usize; 7] = [16, 20, 24, 32, 40, 48, 64];

#[derive(Clone, Debug, Default, PartialEq)]
pub enum ContourChoice {
    /// The hyperbola with the fewest points that holds the tolerance.
    #[default]
    Auto,
    Given(Shape),
}

/// Hyperbolas that work well with this many points, the likeliest first. A wide one suits jets; a
/// narrow one loses less to rounding at small ξ; a long one is needed for large ξ.
fn candidates(pole: f64, points: usize) -> impl Iterator<Item = Contour> {
    let shapes = [(1.3, 3.0, 0.7), (1.0, 2.0, 0.6), (0.7, 1.0, 0.6)];
    [0.13, 0.2, 0.08, 0.5].into_iter().flat_map(move |length| {
        shapes.map(|(gap, mu, alpha)| {
            let t_max = (2.0 * length * (points * points) as f64 / mu).ln();
            Contour::new(Shape::Hyperbola(Hyperbola { c: pole + gap, mu, alpha, t_max, points }))
        })
    })
}

impl ContourChoice {
    /// The contour to use, and every bin's cross section from a much finer one.
    pub fn resolve(
        &self,
        sums: &Sums,
        mean: &SubTable,
        theory: &Theory,
    ) -> Result<(Contour, Vec<f64>), LandauPole> {
        let sigmas = |contour: &Contour| Ok(Inversion::new(sums, theory, contour)?.sigmas(mean));
        let (pole, axis) = (theory.densities.rightmost_pole(), sums.layout.longest_xi_axis());
        let fine = Contour::new(Shape::pointwise(
            pole,
            Interval::new(axis.xi(axis.nodes - 1), axis.xi(1)),
        ));
        let converged = sigmas(&fine)?;
        if let Self::Given(shape) = self {
            return Ok((Contour::new(shape.clone()), converged));
        }
        for contour in POINTS.into_iter().flat_map(|points| candidates(pole, points)) {
            let holds = |(&sigma, &exact)| relative_difference(sigma, exact) <= TOLERANCE;
            if sigmas(&contour)?.iter().zip(&converged).all(holds) {
                return Ok((contour, converged));
            }
        }
        Ok((fine, converged))
    }
}
