//! The electromagnetic coupling.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use crate::numerics::simd::{Lanes, Real};

const THOMSON_LIMIT: f64 = 1.0 / 137.036;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum AlphaEm {
    #[default]
    Running,
    Fixed(f64),
}

impl AlphaEm {
    /// The parametrisation of the running coupling begins at this Q², in GeV².
    pub const LOWEST_Q2: f64 = 0.09;

    /// With the leptons' vacuum polarisation, and the hadrons' as parametrised by Burkhardt,
    /// Jegerlehner, Penso and Verzegnassi, Z. Phys. C43 (1989) 497.
    #[inline(always)]
    pub fn at<L: Lanes>(self, q2: Real<L>) -> Real<L> {
        if let Self::Fixed(value) = self {
            return q2.constant(value);
        }
        let kappa = THOMSON_LIMIT / (3.0 * PI);
        let low = q2.lt(9.0);
        let ln_q2 = q2.ln();
        let ln_hadronic = (1.0 + low.select(3.927 * q2, q2)).ln();
        let hadrons =
            q2.lt(1e4).select(0.00165 + 0.00299 * ln_hadronic, 0.00221 + 0.00293 * ln_hadronic);
        let shift = low.select(
            kappa * (16.32 + 2.0 * ln_q2) + 0.00238 * ln_hadronic,
            kappa * (13.4955 + 3.0 * ln_q2) + hadrons,
        );
        THOMSON_LIMIT / (1.0 - shift)
    }
}
