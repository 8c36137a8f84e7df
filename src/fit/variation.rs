//! Another choice of a fit's assumptions, such as a mass, a cut or a further parameter.

use serde::Deserialize;

use super::{Model, Parameter, Role, Tie};
use crate::qcd::{Component, Field, Monomial, Theory};

/// It decides how a variation's change counts in the errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
pub enum VariationKind {
    #[default]
    Model,
    Parametrisation,
}

/// One other choice of a fit's assumptions.
#[derive(Clone, Debug, PartialEq)]
pub struct Variation {
    pub name: String,
    pub kind: VariationKind,
    /// These are fixed at these values.
    pub values: Vec<(Parameter, f64)>,
    /// Each replaces the parameter's role.
    pub ties: Vec<(Parameter, Tie)>,
    pub free: Vec<Parameter>,
    /// Each adds this power of x, with a free coefficient, to the polynomial of a density's first term.
    pub extra: Vec<(Component, f64)>,
    /// Another input scale μ².
    pub scale2: Option<f64>,
    /// Another cut on the Q² of every inclusive measurement.
    pub q2_min: Option<f64>,
}

impl Variation {
    /// Makes all of its changes but that of the cut on Q². The error says why it cannot.
    pub fn apply(&self, theory: &mut Theory, model: &mut Model) -> Result<(), String> {
        let input = theory.densities.input_mut().ok_or("the densities have no parameters")?;
        input.scale2 = self.scale2.unwrap_or(input.scale2);
        let fixed = self.values.iter().map(|(parameter, _)| parameter);
        let tied = self.ties.iter().map(|(parameter, _)| parameter);
        for parameter in fixed.chain(tied).chain(&self.free) {
            if model.role(*parameter) == Role::SumRule {
                return Err(format!("{parameter} is set by a sum rule"));
            }
            model.free.retain(|other| other != parameter);
            model.ties.remove(parameter);
        }
        self.values.iter().for_each(|&(parameter, value)| parameter.set(input, value));
        model.ties.extend(self.ties.iter().copied());
        model.free.extend(&self.free);
        for &(component, power) in &self.extra {
            let name = component.name();
            let term =
                input.terms_mut(component).first_mut().ok_or(format!("{name} has no term"))?;
            if power == 0.0 || term.poly.iter().any(|monomial| monomial.power == power) {
                return Err(format!("the polynomial of {name} has the power {power} already"));
            }
            let field = Field::Coefficient(term.poly.len());
            term.poly.push(Monomial { power, coefficient: 0.0 });
            model.free.push(Parameter::Term { component, term: 0, field });
        }
        let follows = |tie: &&Tie| !matches!(model.role(tie.to), Role::Free | Role::Fixed);
        if let Some(tie) = model.ties.values().find(follows) {
            return Err(format!("{} itself follows from other parameters", tie.to));
        }
        model.complete(input).map_err(|refusal| refusal.to_string())?;
        let scale2 = input.scale2;
        theory.densities.alpha_s(scale2).and_then(|_| theory.check()).map_err(|why| why.to_string())
    }
}
