//! The perturbative order of a calculation.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How many powers of αs a calculation has beyond its leading term.
///
/// Ask whether an ingredient is included with `order >= Order::NLO`, never with `==`, so that the
/// question stays right when a higher order is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "Name", into = "Name")]
pub struct Order(u8);

/// The orders that the program has, as files and flags spell them.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(rename = "Order")]
#[expect(clippy::upper_case_acronyms, reason = "they are spelt so in session files")]
enum Name {
    LO,
    NLO,
    NNLO,
}

impl Name {
    const ALL: [Self; 3] = [Self::LO, Self::NLO, Self::NNLO];
}

impl Order {
    pub const LO: Self = Self(0);
    pub const NLO: Self = Self(1);
    pub const NNLO: Self = Self(2);

    /// From the lowest up.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> {
        Name::ALL.into_iter().map(Self::from)
    }

    /// The order that is spelt so, in any letter case. The error says which there are.
    pub fn named(name: &str) -> Result<Self, String> {
        let known = || Self::all().map(|order| order.to_string()).collect::<Vec<_>>().join(", ");
        Self::all()
            .find(|order| order.to_string().eq_ignore_ascii_case(name))
            .ok_or_else(|| format!("give one of {}", known()))
    }

    /// The order with this many corrections, if the program has it.
    pub fn with_corrections(corrections: u8) -> Option<Self> {
        Name::ALL.get(usize::from(corrections)).copied().map(Self::from)
    }

    /// 0 at leading order, 1 at NLO, and so on.
    pub fn corrections(self) -> u8 {
        self.0
    }

    /// The loops in the β function and in the splitting functions.
    pub fn loops(self) -> u8 {
        self.0 + 1
    }

    /// The next higher order, if the program has it.
    pub fn next(self) -> Option<Self> {
        Self::with_corrections(self.0 + 1)
    }
}

impl Default for Order {
    fn default() -> Self {
        Self::NLO
    }
}

impl From<Name> for Order {
    fn from(name: Name) -> Self {
        Self(name as u8)
    }
}

impl From<Order> for Name {
    fn from(order: Order) -> Self {
        Self::ALL[usize::from(order.0)]
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:?}", Name::from(*self)))
    }
}
