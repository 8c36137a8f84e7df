//! Everything that stays constant in a fit, as one matrix from input moments to observables.

use nalgebra::{DMatrix, DVector};

use crate::mellin::{Complex64, Contour};
use crate::predict::Predictor;
use crate::qcd::{Component, Evolution, Flavours, LandauPole, Species};

const COMPONENTS: usize = Component::ALL.len();

/// For each scale, at each point of a contour, the partons that each component evolves into.
type Evolved = Vec<Vec<[Flavours<Complex64>; COMPONENTS]>>;

fn evolve_components(
    evolution: &Evolution,
    contour: &Contour,
    scales2: &[f64],
) -> Result<Evolved, LandauPole> {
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
    /// For each component, one row for each observable. Each point has two columns: what multiplies
    /// the real and the imaginary part of the moment.
    matrices: [DMatrix<f64>; COMPONENTS],
}

impl Folded {
    /// `row` gives the entries of one observable at each point, without the quadrature weights.
    fn from_rows(
        contour: &Contour,
        rows: usize,
        row: impl Fn(usize) -> Vec<[Complex64; COMPONENTS]>,
    ) -> Self {
        let mut matrices = Component::ALL.map(|_| DMatrix::zeros(2 * contour.points().len(), rows));
        for index in 0..rows {
            for (k, (point, entries)) in contour.points().iter().zip(row(index)).enumerate() {
                for (matrix, entry) in matrices.iter_mut().zip(entries) {
                    let entry = point.weight * entry;
                    (matrix[(2 * k, index)], matrix[(2 * k + 1, index)]) = (entry.im, entry.re);
                }
            }
        }
        Self { matrices: matrices.map(|matrix| matrix.transpose()) }
    }

    /// The cross sections of all of the predictor's bins.
    pub fn cross_sections(
        predictor: &Predictor,
        evolution: &Evolution,
        contour: &Contour,
    ) -> Result<Self, LandauPole> {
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
    ) -> Result<Self, LandauPole> {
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
        self.matrices[0].nrows()
    }

    /// Adds `factor` times what `moments` of one component give. They are the real and the imaginary
    /// part at each point.
    pub fn accumulate(
        &self,
        sum: &mut DVector<f64>,
        factor: f64,
        component: Component,
        moments: &DVector<f64>,
    ) {
        sum.gemv(factor, &self.matrices[component as usize], moments, 1.0);
    }
}
