//! Everything that stays constant in a fit, multiplied out into one matrix.
//!
//! A cross section with one hadron is linear in the moments of the input densities. So once evolution, αs and the
//! partonic moments are *folded* into a matrix, each step of a fit costs one product with a vector.

use super::pairs::FoldedPairs;
use super::panels::Panels;
use crate::numerics::mellin::{Complex64, Contour, Points};
use crate::predict::{MomentTable, Predictor};
use crate::qcd::{Component, Evolution, Species, Unavailable};

const COMPONENTS: usize = Component::ALL.len();

/// For each component of the input, the moments that a unit amount of it evolves into.
fn evolve_components(
    evolution: &Evolution,
    contour: &Contour,
    scales2: &[f64],
) -> Result<[MomentTable; COMPONENTS], Unavailable> {
    let path = evolution.path(scales2)?;
    let units = Component::ALL.map(|component| component.partons(Complex64::ONE));
    let mut tables = Component::ALL.map(|_| MomentTable::zeros(scales2.len(), contour));
    for (index, point) in contour.points().iter().enumerate() {
        path.follow(point.n, units, |scale, evolved| {
            for (table, moments) in tables.iter_mut().zip(&evolved) {
                table.set(scale, index, moments);
            }
        });
    }
    Ok(tables)
}

/// Quadrature weights, partonic moments, αs and evolution, multiplied out. An observable is
/// Σ Im(entry·moment) over the components of the input and the points of the contour.
pub struct Folded {
    /// For each component, one row of the contour's [`Points`] for each observable.
    matrices: [Panels; COMPONENTS],
    /// What each observable has whatever the input. It may be empty.
    pub constant: Vec<f64>,
    /// What parts with two hadrons add to the observables.
    pub pairs: Option<FoldedPairs>,
}

impl Folded {
    /// `row` gives one observable's integrand for a unit amount of each component.
    fn from_rows(
        contour: &Contour,
        rows: usize,
        row: impl Fn(usize) -> [Vec<Complex64>; COMPONENTS],
    ) -> Self {
        let columns = Points::new(contour).row_length();
        let mut matrices = Component::ALL.map(|_| Panels::zeros(rows, columns));
        let mut entries = vec![0.0; columns];
        for index in 0..rows {
            for (matrix, integrand) in matrices.iter_mut().zip(row(index)) {
                entries.fill(0.0);
                for (k, (point, value)) in contour.points().iter().zip(integrand).enumerate() {
                    // Im(entry·moment) = Im entry·Re moment + Re entry·Im moment
                    let entry = point.weight * value;
                    entries[k] = entry.im;
                    entries[columns / 2 + k] = entry.re;
                }
                matrix.set_row(index, &entries);
            }
        }
        Self { matrices, constant: Vec::new(), pairs: None }
    }

    /// For observables of densities that have no input.
    pub fn constant(contour: &Contour, values: Vec<f64>) -> Self {
        let zeros = Self::from_rows(contour, values.len(), |_| Component::ALL.map(|_| Vec::new()));
        Self { constant: values, ..zeros }
    }

    /// The cross sections that the predictor's observables are made of.
    pub fn cross_sections(
        predictor: &Predictor,
        evolution: &Evolution,
        contour: &Contour,
    ) -> Result<Self, Unavailable> {
        let evolved = evolve_components(evolution, contour, predictor.scales2())?;
        let integrands = predictor.integrands(contour);
        let luminosities = evolved.each_ref().map(|table| integrands.luminosities(table));
        let rows = predictor.cross_sections();
        let mut folded =
            Self::from_rows(contour, rows, |index| integrands.of(index, &luminosities));
        if let Some(inversion) = predictor.node_inversion(contour) {
            let evolved = evolve_components(evolution, contour, inversion.plan().scales2())?;
            folded.pairs = Some(FoldedPairs::new(contour, inversion, evolved, rows));
        }
        Ok(folded)
    }

    /// x·f at one scale: for each species, each of `xs`.
    pub fn densities(
        evolution: &Evolution,
        contour: &Contour,
        xs: &[f64],
        scale2: f64,
    ) -> Result<Self, Unavailable> {
        let evolved = evolve_components(evolution, contour, &[scale2])?;
        let powers: Vec<_> = xs.iter().map(|&x| contour.powers(x)).collect();
        let moments = Species::ALL.map(|species| {
            evolved.each_ref().map(|table| {
                let points = 0..contour.points().len();
                points.map(|point| species.of(&table.get(0, point))).collect::<Vec<_>>()
            })
        });
        Ok(Self::from_rows(contour, Species::ALL.len() * xs.len(), |row| {
            let powers = &powers[row % xs.len()];
            moments[row / xs.len()].each_ref().map(|moments| {
                moments.iter().zip(powers).map(|(moment, power)| power * moment).collect()
            })
        }))
    }

    pub fn rows(&self) -> usize {
        self.matrices[0].rows()
    }

    /// Adds `factor` times what the `moments` of one component give. They may be several rows of
    /// [`Points`], one after the other, and `sums` then has all observables for each.
    pub fn accumulate(&self, sums: &mut [f64], factor: f64, component: Component, moments: &[f64]) {
        self.matrices[component as usize].add_products(sums, factor, moments);
    }
}
