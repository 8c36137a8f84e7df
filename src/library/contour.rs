//! The paths along which moments are summed.

use crate::numerics::mellin::{Hyperbola, Ray, Shape};
use crate::predict::ContourChoice;

/// The upper half of a contour in the complex n plane, with the fields of a session's `contour`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Contour {
    /// The hyperbola with the fewest points that leaves no relative error above 5e-7.
    Auto,
    /// n = c + z·exp(iφ), with a Gauss rule between each two edges.
    Ray {
        /// Where it leaves the real axis. This must be to the right of the densities' poles.
        c: f64,
        /// φ in degrees, from 90 to 175.
        phi: f64,
        /// Values of z that rise from 0.
        edges: Vec<f64>,
        /// The number of points between two edges.
        points: usize,
    },
    /// n = c + μ[sin α − sin(α − it)], with the midpoint rule on 0 < t < `t_max`.
    Hyperbola {
        /// Where it leaves the real axis. This must be to the right of the densities' poles.
        c: f64,
        /// μ, its width.
        mu: f64,
        /// α in radians. Far from the axis, its direction is π/2 + α.
        alpha: f64,
        /// Where it ends.
        t_max: f64,
        /// The number of points.
        points: usize,
    },
}

impl Contour {
    pub(super) fn of(shape: &Shape) -> Self {
        match shape.clone() {
            Shape::Ray(Ray { c, phi, edges, points }) => Self::Ray { c, phi, edges, points },
            Shape::Hyperbola(Hyperbola { c, mu, alpha, t_max, points }) => {
                Self::Hyperbola { c, mu, alpha, t_max, points }
            }
        }
    }

    pub(super) fn into_choice(self) -> ContourChoice {
        ContourChoice::Given(match self {
            Self::Auto => return ContourChoice::Auto,
            Self::Ray { c, phi, edges, points } => Shape::Ray(Ray { c, phi, edges, points }),
            Self::Hyperbola { c, mu, alpha, t_max, points } => {
                Shape::Hyperbola(Hyperbola { c, mu, alpha, t_max, points })
            }
        })
    }
}
