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
/// The share of the points that [`crowd_at_edges`] moves, and the width into which it moves them, in
/// units of the relative difference in pT between an event and its counter-events.
const SHARE_AT_EDGE: f64 = 0.4;
const EDGE_WIDTH: f64 = 1.5;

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

impl<L: Lanes> HardParton<L> {
    /// First pT within `range`, then y, and then z.
    #[inline(always)]
    fn by_pt(
        range: Interval,
        s: f64,
        q2: Real<L>,
        (y_min, y_max): (Real<L>, Real<L>),
        u: &Coordinates<L>,
    ) -> Self {
        let pt_max = (0.5 * (y_max * s - q2).max(0.0).sqrt()).min(range.max);
        let pt_span = ((pt_max + PT_OFFSET) * (range.min + PT_OFFSET).recip()).ln();
        // A range from zero has its events near the top, where the bins begin.
        let position = if range.min > 0.0 { u[1] } else { u[1].sqrt() };
        let slope = if range.min > 0.0 { u[1].constant(1.0) } else { 0.5 / position };
        let shifted = (range.min + PT_OFFSET) * (position * pt_span).exp();
        let pt = shifted - PT_OFFSET;

        let y_min = y_min.max((q2 + 4.0 * pt * pt) * s.recip());
        let y_span = (y_max / y_min).ln();
        let y = y_min * (u[2] * y_span).exp();

        // ξ ≤ 1 needs pT²/(z(1 − z)) ≤ W².
        let limit = ((y * s - q2) / (2.0 * pt * pt) - 1.0).acosh();
        let odds = ((2.0 * u[3] - 1.0) * limit).exp();
        let rest = 1.0 / (1.0 + odds);
        Self {
            y,
            pt,
            fractions: (odds * rest, rest),
            jacobian: y * y_span * shifted / pt * pt_span * slope * 2.0 * limit,
            exists: pt_max.gt(range.min) & y_min.lt(y_max),
        }
    }

    /// First y, then M² = pT²/(z(1 − z)) up to W², and z.
    #[inline(always)]
    fn by_mass(
        offsets: MassOffsets,
        s: f64,
        q2: Real<L>,
        (y_min, y_max): (Real<L>, Real<L>),
        u: &Coordinates<L>,
    ) -> Self {
        let y_span = (y_max / y_min).ln();
        let y = y_min * (u[2] * y_span).exp();
        let w2 = y * s - q2;

        let offset2 = offsets.per_w2 * w2 + offsets.per_q2 * q2;
        let mass_span = (1.0 + w2 / offset2).ln();
        let shifted = offset2 * (u[1] * mass_span).exp();
        let mass2 = shifted - offset2;

        let limit = q2.constant(1.0 + offsets.z.recip()).ln();
        let odds = ((2.0 * u[3] - 1.0) * limit).exp();
        let shifted_rest = (1.0 + 2.0 * offsets.z) / (1.0 + odds);
        let z = odds * shifted_rest - offsets.z;
        let rest = shifted_rest - offsets.z;
        let dz = 2.0 * limit * odds * shifted_rest * shifted_rest * (1.0 + 2.0 * offsets.z).recip();
        let pt2 = mass2 * z * rest;
        Self {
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
    #[inline(always)]
    fn new(stratum: &Stratum, u: &Coordinates<L>, azimuth: f64) -> Self {
        let s = stratum.collision.beams.s();
        let q2_span = (stratum.q2.max / stratum.q2.min).ln();
        let q2 = stratum.q2.min * (u[0] * q2_span).exp();
        let (y_min, y_max) = stratum.acceptance.y_limits(q2);

        let HardParton { y, pt, fractions, jacobian, exists } = match stratum.hardness {
            Hardness::Pt(range) => HardParton::by_pt(range, s, q2, (y_min, y_max), u),
            Hardness::Mass(offsets) => HardParton::by_mass(offsets, s, q2, (y_min, y_max), u),
        };
        let w2 = y * s - q2;
        let (sin, cos) = (azimuth * u[4]).sin_cos();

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
    let hard = HardScattering::new(stratum, u, PI);
    let (z, rest) = hard.fractions;
    let pt = hard.pt;
    let zero = hard.pt.constant(0.0);
    let outgoing = [hard.parton(z, pt, zero), hard.parton(rest, -pt, zero)];
    hard.finish(stratum, outgoing, TAU * pt * pt, hard.exists)
}

/// Moves a share of the coordinates `u` to within about `width` of those ends of the range that are
/// `edges` of a bin, and gives the Jacobian. Only there can the edge part an event from its
/// counter-events, which leaves a weight ∝ 1/`width`.
///
/// With v and t the distances from the nearer end before and after, in units of half the range,
/// v = (1 − f)·t + f·t·(1 + w)/(t + w) for the share f and the width w.
#[inline(always)]
fn crowd_at_edges<L: Lanes>(u: Real<L>, width: Real<L>, edges: [bool; 2]) -> (Real<L>, Real<L>) {
    if edges == [false; 2] {
        return (u, u.constant(1.0));
    }
    let [lower, upper] = edges.map(|is_edge| if is_edge { SHARE_AT_EDGE } else { 0.0 });
    let is_lower = u.lt(0.5);
    let share = is_lower.select(u.constant(lower), upper);
    let v = 2.0 * u.min(1.0 - u);
    let linear = width + share - v;
    let root = (linear * linear + 4.0 * (1.0 - share) * v * width).sqrt();
    // Each of the two forms of the root is free of cancellations for one sign of `linear`.
    let is_positive = linear.gt(0.0);
    let t = is_positive.select(2.0 * v * width, root - linear)
        / is_positive.select(root + linear, 2.0 * (1.0 - share));
    let shifted2 = (t + width).squared();
    let jacobian = shifted2 / ((1.0 - share) * shifted2 + share * width * (1.0 + width));
    (is_lower.select(0.5 * t, 1.0 - 0.5 * t), jacobian)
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
    // weigh 1/r. The third power keeps the variance of the variance finite.
    let r = u[5] * u[5] * u[5];
    let dr = 3.0 * u[5] * u[5];

    // The counter-events differ in pT from the event by roughly this share.
    let shift = if sector == Sector::Narrow { r * (radius * u[6]).squared() } else { r };
    let mut u = *u;
    let crowding;
    (u[1], crowding) = crowd_at_edges(u[1], EDGE_WIDTH * shift, stratum.has_bin_edges);
    let hard = HardScattering::new(stratum, &u, TAU);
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
    let measure = ORDERINGS_AND_MIRROR * TAU * second2 * second2 * r * dr * area * crowding;
    hard.finish(stratum, outgoing, measure, exists)
}
