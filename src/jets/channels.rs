//! The weights of an event, kept apart by the density and the power of αs that each multiplies.

use std::ops::{Add, Mul};

use crate::qcd::{Flavours, Quark};

/// One value for each kind of incoming parton that a photon tells apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
pub struct Channels<T> {
    pub gluon: T,
    /// Quarks and antiquarks of charge ∓1/3.
    pub down: T,
    /// Quarks and antiquarks of charge ±2/3.
    pub up: T,
}

/// One value for each of the two Born processes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct BornParts<T> {
    /// γ*g → q q̄, summed over flavours.
    pub gluon: T,
    /// γ*q → q g, for unit charge.
    pub quark: T,
}

/// All that is kept of an event. With the collinear remainder, which follows from the first two,
/// this gives the cross section for any densities, coupling and scale factors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Terms<T> {
    /// The Born term, divided by αs.
    pub born: BornParts<T>,
    /// The Born term times Σᵢ (Tᵢ·T/T²) ln(μ²/2p·pᵢ) over its final partons.
    pub born_log: BornParts<T>,
    /// The loop, the real emission and the dipoles, divided by αs²/2π.
    pub correction: Channels<T>,
}

impl<T: From<f64>> Channels<Channels<T>> {
    /// For each channel, a density of one in it and of zero in the others.
    pub fn units() -> Self {
        let of = |gluon: f64, down: f64, up: f64| Channels {
            gluon: gluon.into(),
            down: down.into(),
            up: up.into(),
        };
        Self { gluon: of(1.0, 0.0, 0.0), down: of(0.0, 1.0, 0.0), up: of(0.0, 0.0, 1.0) }
    }
}

/// Σ e_q² over the `flavours` lightest quarks.
pub fn charge_sum(flavours: u8) -> f64 {
    Quark::lightest(flavours).iter().map(|quark| quark.charge().powi(2)).sum()
}

impl<T: Copy + Add<Output = T> + Mul<f64, Output = T>> Channels<T> {
    /// A quark of charge e gets e²·`charged` + `neutral`. The second term is there when the photon
    /// meets another quark than the incoming one.
    #[inline(always)]
    pub fn from_charges(gluon: T, charged: T, neutral: T) -> Self {
        Self { gluon, down: charged * (1.0 / 9.0) + neutral, up: charged * (4.0 / 9.0) + neutral }
    }

    /// The densities of the channels, when the matrix elements have `flavours` quarks.
    pub fn of_densities(densities: &Flavours<T>, flavours: u8) -> Self
    where
        T: Default,
    {
        let mut channels = Self { gluon: densities.gluon, down: T::default(), up: T::default() };
        for &quark in Quark::lightest(flavours) {
            let channel = if quark.is_up_type() { &mut channels.up } else { &mut channels.down };
            *channel = *channel + densities.plus[quark];
        }
        channels
    }

    /// Σ e_q² (q + q̄), if these are densities.
    pub fn charged(self) -> T {
        self.down * (1.0 / 9.0) + self.up * (4.0 / 9.0)
    }

    pub fn sum(self) -> T {
        self.gluon + self.down + self.up
    }
}

macro_rules! componentwise {
    ($name:ident: $($field:ident),+) => {
        impl<T: Copy> $name<T> {
            #[inline(always)]
            pub fn zip<U: Copy, V>(self, other: $name<U>, f: impl Fn(T, U) -> V) -> $name<V> {
                $name { $($field: f(self.$field, other.$field)),+ }
            }

            #[inline(always)]
            pub fn map<U>(self, f: impl Fn(T) -> U) -> $name<U> {
                $name { $($field: f(self.$field)),+ }
            }
        }
    };
}

componentwise!(Channels: gluon, down, up);
componentwise!(BornParts: gluon, quark);

impl<T: Copy> Terms<T> {
    /// The names of [`Self::to_array`]'s entries.
    pub const NAMES: [&'static str; 7] = [
        "born.gluon",
        "born.quark",
        "born_log.gluon",
        "born_log.quark",
        "correction.gluon",
        "correction.down",
        "correction.up",
    ];

    #[inline(always)]
    pub fn zip<U: Copy, V>(self, other: Terms<U>, f: impl Fn(T, U) -> V) -> Terms<V> {
        Terms {
            born: self.born.zip(other.born, &f),
            born_log: self.born_log.zip(other.born_log, &f),
            correction: self.correction.zip(other.correction, &f),
        }
    }

    #[inline(always)]
    pub fn map<U>(self, f: impl Fn(T) -> U) -> Terms<U> {
        self.zip(self, |value, _| f(value))
    }

    pub fn to_array(self) -> [T; 7] {
        let Self { born, born_log: log, correction: nlo } = self;
        [born.gluon, born.quark, log.gluon, log.quark, nlo.gluon, nlo.down, nlo.up]
    }

    pub fn from_array([g, q, log_g, log_q, gluon, down, up]: [T; 7]) -> Self {
        Self {
            born: BornParts { gluon: g, quark: q },
            born_log: BornParts { gluon: log_g, quark: log_q },
            correction: Channels { gluon, down, up },
        }
    }
}

/// The part of [`Terms`] that one kind of event has. An event with two partons has all of it, and one
/// with three has only the correction, which saves arithmetic on zeros.
pub trait Weights: Copy + Default {
    fn part_of(terms: &Terms<f64>) -> &Self;
    fn part_of_mut(terms: &mut Terms<f64>) -> &mut Self;
    /// self += factor·other
    fn add_scaled(&mut self, other: &Self, factor: f64);
    fn dot(&self, other: &Self) -> f64;
}

impl Weights for Terms<f64> {
    #[inline(always)]
    fn part_of(terms: &Terms<f64>) -> &Self {
        terms
    }

    #[inline(always)]
    fn part_of_mut(terms: &mut Terms<f64>) -> &mut Self {
        terms
    }

    #[inline(always)]
    fn add_scaled(&mut self, other: &Self, factor: f64) {
        *self = self.zip(*other, |sum, more| sum + factor * more);
    }

    #[inline(always)]
    fn dot(&self, other: &Self) -> f64 {
        self.zip(*other, Mul::mul).to_array().iter().sum()
    }
}

impl Weights for Channels<f64> {
    #[inline(always)]
    fn part_of(terms: &Terms<f64>) -> &Self {
        &terms.correction
    }

    #[inline(always)]
    fn part_of_mut(terms: &mut Terms<f64>) -> &mut Self {
        &mut terms.correction
    }

    #[inline(always)]
    fn add_scaled(&mut self, other: &Self, factor: f64) {
        *self = self.zip(*other, |sum, more| sum + factor * more);
    }

    #[inline(always)]
    fn dot(&self, other: &Self) -> f64 {
        self.zip(*other, Mul::mul).sum()
    }
}
