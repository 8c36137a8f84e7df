//! The bundled densities.

use super::coupling::Reference;
use super::thresholds::Masses;
use super::{Densities, Input, Scheme, Term};

pub const NAMES: [&str; 3] = ["herapdf20-nlo", "les-houches", "grv94-nlo"];

/// Those that are an input evolve in `scheme`.
pub fn named(name: &str, scheme: Scheme) -> Option<Densities> {
    match name {
        "herapdf20-nlo" => Some(Densities::evolved(herapdf20_nlo(), scheme)),
        "les-houches" => Some(Densities::evolved(les_houches(), scheme)),
        "grv94-nlo" => Some(Densities::Grv94),
        _ => None,
    }
}

/// The HERAPDF2.0-style NLO fit of xFitter's `defaultNLO` example (H1 and ZEUS, arXiv:1506.06042).
pub fn herapdf20_nlo() -> Input {
    let sea = |share: f64, c: f64| Term::new(share * 0.175_617, -0.172_358, c);
    Input {
        scale2: 1.9,
        alpha_s: Reference::default(),
        masses: Masses { charm: 1.47, bottom: 4.5, top: None },
        gluon: vec![
            Term::new(4.346_576, -0.014_834, 9.106_839),
            Term::new(-1.045_190, -0.166_400, 25.0),
        ],
        u_valence: vec![Term::new(4.073_037, 0.713_453, 4.840_721).with(13.405_266, 2.0)],
        d_valence: vec![Term::new(3.151_698, 0.805_766, 4.079_602)],
        u_bar: vec![sea(0.6, 8.055_252).with(11.900_269, 1.0)],
        d_bar: vec![sea(0.6, 4.885_482)],
        strange: vec![sea(0.4, 4.885_482)],
    }
}

/// The Les Houches benchmark input (hep-ph/0204316).
pub fn les_houches() -> Input {
    let sea = |share: f64, c: f64| Term::new(share * 0.193_987_5, -0.1, c);
    Input {
        scale2: 2.0,
        alpha_s: Reference { value: 0.35, scale2: 2.0 },
        masses: Masses { charm: std::f64::consts::SQRT_2, bottom: 4.5, top: Some(175.0) },
        gluon: vec![Term::new(1.7, -0.1, 5.0)],
        u_valence: vec![Term::new(5.1072, 0.8, 3.0)],
        d_valence: vec![Term::new(3.064_32, 0.8, 4.0)],
        u_bar: vec![sea(1.0, 7.0)],
        d_bar: vec![sea(1.0, 6.0)],
        strange: vec![sea(0.2, 7.0), sea(0.2, 6.0)],
    }
}
