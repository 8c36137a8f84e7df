//! Euler's Beta function at all points of a contour at once, on vector instructions.
//!
//! The method is that of [`super::special`]: a shift, and then the asymptotic series.

use super::Contour;
use super::special::{BERNOULLI, digamma, real_ln_gamma};
use crate::simd::{Complex, InstructionSet, Kernel, Lanes, MAX_LANES, Real};

/// From this |z| on, the series are good to 1e-14. In the left half-plane it is Im z that counts.
const ASYMPTOTIC: f64 = 7.0;

/// The points of a contour. A *row* for them holds a value's real parts and then its imaginary parts,
/// each padded to whole registers.
pub struct Points {
    re: Vec<f64>,
    im: Vec<f64>,
}

/// factor·B(n + shift, second)
#[derive(Clone, Copy)]
pub struct Beta {
    pub factor: f64,
    pub shift: f64,
    pub second: f64,
}

/// A [`Beta`] itself, or its derivative by one argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Derivative {
    None,
    ByFirst,
    BySecond,
}

impl Points {
    pub fn new(contour: &Contour) -> Self {
        let points = contour.points();
        let padded = (0..points.len().next_multiple_of(MAX_LANES))
            .map(|k| points[k.min(points.len() - 1)].n);
        let (re, im) = padded.map(|n| (n.re, n.im)).unzip();
        Self { re, im }
    }

    pub fn row_length(&self) -> usize {
        2 * self.re.len()
    }

    pub fn add(&self, row: &mut [f64], beta: Beta, derivative: Derivative) {
        InstructionSet::best().run(Sum { points: self, row, beta, derivative });
    }
}

struct Sum<'a> {
    points: &'a Points,
    row: &'a mut [f64],
    beta: Beta,
    derivative: Derivative,
}

/// Σₖ B₂ₖ·factor(2k)·inverse²ᵏ⁻¹. The coefficients are real, so Knuth's recurrence serves
/// (The Art of Computer Programming, volume 2, section 4.6.4).
#[inline(always)]
fn series<L: Lanes>(inverse: Complex<L>, factor: fn(f64) -> f64) -> Complex<L> {
    let step = inverse.squared();
    let (trace, determinant) = (2.0 * step.re, step.norm_sqr());
    let (mut high, mut low) = (trace.constant(0.0), trace.constant(0.0));
    for k in (0..BERNOULLI.len()).rev() {
        (high, low) =
            (low + trace * high, BERNOULLI[k] * factor(2.0 * (k + 1) as f64) - determinant * high);
    }
    (step * high + low) * inverse
}

/// A large argument of the gamma function.
#[derive(Clone, Copy)]
struct Large<L> {
    z: Complex<L>,
    inverse: Complex<L>,
    ln: Complex<L>,
}

impl<L: Lanes> Large<L> {
    #[inline(always)]
    fn new(z: Complex<L>) -> Self {
        Self { z, inverse: z.inverse(), ln: z.ln() }
    }

    /// ln Γ(z) + z − ln √(2π)
    #[inline(always)]
    fn stirling(self) -> Complex<L> {
        (self.z + self.z.re.constant(-0.5)) * self.ln
            + series(self.inverse, |k| 1.0 / (k * (k - 1.0)))
    }

    #[inline(always)]
    fn digamma(self) -> Complex<L> {
        self.ln - (series(self.inverse, f64::recip) + self.z.re.constant(0.5)) * self.inverse
    }
}

impl Kernel for Sum<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, zero: Real<L>) {
        let Self { points, row, beta: Beta { factor, shift, second }, derivative } = self;
        let constant = zero.constant(real_ln_gamma(second) + second);
        let own_digamma =
            if derivative == Derivative::BySecond { digamma(second.into()).re } else { 0.0 };
        let (one, s) = (zero.constant(1.0), zero.constant(second));
        let (real_parts, imaginary_parts) = row.split_at_mut(points.re.len());
        for first in (0..points.re.len()).step_by(L::COUNT) {
            let mut z = Complex::new(
                zero.load(&points.re[first..]) + shift,
                zero.load(&points.im[first..]),
            );
            // B(z, s) = B(z + 1, s)·(1 + s/z), and ψ(z) = ψ(z + 1) − 1/z.
            let mut ratio = Complex::new(zero.constant(factor), zero);
            let (mut below_z, mut below_sum) = (Complex::new(zero, zero), Complex::new(zero, zero));
            loop {
                let is_small =
                    z.im.lt(ASYMPTOTIC) & (z.re.lt(0.0) | z.norm_sqr().lt(ASYMPTOTIC * ASYMPTOTIC));
                if !is_small.any() {
                    break;
                }
                let step = is_small.select(one, 0.0);
                let inverse = z.inverse() * step;
                ratio = ratio * (inverse * s + one);
                if derivative != Derivative::None {
                    (below_z, below_sum) =
                        (below_z + inverse, below_sum + (z + s).inverse() * step);
                }
                z = z + step;
            }
            let (own, sum) = (Large::new(z), Large::new(z + s));
            let mut value = ratio * (own.stirling() - sum.stirling() + constant).exp();
            if derivative != Derivative::None {
                let varied = match derivative {
                    Derivative::ByFirst => own.digamma() - below_z,
                    _ => Complex::new(zero.constant(own_digamma), zero),
                };
                value = value * (varied - sum.digamma() + below_sum);
            }
            value.re.add_to(&mut real_parts[first..]);
            value.im.add_to(&mut imaginary_parts[first..]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mellin::special::beta;
    use crate::mellin::{Complex64, Ray, Shape};

    #[test]
    fn every_instruction_set_agrees_with_the_scalar_functions() {
        for (phi, shift, second) in [(90.0, -1.2, 1.01), (135.0, 0.7, 9.3), (175.0, -1.0, 26.0)] {
            let contour = Contour::new(Shape::Ray(Ray {
                c: 1.5,
                phi,
                edges: vec![0.0, 2.0, 20.0, 300.0],
                points: 7,
            }));
            let points = Points::new(&contour);
            for derivative in [Derivative::None, Derivative::ByFirst, Derivative::BySecond] {
                let rows = InstructionSet::available().into_iter().map(|instructions| {
                    let mut row = vec![0.0; points.row_length()];
                    let beta = Beta { factor: 2.0, shift, second };
                    instructions.run(Sum { points: &points, row: &mut row, beta, derivative });
                    row
                });
                let rows: Vec<_> = rows.collect();
                assert!(rows.iter().all(|row| *row == rows[0]));
                for (k, z) in contour.points().iter().map(|point| point.n + shift).enumerate() {
                    let expected = 2.0
                        * beta(z, second)
                        * match derivative {
                            Derivative::None => Complex64::ONE,
                            Derivative::ByFirst => digamma(z) - digamma(z + second),
                            Derivative::BySecond => digamma(second.into()) - digamma(z + second),
                        };
                    let ours = Complex64::new(rows[0][k], rows[0][points.re.len() + k]);
                    assert!(
                        (ours / expected - 1.0).norm() < 1e-11,
                        "{z}: {ours} against {expected}"
                    );
                }
            }
        }
    }
}
