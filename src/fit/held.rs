//! Fits in which αs moves the cross sections but not the densities, as in H1, Eur. Phys. J. C75 (2015) 65.
//!
//! The densities keep the αs that they were evolved with. Where the cross sections would take that αs,
//! it is multiplied by αs(μR; the parameter's value)/αs(μR; the densities' own value). So nothing changes
//! as long as the two values agree, whichever way a set computes its αs.

use std::collections::HashMap;
use std::sync::Arc;

use crate::error;
use crate::partonic::{
    Calculation, CrossSection, PairPart, Part, Partonic, Scales, Series, SeriesTerm,
};
use crate::qcd::{
    Densities, Evolution, Input, Masses, Reference, Scheme, Theory, Unavailable, Z_MASS,
};

/// The parameters of such a fit. They are those of the densities' input, but `alpha_s` is that of the
/// cross sections. For densities that are known only in x, `alpha_s` is all there is.
#[derive(Clone, Debug, PartialEq)]
pub struct Held(pub Box<Input>);

impl Held {
    /// With the densities' own αs.
    pub fn new(densities: &Densities) -> Result<Self, Unavailable> {
        if let Some(input) = densities.input() {
            return Ok(Self(Box::new(input.clone())));
        }
        let scale2 = Z_MASS * Z_MASS;
        Ok(Self(Box::new(Input {
            scale2,
            alpha_s: Reference { value: densities.alpha_s(scale2)?, scale2 },
            masses: if let Densities::Grid(grid) = densities {
                grid.masses
            } else {
                Masses::default()
            },
            gluon: Vec::new(),
            u_valence: Vec::new(),
            d_valence: Vec::new(),
            u_bar: Vec::new(),
            d_bar: Vec::new(),
            strange: Vec::new(),
        })))
    }

    /// The parameters as if they were evolved with their own αs, which is the form that a fit moves.
    pub fn parameters(&self, theory: &Theory) -> Densities {
        let scheme = match theory.densities {
            Densities::Evolved { scheme, .. } => scheme,
            _ => Scheme { order: theory.order, ..Scheme::default() },
        };
        Densities::evolved((*self.0).clone(), scheme)
    }

    /// Gives `densities` all parameters but αs.
    pub fn apply(&self, densities: &mut Densities) {
        if let Some(input) = densities.input_mut() {
            *input = Input { alpha_s: input.alpha_s, ..(*self.0).clone() };
        }
    }

    /// The same cross sections, such that a prediction with `theory` gives them with the held αs.
    pub fn recouple(&self, partonic: Partonic, theory: &Theory) -> Partonic {
        let own = Self::new(&theory.densities).ok().filter(|own| own.0.alpha_s != self.0.alpha_s);
        let evolution = |held: &Self| held.parameters(theory).evolution();
        let Some((held, own)) = evolution(self).zip(own.as_ref().and_then(evolution)) else {
            return partonic;
        };
        let observables = partonic.observables.clone();
        let mut recoupled = Partonic::of(Arc::new(Recoupled { partonic, held, own }));
        recoupled.observables = observables;
        recoupled
    }
}

/// Cross sections in which every power of αs is multiplied by that of αs(`held`)/αs(`own`).
#[derive(Debug)]
struct Recoupled {
    partonic: Partonic,
    held: Evolution,
    own: Evolution,
}

/// The new series by the identity of the old one and the bits of μR², so that parts go on sharing them.
type KnownSeries = HashMap<(usize, u64), Series>;

impl Recoupled {
    /// It is not a number below the Landau pole, and then neither is the prediction.
    fn ratio(&self, scales: Scales, theory: &Theory) -> f64 {
        let scale2 = scales.central.renormalisation2 * theory.factors.renormalisation.powi(2);
        let [held, own] =
            [&self.held, &self.own].map(|one| one.alpha_s(scale2).unwrap_or(f64::NAN));
        held / own
    }

    fn convert(
        &self,
        old: &CrossSection,
        theory: &Theory,
        known: &mut KnownSeries,
    ) -> CrossSection {
        let part = |part: &Part| {
            let key = (part.series.identity(), part.scales.central.renormalisation2.to_bits());
            let series = known.entry(key).or_insert_with(|| {
                let ratio = self.ratio(part.scales, theory);
                Series::new(part.series.terms().iter().map(|term| SeriesTerm {
                    channel: term.channel.times(ratio.powi(term.power.alpha_s.into())),
                    ..term.clone()
                }))
            });
            Part { series: series.clone(), ..part.clone() }
        };
        let pair_part = |part: &PairPart| PairPart {
            factor: part.factor * self.ratio(part.scales, theory).powi(part.power.alpha_s.into()),
            ..part.clone()
        };
        let errors = old.independent_errors.iter();
        CrossSection {
            parts: old.parts.iter().map(part).collect(),
            pair_parts: old.pair_parts.iter().map(pair_part).collect(),
            order: old.order,
            independent_errors: errors.map(|error| self.convert(error, theory, known)).collect(),
        }
    }
}

impl Calculation for Recoupled {
    fn count(&self) -> usize {
        self.partonic.count()
    }

    fn require(&self, theory: &Theory) -> error::Result<()> {
        self.partonic.require(theory)
    }

    fn cross_sections(&self, theory: &Theory) -> Vec<CrossSection> {
        let mut known = KnownSeries::new();
        let all = self.partonic.cross_sections(theory);
        all.iter().map(|one| self.convert(one, theory, &mut known)).collect()
    }
}
