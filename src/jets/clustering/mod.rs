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
}

impl<L: Lanes> Jet<L> {
    /// From their `momenta` in the `frame` of the clustering.
    #[inline(always)]
    fn all<const N: usize>(
        momenta: [Momentum<L>; N],
        exist: [Mask<L>; N],
        frame: Frame,
        lab: &Laboratory<L>,
    ) -> [Self; N] {
        let mut jets = [Self { momentum: momenta[0], pt: momenta[0].x }; N];
        for (index, jet) in jets.iter_mut().enumerate() {
            let own = momenta[index];
            let momentum = if frame == Frame::Lab { lab.breit_momentum(own) } else { own };
            *jet = Self { momentum, pt: exist[index].select(own.pt(), -1.0) };
        }
        jets
    }

    /// The jet with the larger pT, and then the other.
    #[inline(always)]
    pub fn ordered(self, other: Self) -> (Self, Self) {
        let first = self.pt.ge(other.pt);
        (
            Self { momentum: self.momentum.or(first, other.momentum), pt: self.pt.max(other.pt) },
            Self { momentum: other.momentum.or(first, self.momentum), pt: self.pt.min(other.pt) },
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
        let mut momenta = self.in_frame(event.outgoing, lab);
        let all = event.outgoing[0].minus.gt(0.0);
        let exist = match self.algorithm {
            None => [all & !all; 2],
            Some(Algorithm::Jade(jade)) => [jade::resolved(jade, event, lab); 2],
            // In the Breit frame two partons are back to back, so no radius merges them.
            Some(_) if self.frame == Frame::Breit => {
                let pt = momenta[0].pt();
                return [Jet { momentum: momenta[0], pt }, Jet { momentum: momenta[1], pt }];
            }
            Some(Algorithm::Kt(kt) | Algorithm::AntiKt(kt)) => {
                let (both, merged) = kt::merge_last_two(kt, momenta[0], momenta[1]);
                momenta[0] = both.or(merged, momenta[0]);
                [all, all & !merged]
            }
        };
        Jet::all(momenta, exist, self.frame, lab)
    }

    #[inline(always)]
    fn in_frame<L: Lanes, const N: usize>(
        self,
        mut partons: [Momentum<L>; N],
        lab: &Laboratory<L>,
    ) -> [Momentum<L>; N] {
        if self.frame == Frame::Lab {
            for parton in &mut partons {
                *parton = lab.momentum(*parton);
            }
        }
        partons
    }

    #[inline(always)]
    pub fn of_three_partons<L: Lanes>(
        self,
        event: &Event<L, 3>,
        lab: &Laboratory<L>,
    ) -> [Jet<L>; 3] {
        let never = event.leptons.q2.lt(0.0);
        let (momenta, exist) = match self.algorithm {
            None => (event.outgoing, [never; 3]),
            Some(Algorithm::Jade(jade)) => {
                let ([a, b], two_jets) = jade::cluster(jade, event, lab);
                ([a, b, b], [two_jets, two_jets, never])
            }
            Some(algorithm @ (Algorithm::Kt(kt) | Algorithm::AntiKt(kt))) => {
                let partons = self.in_frame(event.outgoing, lab);
                kt::cluster(kt, matches!(algorithm, Algorithm::AntiKt(_)), self.frame, partons)
            }
        };
        Jet::all(momenta, exist, self.frame, lab)
    }
}
