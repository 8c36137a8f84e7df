//! From blocks of random points to weights in bins.
//!
//! A block passes through two vector kernels. The first builds the momenta and finds the jets. The
//! events that enter a bin are packed into full registers, and the second computes their amplitudes.
//!
//! Most events with three partons are near a singular limit, and nearly cancel against counter-events
//! in the same bins. The first kernel passes on only a share of those, drawn by lot, with their weights
//! raised to match (Russian roulette: Kahn, Applications of Monte Carlo, RAND RM-1237-AEC (1956)).

use serde::{Deserialize, Serialize};

use super::channels::{Channels, Terms, Weights};
use super::hits::{Hit, Hits};
use super::integrands::{Integrand, ThreePartons, TwoPartons};
use super::momentum::Event;
use super::strata::{FinalState, Stratum};
use crate::numerics::sampling::{Block, MAX_DIMENSIONS};
use crate::numerics::simd::{InstructionSet, Kernel, Lanes, Real};
use crate::partonic::ScalePair;

/// The risk of an event with the spread s is s·(first + second·s). The first number is small because
/// points crowd at most edges, and few of the others are at risk.
const RISK_BY_SPREAD: (f64, f64) = (0.25, 0.5);

/// What the configurations of an event add to one bin at one pair of scales. A configuration is the
/// event itself, or one of its counter-events.
#[derive(Clone, Copy, Debug)]
pub struct Contribution<W> {
    /// The bin's place in [`Stratum::targets`].
    pub slot: usize,
    pub scales: ScalePair,
    /// In pb; they multiply ξ·f(ξ, μF²).
    pub weights: W,
    /// The weights of the first of those configurations, which show their size before they cancel.
    pub sizes: W,
}

/// An event that enters at least one bin.
#[derive(Clone, Copy, Debug)]
pub struct WeightedEvent {
    /// Its index in the block.
    pub point: usize,
    pub xi: f64,
    /// Times the squared sizes of its contributions, this is roughly the mean squared weight of similar events
    /// whose contributions fall into different bins.
    pub risk: f64,
    /// How many contributions are its own.
    pub contributions: usize,
}

/// Receives the events of a block.
pub trait Sink {
    /// The `contributions` are those of each of the `events` in turn, and ordered by their bin.
    fn events<W: Weights>(&mut self, events: &[WeightedEvent], contributions: &[Contribution<W>]);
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
    risk: f64,
    /// How many entries of [`Workspace::hits`] are its own.
    hits: usize,
}

#[derive(Default)]
struct Workspace<W, const N: usize, const C: usize> {
    accepted: Vec<Accepted<N>>,
    hits: Vec<Hit>,
    weights: Vec<[W; C]>,
    events: Vec<WeightedEvent>,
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
        self.events.clear();
        self.contributions.clear();
        let mut hits = self.hits.iter();
        for (accepted, weights) in self.accepted.iter().zip(&self.weights) {
            let Accepted { point, xi, weight, risk, .. } = *accepted;
            let q2 = accepted.event.leptons.q2.0;
            let first = self.contributions.len();
            let mut size = 0.0;
            for hit in hits.by_ref().take(accepted.hits) {
                let scales = stratum.targets[hit.slot].scales(q2, hit.pt);
                let mut scaled = W::default();
                scaled.add_scaled(&weights[hit.configuration], weight * hit.count);
                integrand.rescale(&mut scaled, q2, scales, flavours);
                size += scaled.dot(&scaled) + scales.renormalisation2 + scales.factorisation2;
                match self.contributions[first..].last_mut() {
                    Some(last) if last.slot == hit.slot && last.scales == scales => {
                        last.weights.add_scaled(&scaled, 1.0);
                    }
                    _ => self.contributions.push(Contribution {
                        slot: hit.slot,
                        scales,
                        weights: scaled,
                        sizes: scaled,
                    }),
                }
            }
            if size.is_finite() {
                let contributions = self.contributions.len() - first;
                self.events.push(WeightedEvent { point, xi, risk, contributions });
            } else {
                self.contributions.truncate(first);
                dropped.not_finite += 1;
            }
        }
        sink.events(&self.events, &self.contributions);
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
        let mut found = Hits::new(stratum);
        let mut cut_off = 0;
        for first in (0..block.len).step_by(L::COUNT) {
            let mut u = [zero; MAX_DIMENSIONS];
            for (u, axis) in u.iter_mut().zip(I::AXES) {
                *u = zero.load(&block.coordinates[axis][first..]);
            }
            let sample = self.integrand.sample(stratum, &u);
            let stable = self.integrand.is_stable(&sample, stratum.collision.cut_off);
            found.clear();
            let sizes = self.integrand.entries(stratum, &sample, &mut found);
            let placement = found.place::<C>(zero);
            let enters = sample.exists & placement.enters_a_bin;
            cut_off += u64::from((enters & !stable).bits().count_ones());

            let mut size = zero;
            let mut size_apart = zero;
            for (own, is_apart) in sizes.into_iter().zip(placement.is_apart) {
                size += own;
                size_apart += is_apart.select(own, 0.0);
            }
            let spread = self.integrand.spread(&sample.event);
            let chance = self.integrand.chance(spread, size_apart / size);
            let weight = sample.weight * zero.load(&block.weights[first..]) / chance;
            // The squared weights grow as 1/chance², and only the share `chance` of them is seen.
            let risk = spread * (RISK_BY_SPREAD.0 + RISK_BY_SPREAD.1 * spread) * chance;
            // A chance that is not a number must not hide its event, which is counted when it is dropped.
            let is_drawn = !zero.load(&block.lots[first..]).ge(chance);
            let mut lanes = (enters & stable & is_drawn).bits();
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % L::COUNT;
                lanes &= lanes - 1;
                let before = hits.len();
                found.append_lane(lane, hits);
                let mut event = Event::blank(Real(0.0));
                event.copy_lane(0, &sample.event, lane);
                accepted.push(Accepted {
                    event,
                    point: first + lane,
                    xi: sample.xi.lane(lane),
                    weight: weight.lane(lane),
                    risk: risk.lane(lane),
                    hits: hits.len() - before,
                });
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
