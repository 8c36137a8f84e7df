//! The JADE algorithm with the proton remnant as one more particle
//! (Graudenz, Hampel, Vogt and Berger, CERN-TH/95-149, section 4).

use crate::jets::laboratory::Laboratory;
use crate::jets::momentum::{Event, Momentum};
use crate::jets::process::{Jade, JadeScheme};
use crate::numerics::simd::{Lanes, Mask, Real};

/// The remnant, and the distance y_cut·W² up to which two objects merge.
#[inline(always)]
fn remnant_and_cut<L: Lanes, const N: usize>(
    jade: Jade,
    event: &Event<L, N>,
    lab: &Laboratory<L>,
) -> (Momentum<L>, Real<L>) {
    let hadrons = lab.proton + event.leptons.incoming - event.leptons.outgoing;
    (lab.proton - event.incoming, jade.y_cut * hadrons.mass2())
}

#[inline(always)]
fn distance<L: Lanes>(scheme: JadeScheme, a: Momentum<L>, b: Momentum<L>) -> Real<L> {
    if scheme == JadeScheme::E { (a + b).mass2() } else { 2.0 * a.dot(b) }
}

#[inline(always)]
fn all_apart<L: Lanes>(scheme: JadeScheme, [a, b, c]: [Momentum<L>; 3], cut: Real<L>) -> Mask<L> {
    distance(scheme, a, b).min(distance(scheme, b, c)).min(distance(scheme, a, c)).gt(cut)
}

#[inline(always)]
fn recombine<L: Lanes>(scheme: JadeScheme, sum: Momentum<L>, lab: &Laboratory<L>) -> Momentum<L> {
    if matches!(scheme, JadeScheme::Dot | JadeScheme::E) {
        return sum;
    }
    let energy = sum.dot(lab.time());
    let spatial = sum - lab.time() * energy;
    let length = (energy * energy - sum.mass2()).sqrt();
    if scheme == JadeScheme::E0 {
        lab.time() * energy + spatial * (energy / length)
    } else {
        lab.time() * length + spatial
    }
}

/// Whether two partons are two jets besides the remnant.
#[inline(always)]
pub fn resolved<L: Lanes>(jade: Jade, event: &Event<L, 2>, lab: &Laboratory<L>) -> Mask<L> {
    let (remnant, cut) = remnant_and_cut(jade, event, lab);
    all_apart(jade.recombination, [event.outgoing[0], event.outgoing[1], remnant], cut)
}

/// The two jets besides the remnant's, and whether the event has exactly these.
#[inline(always)]
pub fn cluster<L: Lanes>(
    jade: Jade,
    event: &Event<L, 3>,
    lab: &Laboratory<L>,
) -> ([Momentum<L>; 2], Mask<L>) {
    let (remnant, cut) = remnant_and_cut(jade, event, lab);
    let mut least = cut.constant(f64::INFINITY);
    // The closest pair's sum, a parton outside it, and the third object: a parton or the remnant.
    let mut sum = remnant;
    let mut lone = remnant;
    let mut third = remnant;
    let mut with_remnant = cut.constant(0.0);
    for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        let [p, q, r] = [event.outgoing[i], event.outgoing[j], event.outgoing[k]];
        for (partner, left, flag) in [(q, remnant, 0.0), (remnant, q, 1.0)] {
            let distance = 2.0 * p.dot(partner);
            let closest = distance.lt(least);
            least = closest.select(distance, least);
            (sum, lone) = ((p + partner).or(closest, sum), r.or(closest, lone));
            third = left.or(closest, third);
            with_remnant = closest.select(cut.constant(flag), with_remnant);
        }
    }
    let merged = recombine(jade.recombination, sum, lab);
    let two_jets = least.le(cut) & all_apart(jade.recombination, [merged, lone, third], cut);
    ([third.or(with_remnant.gt(0.5), merged), lone], two_jets)
}
