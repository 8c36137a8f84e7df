//! The published tables that are part of the program. `docs/data.md` credits them.

use super::{Description, Flavour};
use crate::inclusive::Current::{self, Charged, Neutral};
use crate::inclusive::Lepton::{self, Electron, Positron};

pub struct Bundled {
    pub name: &'static str,
    pub table: &'static str,
    pub correlations: Option<&'static str>,
    /// Tables of one sample share events, and their cross-correlation is not known.
    pub sample: &'static str,
    pub description: Description,
}

const JETS: Description = Description {
    current: Some(Neutral),
    lepton: None,
    polarisation: None,
    reduced: None,
    flavour: Some(Flavour::All),
    normalised: Some(false),
};

/// The combined HERA data are unpolarised, and only their neutral currents are reduced.
const fn combined(current: Current, lepton: Lepton) -> Description {
    Description {
        current: Some(current),
        lepton: Some(lepton),
        polarisation: Some(0.0),
        reduced: Some(matches!(current, Neutral)),
        ..JETS
    }
}

macro_rules! asset {
    ($name:literal, $ending:literal) => {
        include_str!(concat!("../../assets/data/", $name, $ending))
    };
}

macro_rules! jets {
    ($name:literal, $sample:literal) => {
        Bundled {
            name: $name,
            table: asset!($name, ".csv"),
            correlations: None,
            sample: $sample,
            description: JETS,
        }
    };
    ($name:literal, $sample:literal, correlated) => {
        Bundled { correlations: Some(asset!($name, ".stat-corr.csv")), ..jets!($name, $sample) }
    };
}

macro_rules! inclusive {
    ($name:literal, $current:expr, $lepton:expr) => {
        Bundled {
            name: $name,
            table: asset!($name, ".csv"),
            correlations: None,
            sample: $name,
            description: combined($current, $lepton),
        }
    };
}

pub static TABLES: &[Bundled] = &[
    jets!("h1-high-q2-dijets", "H1's high-Q² sample", correlated),
    jets!("h1-high-q2-inclusive-jets", "H1's high-Q² sample", correlated),
    jets!("h1-low-q2-dijets", "H1's low-Q² sample", correlated),
    jets!("h1-low-q2-inclusive-jets", "H1's low-Q² sample", correlated),
    jets!("zeus-dijets", "ZEUS's dijet sample"),
    inclusive!("hera-nc-eplus-920", Neutral, Positron),
    inclusive!("hera-nc-eplus-820", Neutral, Positron),
    inclusive!("hera-nc-eplus-575", Neutral, Positron),
    inclusive!("hera-nc-eplus-460", Neutral, Positron),
    inclusive!("hera-nc-eminus-920", Neutral, Electron),
    inclusive!("hera-cc-eplus-920", Charged, Positron),
    inclusive!("hera-cc-eminus-920", Charged, Electron),
];
