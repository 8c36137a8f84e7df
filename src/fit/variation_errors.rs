//! The errors that the variations of a fit add to its experimental ones.
//!
//! They are combined as in HERAPDF2.0 (H1 and ZEUS, Eur. Phys. J. C75 (2015) 580, section 6.5). Changes
//! upwards and downwards count apart. Those of the model add in quadrature, and of those of the
//! parametrisation the largest counts. These two add in quadrature to the experimental error.

use serde::Serialize;

use super::{Bands, Curves, Parameter, Variation, VariationKind};
use crate::qcd::{Densities, Species, Unavailable};

/// Where the fit of one variation ends.
#[derive(Clone, Debug)]
pub struct VariedFit {
    pub chi2: f64,
    pub points: usize,
    pub densities: Densities,
}

/// How far something may be below and above its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Asymmetric {
    pub minus: f64,
    pub plus: f64,
}

/// The errors of one number from each kind of variation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct VariationErrors {
    pub model: Asymmetric,
    pub parametrisation: Asymmetric,
}

impl VariationErrors {
    fn of(changes: impl Iterator<Item = (VariationKind, f64)>) -> Self {
        let mut errors = Self::default();
        for (kind, change) in changes {
            let (both, combine): (_, fn(f64, f64) -> f64) = match kind {
                VariationKind::Model => (&mut errors.model, f64::hypot),
                VariationKind::Parametrisation => (&mut errors.parametrisation, f64::max),
            };
            let side = if change < 0.0 { &mut both.minus } else { &mut both.plus };
            *side = combine(*side, change.abs());
        }
        errors
    }

    /// Together with the `experimental` error.
    pub fn total(self, experimental: f64) -> Asymmetric {
        Asymmetric {
            minus: experimental.hypot(self.model.minus).hypot(self.parametrisation.minus),
            plus: experimental.hypot(self.model.plus).hypot(self.parametrisation.plus),
        }
    }
}

/// The fits of all variations of one fit.
#[derive(Clone, Debug)]
pub struct Variations {
    /// Where that fit ends.
    pub central: Densities,
    /// The error says why a variation has no converged fit. It then adds nothing to the errors.
    pub fits: Vec<(Variation, Result<VariedFit, String>)>,
}

/// The band of the total error, around the fitted densities at one scale.
#[derive(Clone, Debug)]
pub struct OuterBand {
    pub below: Curves,
    pub above: Curves,
    /// For each of the numbers of a [`Curves`].
    errors: Vec<VariationErrors>,
}

impl OuterBand {
    /// One for each of [`BAND_X`](super::BAND_X).
    pub fn errors(&self, species: Species) -> &[VariationErrors] {
        &self.errors[Curves::range(species)]
    }
}

impl Variations {
    fn converged(&self) -> impl Iterator<Item = (VariationKind, &Densities)> {
        let fits = self.fits.iter();
        fits.filter_map(|(variation, fit)| Some((variation.kind, &fit.as_ref().ok()?.densities)))
    }

    /// The names of the variations that are missing from the errors, each with the reason.
    pub fn failures(&self) -> impl Iterator<Item = (&str, &str)> {
        let fits = self.fits.iter();
        fits.filter_map(|(variation, fit)| Some((&*variation.name, &**fit.as_ref().err()?)))
    }

    pub fn errors_of(&self, parameter: Parameter) -> VariationErrors {
        let value = |densities: &Densities| densities.input().map_or(0.0, |at| parameter.get(at));
        let change = |(kind, densities)| (kind, value(densities) - value(&self.central));
        VariationErrors::of(self.converged().map(change))
    }

    /// With the experimental errors of `bands`, and at their scale.
    pub fn band(&self, bands: &Bands) -> Result<OuterBand, Unavailable> {
        let central = Curves::of(&self.central, bands.scale2)?;
        let curves = |(kind, densities)| Ok((kind, Curves::of(densities, bands.scale2)?));
        let varied: Vec<_> = self.converged().map(curves).collect::<Result<_, Unavailable>>()?;
        let errors_at = |(k, value): (usize, &f64)| {
            VariationErrors::of(varied.iter().map(|(kind, curves)| (*kind, curves.0[k] - value)))
        };
        let errors: Vec<_> = central.0.iter().enumerate().map(errors_at).collect();
        let experimental = |k: usize| bands.errors.as_ref().map_or(0.0, |errors| errors.0[k]);
        let totals = errors.iter().enumerate().map(|(k, errors)| errors.total(experimental(k)));
        let (below, above) = totals.map(|total| (total.minus, total.plus)).unzip();
        Ok(OuterBand { below: Curves(below), above: Curves(above), errors })
    }
}
