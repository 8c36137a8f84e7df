//! The anomalous dimensions at one complex n, from the `ekore` crate.

use ekore::anomalous_dimensions::unpolarized::spacelike::{gamma_ns_qcd, gamma_singlet_qcd};
use ekore::constants::{PID_NSM, PID_NSP};
use ekore::harmonics::cache::Cache;

use super::Order;
use super::matrix::{Operator, Singlet};
use crate::numerics::mellin::Complex64;

/// df/d ln μ² = −(a γ₀ + a² γ₁) f, with a = αs/4π.
pub struct AnomalousDimensions {
    order: Order,
    harmonic_sums: Cache,
}

impl AnomalousDimensions {
    pub fn new(n: Complex64, order: Order) -> Self {
        Self { order, harmonic_sums: Cache::new(n) }
    }

    /// \[γ₀, γ₁\]; at leading order γ₁ is zero.
    pub fn with_flavours(&mut self, flavours: u8) -> [Operator; 2] {
        let loops = usize::from(self.order.loops());
        let sums = &mut self.harmonic_sums;
        let singlet = gamma_singlet_qcd(loops, sums, flavours, [0; 4]);
        let plus = gamma_ns_qcd(loops, PID_NSP, sums, flavours, [0; 3]);
        let minus = gamma_ns_qcd(loops, PID_NSM, sums, flavours, [0; 3]);
        [0, 1].map(|k| {
            let [[qq, qg], [gq, gg]] = singlet[k];
            Operator { singlet: Singlet { qq, qg, gq, gg }, plus: plus[k], minus: minus[k] }
        })
    }
}
