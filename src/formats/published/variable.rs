//! The variables that our tables are binned in, and their usual published names.

use super::names::{denominators, plain};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Q2,
    X,
    Y,
    Pt,
}

impl Variable {
    pub const ALL: [Self; 4] = [Self::Q2, Self::X, Self::Y, Self::Pt];

    /// The variable that a published name means. The square of pT also counts as pT.
    pub(super) fn recognised(name: &str) -> Option<Self> {
        if !denominators(name).is_empty() {
            return None;
        }
        match plain(name).trim_start_matches("mean").trim_start_matches("overline") {
            "q2" | "qsq" | "qsquared" => Some(Self::Q2),
            "x" | "xb" | "xbj" | "xbjorken" | "bjorkenx" => Some(Self::X),
            "y" => Some(Self::Y),
            name if name.starts_with("eta") || name.contains("miss") => None,
            name if name.starts_with("pt") || name.starts_with("et") => Some(Self::Pt),
            _ => None,
        }
    }

    /// Its name in our table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Q2 => "q2",
            Self::X => "x",
            Self::Y => "y",
            Self::Pt => "pt",
        }
    }
}
