//! The adaptive state of an integration, and what batches report to it.

use rand::RngExt;

use super::allocation::{Demand, allocate, whole_points};
use super::scramblings::{Scramblings, turn};
use super::sobol::Scrambling;
use super::vegas::{BLOCK, Block, Histogram, VegasMap};
use super::{Estimate, Tally};
use crate::numerics::simd::{InstructionSet, Kernel, Lanes, MAX_LANES, Real};

/// A batch has this many points for every [`STRATA_PER_UNIT`] strata or part thereof.
const BATCH_UNIT: usize = 10_000;
const STRATA_PER_UNIT: usize = 120;
/// A map is refined once it has seen this many points with a weight, for each dimension.
const HITS_PER_DIMENSION: u64 = 20;
/// The weight that a stratum's earlier variances keep at each refinement of its map.
const MEMORY: f64 = 0.7;
/// Batches count fully once their number is well above this.
const SETTLING_BATCHES: f64 = 10.0;
/// The share of a batch's largest squared weight that the allocation ignores. More points cannot undo
/// a rare large weight that has occurred, and would be missed in the other strata.
const IGNORED_PEAK: f64 = 0.8;
/// A calibration moves this part of the way to its latest value, which is never taken as less than
/// the second number, since a scatter can be small by chance.
const CALIBRATION_STEP: f64 = 0.7;
const LEAST_CALIBRATION: f64 = 0.05;

/// What the sampler needs to know about a stratum.
#[derive(Clone, Debug, PartialEq)]
pub struct StratumLayout {
    pub dimensions: usize,
    /// Strata whose integrands are of one kind are a family. These are numbered from zero.
    pub family: usize,
    /// The relative cost of any point, and what a point with a weight costs beyond that.
    pub point_cost: f64,
    pub hit_cost: f64,
    /// The outputs that it can add to.
    pub outputs: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stratum {
    pub layout: StratumLayout,
    pub map: VegasMap,
    pub points_per_batch: usize,
    /// Since the map was last refined.
    pub histogram: Histogram,
    pub hits: u64,
    /// For each output, the sum of squared deviations of `remembered` points, and their cost.
    pub deviations: Vec<f64>,
    pub cost: f64,
    pub remembered: f64,
}

/// Decides where the points of a batch go. Its decisions depend only on earlier batches.
#[derive(Clone, Debug, PartialEq)]
pub struct Sampler {
    pub strata: Vec<Stratum>,
    /// The weight of each output's squared error in the quantity that the maps minimise.
    pub importance: Vec<f64>,
    /// For each of [`Scramblings::families`], its true variance over the foreseen one.
    pub calibrations: Vec<f64>,
    /// Batches absorbed so far.
    pub batches: u64,
    /// The sampler stays as it is from this number of batches to the next.
    pub round: (u64, u64),
    pub scramblings: Scramblings,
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
    #[inline(always)]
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
        let points = whole_points(&even, BATCH_UNIT * layouts.len().div_ceil(STRATA_PER_UNIT));
        let families = outputs * layouts.iter().map(|layout| layout.family + 1).max().unwrap_or(1);
        let stratum = |(layout, points_per_batch): (StratumLayout, usize)| Stratum {
            map: VegasMap::uniform(layout.dimensions),
            points_per_batch,
            histogram: Histogram::new(layout.dimensions),
            hits: 0,
            deviations: vec![0.0; layout.outputs.len()],
            cost: 0.0,
            remembered: 0.0,
            layout,
        };
        Self {
            scramblings: Scramblings::new((0, 0), 0, layouts.len(), families),
            strata: layouts.into_iter().zip(points).map(stratum).collect(),
            importance: vec![1.0; outputs],
            calibrations: vec![1.0; families],
            batches: 0,
            round: (0, 2),
        }
    }

    /// Whether this sampler, read from a file, can serve in the place of `fresh`.
    pub fn has_layout_of(&self, fresh: &Self) -> bool {
        let alike = |(a, b): (&Stratum, &Stratum)| {
            a.layout == b.layout
                && a.deviations.len() == b.deviations.len()
                && a.map.dimensions() == b.map.dimensions()
                && a.histogram.dimensions() == b.histogram.dimensions()
                && a.points_per_batch.is_multiple_of(MAX_LANES)
                && a.points_per_batch > 0
        };
        self.strata.len() == fresh.strata.len()
            && self.strata.iter().zip(&fresh.strata).all(alike)
            && self.importance.len() == fresh.importance.len()
            && self.calibrations.len() == fresh.calibrations.len()
            && self.scramblings.families.len() == fresh.calibrations.len()
            && self.scramblings.drawn.len() == fresh.strata.len()
            && self.points_per_batch() == fresh.points_per_batch()
            && (self.round.0..self.round.1).contains(&self.batches)
    }

    /// Prepares for the batches of `key` from number `batch` on. If the batch before was not this
    /// sampler's own, as after a merge, they get new scramblings.
    pub fn go_on_from(&mut self, key: (u64, u64), batch: u64) {
        if (self.scramblings.key, self.scramblings.batches.1) != (key, batch) {
            let families = self.calibrations.len();
            self.scramblings = Scramblings::new(key, batch, self.strata.len(), families);
        }
    }

    /// How many families of strata there are.
    fn families(&self) -> usize {
        self.calibrations.len() / self.importance.len().max(1)
    }

    pub fn points_per_batch(&self) -> usize {
        self.strata.iter().map(|stratum| stratum.points_per_batch).sum()
    }

    /// How many batches can be drawn, in parallel, before the sampler changes.
    pub fn batches_left_in_round(&self) -> u64 {
        self.round.1 - self.batches
    }

    /// The weight of the next batch in the mean. Early batches, drawn from poor maps, count for
    /// little. It follows a fixed schedule: weights taken from the batches' own errors would bias
    /// the mean.
    pub fn batch_weight(&self) -> f64 {
        let start = self.round.0 as f64 + 1.0;
        (start / (start + SETTLING_BATCHES)).powi(3)
    }

    /// Draws the points of the batch with this number, which belongs to the present round. It hands
    /// them to `integrand` block by block, with the index of their stratum. The points' weights
    /// include the division by their number.
    pub fn sample(
        &self,
        batch: u64,
        mut integrand: impl FnMut(usize, &Block, &mut Observations),
    ) -> Vec<Observations> {
        let mut random = self.scramblings.random_numbers(batch);
        let mut block = Block::default();
        let observe = |(index, stratum): (usize, &Stratum)| {
            let outputs = &stratum.layout.outputs;
            let mut observations = Observations {
                histogram: Histogram::new(stratum.map.dimensions()),
                hits: 0,
                sums: vec![Sums::default(); outputs.len()],
                importance: outputs.iter().map(|&output| self.importance[output]).collect(),
            };
            let scrambling = Scrambling(random.random());
            let points = stratum.points_per_batch;
            let first = self.scramblings.first_point(index, batch, points);
            for done in (0..points).step_by(BLOCK) {
                InstructionSet::best().run(Draw {
                    stratum,
                    scrambling: &scrambling,
                    first: first + done as u64,
                    len: BLOCK.min(points - done),
                    block: &mut block,
                });
                integrand(index, &block, &mut observations);
            }
            observations
        };
        self.strata.iter().enumerate().map(observe).collect()
    }

    /// Adds the next batch to `tallies` and learns from it.
    pub fn absorb(&mut self, batch: &[Observations], tallies: &mut [Tally]) {
        let weight = self.batch_weight();
        let families = self.families();
        let turn = turn(self.scramblings.batches.1);
        let before: Vec<f64> = self.scramblings.variances().collect();
        for (index, (stratum, seen)) in self.strata.iter_mut().zip(batch).enumerate() {
            let points = stratum.points_per_batch as f64;
            let StratumLayout { family, point_cost, hit_cost, ref outputs, .. } = stratum.layout;
            for (slot, (sums, &output)) in seen.sums.iter().zip(outputs).enumerate() {
                let variance = (points * sums.squares - sums.values.powi(2)) / (points - 1.0);
                let variance = variance.max(0.0);
                let family = &mut self.scramblings.families[output * families + family];
                family.sums[turn] += weight * sums.values;
                family.random_variance += weight * weight * variance;
                let foreseen =
                    (variance - IGNORED_PEAK * sums.largest.powi(2)).max(0.0) + sums.risks;
                family.foreseen_variance += weight * weight * foreseen;
                tallies[output].sum += weight * sums.values;
                tallies[output].largest = tallies[output].largest.max(weight * sums.largest);
                stratum.deviations[slot] += foreseen * points * points;
            }
            self.scramblings.drawn[index][turn] += stratum.points_per_batch as u64;
            stratum.remembered += points;
            stratum.cost += points * point_cost + seen.hits as f64 * hit_cost;
            stratum.histogram.add(&seen.histogram);
            stratum.hits += seen.hits;
        }
        self.scramblings.weights[turn] += weight;
        self.scramblings.batches.1 += 1;
        // A tally may also hold the variance of other scramblings, so only the change is added.
        let after: Vec<f64> = self.scramblings.variances().collect();
        let changes = before.chunks(families).zip(after.chunks(families));
        for (tally, (before, after)) in tallies.iter_mut().zip(changes) {
            let of_others = (tally.variance - before.iter().sum::<f64>()).max(0.0);
            tally.variance = of_others + after.iter().sum::<f64>();
            tally.weight += weight;
        }
        self.batches += 1;
        if self.batches == self.round.1 {
            self.adapt(&tallies.iter().map(Tally::estimate).collect::<Vec<_>>());
        }
    }

    /// Sobol points help some families more than others, which the single points do not show.
    fn calibrate(&mut self) {
        if !self.scramblings.have_scatter() {
            return;
        }
        let measured = self.scramblings.variances().zip(&self.scramblings.families);
        for (calibration, (variance, family)) in self.calibrations.iter_mut().zip(measured) {
            if family.foreseen_variance > 0.0 {
                let latest = (variance / family.foreseen_variance).min(1.0) + LEAST_CALIBRATION;
                *calibration += CALIBRATION_STEP * (latest - *calibration);
            }
        }
    }

    /// Ends a round. Rounds grow by a quarter, so each refinement has more points than the last.
    fn adapt(&mut self, estimates: &[Estimate]) {
        self.calibrate();
        let inverse_square = |estimate: &Estimate| {
            let size = estimate.value.abs().max(estimate.error);
            if size > 0.0 { size.powi(-2) } else { 0.0 }
        };
        let scales: Vec<f64> = estimates.iter().map(inverse_square).collect();
        let families = self.families();
        let demand = |stratum: &Stratum| {
            let variance = |(&output, sum): (&usize, &f64)| {
                let calibration = self.calibrations[output * families + stratum.layout.family];
                (output, scales[output] * calibration * sum / stratum.remembered)
            };
            Demand {
                cost: stratum.cost / stratum.remembered,
                variances: stratum
                    .layout
                    .outputs
                    .iter()
                    .zip(&stratum.deviations)
                    .map(variance)
                    .collect(),
            }
        };
        let allocation =
            allocate(&self.strata.iter().map(demand).collect::<Vec<_>>(), scales.len());
        let points = whole_points(&allocation.shares, self.points_per_batch());
        self.importance = scales.iter().zip(allocation.multipliers).map(|(s, m)| s * m).collect();
        for (stratum, points) in self.strata.iter_mut().zip(points) {
            stratum.refine_if_ready();
            stratum.points_per_batch = points;
        }
        self.round = (self.batches, self.batches + (self.batches / 4).max(2));
    }
}

impl Stratum {
    fn refine_if_ready(&mut self) {
        let dimensions = self.map.dimensions();
        if self.hits < HITS_PER_DIMENSION * dimensions as u64 {
            return;
        }
        self.map.refine(&self.histogram);
        self.histogram = Histogram::new(dimensions);
        self.hits = 0;
        for sum in self.deviations.iter_mut().chain([&mut self.remembered, &mut self.cost]) {
            *sum *= MEMORY;
        }
    }
}

/// Fills a block with points. The compiler makes the vector instructions for this by itself.
struct Draw<'a> {
    stratum: &'a Stratum,
    scrambling: &'a Scrambling,
    first: u64,
    len: usize,
    block: &'a mut Block,
}

impl Kernel for Draw<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, _: Real<L>) {
        let per_point = (self.stratum.points_per_batch as f64).recip();
        self.stratum.map.sample(self.scrambling, self.first, self.len, per_point, self.block);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two strata of very different difficulty; each output is exactly 1.
    fn integrate(seed: u64, batches: u64) -> (Sampler, [Tally; 2]) {
        let layout = |output| StratumLayout {
            dimensions: 4,
            family: 0,
            point_cost: 1.0,
            hit_cost: 0.0,
            outputs: vec![output],
        };
        let mut sampler = Sampler::new(vec![layout(0), layout(1)], 2);
        sampler.go_on_from((seed, 0), 0);
        let mut tallies = [Tally::default(); 2];
        for number in 0..batches {
            let batch = sampler.sample(number, |stratum, block, seen| {
                let power = [1, 12][stratum];
                for point in 0..block.len {
                    let factor = |x: &[f64; _]| f64::from(power + 1) * x[point].powi(power);
                    let value: f64 = block.coordinates[..4].iter().map(factor).product();
                    let weight = value * block.weights[point];
                    seen.record(block, point, &[Value { weight, risk: 0.0 }]);
                }
            });
            sampler.absorb(&batch, &mut tallies);
        }
        (sampler, tallies)
    }

    #[test]
    fn it_adapts_to_a_peak_and_favours_the_harder_stratum() {
        let (sampler, tallies) = integrate(1, 100);
        // Uniform random points in the second stratum would leave an error of 6%.
        assert!(tallies.iter().all(|tally| tally.estimate().error < 2e-3), "{tallies:?}");
        assert!(sampler.strata[1].points_per_batch > 2 * sampler.strata[0].points_per_batch);
    }

    #[test]
    fn a_smooth_integrand_gains_over_random_points() {
        let (sampler, tallies) = integrate(1, 100);
        assert!(tallies[0].variance < 0.5 * sampler.scramblings.families[0].random_variance);
    }

    #[test]
    fn pulls_are_standard_normal() {
        let pulls: Vec<f64> = (0..30)
            .flat_map(|seed| integrate(seed, 48).1)
            .map(|tally| (tally.estimate().value - 1.0) / tally.estimate().error)
            .collect();
        let mean = pulls.iter().sum::<f64>() / 60.0;
        let rms = (pulls.iter().map(|pull| pull * pull).sum::<f64>() / 60.0).sqrt();
        assert!(mean.abs() < 0.45 && (0.7..1.3).contains(&rms), "mean {mean}, rms {rms}");
    }

    #[test]
    fn batches_after_a_merge_get_new_scramblings() {
        let (mut sampler, _) = integrate(1, 3);
        let first_key = |sampler: &Sampler| sampler.scramblings.random_numbers(32).random::<u64>();
        let own = first_key(&sampler);
        sampler.go_on_from((1, 0), 3);
        assert_eq!(first_key(&sampler), own);
        sampler.go_on_from((1, 0), 5);
        assert_ne!(first_key(&sampler), own);
    }
}
