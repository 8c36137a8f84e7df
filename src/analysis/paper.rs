//! The three tables of Graudenz, Hampel, Vogt and Berger, CERN-TH/95-149, computed anew.

use serde::Serialize;

use crate::numerics::mellin::special::beta;
use crate::numerics::mellin::{Contour, Ray, Shape};
use crate::numerics::sampling::Estimate;

/// Their table 1: x, and the z_max that they find sufficient for 1%.
const TABLE_1: [(f64, f64); 7] =
    [(1e-4, 6.0), (1e-3, 5.5), (0.01, 4.5), (0.03, 4.0), (0.1, 3.5), (0.3, 5.0), (0.8, 8.0)];

/// The gluon-induced cross section of one bin, in pb.
#[derive(Clone, Copy)]
pub struct Published {
    /// The paper's, by direct integration.
    pub direct: f64,
    /// The paper's, from moments.
    pub mellin: f64,
    /// That of DISENT (Catani and Seymour; the version in arXiv:2401.16964) for the same session.
    pub disent: Estimate,
}

const fn row(direct: f64, mellin: f64, disent: f64, disent_error: f64) -> Published {
    Published { direct, mellin, disent: Estimate { value: disent, error: disent_error } }
}

/// With Born matrix elements, in the order of the bundled session's bins.
pub const TABLE_2: [Published; 16] = [
    row(62.8, 61.64, 60.733, 0.065),
    row(28.09, 28.74, 27.693, 0.05),
    row(70.64, 69.72, 68.496, 0.059),
    row(50.95, 49.97, 49.021, 0.054),
    row(85.82, 84.89, 83.658, 0.069),
    row(71.03, 69.8, 68.785, 0.066),
    row(109.9, 108.8, 106.66, 0.082),
    row(101.9, 101.1, 99.12, 0.081),
    row(123.8, 124.4, 121.41, 0.11),
    row(14.51, 14.43, 14.138, 0.018),
    row(31.96, 32.18, 32.094, 0.028),
    row(14.69, 14.76, 14.895, 0.018),
    row(28.97, 29.23, 29.702, 0.019),
    row(25.18, 25.42, 25.973, 0.017),
    row(10.22, 10.12, 10.802, 0.0067),
    row(0.96, 0.93, 1.061, 0.0012),
];

/// The same at NLO.
pub const TABLE_3: [Published; 16] = [
    row(58.48, 57.25, 201.02, 0.92),
    row(26.6, 26.0, 66.179, 0.62),
    row(66.57, 65.9, 191.88, 1.4),
    row(47.22, 46.69, 115.29, 1.3),
    row(82.48, 81.65, 215.87, 0.86),
    row(67.99, 66.87, 158.58, 0.81),
    row(108.1, 107.4, 253.39, 0.89),
    row(100.4, 99.71, 225.08, 0.87),
    row(126.1, 125.6, 245.71, 1.0),
    row(14.07, 13.96, 20.488, 0.16),
    row(34.86, 34.52, 62.462, 0.25),
    row(15.51, 15.31, 22.608, 0.14),
    row(31.34, 31.51, 47.599, 0.15),
    row(27.01, 27.19, 39.502, 0.14),
    row(11.18, 11.19, 16.049, 0.048),
    row(0.99, 0.97, 1.1148, 0.0088),
];

/// The paper puts its own scatter at 2 to 3%, so a bin this near to it agrees.
pub const PAPER_TOLERANCE: f64 = 0.04;
/// DISENT interpolates the densities, which leaves this relative error besides the one that it quotes.
const DISENT_INTERPOLATION: f64 = 0.002;
/// Chance alone gives a larger pull in one of 16 bins less than once in a hundred runs.
const LARGEST_PULL: f64 = 3.5;

/// Our cross sections against one of the tables.
#[derive(Serialize)]
pub struct Agreement {
    /// How many bins are within [`PAPER_TOLERANCE`] and two Monte Carlo errors of the paper's.
    pub near_paper: usize,
    /// The least and the greatest ratio of ours to the paper's.
    pub ratios: [f64; 2],
    /// The largest difference from DISENT, in units of the combined error.
    pub largest_disent_pull: f64,
    pub agrees_with_disent: bool,
}

impl Agreement {
    pub fn of(ours: &[Estimate], table: &[Published]) -> Self {
        let pairs = || ours.iter().zip(table);
        let is_near = |(ours, theirs): &(&Estimate, &Published)| {
            (ours.value - theirs.direct).abs() <= PAPER_TOLERANCE * theirs.direct + 2.0 * ours.error
        };
        let ratios = || pairs().map(|(ours, theirs)| ours.value / theirs.direct);
        let pulls = pairs().map(|(ours, Published { disent, .. })| {
            let error = ours.error.hypot(disent.error).hypot(DISENT_INTERPOLATION * disent.value);
            (ours.value - disent.value).abs() / error
        });
        let largest_disent_pull = pulls.fold(0.0, f64::max);
        Self {
            near_paper: pairs().filter(is_near).count(),
            ratios: [ratios().fold(f64::INFINITY, f64::min), ratios().fold(0.0, f64::max)],
            largest_disent_pull,
            agrees_with_disent: largest_disent_pull <= LARGEST_PULL,
        }
    }
}

/// The resolution in z of table 1, and how far it looks.
const Z_STEP: f64 = 0.02;
const Z_END: f64 = 100.0;

/// One row of table 1.
#[derive(Serialize)]
pub struct Truncation {
    pub x: f64,
    pub paper_z_max: f64,
    /// The relative error there.
    pub error: f64,
    /// The error stays below 1% from here on.
    pub z_max: f64,
}

/// The inversion of F(x) = (1 − x)³/x along n = 1.5 + iz, cut off at each z_max.
pub fn table_1() -> Vec<Truncation> {
    const POINTS: usize = 3;
    let edges = (0..=(Z_END / Z_STEP) as u32).map(|step| f64::from(step) * Z_STEP).collect();
    let contour = Contour::new(Shape::Ray(Ray { c: 1.5, phi: 90.0, edges, points: POINTS }));
    let row = |(x, paper_z_max): (f64, f64)| {
        let values = contour
            .points()
            .iter()
            .zip(contour.powers(x))
            .map(|(point, power)| beta(point.n - 1.0, 4.0) * power);
        let sums = contour.partial_sums(values);
        let errors: Vec<f64> = sums
            .chunks(POINTS)
            .map(|piece| (piece[POINTS - 1] / (1.0 - x).powi(3) - 1.0).abs())
            .collect();
        let steps = errors.iter().rposition(|&error| error > 0.01).map_or(1, |last| last + 2);
        Truncation {
            x,
            paper_z_max,
            error: errors[(paper_z_max / Z_STEP).round() as usize - 1],
            z_max: steps as f64 * Z_STEP,
        }
    };
    TABLE_1.map(row).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_verdict_follows_the_numbers() {
        let mut ours = TABLE_3.map(|row| row.disent);
        let agreement = Agreement::of(&ours, &TABLE_3);
        assert!(agreement.agrees_with_disent && agreement.near_paper == 0);
        ours[4].value *= 1.03;
        assert!(!Agreement::of(&ours, &TABLE_3).agrees_with_disent);
        let papers = TABLE_3.map(|row| Estimate { value: row.mellin, error: 0.0 });
        assert_eq!(Agreement::of(&papers, &TABLE_3).near_paper, 16);
    }
}
