//! The independent scramblings from which a run's points come, and the errors from their scatter.
//!
//! The points of one scrambling are not independent, so the variance of single points says only what
//! the error would be with random ones. The batches therefore take turns among [`SCRAMBLINGS`]
//! sequences, and each goes on where its sequence stopped. Strata are scrambled independently too.
//! So each *family* of strata has a scatter of its own, and the sum of those is known better than the
//! scatter of the sum.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

pub const SCRAMBLINGS: usize = 32;
/// The scatter is not used before the batches are worth this many scramblings of equal weight. Until
/// then the error is that of random points, which is somewhat too large.
const ENOUGH_SCRAMBLINGS: f64 = 8.0;

/// What one family of strata adds to one output.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FamilySums {
    /// For each scrambling, Σ W·estimate over its batches.
    pub sums: [f64; SCRAMBLINGS],
    /// Σ W²·variance over all batches, if their points were random.
    pub random_variance: f64,
    /// The same as the sampler foresees it: with the risks, and without each batch's largest point.
    pub foreseen_variance: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Scramblings {
    /// Says whose batches these are. Other keys give independent points.
    pub key: (u64, u64),
    /// The numbers of the first batch that used these scramblings, and of the next one.
    pub batches: (u64, u64),
    /// For each stratum, how many points each scrambling has given.
    pub drawn: Vec<[u64; SCRAMBLINGS]>,
    /// For each scrambling, Σ W over its batches.
    pub weights: [f64; SCRAMBLINGS],
    /// For each output, for each family.
    pub families: Vec<FamilySums>,
}

/// The scrambling that the batch with this number takes its points from.
pub fn turn(batch: u64) -> usize {
    (batch % SCRAMBLINGS as u64) as usize
}

impl Scramblings {
    /// Scramblings that no batch of `key` before `first_batch` has used.
    pub fn new(key: (u64, u64), first_batch: u64, strata: usize, families: usize) -> Self {
        Self {
            key,
            batches: (first_batch, first_batch),
            drawn: vec![[0; SCRAMBLINGS]; strata],
            weights: [0.0; SCRAMBLINGS],
            families: vec![FamilySums::default(); families],
        }
    }

    /// The random numbers that scramble the strata of `batch`. They come from a cipher, whose output
    /// the `rand` crate promises not to change.
    pub fn random_numbers(&self, batch: u64) -> ChaCha8Rng {
        // Runs stored in format 1 drew their points with a last word of zero.
        let words = [self.key.0, self.key.1, self.batches.0, 1 + turn(batch) as u64];
        let mut seed = [0; 32];
        for (bytes, word) in seed.chunks_mut(8).zip(words) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        ChaCha8Rng::from_seed(seed)
    }

    /// Where in its sequence `batch` begins, if it and all before it take `points` from `stratum`.
    pub fn first_point(&self, stratum: usize, batch: u64, points: usize) -> u64 {
        let earlier_turns = (batch - self.batches.1) / SCRAMBLINGS as u64;
        self.drawn[stratum][turn(batch)] + earlier_turns * points as u64
    }

    /// Each scrambling's share of the weight, and the sum of their squares.
    fn shares(&self) -> ([f64; SCRAMBLINGS], f64) {
        let total: f64 = self.weights.iter().sum();
        let shares = self.weights.map(|weight| weight / total);
        (shares, shares.iter().map(|share| share * share).sum())
    }

    /// Whether enough scramblings have had a batch for their scatter to give the errors.
    pub fn have_scatter(&self) -> bool {
        self.shares().1 * ENOUGH_SCRAMBLINGS <= 1.0
    }

    /// The variance of Σ W·estimate for each of `families`.
    ///
    /// For sums Sᵢ with shares sᵢ of the weight it is Σ (Sᵢ − sᵢ·S)²/(1 − Σ sᵢ²), which for N equal
    /// shares is the usual N/(N − 1)·Σ (Sᵢ − S/N)².
    pub fn variances(&self) -> impl Iterator<Item = f64> {
        let (shares, concentration) = self.shares();
        let have_scatter = self.have_scatter();
        self.families.iter().map(move |family| {
            if !have_scatter {
                return family.random_variance;
            }
            let sum: f64 = family.sums.iter().sum();
            let squares = family.sums.iter().zip(&shares).map(|(own, s)| (own - s * sum).powi(2));
            squares.sum::<f64>() / (1.0 - concentration)
        })
    }
}
