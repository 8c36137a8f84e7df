//! What is fitted to what, and why it may not be possible.

use std::sync::Arc;

use super::folded::Folded;
use super::response::Response;
use super::{Refusal, Setup};
use crate::data::{Comparison, DataTable, Incomparable};
use crate::numerics::mellin::Contour;
use crate::partonic::Partonic;
use crate::predict::Predictor;
use crate::qcd::{Densities, Unavailable};

/// The data of one measurement.
#[derive(Clone, Debug)]
pub struct Table {
    pub measurement: usize,
    pub first_bin: usize,
    pub data: Arc<DataTable>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FitError {
    NoData,
    Incomparable(Incomparable),
    TooFewPoints {
        parameters: usize,
        points: usize,
    },
    /// χ² has no value at the start.
    Start(Refusal),
}

impl From<Unavailable> for FitError {
    fn from(why: Unavailable) -> Self {
        Self::Start(why.into())
    }
}

pub struct Problem {
    pub setup: Setup,
    pub tables: Vec<Table>,
    partonic: Partonic,
    /// With the setup's theory.
    pub predictor: Arc<Predictor>,
    pub comparison: Comparison,
    pub contour: Contour,
}

impl Problem {
    /// The data's covariance, if the setup can be fitted to them. It needs no moments, so a fault
    /// shows before the Monte Carlo runs. `theory` is as for [`Comparison::new`].
    pub fn compare(
        setup: &Setup,
        tables: &[Table],
        theory: &[Vec<f64>],
    ) -> Result<Comparison, FitError> {
        let tables: Vec<_> = tables.iter().map(|table| (table.first_bin, &*table.data)).collect();
        let comparison =
            Comparison::new(&tables, &setup.excluded, theory).map_err(FitError::Incomparable)?;
        match (setup.model.free.len(), comparison.targets.len()) {
            (_, 0) => Err(FitError::NoData),
            (parameters, points) if parameters > points => {
                Err(FitError::TooFewPoints { parameters, points })
            }
            _ => Ok(comparison),
        }
    }

    /// `predictor` is the setup's for `partonic`, and `contour` is the setup's choice for that.
    pub fn new(
        setup: Setup,
        tables: Vec<Table>,
        partonic: Partonic,
        predictor: Arc<Predictor>,
        contour: Contour,
    ) -> Result<Self, FitError> {
        let noise = if setup.method.monte_carlo_errors {
            predictor.monte_carlo_sources(&contour)
        } else {
            Vec::new()
        };
        Ok(Self {
            comparison: Self::compare(&setup, &tables, &noise)?,
            setup,
            tables,
            partonic,
            predictor,
            contour,
        })
    }

    /// The predictor for other [`Setup::parameters`].
    pub fn predictor_at(&self, parameters: &Densities) -> Result<Predictor, Unavailable> {
        self.setup.at(parameters).predictor(self.partonic.clone())
    }

    /// Folds the matrices on `contour` around `parameters`. `predictor` must be the one for
    /// `parameters`; those for neighbouring values of αs and the masses are made here.
    pub(super) fn response(
        &self,
        parameters: &Densities,
        predictor: &Predictor,
        contour: Contour,
    ) -> Result<Arc<Response>, Unavailable> {
        let fold = |contour: &Contour, moved: Densities| {
            let other = (moved != *parameters).then(|| self.predictor_at(&moved)).transpose()?;
            let predictor = other.as_ref().unwrap_or(predictor);
            if let Some(evolution) = predictor.theory().densities.evolution() {
                return Folded::cross_sections(predictor, &evolution, contour);
            }
            // Densities that are not evolved here have no input moments for a matrix to act on, so
            // their cross sections enter as constants.
            let prediction = Arc::new(self.predictor_at(&moved)?).predict(contour.clone());
            let values =
                (0..predictor.cross_sections()).map(|index| prediction.cross_section(index).value);
            Ok(Folded::constant(contour, values.collect()))
        };
        Response::new(contour, parameters, &self.setup.model, fold).map(Arc::new)
    }
}
