//! What a run has summed up.

use std::ops::Range;
use std::sync::Arc;

use super::cell_sums::{Addition, CellSums};
use super::direct_sums::DirectSums;
use super::{BinAxes, Layout};
use crate::jets::Terms;
use crate::numerics::sampling::Tally;

/// Batches are dealt in turn to this many sub-tables, or to a shard's share of them. Their scatter
/// gives the Monte Carlo errors for any contour, densities and scales, and the correlations between
/// bins.
pub const SUB_TABLES: usize = 32;

/// The largest table that a run may have. Its sums then take 1.2 GB.
pub const MOST_CELLS: usize = 1_200_000;

/// The numbers in a cell.
pub const TERMS: usize = Terms::<f64>::NAMES.len();

/// The weighted sum of some batches, in full precision.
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
}

/// All results of a run. A clone shares the cells until either side changes them.
#[derive(Clone, Debug, PartialEq)]
pub struct Sums {
    /// Massless quarks in the matrix elements.
    pub flavours: u8,
    pub layout: Arc<Layout>,
    /// The weight and the direct results of each sub-table. Their number is a power of two.
    pub sub_tables: DirectSums,
    pub cells: Arc<CellSums>,
    /// The direct results once more, always dealt to [`SUB_TABLES`] sets. They take little room, and
    /// keep the errors good in a sum of shards that have few sub-tables between them.
    pub groups: DirectSums,
    /// For each bin, the direct result with its variance.
    pub tallies: Vec<Tally>,
}

/// Which sub-table of a sum the first sub-table of another run is added to. The others follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// The first, so that every batch stays in the sub-table that its number gives.
    Aligned,
    /// The one with the least weight, so that shards and short runs fill all sub-tables evenly.
    Lightest,
}

impl Placement {
    /// Each filled set of `from`, with the set of `to` that it goes to.
    fn pairs(self, from: &DirectSums, to: &DirectSums) -> Vec<(usize, usize)> {
        let offset = if self == Self::Lightest { to.lightest() } else { 0 };
        from.filled().map(|set| (set, (offset + set) % to.sets())).collect()
    }
}

impl Sums {
    pub fn empty(flavours: u8, layout: Layout) -> Self {
        Self::with_sub_tables(flavours, Arc::new(layout), SUB_TABLES)
    }

    /// Empty sums with this many `sub_tables`.
    pub fn with_sub_tables(flavours: u8, layout: Arc<Layout>, sub_tables: usize) -> Self {
        let bins = layout.bins().len();
        Self {
            flavours,
            sub_tables: DirectSums::empty(sub_tables, bins),
            cells: Arc::new(CellSums::empty(TERMS * layout.cells(), sub_tables)),
            groups: DirectSums::empty(SUB_TABLES, bins),
            tallies: vec![Tally::default(); bins],
            layout,
        }
    }

    /// Adds the batch that has this `number` in its source, with the weight `factor`. The tallies are
    /// left to the sampler.
    pub fn add_batch(&mut self, number: u64, batch: &SubTable, factor: f64) {
        let group = (number % SUB_TABLES as u64) as usize;
        let table = group % self.sub_tables.sets();
        self.groups.add(group, batch.weight, &batch.direct, factor);
        self.sub_tables.add(table, batch.weight, &batch.direct, factor);
        let addition =
            Addition { table, weight: factor * batch.weight, weights: &self.sub_tables.weights };
        Arc::make_mut(&mut self.cells).add(addition, |start, sums| {
            let cells = &batch.cells[start / TERMS..];
            for (sums, cell) in sums.as_chunks_mut().0.iter_mut().zip(cells) {
                *sums = cell.map(|term| factor * term).to_array();
            }
        });
    }

    /// Adds the events of `other`, which has the same layout.
    pub fn add(&mut self, other: &Self, placement: Placement) {
        self.add_tables(other, placement, 1.0);
        for (tally, more) in self.tallies.iter_mut().zip(&other.tallies) {
            tally.add(more, 1.0);
        }
    }

    /// Takes out a `part` that was [aligned](Placement::Aligned) when it was added. The record of the
    /// largest weights cannot be taken back, and stays.
    pub fn subtract(&mut self, part: &Self) {
        self.add_tables(part, Placement::Aligned, -1.0);
        for (tally, less) in self.tallies.iter_mut().zip(&part.tallies) {
            tally.weight -= less.weight;
            tally.sum -= less.sum;
            tally.variance -= less.variance;
        }
    }

    fn add_tables(&mut self, other: &Self, placement: Placement, factor: f64) {
        for (from, to) in placement.pairs(&other.groups, &self.groups) {
            self.groups.add(to, other.groups.weights[from], &other.groups.sums[from], factor);
        }
        for (from, table) in placement.pairs(&other.sub_tables, &self.sub_tables) {
            let weight = other.sub_tables.weights[from];
            self.sub_tables.add(table, weight, &other.sub_tables.sums[from], factor);
            let addition =
                Addition { table, weight: factor * weight, weights: &self.sub_tables.weights };
            Arc::make_mut(&mut self.cells)
                .add(addition, |start, sums| other.cells.copy(from, weight, factor, start, sums));
        }
    }

    /// Changes the number of sub-tables to `count`, a power of two. With fewer, sub-table k joins
    /// sub-table k mod `count`. With more, the new ones are empty.
    pub fn resize(&mut self, count: usize) {
        if count != self.sub_tables.sets() {
            let mut resized = Self::with_sub_tables(self.flavours, self.layout.clone(), count);
            resized.add(self, Placement::Aligned);
            *self = resized;
        }
    }

    /// Where the numbers of each bin stand in the lists of [`CellSums`].
    pub fn numbers_of_bins(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        let numbers = |axes: &BinAxes| {
            let start = end;
            end += TERMS * axes.xi.nodes * axes.scales().len();
            start..end
        };
        self.layout.bins().iter().map(numbers).collect()
    }

    /// For each bin, whether an event with two partons has reached it.
    pub fn bins_with_born_events(&self) -> Vec<bool> {
        let base = self.cells.base.as_chunks().0.iter();
        let cells: Vec<Terms<f64>> = base.copied().map(Terms::from_array).collect();
        let is_reached =
            |bin| self.layout.rows(&cells, bin).flatten().any(|cell| cell.born.quark != 0.0);
        (0..self.tallies.len()).map(is_reached).collect()
    }
}
