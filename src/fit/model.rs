//! Which parameters are free, and how the others follow them.

use std::collections::BTreeMap;

use nalgebra::RowDVector;
use serde::Deserialize;

use super::Parameter;
use crate::numerics::interval::Interval;
use crate::qcd::{Component, Field, Input, Masses, Unavailable};

/// A parameter is `factor` times the parameter `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tie {
    pub to: Parameter,
    pub factor: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SumRules {
    /// The partons carry the proton's momentum. This fixes `gluon.a`.
    pub momentum: bool,
    /// There are two u and one d valence quark. This fixes `u_valence.a` and `d_valence.a`.
    pub valence: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Free,
    Fixed,
    Tied(Tie),
    SumRule,
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Free => f.write_str("free"),
            Self::Fixed => f.write_str("fixed"),
            Self::Tied(tie) => write!(f, "tied to {}", tie.to),
            Self::SumRule => f.write_str("set by a sum rule"),
        }
    }
}

/// Why χ² has no value at some parameters.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("the prediction for bin {} is not positive", .0 + 1)]
    NotPositive(usize),
    #[error("{0} leaves the range from {min} to {max}", min = .1.min, max = .1.max)]
    OutOfRange(Parameter, Interval),
    #[error("a pole at n = {0:.2} comes too near the contour")]
    Pole(f64),
    #[error(
        "the sum rule for {0} has no solution: its integral diverges at small x, or the term is missing"
    )]
    SumRule(Parameter),
    #[error("{0}")]
    Scale(#[from] Unavailable),
    #[error("{0} moves too far in one step")]
    TooFar(Parameter),
}

/// Σ weight·(n-th moment of the component) = `total`, solved for the normalisation of `fixes`.
struct SumRule {
    fixes: Component,
    n: f64,
    total: f64,
}

impl SumRule {
    fn weight(&self, component: Component) -> f64 {
        match (self.fixes, component) {
            (Component::Gluon, Component::UBar | Component::DBar | Component::Strange) => 2.0,
            (Component::Gluon, _) => 1.0,
            (own, other) => f64::from(own == other),
        }
    }

    fn slope(&self, input: &Input, parameter: Parameter) -> f64 {
        match parameter {
            Parameter::Term { component, term, field } if self.weight(component) > 0.0 => {
                self.weight(component)
                    * input.terms(component)[term].derivative(field, self.n.into()).re
            }
            _ => 0.0,
        }
    }

    fn impose(&self, input: &mut Input) -> Result<(), Refusal> {
        let parameter = Parameter::normalisation(self.fixes);
        let counted =
            || Component::ALL.into_iter().filter(|&component| self.weight(component) > 0.0);
        let diverges =
            |component| input.terms(component).iter().any(|term| term.rightmost_pole() >= self.n);
        if input.terms(self.fixes).is_empty() || counted().any(diverges) {
            return Err(Refusal::SumRule(parameter));
        }
        input.terms_mut(self.fixes)[0].set(Field::A, 0.0);
        let others: f64 = counted()
            .map(|component| self.weight(component) * input.moment(component, self.n.into()).re)
            .sum();
        let value = (self.total - others) / self.slope(input, parameter);
        parameter.set(input, value);
        if value.is_finite() { Ok(()) } else { Err(Refusal::SumRule(parameter)) }
    }
}

/// Which parameters move in a fit. Each has exactly one [`Role`], and a parameter can only be tied
/// to one that is free or fixed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model {
    pub free: Vec<Parameter>,
    /// Both ends are allowed.
    pub bounds: BTreeMap<Parameter, Interval>,
    pub ties: BTreeMap<Parameter, Tie>,
    pub sum_rules: SumRules,
}

impl Model {
    /// In the order in which they are imposed.
    fn rules(&self) -> impl Iterator<Item = SumRule> {
        let SumRules { momentum, valence } = self.sum_rules;
        let all = [
            (valence, Component::UValence, 1.0, 2.0),
            (valence, Component::DValence, 1.0, 1.0),
            (momentum, Component::Gluon, 2.0, 1.0),
        ];
        all.into_iter()
            .filter_map(|(imposed, fixes, n, total)| imposed.then_some(SumRule { fixes, n, total }))
    }

    pub fn role(&self, parameter: Parameter) -> Role {
        match self.ties.get(&parameter) {
            Some(&tie) => Role::Tied(tie),
            None if self.rules().any(|rule| Parameter::normalisation(rule.fixes) == parameter) => {
                Role::SumRule
            }
            None if self.free.contains(&parameter) => Role::Free,
            None => Role::Fixed,
        }
    }

    pub fn limits(&self, parameter: Parameter) -> Interval {
        parameter.limits().intersection(self.bounds.get(&parameter).copied().unwrap_or_default())
    }

    /// Sets the parameters that follow from others, and checks all against their limits.
    pub fn complete(&self, input: &mut Input) -> Result<(), Refusal> {
        for (parameter, tie) in &self.ties {
            parameter.set(input, tie.factor * tie.to.get(input));
        }
        let check = |input: &Input, parameter: Parameter| {
            let limits = self.limits(parameter);
            (limits.min..=limits.max)
                .contains(&parameter.get(input))
                .then_some(())
                .ok_or(Refusal::OutOfRange(parameter, limits))
        };
        let (ruled, others): (Vec<_>, Vec<_>) =
            Parameter::all(input).into_iter().partition(|&p| self.role(p) == Role::SumRule);
        others.into_iter().try_for_each(|parameter| check(input, parameter))?;
        let Masses { charm, bottom, top } = input.masses;
        for (parameter, mass, next) in [
            (Parameter::CharmMass, charm, bottom),
            (Parameter::BottomMass, bottom, top.unwrap_or(f64::INFINITY)),
        ] {
            if mass >= next && input.has_terms() {
                let range = self.limits(parameter).intersection(Interval::new(0.0, next));
                return Err(Refusal::OutOfRange(parameter, range));
            }
        }
        self.rules().try_for_each(|rule| rule.impose(input))?;
        ruled.into_iter().try_for_each(|parameter| check(input, parameter))
    }

    /// Each parameter that moves with the free ones, with its derivatives by them.
    pub fn slopes(&self, input: &Input) -> Vec<(Parameter, RowDVector<f64>)> {
        let unit = |parameter, size: f64| {
            RowDVector::from_fn(
                self.free.len(),
                |_, k| if self.free[k] == parameter { size } else { 0.0 },
            )
        };
        let mut slopes: Vec<_> =
            self.free.iter().map(|&parameter| (parameter, unit(parameter, 1.0))).collect();
        let moving = self.ties.iter().filter(|(_, tie)| self.free.contains(&tie.to));
        slopes.extend(moving.map(|(&parameter, tie)| (parameter, unit(tie.to, tie.factor))));
        for rule in self.rules() {
            let parameter = Parameter::normalisation(rule.fixes);
            let change = (slopes.iter())
                .fold(RowDVector::zeros(self.free.len()), |sum, (other, slope)| {
                    sum + slope * rule.slope(input, *other)
                });
            slopes.push((parameter, change / -rule.slope(input, parameter)));
        }
        slopes
    }

    /// Whether `parameter` is free, or tied to one that is.
    pub fn moves(&self, parameter: Parameter) -> bool {
        self.free.contains(&self.ties.get(&parameter).map_or(parameter, |tie| tie.to))
    }
}
