//! The minimisation of a session's χ².

use nalgebra::DVector;

use super::minimiser::{Minimiser, Status};
use super::objective::Objective;
use super::{FitError, Parameter, Problem, Refusal, Setup};
use crate::predict::{ContourChoice, Predictor};
use crate::qcd::{Densities, Input};

/// The contour was chosen for the densities at the start. If it leaves a larger relative error than
/// this for the fitted ones, it is chosen again and the fit goes on.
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
        let mut fit = Self::start(Objective::new(problem)?).map_err(FitError::Start)?.checked();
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
        let limits =
            objective.model.free.iter().map(|&parameter| objective.limits(parameter)).collect();
        let at = objective.linearised(&values)?;
        Ok(Self {
            minimiser: Minimiser::new(values, limits, at),
            objective,
            final_checks: 0,
            inversion_error: 0.0,
        })
    }

    /// The same, with a check of its contour when it ends.
    pub(super) fn checked(self) -> Self {
        Self { final_checks: MOST_FINAL_CHECKS, ..self }
    }

    pub fn problem(&self) -> &Problem {
        &self.objective.problem
    }

    /// Another fit from the present values, with the same folded matrices.
    pub fn branch(&self, change: impl FnOnce(&mut Objective)) -> Result<Self, Refusal> {
        let mut objective = self.objective.clone();
        objective.base = self.position();
        change(&mut objective);
        if objective.has_drifted(&objective.base) {
            let parameters = objective.base.clone();
            objective.refold(&parameters, &self.problem().predictor_at(&parameters)?, false)?;
        }
        Self::start(objective)
    }

    /// The same fit from `parameters`, which differ from the present ones in `parameter` and in what
    /// follows from it. This is far quicker than a new fit. None if only a new fit will do.
    pub fn moved(&self, parameter: Parameter, parameters: Densities) -> Option<Self> {
        let ties = self.objective.model.ties.iter();
        let tied = ties.filter(|(_, tie)| tie.to == parameter).map(|(&tied, _)| tied);
        if !tied.chain([parameter]).all(|one| self.objective.can_move(one)) {
            return None;
        }
        let fit = self.branch(|objective| objective.base = parameters).ok()?;
        Some(Self { inversion_error: self.inversion_error, ..fit.checked() })
    }

    /// The present values of all parameters, as [`Setup::parameters`].
    pub(super) fn position(&self) -> Densities {
        // The minimiser only stands where the objective has a value.
        self.objective
            .parameters(&self.minimiser.values)
            .unwrap_or_else(|_| self.objective.base.clone())
    }

    /// The densities at the present values of the parameters.
    pub fn densities(&self) -> Densities {
        self.setup().theory.densities
    }

    /// The densities for other values of the free parameters.
    pub fn densities_at(&self, values: &[f64]) -> Result<Densities, Refusal> {
        let parameters = self.objective.parameters(&DVector::from_column_slice(values))?;
        Ok(self.problem().setup.at(&parameters).theory.densities)
    }

    /// For each eigenvector of the correlation matrix, the free parameters at `share` of its error to
    /// either side. There are none unless the fit has converged.
    pub fn along_eigenvectors(&self, share: f64) -> Vec<[Vec<f64>; 2]> {
        let Some(covariance) = self.covariance().filter(|matrix| !matrix.is_empty()) else {
            return Vec::new();
        };
        let errors = covariance
            .diagonal()
            .map(|variance| if variance > 0.0 { variance.sqrt() } else { 1.0 });
        let eigen = covariance.component_div(&(&errors * errors.transpose())).symmetric_eigen();
        let mut order: Vec<usize> = (0..errors.len()).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
        // A parameter that a bound holds has no direction of its own, and does not move.
        let moves = covariance.diagonal().map(|variance| f64::from(variance > 0.0));
        order.truncate(moves.sum() as usize);
        let pair = |k: usize| {
            let step = eigen.eigenvectors.column(k).component_mul(&errors).component_mul(&moves)
                * eigen.eigenvalues[k].max(0.0).sqrt();
            [share, -share].map(|share| (&self.minimiser.values + &step * share).data.into())
        };
        order.into_iter().map(pair).collect()
    }

    /// The setup from which a new fit would start where this one stands.
    pub fn setup(&self) -> Setup {
        self.problem().setup.at(&self.position())
    }

    /// The cross sections of all bins for other parameters of the input, evolution included. None if
    /// nothing is free, or if αs or a mass is too far from the fit's.
    pub fn folded_sigmas(&self, input: &Input) -> Option<Vec<f64>> {
        Some(self.objective.folded_sigmas(input)?.data.into())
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
        self.minimiser.step(|values| self.objective.linearised(values));
        let parameters = self.position();
        let is_final = !self.is_running() && self.final_checks > 0;
        let has_drifted = self.objective.has_drifted(&parameters);
        if has_drifted || is_final {
            self.final_checks -= u8::from(is_final);
            if let Err(refusal) = self.follow(&parameters, has_drifted) {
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

    /// Folds the matrices anew for `parameters`, if those have moved too far from the ones that the
    /// matrices were made for, or if the matrices are no longer exact enough.
    fn follow(&mut self, parameters: &Densities, has_drifted: bool) -> Result<(), Refusal> {
        if let Some(objective) = self.objective.with_shared_matrices(parameters) {
            return self.resume_with(objective);
        }
        // A fit that starts at its minimum ends where the exact cross sections are known already.
        let predictor = if *parameters == self.problem().setup.parameters() {
            self.problem().predictor.clone()
        } else {
            self.problem().predictor_at(parameters)?.into()
        };
        // On the way, a check would cost more than the steps themselves.
        let is_on_the_way = self.is_running() && self.final_checks > 0;
        let can_improve = self.problem().setup.contour == ContourChoice::Auto
            || Parameter::OF_EVOLUTION
                .iter()
                .any(|&parameter| self.objective.model.moves(parameter));
        if has_drifted || can_improve && self.error_against(&predictor) > TOLERANCE {
            let mut objective = self.objective.clone();
            objective.refold(parameters, &predictor, is_on_the_way)?;
            self.resume_with(objective)?;
        }
        if !is_on_the_way {
            self.inversion_error = self.error_against(&predictor);
        }
        Ok(())
    }

    fn resume_with(&mut self, objective: Objective) -> Result<(), Refusal> {
        self.minimiser.resume(objective.linearised(&self.minimiser.values)?);
        self.objective = objective;
        Ok(())
    }

    /// The largest relative difference between a fitted cross section and the exact one of `predictor`.
    fn error_against(&self, predictor: &Predictor) -> f64 {
        let folded = self.position().input().and_then(|input| self.folded_sigmas(input));
        let sigmas = folded.unwrap_or_else(|| predictor.sigmas_on(&self.problem().contour));
        let bins = self.problem().comparison.targets.iter().map(|target| target.bin);
        bins.map(|bin| (sigmas[bin] / predictor.sigmas()[bin] - 1.0).abs()).fold(0.0, f64::max)
    }
}
