//! A matrix that is laid out for products with a few vectors at once.
//!
//! A step of a fit multiplies matrices of some megabytes by the moments of the input and by their
//! derivatives. A general product would first copy such a matrix into a layout like this one, which
//! takes as long as the product itself.

use crate::numerics::simd::{InstructionSet, Kernel, Lanes, MAX_LANES, Real};

/// The rows of one panel. Two registers of them are worked on at a time.
const ROWS: usize = 2 * MAX_LANES;
/// So many vectors share a pass over a panel. Their sums fit into the 16 registers of AVX2.
const MOST_VECTORS: usize = 5;

/// Panels of [`ROWS`] rows, each stored column by column.
pub struct Panels {
    rows: usize,
    columns: usize,
    entries: Vec<Column>,
}

/// One column of a panel. It is aligned so that no load straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Column([f64; ROWS]);

impl Panels {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, entries: vec![Column([0.0; ROWS]); rows.div_ceil(ROWS) * columns] }
    }

    /// The matrix whose rows stand one after the other in `entries`.
    pub fn from_rows(entries: &[f64], columns: usize) -> Self {
        let mut matrix = Self::zeros(entries.len() / columns, columns);
        for (row, values) in entries.chunks(columns).enumerate() {
            matrix.set_row(row, values);
        }
        matrix
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn set_row(&mut self, row: usize, values: &[f64]) {
        let panel = &mut self.entries[row / ROWS * self.columns..][..self.columns];
        for (column, &value) in panel.iter_mut().zip(values) {
            column.0[row % ROWS] = value;
        }
    }

    /// Adds `factor`·self·vector for each of the `vectors` to the one in the same place in `sums`. In
    /// both, the vectors stand one after the other, as the columns of a `DMatrix` do.
    pub fn add_products(&self, sums: &mut [f64], factor: f64, vectors: &[f64]) {
        assert_eq!(sums.len() * self.columns, vectors.len() * self.rows);
        InstructionSet::best().run(Products { matrix: self, sums, factor, vectors });
    }
}

struct Products<'a> {
    matrix: &'a Panels,
    sums: &'a mut [f64],
    factor: f64,
    vectors: &'a [f64],
}

impl Products<'_> {
    /// Multiplies the panel with this index by `N` vectors, beginning with the one at `first`.
    #[inline(always)]
    fn add_block<L: Lanes, const N: usize>(&mut self, zero: Real<L>, panel: usize, first: usize) {
        let Panels { rows, columns, ref entries } = *self.matrix;
        let entries = &entries[panel * columns..][..columns];
        let mut vectors = [self.vectors; N];
        for (k, vector) in vectors.iter_mut().enumerate() {
            *vector = &self.vectors[(first + k) * columns..][..columns];
        }
        let mut products = [[0.0; ROWS]; N];
        for pair in 0..MAX_LANES / L::COUNT {
            let upper = 2 * pair * L::COUNT;
            let lower = upper + L::COUNT;
            let mut sums = [[zero; 2]; N];
            for (index, column) in entries.iter().enumerate() {
                let entries = [zero.load(&column.0[upper..]), zero.load(&column.0[lower..])];
                for k in 0..N {
                    let value = zero.constant(vectors[k][index]);
                    sums[k][0] += entries[0] * value;
                    sums[k][1] += entries[1] * value;
                }
            }
            for k in 0..N {
                for lane in 0..L::COUNT {
                    products[k][upper + lane] = sums[k][0].lane(lane);
                    products[k][lower + lane] = sums[k][1].lane(lane);
                }
            }
        }
        for (k, products) in products.iter().enumerate() {
            let sums = &mut self.sums[(first + k) * rows..][panel * ROWS..rows];
            for (sum, product) in sums.iter_mut().zip(products) {
                *sum += self.factor * product;
            }
        }
    }
}

impl Kernel for Products<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self, zero: Real<L>) {
        let count = self.vectors.len() / self.matrix.columns;
        for panel in 0..self.matrix.rows.div_ceil(ROWS) {
            for first in (0..count).step_by(MOST_VECTORS) {
                match count - first {
                    1 => self.add_block::<L, 1>(zero, panel, first),
                    2 => self.add_block::<L, 2>(zero, panel, first),
                    3 => self.add_block::<L, 3>(zero, panel, first),
                    4 => self.add_block::<L, 4>(zero, panel, first),
                    _ => self.add_block::<L, MOST_VECTORS>(zero, panel, first),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;

    #[test]
    fn every_instruction_set_gives_the_same_bits_and_the_plain_product() {
        let filled = |rows, columns| {
            DMatrix::from_fn(rows, columns, |i, j| ((3 * i + 7 * j * j + 1) as f64).sin())
        };
        for (rows, count) in [(1, 1), (16, 2), (17, 8), (40, 14)] {
            let transposed = filled(11, rows);
            let vectors = filled(11, count);
            let matrix = Panels::from_rows(transposed.as_slice(), 11);
            let product = |instructions: InstructionSet| {
                let mut sums = filled(rows, count);
                instructions.run(Products {
                    matrix: &matrix,
                    sums: sums.as_mut_slice(),
                    factor: 0.5,
                    vectors: vectors.as_slice(),
                });
                sums
            };
            let all: Vec<_> = InstructionSet::available().into_iter().map(product).collect();
            assert!(all.iter().all(|sums| *sums == all[0]));
            let expected = filled(rows, count) + 0.5 * transposed.tr_mul(&vectors);
            assert!((expected - &all[0]).amax() < 1e-13);
        }
    }
}
