//! `moments.mellin`, format 1. Released, and frozen: nothing here may change.
//!
//! These are the types of the header, in the order in which their fields are written. Energies are
//! in GeV and angles in degrees.

use serde::{Deserialize, Serialize};

pub const VERSION: u32 = 1;
pub const SUB_TABLES: usize = 32;

/// The numbers that the body has for each node, in their order.
pub const TERMS: [&str; 7] = [
    "born.gluon",
    "born.quark",
    "born_log.gluon",
    "born_log.quark",
    "correction.gluon",
    "correction.down",
    "correction.up",
];

/// The header's description of the body.
pub const BODY: &str = "For each sub-table: its weight; each bin's direct cross section; then for each \
    bin, each of its scale nodes and each of its xi nodes, the `terms`. Divided by the weight, these \
    are in pb and multiply xi*f(xi, mu2). The xi nodes solve ln(1/xi) + 5(1 - xi) = k*step, k = 0, 1, \
    ... Each scale panel is a range of t = ln ln(mu2/0.01 GeV2) with 5 ascending Chebyshev nodes. The \
    moment is m(n) = sum of term * xi^(1 - n) over k > 0.";

#[derive(Serialize, Deserialize)]
pub struct Header {
    pub program: String,
    /// The text of the session file.
    pub session: String,
    pub physics: Physics,
    pub densities: Densities,
    pub session_seed: u64,
    pub sources: Vec<Source>,
    pub goal: Goal,
    pub session_precision: f64,
    pub events: u64,
    pub seconds: f64,
    pub dropped: Dropped,
    pub history: Vec<Milestone>,
    /// One for each bin.
    pub tallies: Vec<Tally>,
    pub body: String,
    pub terms: Vec<String>,
    pub sub_tables: usize,
    pub bins: Vec<BinAxes>,
    pub sampler: Option<Sampler>,
}

/// The fields of a [`Header`] that say which events the run holds.
#[derive(Deserialize)]
pub struct Contents {
    pub sources: Vec<Source>,
    pub events: u64,
}

/// The key that follows those of [`Contents`]. It cannot occur in a string, where quotes are escaped.
pub const KEY_AFTER_CONTENTS: &str = ",\"history\":";

/// The lower and the upper end of a range; none where it has no limit.
pub type Range = (Option<f64>, Option<f64>);

// The state of the run.

#[derive(Serialize, Deserialize)]
pub struct Source {
    pub seed: u64,
    pub shard: u64,
    pub batches: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Goal {
    pub precision: Option<f64>,
    pub events: Option<u64>,
    pub seconds: Option<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Dropped {
    pub cut_off: u64,
    pub not_finite: u64,
}

#[derive(Serialize, Deserialize)]
pub struct Milestone {
    pub seconds: f64,
    pub worst_error: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Tally {
    pub weight: f64,
    pub sum: f64,
    pub variance: f64,
    pub largest: f64,
}

// The jet measurements.

#[derive(Serialize, Deserialize)]
pub struct Physics {
    pub order: Order,
    pub measurements: Vec<Process>,
}

#[derive(Serialize, Deserialize)]
pub enum Order {
    #[serde(rename = "LO")]
    Leading,
    #[serde(rename = "NLO")]
    NextToLeading,
}

#[derive(Serialize, Deserialize)]
pub struct Process {
    pub flavours: u8,
    pub alpha_em: AlphaEm,
    pub beams: Beams,
    pub event_cuts: EventCuts,
    pub algorithm: Algorithm,
    pub jet_cuts: JetCuts,
    pub observable: Observable,
    pub scale: Scale,
    pub cut_off: f64,
    pub bins: Vec<Bin>,
}

#[derive(Serialize, Deserialize)]
pub enum AlphaEm {
    Running,
    Fixed(f64),
}

#[derive(Serialize, Deserialize)]
pub struct Beams {
    pub lepton: f64,
    pub proton: f64,
}

#[derive(Serialize, Deserialize)]
pub struct EventCuts {
    pub y: Range,
    pub w2_min: f64,
    pub lepton_energy_min: f64,
    pub lepton_theta: Range,
}

#[derive(Serialize, Deserialize)]
pub enum Algorithm {
    Kt(KtParameters),
    AntiKt(KtParameters),
    Jade(Jade),
}

#[derive(Serialize, Deserialize)]
pub struct KtParameters {
    pub radius: f64,
    pub recombination: Recombination,
}

#[derive(Serialize, Deserialize)]
pub enum Recombination {
    Pt,
    E,
}

#[derive(Serialize, Deserialize)]
pub struct Jade {
    pub y_cut: f64,
    pub recombination: JadeScheme,
}

#[derive(Serialize, Deserialize)]
pub enum JadeScheme {
    Dot,
    E,
    E0,
    P,
}

#[derive(Serialize, Deserialize)]
pub struct JetCuts {
    pub pt: Range,
    pub eta_lab: Range,
    pub theta_lab: Range,
}

#[derive(Serialize, Deserialize)]
pub enum Observable {
    Dijets(Dijets),
    InclusiveJets,
    TwoPlusOne,
}

#[derive(Serialize, Deserialize)]
pub struct Dijets {
    pub mass_min: f64,
    pub leading_pt_min: f64,
}

#[derive(Serialize, Deserialize)]
pub enum Scale {
    Dynamic { q2: f64, pt2: f64 },
    BinCentre,
    Fixed(f64),
}

#[derive(Serialize, Deserialize)]
pub struct Bin {
    pub q2: Range,
    pub x: Range,
    pub pt: Range,
}

// The densities that the run began with.

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Densities {
    Evolved { input: Box<Input>, scheme: Scheme },
    Grv94,
    Grid(DensityGrid),
}

#[derive(Serialize, Deserialize)]
pub struct Input {
    pub scale2: f64,
    pub alpha_s: Coupling,
    pub masses: Masses,
    pub gluon: Vec<Term>,
    pub u_valence: Vec<Term>,
    pub d_valence: Vec<Term>,
    pub u_bar: Vec<Term>,
    pub d_bar: Vec<Term>,
    pub strange: Vec<Term>,
}

#[derive(Serialize, Deserialize)]
pub struct Coupling {
    pub value: f64,
    pub scale2: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Masses {
    pub charm: f64,
    pub bottom: f64,
    pub top: Option<f64>,
}

/// x·f = a·x^b·(1 − x)^c·(1 + Σ coefficient·x^power)
#[derive(Serialize, Deserialize)]
pub struct Term {
    pub a: f64,
    pub b: f64,
    pub c: f64,
    pub poly: Vec<Monomial>,
}

#[derive(Serialize, Deserialize)]
pub struct Monomial {
    pub power: f64,
    pub coefficient: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Scheme {
    pub order: Order,
    pub solution: Solution,
    pub flavours: FlavourScheme,
}

#[derive(Serialize, Deserialize)]
pub enum Solution {
    Exact,
    Truncated,
}

#[derive(Serialize, Deserialize)]
pub enum FlavourScheme {
    Variable,
    Fixed(u8),
}

/// One member of an LHAPDF set, interpolated by cubics in ln x and ln μ².
#[derive(Serialize, Deserialize)]
pub struct DensityGrid {
    pub name: String,
    pub masses: Masses,
    pub flavours: (u8, u8),
    pub floor: Option<f64>,
    pub coupling: Vec<CouplingBlock>,
    pub blocks: Vec<DensityBlock>,
}

#[derive(Serialize, Deserialize)]
pub struct CouplingBlock {
    pub scale2: Vec<f64>,
    pub values: Vec<f64>,
}

/// The `values` are x·f for each x, each scale and each parton.
#[derive(Serialize, Deserialize)]
pub struct DensityBlock {
    pub x: Vec<f64>,
    pub scale2: Vec<f64>,
    pub partons: Vec<i32>,
    pub values: Vec<f64>,
}

// The nodes of each bin, as `BODY` describes them.

#[derive(Serialize, Deserialize)]
pub struct BinAxes {
    pub xi: XiAxis,
    pub scale: ScaleAxis,
}

#[derive(Serialize, Deserialize)]
pub struct XiAxis {
    pub step: f64,
    pub nodes: usize,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ScaleAxis {
    Fixed(f64),
    Panels(Vec<Range>),
}

// The importance sampling. No stored sum depends on it.

#[derive(Serialize, Deserialize)]
pub struct Sampler {
    pub streams: Vec<Stream>,
    pub importance: Vec<f64>,
    pub batches: u64,
    pub round: (u64, u64),
}

/// For each dimension, `grid` has the upper edges of its slices, and `histogram` their squared weights.
#[derive(Serialize, Deserialize)]
pub struct Stream {
    pub cost: f64,
    pub outputs: Vec<usize>,
    pub grid: Vec<[f64; 32]>,
    pub points_per_batch: usize,
    pub histogram: Vec<[f64; 32]>,
    pub hits: u64,
    pub deviations: Vec<f64>,
    pub remembered: f64,
}
