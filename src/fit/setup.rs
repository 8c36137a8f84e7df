//! All of a session that can change without new events.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::{Held, Model, Parameter, Role, Variation};
use crate::partonic::Partonic;
use crate::predict::{ContourChoice, Predictor};
use crate::qcd::{Densities, Input, Theory, Unavailable};

/// The deviation r of a point, in χ² = rᵀV⁻¹r with V in relative errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum ChiSquare {
    /// r = ln(data/theory), as in H1's jet fits
    #[default]
    LogNormal,
    /// r = 1 − theory/data; normalisation errors then pull a fit downwards
    Gaussian,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Method {
    pub chi2: ChiSquare,
    /// The rise of χ² that defines the errors.
    pub delta_chi2: f64,
    /// Whether the Monte Carlo errors of the moments enter V.
    pub monte_carlo_errors: bool,
}

impl Method {
    pub const DELTA_CHI2: std::ops::RangeInclusive<f64> = 0.001..=10_000.0;
}

#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    /// With the densities that a fit starts from.
    pub theory: Theory,
    /// The parameters, if αs is to move the cross sections but not the densities.
    pub held: Option<Held>,
    pub contour: ContourChoice,
    pub model: Model,
    pub method: Method,
    /// The bins that the fit leaves out.
    pub excluded: BTreeSet<usize>,
    /// Other choices of these assumptions, which give a fit errors beyond the experimental ones.
    pub variations: Vec<Variation>,
    /// The μ² at which fitted densities are shown.
    pub band_scale2: f64,
}

impl Setup {
    /// Whether it gives the same cross sections from the same moments as `other`.
    pub fn predicts_as(&self, other: &Self) -> bool {
        self.theory == other.theory && self.held == other.held && self.contour == other.contour
    }

    /// The values of all parameters. There are none for densities that are known only in x, unless
    /// those are held.
    pub fn input(&self) -> Option<&Input> {
        self.held.as_ref().map(|Held(input)| &**input).or(self.theory.densities.input())
    }

    /// The parameters in the form that a fit moves. Unless the densities are held, these are the densities.
    pub fn parameters(&self) -> Densities {
        match &self.held {
            Some(held) => held.parameters(&self.theory),
            None => self.theory.densities.clone(),
        }
    }

    /// The same setup at other [`Self::parameters`].
    pub fn at(&self, parameters: &Densities) -> Self {
        let mut setup = self.clone();
        if let Some(input) = parameters.input() {
            setup.set_input(input.clone());
        }
        setup
    }

    fn set_input(&mut self, input: Input) {
        if let Some(held) = &mut self.held {
            *held.0 = input;
            held.apply(&mut self.theory.densities);
        } else if let Some(own) = self.theory.densities.input_mut() {
            *own = input;
        }
    }

    /// Whether the cross sections take another αs than the densities have.
    pub fn has_second_alpha_s(&self) -> bool {
        self.held
            .as_ref()
            .is_some_and(|held| Held::new(&self.theory.densities).as_ref() != Ok(held))
    }

    /// `partonic` with the αs of this setup.
    pub fn coupled(&self, partonic: Partonic) -> Partonic {
        match &self.held {
            Some(held) => held.recouple(partonic, &self.theory),
            None => partonic,
        }
    }

    pub fn predictor(&self, partonic: Partonic) -> Result<Predictor, Unavailable> {
        Predictor::new(self.coupled(partonic), self.theory.clone())
    }

    /// The error says why the parameter cannot be changed by itself.
    fn require_independent(&self, parameter: Parameter) -> Result<(), String> {
        match self.model.role(parameter) {
            Role::Free | Role::Fixed => Ok(()),
            role => Err(format!("{parameter} is {role}")),
        }
    }

    /// Parameters that follow from it change too. On an error nothing changes.
    pub fn set_value(&mut self, parameter: Parameter, value: f64) -> Result<(), String> {
        self.require_independent(parameter)?;
        let Some(mut changed) = self.input().cloned() else { return Ok(()) };
        parameter.set(&mut changed, value);
        self.model.complete(&mut changed).map_err(|refusal| refusal.to_string())?;
        self.set_input(changed);
        Ok(())
    }

    pub fn set_free(&mut self, parameter: Parameter, is_free: bool) -> Result<(), String> {
        self.require_independent(parameter)?;
        if !is_free {
            self.model.free.retain(|&other| other != parameter);
        } else if !self.model.free.contains(&parameter) {
            self.model.free.push(parameter);
        }
        Ok(())
    }
}
