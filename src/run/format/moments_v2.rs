//! `moments.mellin`, format 2. It knows more kinds of measurements and densities than format 1, and
//! its body is compact.
//!
//! These are the types of the header, in the order in which their fields are written.

use serde::{Deserialize, Serialize};

use super::moments_v1 as v1;
use super::moments_v2_jets::Process;

pub const VERSION: u32 = 2;
pub const GROUPS: usize = 32;
pub const DEVIATION_BITS: u32 = 20;

/// The header's description of the body.
pub const BODY: &str = "Sections, each a 64-bit count of its bytes and then those bytes; all is \
    little-endian. (1) Doubles: for each of 32 groups of batches and then for each sub-table, its \
    weight and its weighted sum of each bin's direct cross section. (2) One bit, the lowest first, \
    for each number of a table: for each bin, each of its nodes in mu_R, in mu_F and in xi, the \
    `terms`. Numbers whose bit is 0 are zero, and are left out of the next sections. (3) A double \
    for each number, its base. With several sub-tables: (4) a signed byte e for each number, and \
    (5) a section for each sub-table that has a weight, with a signed 20-bit integer d for each \
    number, two in five bytes. The sub-table's sum is weight*base + d*2^e. (6) The sampler. \
    Divided by the weight, the sums are in pb and multiply xi*f(xi, mu2). The xi nodes solve \
    ln(1/xi) + 5(1 - xi) = k*step, k = 0, 1, ... Each scale panel is a range of \
    t = ln ln(mu2/0.01 GeV2) with 5 ascending Chebyshev nodes. The moment is m(n) = sum of \
    term * xi^(1 - n) over k > 0.";

/// It begins with [`v1::Contents`] and [`v1::KEY_AFTER_CONTENTS`], so that a viewer need read only
/// the first few bytes.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    pub program: String,
    pub sources: Vec<v1::Source>,
    pub events: u64,
    pub history: Vec<v1::Milestone>,
    pub goal: v1::Goal,
    pub session_precision: f64,
    pub seconds: f64,
    pub dropped: v1::Dropped,
    /// The text of the session file.
    pub session: String,
    pub session_seed: u64,
    pub physics: Physics,
    pub densities: v1::Densities,
    /// Of the run's densities, if they are a grid.
    pub interpolation: Interpolation,
    /// Whether the run's densities evolve at NNLO. Their scheme then says NLO.
    pub nnlo_evolution: bool,
    /// One for each bin.
    pub tallies: Vec<v1::Tally>,
    pub body: String,
    pub terms: Vec<String>,
    /// A power of two, up to [`GROUPS`].
    pub sub_tables: usize,
    pub bins: Vec<BinAxes>,
}

#[derive(Serialize, Deserialize)]
pub struct Physics {
    pub order: v1::Order,
    pub measurements: Vec<Process>,
}

#[derive(Serialize, Deserialize)]
pub enum Interpolation {
    LogCubic,
    LogLinear,
    Cubic,
    Linear,
}

#[derive(Serialize, Deserialize)]
pub struct BinAxes {
    pub xi: v1::XiAxis,
    /// μF, which is also μR unless that has an axis of its own.
    pub scale: v1::ScaleAxis,
    pub renormalisation: Option<v1::ScaleAxis>,
}

impl From<v1::Physics> for Physics {
    fn from(v1::Physics { order, measurements }: v1::Physics) -> Self {
        Self { order, measurements: measurements.into_iter().map(Process::from).collect() }
    }
}

impl From<v1::BinAxes> for BinAxes {
    fn from(v1::BinAxes { xi, scale }: v1::BinAxes) -> Self {
        Self { xi, scale, renormalisation: None }
    }
}

/// The sampler is left out, since format 2 has it in the body.
impl From<v1::Header> for Header {
    fn from(old: v1::Header) -> Self {
        Self {
            program: old.program,
            sources: old.sources,
            events: old.events,
            history: old.history,
            goal: old.goal,
            session_precision: old.session_precision,
            seconds: old.seconds,
            dropped: old.dropped,
            session: old.session,
            session_seed: old.session_seed,
            physics: old.physics.into(),
            densities: old.densities,
            interpolation: Interpolation::LogCubic,
            nnlo_evolution: false,
            tallies: old.tallies,
            body: old.body,
            terms: old.terms,
            sub_tables: old.sub_tables,
            bins: old.bins.into_iter().map(BinAxes::from).collect(),
        }
    }
}
