//! The parameters that a folded matrix depends on, and its interpolation in them.
//!
//! These are αs and the masses. The matrix is folded at a few values of each one that moves, with the
//! others held, and their changes are added. That neglects mixed terms, which vanish at the values that
//! it was folded around. A fit folds anew as it moves, and checks its end against the exact result.

use super::{Model, Parameter};
use crate::numerics::interpolation::Lagrange;
use crate::qcd::Input;

/// How far a parameter may move, relatively, before the matrices no longer serve.
const REACH: f64 = 0.04;

/// The multiples of a parameter's value at which matrices are folded.
enum Nodes {
    /// They crowd around 1, where the fit ends and the derivative gives the error.
    Coupling(Lagrange<5>),
    /// These are close together, and give a Taylor series. Wider ones would often straddle the step that
    /// a cross section has at NNLO where m² passes its Q². They lie upwards, away from the input scale.
    Mass(Lagrange<3>),
}

impl Nodes {
    fn of(parameter: Parameter) -> Self {
        if parameter == Parameter::AlphaS {
            Self::Coupling(Lagrange::new([0.96, 0.992, 1.0, 1.008, 1.04]))
        } else {
            Self::Mass(Lagrange::new([1.0, 1.002, 1.004]))
        }
    }

    fn factors(&self) -> &[f64] {
        match self {
            Self::Coupling(polynomial) => polynomial.nodes(),
            Self::Mass(polynomial) => polynomial.nodes(),
        }
    }

    fn weights(&self, position: f64) -> Vec<f64> {
        match self {
            Self::Coupling(polynomial) => polynomial.weights(position).into(),
            Self::Mass(polynomial) => polynomial.weights(position).into(),
        }
    }

    fn slopes(&self, position: f64) -> Vec<f64> {
        match self {
            Self::Coupling(polynomial) => polynomial.slopes(position).into(),
            Self::Mass(polynomial) => polynomial.slopes(position).into(),
        }
    }
}

struct Axis {
    parameter: Parameter,
    /// The value that the nodes are multiples of.
    centre: f64,
    nodes: Nodes,
}

impl Axis {
    fn position(&self, input: &Input) -> f64 {
        self.parameter.get(input) / self.centre
    }
}

pub struct Axes(Vec<Axis>);

impl Axes {
    /// Around `input`, for the parameters that `model` moves.
    pub fn new(input: Option<&Input>, model: &Model) -> Self {
        let axis = |parameter: Parameter| {
            Some(Axis { parameter, centre: parameter.get(input?), nodes: Nodes::of(parameter) })
        };
        let moving =
            Parameter::OF_EVOLUTION.into_iter().filter(|&parameter| model.moves(parameter));
        Self(moving.filter_map(axis).collect())
    }

    pub fn has(&self, parameter: Parameter) -> bool {
        self.0.iter().any(|axis| axis.parameter == parameter)
    }

    /// The inputs for which a matrix is needed. `centre` is the one that the axes were made around.
    pub fn inputs(&self, centre: &Input) -> Vec<Input> {
        let mut all = Vec::new();
        for axis in &self.0 {
            for factor in axis.nodes.factors() {
                let mut input = centre.clone();
                axis.parameter.set(&mut input, axis.centre * factor);
                all.push(input);
            }
        }
        if all.is_empty() { vec![centre.clone()] } else { all }
    }

    /// The parameter that is farthest from its centre, and how far, as a share of [`REACH`].
    pub fn drift(&self, input: &Input) -> Option<(Parameter, f64)> {
        let drift = |axis: &Axis| (axis.parameter, (axis.position(input) - 1.0).abs() / REACH);
        self.0.iter().map(drift).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The weight of the matrix of each of [`Self::inputs`] at `input`, or its derivative `by` a parameter.
    pub fn weights(&self, input: &Input, by: Option<Parameter>) -> Vec<f64> {
        let mut all = Vec::new();
        for axis in &self.0 {
            let position = axis.position(input);
            if let Some(parameter) = by {
                let is_own = f64::from(parameter == axis.parameter);
                all.extend(
                    axis.nodes.slopes(position).iter().map(|slope| is_own * slope / axis.centre),
                );
            } else {
                // Each axis after the first adds only its change from the centre.
                let is_later = !all.is_empty();
                let weights = axis.nodes.weights(position).into_iter().zip(axis.nodes.factors());
                all.extend(
                    weights.map(|(weight, &factor)| weight - f64::from(is_later && factor == 1.0)),
                );
            }
        }
        if all.is_empty() { vec![f64::from(by.is_none())] } else { all }
    }
}
