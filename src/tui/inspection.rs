//! The figures of one bin's convergence, as text to print.

use super::plot;
use crate::figure::convergence::BinConvergence;
use crate::predict::Prediction;

/// One bin of a prediction, perhaps beside the same on another contour.
pub struct Inspection<'a> {
    pub prediction: &'a Prediction,
    pub pinned: Option<&'a Prediction>,
    /// What the legends call `pinned`.
    pub pinned_name: &'static str,
    pub bin: usize,
    /// The first of each row of poles.
    pub poles: Vec<f64>,
    pub tolerance: f64,
}

impl Inspection<'_> {
    pub fn as_text(&self) -> String {
        let of_bin = BinConvergence {
            prediction: self.prediction,
            compared: self.pinned.map(|pinned| (self.pinned_name, pinned)),
            bin: self.bin,
            poles: self.poles.clone(),
            tolerance: self.tolerance,
        };
        plot::as_text(&[of_bin.error(), of_bin.plane(None), of_bin.sum(), of_bin.integrand()])
    }
}
