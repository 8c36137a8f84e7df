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
    let over_gh = p.over_s(g, h);
    let over_t = [p.over_t(quark, g, h), p.over_t(g, h, antiquark)];
    let mut opposite = over_gh.constant(0.0);
    for [plus, minus] in [[g, h], [h, g]] {
        opposite += opposite_helicities(p, [quark, plus, minus, antiquark], over_t);
    }
    equal_helicities(p, [quark, g, h, antiquark]) + opposite * over_gh * over_gh
}

/// The part of [`two_gluons`] in which the gluons have the same helicity. The amplitudes are single
/// terms, ⟨45⟩²\[56\]/(⟨12⟩⟨23⟩⟨34⟩) and its like, so their squares need no spinors.
#[inline(always)]
fn equal_helicities<L: Lanes>(p: &Spinors<L>, [p1, p2, p3, p4]: [Leg; 4]) -> Real<L> {
    let [p5, p6] = Leg::LEPTONS[0];
    let numerators = p.s(p4, p5).squared()
        + p.s(p4, p6).squared()
        + p.s(p1, p5).squared()
        + p.s(p1, p6).squared();
    let one = (p.over_s(p1, p2) * p.over_s(p3, p4)).abs();
    let other = (p.over_s(p1, p3) * p.over_s(p2, p4)).abs();
    let ordered = (one + other) * p.over_s(p2, p3).abs();
    let abelian = one * other * p.s(p1, p4).abs();
    numerators * p.s(p5, p6).abs() * (CA * ordered - (1.0 / CA) * abelian)
}

/// The part of [`two_gluons`] from 0 → q⁺(1) g⁺(2) g⁻(3) q̄⁻(4) ℓ⁻(5) ℓ⁺(6), times s₂₃². The two colour
/// orders share their spinor chains, and the two helicities of the leptons share the coefficients.
#[inline(always)]
fn opposite_helicities<L: Lanes>(
    p: &Spinors<L>,
    [p1, p2, p3, p4]: [Leg; 4],
    [over_t123, over_t234]: [Real<L>; 2],
) -> Real<L> {
    let at_quark = p.b(p1, p2) * over_t123;
    let at_antiquark = p.a(p3, p4) * over_t234;
    let over_a12 = p.over_a(p1, p2);
    let over_b34 = p.over_b(p3, p4);
    let c_left = p.a(p3, p1) * over_a12 * at_quark;
    let c_right = p.b(p4, p2) * over_b34 * at_antiquark;
    let c_both = over_a12 * over_b34;
    let squares_ratio = p.b(p1, p2) * p.over_b(p1, p3);
    let angles_ratio = p.a(p3, p4) * p.over_a(p2, p4);
    let d_left = squares_ratio * at_quark;
    let d_right = angles_ratio * at_antiquark;
    let d_neither = squares_ratio * angles_ratio;

    let mut squares = over_t123.constant(0.0);
    let mut interference = squares;
    for [p5, p6] in Leg::LEPTONS {
        let a45 = p.a(p4, p5);
        let b16 = p.b(p1, p6);
        let left = p.chain(p3, p1, p2, p6);
        let right = p.chain(p5, p3, p4, p2);
        let closed_right = b16 * right;
        let plus_first = left * (c_left * a45 - c_both * right) - c_right * closed_right;
        let minus_first = d_right * closed_right + a45 * (d_neither * b16 - d_left * left);
        squares += plus_first.norm_sqr() + minus_first.norm_sqr();
        interference += plus_first.interference(minus_first);
    }
    (CA - 1.0 / CA) * squares - 2.0 / CA * interference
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
