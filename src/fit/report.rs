//! Where a fit stands, in numbers and words.

use std::sync::Arc;

use nalgebra::DMatrix;
use serde::Serialize;

use super::minimiser::Status;
use super::{Bands, Fit, OuterBand, Parameter, Refusal, Role, Variations};
use crate::data::Shift;
use crate::qcd::Unavailable;

#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    Converged,
    /// More steps would lower χ².
    Unfinished,
    Failed {
        reason: String,
        cure: &'static str,
    },
}

#[derive(Clone, Debug)]
pub struct Fitted {
    pub parameter: Parameter,
    pub role: Role,
    pub start: f64,
    pub value: f64,
    /// For the method's Δχ². There is none before convergence, or for what does not move.
    pub error: Option<f64>,
    pub at_bound: bool,
}

/// One measurement's part of χ², without the cost of the shifts.
#[derive(Clone, Copy, Debug)]
pub struct MeasurementChi2 {
    pub measurement: usize,
    pub points: usize,
    pub chi2: f64,
}

/// One point of the fit.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct PointReport {
    #[serde(skip)]
    pub bin: usize,
    /// Divided by c_had·c_ew.
    pub data: f64,
    pub theory: f64,
    /// After the shifts of the correlated sources, in units of the point's own error.
    pub pull: f64,
}

#[derive(Clone, Debug)]
pub struct FitReport {
    pub outcome: Outcome,
    pub chi2: f64,
    /// χ² at the start and after each step.
    pub history: Vec<f64>,
    pub delta_chi2: f64,
    /// The free ones first, in their order.
    pub parameters: Vec<Fitted>,
    /// Of the free parameters.
    pub correlations: Option<DMatrix<f64>>,
    pub parts: Vec<MeasurementChi2>,
    pub shifts: Vec<Shift>,
    pub points: Vec<PointReport>,
    /// The cross section of every bin, also of those that are not fitted.
    pub sigmas: Vec<f64>,
    /// Their errors from the covariance of the parameters, where there is one.
    pub sigma_errors: Option<Vec<f64>>,
    pub bands: Bands,
    /// The model variations with the band of the total error, if they have been fitted.
    pub varied: Option<(Arc<Variations>, OuterBand)>,
    /// The largest relative error that the contour leaves.
    pub inversion_error: f64,
}

impl FitReport {
    pub fn add_variations(&mut self, variations: Arc<Variations>) -> Result<(), Unavailable> {
        let band = variations.band(&self.bands)?;
        self.varied = Some((variations, band));
        Ok(())
    }

    pub fn free(&self) -> &[Fitted] {
        &self.parameters[..self.parameters.partition_point(|fitted| fitted.role == Role::Free)]
    }

    pub fn degrees_of_freedom(&self) -> usize {
        self.points.len().saturating_sub(self.free().len())
    }

    /// What the shifts of the correlated sources add to χ².
    pub fn correlated_chi2(&self) -> f64 {
        (self.chi2 - self.parts.iter().map(|part| part.chi2).sum::<f64>()).max(0.0)
    }
}

impl Fit {
    pub fn chi2(&self) -> f64 {
        self.minimiser.chi2()
    }

    /// Of the free parameters, for the method's Δχ².
    pub(super) fn covariance(&self) -> Option<DMatrix<f64>> {
        Some(self.minimiser.covariance()? * self.problem().setup.method.delta_chi2)
    }

    pub fn outcome(&self) -> Outcome {
        const FEWER: &str = "free fewer parameters, bound them, or start from other values";
        let (reason, cure) = match &self.minimiser.status {
            Status::Converged => return Outcome::Converged,
            Status::Running => return Outcome::Unfinished,
            Status::Degenerate(indices) => {
                let names: Vec<_> = indices
                    .iter()
                    .map(|&index| self.objective.model.free[index].to_string())
                    .collect();
                match names.as_slice() {
                    [name] => (format!("the data do not depend on {name}"), "fix it"),
                    _ => (
                        format!("the data cannot tell {} apart", names.join(" and ")),
                        "fix one of them, or tie them",
                    ),
                }
            }
            Status::Stalled(Some(refusal)) => {
                (format!("χ² falls further only where {refusal}"), FEWER)
            }
            Status::Stalled(None) => {
                ("no step lowers χ², although this is no minimum".to_owned(), FEWER)
            }
            Status::OutOfSteps => (
                format!("χ² is still falling after {} steps", self.minimiser.history.len() - 1),
                FEWER,
            ),
        };
        Outcome::Failed { reason, cure }
    }

    pub fn parameters(&self) -> Vec<Fitted> {
        let densities = self.position();
        let model = &self.objective.model;
        let covariance = self.covariance();
        let (Some(input), Some(start)) = (densities.input(), self.objective.base.input()) else {
            return Vec::new();
        };
        let slopes = model.slopes(input);
        let error = |parameter| {
            let (_, slope) = slopes.iter().find(|(moving, _)| *moving == parameter)?;
            Some((slope * covariance.as_ref()?).dot(slope).sqrt()).filter(|&error| error > 0.0)
        };
        let others =
            Parameter::all(input).into_iter().filter(|parameter| !model.free.contains(parameter));
        let fitted = |(index, parameter): (usize, Parameter)| Fitted {
            parameter,
            role: model.role(parameter),
            start: parameter.get(start),
            value: parameter.get(input),
            error: error(parameter),
            at_bound: index < model.free.len() && self.minimiser.is_held(index),
        };
        model.free.iter().copied().chain(others).enumerate().map(fitted).collect()
    }

    pub fn report(&self) -> Result<FitReport, Refusal> {
        let problem = self.problem();
        let residuals = &self.objective.at(&self.minimiser.values)?.residuals;
        let covariance = self.covariance();
        let (sigmas, slopes) = self.objective.predictions(&self.minimiser.values)?;
        let sigma_errors = covariance.as_ref().filter(|matrix| !matrix.is_empty()).map(|matrix| {
            let variances = (&slopes * matrix).component_mul(&slopes).column_sum();
            variances.iter().map(|variance| variance.max(0.0).sqrt()).collect()
        });
        let points = problem
            .comparison
            .targets
            .iter()
            .zip(problem.comparison.pulls(residuals).data.as_vec().clone());
        let correlations = |v: &DMatrix<f64>| {
            v.map_with_location(|i, j, c| {
                if c == 0.0 { f64::from(i == j) } else { c / (v[(i, i)] * v[(j, j)]).sqrt() }
            })
        };
        let part = |(table, points, chi2): (usize, _, _)| MeasurementChi2 {
            measurement: problem.tables[table].measurement,
            points,
            chi2,
        };
        Ok(FitReport {
            outcome: self.outcome(),
            chi2: self.chi2(),
            history: self.minimiser.history.clone(),
            delta_chi2: problem.setup.method.delta_chi2,
            parameters: self.parameters(),
            correlations: covariance.as_ref().map(correlations),
            parts: problem.comparison.parts(residuals).into_iter().map(part).collect(),
            shifts: problem.comparison.shifts(residuals),
            points: points
                .map(|(target, pull)| PointReport {
                    bin: target.bin,
                    data: target.value,
                    theory: sigmas[target.bin],
                    pull,
                })
                .collect(),
            sigmas: sigmas.data.into(),
            sigma_errors,
            bands: Bands::new(&self.setup(), &self.objective.model, covariance.as_ref())?,
            varied: None,
            inversion_error: self.inversion_error,
        })
    }

    /// For each bin, the largest share by which a parameter's error would grow without it. None for
    /// bins outside the fit, and for all unless it has converged with something free.
    pub fn importance(&self) -> Vec<Option<f64>> {
        let comparison = &self.problem().comparison;
        let mut shares = vec![None; self.problem().predictor.observables().len()];
        let Some(covariance) = self.minimiser.covariance().filter(|matrix| !matrix.is_empty())
        else {
            return shares;
        };
        let Ok(at) = self.objective.at(&self.minimiser.values) else { return shares };
        // Leaving a point out takes one term from JᵀV⁻¹J; the rest is Sherman and Morrison's formula.
        let units = comparison
            .whiten(DMatrix::identity(comparison.targets.len(), comparison.targets.len()));
        let terms = at.jacobian.transpose() * &units;
        for ((target, unit), term) in
            comparison.targets.iter().zip(units.column_iter()).zip(terms.column_iter())
        {
            let moved = &covariance * term;
            let rest = (unit.norm_squared() - term.dot(&moved)).max(0.0);
            let growth = moved.zip_map(&covariance.diagonal(), |m, variance| {
                (1.0 + m * m / (rest * variance)).sqrt() - 1.0
            });
            shares[target.bin] = Some(growth.iter().copied().fold(0.0, f64::max));
        }
        shares
    }
}
