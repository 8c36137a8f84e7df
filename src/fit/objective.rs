//! χ² and its derivatives at given parameters.
//!
//! To *fold* is to multiply the evolution, αs and the partonic moments into matrices
//! ([`Folded`](super::folded::Folded)) that act on the Mellin moments of the input densities. A [`Response`] holds these matrices and
//! interpolates them in αs and the quark masses, so they serve only near the values that they were
//! folded for. The *pole* is the rightmost one of the densities in the complex N plane, and the
//! contour must pass to its right.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::ladder::Ladder;
use super::minimiser::Linearised;
use super::panels::Panels;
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
/// The quick form of χ² is a difference, whose rounding errors are some 1e-15 of its first term. It is
/// used only if at least this share of that term is left in every direction.
const LEAST_REMAINDER: f64 = 1e-12;
/// New matrices are asked for when αs or a mass has gone this share of the way to where their
/// interpolation ends.
const MOST_DRIFT: f64 = 0.8;

pub struct Residuals {
    /// Their squares sum to χ².
    pub residuals: DVector<f64>,
    pub jacobian: DMatrix<f64>,
}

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
    /// Matrices for other poles, which fits to pseudo-data share.
    ladder: Option<Arc<Ladder>>,
    /// The rightmost pole when the contour was chosen.
    pole: f64,
    /// Whether the observables are just the cross sections that the response gives.
    is_linear: bool,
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
                    problem.response(
                        &setup.parameters(),
                        &problem.predictor,
                        problem.contour.clone(),
                    )
                })
                .transpose()?,
            ladder: None,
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

    /// The relative deviations of the data from the theory in column 0, and their derivatives by the
    /// free parameters in the others.
    fn deviations(&self, values: &DVector<f64>) -> Result<DMatrix<f64>, Refusal> {
        let (sigmas, derivatives) = self.predictions(values)?;
        let targets = &self.problem.comparison.targets;
        let mut columns = Vec::with_capacity(targets.len() * (1 + values.len()));
        // For each point, the derivative of its deviation by the theory.
        let mut factors = Vec::with_capacity(targets.len());
        for ((target, data), noise) in targets.iter().zip(&self.data).zip(&self.noise) {
            let theory = sigmas[target.bin];
            let (deviation, unit) = match self.problem.setup.method.chi2 {
                ChiSquare::LogNormal => ((data / theory).ln(), theory),
                ChiSquare::Gaussian => (1.0 - theory / data, *data),
            };
            if theory <= 0.0 {
                return Err(Refusal::NotPositive(target.bin));
            }
            columns.push(deviation + noise);
            factors.push(-1.0 / unit);
        }
        for slopes in derivatives.as_slice().chunks(sigmas.len()) {
            let points = targets.iter().zip(&factors);
            columns.extend(points.map(|(target, factor)| factor * slopes[target.bin]));
        }
        // A search that cannot end early runs on vector instructions.
        let is_finite = columns.iter().fold(true, |all, entry| all & entry.is_finite());
        let first_bad = || columns.iter().position(|entry| !entry.is_finite());
        match (!is_finite).then(first_bad).flatten() {
            Some(index) => Err(Refusal::NotPositive(targets[index % targets.len()].bin)),
            None => Ok(DMatrix::from_vec(targets.len(), 1 + values.len(), columns)),
        }
    }

    /// The residuals and their Jacobian at these values of the free parameters.
    pub fn at(&self, values: &DVector<f64>) -> Result<Residuals, Refusal> {
        let columns = self.problem.comparison.whiten(self.deviations(values)?);
        Ok(Residuals { residuals: columns.column(0).into(), jacobian: columns.remove_column(0) })
    }

    /// χ² with its slopes and its curvature, which is all that a step needs. It is quicker than
    /// [`Self::at`].
    pub fn linearised(&self, values: &DVector<f64>) -> Result<Linearised, Refusal> {
        let comparison = &self.problem.comparison;
        // rᵀV⁻¹s = rᵀD⁻¹s − (Cᵀr)ᵀ(Cᵀs) needs one product with the sources, and the residuals need two.
        let columns = comparison.without_own_errors(self.deviations(values)?);
        let transposed = Panels::from_rows(columns.as_slice(), columns.nrows());
        let times = |right: &DMatrix<f64>| {
            let mut product = DMatrix::zeros(columns.ncols(), right.ncols());
            transposed.add_products(product.as_mut_slice(), 1.0, right.as_slice());
            product
        };
        let own = times(&columns);
        let absorbed = times(comparison.absorbing());
        let products = &own - &absorbed * absorbed.transpose();
        let margin = DMatrix::from_diagonal(&(LEAST_REMAINDER * own.diagonal()));
        if (&products - margin).cholesky().is_some() {
            return Ok(Linearised::from_products(&products));
        }
        Ok(Linearised::from_residuals(&comparison.whiten(self.deviations(values)?)))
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
        response.axes.drift(input).is_some_and(|(_, drift)| drift > MOST_DRIFT)
            || is_auto && (self.pole_at(input) - self.pole).abs() > POLE_DRIFT
    }

    /// Lets the copies of this objective share their matrices as their poles move away from that of
    /// `parameters`, at which a fit has ended.
    pub fn share_matrices(&mut self, parameters: Densities) {
        let is_auto = self.problem.setup.contour == ContourChoice::Auto;
        let ladder = |first| Ladder::new(self.problem.clone(), parameters, first, self.pole).ok();
        self.ladder = self.response.clone().filter(|_| is_auto).and_then(ladder).map(Arc::new);
    }

    /// This objective with the shared matrices that serve for `parameters`, if there are any.
    pub fn with_shared_matrices(&self, parameters: &Densities) -> Option<Self> {
        let ladder = self.ladder.as_ref()?;
        let pole = self.pole_at(parameters.input()?);
        let moved = Self { response: Some(ladder.beyond(pole)?), pole, ..self.clone() };
        (!moved.has_drifted(parameters)).then_some(moved)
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
        self.response = Some(self.problem.response(parameters, predictor, contour)?);
        if is_auto {
            self.pole = pole;
        }
        Ok(())
    }
}
