//! Cross sections or densities as functions of the parameters, with their derivatives.
//!
//! They are a [`Folded`] matrix times the moments of the input. The parameters of the input change
//! only those moments, but αs changes the matrix, which is therefore interpolated in αs.

use std::sync::LazyLock;

use nalgebra::{DMatrix, DVector};

use super::folded::Folded;
use super::pairs::{FoldedPairs, InputMoments};
use super::{Model, Parameter, Refusal};
use crate::numerics::interpolation::Lagrange;
use crate::numerics::mellin::{Contour, Points};
use crate::qcd::{Component, Densities, Input, Term, Unavailable};

/// If αs moves, the folded matrix is interpolated between these multiples of its present value.
/// They crowd in the middle, where the fit ends and its derivative gives the error.
const COUPLING_NODES: [f64; 5] = [0.96, 0.992, 1.0, 1.008, 1.04];
static IN_COUPLING: LazyLock<Lagrange<5>> = LazyLock::new(|| Lagrange::new(COUPLING_NODES));

pub struct Response {
    contour: Contour,
    points: Points,
    /// The αs that the matrices were folded around.
    alpha_s: f64,
    /// One for each of [`COUPLING_NODES`] if αs moves, and else one.
    folded: Vec<Folded>,
    /// The terms of each component at the start, with their moments. Most of them never move.
    known: [Vec<(Term, Vec<f64>)>; Component::ALL.len()],
}

impl Response {
    /// `fold` is called with `densities`, and with copies at other αs if the `model` moves it.
    pub fn new(
        contour: Contour,
        densities: &Densities,
        model: &Model,
        fold: impl Fn(&Contour, Densities) -> Result<Folded, Unavailable>,
    ) -> Result<Self, Unavailable> {
        let factors = if model.moves_alpha_s() { &COUPLING_NODES[..] } else { &[1.0] };
        let mut folded = Vec::new();
        for factor in factors {
            let mut densities = densities.clone();
            let Some(input) = densities.input_mut() else { break };
            input.alpha_s.value *= factor;
            folded.push(fold(&contour, densities)?);
        }
        let points = Points::new(&contour);
        let with_moments = |term: &Term| {
            let mut moments = vec![0.0; points.row_length()];
            term.add_moments(&points, None, &mut moments);
            (term.clone(), moments)
        };
        let known = Component::ALL.map(|component| {
            densities
                .input()
                .into_iter()
                .flat_map(|input| input.terms(component))
                .map(with_moments)
                .collect()
        });
        let alpha_s = densities.input().map_or(1.0, |input| input.alpha_s.value);
        Ok(Self { contour, points, alpha_s, folded, known })
    }

    pub fn contour(&self) -> &Contour {
        &self.contour
    }

    /// How far αs is from the middle of the nodes, as a share of the way to the last one.
    pub fn coupling_drift(&self, input: &Input) -> f64 {
        (input.alpha_s.value / self.alpha_s - 1.0).abs() / (COUPLING_NODES[4] - 1.0)
    }

    /// The weight of each of the matrices at the αs of `input`, or with `by_coupling` its derivative
    /// by αs.
    fn weights(&self, input: &Input, by_coupling: bool) -> [f64; COUPLING_NODES.len()] {
        let position = input.alpha_s.value / self.alpha_s;
        match (self.folded.len(), by_coupling) {
            (1, _) => [f64::from(!by_coupling); COUPLING_NODES.len()],
            (_, false) => IN_COUPLING.weights(position),
            (_, true) => IN_COUPLING.slopes(position).map(|slope| slope / self.alpha_s),
        }
    }

    fn moments(&self, input: &Input) -> Result<InputMoments, Refusal> {
        if self.coupling_drift(input) > 1.2 {
            return Err(Refusal::Coupling);
        }
        Ok(Component::ALL.map(|component| {
            let mut moments = vec![0.0; self.points.row_length()];
            for (index, term) in input.terms(component).iter().enumerate() {
                match self.known[component as usize].get(index).filter(|(known, _)| known == term) {
                    Some((_, own)) => {
                        moments.iter_mut().zip(own).for_each(|(sum, more)| *sum += more);
                    }
                    None => term.add_moments(&self.points, None, &mut moments),
                }
            }
            moments
        }))
    }

    /// What the matrices give, each with its weight.
    fn linear_sum(&self, moments: &InputMoments, weights: &[f64]) -> DVector<f64> {
        let mut sums = DVector::zeros(self.folded[0].rows());
        for (folded, weight) in self.folded.iter().zip(weights) {
            sums.iter_mut().zip(&folded.constant).for_each(|(sum, value)| *sum += weight * value);
        }
        for (component, moments) in Component::ALL.into_iter().zip(moments) {
            for (folded, &weight) in self.folded.iter().zip(weights) {
                folded.accumulate(sums.as_mut_slice(), weight, component, moments);
            }
        }
        sums
    }

    /// What parts with two hadrons add to each of the matrices. Empty if there are none.
    fn pairs(&self) -> impl Iterator<Item = &FoldedPairs> {
        self.folded.iter().filter_map(|folded| folded.pairs.as_ref())
    }

    pub fn values(&self, input: &Input) -> Result<DVector<f64>, Refusal> {
        let moments = self.moments(input)?;
        let weights = self.weights(input, false);
        let mut sums = self.linear_sum(&moments, &weights);
        for (pairs, weight) in self.pairs().zip(weights) {
            pairs.add_values(sums.as_mut_slice(), weight, &moments);
        }
        Ok(sums)
    }

    /// The observables, and their derivatives by the model's free parameters in columns.
    pub fn at(
        &self,
        input: &Input,
        model: &Model,
    ) -> Result<(DVector<f64>, DMatrix<f64>), Refusal> {
        let moments = self.moments(input)?;
        let tangents: Vec<_> = self.pairs().map(|pairs| pairs.tangent(&moments)).collect();
        let sum = |by_coupling: bool| {
            let weights = self.weights(input, by_coupling);
            let mut sums = self.linear_sum(&moments, &weights);
            for (tangent, weight) in tangents.iter().zip(weights) {
                tangent.add_values(sums.as_mut_slice(), weight);
            }
            sums
        };
        let values = sum(false);
        let mut derivatives = DMatrix::zeros(values.len(), model.free.len());
        for (parameter, slopes) in model.slopes(input) {
            let column = match parameter {
                Parameter::AlphaS => sum(true),
                Parameter::Term { component, term, field } => {
                    let mut column = DVector::zeros(values.len());
                    let mut moments = vec![0.0; self.points.row_length()];
                    input.terms(component)[term].add_moments(
                        &self.points,
                        Some(field),
                        &mut moments,
                    );
                    for (folded, weight) in self.folded.iter().zip(self.weights(input, false)) {
                        folded.accumulate(column.as_mut_slice(), weight, component, &moments);
                    }
                    for (tangent, weight) in tangents.iter().zip(self.weights(input, false)) {
                        tangent.add_change(column.as_mut_slice(), weight, component, &moments);
                    }
                    column
                }
            };
            for (mut sums, &slope) in
                derivatives.column_iter_mut().zip(&slopes).filter(|(_, slope)| **slope != 0.0)
            {
                sums.axpy(slope, &column, 1.0);
            }
        }
        Ok((values, derivatives))
    }
}
