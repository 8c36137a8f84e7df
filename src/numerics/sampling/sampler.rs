//! The adaptive state of an integration, and what batches report to it.

use rand::Rng;

use super::allocation::{Demand, allocate, whole_points};
use super::vegas::{Block, Histogram, VegasMap};
use super::{Estimate, Tally};

/// A batch has this many points for every hundred strata or part thereof.
const BATCH_UNIT: usize = 10_000;
/// A grid is refined once it has seen this many points with a weight, for each dimension.
const HITS_PER_DIMENSION: u64 = 40;
/// The weight that a stratum's earlier variances keep at each refinement of its grid.
const MEMORY: f64 = 0.7;
/// Batches count fully once their number is well above this.
const SETTLING_BATCHES: f64 = 24.0;

/// What the sampler needs to know about a stratum.
pub struct StratumLayout {
    pub dimensions: usize,
    /// The relative cost of a point.
    pub cost: f64,
    /// The outputs that it can add to.
    pub outputs: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stratum {
    pub cost: f64,
    pub outputs: Vec<usize>,
    pub grid: VegasMap,
    pub points_per_batch: usize,
    /// Since the grid was last refined.
    pub histogram: Histogram,
    pub hits: u64,
    /// For each of `outputs`, the sum of squared deviations of `remembered` points.
    pub deviations: Vec<f64>,
    pub remembered: f64,
}

/// Decides where the points of a batch go. Its decisions depend only on earlier batches, so the
/// estimates have no bias.
#[derive(Clone, Debug, PartialEq)]
pub struct Sampler {
    pub strata: Vec<Stratum>,
    /// The weight of each output's squared error in the quantity that the grids minimise.
    pub importance: Vec<f64>,
    /// Batches absorbed so far.
    pub batches: u64,
    /// The sampler stays as it is from this number of batches to the next.
    pub round: (u64, u64),
}

#[derive(Clone, Copy, Default)]
struct Sums {
    values: f64,
    squares: f64,
    largest: f64,
    risks: f64,
}

/// What one point adds to one output.
#[derive(Clone, Copy, Default)]
pub struct Value {
    pub weight: f64,
    /// The mean squared weight of rare large values near this point, as far as the integrand can
    /// foresee them. It steers the sampling to them before they occur, and enters no result.
    pub risk: f64,
}

/// What one batch saw in one stratum.
pub struct Observations {
    histogram: Histogram,
    hits: u64,
    /// For each of the stratum's outputs.
    sums: Vec<Sums>,
    importance: Vec<f64>,
}

impl Observations {
    /// Records a point's weighted values, one for each output of its stratum. Points whose values
    /// are all zero need no record.
    pub fn record(&mut self, block: &Block, point: usize, values: &[Value]) {
        let mut square = 0.0;
        for ((sums, importance), value) in self.sums.iter_mut().zip(&self.importance).zip(values) {
            let Value { weight: value, risk } = *value;
            sums.risks += risk;
            sums.values += value;
            sums.squares += value * value;
            sums.largest = sums.largest.max(value.abs());
            square += importance * (value * value + risk);
        }
        self.histogram.record(block, point, square);
        self.hits += 1;
    }
}

impl Sampler {
    pub fn new(layouts: Vec<StratumLayout>, outputs: usize) -> Self {
        let even = vec![1.0 / layouts.len() as f64; layouts.len()];
        let points = whole_points(&even, BATCH_UNIT * layouts.len().div_ceil(100));
        let stratum = |(layout, points_per_batch): (StratumLayout, usize)| Stratum {
            cost: layout.cost,
            grid: VegasMap::uniform(layout.dimensions),
            points_per_batch,
            histogram: Histogram::new(layout.dimensions),
            hits: 0,
            deviations: vec![0.0; layout.outputs.len()],
            remembered: 0.0,
            outputs: layout.outputs,
        };
        Self {
            strata: layouts.into_iter().zip(points).map(stratum).collect(),
            importance: vec![1.0; outputs],
            batches: 0,
            round: (0, 2),
        }
    }

    /// Whether this sampler, read from a file, can serve in the place of `fresh`.
    pub fn has_layout_of(&self, fresh: &Self) -> bool {
        let alike = |(a, b): (&Stratum, &Stratum)| {
            a.outputs == b.outputs
                && a.deviations.len() == b.deviations.len()
                && a.grid.dimensions() == b.grid.dimensions()
                && a.histogram.dimensions() == b.histogram.dimensions()
                && a.points_per_batch.is_multiple_of(crate::numerics::simd::MAX_LANES)
                && a.points_per_batch > 0
        };
        self.strata.len() == fresh.strata.len()
            && self.strata.iter().zip(&fresh.strata).all(alike)
            && self.importance.len() == fresh.importance.len()
            && self.points_per_batch() == fresh.points_per_batch()
            && (self.round.0..self.round.1).contains(&self.batches)
    }

    pub fn points_per_batch(&self) -> usize {
        self.strata.iter().map(|stratum| stratum.points_per_batch).sum()
    }

    /// How many batches can be drawn, in parallel, before the sampler changes.
    pub fn batches_left_in_round(&self) -> u64 {
        self.round.1 - self.batches
    }

    /// The weight of the next batch in the mean. Early batches, drawn from poor grids, count for
    /// little. It follows a fixed schedule: weights taken from the batches' own errors would bias
    /// the mean.
    pub fn batch_weight(&self) -> f64 {
        let start = self.round.0 as f64 + 1.0;
        (start / (start + SETTLING_BATCHES)).powi(3)
    }

    /// Draws one batch's points of `stratum` block by block and hands them to `integrand`. The
    /// points' weights include the division by their number.
    pub fn sample(
        &self,
        stratum: usize,
        rng: &mut impl Rng,
        block: &mut Block,
        mut integrand: impl FnMut(&Block, &mut Observations),
    ) -> Observations {
        let stratum = &self.strata[stratum];
        let mut observations = Observations {
            histogram: Histogram::new(stratum.grid.dimensions()),
            hits: 0,
            sums: vec![Sums::default(); stratum.outputs.len()],
            importance: stratum.outputs.iter().map(|&output| self.importance[output]).collect(),
        };
        let points = stratum.points_per_batch;
        for start in (0..points).step_by(super::BLOCK) {
            stratum.grid.sample(rng, super::BLOCK.min(points - start), block);
            for weight in &mut block.weights[..block.len] {
                *weight /= points as f64;
            }
            integrand(block, &mut observations);
        }
        observations
    }

    /// Adds the next batch to `tallies` and learns from it.
    pub fn absorb(&mut self, batch: &[Observations], tallies: &mut [Tally]) {
        let mut own = vec![Tally { weight: 1.0, ..Tally::default() }; tallies.len()];
        for (stratum, seen) in self.strata.iter_mut().zip(batch) {
            let points = stratum.points_per_batch as f64;
            for (slot, sums) in seen.sums.iter().enumerate() {
                let variance = (points * sums.squares - sums.values.powi(2)) / (points - 1.0);
                let sum = sums.values;
                let largest = sums.largest;
                let variance = variance.max(0.0);
                own[stratum.outputs[slot]].add(&Tally { weight: 0.0, sum, variance, largest }, 1.0);
                stratum.deviations[slot] += (variance + sums.risks) * points * points;
            }
            stratum.remembered += points;
            stratum.histogram.add(&seen.histogram);
            stratum.hits += seen.hits;
        }
        for (tally, own) in tallies.iter_mut().zip(&own) {
            tally.add(own, self.batch_weight());
        }
        self.batches += 1;
        if self.batches == self.round.1 {
            self.adapt(&tallies.iter().map(Tally::estimate).collect::<Vec<_>>());
        }
    }

    /// Ends a round. Rounds grow by a quarter, so each refinement has more points than the last.
    fn adapt(&mut self, estimates: &[Estimate]) {
        let inverse_square = |estimate: &Estimate| {
            let size = estimate.value.abs().max(estimate.error);
            if size > 0.0 { size.powi(-2) } else { 0.0 }
        };
        let scales: Vec<f64> = estimates.iter().map(inverse_square).collect();
        let demand = |stratum: &Stratum| Demand {
            cost: stratum.cost,
            variances: (stratum.outputs.iter().zip(&stratum.deviations))
                .map(|(&output, sum)| (output, scales[output] * sum / stratum.remembered))
                .collect(),
        };
        let allocation =
            allocate(&self.strata.iter().map(demand).collect::<Vec<_>>(), scales.len());
        let points = whole_points(&allocation.shares, self.points_per_batch());
        self.importance = scales.iter().zip(allocation.multipliers).map(|(s, m)| s * m).collect();
        for (stratum, points) in self.strata.iter_mut().zip(points) {
            stratum.points_per_batch = points;
            stratum.refine_if_ready();
        }
        self.round = (self.batches, self.batches + (self.batches / 4).max(2));
    }
}

impl Stratum {
    fn refine_if_ready(&mut self) {
        let dimensions = self.grid.dimensions();
        if self.hits < HITS_PER_DIMENSION * dimensions as u64 {
            return;
        }
        self.grid.refine(&self.histogram);
        self.histogram = Histogram::new(dimensions);
        self.hits = 0;
        self.remembered *= MEMORY;
        for sum in &mut self.deviations {
            *sum *= MEMORY;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::rngs::Xoshiro256PlusPlus;

    use super::*;

    /// Two strata of very different difficulty; each output is exactly 1.
    fn integrate(seed: u64, batches: usize) -> (Sampler, [Tally; 2]) {
        let layout = |output| StratumLayout { dimensions: 4, cost: 1.0, outputs: vec![output] };
        let mut sampler = Sampler::new(vec![layout(0), layout(1)], 2);
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut block = Block::default();
        let mut tallies = [Tally::default(); 2];
        for _ in 0..batches {
            let batch = [(0, 1), (1, 12)].map(|(stratum, power)| {
                sampler.sample(stratum, &mut rng, &mut block, |block, seen| {
                    for point in 0..block.len {
                        let factor = |x: &[f64; _]| f64::from(power + 1) * x[point].powi(power);
                        let value: f64 = block.coordinates[..4].iter().map(factor).product();
                        seen.record(
                            block,
                            point,
                            &[Value { weight: value * block.weights[point], risk: 0.0 }],
                        );
                    }
                })
            });
            sampler.absorb(&batch, &mut tallies);
        }
        (sampler, tallies)
    }

    #[test]
    fn it_adapts_to_a_peak_and_favours_the_harder_stream() {
        let (sampler, tallies) = integrate(1, 100);
        // Uniform sampling of the second stratum would leave an error of 6%.
        assert!(tallies.iter().all(|tally| tally.estimate().error < 2e-3), "{tallies:?}");
        assert!(sampler.strata[1].points_per_batch > 2 * sampler.strata[0].points_per_batch);
    }

    #[test]
    fn pulls_are_standard_normal() {
        let pulls: Vec<f64> = (0..30)
            .flat_map(|seed| integrate(seed, 30).1)
            .map(|tally| (tally.estimate().value - 1.0) / tally.estimate().error)
            .collect();
        let mean = pulls.iter().sum::<f64>() / 60.0;
        let rms = (pulls.iter().map(|pull| pull * pull).sum::<f64>() / 60.0).sqrt();
        assert!(mean.abs() < 0.45 && (0.7..1.3).contains(&rms), "mean {mean}, rms {rms}");
    }
}
