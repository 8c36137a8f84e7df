//! Mellin inversion: contours in the complex n plane, and the special functions of moments.
//!
//! The moments of F(x) are F(n) = ∫₀¹ dx xⁿ⁻¹ F(x). The inverse is a sum over the points of a
//! [`Contour`].

mod betas;
mod contour;
mod projection;
pub mod special;
mod steering;

pub use betas::{Beta, Derivative, Points};
pub use contour::{Contour, Hyperbola, Kind, Ray, Shape};
pub use num_complex::Complex64;
pub use projection::Projection;
pub use steering::{Change, MOST_POINTS};

use gauss_quad::GaussLegendre;

use crate::numerics::interval::Interval;

/// Nodes in ascending order, with their weights, of the Gauss–Legendre rule on `range`.
pub fn gauss_legendre(points: usize, range: Interval) -> Vec<(f64, f64)> {
    let Some(points) = std::num::NonZeroUsize::new(points) else {
        return Vec::new();
    };
    let mut rule: Vec<_> = GaussLegendre::new(points)
        .iter()
        .map(|&(node, weight)| (range.at((node + 1.0) / 2.0), weight * range.width() / 2.0))
        .collect();
    rule.sort_by(|a, b| a.0.total_cmp(&b.0));
    rule
}
