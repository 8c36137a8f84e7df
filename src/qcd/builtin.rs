//! The bundled densities.

use super::coupling::Reference;
use super::thresholds::Masses;
use super::{Densities, Input, Order, Scheme, Term};

pub const NAMES: [&str; 6] =
    ["herapdf20-nlo", "les-houches", "grv94-nlo", "hera-nlo", "hera-nnlo", "hera-nlo-jets"];

/// Those that are an input evolve in `scheme`.
pub fn named(name: &str, scheme: Scheme) -> Option<Densities> {
    match name {
        "herapdf20-nlo" => Some(Densities::evolved(herapdf20_nlo(), scheme)),
        "les-houches" => Some(Densities::evolved(les_houches(), scheme)),
        "grv94-nlo" => Some(Densities::Grv94),
        _ => own_fit(name).map(|(_, fit)| Densities::evolved(fit.input(), scheme)),
    }
}

/// The order of the fit, if `name` is the result of a bundled session.
pub fn fitted_order(name: &str) -> Option<Order> {
    own_fit(name).map(|(order, _)| order)
}

fn own_fit(name: &str) -> Option<(Order, HeraForm)> {
    match name {
        "hera-nlo" => Some((Order::NLO, HERA_NLO)),
        "hera-nnlo" => Some((Order::NNLO, HERA_NNLO)),
        "hera-nlo-jets" => Some((Order::NLO, HERA_NLO_JETS)),
        _ => None,
    }
}

/// The numbers of an input in the form of HERAPDF2.0 (H1 and ZEUS, arXiv:1506.06042, section 6.2). Each
/// list has a, b and c, and then the coefficient of the polynomial, as far as they are not fixed.
struct HeraForm {
    alpha_s: f64,
    charm_mass: f64,
    gluon: [f64; 3],
    second_gluon: [f64; 2],
    u_valence: [f64; 4],
    d_valence: [f64; 3],
    /// All sea quarks have its b, and d̄ its a too.
    u_bar: [f64; 4],
    /// Of s too, which is 40% of the d-type sea.
    d_bar_c: f64,
}

impl HeraForm {
    fn input(&self) -> Input {
        let term = |numbers: &[f64]| Term::new(numbers[0], numbers[1], numbers[2]);
        let [sea_a, sea_b, ..] = self.u_bar;
        Input {
            scale2: 1.9,
            alpha_s: Reference { value: self.alpha_s, ..Reference::default() },
            masses: Masses { charm: self.charm_mass, bottom: 4.5, top: None },
            gluon: vec![
                term(&self.gluon),
                Term::new(self.second_gluon[0], self.second_gluon[1], 25.0),
            ],
            u_valence: vec![term(&self.u_valence).with(self.u_valence[3], 2.0)],
            d_valence: vec![term(&self.d_valence)],
            u_bar: vec![term(&self.u_bar).with(self.u_bar[3], 1.0)],
            d_bar: vec![Term::new(sea_a, sea_b, self.d_bar_c)],
            strange: vec![Term::new(2.0 / 3.0 * sea_a, sea_b, self.d_bar_c)],
        }
    }
}

/// The result of the session `hera-nlo`.
const HERA_NLO: HeraForm = HeraForm {
    alpha_s: 0.118,
    charm_mass: 1.47,
    gluon: [2.620354, -0.1597996, 7.761176],
    second_gluon: [-0.9317101, -0.2646536],
    u_valence: [3.78865, 0.6909597, 4.83916, 14.17661],
    d_valence: [2.672184, 0.7556314, 3.885576],
    u_bar: [0.1113299, -0.1619422, 7.751385, 10.19503],
    d_bar_c: 4.63134,
};

/// The result of the session `hera-nnlo`.
const HERA_NNLO: HeraForm = HeraForm {
    alpha_s: 0.118,
    charm_mass: 1.43,
    gluon: [2.231728, -0.0752, 5.876432],
    second_gluon: [-0.1678037, -0.3888439],
    u_valence: [5.443664, 0.8047538, 4.821552, 10.13211],
    d_valence: [5.424275, 0.9855131, 4.616193],
    u_bar: [0.1679176, -0.1219805, 6.79972, 1.398942],
    d_bar_c: 8.487758,
};

/// The result of the session `hera-nlo-jets`.
const HERA_NLO_JETS: HeraForm = HeraForm {
    alpha_s: 0.1155479,
    charm_mass: 1.47,
    gluon: [2.680406, -0.1301252, 7.382709],
    second_gluon: [-0.4956522, -0.2965262],
    u_valence: [3.436233, 0.657626, 4.905768, 15.47897],
    d_valence: [2.634157, 0.7485867, 3.91637],
    u_bar: [0.113463, -0.157822, 7.595637, 9.939689],
    d_bar_c: 6.060002,
};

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
