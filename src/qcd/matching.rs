//! The step in the densities at μ = m, where a heavy quark of pole mass m becomes active.
//!
//! It begins at order a², with a = αs/4π (Buza, Matiounine, Smith and van Neerven, Eur. Phys. J. C1
//! (1998) 301, appendix B). The moments come from the `ekore` crate.

use ekore::harmonics::cache::Cache;
use ekore::operator_matrix_elements::unpolarized::spacelike::A_singlet;

use super::{Flavours, Quark};
use crate::numerics::mellin::Complex64;
use crate::numerics::memo::Memo;

/// By the bits of n.
static KNOWN: Memo<[u64; 2], Matching> = Memo::new(4096);

/// The operator matrix elements A of order a². `hg` takes gluons to h + h̄, and so on. They do not
/// depend on the number of flavours.
#[derive(Clone, Copy, Debug)]
pub struct Matching {
    pub qq: Complex64,
    pub gq: Complex64,
    pub gg: Complex64,
    pub hq: Complex64,
    pub hg: Complex64,
}

impl Matching {
    pub fn at(n: Complex64) -> Self {
        KNOWN.get([n.re, n.im].map(f64::to_bits), || {
            // Rows and columns are (g, Σ, h). The last argument is ln(μ²/m²).
            let a = A_singlet(2, &mut Cache::new(n), 3, 0.0)[1];
            Self { qq: a[1][1], gq: a[0][1], gg: a[0][0], hq: a[2][1], hg: a[2][0] }
        })
    }

    /// From `light` flavours to one more. `a` is the coupling above the threshold.
    ///
    /// ```text
    /// q± ← (1 + a² A_qq) q±      g ← g + a² (A_gq Σ + A_gg g)      h⁺ = a² (A_Hq Σ + A_Hg g)
    /// ```
    pub fn upwards(&self, a: f64, light: u8, below: &Flavours<Complex64>) -> Flavours<Complex64> {
        let a2 = a * a;
        let mut above = Self::light_quarks(light, below, 1.0 + a2 * self.qq);
        let sum = Self::singlet(light, below);
        above.gluon = below.gluon + a2 * (self.gq * sum + self.gg * below.gluon);
        above.plus[Quark::ALL[usize::from(light)]] = a2 * (self.hq * sum + self.hg * below.gluon);
        above
    }

    /// The inverse of [`Self::upwards`] for the light partons. The heavy quark is dropped.
    pub fn downwards(&self, a: f64, light: u8, above: &Flavours<Complex64>) -> Flavours<Complex64> {
        let a2 = a * a;
        let mut below = Self::light_quarks(light, above, (1.0 + a2 * self.qq).inv());
        let sum = Self::singlet(light, &below);
        below.gluon = (above.gluon - a2 * self.gq * sum) / (1.0 + a2 * self.gg);
        below
    }

    /// Σ of the `light` flavours.
    fn singlet(light: u8, partons: &Flavours<Complex64>) -> Complex64 {
        Quark::lightest(light).iter().map(|&quark| partons.plus[quark]).sum()
    }

    /// The `light` flavours of `partons` times `factor`, and nothing else.
    fn light_quarks(
        light: u8,
        partons: &Flavours<Complex64>,
        factor: Complex64,
    ) -> Flavours<Complex64> {
        let mut scaled = Flavours::default();
        for &quark in Quark::lightest(light) {
            scaled.plus[quark] = factor * partons.plus[quark];
            scaled.minus[quark] = factor * partons.minus[quark];
        }
        scaled
    }
}
