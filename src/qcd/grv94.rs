//! The NLO densities of Glück, Reya and Vogt, Z. Phys. C67 (1995) 433 (DESY 94-206), in the MS-bar
//! scheme, from their parametrisation in x and s = ln[ln(μ²/Λ²)/ln(μ₀²/Λ²)].

use std::f64::consts::PI;

use super::coupling::BetaFunction;
use super::{Flavours, Order, Quark, Unavailable};

const LAMBDA2: f64 = 0.248 * 0.248;
const START2: f64 = 0.34;
/// The parametrisation begins here.
const LOWEST_SCALE2: f64 = 0.4;
/// αs has five flavours above this μ².
const BOTTOM2: f64 = 4.5 * 4.5;
/// The values of s at which charm and bottom appear.
const CHARM_S: f64 = 0.820;
const BOTTOM_S: f64 = 1.297;

pub fn flavours(scale2: f64) -> u8 {
    if scale2 <= BOTTOM2 { 4 } else { 5 }
}

/// The two-loop coupling, expanded in 1/ln(μ²/Λ²).
pub fn alpha_s(scale2: f64) -> Result<f64, Unavailable> {
    if scale2 < LOWEST_SCALE2 {
        return Err(Unavailable::LandauPole { scale2, lowest2: LOWEST_SCALE2 });
    }
    let lambda: f64 = if flavours(scale2) == 4 { 0.200 } else { 0.131 };
    let beta = BetaFunction::new(Order::NLO, flavours(scale2));
    Ok(4.0 * PI * beta.expanded((scale2 / lambda.powi(2)).ln()))
}

pub fn thresholds2() -> Vec<f64> {
    let scale2 = |s: f64| LAMBDA2 * (START2 / LAMBDA2).powf(s.exp());
    vec![scale2(CHARM_S), BOTTOM2, scale2(BOTTOM_S)]
}

/// The three forms of the parametrisation at one point.
struct Forms {
    x: f64,
    /// ln(1/x)
    log: f64,
    s: f64,
}

impl Forms {
    fn power(&self, exponent: f64) -> f64 {
        (-exponent * self.log).exp()
    }

    fn valence(&self, n: f64, [a, b]: [f64; 2], [big_a, big_b, c, d]: [f64; 4]) -> f64 {
        let x = self.x;
        n * self.power(a)
            * (1.0 + big_a * self.power(b) + big_b * x + c * x * x.sqrt())
            * (1.0 - x).powf(d)
    }

    /// The rise at small x that evolution generates.
    fn rise(&self, beta: f64, [e, e_prime]: [f64; 2]) -> f64 {
        ((e_prime * self.s.powf(beta) * self.log).sqrt() - e).exp()
    }

    fn sea(
        &self,
        [alpha, beta, a, b]: [f64; 4],
        [big_a, big_b, c, d]: [f64; 4],
        e: [f64; 2],
    ) -> f64 {
        let x = self.x;
        let valence_like = self.power(a) * (big_a + big_b * x + c * x * x) * self.log.powf(b);
        (valence_like + self.s.powf(alpha) * self.rise(beta, e)) * (1.0 - x).powf(d)
    }

    fn heavy(
        &self,
        [s0, alpha, beta, a]: [f64; 4],
        [big_a, big_b, d]: [f64; 3],
        e: [f64; 2],
    ) -> f64 {
        let x = self.x;
        let shape = self.log.powf(-a) * (1.0 + big_a * x.sqrt() + big_b * x) * (1.0 - x).powf(d);
        (self.s - s0).max(0.0).powf(alpha) * shape * self.rise(beta, e)
    }
}

/// x·f for 0 < x < 1.
#[rustfmt::skip]
pub fn values(x: f64, scale2: f64) -> Flavours<f64> {
    let s = ((scale2 / LAMBDA2).ln() / (START2 / LAMBDA2).ln()).ln();
    let r = s.sqrt();
    let forms = Forms { x, log: -x.ln(), s };
    let p = |coefficients: &[f64]| coefficients.iter().rev().fold(0.0, |sum, c| sum * s + c);
    let u_valence = forms.valence(
        p(&[1.304, 0.863]),
        [p(&[0.558, -0.020]), 0.183 * s],
        [p(&[-0.113, 0.283, -0.321]), p(&[6.843, -5.089, 2.647, -0.527]),
         p(&[7.771, -10.09, 2.630]), p(&[3.315, 1.145, -0.583, 0.154])],
    );
    let d_valence = forms.valence(
        p(&[0.102, -0.017, 0.005]),
        [p(&[0.270, -0.019]), 0.260],
        [p(&[2.393, 6.228, -0.881]), p(&[46.06, 4.673, -14.98, 1.331]),
         p(&[17.83, -53.47, 21.24]), p(&[4.081, 0.976, -0.485, 0.152])],
    );
    let d_bar_minus_u_bar = forms.valence(
        p(&[0.070, 0.042, -0.011, 0.004]),
        [p(&[0.409, -0.007]), p(&[0.782, 0.082])],
        [p(&[-29.65, 26.49, 5.429]), p(&[90.20, -74.97, 4.526]), 0.0, p(&[8.122, 2.120, -1.088, 0.231])],
    );
    let light_sea = forms.sea(
        [0.877, 0.561, 0.275, 0.0],
        [0.997, p(&[3.210, -1.866]), 7.300, p(&[9.010, 0.0, 0.222]) + 0.896 * r],
        [p(&[3.077, 1.446]), p(&[3.173, 2.207]) - 2.445 * r],
    );
    let gluon = forms.sea(
        [1.014, 1.738, p(&[1.724, 0.157]), p(&[0.800, 1.016])],
        [p(&[7.517, -2.547]), p(&[34.09, 17.47]) - 52.21 * r, p(&[4.039, 1.491]), p(&[3.404, 0.830])],
        [p(&[-1.112, 3.438, -0.302]), p(&[3.256, -0.436])],
    );
    let strange = forms.heavy(
        [0.0, 0.756, 0.216, p(&[1.690, -0.922]) + 0.650 * r],
        [p(&[-4.329, 1.131]), p(&[9.568, -1.744]), p(&[9.377, -1.320, 0.130]) + 1.088 * r],
        [p(&[3.031, 1.639]), p(&[5.837, 0.815])],
    );
    let charm = forms.heavy(
        [CHARM_S, 0.98, 0.0, p(&[-0.625, -0.523])],
        [0.0, p(&[1.896, 1.616]), p(&[4.12, 0.683])],
        [p(&[4.36, 1.328]), p(&[0.677, 0.679])],
    );
    let bottom = forms.heavy(
        [BOTTOM_S, 0.99, 0.0, -0.193 * s],
        [0.0, 0.0, p(&[3.447, 0.927])],
        [p(&[4.68, 1.259]), p(&[1.892, 2.199])],
    );

    let mut partons = Flavours { gluon, ..Flavours::default() };
    (partons.minus[Quark::Up], partons.minus[Quark::Down]) = (u_valence, d_valence);
    partons.plus[Quark::Up] = u_valence + light_sea - d_bar_minus_u_bar;
    partons.plus[Quark::Down] = d_valence + light_sea + d_bar_minus_u_bar;
    for (quark, density) in [(Quark::Strange, strange), (Quark::Charm, charm), (Quark::Bottom, bottom)] {
        partons.plus[quark] = 2.0 * density;
    }
    partons
}
