//! Sobol points with Owen's nested scrambling.
//!
//! The points of a Sobol sequence cover the hypercube more evenly than random ones. Scrambling keeps
//! that, and makes each point uniformly distributed, so that their mean has no bias
//! (Owen, SIAM J. Numer. Anal. 34 (1997) 1884).

use crate::numerics::simd::MAX_LANES;

pub const DIMENSIONS: usize = 9;
const BITS: usize = 32;

/// From the second dimension on: the inner coefficients of the primitive polynomial, and as many
/// initial direction numbers as its degree (Joe and Kuo, SIAM J. Sci. Comput. 30 (2008) 2635).
const POLYNOMIALS: [(u32, &[u32]); DIMENSIONS - 1] = [
    (0, &[1]),
    (1, &[1, 3]),
    (1, &[1, 3, 1]),
    (2, &[1, 1, 1]),
    (1, &[1, 1, 3, 3]),
    (4, &[1, 3, 5, 13]),
    (2, &[1, 1, 5, 5, 17]),
    (4, &[1, 1, 5, 5, 5]),
];

/// For each dimension, the direction number of each bit of a point's index, by Joe and Kuo's
/// eq. (2.2). They are mirrored: the first binary digit of a coordinate is in the lowest bit.
const DIRECTIONS: [[u32; BITS]; DIMENSIONS] = {
    let mut all = [[0; BITS]; DIMENSIONS];
    let mut bit = 0;
    while bit < BITS {
        all[0][bit] = 1 << bit;
        let mut dimension = 1;
        while dimension < DIMENSIONS {
            let (coefficients, initial) = POLYNOMIALS[dimension - 1];
            let degree = initial.len();
            let own = &mut all[dimension];
            if bit < degree {
                own[bit] = (initial[bit] << (BITS - 1 - bit)).reverse_bits();
            } else {
                own[bit] = own[bit - degree] ^ (own[bit - degree] << degree);
                let mut back = 1;
                while back < degree {
                    own[bit] ^= (coefficients >> (degree - 1 - back) & 1) * own[bit - back];
                    back += 1;
                }
            }
            dimension += 1;
        }
        bit += 1;
    }
    all
};

/// One dimension of the unscrambled point with this `index`, mirrored.
#[inline(always)]
const fn mirrored(dimension: usize, mut index: u32) -> u32 {
    let mut digits = 0;
    while index != 0 {
        digits ^= DIRECTIONS[dimension][index.trailing_zeros() as usize];
        index &= index - 1;
    }
    digits
}

/// The first points of each dimension. Any other register is its first point, exclusive-or these.
const FIRST_REGISTER: [[u32; MAX_LANES]; DIMENSIONS] = {
    let mut all = [[0; MAX_LANES]; DIMENSIONS];
    let mut place = 0;
    while place < DIMENSIONS * MAX_LANES {
        let dimension = place / MAX_LANES;
        all[dimension][place % MAX_LANES] = mirrored(dimension, (place % MAX_LANES) as u32);
        place += 1;
    }
    all
};

/// The number between 0 and 1, and never either, that has these binary `digits`.
#[inline(always)]
pub fn fraction(digits: u32) -> f64 {
    (f64::from(digits) + 0.5) * (1.0 / (1u64 << BITS) as f64)
}

/// One random scrambling of the sequence: a key for each dimension.
#[derive(Clone, Copy)]
pub struct Scrambling(pub [u64; DIMENSIONS]);

impl Scrambling {
    /// Fills `out` with the digits of one coordinate of the points from number `first` on. Both
    /// `first` and the length are multiples of [`MAX_LANES`].
    #[inline(always)]
    pub fn digits(&self, dimension: usize, first: u64, out: &mut [u32]) {
        let mut index = first;
        let mut digits = mirrored(dimension, gray_code(first));
        for register in out.as_chunks_mut::<MAX_LANES>().0 {
            // After 2³² points the sequence begins again, and must then be scrambled anew.
            let laps = index >> BITS;
            let key = self.0[dimension].wrapping_add(laps.wrapping_mul(0x9e37_79b9_7f4a_7c15));
            for (own, offset) in register.iter_mut().zip(FIRST_REGISTER[dimension]) {
                *own = scramble(digits ^ offset, key).reverse_bits();
            }
            index += MAX_LANES as u64;
            digits ^= DIRECTIONS[dimension][(index.trailing_zeros() as usize).min(BITS - 1)];
        }
    }
}

/// The index in the sequence of a register's first point. Registers are taken in the order of a Gray
/// code, in which one bit changes at a time. Each 2ᵏ of them still make up the same points.
#[inline(always)]
fn gray_code(first: u64) -> u32 {
    let register = first as u32 / MAX_LANES as u32;
    (register ^ (register >> 1)) * MAX_LANES as u32
}

/// Flips each of the mirrored `digits` by a hash of the digits before it, which is Owen's scrambling.
/// Sums and products carry only towards the higher bits, and so do just that. The method and the
/// multipliers are from Burley, J. Comput. Graph. Tech. 9 (2020) no. 4, p. 1, section 3.
#[inline(always)]
fn scramble(digits: u32, key: u64) -> u32 {
    let mut digits = digits.wrapping_add(key as u32).wrapping_mul((key >> BITS) as u32 | 1);
    for multiplier in [0x6c50_b47c, 0xb82f_1e52, 0xc7af_e638, 0x8d22_f6e6] {
        digits ^= digits.wrapping_mul(multiplier);
    }
    digits
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn points(seed: u64, dimension: usize, first: u64, count: usize) -> Vec<f64> {
        let scrambling = Scrambling(ChaCha8Rng::seed_from_u64(seed).random());
        let mut out = vec![0; count];
        scrambling.digits(dimension, first, &mut out);
        out.into_iter().map(fraction).collect()
    }

    /// The last of the first eight points in Gray-code order, as Joe and Kuo publish them.
    #[test]
    fn the_unscrambled_sequence_is_sobols() {
        let eighths = (0..DIMENSIONS).map(|dimension| mirrored(dimension, 4).reverse_bits() >> 29);
        assert_eq!(eighths.collect::<Vec<_>>(), [1, 5, 3, 1, 1, 3, 5, 5, 5]);
    }

    #[test]
    fn a_power_of_two_of_points_fills_every_box_once() {
        for first in [0, 1024, 1 << 32] {
            let all: Vec<_> = (0..DIMENSIONS).map(|axis| points(3, axis, first, 1024)).collect();
            let slice = |axis: usize, point: usize, of: f64| (all[axis][point] * of) as usize;
            let is_each_once = |mut boxes: Vec<usize>| {
                boxes.sort_unstable();
                boxes.into_iter().eq(0..1024)
            };
            for axis in 0..DIMENSIONS {
                assert!(is_each_once((0..1024).map(|point| slice(axis, point, 1024.0)).collect()));
            }
            let square = |point| 32 * slice(0, point, 32.0) + slice(1, point, 32.0);
            assert!(is_each_once((0..1024).map(square).collect()));
        }
    }

    #[test]
    fn a_sequence_is_the_same_in_any_pieces() {
        let pieces = [points(1, 5, 0, 40), points(1, 5, 40, 88)].concat();
        assert_eq!(pieces, points(1, 5, 0, 128));
        assert_ne!(points(1, 5, 1 << 32, 8), points(1, 5, 0, 8));
    }

    #[test]
    fn one_point_is_uniform_over_the_scramblings() {
        let mut counts = [0.0; 16];
        for seed in 0..16_000 {
            counts[(16.0 * points(seed, 4, 24, 8)[3]) as usize] += 1.0;
        }
        let chi2: f64 = counts.iter().map(|count: &f64| (count - 1000.0).powi(2) / 1000.0).sum();
        assert!((4.0..35.0).contains(&chi2), "{chi2}");
    }
}
