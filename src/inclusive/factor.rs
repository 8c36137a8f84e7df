//! The functions of n that the terms of a structure function are products of.

use super::electroweak::StructureFunction;
use super::{nlo, nnlo};
use crate::numerics::mellin::Complex64;
use crate::numerics::memo::Memo;
use crate::partonic::Coefficient;
use crate::qcd::{AnomalousDimensions, Matching, Order, Splittings};

/// An entry of an anomalous dimension, in df/d ln μ² = −(a γ₀ + a² γ₁) f.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Entry {
    /// From q + q̄ to itself.
    Plus,
    /// From q − q̄ to itself.
    Minus,
    /// From Σ to one q + q̄: (γ_qq − γ⁺)/nf.
    PureSinglet,
    /// From the gluon to one q + q̄: γ_qg/nf.
    GluonToQuark,
    QuarkToGluon,
    GluonToGluon,
}

/// All are for powers of a = αs/4π.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Factor {
    OneLoopQuark(StructureFunction),
    OneLoopGluon(StructureFunction),
    TwoLoop(StructureFunction, nnlo::Piece),
    /// With this many flavours.
    Gamma0(Entry, u8),
    Gamma1(Entry, u8),
    /// The entries of [`Matching`].
    MatchingQq,
    MatchingHq,
    MatchingHg,
}

impl Factor {
    fn moment(self, n: Complex64) -> Complex64 {
        match self {
            Self::OneLoopQuark(function) => nlo::quark(function, n),
            Self::OneLoopGluon(function) => nlo::gluon(function, n),
            Self::TwoLoop(function, piece) => nnlo::moment(function, piece, n),
            Self::MatchingQq => Matching::at(n).qq,
            Self::MatchingHq => Matching::at(n).hq,
            Self::MatchingHg => Matching::at(n).hg,
            Self::Gamma0(entry, flavours) => {
                // These are per αs/2π, and have the other sign.
                let splittings = Splittings::one_loop(n, flavours);
                -2.0 * match entry {
                    Entry::Plus | Entry::Minus => splittings.quark_to_quark,
                    Entry::PureSinglet => Complex64::ZERO,
                    Entry::GluonToQuark => 2.0 * splittings.gluon_to_quark,
                    Entry::QuarkToGluon => splittings.quark_to_gluon,
                    Entry::GluonToGluon => splittings.gluon_to_gluon,
                }
            }
            Self::Gamma1(entry, flavours) => {
                let [_, gamma, _] = AnomalousDimensions::new(n, Order::NLO).with_flavours(flavours);
                match entry {
                    Entry::Plus => gamma.plus,
                    Entry::Minus => gamma.minus,
                    Entry::PureSinglet => (gamma.singlet.qq - gamma.plus) / f64::from(flavours),
                    Entry::GluonToQuark => gamma.singlet.qg / f64::from(flavours),
                    Entry::QuarkToGluon => gamma.singlet.gq,
                    Entry::GluonToGluon => gamma.singlet.gg,
                }
            }
        }
    }
}

/// The product of some factors; none if there are no factors. Equal lists give clones of one
/// coefficient, so that a prediction evaluates it once for all points and measurements.
pub fn product(factors: Vec<Factor>) -> Option<Coefficient> {
    static KNOWN: Memo<Vec<Factor>, Coefficient> = Memo::new(4096);
    (!factors.is_empty()).then(|| {
        KNOWN.get(factors.clone(), || {
            Coefficient::new(move |n| factors.iter().map(|factor| factor.moment(n)).product())
        })
    })
}
