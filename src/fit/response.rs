//! Observables as functions of the parameters, with their derivatives.

use nalgebra::{DMatrix, DVector};

use super::folded::Folded;
use super::{Model, Parameter, Refusal};
use crate::mellin::{Complex64, Contour};
use crate::qcd::{Component, Densities, Input, LandauPole};

/// If αs moves, the folded matrix is interpolated between these multiples of its present value.
/// They crowd in the middle, where the fit ends and its derivative gives the error.
const COUPLING_NODES: [f64; 5] = [0.96, 0.992, 1.0, 1.008, 1.04];

pub struct Response {
    contour: Contour,
    /// With the value of αs that each was made for.
    folded: Vec<(f64, Folded)>,
}

impl Response {
    /// `fold` is called with `densities`, and with copies at other αs if the `model` moves it.
    pub fn new(
        contour: Contour,
        densities: &Densities,
        model: &Model,
        fold: impl Fn(&Contour, Densities) -> Result<Option<Folded>, LandauPole>,
    ) -> Result<Self, LandauPole> {
        let factors = if model.moves_alpha_s() { &COUPLING_NODES[..] } else { &[1.0] };
        let mut folded = Vec::new();
        for factor in factors {
            let mut densities = densities.clone();
            let Some(input) = densities.input_mut() else { break };
            input.alpha_s.value *= factor;
            let alpha_s = input.alpha_s.value;
            folded.extend(fold(&contour, densities)?.map(|matrix| (alpha_s, matrix)));
        }
        Ok(Self { contour, folded })
    }

    pub fn contour(&self) -> &Contour {
        &self.contour
    }

    /// How far αs is from the middle of the nodes, as a share of the way to the last one.
    pub fn coupling_drift(&self, input: &Input) -> f64 {
        let middle = self.folded[self.folded.len() / 2].0;
        (input.alpha_s.value / middle - 1.0).abs() / (COUPLING_NODES[4] - 1.0)
    }

    /// Each node's Lagrange polynomial at `alpha_s`, and its derivative.
    fn interpolation(&self, alpha_s: f64) -> Vec<(f64, f64)> {
        let polynomial = |&(own, _): &(f64, Folded)| {
            let others = self.folded.iter().filter(|(other, _)| *other != own);
            others.fold((1.0, 0.0), |(value, slope), (other, _)| {
                let (factor, rise) = ((alpha_s - other) / (own - other), (own - other).recip());
                (value * factor, slope * factor + value * rise)
            })
        };
        self.folded.iter().map(polynomial).collect()
    }

    fn parts(&self, moment: impl Fn(Complex64) -> Complex64) -> DVector<f64> {
        let parts =
            self.contour.points().iter().map(|point| moment(point.n)).flat_map(|m| [m.re, m.im]);
        DVector::from_iterator(2 * self.contour.points().len(), parts)
    }

    /// The observables, and their derivatives by the model's free parameters in columns.
    pub fn at(
        &self,
        input: &Input,
        model: &Model,
    ) -> Result<(DVector<f64>, DMatrix<f64>), Refusal> {
        if self.coupling_drift(input) > 1.2 {
            return Err(Refusal::Coupling);
        }
        let (rows, weights) = (self.folded[0].1.rows(), self.interpolation(input.alpha_s.value));
        let moments = Component::ALL.map(|component| self.parts(|n| input.moment(component, n)));
        let (mut values, mut by_coupling) = (DVector::zeros(rows), DVector::zeros(rows));
        for ((_, folded), (weight, slope)) in self.folded.iter().zip(&weights) {
            let mut here = DVector::zeros(rows);
            for (component, moments) in Component::ALL.into_iter().zip(&moments) {
                folded.accumulate(&mut here, 1.0, component, moments);
            }
            values.axpy(*weight, &here, 1.0);
            by_coupling.axpy(*slope, &here, 1.0);
        }
        let mut derivatives = DMatrix::zeros(rows, model.free.len());
        for (parameter, slopes) in model.slopes(input) {
            let mut column = by_coupling.clone();
            if let Parameter::Term { component, term, field } = parameter {
                let moments = self.parts(|n| input.terms(component)[term].derivative(field, n));
                column.fill(0.0);
                for ((_, folded), (weight, _)) in self.folded.iter().zip(&weights) {
                    folded.accumulate(&mut column, *weight, component, &moments);
                }
            }
            derivatives.ger(1.0, &column, &slopes.transpose(), 1.0);
        }
        Ok((values, derivatives))
    }
}
