//! The one-loop correction to the Born term, and the integrated dipoles that cancel its poles.
//!
//! Both are finite parts at μ² = Q², relative to the Born term, in units of αs/2π and in
//! conventional dimensional regularisation.

use std::f64::consts::PI;

use super::spinors::{Leg, Spinors};
use crate::numerics::mellin::special::ZETA_2;
use crate::numerics::simd::{Complex, Lanes, Mask, Real};
use crate::qcd::{CA, CF, TR, b0};

/// The legs of 0 → q q̄ g.
#[derive(Clone, Copy)]
pub struct Partons {
    quark: Leg,
    gluon: Leg,
    antiquark: Leg,
}

impl Partons {
    /// γ* g → q q̄
    pub const FUSION: Self = Self { quark: Leg::First, gluon: Leg::In, antiquark: Leg::Second };
    /// γ* q → q g, in this order
    pub const COMPTON: Self = Self { quark: Leg::First, gluon: Leg::Second, antiquark: Leg::In };
}

/// r = s_ij/s for one pair of partons, where s = −Q², with its transcendental functions.
#[derive(Clone, Copy)]
struct Ratio<L: Lanes> {
    r: Real<L>,
    /// ln |r|
    ln: Real<L>,
    /// Whether the full logarithm has an imaginary part, −π.
    timelike: Mask<L>,
    /// Re Li₂(1 − r)
    dilogarithm: Real<L>,
}

impl<L: Lanes> Ratio<L> {
    #[inline(always)]
    fn new(spinors: &Spinors<L>, i: Leg, j: Leg) -> Self {
        let r = spinors.s(i, j) * spinors.over_s(Leg::LeptonIn, Leg::LeptonOut);
        Self { r, ln: r.abs().ln(), timelike: r.lt(0.0), dilogarithm: (1.0 - r).dilogarithm() }
    }

    /// The real part of the product of two logarithms.
    #[inline(always)]
    fn ln_times(self, other: Self) -> Real<L> {
        let product = self.ln * other.ln;
        (self.timelike & other.timelike).select(product - PI * PI, product)
    }

    /// The real part of the one-mass box function, Ls₋₁.
    #[inline(always)]
    fn box_with(self, other: Self) -> Real<L> {
        self.dilogarithm + other.dilogarithm + self.ln_times(other) - ZETA_2
    }
}

/// The real parts of L₀ = ln r/(1 − r) and L₁ = (L₀ + 1)/(1 − r).
#[inline(always)]
fn triangles<L: Lanes>(r: Real<L>, ln: Real<L>) -> (Real<L>, Real<L>) {
    const SERIES: [f64; 6] = [1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0, 1.0 / 5.0, 1.0 / 6.0, 1.0 / 7.0];
    let d = 1.0 - r;
    let l1 = d.abs().lt(0.01).select(-d.polynomial(&SERIES), (ln + d) / (d * d));
    (l1 * d - 1.0, l1)
}

/// |T|² and Re T*A of 0 → q⁺(1) g⁺(2) q̄⁻(3) ℓ⁻(4) ℓ⁺(5), where T is the tree and A the loop
/// (Bern, Dixon and Kosower, Nucl. Phys. B513 (1998) 3, appendix IV).
///
/// The state of opposite parity has the complex conjugate spinor ratios with the same
/// transcendental functions. In the mean of the two only the real parts of both remain.
#[inline(always)]
fn helicity_state<L: Lanes>(
    p: &Spinors<L>,
    [p1, p2, p3, p4, p5]: [Leg; 5],
    [r12, r23, r13]: [Ratio<L>; 3],
) -> (Real<L>, Real<L>) {
    let over_s = p.over_s(p4, p5);
    let over_s23 = p.over_s(p2, p3);
    let over_s13 = p.over_s(p1, p3);
    let over_12 = p.over_a(p1, p2);
    let over_45 = p.over_a(p4, p5);
    let a14 = p.a(p1, p4);
    let a34 = p.a(p3, p4);
    let a32 = p.a(p3, p2);
    let b12 = p.b(p1, p2);
    let common = over_12 * over_45;
    let tree = -(a34.squared() * p.over_a(p2, p3) * common);
    let born = tree.norm_sqr();

    let (l0_23, l1_23) = triangles(r23.r, r23.ln);
    let (l0_over_23, l1_over_23) = triangles(1.0 / r23.r, -r23.ln);
    let (l0_over_13, l1_over_13) = triangles(1.0 / r13.r, -r13.ln);

    let u = p.a(p3, p1) * p.b(p1, p5) * p.a(p5, p4) * p.over_a(p3, p4) * over_s;
    let v1 = 1.5 * r23.ln - 0.5 * (r12.ln_times(r12) + r23.ln_times(r23)) - 3.0;
    let f1 = u.re * l0_23 - 0.5 * u.squared().re * l1_23 - r12.box_with(r23);

    let v2 = -0.5 * r13.ln_times(r13) - 3.5;
    let a14_a14_a32 = a14.squared() * a32;
    let crossed_box =
        a34 * (p.a(p1, p3) * p.a(p2, p4) - a14 * a32) * p.over_a(p3, p2) + a14_a14_a32 * over_12;
    let a31_b12 = p.a(p3, p1) * b12;
    let with_common = crossed_box * over_12 * r13.box_with(r23)
        + b12 * a14 * a34 * (2.0 * l0_23 * over_s)
        - a14_a14_a32 * b12.squared() * (0.5 * l1_over_23 * over_s23 * over_s23)
        - a14_a14_a32 * b12 * over_12 * (l0_over_23 * over_s23)
        - a31_b12 * p.a(p2, p4) * a14 * over_12 * (l0_over_13 * over_s13);
    let rational = p.b(p2, p5)
        * (b12 * p.b(p3, p5) + p.b(p3, p2) * p.b(p1, p5))
        * (p.over_b(p1, p3) * p.over_b(p3, p2) * p.over_b(p4, p5));
    let with_over_12 = a31_b12 * p.a(p4, p2) * p.b(p2, p5) * (l1_over_13 * over_s13 * over_s13)
        + rational * born.constant(0.5);
    let f2: Complex<L> = tree * r13.box_with(r12) + with_common * common - with_over_12 * over_12;

    (born, CA * born * (v1 + f1) + (tree.interference(f2) - born * v2) / CA)
}

/// A Born configuration, ready for its corrections.
pub struct OneLoop<'a, L: Lanes> {
    spinors: &'a Spinors<L>,
    partons: Partons,
    quark_gluon: Ratio<L>,
    gluon_antiquark: Ratio<L>,
    quark_antiquark: Ratio<L>,
}

impl<'a, L: Lanes> OneLoop<'a, L> {
    #[inline(always)]
    pub fn new(spinors: &'a Spinors<L>, partons: Partons) -> Self {
        let Partons { quark, gluon, antiquark } = partons;
        Self {
            spinors,
            partons,
            quark_gluon: Ratio::new(spinors, quark, gluon),
            gluon_antiquark: Ratio::new(spinors, gluon, antiquark),
            quark_antiquark: Ratio::new(spinors, quark, antiquark),
        }
    }

    /// V, summed over the eight helicity states.
    #[inline(always)]
    pub fn virtual_term(&self) -> Real<L> {
        let Partons { quark, gluon, antiquark } = self.partons;
        let qg = self.quark_gluon;
        let ga = self.gluon_antiquark;
        let qa = self.quark_antiquark;
        let mut born = qg.r.constant(0.0);
        let mut interference = qg.r.constant(0.0);
        for (p1, p3, ratios) in [(quark, antiquark, [qg, ga, qa]), (antiquark, quark, [ga, qg, qa])]
        {
            for [p4, p5] in Leg::LEPTONS {
                let state = helicity_state(self.spinors, [p1, gluon, p3, p4, p5], ratios);
                born += state.0;
                interference += state.1;
            }
        }
        interference / born - CF
    }

    /// I (Catani and Seymour, Nucl. Phys. B485 (1997) 291, section 8).
    #[inline(always)]
    pub fn integrated_dipoles(&self, flavours: u8) -> Real<L> {
        let nf = f64::from(flavours);
        let quark = Emitter { casimir: CF, gamma: 1.5 * CF, k: (3.5 - ZETA_2) * CF };
        let k = (67.0 / 18.0 - ZETA_2) * CA - 10.0 * TR * nf / 9.0;
        let gluon = Emitter { casimir: CA, gamma: b0(flavours), k };
        let mut sum = self.quark_gluon.r.constant(0.0);
        for (pair, colour, emitters) in [
            (self.quark_gluon, CA / 2.0, [quark, gluon]),
            (self.gluon_antiquark, CA / 2.0, [quark, gluon]),
            (self.quark_antiquark, CF - CA / 2.0, [quark, quark]),
        ] {
            for Emitter { casimir, gamma, k } in emitters {
                let ln = -pair.ln;
                sum += colour / casimir
                    * (casimir * (0.5 * ln * ln - 2.0 * ZETA_2) + gamma * (ln + 1.0) + k);
            }
        }
        sum
    }
}

#[derive(Clone, Copy)]
struct Emitter {
    casimir: f64,
    gamma: f64,
    k: f64,
}
