//! Parton densities at any scale, as moments and as functions of x.

use super::evolution::Evolution;
use super::{Flavours, Input, LandauPole, Order};
use crate::interval::Interval;
use crate::mellin::{Complex64, Contour, Shape};

/// An input with its evolution and its αs.
#[derive(Clone, Debug)]
pub struct Densities {
    input: Input,
    evolution: Evolution,
}

impl Densities {
    pub fn new(input: Input, order: Order) -> Self {
        Self { evolution: Evolution::new(&input, order), input }
    }

    pub fn input(&self) -> &Input {
        &self.input
    }

    pub fn evolution(&self) -> &Evolution {
        &self.evolution
    }

    pub fn alpha_s(&self, scale2: f64) -> Result<f64, LandauPole> {
        self.evolution.alpha_s(scale2)
    }

    /// The values of μ² at which the densities or αs are not smooth.
    pub fn thresholds2(&self) -> Vec<f64> {
        self.evolution.thresholds().scales2()
    }

    /// A contour must pass to the right of this.
    pub fn rightmost_pole(&self) -> f64 {
        self.input.rightmost_pole()
    }

    /// For each point of the contour, the moments at each scale.
    pub fn moments(
        &self,
        contour: &Contour,
        scales2: &[f64],
    ) -> Result<Vec<Vec<Flavours<Complex64>>>, LandauPole> {
        let path = self.evolution.path(scales2)?;
        let evolved = |n| path.evolve(n, self.input.moments(n));
        Ok(contour.points().iter().map(|point| evolved(point.n)).collect())
    }

    /// For each momentum fraction, 0 < x < 1, the values of x·f at each scale.
    pub fn values(
        &self,
        xs: &[f64],
        scales2: &[f64],
    ) -> Result<Vec<Vec<Flavours<f64>>>, LandauPole> {
        let Some(range) = xs.iter().map(|&x| Interval::new(x, x)).reduce(Interval::hull) else {
            return Ok(Vec::new());
        };
        let contour = Contour::new(Shape::pointwise(self.rightmost_pole(), range));
        let moments = self.moments(&contour, scales2)?;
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::qcd::{Quark, builtin};

    const SCALES2: [f64; 5] = [1.0, 3.0, 50.0, 1e4, 1e6];

    fn evolved(order: Order, n: f64) -> Vec<Flavours<Complex64>> {
        let input = builtin::les_houches();
        let path = Evolution::new(&input, order).path(&SCALES2).unwrap();
        path.evolve(n.into(), input.moments(n.into()))
    }

    #[test]
    fn momentum_is_conserved() {
        for order in [Order::Leading, Order::NextToLeading] {
            for f in evolved(order, 2.0) {
                let quarks: Complex64 = Quark::ALL.iter().map(|&quark| f.plus[quark]).sum();
                assert!((quarks + f.gluon - 1.0).norm() < 2e-6, "{order}: {}", quarks + f.gluon);
            }
        }
    }

    #[test]
    fn valence_quarks_are_conserved() {
        for order in [Order::Leading, Order::NextToLeading] {
            // The singlet, which is not looked at, has its pole at n = 1 itself.
            for f in evolved(order, 1.0 + 1e-7) {
                assert!((f.minus[Quark::Up] - 2.0).norm() < 5e-6, "{}", f.minus[Quark::Up]);
                assert!((f.minus[Quark::Down] - 1.0).norm() < 5e-6);
            }
        }
    }

    #[test]
    fn the_input_comes_back_at_its_own_scale() {
        let densities = Densities::new(builtin::les_houches(), Order::NextToLeading);
        for x in [1e-6, 0.02, 0.95] {
            let gluon = densities.values(&[x], &[2.0]).unwrap()[0][0].gluon;
            assert!((gluon / (1.7 * x.powf(-0.1) * (1.0 - x).powi(5)) - 1.0).abs() < 1e-9, "{x}");
        }
    }
}
