//! What is compared with data: a cross section, or sums and ratios of them.

use std::ops::{Add, Div, Sub};

use crate::numerics::sampling::Estimate;

#[derive(Clone, Debug, PartialEq)]
pub enum Observable {
    /// The one with this index in a [`Partonic`](super::Partonic).
    CrossSection(usize),
    Sum(Vec<Self>),
    /// The first over the second. It is not expanded in αs.
    Ratio(Box<Self>, Box<Self>),
}

impl Observable {
    /// The observable, given each cross section by its index. With [`Propagated`] values this carries
    /// derivatives or errors through.
    pub fn value<T>(&self, cross_section: &impl Fn(usize) -> T) -> T
    where
        T: Add<Output = T> + Div<Output = T> + Default,
    {
        self.contribution(cross_section, cross_section)
    }

    /// What some part of the cross sections, such as the gluon-induced one, contributes to the
    /// observable. Numerators are taken from `part`, and denominators from `whole`.
    pub fn contribution<T>(&self, part: &impl Fn(usize) -> T, whole: &impl Fn(usize) -> T) -> T
    where
        T: Add<Output = T> + Div<Output = T> + Default,
    {
        match self {
            Self::CrossSection(index) => part(*index),
            Self::Sum(all) => {
                all.iter().map(|one| one.contribution(part, whole)).fold(T::default(), T::add)
            }
            Self::Ratio(numerator, denominator) => {
                numerator.contribution(part, whole) / denominator.value(whole)
            }
        }
    }

    /// The cross sections that are not in a denominator.
    pub fn numerators(&self) -> Vec<usize> {
        match self {
            Self::CrossSection(index) => vec![*index],
            Self::Sum(all) => all.iter().flat_map(Self::numerators).collect(),
            Self::Ratio(numerator, _) => numerator.numerators(),
        }
    }
}

/// A value with its first-order shifts: its derivatives by some parameters, or its changes under
/// independent sources of error. Arithmetic carries the shifts along.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Propagated {
    pub value: f64,
    /// Those beyond the end of the list are zero.
    pub shifts: Vec<f64>,
}

impl Propagated {
    pub fn add_shift(&mut self, number: usize, shift: f64) {
        if self.shifts.len() <= number {
            self.shifts.resize(number + 1, 0.0);
        }
        self.shifts[number] += shift;
    }

    /// With the shifts added in quadrature.
    pub fn estimate(&self) -> Estimate {
        let variance = self.shifts.iter().fold(0.0, |sum, shift| sum + shift * shift);
        Estimate { value: self.value, error: variance.sqrt() }
    }

    /// A function of `self` and `other`, from its `value` and its derivatives by the two.
    fn combined(mut self, other: &Self, value: f64, [by_self, by_other]: [f64; 2]) -> Self {
        self.shifts.iter_mut().for_each(|shift| *shift *= by_self);
        for (number, shift) in other.shifts.iter().enumerate() {
            self.add_shift(number, by_other * shift);
        }
        Self { value, ..self }
    }
}

impl From<f64> for Propagated {
    fn from(value: f64) -> Self {
        Self { value, shifts: Vec::new() }
    }
}

impl Add for Propagated {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sum = self.value + other.value;
        self.combined(&other, sum, [1.0, 1.0])
    }
}

impl Sub for Propagated {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let difference = self.value - other.value;
        self.combined(&other, difference, [1.0, -1.0])
    }
}

impl Div for Propagated {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let ratio = self.value / other.value;
        self.combined(&other, ratio, [other.value.recip(), -ratio / other.value])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// σ₀/(σ₀ + σ₁)
    fn fraction() -> Observable {
        let [first, second] = [0, 1].map(Observable::CrossSection);
        Observable::Ratio(first.clone().into(), Observable::Sum(vec![first, second]).into())
    }

    #[test]
    fn a_fraction_of_counts_has_the_binomial_error() {
        let counts = [
            Propagated { value: 36.0, shifts: vec![6.0] },
            Propagated { value: 64.0, shifts: vec![0.0, 8.0] },
        ];
        let Estimate { value, error } = fraction().value(&|index| counts[index].clone()).estimate();
        assert!((value - 0.36).abs() < 1e-15);
        assert!((error - (0.36f64 * 0.64 / 100.0).sqrt()).abs() < 1e-15);
    }

    #[test]
    fn a_contribution_is_divided_by_the_whole() {
        let share = fraction().contribution(&|_| 9.0, &|index| [36.0, 64.0][index]);
        assert_eq!(share, 0.09);
    }
}
