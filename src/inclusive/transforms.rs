//! Mellin transforms ∫₀¹ dx xⁿ⁻¹ of the functions that the two-loop coefficients are written in
//! (Blümlein and Kurth, Phys. Rev. D60 (1999) 014018).

use crate::numerics::mellin::Complex64;
use crate::numerics::mellin::special::{ZETA_2, ZETA_3, harmonic_sums};

/// With L0 = ln x and L1 = ln(1 − x). `L00L1` is L0²·L1, and so on.
#[derive(Clone, Copy, Debug)]
pub enum Function {
    One,
    L0,
    L00,
    L000,
    L1,
    L11,
    L111,
    L0L1,
    L00L1,
    L0L11,
    /// δ(1 − x)
    Delta,
    /// The distributions (L1ᵏ/(1 − x))₊.
    D0,
    D1,
    D2,
    D3,
}

/// factor·xᵏ·(1 − x)ʲ·function
#[derive(Clone, Copy, Debug)]
pub struct Term {
    factor: f64,
    function: Function,
    k: i8,
    j: u8,
}

/// factor·function
pub const fn term(factor: f64, function: Function) -> Term {
    Term { factor, function, k: 0, j: 0 }
}

impl Term {
    /// Times xᵏ.
    pub const fn x(self, k: i8) -> Self {
        Self { k, ..self }
    }

    /// Times (1 − x)ʲ.
    pub const fn one_minus_x(self, j: u8) -> Self {
        Self { j, ..self }
    }
}

/// The harmonic sums at one moment, and its inverse.
#[derive(Clone, Copy)]
struct Sums {
    inverse: Complex64,
    s: [Complex64; 4],
}

/// All that the transforms at one n need. A factor xᵏ shifts n by k, so this has n − 1 to n + 3.
pub struct Transforms([Sums; 5]);

impl Transforms {
    pub fn new(n: Complex64) -> Self {
        let mut s = harmonic_sums(n - 1.0);
        Self(std::array::from_fn(|shift| {
            let inverse = (n + (shift as f64 - 1.0)).inv();
            if shift > 0 {
                (1..).zip(&mut s).for_each(|(k, sum)| *sum += inverse.powu(k));
            }
            Sums { inverse, s }
        }))
    }

    /// The transform of the sum of `terms`.
    pub fn of(&self, terms: &[Term]) -> Complex64 {
        let mut sum = Complex64::ZERO;
        for &Term { factor, function, k, j } in terms {
            // The binomial series of (1 − x)ʲ.
            let mut factor = factor;
            for power in 0..=j {
                sum += factor * self.shifted(function, (k + 1) as usize + usize::from(power));
                factor *= -f64::from(j - power) / f64::from(power + 1);
            }
        }
        sum
    }

    /// The transform of `function` at the moment with this `place` in the list.
    fn shifted(&self, function: Function, place: usize) -> Complex64 {
        let Sums { inverse: i, s: [s1, s2, s3, _] } = self.0[place];
        // The distributions have the sums at the moment before.
        let [t1, t2, t3, t4] = self.0[place.saturating_sub(1)].s;
        match function {
            Function::One => i,
            Function::L0 => -i * i,
            Function::L00 => 2.0 * i.powu(3),
            Function::L000 => -6.0 * i.powu(4),
            Function::L1 => -s1 * i,
            Function::L11 => (s1 * s1 + s2) * i,
            Function::L111 => -(s1.powu(3) + 3.0 * s1 * s2 + 2.0 * s3) * i,
            Function::L0L1 => (s1 * i + s2 - ZETA_2) * i,
            Function::L00L1 => -2.0 * ((s1 * i + s2 - ZETA_2) * i + s3 - ZETA_3) * i,
            Function::L0L11 => -((s1 * s1 + s2) * i + 2.0 * (s1 * (s2 - ZETA_2) + s3 - ZETA_3)) * i,
            Function::Delta => Complex64::ONE,
            Function::D0 => -t1,
            Function::D1 => (t1 * t1 + t2) / 2.0,
            Function::D2 => -(t1.powu(3) + 3.0 * t1 * t2 + 2.0 * t3) / 3.0,
            Function::D3 => {
                (t1.powu(4) + 6.0 * t1 * t1 * t2 + 3.0 * t2 * t2 + 8.0 * t1 * t3 + 6.0 * t4) / 4.0
            }
        }
    }
}
