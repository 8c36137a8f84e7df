//! Euler's Beta function at all points of a contour at once, on vector instructions.
//!
//! The method is that of [`super::special`]: a shift, and then the asymptotic series.

use super::Contour;
use super::special::{BERNOULLI, digamma, real_ln_gamma};
use crate::numerics::simd::{Complex, InstructionSet, Kernel, Lanes, MAX_LANES, Real};

/// From this |z| on, the series are good to 1e-14. In the left half-plane it is Im z that counts.
const ASYMPTOTIC: f64 = 7.0;

/// The points of a contour. A *row* for them holds a value's real parts and then its imaginary parts,
/// each padded to whole registers.
pub struct Points {
    re: Vec<f64>,
    im: Vec<f64>,
}

/// Σₖ polynomial\[k\]·B(n + shift + k, second). The second and third term cost little, but are
/// not offered with a derivative.
#[derive(Clone, Copy)]
pub struct Beta {
    pub polynomial: [f64; 3],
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
    let trace = 2.0 * step.re;
    let determinant = step.norm_sqr();
    let mut high = trace.constant(0.0);
    let mut low = trace.constant(0.0);
    for k in (0..BERNOULLI.len()).rev() {
        (high, low) =
            (low + trace * high, BERNOULLI[k] * factor(2.0 * (k + 1) as f64) - determinant * high);
    }
    (step * high + low) * inverse
}

/// An argument z, shifted until the series hold for it.
#[derive(Clone, Copy)]
struct Shifted<L> {
    z: Complex<L>,
    /// B(z, s) before the shift, over the same after it.
    ratio: Complex<L>,
    /// By how much ψ(z) and ψ(z + s) have grown.
    growth: [Complex<L>; 2],
}

impl<L: Lanes> Shifted<L> {
    /// B(z, s) = B(z + 1, s)·(1 + s/z), and ψ(z) = ψ(z + 1) − 1/z.
    #[inline(always)]
    fn new(mut z: Complex<L>, s: Real<L>, with_growth: bool) -> Self {
        let zero = s.constant(0.0);
        let one = s.constant(1.0);
        let mut ratio = Complex::new(one, zero);
        let mut growth = [Complex::new(zero, zero); 2];
        let end =
            z.im.lt(ASYMPTOTIC)
                .select((ASYMPTOTIC * ASYMPTOTIC - z.im * z.im).abs().sqrt(), f64::NEG_INFINITY);
        while z.re.lt(end).any() {
            let step = z.re.lt(end).select(one, 0.0);
            let inverse = z.conj() * (step / z.norm_sqr());
            ratio = ratio * (inverse * s + one);
            if with_growth {
                growth = [growth[0] + inverse, growth[1] + (z + s).inverse() * step];
            }
            z = z + step;
        }
        Self { z, ratio, growth }
    }
}

/// ψ(z), given its logarithm.
#[inline(always)]
fn large_digamma<L: Lanes>(z: Complex<L>, ln: Complex<L>) -> Complex<L> {
    ln - (series(z.inverse(), f64::recip) + z.re.constant(0.5)) * z.inverse()
}

impl Kernel for Sum<'_> {
    type Output = ();

    /// Each stage is a long chain of dependent operations. So a stage is done for several registers
    /// before the next begins, and the CPU overlaps them.
    #[inline(always)]
    fn run<L: Lanes>(self, zero: Real<L>) {
        const REGISTERS: usize = 4;
        let Self { points, row, beta: Beta { polynomial, shift, second }, derivative } = self;
        let s = zero.constant(second);
        let none = Complex::new(zero, zero);
        let constant = none + zero.constant(real_ln_gamma(second) + second);
        let (real_parts, imaginary_parts) = row.split_at_mut(points.re.len());
        for start in (0..points.re.len()).step_by(REGISTERS * L::COUNT) {
            let count = REGISTERS.min((points.re.len() - start) / L::COUNT);
            let mut shifted = [Shifted { z: none, ratio: none, growth: [none; 2] }; REGISTERS];
            for (k, shifted) in shifted[..count].iter_mut().enumerate() {
                let first = start + k * L::COUNT;
                let z = Complex::new(
                    zero.load(&points.re[first..]) + shift,
                    zero.load(&points.im[first..]),
                );
                *shifted = Shifted::new(z, s, derivative != Derivative::None);
            }
            // For each register, z and then z + s.
            let mut large = [none; 2 * REGISTERS];
            let mut logarithms = [none; 2 * REGISTERS];
            for k in 0..count {
                (large[2 * k], large[2 * k + 1]) = (shifted[k].z, shifted[k].z + s);
            }
            for k in 0..2 * count {
                logarithms[k].re = 0.5 * large[k].norm_sqr().ln();
            }
            for k in 0..2 * count {
                logarithms[k].im = large[k].im.atan2(large[k].re);
            }
            // Stirling's series for ln Γ(z) + z − ln √(2π).
            let mut stirling = [none; 2 * REGISTERS];
            for k in 0..2 * count {
                stirling[k] = (large[k] + zero.constant(-0.5)) * logarithms[k]
                    + series(large[k].inverse(), |k| 1.0 / (k * (k - 1.0)));
            }
            let mut sizes = [zero; REGISTERS];
            for k in 0..count {
                stirling[k] = stirling[2 * k] - stirling[2 * k + 1] + constant;
                // What would underflow comes out as about 1e-304.
                sizes[k] = stirling[k].re.max(-700.0).exp();
            }
            for k in 0..count {
                let (sin, cos) = stirling[k].im.sin_cos();
                let Shifted { ratio, growth, .. } = shifted[k];
                let mut value = ratio * Complex::new(cos, sin) * sizes[k];
                if polynomial[1..] == [0.0; 2] {
                    value = value * zero.constant(polynomial[0]);
                } else {
                    let first = start + k * L::COUNT;
                    let z = Complex::new(
                        zero.load(&points.re[first..]) + shift,
                        zero.load(&points.im[first..]),
                    );
                    let mut sum = none + zero.constant(polynomial[2]);
                    for power in [1, 0] {
                        let z = z + zero.constant(power as f64);
                        sum = sum * z * (z + s).inverse() + zero.constant(polynomial[power]);
                    }
                    value = value * sum;
                }
                if derivative != Derivative::None {
                    let varied = match derivative {
                        Derivative::ByFirst => {
                            large_digamma(large[2 * k], logarithms[2 * k]) - growth[0]
                        }
                        _ => none + zero.constant(digamma(second.into()).re),
                    };
                    value = value
                        * (varied - large_digamma(large[2 * k + 1], logarithms[2 * k + 1])
                            + growth[1]);
                }
                value.re.add_to(&mut real_parts[start + k * L::COUNT..]);
                value.im.add_to(&mut imaginary_parts[start + k * L::COUNT..]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::mellin::special::beta;
    use crate::numerics::mellin::{Complex64, Ray, Shape};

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
                let more = f64::from(derivative == Derivative::None);
                let rows = InstructionSet::available().into_iter().map(|instructions| {
                    let mut row = vec![0.0; points.row_length()];
                    let beta = Beta { polynomial: [2.0, more, more], shift, second };
                    instructions.run(Sum { points: &points, row: &mut row, beta, derivative });
                    row
                });
                let rows: Vec<_> = rows.collect();
                assert!(rows.iter().all(|row| *row == rows[0]));
                for (k, z) in contour.points().iter().map(|point| point.n + shift).enumerate() {
                    let expected = 2.0
                        * beta(z, second)
                        * match derivative {
                            Derivative::None => {
                                1.0 + (beta(z + 1.0, second) + beta(z + 2.0, second))
                                    / (2.0 * beta(z, second))
                            }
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
