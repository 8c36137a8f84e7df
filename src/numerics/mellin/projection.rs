//! Moments of a function that is known only in x.
//!
//! Its own moments do not exist left of its first pole. So it is fitted by terms xᵇ(1 − x)ᶜ, whose
//! moments are Beta functions and continue to the whole plane.

use nalgebra::{DMatrix, DVector};

use super::Complex64;
use super::special::beta;

const SMALL_X_POWERS: [f64; 11] = [-0.3, -0.2, -0.1, 0.0, 0.15, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0];
const LARGE_X_POWERS: [f64; 6] = [3.0, 3.7, 4.6, 6.0, 10.0, 18.0];
/// The terms are nearly dependent. This damps the combinations that almost vanish, whose large
/// coefficients would only amplify rounding.
const REGULARISATION: f64 = 1e-8;
const SAMPLES: usize = 160;

/// The linear map from values of x·f at fixed points to the coefficients of the terms.
pub struct Projection {
    xs: Vec<f64>,
    matrix: DMatrix<f64>,
}

fn powers() -> impl Iterator<Item = (f64, f64)> {
    SMALL_X_POWERS.into_iter().flat_map(|b| LARGE_X_POWERS.map(|c| (b, c)))
}

impl Projection {
    /// The first pole of each row that the moments have.
    pub fn leading_poles() -> impl Iterator<Item = f64> {
        SMALL_X_POWERS.into_iter().map(|b| 1.0 - b)
    }

    /// For `x_min` < x < 1.
    pub fn new(x_min: f64) -> Self {
        // Even in ln x where x is small, and in x where it is large.
        let last = (2.0 / x_min - 1.0).ln();
        let xs: Vec<f64> =
            (1..=SAMPLES).map(|k| 2.0 / (1.0 + (last * k as f64 / SAMPLES as f64).exp())).collect();
        let typical = |x: f64| x.powf(-0.3) * ((1.0 - x).powi(5) + 0.02);
        let weights = DMatrix::from_diagonal(&DVector::from_iterator(
            SAMPLES,
            xs.iter().map(|&x| typical(x).recip()),
        ));
        let values = xs.iter().flat_map(|&x| Self::values(x));
        let design = &weights * DMatrix::from_row_iterator(SAMPLES, powers().count(), values);
        let units = DMatrix::from_diagonal(&DVector::from_iterator(
            design.ncols(),
            design.column_iter().map(|c| c.norm().recip()),
        ));

        // Tikhonov's regularisation, as a least-squares problem with more rows.
        let terms = design.ncols();
        let mut stacked = (design * &units).insert_rows(SAMPLES, terms, 0.0);
        stacked.rows_mut(SAMPLES, terms).fill_diagonal(REGULARISATION);
        let (q, r) = stacked.qr().unpack();
        let mut inverse = q.rows(0, SAMPLES).transpose();
        r.solve_upper_triangular_mut(&mut inverse);
        Self { xs, matrix: units * inverse * weights }
    }

    /// Where the values are needed.
    pub fn xs(&self) -> &[f64] {
        &self.xs
    }

    /// Takes columns of values to columns of coefficients.
    pub fn coefficients(&self, values: &DMatrix<f64>) -> DMatrix<f64> {
        &self.matrix * values
    }

    /// x·f for each term.
    pub fn values(x: f64) -> impl Iterator<Item = f64> {
        powers().map(move |(b, c)| x.powf(b) * (1.0 - x).powf(c))
    }

    /// The n-th moment of f for each term of x·f.
    pub fn moments(n: Complex64) -> impl Iterator<Item = Complex64> {
        powers().map(move |(b, c)| beta(n - 1.0 + b, c + 1.0))
    }
}
