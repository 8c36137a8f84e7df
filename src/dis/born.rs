//! The squared two-parton amplitudes, per e⁴g², averaged over initial spins and colours
//! (Méndez, Nucl. Phys. B145 (1978) 199).

use super::momentum::{Leptons, Momentum};
use crate::qcd::{CF, TR};
use crate::simd::{Lanes, Real};

/// A Born configuration with all momenta outgoing: two quarks and a gluon.
#[derive(Clone, Copy)]
pub struct Born<L> {
    a: Momentum<L>,
    b: Momentum<L>,
    gluon: Momentum<L>,
    leptons: Leptons<L>,
    /// F = (a·k)² + (a·k′)² + (b·k)² + (b·k′)²
    f: Real<L>,
    /// a·k b·k′ + a·k′ b·k
    crossed: Real<L>,
    /// 1/(a·g b·g Q²)
    propagators: Real<L>,
}

impl<L: Lanes> Born<L> {
    /// γ* g(p) → q(a) q̄(b)
    #[inline(always)]
    pub fn fusion(leptons: Leptons<L>, p: Momentum<L>, a: Momentum<L>, b: Momentum<L>) -> Self {
        Self::new(leptons, a, b, -p)
    }

    /// γ* q(p) → q(a) g(b)
    #[inline(always)]
    pub fn compton(leptons: Leptons<L>, p: Momentum<L>, a: Momentum<L>, b: Momentum<L>) -> Self {
        Self::new(leptons, -p, a, b)
    }

    #[inline(always)]
    fn new(leptons: Leptons<L>, a: Momentum<L>, b: Momentum<L>, gluon: Momentum<L>) -> Self {
        let (k, k_out) = (leptons.incoming, leptons.outgoing);
        let (ak, ak_out, bk, bk_out) = (a.dot(k), a.dot(k_out), b.dot(k), b.dot(k_out));
        Self {
            a,
            b,
            gluon,
            leptons,
            f: ak * ak + ak_out * ak_out + bk * bk + bk_out * bk_out,
            crossed: ak * bk_out + ak_out * bk,
            propagators: 1.0 / (a.dot(gluon) * b.dot(gluon) * leptons.q2),
        }
    }

    /// Of [`Self::fusion`], for quarks whose squared charges add up to `charges`.
    #[inline(always)]
    pub fn with_incoming_gluon(&self, charges: f64) -> Real<L> {
        4.0 * TR * charges * self.f * self.propagators
    }

    /// Of [`Self::compton`], for unit charge.
    #[inline(always)]
    pub fn with_incoming_quark(&self) -> Real<L> {
        -4.0 * CF * self.f * self.propagators
    }

    /// The share carried by the gluon's linear polarisation along `v`, where v·g = 0 and
    /// v² = `v2`. Its mean over the azimuth is 1/2.
    #[inline(always)]
    pub fn polarised_share(&self, v: Momentum<L>, v2: Real<L>) -> Real<L> {
        let Self { a, b, gluon: g, leptons, .. } = *self;
        let k = leptons.incoming + leptons.outgoing;
        let (va, vb, vk) = (v.dot(a), v.dot(b), v.dot(k));
        let (ga, gb, gk) = (g.dot(a), g.dot(b), g.dot(k));
        // The field strength, W(x, y) = v·x g·y − v·y g·x.
        let (w_ab, w_ak, w_bk) = (va * gb - vb * ga, va * gk - vk * ga, vb * gk - vk * gb);
        let t = w_ab * (a - b).dot(k) + w_ak * gb + w_bk * ga;
        let squares = (leptons.q2 * w_ab).squared() + t * t;
        0.5 + (self.crossed + squares * self.propagators / (4.0 * v2)) / self.f
    }
}
