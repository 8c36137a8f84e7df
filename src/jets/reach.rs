//! How far the events of one bin can reach in Q², pT, ξ and the scales.

use super::acceptance::Acceptance;
use super::bin::JetBin;
use super::process::{Dijets, Frame, JetObservable, Process, Scale};
use crate::numerics::interval::Interval;
use crate::partonic::Variable;

const POSITIVE: Interval = Interval::new(0.0, f64::INFINITY);

/// Limits that no event of one bin can exceed. The nodes of its table must cover them.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub q2: Interval,
    /// The pT that enters the scales.
    pub pt: Interval,
    /// The incoming parton's momentum fraction is at least this.
    pub xi_min: f64,
    pub renormalisation2: Interval,
    pub factorisation2: Interval,
}

impl Process {
    pub(super) fn acceptance(&self, x: Interval, y: Interval) -> Acceptance {
        Acceptance::new(self.beams, &self.event_cuts, x, y)
    }

    /// The range of Q² that is left of `bin`, and the largest y·S = Q² + W² in it.
    fn q2_and_largest_ys(&self, bin: &JetBin) -> (Interval, f64) {
        let acceptance = self.acceptance(bin.range(&Variable::X), bin.range(&Variable::Y));
        let q2 = acceptance.clip(bin.range(&Variable::Q2));
        (q2, acceptance.largest_y(q2) * self.beams.s())
    }

    /// Whether the binned pT is that of jets in the Breit frame. At Born level it is then the pT of
    /// both partons.
    pub(super) fn has_breit_jets(&self) -> bool {
        let counts_jets = !matches!(self.observable, JetObservable::Thrust | JetObservable::Own(_));
        counts_jets && self.frame == Frame::Breit
    }

    /// The values of the binned pT that the jet cuts allow.
    pub fn allowed_pt(&self) -> Interval {
        let mut pt = self.jet_cuts.pt.intersection(POSITIVE);
        match self.observable {
            JetObservable::Dijets(Dijets { leading_pt_min, .. }) => {
                pt.min = pt.min.max((pt.min + leading_pt_min) / 2.0);
            }
            JetObservable::Own(_) => return POSITIVE,
            JetObservable::InclusiveJets | JetObservable::TwoPlusOne | JetObservable::Thrust => {}
        }
        pt
    }

    /// Limits for `bin`. Its `q2` or `pt` is empty if the cuts and the beam energies leave no room.
    pub fn reach(&self, bin: &JetBin) -> Reach {
        let (q2, largest_ys) = self.q2_and_largest_ys(bin);
        let largest_w = (largest_ys - q2.min).max(0.0).sqrt();
        // In the Breit frame the partons' mass is at least the sum of their pT, and at most W. A single
        // jet of two partons can hold more than half of that sum, but not two thirds.
        let mass_per_pt =
            if matches!(self.observable, JetObservable::Dijets(_)) { 2.0 } else { 1.5 };
        let possible = match &self.own {
            Some(own) => own.scales(self.beams),
            None if self.has_breit_jets() => Interval::new(0.0, largest_w / mass_per_pt),
            None => Interval::new(0.0, self.beams.s().sqrt() / 2.0),
        };
        // The mean pT of two jets lies between half the larger one and all of it.
        let leading = bin.range(&Variable::LEADING_PT);
        let mean = Interval::new(leading.min / 2.0, leading.max);
        let limits = [self.allowed_pt(), possible, mean];
        let pt = limits.into_iter().fold(bin.range(&Variable::PT), Interval::intersection);
        let least_mass = if self.has_breit_jets() { mass_per_pt * pt.min } else { 0.0 };
        let range_of = |scale: Scale| {
            let squared = |q2, pt| scale.squared(bin.range(&Variable::Q2), q2, pt);
            Interval::new(squared(q2.min, pt.min), squared(q2.max, pt.max))
        };
        Reach {
            q2,
            pt,
            xi_min: ((q2.min + least_mass.powi(2)) / largest_ys).max(bin.range(&Variable::X).min),
            renormalisation2: range_of(self.scale),
            factorisation2: range_of(self.factorisation_scale.unwrap_or(self.scale)),
        }
    }

    /// A range that holds the Breit-frame pT of the two partons of every Born event in `bin`. If it is
    /// empty, the bin has no Born term.
    ///
    /// The two partons have one pT, and their mass M gives the other variables of dijets:
    /// M = 2·pT·cosh η*, M² = ξ·y·S − Q², and M = Q·exp(η) with their mean η in the Breit frame.
    pub fn born_pt(&self, bin: &JetBin) -> Interval {
        if !self.has_breit_jets() {
            return POSITIVE;
        }
        let pt = bin.range(&Variable::PT).intersection(self.allowed_pt());
        let JetObservable::Dijets(cuts) = self.observable else { return pt };
        let (q2, largest_ys) = self.q2_and_largest_ys(bin);
        let eta = bin.range(&Variable::ETA_BREIT);
        let largest_mass2 = bin.range(&Variable::XI).max.min(1.0) * largest_ys - q2.min;
        let mass = [
            Interval::new(cuts.mass_min, largest_mass2.max(0.0).sqrt()),
            Interval::new(q2.min.sqrt() * eta.min.exp(), q2.max.sqrt() * eta.max.exp()),
        ];
        let mass = mass.into_iter().fold(bin.range(&Variable::MASS), Interval::intersection);
        if mass.is_empty() {
            return Interval::new(0.0, 0.0);
        }
        let cosh = bin.range(&Variable::ETA_STAR).intersection(POSITIVE).map(f64::cosh);
        let limits = [
            Interval::new(cuts.leading_pt_min, f64::INFINITY),
            bin.range(&Variable::LEADING_PT),
            Interval::new(mass.min / (2.0 * cosh.max), mass.max / (2.0 * cosh.min)),
        ];
        limits.into_iter().fold(pt, Interval::intersection)
    }
}
