//! Where the cuts and the edges of the bins lie among events with two partons.
//!
//! An event with a soft or collinear third parton is nearly one with two. Only next to such an edge
//! can it fall into another bin than its counter-events, so that is where its points should crowd.
//! An edge that is missing here, or misplaced, costs time and changes no result.

use super::bin::JetBin;
use super::crowding::Gap;
use super::process::{Algorithm, Frame, JetObservable, Process};
use crate::numerics::interval::Interval;
use crate::numerics::simd::{Lanes, Real};
use crate::partonic::Variable;

/// The squared mass `constant` + `per_q2`·Q² + `per_ys`·y·S.
#[derive(Clone, Copy, Debug, PartialEq)]
struct MassEdge {
    constant: f64,
    per_q2: f64,
    per_ys: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Edge {
    /// The partons have this pT in the Breit frame.
    Pt(f64),
    Mass(MassEdge),
    /// One of the partons has this exp(η) in the frame.
    Direction(Frame, f64),
    /// One parton's z is this many times the other's, which is exp(2η*) in the Breit frame.
    Odds(f64),
}

/// The edges of some bins and of their cuts, each once.
#[derive(Clone, Debug, Default)]
pub struct Edges(Vec<Edge>);

/// What the first coordinates have fixed of an event before its z is drawn.
#[derive(Clone, Copy)]
pub struct Fixed<L> {
    pub q2: Real<L>,
    pub ys: Real<L>,
    /// E − pz of the photon in the laboratory, 2·y·Ee, and the size of its pT there, Q·√(1 − y).
    pub photon: (Real<L>, Real<L>),
    /// The cosine and sine of the hardest parton's azimuth, from the lepton plane.
    pub direction: (Real<L>, Real<L>),
}

/// Which of the two stays the same as z changes. M² = pT²/(z(1 − z)).
#[derive(Clone, Copy)]
pub enum Held<L> {
    Pt(Real<L>),
    Mass(Real<L>),
}

impl MassEdge {
    #[inline(always)]
    fn at<L: Lanes>(self, q2: Real<L>, ys: Real<L>) -> Real<L> {
        self.constant + self.per_q2 * q2 + self.per_ys * ys
    }
}

impl Edges {
    pub fn of_bin(process: &Process, bin: &JetBin) -> Self {
        let ends =
            |range: Interval| [range.min, range.max].into_iter().filter(|end| end.is_finite());
        let positive = |range: Interval| ends(range).filter(|&end| end > 0.0);
        let range = |variable| bin.range(&variable);
        let lab = |eta: f64| Edge::Direction(Frame::Lab, eta.exp());
        let breit = |eta: f64| Edge::Direction(Frame::Breit, eta.exp());
        let mass = |constant, per_q2, per_ys| Edge::Mass(MassEdge { constant, per_q2, per_ys });

        let cuts = &process.jet_cuts;
        let mut edges: Vec<_> = ends(cuts.slope().map(f64::asinh)).map(lab).collect();
        edges.extend(ends(cuts.eta_breit).map(breit));
        if let Some(Algorithm::Jade(jade)) = process.algorithm {
            edges.push(mass(0.0, -jade.y_cut, jade.y_cut));
        }
        let mut pt = range(Variable::PT).intersection(cuts.pt);
        match process.observable {
            JetObservable::InclusiveJets => {
                edges.extend(ends(range(Variable::ETA_LAB)).map(lab));
                edges.extend(ends(range(Variable::ETA_BREIT)).map(breit));
            }
            JetObservable::Dijets(dijets) => {
                pt = pt.intersection(range(Variable::LEADING_PT));
                pt.min = pt.min.max(dijets.leading_pt_min);
                let masses = Interval::new(dijets.mass_min, f64::INFINITY);
                let masses = masses.intersection(range(Variable::MASS));
                edges.extend(positive(masses).map(|edge| mass(edge * edge, 0.0, 0.0)));
                // M² = ξ·y·S − Q², and M = Q·exp(η) with the jets' mean η in the Breit frame.
                edges.extend(positive(range(Variable::XI)).map(|xi| mass(0.0, -1.0, xi)));
                let etas = ends(range(Variable::ETA_BREIT));
                edges.extend(etas.map(|eta| mass(0.0, (2.0 * eta).exp(), 0.0)));
                if process.has_breit_jets() {
                    let etas = positive(range(Variable::ETA_STAR));
                    edges.extend(etas.map(|eta| Edge::Odds((2.0 * eta).exp())));
                }
            }
            JetObservable::Thrust => {
                // τ/(2 − τ) is exp(2η) of a lone parton in the current hemisphere, or M²/Q² of both.
                edges.push(breit(0.0));
                for tau in positive(range(Variable::TAU)).filter(|&tau| tau < 1.0) {
                    let ratio = tau / (2.0 - tau);
                    edges.extend([
                        Edge::Direction(Frame::Breit, ratio.sqrt()),
                        mass(0.0, ratio, 0.0),
                    ]);
                }
            }
            JetObservable::TwoPlusOne | JetObservable::Own(_) => {}
        }
        if process.has_breit_jets() {
            edges.extend(positive(pt).map(Edge::Pt));
        }
        Self(edges)
    }

    pub fn union<'a>(all: impl Iterator<Item = &'a Self>) -> Self {
        let mut edges = Vec::new();
        for edge in all.flat_map(|own| &own.0) {
            if !edges.contains(edge) {
                edges.push(*edge);
            }
        }
        Self(edges)
    }

    /// Ends `gap` at the edges in pT + `offset`.
    #[inline(always)]
    pub fn in_pt<L: Lanes>(&self, offset: Real<L>, gap: &mut Gap<L>) {
        for edge in &self.0 {
            if let Edge::Pt(pt) = *edge {
                gap.end_at(pt + offset);
            }
        }
    }

    /// Ends `gap` at the edges in M² + `offset2`.
    #[inline(always)]
    pub fn in_mass2<L: Lanes>(&self, q2: Real<L>, ys: Real<L>, offset2: Real<L>, gap: &mut Gap<L>) {
        for edge in &self.0 {
            if let Edge::Mass(mass) = *edge {
                gap.end_at(mass.at(q2, ys) + offset2);
            }
        }
    }

    /// Ends `gap` at the edges in (z + `offset`)/(1 − z + `offset`), where z is the hardest parton's.
    ///
    /// An edge that the event cannot reach comes out as outside the gap, or as no number.
    #[inline(always)]
    pub fn in_odds<L: Lanes>(
        &self,
        fixed: &Fixed<L>,
        held: Held<L>,
        offset: f64,
        gap: &mut Gap<L>,
    ) {
        let Fixed { q2, ys, photon: (photon_minus, photon_pt), direction: (cos, sin) } = *fixed;
        let one = q2.constant(1.0);
        let (Held::Pt(size) | Held::Mass(size)) = held;
        let over_size = 1.0 / size;
        for edge in &self.0 {
            match (*edge, held) {
                (Edge::Direction(frame, exp_eta), _) => {
                    // In the laboratory a parton has z times the photon's E − pz, and z times the
                    // photon's pT is added to its own. So its pT/z of the Breit frame lies on a circle.
                    let (centre, half_chord) = match frame {
                        Frame::Lab => {
                            let radius = exp_eta * photon_minus;
                            (
                                photon_pt * cos,
                                (radius.squared() - (photon_pt * sin).squared()).sqrt(),
                            )
                        }
                        Frame::Breit => (q2.constant(0.0), exp_eta * q2.sqrt()),
                    };
                    for root in [half_chord, -half_chord] {
                        let first = held.other_share((root + centre) * over_size);
                        let second = held.other_share((root - centre) * over_size);
                        gap.end_at(odds(one, first, offset));
                        gap.end_at(odds(second, one, offset));
                    }
                }
                (Edge::Mass(mass), Held::Pt(_)) => {
                    let share = (0.5 * mass.at(q2, ys) * over_size * over_size - 1.0).exp_acosh();
                    gap.end_at(odds(one, share, offset));
                    gap.end_at(odds(share, one, offset));
                }
                (Edge::Odds(share), _) => {
                    gap.end_at(odds(one, q2.constant(share), offset));
                    gap.end_at(odds(q2.constant(share), one, offset));
                }
                (Edge::Pt(_), _) | (Edge::Mass(_), Held::Mass(_)) => {}
            }
        }
    }
}

impl<L: Lanes> Held<L> {
    /// (1 − z)/z of a parton whose pT/z is this `multiple` of what is held; negative if there is none.
    #[inline(always)]
    fn other_share(self, multiple: Real<L>) -> Real<L> {
        match self {
            Self::Pt(_) => multiple - 1.0,
            Self::Mass(_) => multiple * multiple.abs(),
        }
    }
}

/// (z + `offset`)/(1 − z + `offset`), where z is to 1 − z as `first` is to `second`.
#[inline(always)]
fn odds<L: Lanes>(first: Real<L>, second: Real<L>, offset: f64) -> Real<L> {
    let offset = offset * (first + second);
    (first + offset) / (second + offset)
}
