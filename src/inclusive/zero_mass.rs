//! A structure function of massless quarks, through NNLO.
//!
//! With the Born weights w± of q ± q̄, its moments are (Zijlstra and van Neerven, Nucl. Phys. B383
//! (1992) 525)
//!
//! ```text
//! Σ_q [w⁺ C⁺ q⁺ + w⁻ C⁻ q⁻] + (Σ_q w⁺) (C^ps Σ + C^g g)
//! ```

use super::electroweak::StructureFunction;
use super::expansion::{Expansion, Setting, Split};
use super::factor::Factor;
use super::nnlo::Piece;
use crate::partonic::{Channel, Series};
use crate::qcd::{Order, Theory};

/// What x¹⁻ⁿ multiplies in the moments of `function` at this Q². `quarks` gives those of its Born term,
/// for the number of flavours that are active at μF.
pub fn series(
    function: StructureFunction,
    q2: f64,
    theory: &Theory,
    quarks: impl FnOnce(u8) -> Channel,
) -> Series {
    let setting = Setting::new(theory, q2, q2 * theory.factors.factorisation.powi(2));
    let mut expansion = Expansion::new(setting);
    add(&mut expansion, function, &quarks(setting.flavours));
    expansion.series()
}

/// Adds all terms of `function`, whose Born term has the given `quarks`.
pub fn add(expansion: &mut Expansion, function: StructureFunction, quarks: &Channel) {
    add_non_singlet(expansion, function, quarks);
    if function == StructureFunction::Third {
        return;
    }
    let weight = Split::of(quarks).plus_sum;
    let gluon = Channel::gluon(weight);
    let singlet = expansion.setting.singlet(weight);
    expansion.add(Order::NLO, 1, &[Factor::OneLoopGluon(function)], &gluon);
    expansion.add(Order::NNLO, 2, &[Factor::TwoLoop(function, Piece::Gluon)], &gluon);
    expansion.add(Order::NNLO, 2, &[Factor::TwoLoop(function, Piece::PureSinglet)], &singlet);
}

/// Adds the terms with C⁺ and C⁻, in which the boson meets the quark line that comes from the proton.
pub fn add_non_singlet(expansion: &mut Expansion, function: StructureFunction, quarks: &Channel) {
    // F_L has the couplings of F₂, but it begins at order αs.
    if function != StructureFunction::Longitudinal {
        expansion.add(Order::LO, 0, &[], quarks);
    }
    expansion.add(Order::NLO, 1, &[Factor::OneLoopQuark(function)], quarks);
    let Split { plus, minus, .. } = Split::of(quarks);
    let loops = quarks.times(expansion.setting.flavours.into());
    for (piece, channel) in [(Piece::Plus, plus), (Piece::Minus, minus), (Piece::QuarkLoop, loops)]
    {
        expansion.add(Order::NNLO, 2, &[Factor::TwoLoop(function, piece)], &channel);
    }
}
