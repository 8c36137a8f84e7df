//! The numbers of an input that a fit can move, and their names.

use std::fmt;

use crate::numerics::interval::Interval;
use crate::qcd::{Component, Field, Input, Term};

/// `gluon.a` is `a` in the gluon's first term, `gluon[2].b` is `b` in its second, and
/// `u_valence.poly[1]` is the first coefficient of the polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Parameter {
    Term {
        component: Component,
        term: usize,
        field: Field,
    },
    /// The coupling at its reference scale.
    AlphaS,
    CharmMass,
    BottomMass,
}

impl Parameter {
    /// Those that change the evolution and the partonic cross sections, and not the input densities.
    pub const OF_EVOLUTION: [Self; 3] = [Self::AlphaS, Self::CharmMass, Self::BottomMass];

    /// `a` in the first term.
    pub const fn normalisation(component: Component) -> Self {
        Self::Term { component, term: 0, field: Field::A }
    }

    /// Every parameter that `input` has.
    pub fn all(input: &Input) -> Vec<Self> {
        let of_component = |component| {
            let terms = input.terms(component).iter().enumerate();
            terms.flat_map(move |(term, fields)| {
                fields.fields().map(move |field| Self::Term { component, term, field })
            })
        };
        let others = Self::OF_EVOLUTION.into_iter();
        let others = others.filter(|&parameter| input.has_terms() || parameter == Self::AlphaS);
        Component::ALL.into_iter().flat_map(of_component).chain(others).collect()
    }

    pub fn named(name: &str, input: &Input) -> Option<Self> {
        let name = name.replacen("[1].", ".", 1);
        Self::all(input).into_iter().find(|parameter| parameter.to_string() == name)
    }

    pub fn get(self, input: &Input) -> f64 {
        match self {
            Self::Term { component, term, field } => input.terms(component)[term].get(field),
            Self::AlphaS => input.alpha_s.value,
            Self::CharmMass => input.masses.charm,
            Self::BottomMass => input.masses.bottom,
        }
    }

    pub fn set(self, input: &mut Input, value: f64) {
        match self {
            Self::Term { component, term, field } => {
                input.terms_mut(component)[term].set(field, value);
            }
            Self::AlphaS => input.alpha_s.value = value,
            Self::CharmMass => input.masses.charm = value,
            Self::BottomMass => input.masses.bottom = value,
        }
    }

    /// The values that the program works with, both ends included.
    pub fn limits(self) -> Interval {
        match self {
            Self::Term { field: Field::B, .. } => Term::SMALL_X_POWERS,
            Self::Term { field: Field::C, .. } => Term::LARGE_X_POWERS,
            Self::Term { .. } => Interval::new(-1e9, 1e9),
            Self::AlphaS => Interval::new(0.01, 1.5),
            Self::CharmMass | Self::BottomMass => Interval::new(0.1, f64::INFINITY),
        }
    }

    /// A change that is small but visible.
    pub fn notch(self, value: f64) -> f64 {
        match self {
            Self::Term { field: Field::B, .. } => 0.005,
            Self::Term { field: Field::C, .. } => 0.1,
            Self::Term { .. } => 10f64.powf((0.05 * value.abs().max(0.02)).log10().floor()),
            Self::AlphaS => 0.0005,
            Self::CharmMass => 0.01,
            Self::BottomMass => 0.05,
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (component, term, field) = match *self {
            Self::Term { component, term, field } => (component, term, field),
            Self::AlphaS => return f.write_str("alpha_s"),
            Self::CharmMass => return f.write_str("masses.charm"),
            Self::BottomMass => return f.write_str("masses.bottom"),
        };
        f.write_str(component.name())?;
        if term > 0 {
            write!(f, "[{}]", term + 1)?;
        }
        match field {
            Field::A => f.write_str(".a"),
            Field::B => f.write_str(".b"),
            Field::C => f.write_str(".c"),
            Field::Coefficient(index) => write!(f, ".poly[{}]", index + 1),
        }
    }
}

impl serde::Serialize for Parameter {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
