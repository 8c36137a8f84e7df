//! The variables that our tables are binned in, and their usual published names.

use super::names::{denominators, plain};
use crate::partonic;

/// One of [`partonic::Variable::KNOWN`], by its name in our table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(&'static str);

impl Variable {
    pub const Q2: Self = Self("q2");
    pub const X: Self = Self("x");
    pub const Y: Self = Self("y");
    pub const PT: Self = Self("pt");

    /// In the order of our table's columns.
    pub fn all() -> impl Iterator<Item = Self> {
        partonic::Variable::KNOWN.iter().map(|known| Self(&known.name))
    }

    /// The variable that a published name means. The square of pT also counts as pT. An η without a
    /// frame is not recognised, and neither is a mass that may be the hadrons' or a single jet's.
    pub(super) fn recognised(name: &str) -> Option<Self> {
        if !denominators(name).is_empty() {
            return None;
        }
        let is_starred =
            name.contains(['*', '∗']) && !name.contains("**") || name.contains("\\ast");
        let plain = plain(name).replace('ξ', "xi").replace('η', "eta").replace('τ', "tau");
        let ours = match plain.trim_start_matches("mean").trim_start_matches("overline") {
            "q2" | "qsq" | "qsquared" => "q2",
            "x" | "xb" | "xbj" | "xbjorken" | "bjorkenx" => "x",
            "y" => "y",
            "xi" | "xi2" | "xi3" | "xijj" => "xi",
            "m12" | "mjj" | "m2jet" | "mjetjet" | "mjet1jet2" | "dijetmass" => "mass",
            "tau" | "tauc" => "tau",
            "etastar" => "eta_star",
            "eta" if is_starred => "eta_star",
            name if name.starts_with("eta") && name.ends_with("lab") => "eta_lab",
            name if name.starts_with("eta") && name.ends_with("breit") => "eta_breit",
            name if name.starts_with("eta") || name.contains("miss") => return None,
            "leadingpt" | "ptlead" | "ptleading" | "ptjet1" | "etjet1" => "leading_pt",
            name if name.starts_with("pt") || name.starts_with("et") => "pt",
            _ => return None,
        };
        Self::all().find(|variable| variable.0 == ours)
    }

    pub fn name(self) -> &'static str {
        self.0
    }

    pub(super) fn definition(self) -> partonic::Variable {
        partonic::Variable::named(self.0)
    }

    /// The power of GeV in its unit.
    pub(super) fn power(self) -> u8 {
        match &*self.definition().unit {
            "GeV²" => 2,
            "GeV" => 1,
            _ => 0,
        }
    }
}
