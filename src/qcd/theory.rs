//! The choices of theory that a prediction can change without new events.

use serde::Deserialize;

use super::{Densities, Order, Thresholds, Unavailable};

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

/// How the masses of charm and bottom enter inclusive cross sections.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum HeavyQuarks {
    /// Only as the thresholds of the evolution.
    #[default]
    ZeroMass,
    /// In the neutral current's F₂ and F_L too: FONLL-B at NLO and FONLL-C at NNLO.
    Fonll,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Theory {
    pub order: Order,
    pub densities: Densities,
    pub factors: ScaleFactors,
    pub heavy_quarks: HeavyQuarks,
}

impl Theory {
    /// Refuses densities that do not go with FONLL, whose heavy quarks must come from the evolution.
    pub fn check(&self) -> Result<(), Unavailable> {
        if self.heavy_quarks == HeavyQuarks::ZeroMass {
            return Ok(());
        }
        let densities = &self.densities;
        let masses = densities.masses().ok_or(Unavailable::NoMasses)?;
        let flavours = densities.active_flavours(0.0);
        if flavours > 3 && flavours == densities.active_flavours(f64::MAX) {
            return Err(Unavailable::FixedFlavours(flavours));
        }
        let highest2 = masses.charm.powi(2) * (1.0 + Thresholds::ROUNDING);
        match densities.input() {
            Some(input)
                if input.scale2 > highest2 && densities.active_flavours(input.scale2) > 3 =>
            {
                Err(Unavailable::MassBelowInput { mass: masses.charm, scale2: input.scale2 })
            }
            _ => Ok(()),
        }
    }

    /// Two theories with the same fingerprint differ at most in the values of the densities and of αs.
    pub fn fingerprint(&self) -> Vec<u64> {
        let densities = &self.densities;
        let counts = [
            self.order.corrections(),
            self.heavy_quarks as u8,
            densities.active_flavours(0.0),
            densities.active_flavours(f64::MAX),
        ];
        let masses = densities.masses().map_or([0.0; 2], |masses| [masses.charm, masses.bottom]);
        let factors = [self.factors.renormalisation, self.factors.factorisation];
        let numbers = masses.into_iter().chain(factors).chain(densities.thresholds2());
        counts.into_iter().map(u64::from).chain(numbers.map(f64::to_bits)).collect()
    }

    /// Sets the order of the cross sections, the evolution and αs together.
    pub fn set_order(&mut self, order: Order) {
        self.order = order;
        if let Densities::Evolved { scheme, .. } = &mut self.densities {
            scheme.order = order;
        }
    }
}
