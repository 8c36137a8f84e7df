//! The cells of all sub-tables, in a third of the room that doubles would take.
//!
//! Sub-tables differ only by their Monte Carlo fluctuations. So each number of a table is held as
//!
//! ```text
//! sum in sub-table k = weight of k · base + deviation of k
//! ```
//!
//! with one double as the base, which is close to the mean. The deviations are multiples of a step, a
//! power of two that follows their size. What rounding takes from a deviation is put into the base.
//! The total of all sub-tables, and so every cross section, thus has the precision of a double, and
//! only the Monte Carlo errors see the rounding.

/// A deviation is at most this many steps in size, so that it fits in 20 bits with its sign.
pub const MOST_STEPS: f64 = ((1 << 19) - 1) as f64;
/// 2⁻¹⁰⁰ and 2¹⁰⁰, which keep every deviation within the range of an `f32`.
pub const SMALLEST_STEP: f32 = 1.0 / LARGEST_STEP;
pub const LARGEST_STEP: f32 = (1u128 << 100) as f32;
/// A new step lets the deviations grow by at least this factor before it must change again.
const ROOM_TO_GROW: f64 = 4.0;
/// Numbers are added in blocks that stay in the fastest cache. It is a whole number of cells.
const BLOCK: usize = 7 * 32;

/// Each list has the seven terms of the first cell, then those of the second, and so on.
#[derive(Clone, Debug, PartialEq)]
pub struct CellSums {
    pub base: Vec<f64>,
    /// Empty if there is only one sub-table, whose mean the base then is.
    pub steps: Vec<f32>,
    /// One sub-table after the other; empty like `steps`. They are zero in a sub-table of no weight.
    pub deviations: Vec<f32>,
}

/// Where a sum of batches goes.
#[derive(Clone, Copy)]
pub struct Addition<'a> {
    pub table: usize,
    /// The weight of the batches; negative to take them out again.
    pub weight: f64,
    /// The weight of each sub-table after the addition.
    pub weights: &'a [f64],
}

/// The multiple of `step` that is nearest to `value`. Adding 1.5·2⁵² steps leaves no bits for a
/// fraction of a step. Unlike `f64::round`, this is vectorised with any instruction set.
#[inline(always)]
fn rounded(value: f64, step: f32) -> f32 {
    let shift = f64::from(step) * (3u64 << 51) as f64;
    ((value + shift) - shift) as f32
}

/// The smallest step that can hold a deviation of this `size`.
fn step_for(size: f64) -> f32 {
    const FRACTION: u64 = (1 << 52) - 1;
    let power_of_two = f64::from_bits(((size / MOST_STEPS).to_bits() + FRACTION) & !FRACTION);
    (power_of_two as f32).clamp(SMALLEST_STEP, LARGEST_STEP)
}

/// 1/Σ weights, or zero if there is no weight.
fn per_total(weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().sum();
    if total > 0.0 { total.recip() } else { 0.0 }
}

impl CellSums {
    pub fn empty(numbers: usize, tables: usize) -> Self {
        let deviating = if tables > 1 { numbers } else { 0 };
        Self {
            base: vec![0.0; numbers],
            steps: vec![SMALLEST_STEP; deviating],
            deviations: vec![0.0; deviating * tables],
        }
    }

    /// Empty if there is only one sub-table.
    pub fn deviations_of(&self, table: usize) -> &[f32] {
        &self.deviations[table * self.steps.len()..][..self.steps.len()]
    }

    pub fn deviations_of_mut(&mut self, table: usize) -> &mut [f32] {
        &mut self.deviations[table * self.steps.len()..][..self.steps.len()]
    }

    /// The mean of all batches, given the weight of each sub-table.
    pub fn mean(&self, weights: &[f64]) -> Vec<f64> {
        let per_total = per_total(weights);
        let mut mean = self.base.clone();
        for start in (0..self.steps.len()).step_by(BLOCK) {
            let mut sums = [0.0; BLOCK];
            for table in (0..weights.len()).filter(|&table| weights[table] > 0.0) {
                for (sum, deviation) in sums.iter_mut().zip(&self.deviations_of(table)[start..]) {
                    *sum += f64::from(*deviation);
                }
            }
            mean[start..].iter_mut().zip(sums).for_each(|(mean, sum)| *mean += sum * per_total);
        }
        mean
    }

    /// Sets `sums` to `factor` times the numbers from `start` on of a sub-table of that `weight`.
    pub fn copy(&self, table: usize, weight: f64, factor: f64, start: usize, sums: &mut [f64]) {
        for (sum, base) in sums.iter_mut().zip(&self.base[start..]) {
            *sum = factor * weight * base;
        }
        let deviations = self.deviations_of(table).get(start..).unwrap_or_default();
        for (sum, deviation) in sums.iter_mut().zip(deviations) {
            *sum += factor * f64::from(*deviation);
        }
    }

    /// Adds a weighted sum of batches. `fill` is given a position and a block, which it sets to the
    /// numbers of that sum from the position on.
    pub fn add(&mut self, addition: Addition, fill: impl Fn(usize, &mut [f64])) {
        self.add_with(addition, fill, |cells, number| {
            cells.centre(number, addition.weights, ROOM_TO_GROW);
        });
    }

    /// As [`Self::add`], but the deviations keep all bits of an `f32` until [`Self::round`] is called.
    /// That saves roundings where whole sub-tables are put into empty sums.
    pub fn add_unrounded(&mut self, addition: Addition, fill: impl Fn(usize, &mut [f64])) {
        self.add_with(addition, fill, |_, _| {});
    }

    /// Rounds all deviations to the finest steps that can hold them.
    pub fn round(&mut self, weights: &[f64]) {
        (0..self.steps.len()).for_each(|number| self.centre(number, weights, 1.0));
    }

    /// `outgrown` is called for each number whose deviation has become too large for its step.
    fn add_with(
        &mut self,
        Addition { table, weight, weights }: Addition,
        fill: impl Fn(usize, &mut [f64]),
        outgrown: impl Fn(&mut Self, usize),
    ) {
        let per_total = per_total(weights);
        let is_emptied = weights[table] <= 0.0;
        let is_alone = weights.iter().filter(|&&weight| weight > 0.0).count() == 1;
        let numbers = self.base.len();
        let mut block = [0.0; BLOCK];
        for start in (0..numbers).step_by(BLOCK) {
            let sums = &mut block[..BLOCK.min(numbers - start)];
            fill(start, sums);
            if is_alone || is_emptied {
                for (base, sum) in self.base[start..].iter_mut().zip(sums) {
                    *base += (*sum - weight * *base) * per_total;
                }
                continue;
            }
            let first = table * numbers + start;
            let (steps, deviations) = (&self.steps[start..], &mut self.deviations[first..]);
            if add_block(sums, weight, per_total, &mut self.base[start..], steps, deviations) {
                for offset in 0..sums.len() {
                    if is_too_large(self.deviations[first + offset], self.steps[start + offset]) {
                        outgrown(self, start + offset);
                    }
                }
            }
        }
        if is_emptied {
            let left_over = self.deviations.iter_mut().skip(table * numbers);
            for (base, deviation) in self.base.iter_mut().zip(left_over) {
                *base += f64::from(std::mem::take(deviation)) * per_total;
            }
        }
    }

    /// Moves the base of one number to its mean, and chooses a step with which its deviations can
    /// grow by the factor `room`.
    fn centre(&mut self, number: usize, weights: &[f64], room: f64) {
        let per_total = per_total(weights);
        let numbers = self.base.len();
        let filled = || {
            let places = (number..).step_by(numbers);
            weights.iter().zip(places).filter(|(weight, _)| **weight > 0.0)
        };
        let mut excess: f64 = filled().map(|(_, place)| f64::from(self.deviations[place])).sum();
        let shift = excess * per_total;
        let centred = |deviation: f32, weight: f64| f64::from(deviation) - weight * shift;
        let sizes = filled().map(|(&weight, place)| centred(self.deviations[place], weight).abs());
        let step = step_for(room * sizes.fold(0.0, |a, b| if b > a { b } else { a }));
        for (&weight, place) in filled() {
            let deviation = &mut self.deviations[place];
            *deviation = rounded(centred(*deviation, weight), step);
            excess -= f64::from(*deviation);
        }
        self.base[number] += excess * per_total;
        self.steps[number] = step;
    }
}

#[inline(always)]
fn is_too_large(deviation: f32, step: f32) -> bool {
    deviation.abs() > MOST_STEPS as f32 * step
}

/// Adds `sums` of that `weight` to the start of one sub-table's `deviations`. Returns whether any of
/// those has become too large for its step.
fn add_block(
    sums: &[f64],
    weight: f64,
    per_total: f64,
    base: &mut [f64],
    steps: &[f32],
    deviations: &mut [f32],
) -> bool {
    let mut any_too_large = false;
    for ((sum, base), (&step, deviation)) in sums.iter().zip(base).zip(steps.iter().zip(deviations))
    {
        let exact = f64::from(*deviation) + (sum - weight * *base);
        *deviation = rounded(exact, step);
        *base += (exact - f64::from(*deviation)) * per_total;
        any_too_large |= is_too_large(*deviation, step);
    }
    any_too_large
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// The numbers are a steady one, one that is rarely hit, one with a heavy tail, and zero.
    #[test]
    fn after_ten_million_batches_the_sums_are_those_of_doubles() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut cells = CellSums::empty(4, 32);
        let mut weights = [0.0; 32];
        let mut exact = [[0.0; 4]; 32];
        for batch in 0..10_000_000 {
            let table = batch % 32;
            let weight = (batch as f64 + 1.0).powi(3) / (batch as f64 + 25.0).powi(3);
            let random: f64 = rng.random();
            let rare = if random < 1e-4 { 1e6 } else { 0.0 };
            let sums = [1e3 + random, rare, -1e-9 / random.sqrt(), 0.0].map(|x| weight * x);
            weights[table] += weight;
            exact[table].iter_mut().zip(sums).for_each(|(sum, more)| *sum += more);
            let addition = Addition { table, weight, weights: &weights };
            cells.add(addition, |_, block| block.copy_from_slice(&sums));
        }
        for (number, mean) in cells.mean(&weights).into_iter().enumerate() {
            let total: f64 = exact.iter().map(|sums| sums[number]).sum();
            assert!((mean * weights.iter().sum::<f64>() - total).abs() <= 1e-11 * total.abs());
            let mut scatter = 0.0;
            let mut rounding = 0.0;
            for (table, (sums, weight)) in exact.iter().zip(weights).enumerate() {
                let mut sum = [0.0];
                cells.copy(table, weight, 1.0, number, &mut sum);
                scatter += (sums[number] - weight * mean).powi(2);
                rounding += (sums[number] - sum[0]).powi(2);
            }
            // The rounding adds this share to a Monte Carlo variance.
            assert!(rounding <= 1e-4 * scatter, "{number}: {}", rounding / scatter);
        }
    }
}
