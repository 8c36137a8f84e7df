//! The cross section of one bin, before densities and αs are chosen.

use std::ops::Deref;
use std::sync::Arc;

use super::{NodeWeights, PairPart, Part};
use crate::qcd::Order;

/// The sum of some parts. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct CrossSection {
    /// With one incoming hadron.
    pub parts: Arc<[Part]>,
    /// With two.
    pub pair_parts: Arc<[PairPart]>,
    /// The order at which it stops, if that is not the theory's.
    pub order: Option<Order>,
    /// Monte Carlo errors that it shares with no other bin. Each is the change of the cross section
    /// by one standard deviation, and they add in quadrature.
    pub independent_errors: Arc<[CrossSection]>,
}

impl CrossSection {
    /// With the parts and errors of `all`, which must stop at the same order.
    pub fn sum(all: &[Self]) -> Self {
        if let [only] = all {
            return only.clone();
        }
        Self {
            parts: all.iter().flat_map(|own| own.parts.iter().cloned()).collect(),
            pair_parts: all.iter().flat_map(|own| own.pair_parts.iter().cloned()).collect(),
            order: all.first().and_then(|first| first.order),
            independent_errors: all
                .iter()
                .flat_map(|own| own.independent_errors.iter().cloned())
                .collect(),
        }
    }

    /// A multiple of it, without Monte Carlo errors.
    pub fn times(&self, factor: f64) -> Self {
        let part = |Part { scales, series, weights }: &Part| {
            let values = weights.values.iter().map(|weight| factor * weight).collect();
            let weights = NodeWeights::exact(weights.xs.clone(), values);
            Part { scales: *scales, series: series.clone(), weights }
        };
        let pair_part = |part: &PairPart| PairPart { factor: factor * part.factor, ..part.clone() };
        Self {
            pair_parts: self.pair_parts.iter().map(pair_part).collect(),
            order: self.order,
            ..self.iter().map(part).collect()
        }
    }

    /// The same, stopping at `order` whatever the theory's.
    pub fn stopping_at(&self, order: Option<Order>) -> Self {
        let errors = self.independent_errors.iter().map(|error| error.stopping_at(order));
        Self { order, independent_errors: errors.collect(), ..self.clone() }
    }
}

/// To the parts with one hadron, which are all that our own calculations have.
impl Deref for CrossSection {
    type Target = [Part];

    fn deref(&self) -> &[Part] {
        &self.parts
    }
}

impl From<Vec<Part>> for CrossSection {
    fn from(parts: Vec<Part>) -> Self {
        Self { parts: parts.into(), ..Self::default() }
    }
}

impl<const N: usize> From<[Part; N]> for CrossSection {
    fn from(parts: [Part; N]) -> Self {
        parts.into_iter().collect()
    }
}

impl FromIterator<Part> for CrossSection {
    fn from_iter<I: IntoIterator<Item = Part>>(parts: I) -> Self {
        Self { parts: parts.into_iter().collect(), ..Self::default() }
    }
}
