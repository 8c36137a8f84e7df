//! The powers x¹⁻ⁿ of the nodes along a contour, and the two sums in which they occur.
//!
//! Both sums are the inner loops of a prediction, so they are written for vectors. They add in the
//! same order for every width of those, and so give the same bits.

use std::cell::OnceCell;

use crate::numerics::mellin::{Complex64, Contour};
use crate::numerics::simd::{InstructionSet, Kernel, Lanes, MAX_LANES, Real};

/// A block holds this many points: first their real parts, and then their imaginary parts.
const POINTS: usize = MAX_LANES;
type Block = [[f64; POINTS]; 2];

/// The last block is filled up with zeros.
fn blocks(values: impl ExactSizeIterator<Item = Complex64>) -> Vec<Block> {
    let mut blocks = vec![[[0.0; POINTS]; 2]; values.len().div_ceil(POINTS)];
    for (point, value) in values.enumerate() {
        let [re, im] = &mut blocks[point / POINTS];
        re[point % POINTS] = value.re;
        im[point % POINTS] = value.im;
    }
    blocks
}

/// Those of each node are computed when they are first needed.
pub struct Powers<'a> {
    xs: &'a [f64],
    contour: &'a Contour,
    known: Vec<OnceCell<Vec<Block>>>,
}

impl<'a> Powers<'a> {
    pub fn new(xs: &'a [f64], contour: &'a Contour) -> Self {
        Self { xs, contour, known: vec![OnceCell::new(); xs.len()] }
    }

    #[inline(always)]
    fn of(&self, node: usize) -> &[Block] {
        self.known[node].get().map_or_else(|| self.compute(node), Vec::as_slice)
    }

    #[cold]
    fn compute(&self, node: usize) -> &[Block] {
        self.known[node].get_or_init(|| blocks(self.contour.powers(self.xs[node]).into_iter()))
    }

    /// Sets `moments` to Σ w·x¹⁻ⁿ, for `weights` on the first of the `nodes`.
    pub fn transform(&self, nodes: &[usize], weights: &[f64], moments: &mut [Complex64]) {
        InstructionSet::best().run(Transform { powers: self, nodes, weights, moments });
    }

    /// For each of the `nodes`, the integral of x¹⁻ⁿ times these `moments` along the contour.
    pub fn invert(&self, nodes: &[usize], moments: &[Complex64]) -> Vec<f64> {
        let points = self.contour.points().iter();
        let weighted = blocks(points.zip(moments).map(|(point, moment)| point.weight * moment));
        InstructionSet::best().run(Inversion { powers: self, nodes, weighted: &weighted })
    }
}

struct Transform<'a> {
    powers: &'a Powers<'a>,
    nodes: &'a [usize],
    weights: &'a [f64],
    moments: &'a mut [Complex64],
}

impl Kernel for Transform<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: Real<L>) {
        let mut sums: Vec<Block> = vec![[[0.0; POINTS]; 2]; self.moments.len().div_ceil(POINTS)];
        for (&node, &weight) in self.nodes.iter().zip(self.weights) {
            // A node without a weight may have powers that overflow.
            if weight == 0.0 {
                continue;
            }
            for (sums, powers) in sums.iter_mut().zip(self.powers.of(node)) {
                let (sums, powers) = (sums.as_flattened_mut(), powers.as_flattened());
                for register in 0..2 * POINTS / L::COUNT {
                    let first = register * L::COUNT;
                    (zero.load(&powers[first..]) * weight).add_to(&mut sums[first..]);
                }
            }
        }
        for (moments, [re, im]) in self.moments.chunks_mut(POINTS).zip(&sums) {
            for (point, moment) in moments.iter_mut().enumerate() {
                *moment = Complex64::new(re[point], im[point]);
            }
        }
    }
}

struct Inversion<'a> {
    powers: &'a Powers<'a>,
    nodes: &'a [usize],
    /// The moments, each times the weight of its point.
    weighted: &'a [Block],
}

impl Kernel for Inversion<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: Real<L>) -> Vec<f64> {
        let mut values = vec![0.0; self.nodes.len()];
        for (value, &node) in values.iter_mut().zip(self.nodes) {
            let powers = self.powers.of(node);
            let mut sums = [0.0; POINTS];
            for register in 0..POINTS / L::COUNT {
                let first = register * L::COUNT;
                let mut sum = zero;
                for ([a_re, a_im], [b_re, b_im]) in powers.iter().zip(self.weighted) {
                    // The imaginary part of a·b.
                    sum += zero.load(&a_re[first..]) * zero.load(&b_im[first..])
                        + zero.load(&a_im[first..]) * zero.load(&b_re[first..]);
                }
                sum.add_to(&mut sums[first..]);
            }
            let [a, b, c, d, e, f, g, h] = sums;
            *value = ((a + e) + (c + g)) + ((b + f) + (d + h));
        }
        values
    }
}
