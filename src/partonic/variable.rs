//! The variables in which cross sections are binned.

use std::borrow::Cow;

use crate::numerics::interval::Interval;

/// A kinematic variable. Two are the same if all their names are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// As session files, data tables and JSON spell it.
    pub name: Cow<'static, str>,
    /// As screens and figures show it.
    pub label: Cow<'static, str>,
    /// For other programs' plots.
    pub tex: Cow<'static, str>,
    /// Empty for a pure number.
    pub unit: Cow<'static, str>,
}

impl Variable {
    pub const Q2: Self = Self::own("q2", "Q²", "$Q^2$", "GeV²");
    pub const X: Self = Self::own("x", "x", "$x$", "");
    pub const Y: Self = Self::own("y", "y", "$y$", "");
    pub const PT: Self = Self::own("pt", "pT", r"$p_\mathrm{T}$", "GeV");
    pub const LEADING_PT: Self = Self::own("leading_pt", "pT1", r"$p_\mathrm{T,1}$", "GeV");
    pub const MASS: Self = Self::own("mass", "M", "$M$", "GeV");
    /// The label differs from that of the incoming parton's momentum fraction ξ, which is not observable.
    pub const XI: Self = Self::own("xi", "ξjj", r"$\xi_{jj}$", "");
    pub const ETA_STAR: Self = Self::own("eta_star", "η*", r"$\eta^*$", "");
    pub const ETA_LAB: Self = Self::own("eta_lab", "η lab", r"$\eta_\mathrm{lab}$", "");
    pub const ETA_BREIT: Self = Self::own("eta_breit", "η Breit", r"$\eta_\mathrm{Breit}$", "");
    pub const TAU: Self = Self::own("tau", "τ", r"$\tau$", "");

    /// Those whose meaning the program knows.
    pub const KNOWN: &[Self] = &[
        Self::Q2,
        Self::X,
        Self::Y,
        Self::PT,
        Self::LEADING_PT,
        Self::MASS,
        Self::XI,
        Self::ETA_STAR,
        Self::ETA_LAB,
        Self::ETA_BREIT,
        Self::TAU,
    ];

    const fn own(
        name: &'static str,
        label: &'static str,
        tex: &'static str,
        unit: &'static str,
    ) -> Self {
        Self {
            name: Cow::Borrowed(name),
            label: Cow::Borrowed(label),
            tex: Cow::Borrowed(tex),
            unit: Cow::Borrowed(unit),
        }
    }

    /// A variable of another program's file, of which only its `label` is known.
    pub fn foreign(label: &str) -> Self {
        let text = || Cow::Owned(label.to_owned());
        Self { name: text(), label: text(), tex: Cow::Borrowed(""), unit: Cow::Borrowed("") }
    }

    /// The known variable with this name, or else a foreign one.
    pub fn named(name: &str) -> Self {
        let known = Self::KNOWN.iter().find(|known| known.name == name);
        known.cloned().unwrap_or_else(|| Self::foreign(name))
    }

    /// No value lies outside this range.
    pub fn possible(&self) -> Interval {
        if [Self::X, Self::Y, Self::XI, Self::TAU].contains(self) {
            Interval::new(0.0, 1.0)
        } else if self.unit.starts_with("GeV") || *self == Self::ETA_STAR {
            Interval::new(0.0, f64::INFINITY)
        } else {
            Interval::ALL
        }
    }

    pub fn is_known(&self) -> bool {
        Self::KNOWN.contains(self)
    }

    /// The label over its unit, as in `Q²/GeV²`, for a column or an axis.
    pub fn heading(&self) -> String {
        if self.unit.is_empty() {
            self.label.to_string()
        } else {
            format!("{}/{}", self.label, self.unit)
        }
    }
}
