//! The separable importance density of one stratum.

use rand::{Rng, RngExt};

pub const MAX_DIMENSIONS: usize = 8;
/// The most points in a [`Block`].
pub const BLOCK: usize = 128;
/// Slices of equal probability along each axis.
const SLICES: usize = 32;
/// The share of each axis's probability that is spread evenly, so that no region goes unvisited.
const EVEN_SHARE: f64 = 0.08;
/// A refinement goes this part of the way, which averages the noise over several of them.
const STEP: f64 = 0.5;

/// Points of the unit hypercube, laid out by coordinate.
pub struct Block {
    pub len: usize,
    pub coordinates: [[f64; BLOCK]; MAX_DIMENSIONS],
    /// One over the probability density.
    pub weights: [f64; BLOCK],
    slices: [[u8; BLOCK]; MAX_DIMENSIONS],
}

impl Default for Block {
    fn default() -> Self {
        Self {
            len: 0,
            coordinates: [[0.5; BLOCK]; MAX_DIMENSIONS],
            weights: [0.0; BLOCK],
            slices: [[0; BLOCK]; MAX_DIMENSIONS],
        }
    }
}

/// The upper edges of the slices along each axis.
#[derive(Clone, Debug, PartialEq)]
pub struct VegasMap(pub Vec<[f64; SLICES]>);

/// The sum of squared weights in each slice along each axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Histogram(pub Vec<[f64; SLICES]>);

/// Where a slice begins, and its width.
fn extent(edges: &[f64; SLICES], slice: usize) -> (f64, f64) {
    let start = slice.checked_sub(1).map_or(0.0, |previous| edges[previous]);
    (start, edges[slice] - start)
}

impl VegasMap {
    pub fn uniform(dimensions: usize) -> Self {
        Self(vec![std::array::from_fn(|slice| (slice + 1) as f64 / SLICES as f64); dimensions])
    }

    pub fn dimensions(&self) -> usize {
        self.0.len()
    }

    /// Draws `len` points into `block`.
    pub fn sample(&self, rng: &mut impl Rng, len: usize, block: &mut Block) {
        block.len = len;
        block.weights[..len].fill(1.0);
        for (axis, edges) in self.0.iter().enumerate() {
            for point in 0..len {
                let position = rng.random::<f64>() * SLICES as f64;
                let slice = position as u8 % SLICES as u8;
                let (start, width) = extent(edges, slice.into());
                block.slices[axis][point] = slice;
                block.coordinates[axis][point] = start + (position - f64::from(slice)) * width;
                block.weights[point] *= width * SLICES as f64;
            }
        }
    }

    /// Moves the edges towards the density of least variance.
    pub fn refine(&mut self, histogram: &Histogram) {
        for (edges, squares) in self.0.iter_mut().zip(&histogram.0) {
            // With the other axes held fixed, a slice's best probability goes as the root of its
            // sum of squares. Averaging with the neighbours damps the noise of single weights.
            let root = |slice: usize| squares[slice.min(SLICES - 1)].sqrt();
            let wanted: [f64; SLICES] =
                std::array::from_fn(|i| root(i.saturating_sub(1)) + 2.0 * root(i) + root(i + 1));
            let total: f64 = wanted.iter().sum();
            if total.is_normal() {
                let probabilities = std::array::from_fn(|slice| {
                    let even = EVEN_SHARE * extent(edges, slice).1;
                    let target = (1.0 - EVEN_SHARE) * wanted[slice] / total + even;
                    STEP * target + (1.0 - STEP) / SLICES as f64
                });
                *edges = equal_slices(edges, &probabilities);
            }
        }
    }
}

/// Edges that divide evenly a distribution with the given probabilities in the `old` slices.
fn equal_slices(old: &[f64; SLICES], probabilities: &[f64; SLICES]) -> [f64; SLICES] {
    let mut slice = 0;
    let mut below = 0.0;
    let mut edges = [1.0; SLICES];
    for (count, edge) in edges[..SLICES - 1].iter_mut().enumerate() {
        let wanted = (count + 1) as f64 / SLICES as f64;
        while below + probabilities[slice] < wanted {
            below += probabilities[slice];
            slice += 1;
        }
        let (start, width) = extent(old, slice);
        *edge = start + width * (wanted - below) / probabilities[slice];
    }
    edges
}

impl Histogram {
    pub fn new(dimensions: usize) -> Self {
        Self(vec![[0.0; SLICES]; dimensions])
    }

    pub fn dimensions(&self) -> usize {
        self.0.len()
    }

    pub fn record(&mut self, block: &Block, point: usize, square: f64) {
        for (sums, slices) in self.0.iter_mut().zip(&block.slices) {
            sums[usize::from(slices[point])] += square;
        }
    }

    pub fn add(&mut self, other: &Self) {
        for (sum, more) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *sum += more;
        }
    }
}
