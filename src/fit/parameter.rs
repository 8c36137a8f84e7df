//! The numbers of an input that a fit can move, and their names.

use std::fmt;

use crate::qcd::{Component, Field, Input};

/// `gluon.a` is `a` in the gluon's first term, `gluon[2].b` is `b` in its second, and
/// `u_valence.poly[1]` is the first coefficient of the polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub component: Component,
    pub term: usize,
    pub field: Field,
}

impl Parameter {
    /// Every parameter that `input` has.
    pub fn all(input: &Input) -> Vec<Self> {
        let of_component = |component| {
            let terms = input.terms(component).iter().enumerate();
            terms.flat_map(move |(term, fields)| {
                fields.fields().map(move |field| Self { component, term, field })
            })
        };
        Component::ALL.into_iter().flat_map(of_component).collect()
    }

    pub fn named(name: &str, input: &Input) -> Option<Self> {
        let name = name.replacen("[1].", ".", 1);
        Self::all(input).into_iter().find(|parameter| parameter.to_string() == name)
    }

    pub fn get(self, input: &Input) -> f64 {
        input.terms(self.component)[self.term].get(self.field)
    }

    pub fn set(self, input: &mut Input, value: f64) {
        input.terms_mut(self.component)[self.term].set(self.field, value);
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.component.name())?;
        if self.term > 0 {
            write!(f, "[{}]", self.term + 1)?;
        }
        match self.field {
            Field::A => f.write_str(".a"),
            Field::B => f.write_str(".b"),
            Field::C => f.write_str(".c"),
            Field::Coefficient(index) => write!(f, ".poly[{}]", index + 1),
        }
    }
}
