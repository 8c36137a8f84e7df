//! The jet measurements of `moments.mellin`, format 2, and how those of format 1 become these.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::moments_v1::{self as v1, Range};

const NO_LIMITS: Range = (None, None);

#[derive(Serialize, Deserialize)]
pub struct Process {
    pub flavours: u8,
    pub alpha_em: v1::AlphaEm,
    pub beams: v1::Beams,
    pub event_cuts: EventCuts,
    pub frame: Frame,
    pub algorithm: Option<v1::Algorithm>,
    pub jet_cuts: JetCuts,
    pub observable: Observable,
    /// μR, and also μF unless that is given.
    pub scale: v1::Scale,
    pub factorisation_scale: Option<v1::Scale>,
    pub cut_off: f64,
    pub bins: Vec<Bin>,
}

#[derive(Serialize, Deserialize)]
pub struct EventCuts {
    pub y: Range,
    pub w2_min: f64,
    pub lepton_energy_min: f64,
    pub lepton_theta: Range,
    pub cos_gamma_h: Range,
}

#[derive(Serialize, Deserialize)]
pub enum Frame {
    Breit,
    Lab,
}

#[derive(Serialize, Deserialize)]
pub struct JetCuts {
    pub pt: Range,
    pub eta_lab: Range,
    pub theta_lab: Range,
    pub eta_breit: Range,
    pub pt_lab: Range,
}

#[derive(Serialize, Deserialize)]
pub enum Observable {
    Dijets(v1::Dijets),
    InclusiveJets,
    TwoPlusOne,
    Thrust,
    Own(String),
}

/// The ranges that the bin limits, by the names that their variables have in a session file.
pub type Bin = BTreeMap<String, Range>;

impl From<v1::Process> for Process {
    fn from(old: v1::Process) -> Self {
        let v1::EventCuts { y, w2_min, lepton_energy_min, lepton_theta } = old.event_cuts;
        let v1::JetCuts { pt, eta_lab, theta_lab } = old.jet_cuts;
        let bin = |v1::Bin { q2, x, pt }| {
            ["q2", "x", "pt"].map(str::to_owned).into_iter().zip([q2, x, pt]).collect()
        };
        Self {
            flavours: old.flavours,
            alpha_em: old.alpha_em,
            beams: old.beams,
            event_cuts: EventCuts {
                y,
                w2_min,
                lepton_energy_min,
                lepton_theta,
                cos_gamma_h: NO_LIMITS,
            },
            frame: Frame::Breit,
            algorithm: Some(old.algorithm),
            jet_cuts: JetCuts { pt, eta_lab, theta_lab, eta_breit: NO_LIMITS, pt_lab: NO_LIMITS },
            observable: match old.observable {
                v1::Observable::Dijets(cuts) => Observable::Dijets(cuts),
                v1::Observable::InclusiveJets => Observable::InclusiveJets,
                v1::Observable::TwoPlusOne => Observable::TwoPlusOne,
            },
            scale: old.scale,
            factorisation_scale: None,
            cut_off: old.cut_off,
            bins: old.bins.into_iter().map(bin).collect(),
        }
    }
}
