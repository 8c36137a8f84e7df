//! Changing a contour by the numbers that a user thinks in: c, the angle, the length and the points.

use super::{Hyperbola, Kind, Ray, Shape};

pub const MOST_POINTS: usize = 2000;

/// One change to a contour. All else stays as it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    C(f64),
    /// The direction far from the axis, in degrees.
    Phi(f64),
    ZMax(f64),
    /// A ray rounds this up to the same number in each of its pieces.
    Points(usize),
    Kind(Kind),
}

impl Hyperbola {
    /// With |n − c|² = μ²(cosh t − 1)(cosh t + cos 2α) equal to `z_max`² at its end.
    fn ending_at(self, z_max: f64) -> Self {
        let cos = (2.0 * self.alpha).cos();
        let cosh = (1.0 - cos) / 2.0 + ((1.0 + cos) / 2.0).hypot(z_max / self.mu);
        Self { t_max: cosh.acosh(), ..self }
    }
}

impl Shape {
    pub fn kind(&self) -> Kind {
        match self {
            Self::Ray(_) => Kind::Ray,
            Self::Hyperbola(_) => Kind::Hyperbola,
        }
    }

    pub fn phi(&self) -> f64 {
        match self {
            Self::Ray(ray) => ray.phi,
            Self::Hyperbola(hyperbola) => 90.0 + hyperbola.alpha.to_degrees(),
        }
    }

    /// |n − c| at the end.
    pub fn z_max(&self) -> f64 {
        match self {
            Self::Ray(ray) => ray.edges.last().copied().unwrap_or(0.0),
            Self::Hyperbola(Hyperbola { mu, alpha, t_max, .. }) => {
                mu * ((t_max.cosh() - 1.0) * (t_max.cosh() + (2.0 * alpha).cos())).sqrt()
            }
        }
    }

    /// The number of points, which is the number of moments.
    pub fn moments(&self) -> usize {
        self.pieces()
            * match self {
                Self::Ray(Ray { points, .. }) | Self::Hyperbola(Hyperbola { points, .. }) => {
                    *points
                }
            }
    }

    /// The number of points is a multiple of this.
    pub fn pieces(&self) -> usize {
        match self {
            Self::Ray(ray) => ray.edges.len() - 1,
            Self::Hyperbola(_) => 1,
        }
    }

    pub fn with(&self, change: Change) -> Self {
        let c = self.c();
        let phi = self.phi();
        let z_max = self.z_max();
        let moments = self.moments();
        let alpha = |phi: f64| (phi - 90.0).to_radians();
        match (self.clone(), change) {
            (Self::Ray(ray), Change::C(c)) => Self::Ray(Ray { c, ..ray }),
            (Self::Ray(ray), Change::Phi(phi)) => Self::Ray(Ray { phi, ..ray }),
            (Self::Ray(ray), Change::ZMax(end)) => Self::Ray(Ray {
                edges: ray.edges.iter().map(|edge| edge / z_max * end).collect(),
                ..ray
            }),
            (Self::Ray(ray), Change::Points(all)) => {
                Self::Ray(Ray { points: all.div_ceil(self.pieces()), ..ray })
            }
            (Self::Ray(_), Change::Kind(Kind::Hyperbola)) => Self::Hyperbola(
                Hyperbola { c, alpha: alpha(phi), points: moments, ..Hyperbola::default() }
                    .ending_at(z_max),
            ),
            (Self::Hyperbola(h), Change::C(c)) => Self::Hyperbola(Hyperbola { c, ..h }),
            (Self::Hyperbola(h), Change::Phi(phi)) => {
                Self::Hyperbola(Hyperbola { alpha: alpha(phi), ..h }.ending_at(z_max))
            }
            (Self::Hyperbola(h), Change::ZMax(end)) => Self::Hyperbola(h.ending_at(end)),
            (Self::Hyperbola(h), Change::Points(points)) => {
                Self::Hyperbola(Hyperbola { points, ..h })
            }
            (Self::Hyperbola(_), Change::Kind(Kind::Ray)) => {
                Self::Ray(Ray { c, phi, ..Ray::default() })
                    .with(Change::ZMax(z_max))
                    .with(Change::Points(moments))
            }
            (same, Change::Kind(_)) => same,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::mellin::Contour;

    #[test]
    fn each_change_leaves_the_other_numbers() {
        let numbers = |shape: &Shape| {
            let contour = Contour::new(shape.clone());
            [
                shape.c(),
                shape.phi(),
                contour.points().last().unwrap().z_end,
                contour.points().len() as f64,
            ]
        };
        let mut shape = Shape::Ray(Ray::default());
        let mut expected = numbers(&shape);
        for kind in [Kind::Hyperbola, Kind::Ray] {
            let by = if kind == Kind::Ray { 8.0 } else { 4.0 };
            let changes = [
                Change::C(by),
                Change::Phi(100.0 + by),
                Change::ZMax(by),
                Change::Points(by as usize),
            ];
            shape = shape.with(Change::Kind(kind));
            for (index, change) in changes.into_iter().enumerate() {
                (shape, expected[index]) =
                    (shape.with(change), if index == 1 { 100.0 + by } else { by });
                assert!(
                    numbers(&shape).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12),
                    "{shape:?}"
                );
            }
        }
    }
}
