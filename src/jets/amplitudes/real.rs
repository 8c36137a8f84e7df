//! The squared three-parton amplitudes, per e⁴g⁴
//! (Bern, Dixon and Kosower, Nucl. Phys. B513 (1998) 3).

use super::spinors::Leg::{First, In, Second, Third};
use super::spinors::{Leg, Spinors};
use crate::jets::channels::{Channels, charge_sum};
use crate::numerics::simd::{Complex, Lanes, Real};
use crate::qcd::CA;

/// Each final parton, followed by the other two.
const ROTATIONS: [[Leg; 3]; 3] =
    [[First, Second, Third], [Second, Third, First], [Third, First, Second]];

/// Averaged over initial spins and colours, summed over final flavours, and averaged over the six
/// assignments of the final momenta: what a flavour-blind jet algorithm sees.
#[inline(always)]
pub fn real_emission<L: Lanes>(p: &Spinors<L>, flavours: u8) -> Channels<Real<L>> {
    const GLUON_STATES: f64 = 32.0;
    const QUARK_STATES: f64 = 12.0;
    let over_s56 = p.over_s(Leg::LeptonIn, Leg::LeptonOut);
    let zero = over_s56.constant(0.0);
    let mut gluon = zero;
    let mut charged = zero;
    let mut neutral = zero;
    for [a, b, c] in ROTATIONS {
        // Exchanging b and c changes nothing here, so each of these stands for two assignments.
        let mut squares = [zero; 2];
        for (square, legs) in squares.iter_mut().zip([[b, In, a, c], [a, b, c, In]]) {
            *square = two_gluons(p, legs);
        }
        let quarks = four_quarks(p, [a, b, c]);
        gluon += 2.0 * squares[0];
        // The two final gluons are identical, and so are two final quarks of one flavour.
        charged += squares[1] + f64::from(flavours) * quarks.own_line + quarks.exchange / CA;
        neutral += quarks.other_line;
    }
    let common = 8.0 * (CA * CA - 1.0) / 6.0 * over_s56 * over_s56;
    let charges = charge_sum(flavours);
    Channels::from_charges(
        gluon * common * (charges / GLUON_STATES),
        charged * common * (1.0 / QUARK_STATES),
        neutral * common * (charges / QUARK_STATES),
    )
}

/// Σ [N(|A|² + |A′|²) − |A + A′|²/N] of 0 → q g g q̄ ℓ ℓ̄, times s₅₆², where A′ has the gluons in
/// the other order.
#[inline(always)]
fn two_gluons<L: Lanes>(p: &Spinors<L>, [quark, g, h, antiquark]: [Leg; 4]) -> Real<L> {
    let zero = p.s(g, h).constant(0.0);
    let mut squares = zero;
    let mut interference = zero;
    let over_t = [p.over_t(quark, g, h), p.over_t(g, h, antiquark)];
    for [p5, p6] in Leg::LEPTONS {
        let one = Ordered::new(p, [quark, g, h, antiquark, p5, p6], over_t);
        let other = Ordered::new(p, [quark, h, g, antiquark, p5, p6], over_t);
        for (a, b) in [
            (one.plus_plus, other.plus_plus),
            (one.minus_minus, other.minus_minus),
            (one.plus_minus, other.minus_plus),
            (one.minus_plus, other.plus_minus),
        ] {
            squares += a.norm_sqr() + b.norm_sqr();
            interference += a.interference(b);
        }
    }
    (CA - 1.0 / CA) * squares - 2.0 / CA * interference
}

/// The colour-ordered amplitudes of 0 → q⁺(1) g(2) g(3) q̄⁻(4) ℓ⁻(5) ℓ⁺(6), times s₅₆, by the
/// helicities of the gluons.
struct Ordered<L> {
    plus_plus: Complex<L>,
    minus_minus: Complex<L>,
    plus_minus: Complex<L>,
    minus_plus: Complex<L>,
}

impl<L: Lanes> Ordered<L> {
    #[inline(always)]
    fn new(p: &Spinors<L>, legs: [Leg; 6], [over_t123, over_t234]: [Real<L>; 2]) -> Self {
        let [p1, p2, p3, p4, p5, p6] = legs;
        let a45 = p.a(p4, p5);
        let b16 = p.b(p1, p6);
        let over_a12 = p.over_a(p1, p2);
        let over_a34 = p.over_a(p3, p4);
        let over_b12 = p.over_b(p1, p2);
        let over_b34 = p.over_b(p3, p4);
        let left = p.chain(p3, p1, p2, p6) * over_a12;
        let right = p.chain(p5, p3, p4, p2) * over_b34;
        let plus_minus = p.a(p3, p1) * p.b(p1, p2) * over_t123 * a45 * left
            - (p.a(p3, p4) * p.b(p4, p2) * over_t234 * b16 + left) * right;
        let left = p.b(p1, p3) * over_b12 * a45;
        let right = p.a(p2, p4) * over_a34 * b16;
        let minus_plus = right * (p.a(p2, p4) * over_t234 * p.chain(p5, p2, p4, p3) + left)
            - left * (p.b(p1, p3) * over_t123 * p.chain(p2, p1, p3, p6));
        Self {
            plus_plus: a45.squared() * p.b(p5, p6) * (over_a12 * p.over_a(p2, p3) * over_a34),
            minus_minus: b16.squared() * p.a(p6, p5) * (over_b12 * p.over_b(p2, p3) * over_b34),
            plus_minus: plus_minus * p.over_s(p2, p3),
            minus_plus: minus_plus * p.over_s(p2, p3),
        }
    }
}

/// The squares of γ* q → q Q Q̄, times s₅₆². The interference between a photon on one quark line
/// and on the other is odd under Q ↔ Q̄, and drops out of the sum over assignments.
struct FourQuarks<L> {
    /// The photon couples to the line of the incoming quark.
    own_line: Real<L>,
    /// It couples to the line of Q.
    other_line: Real<L>,
    /// The interference of the two pairings of identical quarks.
    exchange: Real<L>,
}

/// Summed over the two assignments in which `lone` is Q̄.
#[inline(always)]
fn four_quarks<L: Lanes>(p: &Spinors<L>, [lone, b, c]: [Leg; 3]) -> FourQuarks<L> {
    let zero = p.s(b, c).constant(0.0);
    let mut sums = FourQuarks { own_line: zero, other_line: zero, exchange: zero };
    for leptons in Leg::LEPTONS {
        let mut pairings = [Complex::new(zero, zero); 2];
        for (pairing, [q, other]) in pairings.iter_mut().zip([[b, c], [c, b]]) {
            let own = photon_on_outer_line(p, [q, other, lone, In], leptons);
            let foreign = photon_on_outer_line(p, [other, q, In, lone], leptons);
            // The other helicity of Q gives the same squares, in another assignment.
            sums.own_line += 2.0 * own.norm_sqr();
            sums.other_line += 2.0 * foreign.norm_sqr();
            *pairing = own + foreign;
        }
        sums.exchange += 2.0 * pairings[0].interference(pairings[1]);
    }
    sums
}

/// 0 → q⁺(1) Q⁺(2) Q̄⁻(3) q̄⁻(4) ℓ⁻(5) ℓ⁺(6) with the photon on the line of q, times s₅₆.
#[inline(always)]
fn photon_on_outer_line<L: Lanes>(
    p: &Spinors<L>,
    [p1, p2, p3, p4]: [Leg; 4],
    [p5, p6]: [Leg; 2],
) -> Complex<L> {
    let left = p.b(p1, p2) * p.a(p5, p4) * p.chain(p3, p1, p2, p6) * p.over_t(p1, p2, p3);
    let right = p.a(p3, p4) * p.b(p6, p1) * p.chain(p5, p3, p4, p2) * p.over_t(p2, p3, p4);
    (left + right) * p.over_s(p2, p3)
}
