//! The nodes in ξ and in the scale over which an event's weight is spread.
//!
//! A density between the nodes is a polynomial through its values at the nearest ones. So a weight
//! that multiplies the density at any ξ and scale can be replaced by weights on those nodes.

use std::f64::consts::PI;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use crate::numerics::interpolation::Lagrange;
use crate::numerics::interval::Interval;
use crate::numerics::simd::{Lanes, Real};

/// The distance of the ξ nodes in u, and the widest panel of scale nodes in t. Together they keep
/// the interpolation error of a cross section near 1e-6.
pub const XI_STEP: f64 = 0.25;
pub const PANEL_WIDTH: f64 = 0.3;

/// How many nodes share one weight.
pub const XI_STENCIL: usize = 6;
pub const SCALE_STENCIL: usize = 5;

/// Through nodes at 0, 1, 2, …
static EVEN: LazyLock<Lagrange<XI_STENCIL>> =
    LazyLock::new(|| Lagrange::new(std::array::from_fn(|k| k as f64)));
/// Through the zeros of a Chebyshev polynomial, moved to the range from 0 to 1.
static CHEBYSHEV: LazyLock<Lagrange<SCALE_STENCIL>> = LazyLock::new(|| {
    let node = |k| 0.5 - 0.5 * (PI * (k as f64 + 0.5) / SCALE_STENCIL as f64).cos();
    Lagrange::new(std::array::from_fn(node))
});

/// Consecutive nodes with their interpolation weights.
#[derive(Clone, Copy)]
pub struct Stencil<const N: usize> {
    pub first: usize,
    pub weights: [f64; N],
}

/// u = ln(1/ξ) + 5(1 − ξ), in which densities are smooth at both ends
/// (Carli et al., Eur. Phys. J. C66 (2010) 503).
#[derive(Clone, Copy, Debug)]
pub struct XiVariable(f64);

impl XiVariable {
    const STRETCH: f64 = 5.0;

    #[inline(always)]
    pub fn of(xi: f64) -> Self {
        Self(Self::STRETCH * (1.0 - xi) - xi.ln())
    }

    /// The same for each of `xis`, on vectors and with our own logarithm.
    #[inline(always)]
    pub fn of_each<L: Lanes>(zero: Real<L>, xis: impl ExactSizeIterator<Item = f64>) -> Vec<Self> {
        let all = zero.apply(
            xis,
            #[inline(always)]
            |xi| Self::STRETCH * (1.0 - xi) - xi.ln(),
        );
        all.into_iter().map(Self).collect()
    }

    /// The point at `fraction` of the way to `other`, which may lie beyond either of the two.
    #[must_use]
    pub fn towards(self, other: Self, fraction: f64) -> Self {
        Self(self.0 + fraction * (other.0 - self.0))
    }

    pub fn xi(self) -> f64 {
        // Newton's method on a concave function of ln(1/ξ), which converges from below.
        let mut log = 0f64;
        for _ in 0..12 {
            let stretched = Self::STRETCH * (-log).exp();
            log += (self.0 - log - Self::STRETCH + stretched) / (1.0 + stretched);
        }
        (-log).exp()
    }
}

/// Nodes at u = 0, `step`, 2·`step`, … The first is ξ = 1, where every density vanishes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct XiAxis {
    pub step: f64,
    pub nodes: usize,
}

impl XiAxis {
    pub fn down_to(xi_min: f64, step: f64) -> Self {
        let nodes = (XiVariable::of(xi_min).0 / step) as usize + 1 + XI_STENCIL / 2;
        Self { step, nodes: nodes.max(XI_STENCIL) }
    }

    pub fn xi(self, node: usize) -> f64 {
        XiVariable(node as f64 * self.step).xi()
    }

    /// ξ at every node but the first, in descending order.
    pub fn below_one(self) -> Arc<[f64]> {
        (1..self.nodes).map(|node| self.xi(node)).collect()
    }

    /// Beyond the last node this extrapolates; no weight is lost.
    #[inline(always)]
    pub fn stencil(self, u: XiVariable) -> Stencil<XI_STENCIL> {
        let position = u.0 / self.step;
        let centred = (position as u32 as usize).saturating_sub(XI_STENCIL / 2 - 1);
        let first = centred.min(self.nodes - XI_STENCIL);
        Stencil { first, weights: EVEN.weights(position - first as f64) }
    }
}

/// t = ln ln(μ²/0.01 GeV²), in which evolution is nearly linear.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScaleVariable(f64);

impl ScaleVariable {
    const UNIT: f64 = 0.01;

    #[inline(always)]
    pub fn of(scale2: f64) -> Self {
        Self((scale2 * (1.0 / Self::UNIT)).ln().ln())
    }

    /// The same for each of `scales2`, on vectors and with our own logarithm.
    #[inline(always)]
    pub fn of_each<L: Lanes>(
        zero: Real<L>,
        scales2: impl ExactSizeIterator<Item = f64>,
    ) -> Vec<Self> {
        let all = zero.apply(
            scales2,
            #[inline(always)]
            |scale2| (scale2 * (1.0 / Self::UNIT)).ln().ln(),
        );
        all.into_iter().map(Self).collect()
    }

    fn scale2(self) -> f64 {
        Self::UNIT * self.0.exp().exp()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ScaleAxis {
    /// One node, at this μ².
    Fixed(f64),
    /// Adjoining ranges of t, each with Chebyshev nodes.
    Panels(Vec<Interval>),
}

impl ScaleAxis {
    /// Panels at most `width` wide in t. They end at the `thresholds2`, where densities have kinks.
    pub fn covering(scale2: Interval, thresholds2: &[f64], width: f64) -> Self {
        if scale2.is_empty() {
            return Self::Fixed(scale2.min);
        }
        let smooth = scale2.split(thresholds2.iter().copied());
        let panels = smooth.into_iter().flat_map(|range| {
            let t = range.map(|scale2| ScaleVariable::of(scale2).0);
            let count = (t.width() / width).ceil();
            (0..count as u32)
                .map(f64::from)
                .map(move |k| Interval::new(t.at(k / count), t.at((k + 1.0) / count)))
        });
        Some(panels.collect::<Vec<_>>())
            .filter(|all| !all.is_empty())
            .map_or(Self::Fixed(scale2.min), Self::Panels)
    }

    pub fn nodes(&self) -> usize {
        match self {
            Self::Fixed(_) => 1,
            Self::Panels(panels) => panels.len() * SCALE_STENCIL,
        }
    }

    /// μ² at each node.
    pub fn scales2(&self) -> Vec<f64> {
        let nodes =
            |panel: &Interval| CHEBYSHEV.nodes().map(|node| ScaleVariable(panel.at(node)).scale2());
        match self {
            Self::Fixed(scale2) => vec![*scale2],
            Self::Panels(panels) => panels.iter().flat_map(nodes).collect(),
        }
    }

    /// The panel that serves for `t`. The first and the last one extrapolate; no weight is lost.
    #[inline(always)]
    pub fn panel(&self, t: ScaleVariable) -> ScalePanel {
        let Self::Panels(panels) = self else {
            return ScalePanel { first: 0, serves: Interval::ALL, start: 0.0, per_width: 0.0 };
        };
        let index = panels[1..].partition_point(|panel| panel.min <= t.0);
        let own = panels[index];
        let lower = if index == 0 { f64::NEG_INFINITY } else { own.min };
        let upper = panels.get(index + 1).map_or(f64::INFINITY, |next| next.min);
        ScalePanel {
            first: index * SCALE_STENCIL,
            serves: Interval::new(lower, upper),
            start: own.min,
            per_width: own.width().recip(),
        }
    }

    #[inline(always)]
    pub fn stencil(&self, t: ScaleVariable) -> Stencil<SCALE_STENCIL> {
        let panel = self.panel(t);
        Stencil { first: panel.first, weights: panel.weights(t) }
    }
}

/// One panel of a [`ScaleAxis`]. The configurations of an event mostly share theirs.
#[derive(Clone, Copy)]
pub struct ScalePanel {
    /// The index of its first node.
    pub first: usize,
    serves: Interval,
    start: f64,
    /// Zero for a fixed scale.
    per_width: f64,
}

impl ScalePanel {
    /// One that serves for no scale.
    pub const NONE: Self =
        Self { first: 0, serves: Interval::new(0.0, 0.0), start: 0.0, per_width: 0.0 };

    #[inline(always)]
    pub fn serves(&self, t: ScaleVariable) -> bool {
        self.serves.contains(t.0)
    }

    /// With a fixed scale, only the first weight has a node.
    #[inline(always)]
    pub fn weights(&self, t: ScaleVariable) -> [f64; SCALE_STENCIL] {
        if self.per_width == 0.0 {
            return [1.0, 0.0, 0.0, 0.0, 0.0];
        }
        CHEBYSHEV.weights((t.0 - self.start) * self.per_width)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interpolate<const N: usize>(stencil: Stencil<N>, at_node: impl Fn(usize) -> f64) -> f64 {
        (0..N).map(|k| stencil.weights[k] * at_node(stencil.first + k)).sum()
    }

    #[test]
    fn a_density_is_interpolated_down_to_the_last_xi() {
        let axis = XiAxis::down_to(1e-5, 0.25);
        let density = |x: f64| x.powf(-0.3) * (1.0 - x).powi(5);
        for xi in [1e-5, 3e-4, 0.02, 0.3] {
            let value =
                interpolate(axis.stencil(XiVariable::of(xi)), |node| density(axis.xi(node)));
            assert!((value / density(xi) - 1.0).abs() < 1e-6, "{xi}");
        }
    }

    #[test]
    fn a_kink_at_a_threshold_costs_no_accuracy() {
        let axis = ScaleAxis::covering(Interval::new(10.0, 4000.0), &[2.0, 20.25], 0.3);
        let nodes = axis.scales2();
        let kinked = |scale2: f64| 1.0 + (scale2 / 20.25).ln().abs();
        for scale2 in [10.0, 20.2, 20.3, 700.0, 4000.0] {
            let value =
                interpolate(axis.stencil(ScaleVariable::of(scale2)), |node| kinked(nodes[node]));
            assert!((value / kinked(scale2) - 1.0).abs() < 1e-6, "{scale2}");
        }
    }
}
