//! What a run has summed up.

use std::sync::Arc;

use super::Layout;
use crate::jets::{Terms, Weights};
use crate::numerics::sampling::Tally;

/// Batches are dealt in turn to this many sub-tables. Their scatter gives the Monte Carlo errors
/// for any contour, densities and scales, and the correlations between bins.
pub const SUB_TABLES: usize = 32;

/// The weighted sum of some batches.
#[derive(Clone, Debug, PartialEq)]
pub struct SubTable {
    /// Σ W over the batches. Divided by this, the other sums are cross sections.
    pub weight: f64,
    /// For each bin, the events weighted one by one with the run's own densities.
    pub direct: Vec<f64>,
    pub cells: Vec<Terms<f64>>,
}

impl SubTable {
    pub fn empty(layout: &Layout) -> Self {
        Self {
            weight: 0.0,
            direct: vec![0.0; layout.bins().len()],
            cells: vec![Terms::default(); layout.cells()],
        }
    }

    /// self += factor·other
    pub fn add(&mut self, other: &Self, factor: f64) {
        self.weight += factor * other.weight;
        for (sum, more) in self.direct.iter_mut().zip(&other.direct) {
            *sum += factor * more;
        }
        for (sum, more) in self.cells.iter_mut().zip(&other.cells) {
            sum.add_scaled(more, factor);
        }
    }
}

/// All results of a run. A clone shares the sub-tables until either side changes them.
#[derive(Clone, Debug, PartialEq)]
pub struct Sums {
    /// Massless quarks in the matrix elements.
    pub flavours: u8,
    pub layout: Arc<Layout>,
    pub sub_tables: Vec<Arc<SubTable>>,
    /// For each bin, the direct result with its error from the single events.
    pub tallies: Vec<Tally>,
}

impl Sums {
    pub fn empty(flavours: u8, layout: Layout) -> Self {
        Self {
            flavours,
            sub_tables: std::iter::repeat_n(Arc::new(SubTable::empty(&layout)), SUB_TABLES)
                .collect(),
            tallies: vec![Tally::default(); layout.bins().len()],
            layout: Arc::new(layout),
        }
    }

    /// The sub-tables that have seen a batch.
    pub fn filled(&self) -> impl Iterator<Item = &SubTable> {
        self.sub_tables.iter().map(Arc::as_ref).filter(|table| table.weight > 0.0)
    }

    /// The mean of all batches.
    pub fn mean(&self) -> SubTable {
        let total: f64 = self.filled().map(|table| table.weight).sum();
        let mut mean = SubTable::empty(&self.layout);
        for table in self.filled() {
            mean.add(table, total.recip());
        }
        mean
    }

    /// For each [filled](Self::filled) sub-table, what its distance from the mean is multiplied by, so
    /// that the squares of the products add up to the variance of the mean. For the share s of the
    /// total weight this is s/√(1 − Σ s²), which for N equal shares is the usual 1/√(N(N − 1)).
    pub fn deviation_factors(&self) -> Vec<f64> {
        let total: f64 = self.filled().map(|table| table.weight).sum();
        let shares = || self.filled().map(|table| table.weight / total);
        let freedom = (1.0 - shares().map(|share| share * share).sum::<f64>()).max(f64::EPSILON);
        shares().map(|share| share / freedom.sqrt()).collect()
    }
}
