//! The squared two-parton amplitudes, per e⁴g², averaged over initial spins and colours
//! (Méndez, Nucl. Phys. B145 (1978) 199).

use crate::jets::momentum::{Leptons, Momentum};
use crate::numerics::simd::{Lanes, Real};
use crate::qcd::{CF, TR};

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
        let k = leptons.incoming;
        let k_out = leptons.outgoing;
        let ak = a.dot(k);
        let ak_out = a.dot(k_out);
        let bk = b.dot(k);
        let bk_out = b.dot(k_out);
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

    /// |M|² for a configuration from [`Self::fusion`], summed over quarks whose squared charges add up to `charges`.
    #[inline(always)]
    pub fn with_incoming_gluon(&self, charges: f64) -> Real<L> {
        4.0 * TR * charges * self.f * self.propagators
    }

    /// |M|² for a configuration from [`Self::compton`], with a quark of unit charge.
    #[inline(always)]
    pub fn with_incoming_quark(&self) -> Real<L> {
        -4.0 * CF * self.f * self.propagators
    }

    /// The share of |M|² in which the gluon is linearly polarised along `v`, where v·g = 0 and
    /// v² = `v2`. Dipoles need it for their spin correlations. Its mean over the azimuth is 1/2.
    #[inline(always)]
    pub fn polarised_share(&self, v: Momentum<L>, v2: Real<L>) -> Real<L> {
        let Self { a, b, gluon: g, leptons, .. } = *self;
        let k = leptons.incoming + leptons.outgoing;
        let va = v.dot(a);
        let vb = v.dot(b);
        let vk = v.dot(k);
        let ga = g.dot(a);
        let gb = g.dot(b);
        let gk = g.dot(k);
        // The field strength, W(x, y) = v·x g·y − v·y g·x.
        let w_ab = va * gb - vb * ga;
        let w_ak = va * gk - vk * ga;
        let w_bk = vb * gk - vk * gb;
        let t = w_ab * (a - b).dot(k) + w_ak * gb + w_bk * ga;
        let squares = (leptons.q2 * w_ab).squared() + t * t;
        0.5 + (self.crossed + squares * self.propagators / (4.0 * v2)) / self.f
    }
}
