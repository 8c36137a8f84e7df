//! The terms of order αs in the structure functions, in the MS-bar scheme (Bardeen, Buras, Duke and
//! Muta, Phys. Rev. D18 (1978) 3998).
//!
//! With a = αs/2π and L = ln(μF²/Q²), a quark with the Born weight w adds
//!
//! ```text
//! a·w·[(C_q − L·P_qq)·q + (C_g − 2L·P_qg)·g]
//! ```
//!
//! to the moments. The gluon's term is there for q + q̄ only, and not in xF₃. F_L has no logarithms,
//! since it has no Born term.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::electroweak::StructureFunction;
use crate::numerics::mellin::Complex64;
use crate::numerics::mellin::special::{harmonic_1, harmonic_2};
use crate::partonic::{Channel, Coefficient, Power, SeriesTerm};
use crate::qcd::{CF, Combination, Order, Splittings};

fn quark_2(n: Complex64) -> Complex64 {
    let s1 = harmonic_1(n);
    let s2 = harmonic_2(n);
    CF * (s1 * s1 - s2
        + (1.5 - 1.0 / (n * (n + 1.0))) * s1
        + 1.5 / n
        + 2.0 / (n + 1.0)
        + 1.0 / (n * n)
        - 4.5)
}

fn quark_l(n: Complex64) -> Complex64 {
    2.0 * CF / (n + 1.0)
}

fn quark_3(n: Complex64) -> Complex64 {
    quark_2(n) - CF * (1.0 / n + 1.0 / (n + 1.0))
}

fn gluon_2(n: Complex64) -> Complex64 {
    let splitting = (n * n + n + 2.0) / (n * (n + 1.0) * (n + 2.0));
    1.0 / (n * n) + gluon_l(n) - splitting * (harmonic_1(n) + 1.0)
}

fn gluon_l(n: Complex64) -> Complex64 {
    4.0 / ((n + 1.0) * (n + 2.0))
}

/// Neither of these two depends on the number of flavours.
fn quark_logarithm(n: Complex64) -> Complex64 {
    -Splittings::one_loop(n, 0).quark_to_quark
}

fn gluon_logarithm(n: Complex64) -> Complex64 {
    -2.0 * Splittings::one_loop(n, 0).gluon_to_quark
}

/// The functions above per αs. All points share them, so that a prediction evaluates each only once.
struct Coefficients {
    quark_2: Coefficient,
    quark_l: Coefficient,
    quark_3: Coefficient,
    gluon_2: Coefficient,
    gluon_l: Coefficient,
    quark_logarithm: Coefficient,
    gluon_logarithm: Coefficient,
}

static COEFFICIENTS: LazyLock<Coefficients> = LazyLock::new(|| {
    let per_alpha_s =
        |moment: fn(Complex64) -> Complex64| Coefficient::new(move |n| moment(n) / TAU);
    Coefficients {
        quark_2: per_alpha_s(quark_2),
        quark_l: per_alpha_s(quark_l),
        quark_3: per_alpha_s(quark_3),
        gluon_2: per_alpha_s(gluon_2),
        gluon_l: per_alpha_s(gluon_l),
        quark_logarithm: per_alpha_s(quark_logarithm),
        gluon_logarithm: per_alpha_s(gluon_logarithm),
    }
});

/// The terms of `function`, whose Born term has the given `quarks`.
pub fn terms(function: StructureFunction, quarks: &Channel) -> Vec<SeriesTerm> {
    let weights = quarks.weights().iter();
    let with_antiquark = weights.filter(|(partons, _)| matches!(partons, Combination::Plus(_)));
    let gluon = Channel::gluon(with_antiquark.map(|(_, weight)| weight).sum());
    let term = |channel: &Channel, coefficient: &Coefficient, log_f| SeriesTerm {
        order: Order::NLO,
        power: Power { alpha_s: 1, log_r: 0, log_f },
        channel: channel.clone(),
        coefficient: Some(coefficient.clone()),
    };
    let c = &*COEFFICIENTS;
    match function {
        StructureFunction::Second => vec![
            term(quarks, &c.quark_2, 0),
            term(&gluon, &c.gluon_2, 0),
            term(quarks, &c.quark_logarithm, 1),
            term(&gluon, &c.gluon_logarithm, 1),
        ],
        StructureFunction::Longitudinal => {
            vec![term(quarks, &c.quark_l, 0), term(&gluon, &c.gluon_l, 0)]
        }
        StructureFunction::Third => {
            vec![term(quarks, &c.quark_3, 0), term(quarks, &c.quark_logarithm, 1)]
        }
    }
}
