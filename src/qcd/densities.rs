//! Parton densities at any scale, as moments and as functions of x.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::evolution::{Evolution, Path};
use super::projected::Projected;
use super::{DensityGrid, Flavours, Input, Masses, Scheme, Thresholds, Unavailable, grv94};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Complex64, Contour, Projection, Shape};

/// Densities with their αs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Densities {
    Evolved {
        input: Box<Input>,
        scheme: Scheme,
    },
    /// Known as functions of x at every scale.
    Grv94,
    /// Known on knots in x and the scale.
    Grid(Arc<DensityGrid>),
}

/// Densities at a list of scales, ready to give their moments.
pub enum AtScales {
    Evolved(Box<Input>, Path),
    Projected(Projected),
}

impl Densities {
    pub fn evolved(input: Input, scheme: Scheme) -> Self {
        Self::Evolved { input: Box::new(input), scheme }
    }

    /// None for densities that are known only in x.
    pub fn input(&self) -> Option<&Input> {
        match self {
            Self::Evolved { input, .. } => Some(input),
            Self::Grv94 | Self::Grid(_) => None,
        }
    }

    pub fn input_mut(&mut self) -> Option<&mut Input> {
        match self {
            Self::Evolved { input, .. } => Some(input),
            Self::Grv94 | Self::Grid(_) => None,
        }
    }

    /// None if the densities do not say what they are.
    pub fn masses(&self) -> Option<Masses> {
        match self {
            Self::Evolved { input, .. } => Some(input.masses),
            Self::Grv94 => None,
            Self::Grid(grid) => Some(grid.masses),
        }
    }

    pub fn evolution(&self) -> Option<Evolution> {
        match self {
            Self::Evolved { input, scheme } => Some(Evolution::new(input, *scheme)),
            Self::Grv94 | Self::Grid(_) => None,
        }
    }

    pub fn alpha_s(&self, scale2: f64) -> Result<f64, Unavailable> {
        match self {
            Self::Evolved { input, scheme } => Evolution::new(input, *scheme).alpha_s(scale2),
            Self::Grv94 => grv94::alpha_s(scale2),
            Self::Grid(grid) => grid.alpha_s(scale2),
        }
    }

    pub fn active_flavours(&self, scale2: f64) -> u8 {
        match self {
            Self::Evolved { input, scheme } => {
                Thresholds::new(scheme.flavours, input.masses).flavours(scale2)
            }
            Self::Grv94 => grv94::flavours(scale2),
            Self::Grid(grid) => grid.active_flavours(scale2),
        }
    }

    /// The values of μ² at which the densities or αs are not smooth.
    pub fn thresholds2(&self) -> Vec<f64> {
        match self {
            Self::Evolved { input, scheme } => {
                Thresholds::new(scheme.flavours, input.masses).scales2()
            }
            Self::Grv94 => grv94::thresholds2(),
            Self::Grid(grid) => grid.thresholds2(),
        }
    }

    /// The poles of the moments, which lie on the real axis. Each of these has further poles to its
    /// left, in steps of one.
    pub fn leading_poles(&self) -> Vec<f64> {
        self.input().map_or_else(
            || Projection::leading_poles().collect(),
            |input| input.leading_poles().collect(),
        )
    }

    /// A contour must pass to the right of this.
    pub fn rightmost_pole(&self) -> f64 {
        self.leading_poles().into_iter().fold(1.0, f64::max)
    }

    /// Prepares the moments at `scales2`. Densities that are known only in x are projected on terms
    /// that have moments, and that projection holds at least down to `x_min`.
    pub fn at(&self, scales2: &[f64], x_min: f64) -> Result<AtScales, Unavailable> {
        if let Self::Evolved { input, scheme } = self {
            return Ok(AtScales::Evolved(
                input.clone(),
                Evolution::new(input, *scheme).path(scales2)?,
            ));
        }
        // A vertical contour feels the densities below the range of the bins too.
        let mut lowest = (x_min / 3.0).min(1e-3);
        if let Self::Grid(grid) = self {
            let range = grid.x_range();
            if x_min < range.min {
                return Err(Unavailable::Fraction { x: x_min, range });
            }
            lowest = lowest.max(range.min);
        }
        let projection = Projection::new(lowest);
        Ok(AtScales::Projected(Projected::new(
            &projection,
            &self.values(projection.xs(), scales2)?,
        )))
    }

    /// For each momentum fraction, 0 < x < 1, the values of x·f at each scale.
    pub fn values(
        &self,
        xs: &[f64],
        scales2: &[f64],
    ) -> Result<Vec<Vec<Flavours<f64>>>, Unavailable> {
        let range = xs.iter().map(|&x| Interval::new(x, x)).reduce(Interval::hull);
        let (Self::Evolved { .. }, Some(range)) = (self, range) else {
            let at = |x, scale2| match self {
                Self::Grid(grid) => grid.values(x, scale2),
                _ => grv94::alpha_s(scale2).map(|_| grv94::values(x, scale2)),
            };
            return xs
                .iter()
                .map(|&x| scales2.iter().map(|&scale2| at(x, scale2)).collect())
                .collect();
        };
        let contour = Contour::new(Shape::pointwise(self.rightmost_pole(), range));
        let moments = self.at(scales2, range.min)?.on(&contour);
        let invert = |&x: &f64| {
            let mut values = vec![Flavours::default(); scales2.len()];
            for ((point, power), moments) in
                contour.points().iter().zip(contour.powers(x)).zip(&moments)
            {
                let factor = point.weight * power;
                for (sum, moment) in values.iter_mut().zip(moments) {
                    *sum = sum.zip(moment, |sum: f64, moment| sum + (factor * moment).im);
                }
            }
            values
        };
        Ok(xs.iter().map(invert).collect())
    }
}

impl AtScales {
    /// The n-th moments at each scale.
    pub fn moments(&self, n: Complex64) -> Vec<Flavours<Complex64>> {
        match self {
            Self::Evolved(input, path) => path.evolve(n, input.moments(n)),
            Self::Projected(projected) => projected.moments(n),
        }
    }

    /// For each point of the contour, the moments at each scale.
    pub fn on(&self, contour: &Contour) -> Vec<Vec<Flavours<Complex64>>> {
        contour.points().iter().map(|point| self.moments(point.n)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::qcd::{FlavourScheme, Order, Quark, Solution, builtin};

    const SCALES2: [f64; 5] = [1.0, 3.0, 50.0, 1e4, 1e6];

    fn schemes() -> [Scheme; 6] {
        let usual = Scheme::default();
        [
            usual,
            Scheme { order: Order::LO, ..usual },
            Scheme { order: Order::NNLO, ..usual },
            Scheme { order: Order::NNLO, solution: Solution::Truncated, ..usual },
            Scheme { solution: Solution::Truncated, ..usual },
            Scheme { flavours: FlavourScheme::Fixed(4), ..usual },
        ]
    }

    /// The three-loop splitting functions are parametrisations, which keep the sum rules less well.
    fn tolerance(scheme: Scheme, exact: f64) -> f64 {
        if scheme.order >= Order::NNLO { 3e-5 } else { exact }
    }

    fn moments(input: Input, scheme: Scheme, n: impl Into<Complex64>) -> Vec<Flavours<Complex64>> {
        Densities::evolved(input, scheme).at(&SCALES2, 1e-3).unwrap().moments(n.into())
    }

    #[test]
    fn momentum_is_conserved() {
        for scheme in schemes() {
            for f in moments(builtin::les_houches(), scheme, 2.0) {
                let total = Quark::ALL.iter().fold(f.gluon, |sum, &quark| sum + f.plus[quark]);
                assert!((total - 1.0).norm() < tolerance(scheme, 2e-6), "{scheme:?}: {total}");
            }
        }
    }

    #[test]
    fn valence_quarks_are_conserved() {
        for scheme in schemes() {
            // The singlet, which is not looked at, has its pole at n = 1 itself.
            for f in moments(builtin::les_houches(), scheme, 1.0 + 1e-7) {
                for (quark, count) in Quark::ALL.into_iter().zip([1.0, 2.0, 0.0, 0.0, 0.0, 0.0]) {
                    let ours = f.minus[quark];
                    assert!((ours - count).norm() < tolerance(scheme, 5e-6), "{quark:?}: {ours}");
                }
            }
        }
    }

    #[test]
    fn the_truncated_solution_differs_beyond_the_order() {
        // αs falls by the same factor in both cases, so that only its size differs.
        let difference = |order, alpha_s: f64| {
            let mut input = builtin::les_houches();
            input.alpha_s.value = alpha_s;
            let [exact, truncated] = [Solution::Exact, Solution::Truncated].map(|solution| {
                let scheme = Scheme { order, solution, flavours: FlavourScheme::Fixed(4) };
                let scales = Densities::evolved(input.clone(), scheme)
                    .at(&[2.0 * (0.7 / alpha_s).exp()], 1e-3);
                scales.unwrap().moments(Complex64::new(2.5, 1.0))[0]
            });
            exact.zip(&truncated, |a, b| (a / b - 1.0).norm())
        };
        for (order, expected) in [(Order::NLO, 4.0), (Order::NNLO, 8.0)] {
            let large = difference(order, 0.04);
            let small = difference(order, 0.02);
            for ratio in [
                large.gluon / small.gluon,
                large.plus[Quark::Up] / small.plus[Quark::Up],
                large.minus[Quark::Up] / small.minus[Quark::Up],
            ] {
                assert!((ratio / expected - 1.0).abs() < 0.05, "{order}: {ratio}");
            }
        }
    }

    #[test]
    fn the_input_comes_back_at_its_own_scale() {
        let densities = Densities::evolved(builtin::les_houches(), Scheme::default());
        for x in [1e-6, 0.02, 0.95] {
            let gluon = densities.values(&[x], &[2.0]).unwrap()[0][0].gluon;
            assert!((gluon / (1.7 * x.powf(-0.1) * (1.0 - x).powi(5)) - 1.0).abs() < 1e-9, "{x}");
        }
    }

    #[test]
    fn projected_moments_give_the_densities_back() {
        let scales2 = [12.0, 4000.0];
        let range = Interval::new(2e-4, 0.5);
        let contour = Contour::new(Shape::pointwise(Densities::Grv94.rightmost_pole(), range));
        let moments = Densities::Grv94.at(&scales2, range.min).unwrap().on(&contour);
        for x in [2e-4, 3e-3, 0.04, 0.2, 0.5] {
            for (scale, exact) in
                Densities::Grv94.values(&[x], &scales2).unwrap()[0].iter().enumerate()
            {
                for part in
                    [|f: &Flavours<Complex64>| f.gluon, |f: &Flavours<Complex64>| f.plus[Quark::Up]]
                {
                    let values = moments
                        .iter()
                        .zip(contour.powers(x))
                        .map(|(f, power)| part(&f[scale]) * power);
                    let exact = part(&exact.zip(exact, |value, _| value.into())).re;
                    assert!(
                        (contour.integrate(values) / exact - 1.0).abs() < 2e-5,
                        "x = {x}, scale {scale}"
                    );
                }
            }
        }
    }
}
