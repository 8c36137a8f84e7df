//! Cross sections or densities as functions of the parameters, with their derivatives.
//!
//! They are a [`Folded`] matrix times the moments of the input. The parameters of the input change
//! only those moments, but αs and the masses change the matrix, which is therefore interpolated along
//! their [`Axes`].

use nalgebra::{DMatrix, DVector};

use super::axes::Axes;
use super::folded::Folded;
use super::pairs::{FoldedPairs, InputMoments};
use super::{Model, Parameter, Refusal};
use crate::numerics::mellin::{Contour, Points};
use crate::qcd::{Component, Densities, Input, Term, Unavailable};

pub struct Response {
    contour: Contour,
    points: Points,
    pub axes: Axes,
    /// One for each of [`Axes::inputs`].
    folded: Vec<Folded>,
    /// The terms of each component at the start, with their moments. Most of them never move.
    known: [Vec<(Term, Vec<f64>)>; Component::ALL.len()],
}

impl Response {
    /// `fold` is called with `densities`, and with copies at other αs and masses if the `model` moves them.
    pub fn new(
        contour: Contour,
        densities: &Densities,
        model: &Model,
        fold: impl Fn(&Contour, Densities) -> Result<Folded, Unavailable>,
    ) -> Result<Self, Unavailable> {
        let axes = Axes::new(densities.input(), model);
        let mut folded = Vec::new();
        for input in densities.input().map(|centre| axes.inputs(centre)).unwrap_or_default() {
            let mut densities = densities.clone();
            densities.input_mut().into_iter().for_each(|own| *own = input.clone());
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
        Ok(Self { contour, points, axes, folded, known })
    }

    pub fn contour(&self) -> &Contour {
        &self.contour
    }

    fn moments(&self, input: &Input) -> Result<InputMoments, Refusal> {
        if let Some((parameter, _)) = self.axes.drift(input).filter(|&(_, drift)| drift > 1.2) {
            return Err(Refusal::TooFar(parameter));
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
        let weights = self.axes.weights(input, None);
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
        let sum = |by: Option<Parameter>| {
            let weights = self.axes.weights(input, by);
            let mut sums = self.linear_sum(&moments, &weights);
            for (tangent, weight) in tangents.iter().zip(weights) {
                tangent.add_values(sums.as_mut_slice(), weight);
            }
            sums
        };
        let values = sum(None);
        let mut derivatives = DMatrix::zeros(values.len(), model.free.len());
        for (parameter, slopes) in model.slopes(input) {
            let column = match parameter {
                Parameter::AlphaS | Parameter::CharmMass | Parameter::BottomMass => {
                    sum(Some(parameter))
                }
                Parameter::Term { component, term, field } => {
                    let mut column = DVector::zeros(values.len());
                    let mut moments = vec![0.0; self.points.row_length()];
                    input.terms(component)[term].add_moments(
                        &self.points,
                        Some(field),
                        &mut moments,
                    );
                    for (folded, weight) in self.folded.iter().zip(self.axes.weights(input, None)) {
                        folded.accumulate(column.as_mut_slice(), weight, component, &moments);
                    }
                    for (tangent, weight) in tangents.iter().zip(self.axes.weights(input, None)) {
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
