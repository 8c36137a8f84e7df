//! The algorithms that make jets of partons.

pub mod jade;
pub mod kt;

use super::laboratory::Laboratory;
use super::momentum::{Event, Momentum};
use super::process::{Algorithm, Frame};
use crate::numerics::simd::{Lanes, Mask, Real};

/// A jet, or the place for one.
#[derive(Clone, Copy)]
pub struct Jet<L> {
    /// In the Breit frame.
    pub momentum: Momentum<L>,
    /// In the frame of the clustering. It is negative where there is no jet.
    pub pt: Real<L>,
    /// pz/pT in the laboratory
    pub slope: Real<L>,
}

impl<L: Lanes> Jet<L> {
    /// From its `momentum` in the `frame` of the clustering.
    #[inline(always)]
    fn new(momentum: Momentum<L>, exists: Mask<L>, frame: Frame, lab: &Laboratory<L>) -> Self {
        let pt = exists.select(momentum.pt(), -1.0);
        let momentum = if frame == Frame::Lab { lab.breit_momentum(momentum) } else { momentum };
        Self { momentum, pt, slope: lab.slope(momentum) }
    }

    /// The jet with the larger pT, and then the other. Only their momenta and pT have a meaning.
    #[inline(always)]
    pub fn ordered(self, other: Self) -> (Self, Self) {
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

/// How a measurement makes its jets. Without an algorithm it has none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clustering {
    pub algorithm: Option<Algorithm>,
    pub frame: Frame,
}

impl Clustering {
    #[inline(always)]
    pub fn of_two_partons<L: Lanes>(self, event: &Event<L, 2>, lab: &Laboratory<L>) -> [Jet<L>; 2] {
        let [mut a, mut b] = event.outgoing;
        let all = a.minus.gt(0.0);
        let (first, second) = match self.algorithm {
            None => (all & !all, all & !all),
            Some(Algorithm::Jade(jade)) => {
                let resolved = jade::resolved(jade, event, lab);
                (resolved, resolved)
            }
            // In the Breit frame two partons are back to back, so no radius merges them.
            Some(_) if self.frame == Frame::Breit => (all, all),
            Some(Algorithm::Kt(kt) | Algorithm::AntiKt(kt)) => {
                a = lab.momentum(a);
                b = lab.momentum(b);
                let (both, merged) = kt::merge_last_two(kt, a, b);
                a = both.or(merged, a);
                (all, all & !merged)
            }
        };
        [Jet::new(a, first, self.frame, lab), Jet::new(b, second, self.frame, lab)]
    }

    #[inline(always)]
    pub fn of_three_partons<L: Lanes>(
        self,
        event: &Event<L, 3>,
        lab: &Laboratory<L>,
    ) -> [Jet<L>; 3] {
        let never = event.leptons.q2.lt(0.0);
        let ([a, b, c], exist) = match self.algorithm {
            None => (event.outgoing, [never; 3]),
            Some(Algorithm::Jade(jade)) => {
                let ([a, b], two_jets) = jade::cluster(jade, event, lab);
                ([a, b, b], [two_jets, two_jets, never])
            }
            Some(algorithm @ (Algorithm::Kt(kt) | Algorithm::AntiKt(kt))) => {
                let mut partons = event.outgoing;
                if self.frame == Frame::Lab {
                    for parton in &mut partons {
                        *parton = lab.momentum(*parton);
                    }
                }
                kt::cluster(kt, matches!(algorithm, Algorithm::AntiKt(_)), self.frame, partons)
            }
        };
        [
            Jet::new(a, exist[0], self.frame, lab),
            Jet::new(b, exist[1], self.frame, lab),
            Jet::new(c, exist[2], self.frame, lab),
        ]
    }
}
