//! Events in the Breit frame from points of the unit hypercube.
//!
//! The photon is q = (0, 0, 0, −Q). A final parton is given by its pT and its fraction z of the
//! photon's minus momentum, and ξ follows from momentum conservation:
//!
//! ```text
//! ξ = x (1 + Σ pT²/(z Q²))
//! dξ dΦ = dQ² dy/(16π²) · (2π)⁴ 2x/Q² · Π dz d²pT/(2z (2π)³) · δ(1 − Σz) δ²(Σ pT)
//! ```
//!
//! The event cuts are limits of y, and the bins are limits of Q² and pT, so few points are lost.

use std::f64::consts::{PI, TAU};

use super::acceptance::Beams;
use super::crowding::{Crowding, LogRange};
use super::edges::{Edges, Fixed, Held};
use super::laboratory::Laboratory;
use super::momentum::{Event, Leptons, Momentum};
use super::process::Algorithm;
use super::strata::{Hardness, MassOffsets, Sector, Stratum};
use crate::numerics::interval::Interval;
use crate::numerics::sampling::MAX_DIMENSIONS;
use crate::numerics::simd::{Lanes, Mask, Real};
use crate::qcd::PICOBARN;

/// pT is drawn evenly in ln(pT + this), in GeV, which also serves for a range that starts at zero.
const PT_OFFSET: f64 = 2.0;
/// The shares of the points that crowd at the edges in pT or the mass, and at those in z.
const SHARE_IN_HARDNESS: f64 = 0.5;
const SHARE_IN_Z: f64 = 0.25;
/// How far the logarithms of pT, M² and z/(1 − z) differ between an event and its counter-events, in
/// units of the softest parton's share of the pT.
const WIDTH_IN_PT: f64 = 0.25;
const WIDTH_IN_MASS2: f64 = 1.0;
const WIDTH_IN_Z: f64 = 1.5;
/// Two partons have no counter-events. But points that crowd a little at an edge in z make the
/// integrand's step there smaller, which Sobol points reward.
const BORN_WIDTH_IN_Z: f64 = 0.15;

/// They give Q², pT or the mass, y, z and the azimuth, and then the softest of three partons.
pub type Coordinates<L> = [Real<L>; MAX_DIMENSIONS];

/// The events that belong to some random points, one for each lane.
pub struct Sample<L: Lanes, const N: usize> {
    pub event: Event<L, N>,
    pub lab: Laboratory<L>,
    pub xi: Real<L>,
    /// Times |M|²/e⁴ and ξ·f(ξ), this is the point's cross section in pb.
    pub weight: Real<L>,
    /// Whether the point is an event at all. Where it is not, the rest has no meaning.
    pub exists: Mask<L>,
}

/// The inelasticity and the hardest parton, from the coordinates 1 to 3.
struct HardParton<L: Lanes> {
    y: Real<L>,
    pt: Real<L>,
    /// z and 1 − z
    fractions: (Real<L>, Real<L>),
    /// dy d ln pT d ln(z/(1 − z))
    jacobian: Real<L>,
    exists: Mask<L>,
}

/// What is known before the [`HardParton`] is drawn.
struct Given<'a, L: Lanes> {
    beams: Beams,
    edges: &'a Edges,
    q2: Real<L>,
    y_limits: (Real<L>, Real<L>),
    /// As in [`HardScattering`].
    direction: (Real<L>, Real<L>),
    /// Roughly the share by which the counter-events' momenta differ from the event's, if it has any.
    shift: Option<Real<L>>,
}

impl<L: Lanes> Given<'_, L> {
    /// (z + `offset`)/(1 − z + `offset`), between `largest` and its inverse, and d ln of it.
    #[inline(always)]
    fn odds(
        &self,
        y: Real<L>,
        held: Held<L>,
        (largest, offset): (Real<L>, f64),
        u: Real<L>,
    ) -> (Real<L>, Real<L>) {
        let Self { beams, q2, direction, .. } = *self;
        let photon = (2.0 * beams.lepton * y, (q2 * (1.0 - y)).sqrt());
        let range = LogRange::new(1.0 / largest, largest);
        let mut gap = range.gap_around(u);
        self.edges.in_odds(
            &Fixed { q2, ys: y * beams.s(), photon, direction },
            held,
            offset,
            &mut gap,
        );
        let width = match self.shift {
            Some(shift) => WIDTH_IN_Z * shift,
            None => u.constant(BORN_WIDTH_IN_Z),
        };
        range.crowded(&gap, Crowding { share: SHARE_IN_Z, width })
    }

    /// First pT within `range`, then y, and then z.
    #[inline(always)]
    fn by_pt(&self, range: Interval, u: &Coordinates<L>) -> HardParton<L> {
        let Self { q2, y_limits: (y_min, y_max), .. } = *self;
        let s = self.beams.s();
        let pt_max = (0.5 * (y_max * s - q2).max(0.0).sqrt()).min(range.max);
        let offset = q2.constant(PT_OFFSET);
        let shifted = LogRange::new(range.min + offset, pt_max + offset);
        // A range from zero has its events near the top, where the bins begin.
        let position = if range.min > 0.0 { u[1] } else { u[1].sqrt() };
        let slope = if range.min > 0.0 { u[1].constant(1.0) } else { 0.5 / position };
        let (shifted, pt_span) = match self.shift {
            Some(shift) => {
                let mut gap = shifted.gap_around(position);
                self.edges.in_pt(offset, &mut gap);
                shifted.crowded(
                    &gap,
                    Crowding { share: SHARE_IN_HARDNESS, width: WIDTH_IN_PT * shift },
                )
            }
            None => shifted.evenly(position),
        };
        let pt = shifted - offset;
        let y_min = y_min.max((q2 + 4.0 * pt * pt) * s.recip());
        let (y, y_span) = LogRange::new(y_min, y_max).evenly(u[2]);
        // ξ ≤ 1 needs pT²/(z(1 − z)) ≤ W².
        let largest = ((y * s - q2) / (2.0 * pt * pt) - 1.0).exp_acosh();
        let (odds, odds_span) = self.odds(y, Held::Pt(pt), (largest, 0.0), u[3]);
        let rest = 1.0 / (1.0 + odds);
        HardParton {
            y,
            pt,
            fractions: (odds * rest, rest),
            jacobian: y * y_span * shifted / pt * pt_span * slope * odds_span,
            exists: pt_max.gt(range.min) & y_min.lt(y_max),
        }
    }

    /// First y, then M² = pT²/(z(1 − z)) within `range` times W², and z.
    #[inline(always)]
    fn by_mass(&self, range: Interval, offsets: MassOffsets, u: &Coordinates<L>) -> HardParton<L> {
        let Self { q2, y_limits: (y_min, y_max), .. } = *self;
        let (y, y_span) = LogRange::new(y_min, y_max).evenly(u[2]);
        let ys = y * self.beams.s();
        let w2 = ys - q2;
        let offset2 = offsets.per_w2 * w2 + offsets.per_q2 * q2;
        let shifted = LogRange::new(range.min * w2 + offset2, range.max * w2 + offset2);
        let (shifted, mass_span) = match self.shift {
            Some(shift) => {
                let mut gap = shifted.gap_around(u[1]);
                self.edges.in_mass2(q2, ys, offset2, &mut gap);
                shifted.crowded(
                    &gap,
                    Crowding { share: SHARE_IN_HARDNESS, width: WIDTH_IN_MASS2 * shift },
                )
            }
            None => shifted.evenly(u[1]),
        };
        let mass2 = shifted - offset2;
        let largest = q2.constant(1.0 + offsets.z.recip());
        let (odds, odds_span) = self.odds(y, Held::Mass(mass2.sqrt()), (largest, offsets.z), u[3]);
        let shifted_rest = (1.0 + 2.0 * offsets.z) / (1.0 + odds);
        let z = odds * shifted_rest - offsets.z;
        let rest = shifted_rest - offsets.z;
        let dz = odds_span * odds * shifted_rest * shifted_rest * (1.0 + 2.0 * offsets.z).recip();
        let pt2 = mass2 * z * rest;
        HardParton {
            y,
            pt: pt2.sqrt(),
            fractions: (z, rest),
            jacobian: y * y_span * 0.5 * shifted * mass_span * dz / pt2,
            exists: y_min.lt(y_max),
        }
    }
}

/// The lepton and the hardest parton, which take the first five coordinates.
struct HardScattering<L: Lanes> {
    leptons: Leptons<L>,
    q: Real<L>,
    x: Real<L>,
    w2: Real<L>,
    pt: Real<L>,
    /// The cosine and sine of the parton's azimuth, from the lepton plane.
    direction: (Real<L>, Real<L>),
    /// z and 1 − z
    fractions: (Real<L>, Real<L>),
    /// dQ² dy d ln pT d ln(z/(1 − z)), without the azimuth
    jacobian: Real<L>,
    exists: Mask<L>,
}

impl<L: Lanes> HardScattering<L> {
    /// `shift` is as in [`Given`].
    #[inline(always)]
    fn new(stratum: &Stratum, u: &Coordinates<L>, azimuth: f64, shift: Option<Real<L>>) -> Self {
        let beams = stratum.collision.beams;
        let s = beams.s();
        let q2_span = (stratum.q2.max / stratum.q2.min).ln();
        let q2 = stratum.q2.min * (u[0] * q2_span).exp();
        let (sin, cos) = (azimuth * u[4]).sin_cos();
        let y_limits = stratum.acceptance.y_limits(q2);
        let given =
            Given { beams, edges: &stratum.edges, q2, y_limits, direction: (cos, sin), shift };
        let HardParton { y, pt, fractions, jacobian, exists } = match stratum.hardness {
            Hardness::Pt(range) => given.by_pt(range, u),
            Hardness::Mass(range, offsets) => given.by_mass(range, offsets, u),
        };
        let w2 = y * s - q2;
        let q = q2.sqrt();
        let large = q / y;
        let zero = q.constant(0.0);
        let small = large * (1.0 - y);
        let transverse = large * (1.0 - y).sqrt();
        Self {
            leptons: Leptons {
                incoming: Momentum { plus: small, minus: large, x: transverse, y: zero },
                outgoing: Momentum { plus: large, minus: small, x: transverse, y: zero },
                q2,
            },
            q,
            x: q2 / (y * s),
            w2,
            pt,
            direction: (cos, sin),
            fractions,
            jacobian: q2 * q2_span * jacobian,
            exists: exists & pt.gt(0.0) & w2.gt(4.0 * pt * pt),
        }
    }

    /// A parton with the fraction `z`, and its pT `along` and `across` the hardest parton's.
    #[inline(always)]
    fn parton(&self, z: Real<L>, along: Real<L>, across: Real<L>) -> Momentum<L> {
        let (cos, sin) = self.direction;
        Momentum::massless(z * self.q, along * cos - across * sin, along * sin + across * cos)
    }

    /// `measure` is what the partons' Π dz d²pT/z has beyond `self.jacobian`.
    #[inline(always)]
    fn finish<const N: usize>(
        &self,
        stratum: &Stratum,
        outgoing: [Momentum<L>; N],
        measure: Real<L>,
        exists: Mask<L>,
    ) -> Sample<L, N> {
        let mut plus = self.q;
        for parton in &outgoing {
            plus += parton.plus;
        }
        let proton = Momentum::along_proton(self.q / self.x);
        let xi = plus / proton.plus;
        let constants =
            PICOBARN / (16.0 * PI * PI) * TAU.powi(4) / (2.0 * TAU.powi(3)).powi(N as i32);
        // The flux is 1/(2ξS), and one more 1/ξ leaves ξ·f as the factor.
        let flux = self.x / (self.leptons.q2 * xi * xi * stratum.collision.beams.s());
        let charge4 = (4.0 * PI * stratum.collision.alpha_em.at(self.leptons.q2)).squared();
        Sample {
            event: Event {
                leptons: self.leptons,
                incoming: Momentum::along_proton(plus),
                outgoing,
            },
            lab: Laboratory::new(stratum.collision.beams, proton, self.leptons.incoming),
            xi,
            weight: constants * charge4 * flux * self.jacobian * measure,
            exists: self.exists & exists & xi.lt(1.0),
        }
    }
}

/// Two partons. The mirror image in the lepton plane is the same event, so half the azimuth serves.
#[inline(always)]
pub fn two_partons<L: Lanes>(stratum: &Stratum, u: &Coordinates<L>) -> Sample<L, 2> {
    let hard = HardScattering::new(stratum, u, PI, None);
    let (z, rest) = hard.fractions;
    let pt = hard.pt;
    let zero = hard.pt.constant(0.0);
    let outgoing = [hard.parton(z, pt, zero), hard.parton(rest, -pt, zero)];
    hard.finish(stratum, outgoing, TAU * pt * pt, hard.exists)
}

/// Three partons, softest first.
///
/// With the partons ordered in pT, every singularity belongs to the softest: it is soft, along
/// the proton, or along the second. So its coordinates are its pT as a fraction r of the second's,
/// and its distance from the second in rapidity and azimuth. Mirror images are left out by taking
/// Δφ > 0.
#[inline(always)]
pub fn three_partons<L: Lanes>(
    stratum: &Stratum,
    sector: Sector,
    u: &Coordinates<L>,
) -> Sample<L, 3> {
    const ORDERINGS_AND_MIRROR: f64 = 12.0;
    let radius = match stratum.collision.clustering.algorithm {
        Some(Algorithm::Kt(kt) | Algorithm::AntiKt(kt)) => kt.radius.min(PI / 2.0),
        Some(Algorithm::Jade(_)) | None => 1.0,
    };
    // An event and its counter-events fall into different bins with a probability ∝ r, and then
    // weigh 1/r. With the third power that is 1/u, at a probability ∝ u³, so large weights are rare.
    let r = u[5] * u[5] * u[5];
    let dr = 3.0 * u[5] * u[5];

    let shift = if sector == Sector::Narrow { r * (radius * u[6]).squared() } else { r };
    let hard = HardScattering::new(stratum, u, TAU, Some(shift));
    let (z, rest) = hard.fractions;

    let (mut dy, dphi, mut area);
    if sector == Sector::Narrow {
        let distance = radius * u[6];
        let (sin, cos) = (PI * u[7]).sin_cos();
        (dy, dphi, area) = (distance * cos, distance * sin, distance * radius * PI);
    } else {
        // Beyond cos Δφ = −r/2 the second parton would be the hardest.
        let widest = (4.0 - r * r).sqrt().atan2(-r);
        (dy, dphi, area) = (r, widest * u[7], widest);
    }
    let (sin, cos) = dphi.sin_cos();
    let ratio = (1.0 + r * (r + 2.0 * cos)).sqrt();
    // The stratum's pT is the mean of the two hardest partons where those are the dijet.
    let pt = if sector == Sector::Narrow { hard.pt } else { 2.0 * hard.pt * ratio / (1.0 + ratio) };
    let second2 = (pt / ratio).squared();
    let mut exists = r.gt(0.0);
    if sector != Sector::Narrow {
        // ξ ≤ 1 limits the pair's transverse mass, and with it Δy.
        let cosh = (rest * (hard.w2 - pt * pt / z) / second2 - 1.0 - r * r) / (2.0 * r);
        let nearest = (radius * radius - dphi * dphi).max(0.0).sqrt();
        let farthest = cosh.acosh();
        exists = exists & cosh.gt(1.0) & farthest.gt(nearest);
        area = area * (farthest - nearest);
        dy = (nearest + u[6] * (farthest - nearest))
            * if sector == Sector::Forward { 1.0 } else { -1.0 };
    }

    let odds = r * (-dy).exp();
    let z_second = rest / (1.0 + odds);
    let along = -second2 / pt * r * (r + cos);
    let across = -second2 / pt * r * sin;
    let outgoing = [
        hard.parton(odds * z_second, along, across),
        hard.parton(z_second, -pt - along, -across),
        hard.parton(z, pt, pt.constant(0.0)),
    ];
    let measure = ORDERINGS_AND_MIRROR * TAU * second2 * second2 * r * dr * area;
    hard.finish(stratum, outgoing, measure, exists)
}
