//! Everything that stays constant in a fit, as one matrix from input moments to observables.

use crate::mellin::{Complex64, Contour, Points};
use crate::predict::Predictor;
use crate::qcd::{Component, Evolution, Flavours, Species, Unavailable};
use crate::simd::Matrix;

const COMPONENTS: usize = Component::ALL.len();

/// For each scale, at each point of a contour, the partons that each component evolves into.
type Evolved = Vec<Vec<[Flavours<Complex64>; COMPONENTS]>>;

fn evolve_components(
    evolution: &Evolution,
    contour: &Contour,
    scales2: &[f64],
) -> Result<Evolved, Unavailable> {
    let (path, units) = (
        evolution.path(scales2)?,
        Component::ALL.map(|component| component.partons(Complex64::ONE)),
    );
    let mut evolved = vec![Vec::with_capacity(contour.points().len()); scales2.len()];
    for point in contour.points() {
        path.follow(point.n, units, |scale, partons| evolved[scale].push(partons));
    }
    Ok(evolved)
}

/// Quadrature weights, partonic moments, αs and evolution, multiplied out. An observable is
/// Σ Im(entry·moment) over the components of the input and the points of the contour.
pub struct Folded {
    /// For each component, one row of the contour's [`Points`] for each observable.
    matrices: [Matrix; COMPONENTS],
}

impl Folded {
    /// `row` gives the entries of one observable at each point, without the quadrature weights.
    fn from_rows(
        contour: &Contour,
        rows: usize,
        row: impl Fn(usize) -> Vec<[Complex64; COMPONENTS]>,
    ) -> Self {
        let columns = Points::new(contour).row_length();
        let mut matrices = Component::ALL.map(|_| Matrix::zeros(rows, columns));
        for index in 0..rows {
            for (k, (point, entries)) in contour.points().iter().zip(row(index)).enumerate() {
                for (matrix, entry) in matrices.iter_mut().zip(entries) {
                    let entry = point.weight * entry;
                    matrix.set(index, k, entry.im);
                    matrix.set(index, columns / 2 + k, entry.re);
                }
            }
        }
        Self { matrices }
    }

    /// The cross sections of all of the predictor's bins.
    pub fn cross_sections(
        predictor: &Predictor,
        evolution: &Evolution,
        contour: &Contour,
    ) -> Result<Self, Unavailable> {
        let (evolved, kernels) = (
            evolve_components(evolution, contour, predictor.scales2())?,
            predictor.kernels(contour),
        );
        Ok(Self::from_rows(contour, predictor.bins(), |bin| {
            let mut entries = vec![[Complex64::ZERO; COMPONENTS]; contour.points().len()];
            for (node, moments) in kernels.of(bin) {
                for ((entries, moment), partons) in
                    entries.iter_mut().zip(moments).zip(&evolved[node.scale])
                {
                    for (entry, partons) in entries.iter_mut().zip(partons) {
                        *entry += moment.total.times(partons, node.flavours);
                    }
                }
            }
            entries
        }))
    }

    /// x·f at one scale: for each species, each of `xs`.
    pub fn densities(
        evolution: &Evolution,
        contour: &Contour,
        xs: &[f64],
        scale2: f64,
    ) -> Result<Self, Unavailable> {
        let evolved = evolve_components(evolution, contour, &[scale2])?.remove(0);
        let powers: Vec<_> = xs.iter().map(|&x| contour.powers(x)).collect();
        Ok(Self::from_rows(contour, Species::ALL.len() * xs.len(), |row| {
            let (species, powers) = (Species::ALL[row / xs.len()], &powers[row % xs.len()]);
            evolved
                .iter()
                .zip(powers)
                .map(|(partons, power)| partons.each_ref().map(|f| power * species.of(f)))
                .collect()
        }))
    }

    pub fn rows(&self) -> usize {
        self.matrices[0].rows()
    }

    /// Adds `factor` times what the `moments` of one component give.
    pub fn accumulate(&self, sums: &mut [f64], factor: f64, component: Component, moments: &[f64]) {
        self.matrices[component as usize].add_product(sums, factor, moments);
    }
}
