//! One measured cross section with its errors.

use crate::partonic::Bin;

/// One row of a table. Errors are fractions of `sigma`.
#[derive(Clone, Debug, PartialEq)]
pub struct Datum {
    pub kinematics: Bin,
    pub sigma: f64,
    /// c_had·c_ew, which takes the theory to what was measured.
    pub correction: f64,
    pub statistical: f64,
    pub uncorrelated: f64,
    /// Signed, one for each of the table's sources.
    pub correlated: Vec<f64>,
    /// The file and line.
    pub place: String,
}

impl Datum {
    /// ln(data/theory) in units of the total error, for a theory at parton level.
    pub fn pull(&self, theory: f64) -> Option<f64> {
        Some((self.sigma / (self.correction * theory)).ln() / self.total_error())
            .filter(|pull| pull.is_finite())
    }

    pub fn total_error(&self) -> f64 {
        let all = [&self.statistical, &self.uncorrelated].into_iter().chain(&self.correlated);
        all.map(|error| error * error).sum::<f64>().sqrt()
    }
}
