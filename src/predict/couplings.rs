//! αs and the scale logarithms that a theory gives to a part of a cross section.

use std::collections::hash_map::{Entry, HashMap};

use crate::partonic::{Power, Scales, SeriesTerm};
use crate::qcd::{Order, Theory, Unavailable};

/// The numbers that a series needs at one pair of scales.
#[derive(Clone, Copy, Debug)]
pub struct Couplings {
    order: Order,
    alpha_s: f64,
    log_r: f64,
    log_f: f64,
    /// The place of μF² in [`ScaleList::factorisation2`].
    pub scale: usize,
}

impl Couplings {
    /// What multiplies `term`. It is zero for a term beyond the order of its cross section.
    pub fn factor(&self, SeriesTerm { order, power, .. }: &SeriesTerm) -> f64 {
        if *order > self.order {
            return 0.0;
        }
        self.powers(*power)
    }

    /// αs and the logarithms, each to its power.
    pub fn powers(&self, power: Power) -> f64 {
        self.alpha_s.powi(power.alpha_s.into())
            * self.log_r.powi(power.log_r.into())
            * self.log_f.powi(power.log_f.into())
    }
}

/// The scales that some parts need, each once.
#[derive(Clone, Debug, Default)]
pub struct ScaleList {
    /// The values of μF² at which densities are needed.
    pub factorisation2: Vec<f64>,
    /// The place of each in that list, by its bits.
    places: HashMap<u64, usize>,
    /// αs by the bits of μR².
    alpha_s: HashMap<u64, f64>,
}

impl ScaleList {
    /// Adds the scales to the list if they are new. All calls must be for the same theory. `order`
    /// is that at which the part's cross section stops.
    pub fn couplings(
        &mut self,
        scales: Scales,
        order: Order,
        theory: &Theory,
    ) -> Result<Couplings, Unavailable> {
        let Scales { central, reference } = scales;
        let factor_r2 = theory.factors.renormalisation.powi(2);
        let factor_f2 = theory.factors.factorisation.powi(2);
        let mu_r2 = central.renormalisation2 * factor_r2;
        let mu_f2 = central.factorisation2 * factor_f2;
        let alpha_s = match self.alpha_s.entry(mu_r2.to_bits()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(theory.densities.alpha_s(mu_r2)?),
        };
        let scale = *self.places.entry(mu_f2.to_bits()).or_insert_with(|| {
            self.factorisation2.push(mu_f2);
            self.factorisation2.len() - 1
        });
        Ok(Couplings {
            order,
            alpha_s,
            log_r: (factor_r2 * (central.renormalisation2 / reference.renormalisation2)).ln(),
            log_f: (factor_f2 * (central.factorisation2 / reference.factorisation2)).ln(),
            scale,
        })
    }
}
