//! The region of Q² and y that the cuts on the event leave.

use serde::{Deserialize, Serialize};

use crate::numerics::interval::Interval;
use crate::numerics::simd::{Lanes, Real};

/// Energies in the laboratory, in GeV.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Beams {
    pub lepton: f64,
    pub proton: f64,
}

impl Beams {
    /// The squared centre-of-mass energy.
    pub fn s(self) -> f64 {
        4.0 * self.lepton * self.proton
    }
}

/// Cuts that follow from the scattered lepton. Angles are in degrees from the proton's direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct EventCuts {
    pub y: Interval,
    pub w2_min: f64,
    pub lepton_energy_min: f64,
    pub lepton_theta: Interval,
    /// The cosine of the polar angle that the struck quark would have in the parton model,
    /// ((1 − y)·x·Ep − y·Ee)/((1 − y)·x·Ep + y·Ee).
    pub cos_gamma_h: Interval,
}

/// y = `constant` + `slope`·Q²
#[derive(Clone, Copy, Debug)]
struct Line {
    constant: f64,
    slope: f64,
}

/// The y at which the angle γh has one value. With x = Q²/yS its definition reads
/// Q²·(1 − y) = k·y², where k = 4Ee²·(1 + cos γh)/(1 − cos γh).
#[derive(Clone, Copy, Debug)]
struct AngleCurve {
    k: f64,
}

impl AngleCurve {
    /// None if no event has this cosine.
    fn new(cosine: f64, beams: Beams) -> Option<Self> {
        let k = 4.0 * beams.lepton.powi(2) * (1.0 + cosine) / (1.0 - cosine);
        (cosine.abs() < 1.0).then_some(Self { k })
    }

    #[inline(always)]
    fn y<L: Lanes>(self, q2: Real<L>) -> Real<L> {
        2.0 / (1.0 + (1.0 + 4.0 * self.k / q2).sqrt())
    }

    /// The Q² at which it meets `line`: the roots of (y − constant)(1 − y) = slope·k·y². A root that
    /// does not exist is not a number.
    fn crossings(self, Line { constant, slope }: Line) -> [f64; 2] {
        let quadratic = 1.0 + slope * self.k;
        let half_linear = 0.5 * (1.0 + constant);
        let sum = half_linear + (half_linear.powi(2) - quadratic * constant).sqrt();
        [sum / quadratic, constant / sum].map(|y| self.k * y * y / (1.0 - y))
    }
}

/// What lies above all lower limits of y and below all upper ones. In the plane of Q² and y every cut
/// is a straight line, but for that on γh.
#[derive(Clone, Debug)]
pub struct Acceptance {
    lower: [Line; 4],
    upper: [Line; 4],
    lower_curve: Option<AngleCurve>,
    upper_curve: Option<AngleCurve>,
}

impl Acceptance {
    /// What `cuts` leave of the ranges `x` and `y`.
    pub fn new(beams: Beams, cuts: &EventCuts, x: Interval, y: Interval) -> Self {
        let s = beams.s();
        let energy = beams.lepton;
        let line = |constant, slope| Line { constant, slope };
        // 1 − y = tan²(θ/2)·Q²/4E², and E′ = E(1 − y) + Q²/4E.
        let per_q2 = 1.0 / (4.0 * energy * energy);
        let at_angle =
            |degrees: f64| line(1.0, -(degrees.to_radians() / 2.0).tan().powi(2) * per_q2);
        let theta = cuts.lepton_theta;
        let y = y.intersection(cuts.y);
        Self {
            lower: [
                line(y.min.max(0.0), 0.0),
                line(0.0, 1.0 / (x.max.min(1.0) * s)),
                line(cuts.w2_min / s, 1.0 / s),
                if theta.max < 180.0 { at_angle(theta.max) } else { line(0.0, 0.0) },
            ],
            upper: [
                line(y.max.min(1.0), 0.0),
                if x.min > 0.0 { line(0.0, 1.0 / (x.min * s)) } else { line(1.0, 0.0) },
                line(1.0 - cuts.lepton_energy_min / energy, per_q2),
                at_angle(theta.min.max(0.0)),
            ],
            lower_curve: AngleCurve::new(cuts.cos_gamma_h.max, beams),
            upper_curve: AngleCurve::new(cuts.cos_gamma_h.min, beams),
        }
    }

    /// The smallest and the largest y at `q2`. Where no y is left, the first is not below the second.
    #[inline(always)]
    pub fn y_limits<L: Lanes>(&self, q2: Real<L>) -> (Real<L>, Real<L>) {
        let mut y_min = q2.constant(0.0);
        let mut y_max = q2.constant(1.0);
        for (lower, upper) in self.lower.iter().zip(&self.upper) {
            y_min = y_min.max(lower.constant + lower.slope * q2);
            y_max = y_max.min(upper.constant + upper.slope * q2);
        }
        if let Some(curve) = self.lower_curve {
            y_min = y_min.max(curve.y(q2));
        }
        if let Some(curve) = self.upper_curve {
            y_max = y_max.min(curve.y(q2));
        }
        (y_min, y_max)
    }

    pub fn y_range(&self, q2: f64) -> Interval {
        let (min, max) = self.y_limits(Real(q2));
        Interval::new(min.0, max.0)
    }

    /// The parts of `q2` in which some y is left, cut wherever two limits cross. Within each of them
    /// the range of y is a smooth function of Q².
    pub fn smooth_pieces(&self, q2: Interval) -> Vec<Interval> {
        let q2 = self.clip_by_lines(q2);
        if q2.is_empty() {
            return Vec::new();
        }
        let mut crossings = Vec::new();
        for &line in self.lower.iter().chain(&self.upper) {
            for other in self.lower.iter().chain(&self.upper) {
                crossings.push((other.constant - line.constant) / (line.slope - other.slope));
            }
            for curve in self.lower_curve.iter().chain(&self.upper_curve) {
                crossings.extend(curve.crossings(line));
            }
        }
        let mut pieces = q2.split(crossings);
        pieces.retain(|piece| !self.y_range(piece.at(0.5)).is_empty());
        pieces
    }

    /// The smallest range that holds all of `q2` at which some y is left.
    pub fn clip(&self, q2: Interval) -> Interval {
        if self.lower_curve.or(self.upper_curve).is_none() {
            return self.clip_by_lines(q2);
        }
        let hull = self.smooth_pieces(q2).into_iter().reduce(Interval::hull);
        hull.unwrap_or(Interval::new(q2.min, q2.min))
    }

    fn clip_by_lines(&self, mut q2: Interval) -> Interval {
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
        let highest = |b: &Line| b.constant + (b.slope * q2.min).max(b.slope * q2.max);
        let of_curve = self.upper_curve.map(|curve| curve.y(Real(q2.max)).0);
        self.upper.iter().map(highest).chain(of_curve).fold(1.0, f64::min)
    }
}
