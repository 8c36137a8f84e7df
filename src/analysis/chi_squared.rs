//! χ² and its gradient as a plain function of the free parameters, for other minimisers and samplers.
//!
//! A fit's folded matrices serve only near the values that they were folded for, and a fit folds them
//! anew as it moves. A function must not depend on the path that led to its argument. So the space of
//! the parameters is cut into fixed regions, and each has matrices of its own, which are folded when
//! they are first needed.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use nalgebra::DVector;

use super::Analysis;
use crate::data::Comparison;
use crate::error::Result;
use crate::fit::{Fit, FitError, Parameter, Problem, Refusal, Setup, Table};
use crate::numerics::mellin::{Change, Contour, Kind, Shape};
use crate::partonic::Partonic;
use crate::predict::ContourChoice;
use crate::qcd::Input;

/// The width of a region in ln αs. Within it, the interpolation of the matrices leaves relative errors
/// of some 1e-9 in the cross sections.
const ALPHA_S_STEP: f64 = 0.03;
/// Its width in the position of the densities' rightmost pole.
const POLE_STEP: f64 = 0.2;
/// The matrices of this many regions are kept.
const MOST_REGIONS: usize = 32;

/// χ² and its gradient within one region.
type Local =
    Arc<dyn Fn(&DVector<f64>) -> std::result::Result<(f64, Vec<f64>), Refusal> + Send + Sync>;

/// What the matrices of a region are folded for.
#[derive(Clone, Copy, PartialEq)]
struct Region {
    /// The value of each of [`Parameter::OF_EVOLUTION`].
    evolution: [f64; 3],
    /// How far the contour is moved to the right.
    shift: f64,
}

pub struct ChiSquared {
    setup: Setup,
    tables: Vec<Table>,
    partonic: Partonic,
    /// With the Monte Carlo errors at the start, if the method counts those.
    comparison: Comparison,
    /// The contour for the pole at the start.
    shape: Shape,
    regions: Mutex<VecDeque<(Region, Local)>>,
}

impl Analysis<'_> {
    /// The χ² that [`Self::fit`] minimises. The setup must have free parameters.
    pub fn chi_squared(&self) -> Result<ChiSquared> {
        let shape = self.contour.shape();
        // `Auto`'s hyperbola is just good enough for the densities at the start. The one of its family
        // with twice the points has about the square of its error, and so serves far from the start.
        let shape = if self.setup.contour == ContourChoice::Auto && shape.kind() == Kind::Hyperbola
        {
            shape.with(Change::Points(2 * shape.moments())).with(Change::ZMax(4.0 * shape.z_max()))
        } else {
            shape.clone()
        };
        Ok(ChiSquared {
            setup: self.setup.clone(),
            tables: self.session.tables(),
            partonic: self.partonic.clone(),
            comparison: self.fit()?.problem().comparison.clone(),
            shape,
            regions: Mutex::default(),
        })
    }
}

impl ChiSquared {
    /// The number of fitted bins.
    pub fn points(&self) -> usize {
        self.comparison.targets.len()
    }

    /// χ² and its gradient, for one value of each free parameter.
    pub fn at(&self, values: &[f64]) -> std::result::Result<(f64, Vec<f64>), FitError> {
        let start = self.setup.input().expect("a setup with free parameters has an input");
        let mut input = start.clone();
        for (parameter, &value) in self.setup.model.free.iter().zip(values) {
            parameter.set(&mut input, value);
        }
        self.setup.model.complete(&mut input).map_err(FitError::Start)?;
        let local = self.local(self.region(start, &input))?;
        local(&DVector::from_column_slice(values)).map_err(FitError::Start)
    }

    fn region(&self, start: &Input, input: &Input) -> Region {
        let model = &self.setup.model;
        // The interpolation in a mass is a short Taylor series without mixed terms, which is exact only
        // at its centre. So with a free mass each set of values is a region of its own.
        let has_free_mass = model.moves(Parameter::CharmMass) || model.moves(Parameter::BottomMass);
        let centre = |parameter: Parameter| {
            if parameter != Parameter::AlphaS || has_free_mass {
                return parameter.get(input);
            }
            let first = parameter.get(start);
            let steps = ((parameter.get(input) / first).ln() / ALPHA_S_STEP).round();
            let limits = model.limits(parameter);
            (first * (steps * ALPHA_S_STEP).exp()).clamp(limits.min, limits.max)
        };
        let shift = match self.setup.contour {
            ContourChoice::Auto => {
                let drift = input.rightmost_pole() - start.rightmost_pole();
                POLE_STEP * (drift / POLE_STEP).round().max(0.0)
            }
            ContourChoice::Given(_) => 0.0,
        };
        Region { evolution: Parameter::OF_EVOLUTION.map(centre), shift }
    }

    fn local(&self, region: Region) -> std::result::Result<Local, FitError> {
        let regions = || self.regions.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, local)) = regions().iter().find(|(known, _)| *known == region) {
            return Ok(local.clone());
        }
        // The lock is not held meanwhile, so that other threads go on.
        let local = self.fold(region)?;
        let mut regions = regions();
        regions.push_front((region, local.clone()));
        regions.truncate(MOST_REGIONS);
        Ok(local)
    }

    fn fold(&self, region: Region) -> std::result::Result<Local, FitError> {
        let mut parameters = self.setup.parameters();
        if let Some(input) = parameters.input_mut() {
            for (parameter, value) in Parameter::OF_EVOLUTION.into_iter().zip(region.evolution) {
                parameter.set(input, value);
            }
        }
        let shape = self.shape.with(Change::C(self.shape.c() + region.shift));
        let contour = Contour::new(shape.clone());
        let setup = Setup { contour: ContourChoice::Given(shape), ..self.setup.at(&parameters) };
        let predictor = Arc::new(setup.predictor(self.partonic.clone())?);
        let mut problem =
            Problem::new(setup, self.tables.clone(), self.partonic.clone(), predictor, contour)?;
        problem.comparison = self.comparison.clone();
        // A branch is how a fit lends out its objective.
        let mut objective = None;
        Fit::new(problem)?.branch(|own| objective = Some(own.clone())).map_err(FitError::Start)?;
        let objective = objective.expect("every branch changes its objective");
        Ok(Arc::new(move |values| {
            let at = objective.at(values)?;
            let gradient = 2.0 * at.jacobian.tr_mul(&at.residuals);
            Ok((at.residuals.norm_squared(), gradient.data.into()))
        }))
    }
}
