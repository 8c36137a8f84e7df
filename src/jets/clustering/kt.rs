//! The kT and anti-kT algorithms for three partons (Ellis and Soper, Phys. Rev. D48 (1993) 3160;
//! Cacciari, Salam and Soyez, JHEP 04 (2008) 063).
//!
//! The three pT add up to zero, so at most one pair merges: of those closer than the radius, the
//! one with the smallest distance.

use crate::jets::momentum::Momentum;
use crate::jets::process::{KtParameters, Recombination};
use crate::numerics::simd::{Lanes, Mask, Real};

/// The jets, and whether two partons merged. Where they did, the last jet is void.
#[inline(always)]
pub fn cluster<L: Lanes>(
    kt: KtParameters,
    anti: bool,
    partons: [Momentum<L>; 3],
) -> ([Momentum<L>; 3], Mask<L>) {
    let zero = partons[0].x.constant(0.0);
    let mut pt = [zero; 3];
    let mut rapidity = [zero; 3];
    for (k, parton) in partons.iter().enumerate() {
        pt[k] = parton.pt();
        rapidity[k] = (pt[k] / parton.minus).ln();
    }
    let mut least = zero.constant(f64::INFINITY);
    let [mut a, mut b, mut other] = partons;
    let mut dy = zero;
    let mut dphi = zero;
    for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let p = partons[i];
        let q = partons[j];
        let y = rapidity[j] - rapidity[i];
        let phi = (p.x * q.y - p.y * q.x).atan2(p.transverse_dot(q));
        let separation2 = y * y + phi * phi;
        let hardness = if anti { 1.0 / pt[i].max(pt[j]) } else { pt[i].min(pt[j]) };
        let distance = hardness * hardness * separation2;
        let closest = separation2.lt(kt.radius * kt.radius) & distance.lt(least);
        least = closest.select(distance, least);
        (a, b, other) = (p.or(closest, a), q.or(closest, b), partons[k].or(closest, other));
        (dy, dphi) = (closest.select(y, dy), closest.select(phi, dphi));
    }
    let merged = least.lt(f64::INFINITY);
    if !merged.any() {
        return ([a, other, b], merged);
    }
    let jet = match kt.recombination {
        Recombination::E => a + b,
        Recombination::Pt => weighted_mean(a, b.pt(), dy, dphi),
    };
    ([jet.or(merged, a), other, b], merged)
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
