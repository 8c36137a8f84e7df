//! The user's own observable: a function from an event's momenta to values and a scale.

use std::ops::Add;
use std::sync::Arc;

use super::{Result, require};
use crate::jets::{self, Momentum, OwnObservable};
use crate::numerics::interval::Interval;
use crate::partonic::Variable;

/// The proton runs along +z in both, and the scattered lepton has the azimuth zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Frame {
    /// The photon's momentum is (0, 0, 0, −Q), so the current hemisphere is pz < 0.
    Breit,
    /// The beams have the session's energies.
    Lab,
}

/// A four-momentum in GeV.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FourMomentum {
    /// The energy.
    pub e: f64,
    /// In the plane of the leptons.
    pub px: f64,
    /// Across that plane.
    pub py: f64,
    /// Along the proton.
    pub pz: f64,
}

impl FourMomentum {
    /// The transverse momentum.
    pub fn pt(self) -> f64 {
        self.px.hypot(self.py)
    }

    /// The pseudorapidity.
    pub fn eta(self) -> f64 {
        (self.pz / self.pt()).asinh()
    }

    /// The azimuth, from −π to π.
    pub fn phi(self) -> f64 {
        self.py.atan2(self.px)
    }

    /// The invariant mass.
    pub fn mass(self) -> f64 {
        ((self.e - self.pz) * (self.e + self.pz) - self.pt().powi(2)).max(0.0).sqrt()
    }
}

impl Add for FourMomentum {
    type Output = Self;

    fn add(self, p: Self) -> Self {
        Self { e: self.e + p.e, px: self.px + p.px, py: self.py + p.py, pz: self.pz + p.pz }
    }
}

/// An event, or one of the counter-events that subtract its singularities.
///
/// An event stands for its mirror image in the plane of the leptons too, so an observable must not
/// depend on the sign of every `py`.
#[derive(Clone, Copy)]
pub struct Collision<'a>(&'a jets::Configuration<'a>);

impl std::fmt::Debug for Collision<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let partons: Vec<_> = self.partons(Frame::Breit).collect();
        f.debug_struct("Collision").field("q2", &self.q2()).field("partons", &partons).finish()
    }
}

impl Collision<'_> {
    /// Q² in GeV².
    pub fn q2(self) -> f64 {
        self.0.q2
    }

    /// Bjorken's x.
    pub fn x(self) -> f64 {
        self.q2().sqrt() / self.0.lab.proton.plus.0
    }

    /// The inelasticity.
    pub fn y(self) -> f64 {
        self.q2().sqrt() / self.0.leptons[0].minus.0
    }

    /// The scattered lepton.
    pub fn lepton(self, frame: Frame) -> FourMomentum {
        self.in_frame(self.0.leptons[1], frame)
    }

    /// The two or three massless final partons, in no particular order. The proton's remnant is not
    /// among them.
    pub fn partons(self, frame: Frame) -> impl Iterator<Item = FourMomentum> {
        self.0.partons.iter().map(move |&parton| self.in_frame(parton, frame))
    }

    /// The jets of the measurement's `algorithm` that pass its `jet_cuts`. They are ordered by their pT in
    /// the frame of the clustering, the hardest first. Without an algorithm there are none.
    pub fn jets(self, frame: Frame) -> impl Iterator<Item = FourMomentum> {
        self.0.jets.iter().map(move |&jet| self.in_frame(jet, frame))
    }

    fn in_frame(self, p: Momentum<f64>, frame: Frame) -> FourMomentum {
        let Momentum { plus, minus, x, y } =
            if frame == Frame::Lab { self.0.lab.momentum(p) } else { p };
        FourMomentum { e: 0.5 * (plus.0 + minus.0), px: x.0, py: y.0, pz: 0.5 * (plus.0 - minus.0) }
    }
}

/// What an event, or one of its jets, is counted with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry<const N: usize> {
    /// One for each of the observable's variables. A value that is not a number lies in no range.
    pub values: [f64; N],
    /// μR and μF in GeV. If the measurement has a `Dynamic` scale, this is the pT in it.
    pub scale: f64,
}

/// An observable of your own, which a session names as `observable: Own("name")`. It must be infrared
/// safe; [`Session::load_with`](super::Session::load_with) checks that.
#[derive(Clone, Debug)]
pub struct Observable(pub(super) OwnObservable);

impl Observable {
    /// Bins and data tables can have ranges of `q2`, `x`, `y` and the `variables`, whose names are in
    /// lower case. `entries` gives up to three entries for a collision, or none if it fails a cut. In
    /// every bin their scale must lie between `lowest_scale` and √S.
    pub fn new<const N: usize, I: IntoIterator<Item = Entry<N>>>(
        name: &str,
        variables: [&str; N],
        lowest_scale: f64,
        entries: impl Fn(Collision) -> I + Send + Sync + 'static,
    ) -> Result<Self> {
        for (index, variable) in variables.iter().enumerate() {
            let is_name = variable.starts_with(|c: char| c.is_ascii_lowercase())
                && variable.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_'));
            let is_taken = ["q2", "x", "y", "pt"]
                .iter()
                .chain(&variables[..index])
                .any(|other| other == variable);
            require(
                is_name && !is_taken,
                name,
                format_args!("`{variable}` cannot be the name of a variable"),
                "use lower-case letters, digits and _; q2, x, y and pt are taken, and no name may stand twice",
            )?;
        }
        require(
            (0.0..1e6).contains(&lowest_scale),
            name,
            format_args!("the lowest scale is {lowest_scale}"),
            "give one from 0 to 1e6 GeV",
        )?;
        let function = move |configuration: &jets::Configuration, fill: jets::Fill| {
            for Entry { values, scale } in entries(Collision(configuration)) {
                fill(scale, &values);
            }
        };
        Ok(Self(OwnObservable {
            name: name.to_owned(),
            variables: variables.map(Variable::named).to_vec(),
            scales: Interval::new(lowest_scale, f64::INFINITY),
            function: Arc::new(function),
            overflow: Arc::default(),
        }))
    }
}
