//! `moments.mellin`, format 2. Its header has more fields than that of format 1, and its body may have
//! nodes in a second scale.
//!
//! A run is written in this format only if format 1 cannot hold it, so that older releases can
//! still open the others.

use serde::{Deserialize, Serialize};

use super::{moments_v1, moments_v2_jets};

pub const VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
pub struct Header {
    #[serde(flatten)]
    pub common: moments_v1::Header,
    /// Of the run's densities, if they are a grid. Format 1 knows only `LogCubic`.
    pub interpolation: Interpolation,
    /// Whether the run's densities evolve at NNLO. Their scheme in `common` then says NLO.
    #[serde(default)]
    pub nnlo_evolution: bool,
    pub jets: Option<moments_v2_jets::Jets>,
}

#[derive(PartialEq, Eq, Serialize, Deserialize)]
pub enum Interpolation {
    LogCubic,
    LogLinear,
    Cubic,
    Linear,
}

impl Header {
    /// Whether `common` alone says the same.
    pub fn fits_format_1(&self) -> bool {
        self.interpolation == Interpolation::LogCubic && !self.nnlo_evolution && self.jets.is_none()
    }
}

impl From<moments_v1::Header> for Header {
    fn from(common: moments_v1::Header) -> Self {
        Self { common, interpolation: Interpolation::LogCubic, nnlo_evolution: false, jets: None }
    }
}
