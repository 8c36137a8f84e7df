//! The choices of theory that a prediction can change without new events.

use super::{Densities, Order};

/// Factors on the renormalisation and factorisation scales μ (not μ²).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScaleFactors {
    pub renormalisation: f64,
    pub factorisation: f64,
}

impl ScaleFactors {
    pub const RANGE: std::ops::RangeInclusive<f64> = 0.01..=100.0;
    pub const CENTRAL: Self = Self { renormalisation: 1.0, factorisation: 1.0 };

    /// The six others of the usual seven-point variation: each scale by a factor of two, but never
    /// the two in opposite directions.
    pub fn variations(self) -> [Self; 6] {
        [(2.0, 2.0), (0.5, 0.5), (2.0, 1.0), (0.5, 1.0), (1.0, 2.0), (1.0, 0.5)].map(|(r, f)| {
            Self {
                renormalisation: r * self.renormalisation,
                factorisation: f * self.factorisation,
            }
        })
    }
}

impl std::fmt::Display for ScaleFactors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [r, k] =
            [self.renormalisation, self.factorisation].map(|factor| (factor * 1e4).round() / 1e4);
        write!(f, "μR×{r} μF×{k}")
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Theory {
    pub order: Order,
    pub densities: Densities,
    pub factors: ScaleFactors,
}

impl Theory {
    /// Sets the order of the cross sections, the evolution and αs together.
    pub fn set_order(&mut self, order: Order) {
        self.order = order;
        if let Densities::Evolved { scheme, .. } = &mut self.densities {
            scheme.order = order;
        }
    }
}
