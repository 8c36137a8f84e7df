//! All of a session that can change without new events.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::{Model, Parameter, Role};
use crate::predict::ContourChoice;
use crate::qcd::{Input, Theory};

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
    pub contour: ContourChoice,
    pub model: Model,
    pub method: Method,
    /// The bins that the fit leaves out.
    pub excluded: BTreeSet<usize>,
    /// The μ² at which fitted densities are shown.
    pub band_scale2: f64,
}

impl Setup {
    pub fn input(&self) -> Option<&Input> {
        self.theory.densities.input()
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
        let Some(input) = self.theory.densities.input_mut() else { return Ok(()) };
        let mut changed = input.clone();
        parameter.set(&mut changed, value);
        self.model.complete(&mut changed).map_err(|refusal| refusal.to_string())?;
        *input = changed;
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
