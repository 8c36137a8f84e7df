//! Everything that stays constant in a fit, as one matrix from input moments to observables.

use nalgebra::{DMatrix, DVector};

use super::Parameter;
use crate::dis::Channels;
use crate::mellin::{Complex64, Contour};
use crate::qcd::{Component, Densities, Flavours, Input, LandauPole};
use crate::table::{SubTable, Sums, Theory, Transform};

const COMPONENTS: usize = Component::ALL.len();

/// Quadrature weights, partonic moments, αs and evolution, multiplied out. An observable is
/// Σ Im(entry·moment) over the components of the input and the points of the contour.
pub struct Folded {
    contour: Contour,
    /// Two columns for each component and point: what multiplies the moment's real and its
    /// imaginary part.
    matrix: DMatrix<f64>,
}

impl Folded {
    fn empty(contour: Contour, rows: usize) -> Self {
        Self { matrix: DMatrix::zeros(rows, 2 * COMPONENTS * contour.points().len()), contour }
    }

    fn column(&self, component: Component, point: usize) -> usize {
        2 * (component as usize * self.contour.points().len() + point)
    }

    /// Evolves each component to `scales2`. For a point, a scale and the partons there, `rows` calls
    /// back with what they add to each row.
    fn fill(
        &mut self,
        densities: &Densities,
        scales2: &[f64],
        rows: impl Fn(usize, usize, &Flavours<Complex64>, &mut dyn FnMut(usize, Complex64)),
    ) -> Result<(), LandauPole> {
        let path = densities.evolution().path(scales2)?;
        let units = Component::ALL.map(|component| component.partons(Complex64::ONE));
        for (index, point) in self.contour.points().to_vec().into_iter().enumerate() {
            path.follow(point.n, units, |scale, evolved| {
                for (component, partons) in Component::ALL.into_iter().zip(&evolved) {
                    let column = self.column(component, index);
                    rows(index, scale, partons, &mut |row, value| {
                        let entry = point.weight * value;
                        self.matrix[(row, column)] += entry.im;
                        self.matrix[(row, column + 1)] += entry.re;
                    });
                }
            });
        }
        Ok(())
    }

    /// The cross sections of `bins`.
    pub fn cross_sections(
        sums: &Sums,
        mean: &SubTable,
        theory: &Theory,
        contour: Contour,
        bins: &[usize],
    ) -> Result<Self, LandauPole> {
        let transform = Transform::new(&sums.layout, sums.flavours, &contour, theory.factors);
        let (mut scales2, mut nodes) = (Vec::new(), Vec::new());
        for (row, &bin) in bins.iter().enumerate() {
            let scales = sums.layout.bins()[bin].scale.scales2();
            for (scale2, moments) in scales.into_iter().zip(transform.moments(mean, bin)) {
                let couplings = theory.couplings(scale2)?;
                nodes.push((
                    row,
                    moments.iter().map(|orders| orders.total(couplings)).collect::<Vec<_>>(),
                ));
                scales2.push(scale2);
            }
        }
        let mut folded = Self::empty(contour, bins.len());
        folded.fill(
            &theory.densities,
            &theory.factorisation_scales2(&scales2),
            |point, scale, partons, add| {
                let (row, moments) = &nodes[scale];
                add(
                    *row,
                    moments[point]
                        .zip(Channels::of_densities(partons, sums.flavours), |m, f| m * f)
                        .sum(),
                );
            },
        )?;
        Ok(folded)
    }

    /// x·g(x) at one scale.
    pub fn gluon(
        densities: &Densities,
        contour: Contour,
        xs: &[f64],
        scale2: f64,
    ) -> Result<Self, LandauPole> {
        let powers: Vec<_> = xs.iter().map(|&x| contour.powers(x)).collect();
        let mut folded = Self::empty(contour, xs.len());
        folded.fill(densities, &[scale2], |point, _, partons, add| {
            for (row, powers) in powers.iter().enumerate() {
                add(row, powers[point] * partons.gluon);
            }
        })?;
        Ok(folded)
    }

    pub fn contour(&self) -> &Contour {
        &self.contour
    }

    /// What moments of one component add to the observables.
    fn apply(&self, component: Component, moment: impl Fn(Complex64) -> Complex64) -> DVector<f64> {
        let parts =
            self.contour.points().iter().map(|point| moment(point.n)).flat_map(|m| [m.re, m.im]);
        let parts = DVector::from_iterator(2 * self.contour.points().len(), parts);
        self.matrix.columns(self.column(component, 0), parts.len()) * parts
    }

    pub fn values(&self, input: &Input) -> DVector<f64> {
        let parts =
            Component::ALL.map(|component| self.apply(component, |n| input.moment(component, n)));
        parts.iter().sum()
    }

    /// One column for each parameter.
    pub fn derivatives(&self, input: &Input, parameters: &[Parameter]) -> DMatrix<f64> {
        let mut derivatives = DMatrix::zeros(self.matrix.nrows(), parameters.len());
        for (index, &Parameter { component, term, field }) in parameters.iter().enumerate() {
            let term = &input.terms(component)[term];
            derivatives.set_column(index, &self.apply(component, |n| term.derivative(field, n)));
        }
        derivatives
    }
}
