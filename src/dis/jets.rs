//! From partons to the values that are binned.

use super::momentum::{Event, Momentum};
use super::process::{Algorithm, Beams, Dijets, Observable, Process};
use super::{jade, kt};
use crate::interval::Interval;
use crate::simd::{Lanes, Mask, Real};

/// Stands for a jet or an entry that is not there. No bin holds it.
const ABSENT: f64 = f64::NAN;

/// The values of pT at which one configuration of partons enters the bins, or [`ABSENT`].
pub type Entries<L> = [Real<L>; 3];

/// The laboratory frame, as seen from the Breit frame.
#[derive(Clone, Copy)]
pub struct Laboratory<L> {
    pub proton: Momentum<L>,
    /// The beams' momenta divided by their energies.
    forward: Momentum<L>,
    backward: Momentum<L>,
}

impl<L: Lanes> Laboratory<L> {
    #[inline(always)]
    pub fn new(beams: Beams, proton: Momentum<L>, lepton: Momentum<L>) -> Self {
        Self {
            proton,
            forward: proton * proton.plus.constant(1.0 / beams.proton),
            backward: lepton * proton.plus.constant(1.0 / beams.lepton),
        }
    }

    /// The unit vector whose product with a momentum is its energy in the laboratory.
    #[inline(always)]
    pub fn time(&self) -> Momentum<L> {
        (self.forward + self.backward) * self.proton.plus.constant(0.5)
    }

    /// pz/pT in the laboratory.
    #[inline(always)]
    fn slope(&self, p: Momentum<L>) -> Real<L> {
        let (plus, minus) = (p.dot(self.backward), p.dot(self.forward));
        0.5 * (plus - minus) / (plus * minus - p.mass2()).abs().sqrt()
    }
}

#[inline(always)]
pub fn within<L: Lanes>(value: Real<L>, range: Interval) -> Mask<L> {
    value.ge(range.min) & value.lt(range.max)
}

/// A jet that passed the cuts; where none did, its pT is negative.
#[derive(Clone, Copy)]
struct Jet<L> {
    momentum: Momentum<L>,
    pt: Real<L>,
}

impl<L: Lanes> Jet<L> {
    /// The harder and the softer of two.
    #[inline(always)]
    fn ordered(self, other: Self) -> (Self, Self) {
        let first = self.pt.ge(other.pt);
        (
            Self { momentum: self.momentum.or(first, other.momentum), pt: self.pt.max(other.pt) },
            Self { momentum: other.momentum.or(first, self.momentum), pt: self.pt.min(other.pt) },
        )
    }
}

/// The jet algorithm, cuts and observable of a process.
#[derive(Clone, Copy)]
pub struct Analysis {
    algorithm: Algorithm,
    observable: Observable,
    pt: Interval,
    slope: Interval,
}

impl Analysis {
    pub fn new(process: &Process) -> Self {
        let Process { algorithm, observable, jet_cuts, .. } = *process;
        Self { algorithm, observable, pt: jet_cuts.pt, slope: jet_cuts.slope() }
    }

    #[inline(always)]
    pub fn two_partons<L: Lanes>(&self, event: &Event<L, 2>, lab: &Laboratory<L>) -> Entries<L> {
        let [a, b] = event.outgoing;
        // Two partons are back to back, so no radius merges them.
        let resolved = match self.algorithm {
            Algorithm::Jade(jade) => jade::resolved(jade, event, lab),
            Algorithm::Kt(_) | Algorithm::AntiKt(_) => a.minus.gt(0.0),
        };
        self.entries([self.jet(a, resolved, lab), self.jet(b, resolved, lab)])
    }

    #[inline(always)]
    pub fn three_partons<L: Lanes>(&self, event: &Event<L, 3>, lab: &Laboratory<L>) -> Entries<L> {
        let (cone, anti) = match self.algorithm {
            Algorithm::Kt(cone) => (cone, false),
            Algorithm::AntiKt(cone) => (cone, true),
            Algorithm::Jade(jade) => {
                let ([a, b], two_jets) = jade::cluster(jade, event, lab);
                return self.entries([self.jet(a, two_jets, lab), self.jet(b, two_jets, lab)]);
            }
        };
        let ([a, b, c], merged) = kt::cluster(cone, anti, event.outgoing);
        let always = merged | !merged;
        self.entries([
            self.jet(a, always, lab),
            self.jet(b, always, lab),
            self.jet(c, !merged, lab),
        ])
    }

    #[inline(always)]
    fn jet<L: Lanes>(&self, momentum: Momentum<L>, exists: Mask<L>, lab: &Laboratory<L>) -> Jet<L> {
        let pt = momentum.pt();
        let passes = exists & within(pt, self.pt) & within(lab.slope(momentum), self.slope);
        Jet { momentum, pt: passes.select(pt, -1.0) }
    }

    #[inline(always)]
    fn entries<L: Lanes, const N: usize>(&self, jets: [Jet<L>; N]) -> Entries<L> {
        let mut entries = [jets[0].pt.constant(ABSENT); 3];
        let cuts = match self.observable {
            Observable::Dijets(cuts) => cuts,
            Observable::TwoPlusOne => Dijets::default(),
            Observable::InclusiveJets => {
                for (entry, jet) in entries.iter_mut().zip(jets) {
                    *entry = jet.pt.ge(0.0).select(jet.pt, ABSENT);
                }
                return entries;
            }
        };
        let (mut first, mut second) = jets[0].ordered(jets[1]);
        for &jet in &jets[2..] {
            (first, second) = first.ordered(second.ordered(jet).0);
        }
        let passes = second.pt.ge(0.0)
            & first.pt.ge(cuts.leading_pt_min)
            & (first.momentum + second.momentum).mass2().ge(cuts.mass_min.powi(2));
        entries[0] = passes.select(0.5 * (first.pt + second.pt), ABSENT);
        entries
    }
}
