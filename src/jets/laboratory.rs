//! The laboratory frame. Events are made in the Breit frame, but cuts on directions are made here.

use super::momentum::Momentum;
use super::process::Beams;
use crate::numerics::simd::{Lanes, Real};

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
    pub fn slope(&self, p: Momentum<L>) -> Real<L> {
        let plus = p.dot(self.backward);
        let minus = p.dot(self.forward);
        0.5 * (plus - minus) / (plus * minus - p.mass2()).abs().sqrt()
    }
}
