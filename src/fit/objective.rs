//! χ² and its derivatives at given parameters.
//!
//! To *fold* is to multiply the evolution, αs and the partonic moments into matrices ([`Folded`])
//! that act on the Mellin moments of the input densities. A [`Response`] holds these matrices and
//! interpolates them in αs and the quark masses, so they serve only near the values that they were
//! folded for. The *pole* is the rightmost one of the densities in the complex N plane, and the
//! contour must pass to its right.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::folded::Folded;
use super::minimiser::Linearised;
use super::response::Response;
use super::{ChiSquare, Model, Parameter, Problem, Refusal};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Change, Contour};
use crate::partonic::Propagated;
use crate::predict::{ContourChoice, Predictor};
use crate::qcd::{Densities, HeavyQuarks, Input, Theory, Unavailable};

/// A step may not bring a pole closer to the contour than this.
const LEAST_GAP: f64 = 0.3;
/// [`ContourChoice::Auto`] chooses its contour anew when the rightmost pole has moved this far.
const POLE_DRIFT: f64 = 0.15;

/// χ² as a function of the free parameters.
#[derive(Clone)]
pub struct Objective {
    pub problem: Arc<Problem>,
    pub model: Model,
    /// The values of all parameters that are not free, as [`Setup::parameters`](super::Setup::parameters).
    pub base: Densities,
    /// The measured value of each data point in the fit.
    pub data: DVector<f64>,
    /// Added to the deviations, for pseudo-data.
    pub noise: DVector<f64>,
    /// None if nothing was free to begin with.
    response: Option<Arc<Response>>,
    /// The rightmost pole when the contour was chosen.
    pole: f64,
    /// Whether the observables are just the cross sections that the response gives.
    is_linear: bool,
}

/// Folds the matrices on `contour` around `parameters`. `predictor` must be the one for
/// `parameters`; those for neighbouring values of αs and the masses are made here.
fn response(
    problem: &Problem,
    parameters: &Densities,
    predictor: &Predictor,
    contour: Contour,
) -> Result<Arc<Response>, Unavailable> {
    let fold = |contour: &Contour, moved: Densities| {
        let other = (moved != *parameters).then(|| problem.predictor_at(&moved)).transpose()?;
        let predictor = other.as_ref().unwrap_or(predictor);
        if let Some(evolution) = predictor.theory().densities.evolution() {
            return Folded::cross_sections(predictor, &evolution, contour);
        }
        // Densities that are not evolved here have no input moments for a matrix to act on, so
        // their cross sections enter as constants.
        let prediction = Arc::new(problem.predictor_at(&moved)?).predict(contour.clone());
        let values =
            (0..predictor.cross_sections()).map(|index| prediction.cross_section(index).value);
        Ok(Folded::constant(contour, values.collect()))
    };
    Response::new(contour, parameters, &problem.setup.model, fold).map(Arc::new)
}

impl Objective {
    pub fn new(problem: Problem) -> Result<Self, Unavailable> {
        let setup = &problem.setup;
        let targets = &problem.comparison.targets;
        let is_moving = !setup.model.free.is_empty();
        Ok(Self {
            model: setup.model.clone(),
            base: setup.parameters(),
            data: DVector::from_iterator(targets.len(), targets.iter().map(|target| target.value)),
            noise: DVector::zeros(targets.len()),
            response: is_moving
                .then(|| {
                    response(
                        &problem,
                        &setup.parameters(),
                        &problem.predictor,
                        problem.contour.clone(),
                    )
                })
                .transpose()?,
            pole: setup.theory.densities.rightmost_pole(),
            is_linear: problem.predictor.is_linear(),
            problem: Arc::new(problem),
        })
    }

    /// All parameters, for these values of the free ones.
    pub fn parameters(&self, values: &DVector<f64>) -> Result<Densities, Refusal> {
        let mut densities = self.base.clone();
        if let Some(input) = densities.input_mut() {
            for (parameter, &value) in self.model.free.iter().zip(values) {
                parameter.set(input, value);
            }
            self.model.complete(input)?;
        }
        let theory = Theory { densities, ..self.problem.setup.theory };
        // If a set known only in x is held fixed, `densities` merely carries αs, so there are no
        // densities to check.
        if self.problem.setup.theory.densities.input().is_some() {
            theory.check()?;
        }
        Ok(theory.densities)
    }

    /// The values that a free parameter may take. FONLL keeps the charm's mass above the input scale.
    pub fn limits(&self, parameter: Parameter) -> Interval {
        let is_massive = self.problem.setup.theory.heavy_quarks == HeavyQuarks::Fonll;
        let input = self.base.input().filter(|_| is_massive && parameter == Parameter::CharmMass);
        let lowest =
            input.map_or(f64::NEG_INFINITY, |input| input.scale2.sqrt().min(input.masses.charm));
        self.model.limits(parameter).intersection(Interval::new(lowest, f64::INFINITY))
    }

    /// Whether the folded matrices serve for other values of `parameter`.
    pub fn can_move(&self, parameter: Parameter) -> bool {
        let is_term = matches!(parameter, Parameter::Term { .. });
        self.response.as_ref().is_some_and(|response| is_term || response.axes.has(parameter))
    }

    /// The cross sections of all bins, and their derivatives.
    pub fn predictions(
        &self,
        values: &DVector<f64>,
    ) -> Result<(DVector<f64>, DMatrix<f64>), Refusal> {
        let densities = self.parameters(values)?;
        let (Some(response), Some(input)) = (&self.response, densities.input()) else {
            let sigmas = DVector::from_vec(self.problem.predictor.sigmas_on(&self.problem.contour));
            return Ok((sigmas, DMatrix::zeros(self.problem.predictor.observables().len(), 0)));
        };
        let pole = self.pole_at(input);
        if pole > self.pole.max(response.contour().shape().c() - LEAST_GAP) {
            return Err(Refusal::Pole(pole));
        }
        let (values, derivatives) = response.at(input, &self.model)?;
        Ok(self.observables(values, derivatives))
    }

    /// The observables with their derivatives, from the cross sections with theirs.
    fn observables(
        &self,
        values: DVector<f64>,
        derivatives: DMatrix<f64>,
    ) -> (DVector<f64>, DMatrix<f64>) {
        if self.is_linear {
            return (values, derivatives);
        }
        let cross_section = |index: usize| Propagated {
            value: values[index],
            shifts: derivatives.row(index).iter().copied().collect(),
        };
        let observables = self.problem.predictor.observables().iter();
        let rows: Vec<Propagated> = observables.map(|one| one.value(&cross_section)).collect();
        (
            DVector::from_iterator(rows.len(), rows.iter().map(|row| row.value)),
            DMatrix::from_fn(rows.len(), derivatives.ncols(), |row, k| rows[row].shifts[k]),
        )
    }

    /// The cross sections of all bins from the folded matrices, if there are any.
    pub fn folded_sigmas(&self, input: &Input) -> Option<DVector<f64>> {
        let values = self.response.as_ref()?.values(input).ok()?;
        let no_derivatives = DMatrix::zeros(values.len(), 0);
        Some(self.observables(values, no_derivatives).0)
    }

    /// Returns the residuals, whose squares sum to χ², and their Jacobian, at these values of the
    /// free parameters.
    pub fn at(&self, values: &DVector<f64>) -> Result<Linearised, Refusal> {
        let (sigmas, derivatives) = self.predictions(values)?;
        let comparison = &self.problem.comparison;
        // Column 0 holds the relative deviations, and the others hold their derivatives, so that
        // the covariance is divided out of all of them at once.
        let mut columns = DMatrix::zeros(comparison.targets.len(), 1 + values.len());
        for (row, target) in comparison.targets.iter().enumerate() {
            let theory = sigmas[target.bin];
            let data = self.data[row];
            let (deviation, unit) = match self.problem.setup.method.chi2 {
                ChiSquare::LogNormal => ((data / theory).ln(), theory),
                ChiSquare::Gaussian => (1.0 - theory / data, data),
            };
            columns[(row, 0)] = deviation + self.noise[row];
            for (k, derivative) in derivatives.row(target.bin).iter().enumerate() {
                columns[(row, k + 1)] = -derivative / unit;
            }
            if theory <= 0.0 || columns.row(row).iter().any(|entry| !entry.is_finite()) {
                return Err(Refusal::NotPositive(target.bin));
            }
        }
        let columns = comparison.whiten(columns);
        Ok(Linearised { residuals: columns.column(0).into(), jacobian: columns.remove_column(0) })
    }

    /// The rightmost pole of the densities. Those that are known only in x keep theirs.
    fn pole_at(&self, input: &Input) -> f64 {
        if self.problem.setup.theory.densities.input().is_some() {
            input.rightmost_pole()
        } else {
            self.pole
        }
    }

    /// Whether these parameters are too far from those that the matrices were folded for.
    pub fn has_drifted(&self, densities: &Densities) -> bool {
        let (Some(response), Some(input)) = (&self.response, densities.input()) else {
            return false;
        };
        let is_auto = self.problem.setup.contour == ContourChoice::Auto;
        // The drift of αs or a mass is a fraction of the range in which the interpolation serves,
        // so this asks for new matrices shortly before that range ends.
        response.axes.drift(input).is_some_and(|(_, drift)| drift > 0.8)
            || is_auto && (self.pole_at(input) - self.pole).abs() > POLE_DRIFT
    }

    /// Folds the matrices anew around `parameters`, for which `predictor` must have been made.
    ///
    /// With `is_provisional`, `Auto`'s contour only moves along with the poles. That is much
    /// quicker than a new choice, and good enough on the way to a minimum.
    pub fn refold(
        &mut self,
        parameters: &Densities,
        predictor: &Predictor,
        is_provisional: bool,
    ) -> Result<(), Unavailable> {
        let setup = &self.problem.setup;
        let pole = predictor.theory().densities.rightmost_pole();
        let is_auto = setup.contour == ContourChoice::Auto;
        let contour = match self.response.as_ref().map(|response| response.contour().shape()) {
            Some(shape) if is_auto && is_provisional => {
                Contour::new(shape.with(Change::C(shape.c() + pole - self.pole)))
            }
            _ => predictor.contour(&setup.contour),
        };
        self.response = Some(response(&self.problem, parameters, predictor, contour)?);
        if is_auto {
            self.pole = pole;
        }
        Ok(())
    }
}
