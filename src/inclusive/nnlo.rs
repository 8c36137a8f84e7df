//! The two-loop coefficient functions, per a² with a = αs/4π.
//!
//! They are the parametrisations of van Neerven and Vogt, Nucl. Phys. B568 (2000) 263 (non-singlet) and
//! B588 (2000) 345 (singlet), of the results of Zijlstra and van Neerven, Phys. Lett. B272 (1991) 127,
//! B273 (1991) 476 and B297 (1992) 377, and Sánchez Guillén et al., Nucl. Phys. B353 (1991) 337. The small
//! δ terms are part of those fits.

use super::electroweak::StructureFunction::{self, Longitudinal, Second, Third};
use super::transforms::Function::{
    D0, D1, D2, D3, Delta, L000, L00, L0, L00L1, L0L1, L0L11, L1, L11, L111, One,
};
use super::transforms::{Term, Transforms, term};
use crate::numerics::mellin::Complex64;

/// The pieces of a structure function's two-loop term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Piece {
    /// What multiplies a Born weight and q + q̄, without quark loops.
    Plus,
    /// The same for q − q̄.
    Minus,
    /// What the loop of each active flavour adds to those two.
    QuarkLoop,
    /// What multiplies the Born weight of one q + q̄, and Σ.
    PureSinglet,
    /// The same with the gluon.
    Gluon,
}

pub fn moment(function: StructureFunction, piece: Piece, n: Complex64) -> Complex64 {
    let sums: &[&[Term]] = match (function, piece) {
        (Second, Piece::Plus) => &[SOFT, C2_PLUS],
        (Second, Piece::Minus) => &[SOFT, C2_MINUS],
        (Second, Piece::QuarkLoop) => &[SOFT_LOOP, C2_LOOP],
        (Second, Piece::PureSinglet) => &[C2_PURE_SINGLET],
        (Second, Piece::Gluon) => &[C2_GLUON],
        (Longitudinal, Piece::Plus) => &[CL_PLUS],
        (Longitudinal, Piece::Minus) => &[CL_MINUS],
        (Longitudinal, Piece::QuarkLoop) => &[CL_LOOP],
        (Longitudinal, Piece::PureSinglet) => &[CL_PURE_SINGLET],
        (Longitudinal, Piece::Gluon) => &[CL_GLUON],
        (Third, Piece::Plus) => &[SOFT, C3_PLUS],
        (Third, Piece::Minus) => &[SOFT, C3_MINUS],
        (Third, Piece::QuarkLoop) => &[SOFT_LOOP, C3_LOOP],
        (Third, Piece::PureSinglet | Piece::Gluon) => &[],
    };
    let transforms = Transforms::new(n);
    sums.iter().map(|terms| transforms.of(terms)).sum()
}

/// The terms that F₂ and xF₃ share, which grow fastest towards x = 1.
const SOFT: &[Term] = &[
    term(14.2222, D3),
    term(-61.3333, D2),
    term(-31.105, D1),
    term(188.64, D0),
    term(-338.531, Delta),
];

const SOFT_LOOP: &[Term] =
    &[term(1.77778, D2), term(-8.5926, D1), term(6.3489, D0), term(46.844, Delta)];

const C2_LOOP: &[Term] = &[
    term(-5.691, One),
    term(-37.91, One).x(1),
    term(2.244, L00),
    term(5.770, L0),
    term(-1.707, L11),
    term(22.95, L1),
    term(3.036, L00L1),
    term(17.97, L0L1),
    term(-0.0035, Delta),
];

const C3_LOOP: &[Term] = &[
    term(-6.337, One),
    term(-14.97, One).x(1),
    term(2.207, L00),
    term(8.683, L0),
    term(0.042, L111),
    term(-0.808, L11),
    term(25.00, L1),
    term(9.684, L0L1),
    term(0.013, Delta),
];

const CL_LOOP: &[Term] = &[
    term(32.0 / 9.0, L1).x(1),
    term(-64.0 / 9.0, L0).x(1),
    term(-400.0 / 27.0, One).x(1),
    term(32.0 / 9.0, One),
];

const C2_PLUS: &[Term] = &[
    term(-69.59, One),
    term(-1008.0, One).x(1),
    term(-2.835, L000),
    term(-17.08, L00),
    term(5.986, L0),
    term(-17.19, L111),
    term(71.08, L11),
    term(-660.7, L1),
    term(-174.8, L0L11),
    term(95.09, L00L1),
    term(0.485, Delta),
];

const C2_MINUS: &[Term] = &[
    term(-84.18, One),
    term(-1010.0, One).x(1),
    term(-3.748, L000),
    term(-19.56, L00),
    term(-1.235, L0),
    term(-17.19, L111),
    term(71.08, L11),
    term(-663.0, L1),
    term(-192.4, L0L11),
    term(80.41, L00L1),
    term(0.537, Delta),
];

const C3_PLUS: &[Term] = &[
    term(-242.9, One),
    term(-467.2, One).x(1),
    term(-3.049, L000),
    term(-30.14, L00),
    term(-79.14, L0),
    term(-15.20, L111),
    term(94.61, L11),
    term(-396.1, L1),
    term(-92.43, L0L11),
    term(-0.152, Delta),
];

const C3_MINUS: &[Term] = &[
    term(-206.1, One),
    term(-576.8, One).x(1),
    term(-3.922, L000),
    term(-33.31, L00),
    term(-67.60, L0),
    term(-15.20, L111),
    term(94.61, L11),
    term(-409.6, L1),
    term(-147.9, L0L11),
    term(-0.104, Delta),
];

const CL_PLUS: &[Term] = &[
    term(-40.41, One),
    term(97.48, One).x(1),
    term(26.56, L00).x(1),
    term(-0.031, L00),
    term(-14.85, L0),
    term(13.62, L11),
    term(-55.79, L1),
    term(-150.5, L0L1),
    term(-0.164, Delta),
];

const CL_MINUS: &[Term] = &[
    term(-52.27, One),
    term(100.8, One).x(1),
    term(23.29, L00).x(1),
    term(-0.043, L00),
    term(-22.21, L0),
    term(13.30, L11),
    term(-59.12, L1),
    term(-141.7, L0L1),
    term(-0.150, Delta),
];

const C2_PURE_SINGLET: &[Term] = &[
    term(5.290, One).x(-1).one_minus_x(1),
    term(4.310, L000),
    term(-2.086, L00),
    term(39.78, L0),
    term(-0.101, L111).one_minus_x(1),
    term(-24.75, L00L1),
    term(13.80, L00L1).x(1),
    term(30.23, L0L1),
];

const C2_GLUON: &[Term] = &[
    term(11.90, One).x(-1),
    term(1494.0, L1).x(-1),
    term(5.319, L000),
    term(-59.48, L00),
    term(-284.8, L0),
    term(392.4, One),
    term(-1483.0, L1),
    term(6.445, L111),
    term(209.4, L111).one_minus_x(1),
    term(-24.00, L11),
    term(-724.1, L00L1),
    term(-871.8, L0L11),
    term(-0.28, Delta),
];

const CL_PURE_SINGLET: &[Term] = &[
    term(15.94, L1).one_minus_x(2),
    term(-5.212, L1).x(1).one_minus_x(2),
    term(0.421, L00),
    term(1.520, L00).x(1),
    term(28.09, L0).one_minus_x(1),
    term(-2.370, One).x(-1).one_minus_x(3),
    term(19.27, One).one_minus_x(3),
];

const CL_GLUON: &[Term] = &[
    term(94.74, L11).one_minus_x(1),
    term(-49.20, L11).x(1).one_minus_x(1),
    term(864.8, L1).one_minus_x(1),
    term(1161.0, L0L1).x(1),
    term(60.06, L00).x(1),
    term(39.66, L0).one_minus_x(1),
    term(-5.333, One).x(-1).one_minus_x(1),
];

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;
    use crate::numerics::mellin::special::harmonic_sums;
    use crate::qcd::Matching;

    fn complex(pair: &Value) -> Complex64 {
        Complex64::new(pair[0].as_f64().unwrap(), pair[1].as_f64().unwrap())
    }

    /// The reference has integrals of the functions of x, with no harmonic sums involved.
    #[test]
    fn the_moments_are_those_of_the_functions_of_x() {
        let text = include_str!("../../tests/reference/moments-nnlo.json");
        let document: Value = serde_json::from_str(text).unwrap();
        let points = document["points"].as_array().unwrap();
        assert_eq!(points.len(), 4);
        for point in points {
            let n = complex(&point["n"]);
            let check = |group: &str, name: &str, ours: Complex64| {
                let tolerance = if name == "A_Hg" { 1e-5 } else { 1e-9 };
                let difference = (ours / complex(&point[group][name]) - 1.0).norm();
                assert!(difference < tolerance, "{name} at {n}: {difference}");
            };
            for (k, sum) in (1..).zip(harmonic_sums(n)) {
                check("sums", &format!("S{k}"), sum);
            }
            for (function, name) in [(Second, "c2"), (Longitudinal, "cL"), (Third, "c3")] {
                for flavours in [4.0, 5.0] {
                    let group = format!("coefficients_nf{flavours}");
                    let of = |piece| moment(function, piece, n);
                    let loops = flavours * of(Piece::QuarkLoop);
                    check(&group, &format!("{name}_plus"), of(Piece::Plus) + loops);
                    check(&group, &format!("{name}_minus"), of(Piece::Minus) + loops);
                    if function != Third {
                        check(&group, &format!("{name}_ps"), of(Piece::PureSinglet));
                        check(&group, &format!("{name}_g"), of(Piece::Gluon));
                    }
                }
            }
            let Matching { qq, gq, gg, hq, hg } = Matching::at(n);
            for (name, ours) in [("qq", qq), ("gq", gq), ("gg", gg), ("Hq", hq), ("Hg", hg)] {
                check("matching", &format!("A_{name}"), ours);
            }
        }
    }
}
