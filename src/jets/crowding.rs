//! Drawing a variable evenly in its logarithm, but for a share of the points that crowd at edges.

use crate::numerics::simd::{Lanes, Mask, Real};

/// How many points move towards an edge, and how close.
#[derive(Clone, Copy)]
pub struct Crowding<L> {
    pub share: f64,
    /// In the logarithm of the variable.
    pub width: Real<L>,
}

/// The range of a positive variable.
#[derive(Clone, Copy)]
pub struct LogRange<L> {
    ends: [Real<L>; 2],
    /// The logarithm of their ratio.
    span: Real<L>,
}

/// The stretch around a value that reaches to the next edge on each side, or to the end of the range.
pub struct Gap<L: Lanes> {
    value: Real<L>,
    ends: [Real<L>; 2],
    are_edges: [Mask<L>; 2],
}

impl<L: Lanes> Gap<L> {
    /// Shortens the gap if `edge` lies in it.
    #[inline(always)]
    pub fn end_at(&mut self, edge: Real<L>) {
        // An edge at the end of the range may be rounded otherwise than that end.
        const SLACK: f64 = 1e-12;
        let [lower, upper] = self.ends;
        let is_below = edge.le(self.value) & edge.ge(lower * (1.0 - SLACK));
        let is_above = edge.gt(self.value) & edge.le(upper * (1.0 + SLACK));
        self.ends = [is_below.select(edge, lower), is_above.select(edge, upper)];
        self.are_edges = [self.are_edges[0] | is_below, self.are_edges[1] | is_above];
    }
}

impl<L: Lanes> LogRange<L> {
    #[inline(always)]
    pub fn new(min: Real<L>, max: Real<L>) -> Self {
        Self { ends: [min, max], span: (max / min).ln() }
    }

    /// The value for `u` between 0 and 1, and the derivative of its logarithm by `u`.
    #[inline(always)]
    pub fn evenly(&self, u: Real<L>) -> (Real<L>, Real<L>) {
        (self.ends[0] * (u * self.span).exp(), self.span)
    }

    /// The whole range, as a gap around the value that `u` has without crowding.
    #[inline(always)]
    pub fn gap_around(&self, u: Real<L>) -> Gap<L> {
        let never = u.lt(f64::NEG_INFINITY);
        Gap { value: self.evenly(u).0, ends: self.ends, are_edges: [never; 2] }
    }

    /// Like [`Self::evenly`], with the points crowded at the nearer end of their `gap` if that is an edge.
    /// Each half of a gap is mapped onto itself.
    ///
    /// With v and t the distances from that end before and after, in units of half the gap,
    /// v = (1 − f)·t + f·t·(1 + w)/(t + w) for the share f and the width w.
    #[inline(always)]
    pub fn crowded(&self, gap: &Gap<L>, crowding: Crowding<L>) -> (Real<L>, Real<L>) {
        let Gap { value, ends: [lower, upper], are_edges } = *gap;
        let above_lower = (value / lower).ln().max(0.0);
        let below_upper = (upper / value).ln().max(0.0);
        let half = 0.5 * (above_lower + below_upper);
        let over_half = 1.0 / half;
        let is_lower = above_lower.lt(below_upper);
        let is_edge = is_lower & are_edges[0] | !is_lower & are_edges[1];
        let share = is_edge.select(value.constant(crowding.share), 0.0);
        let width = crowding.width * over_half;
        let v = above_lower.min(below_upper) * over_half;
        let linear = width + share - v;
        let root = (linear * linear + 4.0 * (1.0 - share) * v * width).sqrt();
        // Each of the two forms of the root is free of cancellations for one sign of `linear`.
        let is_positive = linear.gt(0.0);
        let t = is_positive.select(2.0 * v * width, root - linear)
            / is_positive.select(root + linear, 2.0 * (1.0 - share));
        let shifted2 = (t + width).squared();
        let jacobian = shifted2 / ((1.0 - share) * shifted2 + share * width * (1.0 + width));
        let moved = is_lower.select(lower, upper) * (is_lower.select(half, -half) * t).exp();
        (moved, self.span * jacobian)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const POINTS: usize = 100_000;

    /// Values between 1 and 100, and their weights, for edges at 1, 3 and 50 and two that do not count.
    fn points(width: f64) -> Vec<(f64, f64)> {
        let range = LogRange::new(Real(1.0), Real(100.0));
        let point = |index| {
            let mut gap = range.gap_around(Real((index as f64 + 0.5) / POINTS as f64));
            for edge in [50.0, f64::NAN, 1.0, 200.0, 3.0] {
                gap.end_at(Real(edge));
            }
            let (value, jacobian) =
                range.crowded(&gap, Crowding { share: 0.4, width: Real(width) });
            (value.0, jacobian.0 / POINTS as f64)
        };
        (0..POINTS).map(point).collect()
    }

    #[test]
    fn crowding_keeps_the_order_and_the_integrals() {
        for width in [1e-3, 0.1, 10.0] {
            let points = points(width);
            assert!(points.is_sorted_by(|a, b| a.0 < b.0));
            let integral: f64 = points.iter().map(|(value, weight)| value * weight).sum();
            assert!((integral / 99.0 - 1.0).abs() < 1e-4, "{width}: {integral}");
        }
    }

    #[test]
    fn points_crowd_at_the_edges_alone() {
        let points = points(1e-6);
        let share_near = |edge: f64| {
            let near = points.iter().filter(|(value, _)| (value / edge).ln().abs() < 1e-3);
            near.count() as f64 / POINTS as f64
        };
        // The share 0.4 of the half gaps beside each edge.
        for (edge, gaps) in [(1.0, 3.0), (3.0, 50.0), (50.0, 100.0 / 3.0), (100.0, 1.0)] {
            let expected = 0.4 * 0.5 * f64::ln(gaps) / f64::ln(100.0);
            assert!((share_near(edge) - expected).abs() < 1e-3, "{edge}");
        }
    }
}
