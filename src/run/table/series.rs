//! What each of the stored weights of a jet cross section multiplies.
//!
//! With a = αs/2π, the cross section at the scales μR and μF from weights stored at μ₁ and μ₂ is
//!
//! ```text
//! αs·born + αs·a·[correction + b₀ ln(μR²/μ₁²)·born + K ⊗ born + P ⊗ (born_log − ln(μF²/μ₂²)·born)]
//! ```
//!
//! where K and P are the finite and the splitting kernels of the collinear [`Remainder`]. With
//! one scale, μ₁ = μ₂.

use std::f64::consts::TAU;
use std::ops::{Add, Mul};

use crate::jets::{Channels, Remainder, Terms};
use crate::partonic::{Channel, Coefficient, Power, SeriesTerm};
use crate::qcd::{Combination, Order, Quark, b0};

/// Picks one of the seven numbers of a [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StoredWeight(usize);

impl StoredWeight {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..Terms::<f64>::NAMES.len()).map(Self)
    }

    /// Each of the seven in its own field.
    fn by_name() -> Terms<Self> {
        Terms::from_array(std::array::from_fn(Self))
    }

    /// Its place among the seven.
    pub fn index(self) -> usize {
        self.0
    }

    #[inline]
    pub fn of<T: Copy>(self, terms: &Terms<T>) -> T {
        terms.to_array()[self.0]
    }
}

/// One kernel of the collinear remainder.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    /// One in the channel of the proton's parton, and zero in the others.
    incoming: Channels<f64>,
    /// The weight that it multiplies in [`Remainder::factors`].
    multiplies: StoredWeight,
}

impl Kernel {
    pub fn of<T>(self, remainder: &Remainder<T>, flavours: u8) -> T
    where
        T: Copy + Default + From<f64> + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>,
    {
        self.multiplies.of(&remainder.factors(self.incoming.map(T::from), flavours))
    }

    /// The kernel's moments.
    pub fn coefficient(self, flavours: u8) -> Coefficient {
        Coefficient::new(move |n| self.of(&Remainder::moments(n, flavours), flavours))
    }
}

/// One term of the formula above.
#[derive(Clone, Debug)]
pub struct JetTerm {
    pub weight: StoredWeight,
    /// What the weight multiplies, but for the `kernel`.
    pub term: SeriesTerm,
    pub kernel: Option<Kernel>,
}

/// All terms, for matrix elements with `flavours` massless quarks.
pub fn terms(flavours: u8) -> Vec<JetTerm> {
    const CORRECTION: Power = Power::of_alpha_s(2);
    let mut all = Vec::new();
    let mut add = |weight, power: Power, factor: f64, channels: Channels<f64>, kernel| {
        let of_quark = |quark: Quark| if quark.is_up_type() { channels.up } else { channels.down };
        let quarks = Quark::lightest(flavours).iter().map(|&q| (Combination::Plus(q), of_quark(q)));
        let weights = quarks.chain([(Combination::Gluon, channels.gluon)]);
        let term = SeriesTerm {
            order: if power.alpha_s >= CORRECTION.alpha_s { Order::NLO } else { Order::LO },
            power,
            channel: Channel::new(weights.map(|(partons, weight)| (partons, factor * weight))),
            coefficient: None,
        };
        all.push(JetTerm { weight, term, kernel });
    };

    let Terms { born, born_log, correction } = StoredWeight::by_name();
    let units = Channels::<Channels<f64>>::units();
    let per_two_pi = TAU.recip();
    add(correction.gluon, CORRECTION, per_two_pi, units.gluon, None);
    add(correction.down, CORRECTION, per_two_pi, units.down, None);
    add(correction.up, CORRECTION, per_two_pi, units.up, None);
    for (born, born_log, partons) in [
        (born.gluon, born_log.gluon, Channels::from_charges(1.0, 0.0, 0.0)),
        (born.quark, born_log.quark, Channels::from_charges(0.0, 1.0, 0.0)),
    ] {
        add(born, Power::of_alpha_s(1), 1.0, partons, None);
        add(born, Power { log_r: 1, ..CORRECTION }, b0(flavours) / TAU, partons, None);
        for incoming in [units.gluon, units.down, units.up] {
            let finite = Some(Kernel { incoming, multiplies: born });
            let splitting = Some(Kernel { incoming, multiplies: born_log });
            add(born, CORRECTION, per_two_pi, incoming, finite);
            add(born_log, CORRECTION, per_two_pi, incoming, splitting);
            add(born, Power { log_f: 1, ..CORRECTION }, -per_two_pi, incoming, splitting);
        }
    }
    all
}
