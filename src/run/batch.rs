//! One batch of events, from its points to its own small table.

use super::Physics;
use crate::jets::{
    Contribution, Dropped, Generator, Sink, Stratum, Target, WeightedEvent, Weights,
};
use crate::numerics::sampling::{Block, Observations, Sampler, Value};
use crate::numerics::simd::{InstructionSet, Kernel, Lanes, Real};
use crate::partonic::axes::{SCALE_STENCIL, ScaleVariable, XiVariable};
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
        Sampler::new(self.strata.iter().map(Stratum::layout).collect(), self.bins)
    }

    /// Computes the batch that has this `number`.
    pub(super) fn batch(&self, sampler: &Sampler, layout: &Layout, number: u64) -> Batch {
        let mut generator = Generator::new(self.instructions);
        let mut table = SubTable { weight: 1.0, ..SubTable::empty(layout) };
        let mut dropped = Dropped::default();
        let observations = sampler.sample(number, |index, block, observations| {
            let stratum = &self.strata[index];
            let mut sink = Accumulator {
                integrator: self,
                layout,
                targets: &stratum.targets,
                block,
                table: &mut table,
                observations,
            };
            dropped += generator.generate(stratum, block, &mut sink);
        });
        Batch { table, observations, dropped }
    }
}

/// Adds each event of a block to the table. It also weights the event with the run's densities, for
/// the direct result and for the sampler.
struct Accumulator<'a> {
    integrator: &'a Integrator,
    layout: &'a Layout,
    targets: &'a [Target],
    block: &'a Block,
    table: &'a mut SubTable,
    observations: &'a mut Observations,
}

impl Sink for Accumulator<'_> {
    fn events<W: Weights>(&mut self, events: &[WeightedEvent], contributions: &[Contribution<W>]) {
        let instructions = self.integrator.instructions;
        if self.targets.iter().any(Target::has_two_scales) {
            instructions.run(Fill::<W, SCALE_STENCIL> { sink: self, events, contributions });
        } else {
            instructions.run(Fill::<W, 1> { sink: self, events, contributions });
        }
    }
}

/// The work of [`Accumulator`] on one block. `R` is as in [`Filler`].
struct Fill<'a, 'b, W, const R: usize> {
    sink: &'a mut Accumulator<'b>,
    events: &'a [WeightedEvent],
    contributions: &'a [Contribution<W>],
}

impl<W: Weights, const R: usize> Kernel for Fill<'_, '_, W, R> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: Real<L>) {
        let Self { sink, events, contributions } = self;
        let xis = XiVariable::of_each(zero, events.iter().map(|event| event.xi));
        let scales = || contributions.iter().map(|own| own.scales);
        let in_f = ScaleVariable::of_each(zero, scales().map(|own| own.factorisation2));
        let own_r = scales().take(if R == 1 { 0 } else { contributions.len() });
        let own_r = ScaleVariable::of_each(zero, own_r.map(|own| own.renormalisation2));
        let in_r = if R == 1 { &in_f } else { &own_r };

        // The event's cross section in each of the targets.
        let mut values = vec![Value::default(); sink.targets.len()];
        let mut contributions = contributions.iter().zip(in_r.iter().zip(&in_f));
        for (event, xi) in events.iter().zip(xis) {
            let mut densities = sink.integrator.densities.at(xi);
            let mut filler = Filler::<W, R>::new(sink.layout, &mut sink.table.cells, xi);
            for (own, (&renormalisation, &factorisation)) in
                contributions.by_ref().take(event.contributions)
            {
                let scales = ScalePoint { renormalisation, factorisation };
                filler.add(sink.targets[own.slot].index, scales, &own.weights);
                let factors: W = if R == 1 {
                    densities.factors(factorisation)
                } else {
                    densities.factors_with_two_scales(scales)
                };
                values[own.slot].weight += factors.dot(&own.weights);
                values[own.slot].risk += event.risk * factors.dot(&own.sizes).powi(2);
            }
            filler.flush();
            sink.observations.record(sink.block, event.point, &values);
            for (target, value) in sink.targets.iter().zip(&mut values) {
                sink.table.direct[target.index] += std::mem::take(value).weight;
            }
        }
    }
}
