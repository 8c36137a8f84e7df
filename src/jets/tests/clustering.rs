//! The shortcut for three partons against the kT algorithms as they are defined.

use std::f64::consts::{PI, TAU};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::jets::clustering::kt;
use crate::jets::momentum::Momentum;
use crate::jets::process::{Frame, KtParameters, Recombination};
use crate::numerics::simd::Real;

type Particle = Momentum<f64>;

fn particle(pt: f64, y: f64, phi: f64) -> Particle {
    Momentum::massless(Real(pt * (-y).exp()), Real(pt * phi.cos()), Real(pt * phi.sin()))
}

fn coordinates(p: Particle) -> (f64, f64, f64) {
    (p.pt().0, 0.5 * (p.plus.0 / p.minus.0).ln(), p.y.0.atan2(p.x.0))
}

/// Merges the closest pair, or takes out the particle closest to the beam, until none is left.
fn by_definition(kt: KtParameters, power: i32, mut left: Vec<Particle>) -> Vec<Particle> {
    let mut jets = Vec::new();
    let offsets = |a, b| {
        let (_, ya, phia) = coordinates(a);
        let (_, yb, phib) = coordinates(b);
        (yb - ya, (phib - phia + PI).rem_euclid(TAU) - PI)
    };
    while !left.is_empty() {
        let distance = |&(i, j): &(usize, usize)| {
            let (dy, dphi) = offsets(left[i], left[j]);
            let hardness = left[i].pt().0.powi(power).min(left[j].pt().0.powi(power));
            hardness * if i == j { 1.0 } else { (dy * dy + dphi * dphi) / kt.radius.powi(2) }
        };
        let pairs = (0..left.len()).flat_map(|j| (0..=j).map(move |i| (i, j)));
        let (i, j) = pairs.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
        let b = left.remove(j);
        if i == j {
            jets.push(b);
        } else if kt.recombination == Recombination::E {
            left[i] = left[i] + b;
        } else {
            let (pt, y, phi) = coordinates(left[i]);
            let (dy, dphi) = offsets(left[i], b);
            let more = b.pt().0;
            left[i] =
                particle(pt + more, y + dy * more / (pt + more), phi + dphi * more / (pt + more));
        }
    }
    jets
}

#[test]
fn three_partons_cluster_as_the_algorithms_say() {
    let [_, one, two, _] = jet_counts(Frame::Breit);
    assert!(one == 0 && two > 3000, "{one} and {two}");
    let [_, one, two, three] = jet_counts(Frame::Lab);
    assert!(one > 1000 && two > 3000 && three > 3000, "{one}, {two} and {three}");
}

/// Compares the jets of random partons, and counts the events with each number of jets.
fn jet_counts(frame: Frame) -> [usize; 4] {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(7);
    let mut counts = [0; 4];
    for _ in 0..20_000 {
        let mut draw = || {
            particle(
                rng.random_range(0.1..20.0),
                rng.random_range(-1.0..1.0),
                rng.random_range(0.0..TAU),
            )
        };
        let a = draw();
        let b = draw();
        let c = draw();
        let balancing = Momentum::massless(c.minus, -(a + b).x, -(a + b).y);
        let partons = [a, b, if frame == Frame::Breit { balancing } else { c }];
        let recombination = if rng.random() { Recombination::Pt } else { Recombination::E };
        let parameters = KtParameters {
            radius: rng.random_range(0.2..=KtParameters::LARGEST_RADIUS),
            recombination,
        };
        let anti = rng.random();

        let (jets, exist) = kt::cluster(parameters, anti, frame, partons);
        let jets = &jets[..exist.iter().filter(|exists| exists.any()).count()];
        let expected = by_definition(parameters, if anti { -2 } else { 2 }, partons.to_vec());
        assert_eq!(jets.len(), expected.len());
        for &jet in jets {
            let is_same = |&other: &Particle| {
                let Momentum { plus, minus, x, y } = jet - other;
                [plus, minus, x, y]
                    .iter()
                    .all(|difference| difference.0.abs() < 1e-9 * (1.0 + jet.plus.0))
            };
            assert!(expected.iter().any(is_same), "{parameters:?}, anti: {anti}, {partons:?}");
        }
        counts[jets.len()] += 1;
    }
    counts
}
