//! Correction factors on the theory, and their usual published names.

use super::names::{has_word, plain};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Factor {
    Hadronisation,
    Electroweak,
}

impl Factor {
    pub const ALL: [Self; 2] = [Self::Hadronisation, Self::Electroweak];

    /// The factor that a published name means.
    pub(super) fn recognised(name: &str) -> Option<Self> {
        let plain = plain(name);
        let mentions = |parts: &[&str]| parts.iter().any(|part| plain.contains(part));
        // δ alone is an error, or a factor less one. The inverse goes from hadrons to partons.
        let is_shift = mentions(&["delta", "δ"]) && !plain.starts_with('1');
        let is_inverse = mentions(&["hadrontoparton", "partonhadron", "inverse"]);
        if is_shift || is_inverse || mentions(&["err", "unc", "sig"]) {
            return None;
        }
        match core(&plain).as_str() {
            "had" | "hadr" | "np" | "npc" | "1deltahad" | "1deltahadr" => Some(Self::Hadronisation),
            "ew" | "ewk" | "ewc" | "z" | "z0" | "weak" => Some(Self::Electroweak),
            _ if mentions(&["hadroni", "nonpert", "partontohadron"]) => Some(Self::Hadronisation),
            _ if mentions(&["electroweak", "zexchange", "zboson"]) => Some(Self::Electroweak),
            _ if has_word(name, &["had", "hadr"]) => Some(Self::Hadronisation),
            _ if has_word(name, &["ew", "z0"]) => Some(Self::Electroweak),
            _ => None,
        }
    }

    /// Its column in our table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hadronisation => "c_had",
            Self::Electroweak => "c_ew",
        }
    }
}

/// Whether `name` is that of a correction for QED radiation, which published data already include.
pub fn is_radiative(name: &str) -> bool {
    ["rad", "qed", "radiative", "qedrad"].contains(&core(&plain(name)).as_str())
}

/// A plain name without the parts that only say that it is a factor: `chad` and `hadcorr` give `had`.
fn core(plain: &str) -> String {
    let parts = ["corrections", "correction", "factors", "factor", "corr", "cor"];
    let rest = parts.iter().fold(plain.to_owned(), |name, part| name.replace(part, ""));
    rest.strip_prefix(['c', 'f', 'k']).unwrap_or(&rest).to_owned()
}
