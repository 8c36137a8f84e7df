//! The terms of FONLL that have closed moments. They keep the massive and the massless calculation from
//! counting anything twice.
//!
//! For m → 0 the massive functions become the massless ones times the operator matrix elements (Buza,
//! Matiounine, Smith, Migneron and van Neerven, Nucl. Phys. B472 (1996) 611). Below, L = ln(Q²/m²), the A
//! are those at μ = m, C₁ is the quark's one-loop coefficient, and γ_hg and γ_hq lead from g and Σ to
//! h + h̄.

use crate::inclusive::electroweak::StructureFunction;
use crate::inclusive::expansion::Expansion;
use crate::inclusive::factor::Entry::{
    GluonToGluon, GluonToQuark, Plus, PureSinglet, QuarkToGluon,
};
use crate::inclusive::factor::Factor::{
    Gamma0, Gamma1, MatchingHg, MatchingHq, MatchingQq, OneLoopQuark, TwoLoop,
};
use crate::inclusive::nnlo::Piece;
use crate::inclusive::zero_mass;
use crate::partonic::Channel;
use crate::qcd::{Combination, Order, Quark, beta_coefficients};

/// Adds `weight`·D·Δ, where Δ is the massless result for `quark` less the limit of the massive one.
///
/// ```text
/// Δ_L = C⁺h⁺ + a² L γ⁰_hg C₁ g
/// Δ₂  = the same + a L γ⁰_hg g − a² (H_g g + H_q Σ)
/// H_g = A_Hg − L γ¹_hg − ½L² γ⁰_hg (γ⁰_gg − γ⁰_qq + β₀)
/// H_q = A_Hq − L γ¹_hq − ½L² γ⁰_hg γ⁰_gq
/// ```
pub fn add_difference(
    expansion: &mut Expansion,
    function: StructureFunction,
    xi: f64,
    quark: Quark,
    weight: f64,
) {
    let damped = weight * (1.0 - xi.recip()).powi(2);
    let log = xi.ln();
    let setting = expansion.setting;
    let nf = setting.flavours;
    let gluon = |factor: f64| Channel::gluon(damped * factor);
    let singlet = |factor: f64| setting.singlet(damped * factor);
    let pair = Gamma0(GluonToQuark, nf);

    let own = Channel::new([(Combination::Plus(quark), damped)]);
    zero_mass::add_non_singlet(expansion, function, &own);
    expansion.add(Order::NLO, 2, &[pair, OneLoopQuark(function)], &gluon(log));
    if function == StructureFunction::Longitudinal {
        return;
    }
    expansion.add(Order::LO, 1, &[pair], &gluon(log));
    let half_square = 0.5 * log * log;
    expansion.add(Order::NLO, 2, &[Gamma1(GluonToQuark, nf)], &gluon(log));
    expansion.add(Order::NLO, 2, &[pair, Gamma0(GluonToGluon, nf)], &gluon(half_square));
    expansion.add(Order::NLO, 2, &[pair, Gamma0(Plus, nf)], &gluon(-half_square));
    expansion.add(Order::NLO, 2, &[pair], &gluon(half_square * beta_coefficients(nf)[0]));
    expansion.add(Order::NLO, 2, &[Gamma1(PureSinglet, nf)], &singlet(log));
    expansion.add(Order::NLO, 2, &[pair, Gamma0(QuarkToGluon, nf)], &singlet(half_square));
    // The density h⁺ has the A only from NNLO on.
    expansion.add(Order::NNLO, 2, &[MatchingHg], &gluon(-1.0));
    expansion.add(Order::NNLO, 2, &[MatchingHq], &singlet(-1.0));
}

/// Adds −N for the `light` quarks. It removes the heavy quark's massless loop, which their C⁺ holds in
/// full once that quark is active, so it is not damped. With ∂ for the change by one flavour,
///
/// ```text
/// N_L = ∂C₂⁺ + ⅔ L C₁
/// N₂  = the same + A_qq − L ∂γ¹⁺ − ⅓L² γ⁰_qq
/// ```
pub fn subtract_loop(
    expansion: &mut Expansion,
    function: StructureFunction,
    xi: f64,
    light: &Channel,
) {
    let log = xi.ln();
    let nf = expansion.setting.flavours;
    let mut subtract =
        |factor, times: f64| expansion.add(Order::NNLO, 2, &[factor], &light.times(-times));
    subtract(TwoLoop(function, Piece::QuarkLoop), 1.0);
    subtract(OneLoopQuark(function), 2.0 / 3.0 * log);
    if function == StructureFunction::Second {
        subtract(MatchingQq, 1.0);
        subtract(Gamma1(Plus, nf), -log);
        subtract(Gamma1(Plus, nf - 1), log);
        subtract(Gamma0(Plus, nf), -log * log / 3.0);
    }
}
