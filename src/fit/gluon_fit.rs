//! The log-normal χ² of a session, and its minimisation.

use nalgebra::{DMatrix, DVector};

use super::folded::Folded;
use super::minimiser::{Linearised, Minimiser, Status};
use super::{GluonBand, Parameter};
use crate::data::Comparison;
use crate::qcd::{Densities, Field, Input, LandauPole};
use crate::table::{ContourChoice, SubTable, Sums, Theory};

/// A step may not bring a pole closer to the contour than this.
const LEAST_GAP: f64 = 0.3;
/// `Auto` chooses its contour anew when the rightmost pole has moved this far.
const POLE_DRIFT: f64 = 0.15;

/// What is fitted to what.
#[derive(Clone, Debug)]
pub struct Problem {
    /// With the densities to start from.
    pub theory: Theory,
    pub contour: ContourChoice,
    pub free: Vec<Parameter>,
    pub data: Comparison,
}

/// Why χ² has no value at some parameters.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("the prediction for bin {} is not positive", .0 + 1)]
    NotPositive(usize),
    #[error("{0} leaves the range 0 < c ≤ 100")]
    Exponent(Parameter),
    #[error("a pole at n = {0:.2} comes too near the contour")]
    Pole(f64),
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum FitError {
    #[error(transparent)]
    Scale(#[from] LandauPole),
    #[error("χ² has no value at the start: {0}")]
    Start(Refusal),
}

#[derive(Clone, Debug)]
pub struct Fitted {
    pub parameter: Parameter,
    pub start: f64,
    pub value: f64,
    pub error: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Trouble {
    pub reason: String,
    pub cure: &'static str,
}

#[derive(Clone, Debug)]
pub struct FitReport {
    /// Why the fit has not converged; none if it has.
    pub trouble: Option<Trouble>,
    pub chi2: f64,
    pub start_chi2: f64,
    pub points: usize,
    pub steps: usize,
    pub parameters: Vec<Fitted>,
    pub correlations: Option<DMatrix<f64>>,
    /// The fitted cross section of each bin that has data, with its index.
    pub sigmas: Vec<(usize, f64)>,
    pub band: GluonBand,
    /// The largest relative error that the contour leaves, at the fitted parameters.
    pub inversion_error: f64,
}

impl FitReport {
    pub fn degrees_of_freedom(&self) -> usize {
        self.points.saturating_sub(self.parameters.len())
    }
}

/// The χ² for one contour.
struct Objective<'a> {
    problem: &'a Problem,
    folded: Folded,
    /// The rightmost pole when the contour was chosen.
    pole: f64,
    inversion_error: f64,
}

impl Problem {
    fn input(&self, values: &DVector<f64>) -> Input {
        let mut input = self.theory.densities.input().clone();
        for (parameter, &value) in self.free.iter().zip(values) {
            parameter.set(&mut input, value);
        }
        input
    }
}

impl<'a> Objective<'a> {
    /// With a contour that suits `input`.
    fn new(
        problem: &'a Problem,
        sums: &Sums,
        mean: &SubTable,
        input: Input,
    ) -> Result<Self, LandauPole> {
        let theory =
            Theory { densities: Densities::new(input, problem.theory.order), ..problem.theory };
        let (contour, converged) = problem.contour.resolve(sums, mean, &theory)?;
        let bins: Vec<usize> = problem.data.targets.iter().map(|target| target.bin).collect();
        let folded = Folded::cross_sections(sums, mean, &theory, contour, &bins)?;
        let sigmas = folded.values(theory.densities.input());
        let errors =
            sigmas.iter().zip(&bins).map(|(sigma, &bin)| (sigma / converged[bin] - 1.0).abs());
        let inversion_error = errors.fold(0.0, f64::max);
        Ok(Self { problem, folded, pole: theory.densities.rightmost_pole(), inversion_error })
    }

    /// χ² = rᵀV⁻¹r with r = ln(data/theory), as in H1's jet fits (Eur. Phys. J. C75 (2015) 65).
    fn at(&self, values: &DVector<f64>) -> Result<Linearised, Refusal> {
        let Problem { free, data, .. } = self.problem;
        let input = self.problem.input(values);
        let is_unsound =
            |p: &&Parameter| p.field == Field::C && !Input::allows_exponent(p.get(&input));
        if let Some(&parameter) = free.iter().find(is_unsound) {
            return Err(Refusal::Exponent(parameter));
        }
        let pole = input.rightmost_pole();
        if pole > self.pole.max(self.folded.contour().shape().c() - LEAST_GAP) {
            return Err(Refusal::Pole(pole));
        }
        let sigmas = self.folded.values(&input);
        let mut columns = self.folded.derivatives(&input, free).insert_column(0, 0.0);
        for ((mut row, target), &sigma) in columns.row_iter_mut().zip(&data.targets).zip(&sigmas) {
            row /= -sigma;
            row[0] = (target.value / sigma).ln();
            if row.iter().any(|entry| !entry.is_finite()) {
                return Err(Refusal::NotPositive(target.bin));
            }
        }
        data.whiten(&mut columns);
        Ok(Linearised { residuals: columns.column(0).into(), jacobian: columns.remove_column(0) })
    }
}

pub struct Fit<'a> {
    sums: &'a Sums,
    mean: SubTable,
    objective: Objective<'a>,
    minimiser: Minimiser<Refusal>,
}

impl<'a> Fit<'a> {
    pub fn new(problem: &'a Problem, sums: &'a Sums) -> Result<Self, FitError> {
        let (mean, start) = (sums.mean(), problem.theory.densities.input());
        let objective = Objective::new(problem, sums, &mean, start.clone())?;
        let values =
            DVector::from_iterator(problem.free.len(), problem.free.iter().map(|p| p.get(start)));
        let at = objective.at(&values).map_err(FitError::Start)?;
        Ok(Self { sums, mean, objective, minimiser: Minimiser::new(values, at) })
    }

    /// Steps until the fit has converged or cannot go on.
    pub fn run(&mut self) -> Result<(), LandauPole> {
        // At the end the contour is checked against the fitted densities, which may take more steps.
        for _ in 0..3 {
            if self.minimiser.status != Status::Running {
                break;
            }
            while self.minimiser.status == Status::Running {
                self.minimiser.step(|values| self.objective.at(values));
                if (self.input().rightmost_pole() - self.objective.pole).abs() > POLE_DRIFT {
                    self.choose_contour()?;
                }
            }
            self.choose_contour()?;
        }
        Ok(())
    }

    fn input(&self) -> Input {
        self.objective.problem.input(&self.minimiser.values)
    }

    fn choose_contour(&mut self) -> Result<(), LandauPole> {
        let problem = self.objective.problem;
        let objective = Objective::new(problem, self.sums, &self.mean, self.input())?;
        let is_new = objective.folded.contour().shape() != self.objective.folded.contour().shape();
        if let Ok(at) = objective.at(&self.minimiser.values) {
            self.objective = objective;
            if is_new {
                self.minimiser.resume(at);
            }
        }
        Ok(())
    }

    fn trouble(&self) -> Option<Trouble> {
        const FEWER: &str = "free fewer parameters, or start from other values";
        let (reason, cure) = match &self.minimiser.status {
            Status::Converged => return None,
            Status::Degenerate(indices) => {
                let names: Vec<_> = indices
                    .iter()
                    .map(|&index| self.objective.problem.free[index].to_string())
                    .collect();
                match names.as_slice() {
                    [name] => (format!("the data do not depend on {name}"), "fix it"),
                    _ => (
                        format!("the data cannot tell {} apart", names.join(" and ")),
                        "fix one of them",
                    ),
                }
            }
            Status::Stalled(Some(refusal)) => {
                (format!("χ² falls further only where {refusal}"), FEWER)
            }
            Status::Stalled(None) => ("no step lowers χ²".to_owned(), FEWER),
            Status::Running | Status::OutOfSteps => ("χ² is still falling".to_owned(), FEWER),
        };
        Some(Trouble { reason, cure })
    }

    /// With the gluon at μ² = `mu2`.
    pub fn report(&self, mu2: f64) -> Result<FitReport, LandauPole> {
        let Problem { theory, free, data, .. } = self.objective.problem;
        let (input, covariance) = (self.input(), self.minimiser.covariance());
        let error = |index: usize| covariance.as_ref().map(|matrix| matrix[(index, index)].sqrt());
        let fitted = |(index, &parameter): (usize, &Parameter)| Fitted {
            parameter,
            start: parameter.get(theory.densities.input()),
            value: parameter.get(&input),
            error: error(index),
        };
        let sigmas = self.objective.folded.values(&input);
        Ok(FitReport {
            trouble: self.trouble(),
            chi2: self.minimiser.chi2(),
            start_chi2: self.minimiser.history[0],
            points: data.targets.len(),
            steps: self.minimiser.history.len() - 1,
            parameters: free.iter().enumerate().map(fitted).collect(),
            correlations: covariance
                .as_ref()
                .map(|v| v.map_with_location(|i, j, c| c / (v[(i, i)] * v[(j, j)]).sqrt())),
            sigmas: data
                .targets
                .iter()
                .map(|target| target.bin)
                .zip(sigmas.iter().copied())
                .collect(),
            band: GluonBand::new(
                &theory.densities,
                &input,
                covariance.as_ref().map(|v| (free.as_slice(), v)),
                mu2,
            )?,
            inversion_error: self.objective.inversion_error,
        })
    }
}
