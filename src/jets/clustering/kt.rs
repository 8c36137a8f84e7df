//! The kT and anti-kT algorithms for three partons (Ellis and Soper, Phys. Rev. D48 (1993) 3160;
//! Cacciari, Salam and Soyez, JHEP 04 (2008) 063).
//!
//! Of the pairs that are closer than the radius, the one with the smallest distance merges. In the
//! Breit frame that is all, since the three pT add up to zero. In the laboratory they recoil against
//! the lepton, and the pair may go on to merge with the third parton.

use std::f64::consts::FRAC_PI_2;

use crate::jets::momentum::Momentum;
use crate::jets::process::{Frame, KtParameters, Recombination};
use crate::numerics::simd::{Lanes, Mask, Real};

/// The jets of `partons`, which are given in `frame`, and whether each of them exists.
#[inline(always)]
pub fn cluster<L: Lanes>(
    kt: KtParameters,
    anti: bool,
    frame: Frame,
    partons: [Momentum<L>; 3],
) -> ([Momentum<L>; 3], [Mask<L>; 3]) {
    let zero = partons[0].x.constant(0.0);
    let mut pt = [zero; 3];
    for (k, parton) in partons.iter().enumerate() {
        pt[k] = parton.pt();
    }
    let mut least = zero.constant(f64::INFINITY);
    let [mut a, mut b, mut other] = partons;
    let mut dy = zero;
    let mut dphi = zero;
    for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let p = partons[i];
        let q = partons[j];
        // Most pairs point to opposite sides, which no radius of up to π/2 spans.
        let can_merge =
            p.transverse_dot(q).gt(if kt.radius <= FRAC_PI_2 { 0.0 } else { f64::NEG_INFINITY });
        if !can_merge.any() {
            continue;
        }
        let y = (pt[j] * p.minus / (pt[i] * q.minus)).ln();
        let phi = (p.x * q.y - p.y * q.x).atan2(p.transverse_dot(q));
        let separation2 = y * y + phi * phi;
        let hardness = if anti { 1.0 / pt[i].max(pt[j]) } else { pt[i].min(pt[j]) };
        let distance = hardness * hardness * separation2;
        let closest = can_merge & separation2.lt(kt.radius * kt.radius) & distance.lt(least);
        least = closest.select(distance, least);
        (a, b, other) = (p.or(closest, a), q.or(closest, b), partons[k].or(closest, other));
        (dy, dphi) = (closest.select(y, dy), closest.select(phi, dphi));
    }
    let merged = least.lt(f64::INFINITY);
    let always = merged | !merged;
    if !merged.any() {
        return ([a, other, b], [always; 3]);
    }
    let jet = recombine(kt, a, b, dy, dphi).or(merged, a);
    if frame == Frame::Breit {
        return ([jet, other, b], [always, always, !merged]);
    }
    // If the third parton is closer to the beam than the pair's two are to each other, it has become a
    // jet before they merge.
    let to_beam = if anti { kt.radius / other.pt() } else { kt.radius * other.pt() };
    let (all_three, is_close) = merge_last_two(kt, jet, other);
    let merged_again = least.lt(to_beam * to_beam) & is_close;
    ([all_three.or(merged_again, jet), other, b], [always, !merged_again, !merged])
}

/// The jet that `a` and `b` would make, and whether they are closer than the radius. With no other
/// particle left, that alone decides whether they merge, in either algorithm.
#[inline(always)]
pub fn merge_last_two<L: Lanes>(
    kt: KtParameters,
    a: Momentum<L>,
    b: Momentum<L>,
) -> (Momentum<L>, Mask<L>) {
    a.x.in_own_frame(
        #[inline(always)]
        || {
            // This form of the rapidities' difference also holds for massive momenta.
            let dy = 0.5 * ((b.plus * a.minus) / (b.minus * a.plus)).abs().ln();
            let dphi = (a.x * b.y - a.y * b.x).atan2(a.transverse_dot(b));
            (recombine(kt, a, b, dy, dphi), (dy * dy + dphi * dphi).lt(kt.radius * kt.radius))
        },
    )
}

/// `b` lies `dy` and `dphi` from `a`.
#[inline(always)]
fn recombine<L: Lanes>(
    kt: KtParameters,
    a: Momentum<L>,
    b: Momentum<L>,
    dy: Real<L>,
    dphi: Real<L>,
) -> Momentum<L> {
    match kt.recombination {
        Recombination::E => a + b,
        Recombination::Pt => weighted_mean(a, b.pt(), dy, dphi),
    }
}

/// The massless jet of `a` and a parton with transverse momentum `pt`, which lies `dy` and `dphi`
/// from it.
#[inline(always)]
fn weighted_mean<L: Lanes>(a: Momentum<L>, pt: Real<L>, dy: Real<L>, dphi: Real<L>) -> Momentum<L> {
    let own = a.pt();
    let growth = (own + pt) / own;
    let share = pt / (own + pt);
    let (sin, cos) = (share * dphi).sin_cos();
    Momentum::massless(
        growth * a.minus * (-share * dy).exp(),
        growth * (a.x * cos - a.y * sin),
        growth * (a.x * sin + a.y * cos),
    )
}
