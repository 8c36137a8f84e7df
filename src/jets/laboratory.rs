//! The laboratory frame. Events are made in the Breit frame, but cuts on directions are made here.
//!
//! The proton runs along +z in both frames, and the scattered lepton has the azimuth zero. With the
//! beams' momenta P and k, a momentum p has E − pz = p·P/Ep and E + pz = p·k/Ee in the laboratory.

use super::acceptance::Beams;
use super::momentum::Momentum;
use crate::numerics::interval::Interval;
use crate::numerics::simd::{Lanes, Mask, Real};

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

    pub fn lane(&self, lane: usize) -> Laboratory<f64> {
        Laboratory {
            proton: self.proton.lane(lane),
            forward: self.forward.lane(lane),
            backward: self.backward.lane(lane),
        }
    }

    /// In the Breit frame the proton has E + pz = Q/x.
    #[inline(always)]
    pub fn bjorken_x(&self, q2: Real<L>) -> Real<L> {
        q2.sqrt() / self.proton.plus
    }

    /// The unit vector whose product with a momentum is its energy in the laboratory.
    #[inline(always)]
    pub fn time(&self) -> Momentum<L> {
        (self.forward + self.backward) * self.proton.plus.constant(0.5)
    }

    /// pz/pT in the laboratory.
    #[inline(always)]
    pub fn slope(&self, p: Momentum<L>) -> Real<L> {
        let plus = p.dot(self.backward);
        let minus = p.dot(self.forward);
        0.5 * (plus - minus) / (plus * minus - p.mass2()).abs().sqrt()
    }

    /// Whether s·|s| lies in `range`, for the [slope](Self::slope) s. That needs no root and no division.
    #[inline(always)]
    pub fn has_signed_slope2_in(&self, p: Momentum<L>, range: Interval) -> Mask<L> {
        let plus = p.dot(self.backward);
        let minus = p.dot(self.forward);
        let pt2 = (plus * minus - p.mass2()).abs();
        let signed_pz2 = 0.25 * (plus - minus) * (plus - minus).abs();
        signed_pz2.ge(range.min * pt2) & signed_pz2.lt(range.max * pt2)
    }

    /// Takes a momentum from the Breit frame to the laboratory. Its px loses the multiple of E − pz
    /// that leaves the incoming lepton without any.
    #[inline(always)]
    pub fn momentum(&self, p: Momentum<L>) -> Momentum<L> {
        Momentum {
            plus: p.dot(self.backward),
            minus: p.dot(self.forward),
            x: p.x - self.backward.x / self.backward.minus * p.minus,
            y: p.y,
        }
    }

    /// The inverse of [`Self::momentum`].
    #[inline(always)]
    pub fn breit_momentum(&self, p: Momentum<L>) -> Momentum<L> {
        let boost = 0.5 * self.forward.plus;
        let tilt = self.backward.x / self.backward.minus;
        let minus = p.minus / boost;
        Momentum {
            plus: boost * p.plus + tilt * (2.0 * p.x + tilt * minus),
            minus,
            x: p.x + tilt * minus,
            y: p.y,
        }
    }
}
