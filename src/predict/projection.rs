//! What the projection of densities that are known only in x costs a prediction.

use std::collections::hash_map::{Entry, HashMap};

use super::Predictor;
use crate::partonic::{CrossSection, Part, Partonic, Propagated};
use crate::qcd::{AtScales, Flavours, Order, Unavailable};

impl Predictor {
    /// For each observable, by how much its value from the projected densities lies above that from
    /// the densities themselves. None if the densities have exact moments, or if no part needs them.
    ///
    /// The difference can only be taken at nodes in x, so terms with a coefficient function do not
    /// count. `in_x` gives the predictor's own cross sections, with as few of those as it can.
    pub fn projection_errors(
        &self,
        in_x: impl FnOnce() -> Partonic,
    ) -> Result<Option<Vec<f64>>, Unavailable> {
        let AtScales::Projected(projected) = &self.densities else { return Ok(None) };
        if self.scales2().is_empty() {
            return Ok(None);
        }
        let theory = self.theory();
        let mut basis_at = HashMap::new();
        let mut excesses = HashMap::new();
        // The projected densities less the true ones, at x and at the scale with this index.
        let mut excess = |x: f64, scale: usize| -> Result<Flavours<f64>, Unavailable> {
            Ok(match excesses.entry((x.to_bits(), scale)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    let exact = theory.densities.values(&[x], &self.scales2()[scale..=scale])?;
                    let basis = basis_at.entry(x.to_bits()).or_insert_with(|| projected.terms(x));
                    *new.insert(projected.values(basis, scale).zip(&exact[0][0], |a, b| a - b))
                }
            })
        };
        let mut scales = self.plan.scales.clone();
        let mut error_of = |part: &Part, order: Order| -> Result<f64, Unavailable> {
            let couplings = scales.couplings(part.scales, order, theory)?;
            let mut error = 0.0;
            for (x, weight) in part.weights.iter().filter(|&(_, weight)| weight != 0.0) {
                let excess = excess(x, couplings.scale)?;
                for term in part.series.terms().iter().filter(|term| term.coefficient.is_none()) {
                    error += weight * couplings.factor(term) * term.channel.dot(&excess);
                }
            }
            Ok(error)
        };
        let cross_sections = in_x().cross_sections(theory);
        let errors = cross_sections.iter().map(|cross_section: &CrossSection| {
            let order = cross_section.order.unwrap_or(theory.order);
            cross_section.iter().map(|part| error_of(part, order)).sum()
        });
        let errors: Vec<f64> = errors.collect::<Result<_, Unavailable>>()?;

        let values = &self.converged().cross_sections;
        let shifted =
            |index: usize| Propagated { value: values[index], shifts: vec![errors[index]] };
        let observables = self.observables().iter();
        Ok(Some(observables.map(|one| one.value(&shifted).shifts.iter().sum()).collect()))
    }
}
