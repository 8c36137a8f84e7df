//! The gamma function and its relatives for complex arguments.
//!
//! Each shifts its argument until the asymptotic series holds, and reflects it from the far left
//! half-plane (Abramowitz and Stegun, sections 6.1, 6.3 and 6.4).

use std::f64::consts::{PI, TAU};

use super::Complex64;

pub const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
pub const ZETA_2: f64 = PI * PI / 6.0;
pub const ZETA_3: f64 = 1.202_056_903_159_594_3;
const ZETA_4: f64 = PI * PI * PI * PI / 90.0;

/// The Bernoulli numbers B₂, B₄, … B₁₄.
pub(super) const BERNOULLI: [f64; 7] =
    [1.0 / 6.0, -1.0 / 30.0, 1.0 / 42.0, -1.0 / 30.0, 5.0 / 66.0, -691.0 / 2730.0, 7.0 / 6.0];

/// Whether the asymptotic series are good to rounding at `z`. Off the real axis they also hold in
/// the left half-plane, up to terms of size exp(−2π |Im z|).
fn is_asymptotic(z: Complex64) -> bool {
    z.norm_sqr() >= 100.0 && (z.re >= 0.0 || z.im.abs() >= 7.0) || z.is_nan()
}

/// Whether to reflect `z` rather than to shift it.
fn is_far_left(z: Complex64) -> bool {
    z.re < -10.0 && !is_asymptotic(z)
}

/// Σₖ B₂ₖ·factor(2k) / z²ᵏ
fn bernoulli_series(z: Complex64, factor: impl Fn(f64) -> f64) -> Complex64 {
    let step = (z * z).inv();
    let terms = BERNOULLI.iter().enumerate().rev();
    terms.fold(Complex64::ZERO, |sum, (k, b)| (sum + b * factor(2.0 * (k + 1) as f64)) * step)
}

/// A logarithm of Γ(z); the imaginary part is defined up to multiples of 2π.
pub fn ln_gamma(mut z: Complex64) -> Complex64 {
    if is_far_left(z) {
        return (PI / (PI * z).sin()).ln() - ln_gamma(1.0 - z);
    }
    let mut shifted = Complex64::ONE;
    while !is_asymptotic(z) {
        shifted *= z;
        z += 1.0;
    }
    let tail = z * bernoulli_series(z, |k| 1.0 / (k * (k - 1.0)));
    (z - 0.5) * z.ln() - z + 0.5 * TAU.ln() + tail - shifted.ln()
}

/// ln Γ(x) for x > 0.
pub fn real_ln_gamma(mut x: f64) -> f64 {
    let mut shifted = 1.0;
    while x < 10.0 {
        shifted *= x;
        x += 1.0;
    }
    let step = (x * x).recip();
    let term = |(k, b): (usize, &f64)| b / ((2 * k + 2) * (2 * k + 1)) as f64;
    let tail =
        BERNOULLI.iter().enumerate().rev().fold(0.0, |sum, entry| sum * step + term(entry)) / x;
    (x - 0.5) * x.ln() - x + tail + (TAU.sqrt() / shifted).ln()
}

/// ψ(z) = d ln Γ/dz
pub fn digamma(mut z: Complex64) -> Complex64 {
    if is_far_left(z) {
        return digamma(1.0 - z) - PI / (PI * z).tan();
    }
    let mut shifted = Complex64::ZERO;
    while !is_asymptotic(z) {
        shifted += z.inv();
        z += 1.0;
    }
    z.ln() - 0.5 * z.inv() - bernoulli_series(z, f64::recip) - shifted
}

/// ψ′(z)
pub fn trigamma(mut z: Complex64) -> Complex64 {
    if is_far_left(z) {
        return (PI / (PI * z).sin()).powu(2) - trigamma(1.0 - z);
    }
    let mut shifted = Complex64::ZERO;
    while !is_asymptotic(z) {
        shifted += (z * z).inv();
        z += 1.0;
    }
    (1.0 + 0.5 * z.inv() + bernoulli_series(z, |_| 1.0)) / z + shifted
}

/// Hurwitz's ζ(3, z) and ζ(4, z), where ζ(k, z) = Σⱼ₌₀^∞ (z + j)⁻ᵏ.
fn hurwitz_3_and_4(mut z: Complex64) -> [Complex64; 2] {
    if is_far_left(z) {
        let [third, fourth] = hurwitz_3_and_4(1.0 - z);
        let pole2 = (PI / (PI * z).sin()).powu(2);
        return [third + pole2 * PI / (PI * z).tan(), pole2 * (pole2 - 4.0 * ZETA_2) - fourth];
    }
    let mut shifted = [Complex64::ZERO; 2];
    while !is_asymptotic(z) {
        let inverse = z.inv();
        shifted[0] += inverse.powu(3);
        shifted[1] += inverse.powu(4);
        z += 1.0;
    }
    let half = 0.5 * z.inv();
    let third = 0.5 + half + bernoulli_series(z, |k| (k + 1.0) / 2.0);
    let fourth = 1.0 / 3.0 + half + bernoulli_series(z, |k| (k + 1.0) * (k + 2.0) / 6.0);
    [third / z.powu(2) + shifted[0], fourth / z.powu(3) + shifted[1]]
}

/// Euler's B(a, b) = ∫₀¹ dx xᵃ⁻¹ (1 − x)ᵇ⁻¹, for b > 0.
pub fn beta(a: Complex64, b: f64) -> Complex64 {
    (ln_gamma(a) + real_ln_gamma(b) - ln_gamma(a + b)).exp()
}

/// The harmonic sum S₁(n) = Σₖ₌₁ⁿ 1/k, continued to complex n.
pub fn harmonic_1(n: Complex64) -> Complex64 {
    digamma(n + 1.0) + EULER_GAMMA
}

/// The harmonic sum S₂(n) = Σₖ₌₁ⁿ 1/k², continued to complex n.
pub fn harmonic_2(n: Complex64) -> Complex64 {
    ZETA_2 - trigamma(n + 1.0)
}

/// The harmonic sums S₁(n) to S₄(n).
pub fn harmonic_sums(n: Complex64) -> [Complex64; 4] {
    let [third, fourth] = hurwitz_3_and_4(n + 1.0);
    [harmonic_1(n), harmonic_2(n), ZETA_3 - third, ZETA_4 - fourth]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plane() -> impl Iterator<Item = Complex64> {
        let axis = || (-12..=12).map(|i| f64::from(i) * 2.37 + 0.11);
        axis().flat_map(move |re| axis().map(move |im| Complex64::new(re, im)))
    }

    #[test]
    fn known_values() {
        assert!((ln_gamma(0.5.into()).exp() - PI.sqrt()).norm() < 1e-14);
        assert!((beta(3.0.into(), 4.0) - 1.0 / 60.0).norm() < 1e-15);
        assert!((harmonic_1(4.0.into()) - 25.0 / 12.0).norm() < 1e-14);
        assert!((harmonic_2(3.0.into()) - 49.0 / 36.0).norm() < 1e-14);
        // |Γ(iy)|² = π/(y sinh πy)
        for y in [-9.0, -0.7, 2.5] {
            let exact = (PI / (y * (PI * y).sinh())).ln();
            assert!((2.0 * ln_gamma(Complex64::new(0.0, y)).re - exact).abs() < 1e-13);
        }
    }

    #[test]
    fn recurrences_hold_in_the_whole_plane() {
        for z in plane() {
            assert!(((ln_gamma(z + 1.0) - ln_gamma(z)).exp() / z - 1.0).norm() < 1e-12, "{z}");
            assert!((digamma(z + 1.0) - digamma(z) - z.inv()).norm() < 1e-12, "{z}");
            assert!((trigamma(z) - trigamma(z + 1.0) - z.powi(-2)).norm() < 1e-11, "{z}");
            for (k, (sum, last)) in (1..).zip(harmonic_sums(z).iter().zip(harmonic_sums(z - 1.0))) {
                assert!((sum - last - z.powi(-k)).norm() < 1e-9, "S{k} at {z}");
            }
        }
    }

    #[test]
    fn each_function_is_the_derivative_of_the_last() {
        let h = 1e-5;
        for z in plane() {
            let slope = (ln_gamma(z + h) - ln_gamma(z - h)).exp().ln() / (2.0 * h);
            assert!((slope - digamma(z)).norm() < 1e-7, "{z}");
            let slope = (digamma(z + h) - digamma(z - h)) / (2.0 * h);
            assert!((slope - trigamma(z)).norm() < 1e-6, "{z}");
        }
    }
}
