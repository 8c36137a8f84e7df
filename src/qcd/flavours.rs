//! One value for each parton of the proton.

use std::ops::{Add, Index, IndexMut, Mul, Sub};

/// The quarks, in the order in which they become active.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Parton {
    Gluon,
    Quark(Quark),
    Antiquark(Quark),
}

impl Parton {
    /// By its number in the Particle Data Group's scheme. Many programs give the gluon 0.
    pub fn numbered(number: i32) -> Option<Self> {
        match number {
            0 | 21 => Some(Self::Gluon),
            1..=6 => Some(Self::Quark(Quark::ALL[number as usize - 1])),
            -6..=-1 => Some(Self::Antiquark(Quark::ALL[-number as usize - 1])),
            _ => None,
        }
    }

    /// Its density is the sum of these, each times its share.
    pub fn combinations(self) -> impl Iterator<Item = (Combination, f64)> {
        let (plus, minus) = match self {
            Self::Gluon => ((Combination::Gluon, 1.0), None),
            Self::Quark(quark) | Self::Antiquark(quark) => {
                let sign = if self == Self::Quark(quark) { 1.0 } else { -1.0 };
                ((Combination::Plus(quark), 0.5), Some((Combination::Minus(quark), 0.5 * sign)))
            }
        };
        [plus].into_iter().chain(minus)
    }
}

/// One of the entries of [`Flavours`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combination {
    Gluon,
    /// q + q̄
    Plus(Quark),
    /// q − q̄
    Minus(Quark),
}

impl Combination {
    /// In the order of [`Flavours::values`].
    pub const ALL: [Self; 13] = {
        let mut all = [Self::Gluon; 13];
        let mut index = 0;
        while index < Quark::ALL.len() {
            all[1 + index] = Self::Plus(Quark::ALL[index]);
            all[7 + index] = Self::Minus(Quark::ALL[index]);
            index += 1;
        }
        all
    };

    /// Its place in [`Self::ALL`].
    pub fn index(self) -> usize {
        match self {
            Self::Gluon => 0,
            Self::Plus(quark) => 1 + quark as usize,
            Self::Minus(quark) => 7 + quark as usize,
        }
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

/// A value for each of the 13 partons, in the combinations that evolve simply. The values may be
/// densities, their moments, or weights.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flavours<T> {
    pub gluon: T,
    /// q + q̄
    pub plus: PerQuark<T>,
    /// q − q̄
    pub minus: PerQuark<T>,
}

impl<T> Index<Combination> for Flavours<T> {
    type Output = T;
    fn index(&self, combination: Combination) -> &T {
        match combination {
            Combination::Gluon => &self.gluon,
            Combination::Plus(quark) => &self.plus[quark],
            Combination::Minus(quark) => &self.minus[quark],
        }
    }
}

impl<T> IndexMut<Combination> for Flavours<T> {
    fn index_mut(&mut self, combination: Combination) -> &mut T {
        match combination {
            Combination::Gluon => &mut self.gluon,
            Combination::Plus(quark) => &mut self.plus[quark],
            Combination::Minus(quark) => &mut self.minus[quark],
        }
    }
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

impl<T: Copy + Default> Flavours<T> {
    pub const COUNT: usize = 13;

    pub fn values(&self) -> impl Iterator<Item = T> {
        [self.gluon].into_iter().chain(self.plus.0).chain(self.minus.0)
    }

    /// From values in the order of [`Self::values`].
    pub fn from_values(mut values: impl Iterator<Item = T>) -> Self {
        let mut next = || values.next().unwrap_or_default();
        Self {
            gluon: next(),
            plus: PerQuark(Quark::ALL.map(|_| next())),
            minus: PerQuark(Quark::ALL.map(|_| next())),
        }
    }
}

impl Flavours<f64> {
    pub fn density(&self, parton: Parton) -> f64 {
        match parton {
            Parton::Gluon => self.gluon,
            Parton::Quark(quark) => 0.5 * (self.plus[quark] + self.minus[quark]),
            Parton::Antiquark(quark) => 0.5 * (self.plus[quark] - self.minus[quark]),
        }
    }

    pub fn add_density(&mut self, parton: Parton, value: f64) {
        match parton {
            Parton::Gluon => self.gluon += value,
            Parton::Quark(quark) | Parton::Antiquark(quark) => {
                self.plus[quark] += value;
                self.minus[quark] += if parton == Parton::Quark(quark) { value } else { -value };
            }
        }
    }
}

/// The densities that are shown to users.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Species {
    Gluon,
    UValence,
    DValence,
    UBar,
    DBar,
    Strange,
    Charm,
    Bottom,
    StrangeBar,
    CharmBar,
    BottomBar,
}

impl Species {
    /// Those that a fit shows.
    pub const ALL: [Self; 8] = [
        Self::Gluon,
        Self::UValence,
        Self::DValence,
        Self::UBar,
        Self::DBar,
        Self::Strange,
        Self::Charm,
        Self::Bottom,
    ];

    /// Every species, in the order of its declaration.
    pub const WITH_ANTIQUARKS: [Self; 11] = [
        Self::Gluon,
        Self::UValence,
        Self::DValence,
        Self::UBar,
        Self::DBar,
        Self::Strange,
        Self::Charm,
        Self::Bottom,
        Self::StrangeBar,
        Self::CharmBar,
        Self::BottomBar,
    ];

    /// None unless this is the strange, charm or bottom quark.
    pub fn antiquark(self) -> Option<Self> {
        match self {
            Self::Strange => Some(Self::StrangeBar),
            Self::Charm => Some(Self::CharmBar),
            Self::Bottom => Some(Self::BottomBar),
            _ => None,
        }
    }

    /// As JSON and the command line spell it.
    pub fn name(self) -> &'static str {
        [
            "gluon",
            "u_valence",
            "d_valence",
            "u_bar",
            "d_bar",
            "strange",
            "charm",
            "bottom",
            "strange_bar",
            "charm_bar",
            "bottom_bar",
        ][self as usize]
    }

    /// x·f, in short.
    pub fn symbol(self) -> &'static str {
        [
            "x·g", "x·uv", "x·dv", "x·ubar", "x·dbar", "x·s", "x·c", "x·b", "x·sbar", "x·cbar",
            "x·bbar",
        ][self as usize]
    }

    pub fn of<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>>(
        self,
        partons: &Flavours<T>,
    ) -> T {
        let quark = |quark| (partons.plus[quark] + partons.minus[quark]) * 0.5;
        let antiquark = |quark| (partons.plus[quark] - partons.minus[quark]) * 0.5;
        match self {
            Self::Gluon => partons.gluon,
            Self::UValence => partons.minus[Quark::Up],
            Self::DValence => partons.minus[Quark::Down],
            Self::UBar => antiquark(Quark::Up),
            Self::DBar => antiquark(Quark::Down),
            Self::Strange => quark(Quark::Strange),
            Self::Charm => quark(Quark::Charm),
            Self::Bottom => quark(Quark::Bottom),
            Self::StrangeBar => antiquark(Quark::Strange),
            Self::CharmBar => antiquark(Quark::Charm),
            Self::BottomBar => antiquark(Quark::Bottom),
        }
    }
}
