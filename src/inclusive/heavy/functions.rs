//! The massive coefficient functions c(z), per power of a = αs/4π. Each adds ∫ dz c(z)·(x/z)·f(x/z) to
//! a structure function.

use super::table::Slice;
use crate::numerics::simd::Real;

/// One value for each massive function.
#[derive(Clone, Copy, Debug, Default)]
pub struct Massive<T> {
    /// g₁: the boson and a gluon make the pair.
    pub gluon_1: T,
    /// g₂: the correction to that.
    pub gluon_2: T,
    /// q₂: that gluon comes from a quark.
    pub singlet: T,
    /// ns: the boson meets a light quark, which radiates the pair.
    pub light: T,
}

impl<T> Massive<T> {
    pub fn into_array(self) -> [T; 4] {
        [self.gluon_1, self.gluon_2, self.singlet, self.light]
    }

    pub fn map<U>(self, f: impl FnMut(T) -> U) -> Massive<U> {
        let [gluon_1, gluon_2, singlet, light] = self.into_array().map(f);
        Massive { gluon_1, gluon_2, singlet, light }
    }

    pub fn zip(self, other: Self, f: impl Fn(T, T) -> T) -> Self {
        Self {
            gluon_1: f(self.gluon_1, other.gluon_1),
            gluon_2: f(self.gluon_2, other.gluon_2),
            singlet: f(self.singlet, other.singlet),
            light: f(self.light, other.light),
        }
    }
}

/// The collision of the boson with a parton.
pub struct Kinematics {
    /// Q²/m²
    pub xi: f64,
    /// ŝ/4m² − 1, which is 0 at the pair's threshold.
    pub eta: f64,
    ln_eta: f64,
    /// Q²/(Q² + ŝ)
    pub z: f64,
    /// 1 − z, without cancellation.
    rest: f64,
    /// The velocity of a quark in the pair's frame, if nothing else is radiated.
    beta: f64,
    /// ln((1 + β)/(1 − β))
    l1: f64,
}

impl Kinematics {
    pub fn new(xi: f64, ln_eta: f64) -> Self {
        let eta = ln_eta.exp();
        let total = xi + 4.0 + 4.0 * eta;
        let beta = (eta / (1.0 + eta)).sqrt();
        let l1 = ((1.0 + beta).powi(2) * (1.0 + eta)).ln();
        Self { xi, eta, ln_eta, z: xi / total, rest: (4.0 + 4.0 * eta) / total, beta, l1 }
    }

    /// The functions of F₂ and of F_L. `table` must be at this ξ. Without `has_light`, ns is left zero.
    pub fn functions(&self, table: &Slice, has_light: bool) -> [Massive<f64>; 2] {
        let largest_z = self.xi / (self.xi + 4.0);
        let [gluon_2, gluon_l, quark_2, quark_l] = table.entry(self.ln_eta);
        let born = self.born();
        let light = if has_light { self.light() } else { [0.0; 2] };
        [(0, gluon_2, quark_2, largest_z), (1, gluon_l, quark_l, largest_z * largest_z)].map(
            |(function, gluon, quark, unit)| Massive {
                gluon_1: born[function],
                gluon_2: gluon * unit / self.z,
                singlet: quark * unit / self.z,
                light: light[function],
            },
        )
    }

    /// g₁ of F₂ and of F_L (Witten, Nucl. Phys. B104 (1976) 445).
    fn born(&self) -> [f64; 2] {
        let &Self { xi, z, rest, beta, l1, .. } = self;
        let u = z / xi;
        let second = 2.0 * (z * z + rest * rest + 4.0 * u * (1.0 - 3.0 * z) - 8.0 * u * u) * l1
            + 2.0 * beta * ((8.0 * z - 4.0 * u) * rest - 1.0);
        [second, 8.0 * beta * z * rest - 16.0 * u * z * l1]
    }

    /// ns of F₂ and of F_L (Buza, Matiounine, Smith, Migneron and van Neerven, Nucl. Phys. B472 (1996)
    /// 611, appendix A).
    pub fn light(&self) -> [f64; 2] {
        let &Self { xi, eta, z, rest, beta, l1, .. } = self;
        let u = z / xi;
        let v = u / rest;
        let r = (1.0 - 4.0 * u).sqrt();
        let l2 = ((1.0 + r).powi(2) / (4.0 * u)).ln();
        let l3 = ((r + beta).powi(2) / (4.0 * z * v)).ln();
        let li2 = |x: f64| Real(x).dilogarithm().0;
        let ratio = (1.0 + beta) / (1.0 + r);
        // The first two arguments are (1 − r)/(1 + β) and (1 − β)/(1 + r).
        let both = (1.0 + r) * (1.0 + beta);
        let dilogarithms =
            li2(4.0 * u / both) + li2(1.0 / ((1.0 + eta) * both)) - li2(rest * ratio) - li2(ratio);
        let k = l1 * (l2 + (rest / (z * z)).ln()) + 2.0 * dilogarithms;
        // The lowest power of z comes first.
        let in_z = |coefficients: &[f64]| coefficients.iter().rev().fold(0.0, |sum, c| sum * z + c);

        let second = (4.0 / 3.0 * (1.0 + z * z) - 16.0 * u * u * in_z(&[1.0, -9.0, 9.0])) * k
            / rest
            + (-8.0 / 3.0 + 4.0 / rest + v * v * (in_z(&[128.0, -432.0, 288.0]) - 8.0 / rest)) * l1
            + (in_z(&[88.0, 136.0]) - 152.0 / rest
                + v * in_z(&[464.0, -1536.0, 2048.0])
                + v * v * in_z(&[-832.0, 6208.0, -11392.0, 6016.0]))
                * l3
                / (9.0 * r)
            + (in_z(&[-272.0, -1244.0])
                + 718.0 / rest
                + v * (in_z(&[-3424.0, 15608.0, -12912.0]) + 20.0 / rest))
                * beta
                / 27.0;
        let longitudinal = 96.0 * z * u * u * k
            + v * v * in_z(&[64.0, -288.0, 192.0]) * l1
            + z * (16.0 - 416.0 * u + 1408.0 * u * u) * l3 / (3.0 * r)
            + (in_z(&[48.0, -200.0]) + v * in_z(&[-480.0, 3824.0, -2976.0])) * beta / 9.0;
        [second, longitudinal].map(|value| 2.0 / 3.0 * value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inclusive::heavy::convolution::Convolution;

    /// The numbers are from a separate program: g₁, g₂, q₂ and ns for F₂ and F_L, and then I.
    #[test]
    fn the_functions_have_their_known_values() {
        #[rustfmt::skip]
        let known = [
            (0.5, 0.01, [6.224626, 344.9715, 163.7016, 15.89519, 0.06357969, 14.94204, 5.908197, 2.868979, 0.6098177]),
            (10.0, 0.1, [6.968385, -87.69576, -79.96965, 16.72524, 0.6321828, -25.17921, -10.42983, 3.797668, 5.926472]),
            (1000.0, 0.9, [7.087315, 805.1561, -9.209087, 110.5043, 0.6461092, 82.32016, -0.4263604, 5.767060, 83.65822]),
        ];
        for (xi, z, expected) in known {
            let eta: f64 = xi * (1.0 - z) / (4.0 * z) - 1.0;
            let both = Kinematics::new(xi, eta.ln()).functions(&Slice::at(xi), true);
            let functions = both.into_iter().flat_map(Massive::into_array);
            let ours = functions.chain([Convolution::new(xi, true).virtual_loop()]);
            for (ours, theirs) in ours.zip(expected) {
                assert!((ours / theirs - 1.0).abs() < 2e-6, "ξ = {xi}: {ours} for {theirs}");
            }
        }
    }
}
