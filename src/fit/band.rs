//! The fitted gluon density with its error.

use nalgebra::DMatrix;
use serde::Serialize;

use super::Parameter;
use super::folded::Folded;
use crate::interval::Interval;
use crate::mellin::{Contour, Shape};
use crate::qcd::{Densities, Input, LandauPole};

/// x·g(x) at one x.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct BandPoint {
    pub x: f64,
    pub value: f64,
    /// From linear propagation of the parameters' covariance, where there is one.
    pub error: Option<f64>,
    /// With the densities that the fit began from.
    pub start: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct GluonBand {
    /// In GeV².
    pub mu2: f64,
    pub points: Vec<BandPoint>,
}

impl GluonBand {
    pub fn new(
        start: &Densities,
        fitted: &Input,
        errors: Option<(&[Parameter], &DMatrix<f64>)>,
        mu2: f64,
    ) -> Result<Self, LandauPole> {
        // Round values, evenly enough in ln x, from 0.001 to 0.8.
        let steps = [10.0, 12.0, 15.0, 20.0, 25.0, 30.0, 40.0, 50.0, 60.0, 80.0];
        let xs: Vec<f64> =
            [1e4, 1e3, 1e2].iter().flat_map(|decade| steps.map(|step| step / decade)).collect();
        let pole = start.rightmost_pole().max(fitted.rightmost_pole());
        let contour = Contour::new(Shape::pointwise(pole, Interval::new(xs[0], xs[xs.len() - 1])));
        let folded = Folded::gluon(start, contour, &xs, mu2)?;
        let (values, starts) = (folded.values(fitted), folded.values(start.input()));
        let variances = errors.map(|(parameters, covariance)| {
            let slopes = folded.derivatives(fitted, parameters);
            (&slopes * covariance).component_mul(&slopes).column_sum()
        });
        let point = |(row, &x)| {
            let error = variances.as_ref().map(|variances| f64::max(variances[row], 0.0).sqrt());
            BandPoint { x, value: values[row], error, start: starts[row] }
        };
        Ok(Self { mu2, points: xs.iter().enumerate().map(point).collect() })
    }
}
