//! The variables that are computed from an event's partons and jets.
//!
//! Q², x and y are not among them, since their ranges are limits of the phase space. Nor is pT, which
//! every entry has for the sake of its scale.

use super::clustering::Jet;
use super::laboratory::Laboratory;
use super::momentum::{Event, Momentum};
use super::process::{Frame, JetObservable, Process};
use crate::numerics::simd::{Lanes, Real};
use crate::partonic::Variable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// The pT of the hardest jet.
    LeadingPt,
    /// M = √((p₁ + p₂)²), with the jets' own masses.
    Mass,
    /// x·(1 + M²/Q²), which at Born level is the incoming parton's momentum fraction.
    Xi,
    /// |η₁ − η₂|/2, in the frame of the clustering.
    EtaStar,
    /// The mean pseudorapidity of the entry's jets, in this frame.
    Eta(Frame),
    /// 1 − T, with the thrust T = Σ|pz|/Σ|p| of the current hemisphere along the photon
    /// (Antonelli, Dasgupta and Salam, JHEP 02 (2000) 001).
    Tau,
}

impl JetObservable {
    /// What the observable can be binned in.
    pub(super) fn quantities(&self) -> Vec<(Variable, Quantity)> {
        let eta_lab = (Variable::ETA_LAB, Quantity::Eta(Frame::Lab));
        let eta_breit = (Variable::ETA_BREIT, Quantity::Eta(Frame::Breit));
        match self {
            Self::Dijets(_) => vec![
                (Variable::LEADING_PT, Quantity::LeadingPt),
                (Variable::MASS, Quantity::Mass),
                (Variable::XI, Quantity::Xi),
                (Variable::ETA_STAR, Quantity::EtaStar),
                eta_lab,
                eta_breit,
            ],
            Self::InclusiveJets => vec![eta_lab, eta_breit],
            Self::Thrust => vec![(Variable::TAU, Quantity::Tau)],
            Self::TwoPlusOne | Self::Own(_) => Vec::new(),
        }
    }
}

impl Process {
    /// All that its bins may have ranges of.
    pub fn variables(&self) -> Vec<Variable> {
        let mut all = vec![Variable::Q2, Variable::X, Variable::Y];
        if let Some(own) = &self.own {
            all.extend_from_slice(&own.variables);
        } else if self.observable != JetObservable::Thrust {
            all.push(Variable::PT);
        }
        all.extend(self.observable.quantities().into_iter().map(|(variable, _)| variable));
        all
    }
}

/// Σ E and Σ|pz| over the partons of the current hemisphere, which is pz < 0 in the Breit frame.
#[inline(always)]
pub fn current_hemisphere<L: Lanes, const N: usize>(event: &Event<L, N>) -> (Real<L>, Real<L>) {
    let mut energy = event.leptons.q2.constant(0.0);
    let mut longitudinal = energy;
    for parton in &event.outgoing {
        let is_current = parton.plus.lt(parton.minus);
        energy += is_current.select(0.5 * (parton.minus + parton.plus), 0.0);
        longitudinal += is_current.select(0.5 * (parton.minus - parton.plus), 0.0);
    }
    (energy, longitudinal)
}

/// η = asinh(pz/pT) in `frame`, of a momentum in the Breit frame.
#[inline(always)]
fn pseudorapidity<L: Lanes>(p: Momentum<L>, frame: Frame, lab: &Laboratory<L>) -> Real<L> {
    let slope = if frame == Frame::Lab { lab.slope(p) } else { p.slope() };
    let size = (slope.abs() + (1.0 + slope * slope).sqrt()).ln();
    slope.lt(0.0).select(-size, size)
}

impl Quantity {
    /// The value for one entry. Its `jets` were clustered in `frame`, and the harder comes first. The
    /// entry of a single jet has that jet twice.
    #[inline(always)]
    pub fn of<L: Lanes, const N: usize>(
        self,
        event: &Event<L, N>,
        jets: [&Jet<L>; 2],
        frame: Frame,
        lab: &Laboratory<L>,
    ) -> Real<L> {
        let q2 = event.leptons.q2;
        match self {
            Self::LeadingPt => jets[0].pt,
            Self::Mass | Self::Xi => {
                let mass2 = (jets[0].momentum + jets[1].momentum).mass2();
                if self == Self::Mass {
                    mass2.max(0.0).sqrt()
                } else {
                    lab.bjorken_x(q2) * (1.0 + mass2 / q2)
                }
            }
            Self::EtaStar | Self::Eta(_) => {
                let frame = if let Self::Eta(own) = self { own } else { frame };
                let mut etas = [q2; 2];
                for (eta, jet) in etas.iter_mut().zip(jets) {
                    *eta = pseudorapidity(jet.momentum, frame, lab);
                }
                0.5 * if self == Self::EtaStar {
                    (etas[0] - etas[1]).abs()
                } else {
                    etas[0] + etas[1]
                }
            }
            Self::Tau => {
                let (energy, longitudinal) = current_hemisphere(event);
                1.0 - longitudinal / energy
            }
        }
    }
}
