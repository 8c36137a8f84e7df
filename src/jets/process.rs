//! What a jet measurement counts: beams, cuts, jets, bins and the scale.

use serde::{Deserialize, Serialize};

use super::acceptance::{Beams, EventCuts};
use super::bin::JetBin;
use super::electromagnetic::AlphaEm;
use super::own::OwnObservable;
use crate::numerics::interval::Interval;

/// Everything that the Monte Carlo weights of one measurement depend on.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Process {
    /// Massless quarks in the matrix elements.
    pub flavours: u8,
    pub alpha_em: AlphaEm,
    pub beams: Beams,
    pub event_cuts: EventCuts,
    pub frame: Frame,
    /// None for an observable that needs no jets.
    pub algorithm: Option<Algorithm>,
    pub jet_cuts: JetCuts,
    pub observable: JetObservable,
    /// What [`JetObservable::Own`] names.
    #[serde(skip)]
    pub own: Option<OwnObservable>,
    /// μR, and also μF unless that is given.
    pub scale: Scale,
    pub factorisation_scale: Option<Scale>,
    /// The technical cut-off. Events are dropped if two partons' invariant mass squared is below this fraction of 2p·q:
    /// there the difference between the real term and its dipoles is rounding noise. What is lost
    /// goes as the root of this number.
    pub cut_off: f64,
    pub bins: Vec<JetBin>,
}

/// The frame in which jets are clustered and their pT is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Frame {
    #[default]
    Breit,
    Lab,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Algorithm {
    Kt(KtParameters),
    AntiKt(KtParameters),
    Jade(Jade),
}

/// The parameters of the inclusive kT and anti-kT algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Cone", default, deny_unknown_fields)]
pub struct KtParameters {
    pub radius: f64,
    pub recombination: Recombination,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Recombination {
    /// Adds pT, and takes the pT-weighted rapidity and azimuth. Jets are massless.
    Pt,
    /// Adds four-vectors.
    E,
}

/// The JADE algorithm with the proton remnant.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Jade {
    pub y_cut: f64,
    #[serde(default)]
    pub recombination: JadeScheme,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum JadeScheme {
    /// Distance 2pᵢ·pⱼ; adds four-vectors.
    #[default]
    Dot,
    /// Distance (pᵢ + pⱼ)²; adds four-vectors.
    E,
    /// Distance 2pᵢ·pⱼ; scales the sum's three-momentum in the laboratory to make it massless.
    E0,
    /// Distance 2pᵢ·pⱼ; sets the sum's energy in the laboratory to make it massless.
    P,
}

/// What a jet must satisfy. `pt` is in the frame of the clustering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct JetCuts {
    pub pt: Interval,
    pub eta_lab: Interval,
    pub theta_lab: Interval,
    pub eta_breit: Interval,
    pub pt_lab: Interval,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum JetObservable {
    /// Events with two jets or more. Their pT is the mean of the two hardest.
    Dijets(Dijets),
    /// Jets, each with its own pT.
    InclusiveJets,
    /// Events with exactly two jets besides the remnant, binned like dijets.
    TwoPlusOne,
    /// Events, by the thrust of their current hemisphere in the Breit frame.
    Thrust,
    /// The user's own, by the name under which a program has given it to the library.
    Own(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dijets {
    pub mass_min: f64,
    pub leading_pt_min: f64,
}

/// A renormalisation or factorisation scale.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Scale {
    /// μ² = `q2`·Q² + `pt2`·pT², with the observable's pT, whether or not the bin limits it.
    Dynamic {
        #[serde(default)]
        q2: f64,
        #[serde(default)]
        pt2: f64,
    },
    /// μ² is the middle of the bin's range of Q².
    BinCentre,
    /// This μ² everywhere, in GeV².
    Fixed(f64),
}

impl Default for KtParameters {
    fn default() -> Self {
        Self { radius: 1.0, recombination: Recombination::Pt }
    }
}

impl KtParameters {
    /// Up to this radius, in the Breit frame, three partons give at least two jets.
    pub const LARGEST_RADIUS: f64 = 2.0;
}

impl Scale {
    #[inline(always)]
    pub fn squared(self, bin_q2: Interval, event_q2: f64, pt: f64) -> f64 {
        match self {
            Self::Dynamic { q2, pt2 } => q2 * event_q2 + pt2 * pt * pt,
            Self::BinCentre => bin_q2.at(0.5),
            Self::Fixed(scale2) => scale2,
        }
    }
}

impl JetCuts {
    /// Both angular cuts as one on pz/pT = sinh η = cot θ in the laboratory.
    pub fn slope(&self) -> Interval {
        let cotangent = |degrees: f64| match degrees {
            ..=0.0 => f64::INFINITY,
            180.0.. => f64::NEG_INFINITY,
            _ => degrees.to_radians().tan().recip(),
        };
        let theta = Interval::new(cotangent(self.theta_lab.max), cotangent(self.theta_lab.min));
        self.eta_lab.map(f64::sinh).intersection(theta)
    }
}
