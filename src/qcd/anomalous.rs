//! The anomalous dimensions at one complex n, from the `ekore` crate.
//!
//! The three-loop ones are the parametrisations of Moch, Vermaseren and Vogt, Nucl. Phys. B688 (2004)
//! 101 and B691 (2004) 129.

use ekore::anomalous_dimensions::unpolarized::spacelike::{gamma_ns_qcd, gamma_singlet_qcd};
use ekore::constants::{PID_NSM, PID_NSP, PID_NSV};
use ekore::harmonics::cache::Cache;

use super::Order;
use super::matrix::{Operator, Singlet};
use crate::numerics::mellin::Complex64;
use crate::numerics::memo::Memo;

/// Predictions return to the same points of the same few contours, so these are worth keeping.
/// The key is the bits of n, the order and the number of flavours.
static KNOWN: Memo<([u64; 2], Order, u8), [Operator; 3]> = Memo::new(8192);

/// df/d ln μ² = −(a γ₀ + a² γ₁ + a³ γ₂) f, with a = αs/4π.
pub struct AnomalousDimensions {
    n: Complex64,
    order: Order,
    /// They serve for every number of flavours.
    harmonic_sums: Option<Cache>,
}

impl AnomalousDimensions {
    pub fn new(n: Complex64, order: Order) -> Self {
        Self { n, order, harmonic_sums: None }
    }

    /// \[γ₀, γ₁, γ₂\]. Those beyond the order are zero.
    pub fn with_flavours(&mut self, flavours: u8) -> [Operator; 3] {
        let key = ([self.n.re, self.n.im].map(f64::to_bits), self.order, flavours);
        KNOWN.get(key, || {
            let loops = usize::from(self.order.loops());
            let sums = self.harmonic_sums.get_or_insert_with(|| Cache::new(self.n));
            let singlet = gamma_singlet_qcd(loops, sums, flavours, [0; 4]);
            let mut non_singlet = |kind| gamma_ns_qcd(loops, kind, sums, flavours, [0; 3]);
            let plus = non_singlet(PID_NSP);
            let minus = non_singlet(PID_NSM);
            let valence = if self.order >= Order::NNLO { non_singlet(PID_NSV) } else { minus };
            [0, 1, 2].map(|k| {
                let [[qq, qg], [gq, gg]] = singlet[k];
                let singlet = Singlet { qq, qg, gq, gg };
                Operator { singlet, plus: plus[k], minus: minus[k], valence: valence[k] }
            })
        })
    }
}
