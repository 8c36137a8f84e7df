//! What a table says about the cross section that it holds.

use std::fmt;

use super::AreaUnit;
use crate::inclusive::{Current, Flavour, Lepton};

/// What was measured. A field is `None` if the table does not say, and the session then decides.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Description {
    pub current: Option<Current>,
    pub lepton: Option<Lepton>,
    /// The lepton's longitudinal polarisation, from −1 to 1.
    pub polarisation: Option<f64>,
    /// Whether inclusive points are reduced cross sections, as opposed to d²σ/dx dQ².
    pub reduced: Option<bool>,
    pub flavour: Option<Flavour>,
    /// Whether each bin is divided by the inclusive cross section in its range of Q².
    pub normalised: Option<bool>,
    /// The unit in which the file gives its values. They are converted to pb when they are read.
    pub sigma_unit: Option<AreaUnit>,
}

/// The words for the values of a field. The first word for a value is the one that is written.
type Words<T> = &'static [(&'static str, T)];

const CURRENTS: Words<Current> = &[
    ("neutral", Current::Neutral),
    ("charged", Current::Charged),
    ("nc", Current::Neutral),
    ("cc", Current::Charged),
];
const LEPTONS: Words<Lepton> = &[
    ("positron", Lepton::Positron),
    ("electron", Lepton::Electron),
    ("e+", Lepton::Positron),
    ("e-", Lepton::Electron),
];
const FLAVOURS: Words<Flavour> = &[
    ("all", Flavour::All),
    ("charm", Flavour::Charm),
    ("beauty", Flavour::Beauty),
    ("bottom", Flavour::Beauty),
];
const TRUTHS: Words<bool> =
    &[("true", true), ("false", false), ("yes", true), ("no", false), ("1", true), ("0", false)];

fn read<T: Copy>(words: Words<T>, text: &str) -> Result<Option<T>, String> {
    if let Some(&(_, value)) = words.iter().find(|(word, _)| word.eq_ignore_ascii_case(text)) {
        Ok(Some(value))
    } else {
        let words: Vec<&str> = words.iter().map(|(word, _)| *word).collect();
        Err(format!("write one of {}", words.join(", ")))
    }
}

fn write<T: PartialEq>(words: Words<T>, value: Option<T>) -> Option<String> {
    let value = value?;
    words.iter().find(|(_, own)| *own == value).map(|(word, _)| (*word).to_owned())
}

impl Description {
    /// The names of the fields, which are also those of their columns in a table.
    pub const KEYS: [&str; 7] =
        ["current", "lepton", "polarisation", "reduced", "flavour", "normalised", "sigma_unit"];

    /// `name` in the spelling of [`Self::KEYS`].
    pub fn british(name: &str) -> &str {
        match name {
            "polarization" => "polarisation",
            "flavor" => "flavour",
            "normalized" => "normalised",
            other => other,
        }
    }

    /// Sets a field from its text. The error says what may be written.
    pub fn set(&mut self, key: &str, text: &str) -> Result<(), String> {
        match Self::british(key) {
            "current" => self.current = read(CURRENTS, text)?,
            "lepton" => self.lepton = read(LEPTONS, text)?,
            "reduced" => self.reduced = read(TRUTHS, text)?,
            "flavour" => self.flavour = read(FLAVOURS, text)?,
            "normalised" => self.normalised = read(TRUTHS, text)?,
            "sigma_unit" => self.sigma_unit = read(AreaUnit::NAMES, text)?,
            "polarisation" => {
                let value = super::sheet::parse(text, true).filter(|value| value.abs() <= 1.0);
                self.polarisation = Some(value.ok_or("write a number from -1 to 1")?);
            }
            _ => return Err(format!("the keys are {}", Self::KEYS.join(", "))),
        }
        Ok(())
    }

    /// The fields that are known, as the keys and texts that [`Self::set`] reads.
    pub fn entries(&self) -> Vec<(&'static str, String)> {
        let texts = [
            write(CURRENTS, self.current),
            write(LEPTONS, self.lepton),
            self.polarisation.map(|value| (value + 0.0).to_string()),
            write(TRUTHS, self.reduced),
            write(FLAVOURS, self.flavour),
            write(TRUTHS, self.normalised),
            write(AreaUnit::NAMES, self.sigma_unit),
        ];
        Self::KEYS.into_iter().zip(texts).filter_map(|(key, text)| Some((key, text?))).collect()
    }

    /// These fields, with those of `fallback` where they are not known.
    pub fn or(self, fallback: Self) -> Self {
        Self {
            current: self.current.or(fallback.current),
            lepton: self.lepton.or(fallback.lepton),
            polarisation: self.polarisation.or(fallback.polarisation),
            reduced: self.reduced.or(fallback.reduced),
            flavour: self.flavour.or(fallback.flavour),
            normalised: self.normalised.or(fallback.normalised),
            sigma_unit: self.sigma_unit.or(fallback.sigma_unit),
        }
    }

    /// The name of what the table holds, if only another program's grid can predict that.
    pub fn needs_grid(&self, has_jets: bool) -> Option<&'static str> {
        // Charm and beauty are computed for inclusive points of the neutral current.
        match self.flavour.filter(|_| has_jets || self.current == Some(Current::Charged)) {
            Some(Flavour::Charm) => Some("the charm part of the cross section"),
            Some(Flavour::Beauty) => Some("the beauty part of the cross section"),
            _ if self.normalised == Some(true) && !has_jets => {
                Some("a ratio of two cross sections (normalised)")
            }
            _ => None,
        }
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: Vec<String> =
            self.entries().iter().map(|(key, text)| format!("{key}={text}")).collect();
        if entries.is_empty() { f.write_str("nothing") } else { f.write_str(&entries.join(", ")) }
    }
}
