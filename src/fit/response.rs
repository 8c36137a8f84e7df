//! Cross sections or densities as functions of the parameters, with their derivatives.
//!
//! They are a [`Folded`] matrix times the moments of the input. The parameters of the input change
//! only those moments, but αs and the masses change the matrix, which is therefore interpolated along
//! their [`Axes`].

use nalgebra::{DMatrix, DVector, RowDVector};

use super::axes::Axes;
use super::folded::Folded;
use super::pairs::{FoldedPairs, InputMoments};
use super::{Model, Parameter, Refusal};
use crate::numerics::mellin::{Contour, Points};
use crate::qcd::{Component, Densities, Field, Input, Term, Unavailable};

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

    /// What the matrices give whatever the input, each with its weight.
    fn constants(&self, weights: &[f64]) -> DVector<f64> {
        let mut sums = DVector::zeros(self.folded[0].rows());
        for (folded, weight) in self.folded.iter().zip(weights) {
            sums.iter_mut().zip(&folded.constant).for_each(|(sum, value)| *sum += weight * value);
        }
        sums
    }

    /// As [`Folded::accumulate`], for all matrices, each with its weight.
    fn accumulate(&self, sums: &mut [f64], weights: &[f64], component: Component, moments: &[f64]) {
        for (folded, &weight) in self.folded.iter().zip(weights) {
            folded.accumulate(sums, weight, component, moments);
        }
    }

    /// What the matrices give, each with its weight.
    fn linear_sum(&self, moments: &InputMoments, weights: &[f64]) -> DVector<f64> {
        let mut sums = self.constants(weights);
        for (component, moments) in Component::ALL.into_iter().zip(moments) {
            self.accumulate(sums.as_mut_slice(), weights, component, moments);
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
        let add_pairs = |sums: &mut DVector<f64>, weights: &[f64]| {
            for (tangent, &weight) in tangents.iter().zip(weights) {
                tangent.add_values(sums.as_mut_slice(), weight);
            }
        };
        let weights = self.axes.weights(input, None);
        let mut values = self.constants(&weights);
        let count = values.len();
        let mut derivatives = DMatrix::zeros(count, model.free.len());
        // The chain rule, for the derivative by a parameter that has these slopes by the free ones.
        let mut add_derivative = |column: &[f64], factor: f64, slopes: &RowDVector<f64>| {
            let columns = derivatives.as_mut_slice().chunks_mut(count).zip(slopes);
            for (sums, slope) in columns.filter(|(_, slope)| **slope != 0.0) {
                add_scaled(sums, factor * slope, column);
            }
        };
        let moving = model.slopes(input);
        for (component, own) in Component::ALL.into_iter().zip(&moments) {
            // The moments and all their derivatives go through the component's matrix in one pass.
            let terms = input.terms(component);
            let mut rows = own.clone();
            let mut places = Vec::new();
            for (parameter, slopes) in &moving {
                let Parameter::Term { component: moved, term, field } = *parameter else {
                    continue;
                };
                if moved != component {
                    continue;
                }
                // The derivative of a lone term by its normalisation is the term itself.
                if field == Field::A && terms.len() == 1 && terms[0].a.abs() > 1e-100 {
                    places.push((0, terms[0].a.recip(), slopes));
                    continue;
                }
                let start = rows.len();
                rows.resize(start + own.len(), 0.0);
                terms[term].add_moments(&self.points, Some(field), &mut rows[start..]);
                places.push((start / own.len(), 1.0, slopes));
            }
            let mut columns = vec![0.0; rows.len() / own.len() * count];
            self.accumulate(&mut columns, &weights, component, &rows);
            add_scaled(values.as_mut_slice(), 1.0, &columns[..count]);
            for (column, row) in columns.chunks_mut(count).zip(rows.chunks(own.len())) {
                for (tangent, &weight) in tangents.iter().zip(&weights) {
                    tangent.add_change(column, weight, component, row);
                }
            }
            for (place, factor, slopes) in places {
                add_derivative(&columns[place * count..][..count], factor, slopes);
            }
        }
        add_pairs(&mut values, &weights);
        for (parameter, slopes) in
            moving.iter().filter(|(one, _)| Parameter::OF_EVOLUTION.contains(one))
        {
            let weights = self.axes.weights(input, Some(*parameter));
            let mut column = self.linear_sum(&moments, &weights);
            add_pairs(&mut column, &weights);
            add_derivative(column.as_slice(), 1.0, slopes);
        }
        Ok((values, derivatives))
    }
}

/// sums += factor·values
fn add_scaled(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}
