//! What a user may choose when a table is read.

use serde::Deserialize;

use crate::error::{Error, Result};

/// μ² = s1·(first scale)² + s2·(second scale)², for a table with two scales.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ScaleChoice {
    pub s1: f64,
    pub s2: f64,
}

impl ScaleChoice {
    pub fn scale2(self, first: f64, second: f64) -> f64 {
        self.s1 * first * first + self.s2 * second * second
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Choices {
    /// None for the format's default.
    pub renormalisation: Option<ScaleChoice>,
    pub factorisation: Option<ScaleChoice>,
    /// Whether to add the threshold terms that approximate an order which the files lack.
    pub threshold_terms: bool,
    /// Whether to multiply by the correction factors that the files store.
    pub stored_factors: bool,
}

/// What some files offer to choose from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Offer {
    pub two_scales: bool,
    pub threshold_terms: bool,
    pub stored_factors: bool,
}

impl Choices {
    /// Refuses a choice that would have no effect. The files are named at `place`.
    pub fn require(&self, offer: Offer, place: &str) -> Result<()> {
        let chooses_scales = self.renormalisation.or(self.factorisation).is_some();
        let (lacking, fields) = if chooses_scales && !offer.two_scales {
            ("choice of scales", "`scale` and `factorisation_scale`")
        } else if self.threshold_terms && !offer.threshold_terms {
            ("threshold terms beyond its fixed orders", "`threshold_terms`")
        } else if self.stored_factors && !offer.stored_factors {
            ("stored factors", "`stored_factors`")
        } else {
            return Ok(());
        };
        Err(Error::bad_input(
            place,
            format!("the file has no {lacking}"),
            format!("leave out {fields}; `mellinfit inspect FILE` says what it holds"),
        ))
    }
}
