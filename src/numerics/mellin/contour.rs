//! Paths of the inverse transform, and quadrature rules along them.

use std::f64::consts::PI;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Complex64, gauss_legendre};
use crate::numerics::interval::Interval;

/// The upper half of a contour. It leaves the real axis at n = c.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Ray(Ray),
    Hyperbola(Hyperbola),
}

/// Which of the two a [`Shape`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Kind {
    Ray,
    Hyperbola,
}

/// n = c + z·exp(iφ) with φ in degrees, and a Gauss rule of `points` nodes between each two
/// `edges` in z (Graudenz, Hampel, Vogt and Berger, CERN-TH/95-149, section 3).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Ray {
    pub c: f64,
    pub phi: f64,
    pub edges: Vec<f64>,
    pub points: usize,
}

/// n = c + μ[sin α − sin(α − it)] with the midpoint rule on 0 < t < `t_max`
/// (Weideman and Trefethen, Math. Comp. 76 (2007) 1341).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Hyperbola {
    pub c: f64,
    pub mu: f64,
    pub alpha: f64,
    pub t_max: f64,
    pub points: usize,
}

impl Default for Ray {
    fn default() -> Self {
        Self { c: 2.2, phi: 135.0, edges: vec![0.0, 1.0, 3.0, 7.0, 15.0], points: 8 }
    }
}

impl Default for Hyperbola {
    fn default() -> Self {
        Self { c: 2.0, mu: 1.5, alpha: 0.7, t_max: 3.5, points: 16 }
    }
}

/// One term of the inversion sum.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub n: Complex64,
    /// dn/π
    pub weight: Complex64,
    /// |n − c|
    pub z: f64,
    /// |n − c| at the end of the stretch of contour that this point stands for.
    pub z_end: f64,
}

/// A [`Shape`] with its points, ordered away from the real axis.
#[derive(Clone, Debug)]
pub struct Contour {
    shape: Shape,
    points: Vec<Point>,
}

impl Shape {
    pub fn c(&self) -> f64 {
        let (Self::Ray(Ray { c, .. }) | Self::Hyperbola(Hyperbola { c, .. })) = self;
        *c
    }

    /// A contour that recovers a density at all momentum fractions in `x` to about ten digits,
    /// given the position of the rightmost pole of its moments.
    pub fn pointwise(pole: f64, x: Interval) -> Self {
        let logarithm = |x: f64| -x.ln();
        // The integrand has a saddle near n − pole ~ 1/ln(1/x), and falls by exp(−z ln(1/x)/√2).
        let gap = 0.4 + 3.0 / logarithm(x.min);
        let z_max = 50.0 / logarithm(x.max);
        let mut edges = vec![0.0, gap];
        while let Some(&last) = edges.last().filter(|&&last| last < z_max) {
            edges.push(2.0 * last);
        }
        Self::Ray(Ray { c: pole + gap, phi: 135.0, edges, points: 16 })
    }

    fn points(&self) -> Vec<Point> {
        match *self {
            Self::Ray(Ray { c, phi, ref edges, points }) => {
                let direction = Complex64::from_polar(1.0, phi.to_radians());
                let panels = edges.windows(2).map(|pair| Interval::new(pair[0], pair[1]));
                let mut all = Vec::new();
                for panel in panels {
                    let mut z_end = panel.min;
                    for (z, dz) in gauss_legendre(points, panel) {
                        z_end += dz;
                        all.push(Point {
                            n: c + z * direction,
                            weight: direction * dz / PI,
                            z,
                            z_end,
                        });
                    }
                    // The weights add up to the width only within rounding.
                    all.last_mut().into_iter().for_each(|last: &mut Point| last.z_end = panel.max);
                }
                all
            }
            Self::Hyperbola(Hyperbola { c, mu, alpha, t_max, points }) => {
                let dt = t_max / points as f64;
                let angle = |steps: f64| Complex64::new(alpha, -steps * dt);
                let offset = |steps: f64| mu * (alpha.sin() - angle(steps).sin());
                let point = |middle: f64| Point {
                    n: c + offset(middle),
                    weight: Complex64::I * mu * angle(middle).cos() * dt / PI,
                    z: offset(middle).norm(),
                    z_end: offset(middle + 0.5).norm(),
                };
                (0..points).map(|k| point(k as f64 + 0.5)).collect()
            }
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.kind() == Kind::Ray { "ray" } else { "hyperbola" };
        write!(
            f,
            "{kind}, c = {:.2}, φ = {:.0}°, z_max = {:.1}",
            self.c(),
            self.phi(),
            self.z_max()
        )
    }
}

impl Contour {
    pub fn new(shape: Shape) -> Self {
        Self { points: shape.points(), shape }
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Consecutive stretches of at most this many `points`. Integrals along them add up to that along
    /// the whole contour, whose shape they all name.
    pub fn stretches(&self, points: usize) -> impl Iterator<Item = Self> {
        self.points
            .chunks(points)
            .map(|own| Self { shape: self.shape.clone(), points: own.to_vec() })
    }

    /// What each point adds to (1/2πi) ∫ dn F(n), for an F that is real on the real axis.
    fn terms(&self, values: impl IntoIterator<Item = Complex64>) -> impl Iterator<Item = f64> {
        self.points.iter().zip(values).map(|(point, value)| (point.weight * value).im)
    }

    /// The sum of [`Self::terms`] up to each point.
    pub fn partial_sums(&self, values: impl IntoIterator<Item = Complex64>) -> Vec<f64> {
        let add = |sum: &mut f64, term| {
            *sum += term;
            Some(*sum)
        };
        self.terms(values).scan(0.0, add).collect()
    }

    /// (1/2πi) ∫ dn F(n), from the values of F at the points.
    pub fn integrate(&self, values: impl IntoIterator<Item = Complex64>) -> f64 {
        self.terms(values).sum()
    }

    /// x¹⁻ⁿ at each point: integrated with the moments of f, these give x·f(x).
    pub fn powers(&self, x: f64) -> Vec<Complex64> {
        self.points.iter().map(|point| ((1.0 - point.n) * x.ln()).exp()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::mellin::special::beta;

    /// The relative error in x·f = x^−0.2 (1 − x)^4.5.
    fn error(shape: Shape, x: f64) -> f64 {
        let contour = Contour::new(shape);
        let moments = contour.points().iter().map(|point| beta(point.n - 1.2, 5.5));
        let value = contour.integrate(moments.zip(contour.powers(x)).map(|(f, power)| f * power));
        (value / (x.powf(-0.2) * (1.0 - x).powf(4.5)) - 1.0).abs()
    }

    #[test]
    fn the_pointwise_contour_holds_at_every_x() {
        for x in [1e-9, 1e-5, 0.01, 0.3, 0.9, 0.999] {
            assert!(error(Shape::pointwise(1.2, Interval::new(x, x)), x) < 1e-9, "{x}");
        }
        for x in [1e-5, 0.01, 0.7] {
            assert!(error(Shape::pointwise(1.2, Interval::new(1e-5, 0.99)), x) < 1e-9, "{x}");
        }
    }

    #[test]
    fn a_hyperbola_converges_geometrically() {
        let with = |points| {
            error(
                Shape::Hyperbola(Hyperbola { c: 2.2, mu: 1.5, alpha: 0.7, t_max: 3.5, points }),
                0.05,
            )
        };
        assert!(with(8) < 1e-2 && with(16) < 1e-6 && with(32) < 1e-11);
    }

    #[test]
    fn z_runs_from_the_axis_to_the_last_edge() {
        let shape = Shape::Ray(Ray { c: 1.8, phi: 90.0, edges: vec![0.0, 1.0, 3.0], points: 8 });
        let contour = Contour::new(shape);
        assert!(contour.points().is_sorted_by_key(|point| point.z_end));
        assert!((contour.points()[7].z_end - 1.0).abs() < 1e-14);
        assert!((contour.points()[15].z_end - 3.0).abs() < 1e-14);
    }
}
