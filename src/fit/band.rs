//! Densities at one scale, with the errors that a fit gives them.

use std::ops::Range;

use nalgebra::DMatrix;

use super::folded::Folded;
use super::response::Response;
use super::{Model, Parameter, Refusal, Setup};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Contour, Shape};
use crate::qcd::{Densities, Species, Unavailable};

/// The x at which fitted densities are shown: round values, spread about evenly in ln x.
#[rustfmt::skip]
pub const BAND_X: [f64; 40] = [
    1e-4, 1.2e-4, 1.5e-4, 2e-4, 2.5e-4, 3e-4, 4e-4, 5e-4, 6e-4, 8e-4,
    1e-3, 1.2e-3, 1.5e-3, 2e-3, 2.5e-3, 3e-3, 4e-3, 5e-3, 6e-3, 8e-3,
    0.01, 0.012, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05, 0.06, 0.08,
    0.1, 0.12, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8,
];

/// One number for each species at each of [`BAND_X`].
#[derive(Clone, Debug)]
pub struct Curves(pub(super) Vec<f64>);

impl Curves {
    /// x·f at μ² = `scale2`.
    pub fn of(densities: &Densities, scale2: f64) -> Result<Self, Unavailable> {
        let values = densities.values(&BAND_X, &[scale2])?.concat();
        Ok(Self(
            Species::ALL
                .iter()
                .flat_map(|species| values.iter().map(|partons| species.of(partons)))
                .collect(),
        ))
    }

    pub fn get(&self, species: Species) -> &[f64] {
        &self.0[Self::range(species)]
    }

    /// Where the numbers of one species stand.
    pub(super) fn range(species: Species) -> Range<usize> {
        let first = species as usize * BAND_X.len();
        first..first + BAND_X.len()
    }
}

#[derive(Clone, Debug)]
pub struct Bands {
    pub scale2: f64,
    pub values: Curves,
    /// From linear propagation of the parameters' covariance, where there is one.
    pub errors: Option<Curves>,
}

/// The response of the [`Curves`] to the parameters of `model`. It holds for densities whose rightmost
/// pole is at most `leeway` to the right of that of `setup`.
pub(super) fn response(
    setup: &Setup,
    model: &Model,
    scale2: f64,
    leeway: f64,
) -> Result<Response, Unavailable> {
    let range = Interval::new(BAND_X[0], BAND_X[BAND_X.len() - 1]);
    let contour =
        Contour::new(Shape::pointwise(setup.theory.densities.rightmost_pole() + leeway, range));
    Response::new(contour, &setup.parameters(), model, |contour, parameters| {
        let densities = setup.at(&parameters).theory.densities;
        match densities.evolution() {
            Some(evolution) => Folded::densities(&evolution, contour, &BAND_X, scale2),
            None => Ok(Folded::constant(contour, Curves::of(&densities, scale2)?.0)),
        }
    })
}

impl Bands {
    /// Of the densities of `setup`, at its scale for them.
    pub fn new(
        setup: &Setup,
        model: &Model,
        covariance: Option<&DMatrix<f64>>,
    ) -> Result<Self, Refusal> {
        let scale2 = setup.band_scale2;
        let densities_move = setup.held.is_none() || model.free != [Parameter::AlphaS];
        let covariance = covariance.filter(|matrix| !matrix.is_empty() && densities_move);
        let (Some(covariance), Some(input)) = (covariance, setup.input()) else {
            return Ok(Self {
                scale2,
                values: Curves::of(&setup.theory.densities, scale2)?,
                errors: None,
            });
        };
        let (values, slopes) = response(setup, model, scale2, 0.0)?.at(input, model)?;
        let variances = (&slopes * covariance).component_mul(&slopes).column_sum();
        let errors = variances.iter().map(|variance| variance.max(0.0).sqrt()).collect();
        Ok(Self { scale2, values: Curves(values.data.into()), errors: Some(Curves(errors)) })
    }
}
