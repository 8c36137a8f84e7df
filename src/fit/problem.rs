//! What is fitted to what, and why it may not be possible.

use std::sync::Arc;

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
}
