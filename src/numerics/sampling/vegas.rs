//! The separable importance density of one stratum.

use super::sobol::{self, Scrambling, fraction};

/// One more dimension of the Sobol points is kept for [`Block::lots`].
pub const MAX_DIMENSIONS: usize = sobol::DIMENSIONS - 1;
/// The most points in a [`Block`].
pub const BLOCK: usize = 128;
/// Slices of equal probability along each axis.
pub const SLICES: usize = 32;
/// The share of each axis's probability that is spread evenly, so that no region goes unvisited.
const EVEN_SHARE: f64 = 0.12;
/// A refinement goes this part of the way, which averages the noise over several of them.
const STEP: f64 = 0.5;
/// No slice asks for more than this many times the probability of a typical one. A single large weight
/// would otherwise thin out the points everywhere else, along every axis at once.
const LARGEST_GROWTH: f64 = 2.0;

/// Points of the unit hypercube, laid out by coordinate. The first coordinates are the most even.
pub struct Block {
    pub len: usize,
    pub coordinates: [[f64; BLOCK]; MAX_DIMENSIONS],
    /// One over the probability density.
    pub weights: [f64; BLOCK],
    /// One more coordinate, which is uniform and never adapted, for the integrand to draw lots with.
    pub lots: [f64; BLOCK],
    slices: [[u8; BLOCK]; MAX_DIMENSIONS],
}

impl Default for Block {
    fn default() -> Self {
        Self {
            len: 0,
            coordinates: [[0.5; BLOCK]; MAX_DIMENSIONS],
            weights: [0.0; BLOCK],
            lots: [0.0; BLOCK],
            slices: [[0; BLOCK]; MAX_DIMENSIONS],
        }
    }
}

/// The upper edges of the slices along each axis. Any edges give an exact result, so single precision
/// serves for them and for the [`Histogram`], and halves their room in a checkpoint.
#[derive(Clone, Debug, PartialEq)]
pub struct VegasMap(pub Vec<[f32; SLICES]>);

/// The sum of squared weights in each slice along each axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Histogram(pub Vec<[f32; SLICES]>);

/// Where a slice begins, and its width.
#[inline(always)]
fn extent(edges: &[f32; SLICES], slice: usize) -> (f64, f64) {
    let start = slice.checked_sub(1).map_or(0.0, |previous| f64::from(edges[previous]));
    (start, f64::from(edges[slice]) - start)
}

impl VegasMap {
    pub fn uniform(dimensions: usize) -> Self {
        Self(vec![std::array::from_fn(|slice| (slice + 1) as f32 / SLICES as f32); dimensions])
    }

    pub fn dimensions(&self) -> usize {
        self.0.len()
    }

    /// Puts `len` points of `scrambling` into `block`, from number `first` on. Their weights include
    /// `factor`.
    #[inline(always)]
    pub fn sample(
        &self,
        scrambling: &Scrambling,
        first: u64,
        len: usize,
        factor: f64,
        block: &mut Block,
    ) {
        block.len = len;
        let weights = &mut block.weights[..len];
        weights.fill(factor);
        let mut digits = [0; BLOCK];
        let digits = &mut digits[..len];
        scrambling.digits(MAX_DIMENSIONS, first, digits);
        for (lot, &digits) in block.lots.iter_mut().zip(&*digits) {
            *lot = fraction(digits);
        }
        for (axis, edges) in self.0.iter().enumerate() {
            let mut bounds = [0.0; SLICES + 1];
            for (bound, &edge) in bounds[1..].iter_mut().zip(edges) {
                *bound = f64::from(edge);
            }
            scrambling.digits(axis, first, digits);
            let coordinates = &mut block.coordinates[axis][..len];
            let slices = &mut block.slices[axis][..len];
            for point in 0..len {
                // The first digits choose the slice, and the others the place within it.
                let slice = (digits[point] >> (u32::BITS - SLICES.ilog2())) as usize;
                let width = bounds[slice + 1] - bounds[slice];
                slices[point] = slice as u8;
                coordinates[point] =
                    bounds[slice] + width * fraction(digits[point] << SLICES.ilog2());
                weights[point] *= width * SLICES as f64;
            }
        }
    }

    /// Moves the edges towards the density of least variance.
    pub fn refine(&mut self, histogram: &Histogram) {
        for (edges, squares) in self.0.iter_mut().zip(&histogram.0) {
            // With the other axes held fixed, a slice's best probability goes as the root of its
            // sum of squares. Averaging with the neighbours damps the noise of single weights.
            let limit = LARGEST_GROWTH * f64::from(median_above_zero(squares)).sqrt();
            let root = |slice: usize| f64::from(squares[slice.min(SLICES - 1)]).sqrt().min(limit);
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

/// Zero if all are.
fn median_above_zero(squares: &[f32; SLICES]) -> f32 {
    let mut sorted = *squares;
    sorted.sort_unstable_by(f32::total_cmp);
    let zeros = sorted.partition_point(|&square| square <= 0.0);
    sorted[(zeros + SLICES - 1).div_ceil(2).min(SLICES - 1)]
}

/// Edges that divide evenly a distribution with the given probabilities in the `old` slices.
fn equal_slices(old: &[f32; SLICES], probabilities: &[f64; SLICES]) -> [f32; SLICES] {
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
        *edge = (start + width * (wanted - below) / probabilities[slice]) as f32;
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

    #[inline(always)]
    pub fn record(&mut self, block: &Block, point: usize, square: f64) {
        for (sums, slices) in self.0.iter_mut().zip(&block.slices) {
            sums[usize::from(slices[point]) % SLICES] += square as f32;
        }
    }

    pub fn add(&mut self, other: &Self) {
        for (sum, more) in self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened()) {
            *sum += more;
        }
    }
}
