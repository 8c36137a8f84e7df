//! The probability of a χ².

use crate::numerics::mellin::special::real_ln_gamma;

/// The chance of a χ² at least this large with `ndf` degrees of freedom, to about 1e-10.
///
/// It is 1 − P(ndf/2, χ²/2), with the series P(a, x) = e⁻ˣ xᵃ Σₖ xᵏ/Γ(a + k + 1) of the incomplete
/// gamma function (NIST DLMF, equations 8.2.6 and 8.7.1).
pub fn chi2_probability(chi2: f64, ndf: usize) -> Option<f64> {
    if ndf == 0 || !chi2.is_finite() {
        return None;
    }
    let a = ndf as f64 / 2.0;
    let x = chi2 / 2.0;
    // Further out the result is below 1e-17, and the first term of the series would underflow.
    if x > a + 10.0 * a.sqrt() + 40.0 {
        return Some(0.0);
    }
    let mut term = (a * x.ln() - x - real_ln_gamma(a + 1.0)).exp();
    let mut sum = 0.0;
    let mut denominator = a;
    while term > 1e-17 * sum {
        sum += term;
        denominator += 1.0;
        term *= x / denominator;
    }
    Some((1.0 - sum).clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_gives_the_tabulated_quantiles() {
        // The 5% points of Abramowitz and Stegun, table 26.8.
        for (chi2, ndf) in [(3.841_46, 1), (18.3070, 10), (33.9244, 22), (124.342, 100)] {
            assert!((chi2_probability(chi2, ndf).unwrap() - 0.05).abs() < 1e-5, "{ndf}");
        }
    }

    #[test]
    fn two_degrees_of_freedom_give_an_exponential() {
        for chi2 in [0.0, 0.3, 7.0, 40.0, 1e9] {
            assert!((chi2_probability(chi2, 2).unwrap() - (-chi2 / 2.0).exp()).abs() < 1e-12);
        }
    }
}
