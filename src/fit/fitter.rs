//! The minimisation of a session's χ².

use nalgebra::DVector;

use super::minimiser::{Minimiser, Status};
use super::objective::Objective;
use super::{FitError, Parameter, Problem, Refusal, Setup};
use crate::predict::{ContourChoice, Predictor, Theory};
use crate::qcd::Densities;

/// The matrices are folded anew if they leave a larger relative error at the end of the fit.
const TOLERANCE: f64 = 1e-6;
const MOST_FINAL_CHECKS: u8 = 4;

/// A fit, which moves one step at a time.
#[derive(Clone)]
pub struct Fit {
    pub(super) objective: Objective,
    pub(super) minimiser: Minimiser<Refusal>,
    /// How often the contour may still be checked against the fitted densities.
    final_checks: u8,
    /// The largest relative error of a fitted cross section at the last such check.
    pub(super) inversion_error: f64,
}

impl Fit {
    pub fn new(problem: Problem) -> Result<Self, FitError> {
        let mut fit = Self::start(Objective::new(problem)?).map_err(FitError::Start)?;
        fit.final_checks = MOST_FINAL_CHECKS;
        fit.inversion_error = fit.error_against(&fit.problem().predictor);
        Ok(fit)
    }

    fn start(objective: Objective) -> Result<Self, Refusal> {
        let value = |parameter: &Parameter| {
            objective.base.input().map_or(0.0, |input| parameter.get(input))
        };
        let values = DVector::from_iterator(
            objective.model.free.len(),
            objective.model.free.iter().map(value),
        );
        let limits = objective
            .model
            .free
            .iter()
            .map(|&parameter| objective.model.limits(parameter))
            .collect();
        let at = objective.at(&values)?;
        Ok(Self {
            minimiser: Minimiser::new(values, limits, at),
            objective,
            final_checks: 0,
            inversion_error: 0.0,
        })
    }

    pub fn problem(&self) -> &Problem {
        &self.objective.problem
    }

    /// Another fit from the present values, with the same folded matrices.
    pub(super) fn branch(&self, change: impl FnOnce(&mut Objective)) -> Result<Self, Refusal> {
        let mut objective = self.objective.clone();
        objective.base = self.densities();
        change(&mut objective);
        if objective.has_drifted(&objective.base) {
            objective.refold(&objective.predictor(objective.base.clone())?)?;
        }
        Self::start(objective)
    }

    /// At the present values.
    pub fn densities(&self) -> Densities {
        // The minimiser only stands where the objective has a value.
        self.objective
            .densities(&self.minimiser.values)
            .unwrap_or_else(|_| self.objective.base.clone())
    }

    /// The setup from which a new fit would start where this one stands.
    pub fn setup(&self) -> Setup {
        let setup = &self.problem().setup;
        Setup { theory: Theory { densities: self.densities(), ..setup.theory }, ..setup.clone() }
    }

    pub fn is_running(&self) -> bool {
        self.minimiser.status == Status::Running
    }

    pub fn has_converged(&self) -> bool {
        self.minimiser.status == Status::Converged
    }

    pub fn step(&mut self) {
        if !self.is_running() {
            return;
        }
        self.minimiser.step(|values| self.objective.at(values));
        let (densities, is_final) = (self.densities(), !self.is_running() && self.final_checks > 0);
        let has_drifted = self.objective.has_drifted(&densities);
        if has_drifted || is_final {
            self.final_checks -= u8::from(is_final);
            if let Err(refusal) = self.follow(densities, has_drifted) {
                self.minimiser.status = Status::Stalled(Some(refusal));
            }
        }
    }

    /// Steps until the fit has converged or cannot go on.
    pub fn run(mut self) -> Self {
        while self.is_running() {
            self.step();
        }
        self
    }

    /// Folds anew for `densities`, if they have drifted or the old matrices are not exact enough.
    fn follow(&mut self, densities: Densities, has_drifted: bool) -> Result<(), Refusal> {
        let predictor = self.objective.predictor(densities)?;
        let can_improve = self.problem().setup.contour == ContourChoice::Auto
            || self.objective.model.moves_alpha_s();
        if has_drifted || can_improve && self.error_against(&predictor) > TOLERANCE {
            let mut objective = self.objective.clone();
            objective.refold(&predictor)?;
            self.minimiser.resume(objective.at(&self.minimiser.values)?);
            self.objective = objective;
        }
        self.inversion_error = self.error_against(&predictor);
        Ok(())
    }

    fn error_against(&self, predictor: &Predictor) -> f64 {
        let Ok((sigmas, _)) = self.objective.predictions(&self.minimiser.values) else {
            return 0.0;
        };
        let bins = self.problem().comparison.targets.iter().map(|target| target.bin);
        bins.map(|bin| (sigmas[bin] / predictor.sigmas()[bin] - 1.0).abs()).fold(0.0, f64::max)
    }
}
