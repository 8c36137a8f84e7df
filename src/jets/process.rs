//! What a jet measurement counts: beams, cuts, jets, bins and the scale.

use serde::{Deserialize, Serialize};

use super::AlphaEm;
use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Extent, Variable};

/// Everything that the Monte Carlo weights of one measurement depend on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Process {
    /// Massless quarks in the matrix elements.
    pub flavours: u8,
    pub alpha_em: AlphaEm,
    pub beams: Beams,
    pub event_cuts: EventCuts,
    pub algorithm: Algorithm,
    pub jet_cuts: JetCuts,
    pub observable: JetObservable,
    pub scale: Scale,
    /// The technical cut-off. Events are dropped if two partons' invariant mass squared is below this fraction of 2p·q:
    /// there the difference between the real term and its dipoles is rounding noise. What is lost
    /// goes as the root of this number.
    pub cut_off: f64,
    pub bins: Vec<JetBin>,
}

/// Energies in the laboratory, in GeV.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Beams {
    pub lepton: f64,
    pub proton: f64,
}

/// Cuts on the scattered lepton. Angles are in degrees from the proton's direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct EventCuts {
    pub y: Interval,
    pub w2_min: f64,
    pub lepton_energy_min: f64,
    pub lepton_theta: Interval,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Algorithm {
    Kt(KtParameters),
    AntiKt(KtParameters),
    Jade(Jade),
}

/// The parameters of the inclusive kT and anti-kT algorithms, which work in the Breit frame.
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

/// What a jet must satisfy: pT in the Breit frame, its direction in the laboratory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct JetCuts {
    pub pt: Interval,
    pub eta_lab: Interval,
    pub theta_lab: Interval,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum JetObservable {
    /// Events, binned in the mean pT of their two hardest jets.
    Dijets(Dijets),
    /// Jets, each binned in its own pT.
    InclusiveJets,
    /// Events with exactly two jets besides the remnant, binned like dijets.
    TwoPlusOne,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Dijets {
    pub mass_min: f64,
    pub leading_pt_min: f64,
}

/// The renormalisation and factorisation scale.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Scale {
    /// μ² = `q2`·Q² + `pt2`·pT², with the binned pT.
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

/// A [`Bin`] in the variables that the Monte Carlo computes. Bins may overlap.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "Bin", deny_unknown_fields)]
pub struct JetBin {
    pub q2: Interval,
    #[serde(default)]
    pub x: Interval,
    #[serde(default)]
    pub pt: Interval,
}

impl JetBin {
    /// None unless `bin` has a range of Q², and no variables but these three.
    pub fn of(bin: &Bin) -> Option<Self> {
        let own = Self {
            q2: bin.range(&Variable::Q2)?,
            x: bin.range(&Variable::X).unwrap_or_default(),
            pt: bin.range(&Variable::PT).unwrap_or_default(),
        };
        Bin::from(own).has_variables_of(bin).then_some(own)
    }
}

impl From<JetBin> for Bin {
    fn from(JetBin { q2, x, pt }: JetBin) -> Self {
        let ranges = [(Variable::Q2, q2), (Variable::X, x), (Variable::PT, pt)];
        Self::new(ranges.map(|(variable, range)| (variable, Extent::Range(range))))
    }
}

impl std::fmt::Display for JetBin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Bin::from(*self).fmt(f)
    }
}

impl Default for KtParameters {
    fn default() -> Self {
        Self { radius: 1.0, recombination: Recombination::Pt }
    }
}

impl KtParameters {
    /// Up to this radius three partons give at least two jets.
    pub const LARGEST_RADIUS: f64 = 2.0;
}

impl Beams {
    /// The squared centre-of-mass energy.
    pub fn s(self) -> f64 {
        4.0 * self.lepton * self.proton
    }
}

impl Scale {
    #[inline(always)]
    pub fn squared(self, bin: &JetBin, event_q2: f64, pt: f64) -> f64 {
        match self {
            Self::Dynamic { q2, pt2 } => q2 * event_q2 + pt2 * pt * pt,
            Self::BinCentre => bin.q2.at(0.5),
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

/// A bound on y at fixed Q²: `constant` + `slope`·Q².
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub constant: f64,
    pub slope: f64,
}

/// The region of Q² and y that the event cuts and a range of x leave. In that plane every cut is a
/// straight line, so the region is what lies above all `lower` lines and below all `upper` ones.
#[derive(Clone, Debug)]
pub(super) struct Acceptance {
    pub lower: [Bound; 4],
    pub upper: [Bound; 4],
}

impl Acceptance {
    /// The part of `q2` in which some y is left.
    pub fn clip(&self, mut q2: Interval) -> Interval {
        for (lower, upper) in self.lower.iter().flat_map(|l| self.upper.iter().map(move |u| (l, u)))
        {
            let room = upper.constant - lower.constant;
            let slope = upper.slope - lower.slope;
            if slope > 0.0 {
                q2.min = q2.min.max(-room / slope);
            } else if slope < 0.0 {
                q2.max = q2.max.min(-room / slope);
            } else if room <= 0.0 {
                q2.max = q2.min;
            }
        }
        q2
    }

    /// No event in the range `q2` has a larger y.
    pub fn largest_y(&self, q2: Interval) -> f64 {
        let highest = |b: &Bound| b.constant + (b.slope * q2.min).max(b.slope * q2.max);
        self.upper.iter().map(highest).fold(1.0, f64::min)
    }
}

/// Limits that no event of one bin can exceed. The nodes of its table must cover them.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    pub q2: Interval,
    pub pt: Interval,
    /// The incoming parton's momentum fraction is at least this.
    pub xi_min: f64,
    pub scale2: Interval,
}

impl Process {
    pub(super) fn acceptance(&self, x: Interval) -> Acceptance {
        let cuts = &self.event_cuts;
        let s = self.beams.s();
        let energy = self.beams.lepton;
        let line = |constant, slope| Bound { constant, slope };
        // 1 − y = tan²(θ/2)·Q²/4E², and E′ = E(1 − y) + Q²/4E.
        let per_q2 = 1.0 / (4.0 * energy * energy);
        let at_angle =
            |degrees: f64| line(1.0, -(degrees.to_radians() / 2.0).tan().powi(2) * per_q2);
        let theta = cuts.lepton_theta;
        Acceptance {
            lower: [
                line(cuts.y.min.max(0.0), 0.0),
                line(0.0, 1.0 / (x.max.min(1.0) * s)),
                line(cuts.w2_min / s, 1.0 / s),
                if theta.max < 180.0 { at_angle(theta.max) } else { line(0.0, 0.0) },
            ],
            upper: [
                line(cuts.y.max.min(1.0), 0.0),
                if x.min > 0.0 { line(0.0, 1.0 / (x.min * s)) } else { line(1.0, 0.0) },
                line(1.0 - cuts.lepton_energy_min / energy, per_q2),
                at_angle(theta.min.max(0.0)),
            ],
        }
    }

    /// The values of the binned pT that the jet cuts allow.
    pub fn allowed_pt(&self) -> Interval {
        let mut pt = self.jet_cuts.pt.intersection(Interval::new(0.0, f64::INFINITY));
        if let JetObservable::Dijets(Dijets { leading_pt_min, .. }) = self.observable {
            pt.min = pt.min.max((pt.min + leading_pt_min) / 2.0);
        }
        pt
    }

    /// Limits for `bin`. Its `q2` or `pt` is empty if the cuts and the beam energies leave no room.
    pub fn reach(&self, bin: &JetBin) -> Reach {
        let acceptance = self.acceptance(bin.x);
        let q2 = acceptance.clip(bin.q2);
        let largest_ys = acceptance.largest_y(q2) * self.beams.s();
        let largest_w = (largest_ys - q2.min).max(0.0).sqrt();
        // The partons' mass is at least the sum of their pT, and at most W. A single jet of two
        // partons can hold more than half of that sum, but not two thirds.
        let mass_per_pt = match self.observable {
            JetObservable::Dijets(_) => 2.0,
            JetObservable::InclusiveJets | JetObservable::TwoPlusOne => 1.5,
        };
        let possible = Interval::new(0.0, largest_w / mass_per_pt);
        let pt = bin.pt.intersection(self.allowed_pt()).intersection(possible);
        let scale2 = |q2, pt| self.scale.squared(bin, q2, pt);
        Reach {
            q2,
            pt,
            xi_min: ((q2.min + (mass_per_pt * pt.min).powi(2)) / largest_ys).max(bin.x.min),
            scale2: Interval::new(scale2(q2.min, pt.min), scale2(q2.max, pt.max)),
        }
    }
}
