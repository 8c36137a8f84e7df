//! One value for each parton of the proton.

use std::ops::{Index, IndexMut};

/// The quarks, in the order in which they become active.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quark {
    Down,
    Up,
    Strange,
    Charm,
    Bottom,
    Top,
}

impl Quark {
    pub const ALL: [Self; 6] =
        [Self::Down, Self::Up, Self::Strange, Self::Charm, Self::Bottom, Self::Top];

    /// The `flavours` lightest quarks.
    pub fn lightest(flavours: u8) -> &'static [Self] {
        &Self::ALL[..usize::from(flavours)]
    }

    pub fn is_up_type(self) -> bool {
        matches!(self, Self::Up | Self::Charm | Self::Top)
    }

    /// In units of the positron's charge.
    pub fn charge(self) -> f64 {
        if self.is_up_type() { 2.0 / 3.0 } else { -1.0 / 3.0 }
    }
}

/// One value for each [`Quark`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PerQuark<T>([T; 6]);

impl<T> Index<Quark> for PerQuark<T> {
    type Output = T;
    fn index(&self, quark: Quark) -> &T {
        &self.0[quark as usize]
    }
}

impl<T> IndexMut<Quark> for PerQuark<T> {
    fn index_mut(&mut self, quark: Quark) -> &mut T {
        &mut self.0[quark as usize]
    }
}

/// Densities or their moments, in the combinations that evolve simply.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flavours<T> {
    pub gluon: T,
    /// q + q̄
    pub plus: PerQuark<T>,
    /// q − q̄
    pub minus: PerQuark<T>,
}

impl<T: Copy> Flavours<T> {
    /// Combines two sets, flavour by flavour.
    pub fn zip<U: Copy, V>(&self, other: &Flavours<U>, f: impl Fn(T, U) -> V) -> Flavours<V> {
        let quarks = |a: &PerQuark<T>, b: &PerQuark<U>| PerQuark(Quark::ALL.map(|q| f(a[q], b[q])));
        Flavours {
            gluon: f(self.gluon, other.gluon),
            plus: quarks(&self.plus, &other.plus),
            minus: quarks(&self.minus, &other.minus),
        }
    }
}

impl Flavours<f64> {
    pub fn antiquark(&self, quark: Quark) -> f64 {
        (self.plus[quark] - self.minus[quark]) / 2.0
    }
}
