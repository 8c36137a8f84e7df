//! The published tables that are part of the program. `docs/data.md` credits them.

use super::Description;
use crate::inclusive::Current::{self, Charged, Neutral};
use crate::inclusive::Flavour;
use crate::inclusive::Lepton::{self, Electron, Positron};

pub struct Bundled {
    pub name: &'static str,
    pub table: &'static str,
    pub correlations: Option<&'static str>,
    /// Tables of one sample share events, so a fit to two of them needs a [`JointMatrix`].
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
    sigma_unit: None,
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

macro_rules! normalised {
    ($name:literal, $sample:literal) => {
        Bundled {
            description: Description { normalised: Some(true), ..JETS },
            ..jets!($name, $sample, correlated)
        }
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

/// The combined charm and beauty data. They have no xF₃, so the lepton's charge does not matter.
macro_rules! heavy {
    ($name:literal, $flavour:expr) => {
        Bundled {
            description: Description {
                flavour: Some($flavour),
                lepton: None,
                ..combined(Neutral, Positron)
            },
            ..inclusive!($name, Neutral, Positron)
        }
    };
}

pub static TABLES: &[Bundled] = &[
    jets!("h1-high-q2-dijets", "H1's high-Q² sample", correlated),
    jets!("h1-high-q2-inclusive-jets", "H1's high-Q² sample", correlated),
    jets!("h1-high-q2-trijets", "H1's high-Q² sample", correlated),
    jets!("h1-high-q2-dijets-xi", "H1's high-Q² sample"),
    normalised!("h1-high-q2-normalised-inclusive-jets", "H1's high-Q² sample"),
    normalised!("h1-high-q2-normalised-dijets", "H1's high-Q² sample"),
    normalised!("h1-high-q2-normalised-trijets", "H1's high-Q² sample"),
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
    heavy!("hera-charm", Flavour::Charm),
    heavy!("hera-beauty", Flavour::Beauty),
];

/// The correlations of the statistical errors of several tables, one table after the other.
pub struct JointMatrix {
    pub text: &'static str,
    /// Each with the number of its rows.
    tables: [(&'static str, usize); 3],
}

impl JointMatrix {
    pub fn size(&self) -> usize {
        self.tables.iter().map(|(_, rows)| rows).sum()
    }

    /// None if the matrix does not have this table.
    pub fn first_row(&self, table: &str) -> Option<usize> {
        let place = self.tables.iter().position(|(name, _)| *name == table)?;
        Some(self.tables[..place].iter().map(|(_, rows)| rows).sum())
    }
}

pub static JOINT_MATRICES: &[JointMatrix] = &[
    JointMatrix {
        text: asset!("h1-high-q2-multijets", ".stat-corr.csv"),
        tables: [
            ("h1-high-q2-inclusive-jets", 24),
            ("h1-high-q2-dijets", 24),
            ("h1-high-q2-trijets", 16),
        ],
    },
    JointMatrix {
        text: asset!("h1-high-q2-normalised-multijets", ".stat-corr.csv"),
        tables: [
            ("h1-high-q2-normalised-inclusive-jets", 24),
            ("h1-high-q2-normalised-dijets", 24),
            ("h1-high-q2-normalised-trijets", 16),
        ],
    },
];
