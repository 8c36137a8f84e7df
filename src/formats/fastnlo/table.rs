//! A table as it is stored.

use std::sync::Arc;

use crate::formats::grid::RelativeErrors;
use crate::partonic::Binning;
use crate::qcd::Parton;

pub struct Table {
    /// The file's path, for messages.
    pub file: String,
    pub version: i32,
    pub name: String,
    /// Results are in 10^−`unit` barn, divided by the bin's size.
    pub unit: i32,
    pub description: Vec<String>,
    /// √s in GeV.
    pub energy: f64,
    /// The power of αs at leading order.
    pub born_power: u8,
    pub binning: Binning,
    pub bin_sizes: Vec<f64>,
    /// Whether the author means each bin to be divided by a sum of bins.
    pub asks_for_normalisation: bool,
    pub blocks: Vec<Block>,
    pub factors: Vec<Factors>,
    /// The descriptions of the blocks that no prediction uses: data, and results with fixed densities.
    pub other_blocks: Vec<String>,
}

/// A correction that multiplies the sum of all orders, such as that for hadronisation.
#[derive(PartialEq)]
pub struct Factors {
    pub description: String,
    pub of_bins: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// One order alone, with this many powers of αs beyond the Born term.
    FixedOrder(u8),
    /// An approximation of a higher order, from threshold resummation.
    Threshold,
    /// Electroweak or non-perturbative corrections.
    Other,
}

/// The weights of one contribution.
pub struct Block {
    /// The file and the line at which it begins.
    pub place: String,
    /// The weights are in 10^−`unit` barn.
    pub unit: i32,
    pub kind: Kind,
    pub description: String,
    /// Which program has made it, and what to cite.
    pub credit: Vec<String>,
    /// The power of αs/2π.
    pub power: u8,
    /// Their numbers in the Particle Data Group's scheme.
    pub hadrons: Vec<i32>,
    pub channels: Channels,
    /// For each bin.
    pub nodes: Vec<Nodes>,
    pub scale_names: Vec<String>,
    pub weights: Weights,
    pub errors: Option<RelativeErrors>,
}

/// For each channel, the partons whose x·f it adds up.
pub enum Channels {
    /// Each parton has a weight.
    OneHadron(Vec<Vec<(Parton, f64)>>),
    TwoHadrons(Vec<Vec<[Parton; 2]>>),
}

impl Channels {
    pub fn count(&self) -> usize {
        match self {
            Self::OneHadron(all) => all.len(),
            Self::TwoHadrons(all) => all.len(),
        }
    }
}

/// One bin's momentum fractions, in ascending order. A *cell* is a node, or a pair of nodes.
pub enum Nodes {
    OneHadron(Arc<[f64]>),
    /// Cell i(i + 1)/2 + j has the first hadron at node i, and the second at node j ≤ i. The mirrored
    /// events are folded in already.
    HalfMatrix(Arc<[f64]>),
    /// Cell i + n·j has the first hadron at node i of its n, and the second at its own node j.
    FullMatrix([Arc<[f64]>; 2]),
}

impl Nodes {
    pub fn cells(&self) -> usize {
        match self {
            Self::OneHadron(xs) => xs.len(),
            Self::HalfMatrix(xs) => xs.len() * (xs.len() + 1) / 2,
            Self::FullMatrix([first, second]) => first.len() * second.len(),
        }
    }
}

pub enum Weights {
    Fixed(FixedScale),
    Flexible(FlexibleScale),
}

/// Weights for one choice of the scale μ₀, with a complete set for each of some factors on it.
pub struct FixedScale {
    /// The factors φ of the variations μR = μF = φ·μ₀.
    pub factors: Vec<f64>,
    /// For each bin and variation, the nodes of φ·μ₀ in GeV.
    pub scales: Vec<Vec<Vec<f64>>>,
    /// For each bin and variation, the weights by scale node, cell and channel. The last runs fastest.
    pub values: Vec<Vec<Vec<f64>>>,
}

/// Weights on the nodes of two scales, of which μR and μF may be any functions.
pub struct FlexibleScale {
    /// For each of the two scales, each bin's nodes. They are not squared.
    pub scales: [Vec<Vec<f64>>; 2],
    pub arrays: Vec<LogarithmArray>,
    /// Whether the single logarithms are of μ²/s1², as in NLOJet++'s tables for deep-inelastic
    /// scattering. All others are of μ²/GeV².
    pub has_relative_logarithms: bool,
}

/// The weights that multiply some powers of ln μR² and ln μF².
pub struct LogarithmArray {
    pub log_r: u8,
    pub log_f: u8,
    /// For each bin, by cell, node of s1, node of s2 and channel. The last runs fastest.
    pub values: Vec<Vec<f64>>,
}
