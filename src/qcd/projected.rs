//! Densities that are known only in x, as sums of terms that have moments.

use nalgebra::{DMatrix, DVector};

use super::Flavours;
use crate::numerics::mellin::{Complex64, Projection};

const FLAVOURS: usize = Flavours::<f64>::COUNT;

/// The coefficients of a [`Projection`]: one column for each flavour at each scale.
pub struct Projected(DMatrix<f64>);

impl Projected {
    /// `values[i][j]` is x·f at the projection's i-th x and the j-th scale.
    pub fn new(projection: &Projection, values: &[Vec<Flavours<f64>>]) -> Self {
        let row_major = values.iter().flatten().flat_map(Flavours::values);
        let columns = values.first().map_or(0, Vec::len) * FLAVOURS;
        Self(projection.coefficients(&DMatrix::from_row_iterator(values.len(), columns, row_major)))
    }

    /// The n-th moments at each scale.
    pub fn moments(&self, n: Complex64) -> Vec<Flavours<Complex64>> {
        // The coefficients are real, so the real and the imaginary parts are summed apart.
        let terms: Vec<Complex64> = Projection::moments(n).collect();
        let sums = |part: fn(&Complex64) -> f64| {
            self.0.tr_mul(&DVector::from_iterator(terms.len(), terms.iter().map(part)))
        };
        let moments = sums(|term| term.re).zip_map(&sums(|term| term.im), Complex64::new);
        let scales = moments.as_slice().chunks(FLAVOURS);
        scales.map(|flavours| Flavours::from_values(flavours.iter().copied())).collect()
    }

    /// The value of each term at `x`, for [`Self::values`].
    pub fn terms(&self, x: f64) -> DVector<f64> {
        DVector::from_iterator(self.0.nrows(), Projection::values(x))
    }

    /// x·f at the scale with this index.
    pub fn values(&self, terms: &DVector<f64>, scale: usize) -> Flavours<f64> {
        Flavours::from_values(
            (0..FLAVOURS).map(|flavour| self.0.column(scale * FLAVOURS + flavour).dot(terms)),
        )
    }
}
