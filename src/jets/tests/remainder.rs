//! The collinear remainder's moments against its kernels, and against the sum rules.

use crate::jets::subtraction::collinear::{Distribution, Remainder};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Complex64, gauss_legendre};
use crate::qcd::Splittings;

fn all<T>(
    Splittings { quark_to_quark, gluon_to_quark, quark_to_gluon, gluon_to_gluon }: Splittings<T>,
) -> [T; 4] {
    [quark_to_quark, gluon_to_quark, quark_to_gluon, gluon_to_gluon]
}

#[test]
fn moments_are_the_integrals_of_the_kernels() {
    let n = Complex64::new(3.2, 1.7);
    let mut sums = Remainder::<Complex64>::default();
    for (t, dt) in gauss_legendre(60, Interval::new(0.0, 1.0)) {
        // Crowded towards the logarithms at both ends.
        let offset = 0.5 * t.powi(4);
        let dz = 2.0 * t.powi(3) * dt;
        for z in [offset, 1.0 - offset.max(1e-15)] {
            let power = Complex64::from(z).powc(n - 1.0);
            let term = |k: Distribution| k.regular * power + k.singular * (power - 1.0) + k.delta;
            sums = sums.zip(Remainder::at(z, 4), |sum, kernel| sum + dz * term(kernel));
        }
    }
    let differences = sums.zip(Remainder::moments(n, 4), |ours, exact| (ours - exact).norm());
    for difference in [differences.finite, differences.splitting].map(all).concat() {
        assert!(difference < 1e-9, "{differences:?}");
    }
}

#[test]
fn splitting_conserves_quarks_and_momentum() {
    assert!(Remainder::moments(Complex64::from(1.0), 5).splitting.quark_to_quark.norm() < 1e-13);
    let p = Remainder::moments(Complex64::from(2.0), 5).splitting;
    assert!((p.quark_to_quark + p.quark_to_gluon).norm() < 1e-13);
    assert!((p.gluon_to_gluon + 10.0 * p.gluon_to_quark).norm() < 1e-13);
}
