//! Elementary functions on lanes: an argument reduction, then a Taylor series to full precision.
//!
//! They are meant for finite arguments of ordinary size, and do not signal others with a NaN.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI, SQRT_2};

use super::{Lanes, Real};

/// The coefficients `signᵏ / (first + step·k)!`, or without the factorial.
const fn series<const N: usize>(sign: f64, first: usize, step: usize, factorial: bool) -> [f64; N] {
    let mut coefficients = [0.0; N];
    let mut k = 0;
    let mut numerator = 1.0;
    while k < N {
        let mut factor = first + step * k;
        let mut denominator = if factor == 0 { 1.0 } else { factor as f64 };
        while factorial && factor > 1 {
            factor -= 1;
            denominator *= factor as f64;
        }
        coefficients[k] = numerator / denominator;
        numerator *= sign;
        k += 1;
    }
    coefficients
}

const EXP: [f64; 14] = series(1.0, 0, 1, true);
const SIN: [f64; 8] = series(-1.0, 1, 2, true);
const COS: [f64; 10] = series(-1.0, 0, 2, true);
const ATANH: [f64; 10] = series(1.0, 1, 2, false);
const ATAN: [f64; 20] = series(-1.0, 1, 2, false);
/// B₂ₖ/(2k+1)! with the Bernoulli numbers B.
const DILOGARITHM: [f64; 8] = [
    1.0,
    1.0 / 36.0,
    -1.0 / 3600.0,
    1.0 / 211_680.0,
    -1.0 / 10_886_400.0,
    1.0 / 526_901_760.0,
    -691.0 / 16_999_766_784_000.0,
    1.0 / 1_120_863_744_000.0,
];

impl<L: Lanes> Real<L> {
    /// Σ coefficients\[k\]·selfᵏ. Even and odd powers are summed apart, so that the CPU overlaps them.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        const { assert!(N.is_multiple_of(2)) };
        let square = self * self;
        let mut even = self.constant(coefficients[N - 2]);
        let mut odd = self.constant(coefficients[N - 1]);
        for pair in (0..N / 2 - 1).rev() {
            even = even * square + coefficients[2 * pair];
            odd = odd * square + coefficients[2 * pair + 1];
        }
        even + odd * self
    }

    /// The nearest integer, for |self| < 2⁵¹.
    #[inline(always)]
    fn round(self) -> Self {
        const NO_FRACTION: f64 = (3u64 << 51) as f64;
        (self + NO_FRACTION) - NO_FRACTION
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
        let twos = (self * LOG2_E).round();
        (self - twos * LN_2).polynomial(&EXP) * Self(twos.0.power_of_two())
    }

    /// The logarithm of a positive number. That of zero is about −709.
    #[inline(always)]
    pub fn ln(self) -> Self {
        let (mantissa, exponent) = self.0.decompose();
        let mantissa = Self(mantissa);
        let exponent = Self(exponent);
        let high = mantissa.gt(SQRT_2);
        let mantissa = high.select(mantissa * 0.5, mantissa);
        let s = (mantissa - 1.0) / (mantissa + 1.0);
        2.0 * s * (s * s).polynomial(&ATANH) + high.select(exponent + 1.0, exponent) * LN_2
    }

    #[inline(always)]
    pub fn acosh(self) -> Self {
        self.exp_acosh().ln()
    }

    /// The larger of the two numbers whose mean with its own inverse is `self`.
    #[inline(always)]
    pub fn exp_acosh(self) -> Self {
        self + (self * self - 1.0).sqrt()
    }

    #[inline(always)]
    pub fn sin_cos(self) -> (Self, Self) {
        let quarters = (self * FRAC_2_PI).round();
        let r = self - quarters * FRAC_PI_2;
        let sin = r * (r * r).polynomial(&SIN);
        let cos = (r * r).polynomial(&COS);
        // The quadrant, as 0, ±1 or ±2.
        let quadrant = quarters - 4.0 * (quarters * 0.25).round();
        let first = quadrant.abs().lt(0.5);
        let half_turn = quadrant.abs().gt(1.5);
        (
            first.select(sin, half_turn.select(-sin, cos * quadrant)),
            first.select(cos, half_turn.select(-cos, -sin * quadrant)),
        )
    }

    /// The angle of the point (x, self), between −π and π.
    #[inline(always)]
    pub fn atan2(self, x: Self) -> Self {
        let small = self.abs().min(x.abs());
        let large = self.abs().max(x.abs());
        let past_eighth = small.gt(large * (SQRT_2 - 1.0));
        let t = past_eighth.select(small - large, small) / past_eighth.select(small + large, large);
        let angle = t * (t * t).polynomial(&ATAN);
        let angle = past_eighth.select(angle + FRAC_PI_4, angle);
        let angle = self.abs().gt(x.abs()).select(FRAC_PI_2 - angle, angle);
        let angle = x.lt(0.0).select(PI - angle, angle);
        self.lt(0.0).select(-angle, angle)
    }

    /// The real part of the dilogarithm Li₂, for any real argument.
    ///
    /// Inversion and reflection bring the argument into [−1, 1/2], where the series in −ln(1 − x)
    /// converges quickly ('t Hooft and Veltman, Nucl. Phys. B153 (1979) 365, appendix A).
    #[inline(always)]
    pub fn dilogarithm(self) -> Self {
        const ZETA_2: f64 = PI * PI / 6.0;
        let inverted = self.lt(-1.0) | self.gt(2.0);
        let reflected = self.gt(0.5) & !inverted;
        let ln_x = self.abs().ln();
        let ln_rest = (1.0 - self).abs().ln();
        let u = inverted.select(ln_x - ln_rest, reflected.select(-ln_x, -ln_rest));
        let reduced = u * (u * u).polynomial(&DILOGARITHM) - 0.25 * u * u;
        let constant = self.lt(0.0).select(self.constant(-ZETA_2), 2.0 * ZETA_2);
        inverted.select(
            constant - 0.5 * ln_x * ln_x - reduced,
            reflected.select(ZETA_2 - ln_x * ln_rest - reduced, reduced),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments() -> impl Iterator<Item = f64> {
        (-2000..=2000).map(|i| f64::from(i) * 0.006_173)
    }

    #[test]
    fn elementary_functions_match_the_standard_library() {
        for x in arguments() {
            assert!((Real(x).exp().0 / x.exp() - 1.0).abs() < 3e-15, "exp {x}");
            assert!((Real(x.exp()).ln().0 - x).abs() < 4e-15, "ln exp {x}");
            let (sin, cos) = Real(x).sin_cos();
            assert!((sin.0 - x.sin()).abs() + (cos.0 - x.cos()).abs() < 3e-15, "sin_cos {x}");
            let a = 3.0 * x.sin();
            let b = 3.0 * x.cos();
            assert!((Real(a).atan2(Real(b)).0 - a.atan2(b)).abs() < 2e-15, "atan2 {x}");
        }
    }

    #[test]
    fn dilogarithm_has_its_known_values() {
        let li2 = |x: f64| Real(x).dilogarithm().0;
        let known = [
            (0.0, 0.0),
            (1.0, PI * PI / 6.0),
            (-1.0, -PI * PI / 12.0),
            (0.5, PI * PI / 12.0 - LN_2 * LN_2 / 2.0),
            (2.0, PI * PI / 4.0),
        ];
        for (x, value) in known {
            assert!((li2(x) - value).abs() < 2e-15, "Li2({x})");
        }
        for x in arguments() {
            assert!((li2(x) + li2(-x) - li2(x * x) / 2.0).abs() < 2e-14, "duplication at {x}");
        }
    }
}
