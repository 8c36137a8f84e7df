//! From partons to the values that are binned: the jets, the cuts on them, and the observable.

use super::clustering::{jade, kt};
use super::laboratory::Laboratory;
use super::momentum::{Event, Momentum};
use super::process::{Algorithm, Dijets, JetObservable, Process};
use crate::numerics::interval::Interval;
use crate::numerics::simd::{Lanes, Mask, Real};

/// Stands for a jet or an entry that is not there. No bin holds it.
const ABSENT: f64 = f64::NAN;

/// The values of pT at which one configuration of partons enters the bins, or [`ABSENT`].
pub type Entries<L> = [Real<L>; 3];

#[inline(always)]
fn within<L: Lanes>(value: Real<L>, range: Interval) -> Mask<L> {
    value.ge(range.min) & value.lt(range.max)
}

/// A jet; where there is none, its pT is negative.
#[derive(Clone, Copy)]
pub struct Jet<L> {
    momentum: Momentum<L>,
    pt: Real<L>,
    /// pz/pT in the laboratory
    slope: Real<L>,
}

impl<L: Lanes> Jet<L> {
    #[inline(always)]
    fn new(momentum: Momentum<L>, exists: Mask<L>, lab: &Laboratory<L>) -> Self {
        Self { momentum, pt: exists.select(momentum.pt(), -1.0), slope: lab.slope(momentum) }
    }

    /// The jet with the larger pT, and then the other. Only their momenta and pT have a meaning.
    #[inline(always)]
    fn ordered(self, other: Self) -> (Self, Self) {
        let first = self.pt.ge(other.pt);
        (
            Self {
                momentum: self.momentum.or(first, other.momentum),
                pt: self.pt.max(other.pt),
                ..self
            },
            Self {
                momentum: other.momentum.or(first, self.momentum),
                pt: self.pt.min(other.pt),
                ..self
            },
        )
    }
}

#[inline(always)]
pub fn of_two_partons<L: Lanes>(
    algorithm: Algorithm,
    event: &Event<L, 2>,
    lab: &Laboratory<L>,
) -> [Jet<L>; 2] {
    let [a, b] = event.outgoing;
    // Two partons are back to back, so no radius merges them.
    let resolved = match algorithm {
        Algorithm::Jade(jade) => jade::resolved(jade, event, lab),
        Algorithm::Kt(_) | Algorithm::AntiKt(_) => a.minus.gt(0.0),
    };
    [Jet::new(a, resolved, lab), Jet::new(b, resolved, lab)]
}

#[inline(always)]
pub fn of_three_partons<L: Lanes>(
    algorithm: Algorithm,
    event: &Event<L, 3>,
    lab: &Laboratory<L>,
) -> [Jet<L>; 3] {
    let ([a, b, c], two, three) = match algorithm {
        Algorithm::Kt(kt) | Algorithm::AntiKt(kt) => {
            let (jets, merged) =
                kt::cluster(kt, matches!(algorithm, Algorithm::AntiKt(_)), event.outgoing);
            (jets, merged | !merged, !merged)
        }
        Algorithm::Jade(jade) => {
            let ([a, b], two_jets) = jade::cluster(jade, event, lab);
            ([a, b, b], two_jets, two_jets & !two_jets)
        }
    };
    [Jet::new(a, two, lab), Jet::new(b, two, lab), Jet::new(c, three, lab)]
}

/// The jet cuts and the observable of a process.
#[derive(Clone, Copy, Debug)]
pub struct Selection {
    observable: JetObservable,
    pt: Interval,
    slope: Interval,
}

impl Selection {
    pub fn new(process: &Process) -> Self {
        Self {
            observable: process.observable,
            pt: process.jet_cuts.pt,
            slope: process.jet_cuts.slope(),
        }
    }

    #[inline(always)]
    pub fn entries<L: Lanes, const N: usize>(&self, mut jets: [Jet<L>; N]) -> Entries<L> {
        for jet in &mut jets {
            jet.pt = (within(jet.pt, self.pt) & within(jet.slope, self.slope)).select(jet.pt, -1.0);
        }
        let mut entries = [jets[0].pt.constant(ABSENT); 3];
        let cuts = match self.observable {
            JetObservable::Dijets(cuts) => cuts,
            JetObservable::TwoPlusOne => Dijets::default(),
            JetObservable::InclusiveJets => {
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
