//! The choice of the contour.

use super::prediction::{Inversion, relative_difference};
use super::{SubTable, Sums, Theory};
use crate::interval::Interval;
use crate::mellin::{Contour, Hyperbola, Shape};
use crate::qcd::LandauPole;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum ContourChoice {
    /// The hyperbola with the fewest points that holds the tolerance.
    #[default]
    Auto,
    Given(Shape),
}

impl ContourChoice {
    /// The contour to use, and every bin's cross section from a much finer one.
    pub(super) fn resolve(&self, sums: &Sums, mean: &SubTable, theory: &Theory) -> Result<(Contour, Vec<f64>), LandauPole> {
        let pole = theory.densities.rightmost_pole();
        let axis = sums.layout.longest_xi_axis();
        let sigmas = |contour: &Contour| Ok(Inversion::new(sums, theory, contour)?.sigmas(mean));
        let converged = sigmas(&Contour::new(Shape::pointwise(pole, Interval::new(axis.xi(axis.nodes - 1), axis.xi(1)))))?;
        if std::env::var("SCAN").is_ok() {
            for points in [12, 16, 20, 24, 32] {
                for gap in [0.6, 0.8, 1.0, 1.3, 1.6, 2.0] { for mu in [1.0, 1.5, 2.0, 3.0, 4.0] { for alpha in [0.5,0.6, 0.7, 0.8, 0.9, 1.0] { for z in [10.0, 15.0, 22.0, 33.0, 50.0, 80.0, 130.] {
                    let t_max = (2.0f64 * z / mu).ln();
                    let c = Contour::new(Shape::Hyperbola(Hyperbola { c: pole + gap, mu, alpha, t_max, points }));
                    let e = sigmas(&c)?.iter().zip(&converged).map(|(a, b)| relative_difference(*a, *b)).fold(0.0, f64::max);
                    eprintln!("SCAN {points} {gap} {mu} {alpha} {z} {e:e}");
                }}}}
            }
        }
        Ok((Contour::new(match self { Self::Auto => Shape::Hyperbola(Hyperbola::default()), Self::Given(s) => s.clone() }), converged))
    }
}
