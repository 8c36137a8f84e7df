//! A matrix that is laid out for products with vectors.

use super::{InstructionSet, Kernel, Lanes, MAX_LANES, Real};

/// Sums that run side by side, so that no addition waits for the last.
const STRANDS: usize = 4;

/// Panels of [`MAX_LANES`] rows, each column by column.
pub struct Matrix {
    rows: usize,
    columns: usize,
    entries: Vec<[f64; MAX_LANES]>,
}

impl Matrix {
    /// `columns` is a multiple of four.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        assert!(columns.is_multiple_of(STRANDS));
        Self { rows, columns, entries: vec![[0.0; MAX_LANES]; rows.div_ceil(MAX_LANES) * columns] }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        self.entries[row / MAX_LANES * self.columns + column][row % MAX_LANES] = value;
    }

    /// sums += factor·self·vector
    pub fn add_product(&self, sums: &mut [f64], factor: f64, vector: &[f64]) {
        InstructionSet::best().run(Product { matrix: self, sums, factor, vector });
    }
}

struct Product<'a> {
    matrix: &'a Matrix,
    sums: &'a mut [f64],
    factor: f64,
    vector: &'a [f64],
}

impl Kernel for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: Real<L>) {
        let panels = self.matrix.entries.chunks(self.matrix.columns);
        let vector = self.vector.as_chunks::<STRANDS>().0;
        for (panel, sums) in panels.zip(self.sums.chunks_mut(MAX_LANES)) {
            let mut products = [0.0; MAX_LANES];
            for register in 0..MAX_LANES / L::COUNT {
                let first = register * L::COUNT;
                let mut strands = [zero; STRANDS];
                for (columns, values) in panel.as_chunks::<STRANDS>().0.iter().zip(vector) {
                    for strand in 0..STRANDS {
                        strands[strand] += zero.load(&columns[strand][first..]) * values[strand];
                    }
                }
                let product = (strands[0] + strands[1]) + (strands[2] + strands[3]);
                (product * self.factor).add_to(&mut products[first..]);
            }
            for (sum, product) in sums.iter_mut().zip(products) {
                *sum += product;
            }
        }
    }
}
