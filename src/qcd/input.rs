//! Densities at the input scale, whose moments are Beta functions.

use serde::{Deserialize, Serialize};

use super::coupling::Reference;
use super::thresholds::Masses;
use super::{Flavours, Quark};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::special::{beta, digamma};
use crate::numerics::mellin::{Beta, Complex64, Derivative, Points};

/// The densities at μ² = `scale2`, each a sum of terms, with the coupling that evolves them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Input {
    pub scale2: f64,
    #[serde(default)]
    pub alpha_s: Reference,
    #[serde(default)]
    pub masses: Masses,
    #[serde(default)]
    pub gluon: Vec<Term>,
    #[serde(default)]
    pub u_valence: Vec<Term>,
    #[serde(default)]
    pub d_valence: Vec<Term>,
    #[serde(default)]
    pub u_bar: Vec<Term>,
    #[serde(default)]
    pub d_bar: Vec<Term>,
    /// s and s̄ each.
    #[serde(default)]
    pub strange: Vec<Term>,
}

/// x·f = a·xᵇ·(1 − x)ᶜ·(1 + Σ coefficient·x^power)
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Term {
    pub a: f64,
    pub b: f64,
    pub c: f64,
    #[serde(default)]
    pub poly: Vec<Monomial>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Monomial {
    pub power: f64,
    pub coefficient: f64,
}

/// One of the densities of an [`Input`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Component {
    Gluon,
    UValence,
    DValence,
    UBar,
    DBar,
    Strange,
}

/// One of the numbers of a [`Term`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    A,
    B,
    C,
    /// The coefficient of the monomial with this index.
    Coefficient(usize),
}

impl Component {
    pub const ALL: [Self; 6] =
        [Self::Gluon, Self::UValence, Self::DValence, Self::UBar, Self::DBar, Self::Strange];

    /// As session files spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gluon => "gluon",
            Self::UValence => "u_valence",
            Self::DValence => "d_valence",
            Self::UBar => "u_bar",
            Self::DBar => "d_bar",
            Self::Strange => "strange",
        }
    }

    /// The partons of a proton that has only this component, with the value `amount`.
    pub fn partons(self, amount: Complex64) -> Flavours<Complex64> {
        let mut partons = Flavours::default();
        let mut valence = |quark| (partons.plus[quark], partons.minus[quark]) = (amount, amount);
        match self {
            Self::UValence => valence(Quark::Up),
            Self::DValence => valence(Quark::Down),
            Self::Gluon => partons.gluon = amount,
            Self::UBar => partons.plus[Quark::Up] = 2.0 * amount,
            Self::DBar => partons.plus[Quark::Down] = 2.0 * amount,
            Self::Strange => partons.plus[Quark::Strange] = 2.0 * amount,
        }
        partons
    }
}

macro_rules! terms_of {
    ($input:expr, $component:expr, $($borrow:tt)+) => {
        match $component {
            Component::Gluon => $($borrow)+ $input.gluon,
            Component::UValence => $($borrow)+ $input.u_valence,
            Component::DValence => $($borrow)+ $input.d_valence,
            Component::UBar => $($borrow)+ $input.u_bar,
            Component::DBar => $($borrow)+ $input.d_bar,
            Component::Strange => $($borrow)+ $input.strange,
        }
    };
}

impl Input {
    pub fn terms(&self, component: Component) -> &[Term] {
        terms_of!(self, component, &)
    }

    pub fn terms_mut(&mut self, component: Component) -> &mut [Term] {
        terms_of!(self, component, &mut)
    }

    /// False if it has no terms, and stands only for its αs.
    pub fn has_terms(&self) -> bool {
        Component::ALL.into_iter().any(|component| !self.terms(component).is_empty())
    }

    pub fn moment(&self, component: Component, n: Complex64) -> Complex64 {
        self.terms(component).iter().map(|term| term.moment(n)).sum()
    }

    /// The n-th moments of all partons.
    pub fn moments(&self, n: Complex64) -> Flavours<Complex64> {
        let partons = Component::ALL.map(|component| component.partons(self.moment(component, n)));
        partons.iter().fold(Flavours::default(), |sum, more| sum.zip(more, |a, b| a + b))
    }

    /// The singularities of the evolved moments: n = 1 − b for a term xᵇ, and n = 1 from the
    /// evolution. Each is the first of a row that goes on to the left in steps of one.
    pub fn leading_poles(&self) -> impl Iterator<Item = f64> {
        let terms = Component::ALL.iter().flat_map(|&component| self.terms(component));
        terms.flat_map(Term::leading_poles).chain([1.0])
    }

    pub fn rightmost_pole(&self) -> f64 {
        self.leading_poles().fold(1.0, f64::max)
    }
}

impl Term {
    /// The values of b that the program works with.
    pub const SMALL_X_POWERS: Interval = Interval::new(-2.0, 20.0);
    /// Those of c: (1 − x)ᶜ must vanish at x = 1, but slowly enough for the nodes to follow it.
    pub const LARGE_X_POWERS: Interval = Interval::new(0.01, 100.0);

    pub fn new(a: f64, b: f64, c: f64) -> Self {
        Self { a, b, c, poly: Vec::new() }
    }

    /// Adds `coefficient`·x^`power` to the polynomial.
    pub fn with(mut self, coefficient: f64, power: f64) -> Self {
        self.poly.push(Monomial { power, coefficient });
        self
    }

    fn leading_poles(&self) -> impl Iterator<Item = f64> {
        self.monomials().map(|monomial| 1.0 - self.b - monomial.power)
    }

    /// Moments are integrals that converge only to the right of this.
    pub fn rightmost_pole(&self) -> f64 {
        self.leading_poles().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The polynomial with its leading 1.
    fn monomials(&self) -> impl Iterator<Item = Monomial> {
        [Monomial { power: 0.0, coefficient: 1.0 }].into_iter().chain(self.poly.iter().copied())
    }

    /// ∫ dx xⁿ⁻¹ f = a Σ coefficient·B(n − 1 + b + power, c + 1)
    pub fn moment(&self, n: Complex64) -> Complex64 {
        self.a * self.weighted_sum(n, |_| Complex64::ONE)
    }

    /// The derivative of [`Self::moment`] by one field.
    pub fn derivative(&self, field: Field, n: Complex64) -> Complex64 {
        let second = self.c + 1.0;
        match field {
            Field::A => self.weighted_sum(n, |_| Complex64::ONE),
            Field::B => self.a * self.weighted_sum(n, |z| digamma(z) - digamma(z + second)),
            Field::C => {
                self.a * self.weighted_sum(n, |z| digamma(second.into()) - digamma(z + second))
            }
            Field::Coefficient(k) => self.a * beta(n - 1.0 + self.b + self.poly[k].power, second),
        }
    }

    /// Adds [`Self::moment`] at each of `points` to `row`, or with a `field` its derivative by that.
    pub fn add_moments(&self, points: &Points, field: Option<Field>, row: &mut [f64]) {
        let (size, derivative) = match field {
            None | Some(Field::Coefficient(_)) => (self.a, Derivative::None),
            Some(Field::A) => (1.0, Derivative::None),
            Some(Field::B) => (self.a, Derivative::ByFirst),
            Some(Field::C) => (self.a, Derivative::BySecond),
        };
        let mut add = |power: f64, polynomial: [f64; 3]| {
            let polynomial = polynomial.map(|coefficient| size * coefficient);
            points.add(
                row,
                Beta { polynomial, shift: self.b + power - 1.0, second: self.c + 1.0 },
                derivative,
            );
        };
        if let Some(Field::Coefficient(k)) = field {
            return add(self.poly[k].power, [1.0, 0.0, 0.0]);
        }
        let mut low = [1.0, 0.0, 0.0];
        for &Monomial { power, coefficient } in &self.poly {
            match power {
                1.0 | 2.0 if derivative == Derivative::None => low[power as usize] += coefficient,
                _ => add(power, [coefficient, 0.0, 0.0]),
            }
        }
        add(0.0, low);
    }

    /// Σ coefficient·B(z, c + 1)·factor(z) over the monomials, with z = n − 1 + b + power.
    fn weighted_sum(&self, n: Complex64, factor: impl Fn(Complex64) -> Complex64) -> Complex64 {
        let term = |monomial: Monomial| {
            let z = n - 1.0 + self.b + monomial.power;
            monomial.coefficient * beta(z, self.c + 1.0) * factor(z)
        };
        self.monomials().map(term).sum()
    }

    pub fn get(&self, field: Field) -> f64 {
        match field {
            Field::A => self.a,
            Field::B => self.b,
            Field::C => self.c,
            Field::Coefficient(k) => self.poly[k].coefficient,
        }
    }

    pub fn set(&mut self, field: Field, value: f64) {
        match field {
            Field::A => self.a = value,
            Field::B => self.b = value,
            Field::C => self.c = value,
            Field::Coefficient(k) => self.poly[k].coefficient = value,
        }
    }

    /// Every field that this term has.
    pub fn fields(&self) -> impl Iterator<Item = Field> + use<> {
        [Field::A, Field::B, Field::C]
            .into_iter()
            .chain((0..self.poly.len()).map(Field::Coefficient))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derivatives_match_differences() {
        let term = Term::new(3.0, -0.1, 6.5).with(-0.4, 0.5).with(1.5, 1.0);
        let n = Complex64::new(-1.3, 4.2);
        for field in term.fields() {
            let moved = |by: f64| {
                let mut moved = term.clone();
                moved.set(field, term.get(field) + by);
                moved.moment(n)
            };
            let difference = (moved(1e-5) - moved(-1e-5)) / 2e-5;
            assert!((difference / term.derivative(field, n) - 1.0).norm() < 1e-7, "{field:?}");
        }
    }
}
