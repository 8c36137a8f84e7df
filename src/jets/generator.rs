//! From blocks of random points to weights in bins.
//!
//! A block passes through two vector kernels. The first builds the momenta and finds the jets. The
//! events that enter a bin are packed into full registers, and the second computes their amplitudes.

use serde::{Deserialize, Serialize};

use super::channels::{Channels, Terms, Weights};
use super::integrands::{Integrand, ThreePartons, TwoPartons};
use super::momentum::Event;
use super::strata::{FinalState, Hit, Stratum};
use crate::numerics::sampling::{Block, MAX_DIMENSIONS};
use crate::numerics::simd::{InstructionSet, Kernel, Lanes, Real};
use crate::partonic::ScalePair;

/// What one configuration adds to one bin. A configuration is the event itself, or one of its
/// counter-events.
#[derive(Clone, Copy, Debug)]
pub struct Contribution<W> {
    /// The bin's place in [`Stratum::targets`].
    pub slot: usize,
    pub scales: ScalePair,
    /// In pb; they multiply ξ·f(ξ, μF²).
    pub weights: W,
}

/// Receives the events that enter at least one bin.
pub trait Sink {
    /// `point` is the event's index in the block. `spread` is roughly the chance that the
    /// contributions of a similar event fall into different bins.
    fn event<W: Weights>(
        &mut self,
        point: usize,
        xi: f64,
        spread: f64,
        contributions: &[Contribution<W>],
    );
}

/// Events that would have entered a bin, but were left out for numerical reasons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Dropped {
    /// Closer to a singularity than the technical cut-off.
    pub cut_off: u64,
    /// With a weight or a scale that is not a finite number.
    pub not_finite: u64,
}

impl std::ops::AddAssign for Dropped {
    fn add_assign(&mut self, other: Self) {
        self.cut_off += other.cut_off;
        self.not_finite += other.not_finite;
    }
}

/// An event that enters a bin.
struct Accepted<const N: usize> {
    event: Event<f64, N>,
    point: usize,
    xi: f64,
    weight: f64,
    /// How many entries of [`Workspace::hits`] are its own.
    hits: usize,
}

#[derive(Default)]
struct Workspace<W, const N: usize, const C: usize> {
    accepted: Vec<Accepted<N>>,
    hits: Vec<Hit>,
    weights: Vec<[W; C]>,
    contributions: Vec<Contribution<W>>,
}

/// Turns random points into events. It keeps its buffers from one block of points to the next.
pub struct Generator {
    instructions: InstructionSet,
    two: Workspace<Terms<f64>, 2, 1>,
    three: Workspace<Channels<f64>, 3, 7>,
}

/// One block of one stratum.
#[derive(Clone, Copy)]
struct Job<'a> {
    instructions: InstructionSet,
    stratum: &'a Stratum,
    block: &'a Block,
}

impl Generator {
    pub fn new(instructions: InstructionSet) -> Self {
        Self { instructions, two: Workspace::default(), three: Workspace::default() }
    }

    /// Hands the events of `block`, whose length is a multiple of every vector width, to `sink`.
    pub fn generate(&mut self, stratum: &Stratum, block: &Block, sink: &mut impl Sink) -> Dropped {
        let job = Job { instructions: self.instructions, stratum, block };
        match stratum.part {
            FinalState::TwoPartons(order) => self.two.run(job, TwoPartons(order), sink),
            FinalState::ThreePartons(sector) => self.three.run(job, ThreePartons(sector), sink),
        }
    }
}

#[cfg(feature = "internals")]
impl Generator {
    /// Computes the amplitudes and dipoles of the last block with three partons once more, and gives
    /// the number of its events.
    pub fn weigh_again(&mut self, flavours: u8) -> usize {
        let integrand = ThreePartons(super::strata::Sector::Narrow);
        self.instructions.run(Weigh { flavours, integrand, workspace: &mut self.three });
        self.three.accepted.len()
    }
}

impl<W: Weights, const N: usize, const C: usize> Workspace<W, N, C> {
    fn run<I>(&mut self, job: Job, integrand: I, sink: &mut impl Sink) -> Dropped
    where
        I: Integrand<N, C, Weights = W>,
    {
        let stratum = job.stratum;
        let flavours = job.stratum.collision.flavours;
        let cut_off = job.instructions.run(Select { job, integrand, workspace: self });
        job.instructions.run(Weigh { flavours, integrand, workspace: self });

        let mut dropped = Dropped { cut_off, not_finite: 0 };
        let mut hits = self.hits.iter();
        for (accepted, weights) in self.accepted.iter().zip(&self.weights) {
            let q2 = accepted.event.leptons.q2.0;
            let mut size = 0.0;
            self.contributions.clear();
            for hit in hits.by_ref().take(accepted.hits) {
                let scales = stratum.targets[hit.slot].scales(q2, hit.pt);
                let mut scaled = W::default();
                scaled.add_scaled(&weights[hit.configuration], accepted.weight);
                integrand.rescale(&mut scaled, q2, scales, flavours);
                size += scaled.dot(&scaled) + scales.renormalisation2 + scales.factorisation2;
                self.contributions.push(Contribution { slot: hit.slot, scales, weights: scaled });
            }
            if size.is_finite() {
                sink.event(
                    accepted.point,
                    accepted.xi,
                    integrand.spread(&accepted.event),
                    &self.contributions,
                );
            } else {
                dropped.not_finite += 1;
            }
        }
        dropped
    }
}

/// Finds the events that enter a bin, and counts those lost to the technical cut-off.
struct Select<'a, I: Integrand<N, C>, const N: usize, const C: usize> {
    job: Job<'a>,
    integrand: I,
    workspace: &'a mut Workspace<I::Weights, N, C>,
}

impl<I: Integrand<N, C>, const N: usize, const C: usize> Kernel for Select<'_, I, N, C> {
    type Output = u64;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: Real<L>) -> u64 {
        let Job { stratum, block, .. } = self.job;
        let Workspace { accepted, hits, .. } = self.workspace;
        accepted.clear();
        hits.clear();
        let mut entries = Vec::with_capacity(C * stratum.numbers_per_configuration());
        let mut cut_off = 0;
        for first in (0..block.len).step_by(L::COUNT) {
            let mut u = [zero; MAX_DIMENSIONS];
            for (u, coordinates) in u.iter_mut().zip(&block.coordinates) {
                *u = zero.load(&coordinates[first..]);
            }
            let sample = self.integrand.sample(stratum, &u);
            let stable = self.integrand.is_stable(&sample, stratum.collision.cut_off);
            entries.clear();
            self.integrand.entries(stratum, &sample, &mut entries);
            for lane in 0..L::COUNT {
                if !sample.exists.lane(lane) {
                    continue;
                }
                let before = hits.len();
                stratum.find_hits::<L, C>(&entries, lane, hits);
                if hits.len() > before && !stable.lane(lane) {
                    hits.truncate(before);
                    cut_off += 1;
                } else if hits.len() > before {
                    let mut event = Event::blank(Real(0.0));
                    event.copy_lane(0, &sample.event, lane);
                    accepted.push(Accepted {
                        event,
                        point: first + lane,
                        xi: sample.xi.lane(lane),
                        weight: sample.weight.lane(lane) * block.weights[first + lane],
                        hits: hits.len() - before,
                    });
                }
            }
        }
        cut_off
    }
}

/// Computes the amplitudes of the accepted events.
struct Weigh<'a, I: Integrand<N, C>, const N: usize, const C: usize> {
    flavours: u8,
    integrand: I,
    workspace: &'a mut Workspace<I::Weights, N, C>,
}

impl<I: Integrand<N, C>, const N: usize, const C: usize> Kernel for Weigh<'_, I, N, C> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: Real<L>) {
        let Workspace { accepted, weights, .. } = self.workspace;
        weights.clear();
        let mut event = Event::blank(zero);
        for register in accepted.chunks(L::COUNT) {
            // The spare lanes of the last register repeat its last event.
            for lane in 0..L::COUNT {
                event.copy_lane(lane, &register[lane.min(register.len() - 1)].event, 0);
            }
            self.integrand.weigh(&event, self.flavours, weights);
        }
    }
}
