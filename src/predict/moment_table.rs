//! The moments of densities at several scales and at all points of a contour.

use crate::numerics::mellin::{Complex64, Contour};
use crate::qcd::{AtScales, Combination, Flavours};

/// The points of the contour run fastest, so that work along the contour reads memory in order.
#[derive(Clone)]
pub struct MomentTable {
    points: usize,
    moments: Vec<Complex64>,
}

impl MomentTable {
    pub fn zeros(scales: usize, contour: &Contour) -> Self {
        let points = contour.points().len();
        Self { points, moments: vec![Complex64::ZERO; scales * Combination::ALL.len() * points] }
    }

    /// `densities` have this many `scales`.
    pub fn of(densities: &AtScales, scales: usize, contour: &Contour) -> Self {
        let mut table = Self::zeros(scales, contour);
        // Four points fill a line of the cache, so that each line is written only once.
        for (first, points) in (0..).step_by(4).zip(contour.points().chunks(4)) {
            let evolved: Vec<_> = points.iter().map(|point| densities.moments(point.n)).collect();
            for scale in 0..scales {
                for partons in Combination::ALL {
                    let start = table.start(scale, partons) + first;
                    for (moment, all) in table.moments[start..].iter_mut().zip(&evolved) {
                        *moment = all[scale][partons];
                    }
                }
            }
        }
        table
    }

    fn start(&self, scale: usize, partons: Combination) -> usize {
        (scale * Combination::ALL.len() + partons.index()) * self.points
    }

    pub fn set(&mut self, scale: usize, point: usize, moments: &Flavours<Complex64>) {
        for partons in Combination::ALL {
            let place = self.start(scale, partons) + point;
            self.moments[place] = moments[partons];
        }
    }

    pub fn get(&self, scale: usize, point: usize) -> Flavours<Complex64> {
        let moment = |partons| self.row(scale, partons)[point];
        Flavours::from_values(Combination::ALL.into_iter().map(moment))
    }

    /// Adds the moments of `other`, times one factor for each point of the contour.
    pub fn add_product(&mut self, other: &Self, factors: &[Complex64]) {
        let rows = self.moments.chunks_mut(self.points).zip(other.moments.chunks(self.points));
        // A row that evolution does not feed is zero at every point.
        for (sums, row) in rows.filter(|(_, row)| row[0] != Complex64::ZERO) {
            for (sum, (moment, factor)) in sums.iter_mut().zip(row.iter().zip(factors)) {
                *sum += moment * factor;
            }
        }
    }

    /// One moment for each point of the contour.
    pub fn row(&self, scale: usize, partons: Combination) -> &[Complex64] {
        &self.moments[self.start(scale, partons)..][..self.points]
    }
}
