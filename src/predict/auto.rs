//! The choice of the contour: the cheapest one that gives every bin as a very fine contour does.

use super::Predictor;
use crate::numerics::mellin::{Contour, Hyperbola, Shape};

/// `Auto` holds every bin to this relative error.
const TOLERANCE: f64 = 5e-7;
/// The numbers of moments that it tries.
const POINTS: [usize; 7] = [16, 20, 24, 32, 40, 48, 64];
/// With an error this many times too large, other hyperbolas with as many points are not tried.
const HOPELESS: f64 = 30.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum ContourChoice {
    /// The hyperbola with the fewest points that holds the tolerance.
    #[default]
    Auto,
    Given(Shape),
}

/// Hyperbolas that work well with this many points, the likeliest first. A wide one suits jets; a
/// narrow one loses less to cancellations at small x; a long one is needed for large x.
fn candidates(pole: f64, points: usize) -> impl Iterator<Item = Shape> {
    // The distance from the pole, μ and α.
    let shapes = [(1.3, 3.0, 0.7), (1.0, 2.0, 0.6), (0.7, 1.0, 0.6)];
    // The contour ends at |n − c| ≈ length·points².
    [0.13, 0.2, 0.08, 0.5].into_iter().flat_map(move |length| {
        shapes.map(|(gap, mu, alpha)| {
            let t_max = (2.0 * length * (points * points) as f64 / mu).ln();
            Shape::Hyperbola(Hyperbola { c: pole + gap, mu, alpha, t_max, points })
        })
    })
}

impl Predictor {
    pub fn contour(&self, choice: &ContourChoice) -> Contour {
        Contour::new(match choice {
            ContourChoice::Given(shape) => shape.clone(),
            ContourChoice::Auto => {
                self.best_hyperbola().unwrap_or_else(|| self.converged().shape.clone())
            }
        })
    }

    fn best_hyperbola(&self) -> Option<Shape> {
        for points in POINTS {
            let mut least = f64::INFINITY;
            for (tried, shape) in
                candidates(self.theory().densities.rightmost_pole(), points).enumerate()
            {
                if tried >= 3 && least > HOPELESS * TOLERANCE {
                    break;
                }
                least = least.min(self.inversion_errors(&shape).into_iter().fold(0.0, f64::max));
                if least <= TOLERANCE {
                    return Some(shape);
                }
            }
        }
        None
    }
}
