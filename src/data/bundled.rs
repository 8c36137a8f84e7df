//! The published tables that are part of the program. `docs/data.md` credits them.

pub struct Bundled {
    pub name: &'static str,
    pub table: &'static str,
    pub correlations: Option<&'static str>,
    /// Tables of one sample share events, and their cross-correlation is not known.
    pub sample: &'static str,
}

macro_rules! table {
    ($name:literal, $sample:literal) => {
        table!(@with $name, $sample, None)
    };
    ($name:literal, $sample:literal, correlated) => {
        table!(@with $name, $sample, Some(include_str!(concat!("../../assets/data/", $name, ".stat-corr.csv"))))
    };
    (@with $name:literal, $sample:literal, $correlations:expr) => {
        Bundled {
            name: $name,
            table: include_str!(concat!("../../assets/data/", $name, ".csv")),
            correlations: $correlations,
            sample: $sample,
        }
    };
}

pub static TABLES: &[Bundled] = &[
    table!("h1-high-q2-dijets", "H1's high-Q² sample", correlated),
    table!("h1-high-q2-inclusive-jets", "H1's high-Q² sample", correlated),
    table!("h1-low-q2-dijets", "H1's low-Q² sample", correlated),
    table!("h1-low-q2-inclusive-jets", "H1's low-Q² sample", correlated),
    table!("zeus-dijets", "ZEUS's dijet sample"),
    table!("hera-nc-eplus-920", "hera-nc-eplus-920"),
    table!("hera-nc-eplus-820", "hera-nc-eplus-820"),
    table!("hera-nc-eplus-575", "hera-nc-eplus-575"),
    table!("hera-nc-eplus-460", "hera-nc-eplus-460"),
    table!("hera-nc-eminus-920", "hera-nc-eminus-920"),
    table!("hera-cc-eplus-920", "hera-cc-eplus-920"),
    table!("hera-cc-eminus-920", "hera-cc-eminus-920"),
];
