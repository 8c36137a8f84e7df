//! What a [`SteeredFit`](super::SteeredFit) has to show at one time.

use std::sync::Arc;

use crate::error::Diagnostic;
use crate::fit::{Curves, FitReport, Profile, Setup};
use crate::predict::{ContourChoice, ContourFlaw, Prediction};
use crate::qcd::Order;
use crate::run::Run;
use crate::session::Session;

/// The prediction from the setup's start values, with what is wrong with its contour.
pub struct CheckedPrediction {
    pub prediction: Prediction,
    pub flaw: Option<ContourFlaw>,
}

/// Where a fit stands.
pub struct FitState {
    pub report: FitReport,
    /// As [`Fit::importance`](crate::fit::Fit::importance); empty for a large fit.
    pub importance: Vec<Option<f64>>,
    /// How many events it rests on.
    pub events: u64,
}

/// Densities to compare a fit with.
pub struct ReferenceCurves {
    pub name: String,
    pub curves: Curves,
}

/// What follows from the moments and the setup at one time.
#[derive(Clone)]
pub struct Results {
    /// The session that was opened, or that with the other densities which the user has chosen.
    pub session: Arc<Session>,
    /// A headless fit of this ends where the one on the screen does.
    pub setup: Setup,
    /// What the prediction rests on.
    pub run: Arc<Run>,
    pub inverted: Result<Arc<CheckedPrediction>, Diagnostic>,
    pub fitting: Result<Arc<FitState>, Diagnostic>,
    /// As [`highest_orders`](super::highest_orders) gives them.
    pub highest_orders: Arc<[Option<Order>]>,
    pub is_paused: bool,
    /// Whether the fit follows the Monte Carlo.
    pub follows: bool,
    /// The last request for a contour that was met or refused.
    pub contour_request: u64,
    pub pinned: Option<Arc<FitState>>,
    pub profile: Option<Arc<Profile>>,
    pub references: Arc<[ReferenceCurves]>,
}

impl Results {
    /// Puts the prediction on another contour, fast enough for the next frame. Its errors and the
    /// fit follow when the fit thread has caught up.
    pub fn preview(&mut self, choice: &ContourChoice) {
        self.setup.contour = choice.clone();
        if let Ok(inverted) = &mut self.inverted {
            let earlier = &inverted.prediction;
            let prediction = earlier.on(earlier.predictor().contour(choice));
            *inverted = Arc::new(CheckedPrediction { prediction, flaw: inverted.flaw });
        }
    }
}
