//! One batch of events, from its random numbers to its own small table.

use rand::SeedableRng;
use rand::rngs::{ChaCha8Rng, Xoshiro256PlusPlus};

use super::{Physics, Source};
use crate::jets::{Contribution, Dropped, Generator, Sink, Stratum, Target, Weights};
use crate::numerics::sampling::{Block, Observations, Sampler, StratumLayout, Value};
use crate::numerics::simd::InstructionSet;
use crate::partonic::axes::{SCALE_STENCIL, XiVariable};
use crate::qcd::{Densities, Unavailable};
use crate::run::table::{DirectDensities, Filler, Layout, ScalePoint, SubTable};

/// Computes batches. It holds what is the same for all batches of a run.
pub struct Integrator {
    bins: usize,
    strata: Vec<Stratum>,
    densities: DirectDensities,
    instructions: InstructionSet,
}

/// The events of one batch, which by themselves are an unbiased estimate of every bin.
pub struct Batch {
    pub table: SubTable,
    pub observations: Vec<Observations>,
    pub dropped: Dropped,
}

impl Integrator {
    pub fn new(
        physics: &Physics,
        densities: &Densities,
        instructions: InstructionSet,
    ) -> Result<Self, Unavailable> {
        let strata = Stratum::covering(&physics.measurements, physics.order).collect();
        let densities = DirectDensities::new(&physics.measurements, physics.order, densities)?;
        Ok(Self { bins: physics.bins(), strata, densities, instructions })
    }

    /// A sampler that has seen no events.
    pub fn fresh_sampler(&self) -> Sampler {
        let layout = |stratum: &Stratum| StratumLayout {
            dimensions: stratum.dimensions(),
            cost: stratum.cost(),
            outputs: stratum.targets.iter().map(|target| target.index).collect(),
        };
        Sampler::new(self.strata.iter().map(layout).collect(), self.bins)
    }

    /// Computes the batch of `source` that has this `number`.
    pub(super) fn batch(
        &self,
        sampler: &Sampler,
        layout: &Layout,
        source: Source,
        number: u64,
    ) -> Batch {
        let mut rng = random_stream(source, number);
        let mut generator = Generator::new(self.instructions);
        let mut block = Block::default();
        let mut table = SubTable { weight: 1.0, ..SubTable::empty(layout) };
        let mut dropped = Dropped::default();
        let mut observations = Vec::with_capacity(self.strata.len());
        for (index, stratum) in self.strata.iter().enumerate() {
            let targets = &stratum.targets;
            let has_two_scales = targets.iter().any(Target::has_two_scales);
            let mut values = vec![Value::default(); targets.len()];
            observations.push(sampler.sample(
                index,
                &mut rng,
                &mut block,
                |block, observations| {
                    let mut sink = Accumulator {
                        densities: &self.densities,
                        layout,
                        targets,
                        has_two_scales,
                        block,
                        table: &mut table,
                        values: &mut values,
                        observations,
                    };
                    dropped += generator.generate(stratum, block, &mut sink);
                },
            ));
        }
        Batch { table, observations, dropped }
    }
}

/// A batch's random numbers depend on nothing but the seed, the shard and the batch's number.
/// These three are the key of a cipher, whose output seeds a faster generator. The `rand` crate
/// promises that neither will change its output.
fn random_stream(source: Source, batch: u64) -> Xoshiro256PlusPlus {
    let mut key = [0; 32];
    for (bytes, word) in key.chunks_mut(8).zip([source.seed, source.shard, batch]) {
        bytes.copy_from_slice(&word.to_le_bytes());
    }
    Xoshiro256PlusPlus::from_rng(&mut ChaCha8Rng::from_seed(key))
}

/// Adds each event of a block to the table. It also weights the event with the run's densities, for
/// the direct result and for the sampler.
struct Accumulator<'a> {
    densities: &'a DirectDensities,
    layout: &'a Layout,
    targets: &'a [Target],
    /// Whether any of them has a μF apart from its μR.
    has_two_scales: bool,
    block: &'a Block,
    table: &'a mut SubTable,
    /// The event's cross section in each of `targets`.
    values: &'a mut [Value],
    observations: &'a mut Observations,
}

impl Sink for Accumulator<'_> {
    #[inline(always)]
    fn event<W: Weights>(
        &mut self,
        point: usize,
        xi: f64,
        spread: f64,
        contributions: &[Contribution<W>],
    ) {
        if self.has_two_scales {
            self.add::<W, SCALE_STENCIL>(point, xi, spread, contributions);
        } else {
            self.add::<W, 1>(point, xi, spread, contributions);
        }
    }
}

impl Accumulator<'_> {
    /// `R` is as in [`Filler`].
    #[inline(always)]
    fn add<W: Weights, const R: usize>(
        &mut self,
        point: usize,
        xi: f64,
        spread: f64,
        contributions: &[Contribution<W>],
    ) {
        let xi = XiVariable::of(xi);
        let mut densities = self.densities.at(xi);
        let mut filler = Filler::<W, R>::new(self.layout, &mut self.table.cells, xi);
        for Contribution { slot, scales, weights } in contributions {
            let scales = ScalePoint::of::<R>(*scales);
            filler.add(self.targets[*slot].index, scales, weights);
            let sigma = if R == 1 {
                densities.weigh(scales.factorisation, weights)
            } else {
                densities.weigh_with_two_scales(scales, weights)
            };
            self.values[*slot].weight += sigma;
            self.values[*slot].risk += spread * sigma * sigma;
        }
        filler.flush();
        self.observations.record(self.block, point, self.values);
        for (target, value) in self.targets.iter().zip(self.values.iter_mut()) {
            self.table.direct[target.index] += std::mem::take(value).weight;
        }
    }
}
