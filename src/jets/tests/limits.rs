//! The dipoles must cancel the real term wherever it is singular.

use super::amplitudes::{points, real_and_dipoles};
use crate::jets::momentum::{Event, Momentum};
use crate::numerics::simd::Real;

/// The three-parton event with `first` and `second`, and the leptons of `born`. The third parton
/// and the incoming one follow from momentum conservation.
fn completed(born: &Event<f64, 2>, first: Momentum<f64>, second: Momentum<f64>) -> Event<f64, 3> {
    let rest = born.leptons.incoming - born.leptons.outgoing - first - second;
    let third = Momentum::massless(rest.minus, rest.x, rest.y);
    let incoming = Momentum::along_proton(third.plus - rest.plus);
    Event { leptons: born.leptons, incoming, outgoing: [first, second, third] }
}

fn massless(minus: f64, x: f64, y: f64) -> Momentum<f64> {
    Momentum::massless(Real(minus), Real(x), Real(y))
}

/// `approach` gives two partons at a distance λ from a limit, from one parton of a Born event and
/// an azimuth. |dipoles/real − 1| must vanish like λ, in every channel and for every labelling.
fn check(approach: impl Fn([f64; 3], f64, (f64, f64)) -> [Momentum<f64>; 2]) {
    for (born, _) in points::<2>() {
        for (parton, azimuth) in [(0, 0.4f64), (0, 2.0), (1, 3.3), (1, 5.1)] {
            let Momentum { minus, x, y, .. } = born.outgoing[parton];
            for lambda in [1e-4, 1e-5] {
                let [first, second] = approach([minus.0, x.0, y.0], lambda, azimuth.sin_cos());
                let mut event = completed(&born, first, second);
                for _ in 0..3 {
                    event.outgoing.rotate_left(1);
                    let [real, dipoles] = real_and_dipoles(&event, 0.1);
                    let off = real.zip(dipoles, |real, dipoles| (dipoles / real - 1.0).abs());
                    assert!(
                        off.gluon.max(off.down).max(off.up) < 30.0 * lambda,
                        "λ = {lambda}: {off:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_soft_parton() {
    check(|[minus, x, y], lambda, (sin, cos)| {
        [
            massless(lambda * 0.7 * minus, lambda * 9.0 * cos, lambda * 9.0 * sin),
            massless(minus, x, y),
        ]
    });
}

#[test]
fn two_collinear_final_partons() {
    for z in [0.15, 0.45] {
        check(|[minus, x, y], lambda, (sin, cos)| {
            let dx = lambda * cos;
            let dy = lambda * sin;
            [z, 1.0 - z].map(|share| {
                let side = if share == z { 1.0 } else { -1.0 };
                massless(share * minus, share * x + side * dx, share * y + side * dy)
            })
        });
    }
}

/// The invariant with the incoming parton is set by the minus momentum, (2λ)² GeV. That keeps it
/// above the technical cut-off, below which rounding takes over and no event is computed.
#[test]
fn a_parton_along_the_proton() {
    for plus in [30f64, 400.0] {
        check(|[minus, x, y], lambda, (sin, cos)| {
            let pt = 2.0 * lambda * plus.sqrt();
            [massless(pt * pt / plus, pt * cos, pt * sin), massless(minus, x, y)]
        });
    }
}
