//! The variables in which cross sections are binned.

use std::borrow::Cow;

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

    /// Those whose meaning the program knows.
    pub const KNOWN: &[Self] = &[Self::Q2, Self::X, Self::Y, Self::PT];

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
