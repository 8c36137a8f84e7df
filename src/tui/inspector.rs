//! The state and the keys of the Convergence pane.

use std::sync::Arc;

use super::app::{App, cycled};
use super::inspection::View;
use super::keys::ContourKey;
use crate::analysis::Edit;
use crate::engine::Snapshot;
use crate::numerics::mellin::{Change, Kind, Shape};
use crate::predict::{ContourChoice, DEFAULT_TOLERANCE, Prediction};
use crate::session::check_contour;

pub struct Inspector {
    pub view: View,
    pub tolerance: f64,
    /// A contour to compare with, on the present moments and theory.
    pub pinned: Option<Prediction>,
    /// The results that `pinned` was worked out for.
    pinned_for: std::sync::Weak<crate::predict::Predictor>,
    /// A contour that is on the screen, but that the analyst has not got to yet.
    pending: Option<ContourChoice>,
    /// How many contours the user has asked for.
    requests: u64,
}

impl Default for Inspector {
    fn default() -> Self {
        Self {
            view: View::Error,
            tolerance: DEFAULT_TOLERANCE,
            pinned: None,
            pinned_for: std::sync::Weak::default(),
            pending: None,
            requests: 0,
        }
    }
}

impl Inspector {
    /// Keeps the user's contours on a snapshot that has just come.
    pub fn catch_up(&mut self, snapshot: &mut Snapshot) {
        let Some(results) = &mut snapshot.results else { return };
        self.pending.take_if(|_| results.contour_request == self.requests);
        if let Some(choice) = &self.pending {
            Arc::make_mut(results).preview(choice);
        }
        if let (Some(pinned), Ok(inverted)) = (&mut self.pinned, &results.inverted)
            && self.pinned_for.as_ptr() != Arc::as_ptr(&inverted.predictor)
        {
            *pinned = inverted.prediction.on(pinned.contour.clone());
            self.pinned_for = Arc::downgrade(&inverted.predictor);
        }
    }
}

/// `value` moved by `steps`, onto a multiple of `step`.
fn stepped(value: f64, steps: f64, step: f64) -> f64 {
    ((value / step + steps).round() * step * 1e6).round() / 1e6
}

fn change(shape: &Shape, key: ContourKey) -> Option<Change> {
    Some(match key {
        ContourKey::C(steps) => Change::C(stepped(shape.c(), steps, 0.1)),
        ContourKey::Phi(steps) => Change::Phi(stepped(shape.phi(), steps, 5.0)),
        ContourKey::ZMax(steps) => {
            let decade = 10f64.powf((shape.z_max() * 1.05f64.powf(steps)).log10().floor());
            Change::ZMax(stepped(
                shape.z_max(),
                steps,
                if shape.z_max() < 3.0 * decade { decade / 5.0 } else { decade / 2.0 },
            ))
        }
        ContourKey::Points(steps) => {
            Change::Points(shape.moments().saturating_add_signed(steps * shape.pieces() as isize))
        }
        ContourKey::Kind => Change::Kind(cycled(&[Kind::Ray, Kind::Hyperbola], shape.kind(), 1)),
        ContourKey::View(_) | ContourKey::Auto | ContourKey::Pin | ContourKey::Tolerance(_) => {
            return None;
        }
    })
}

impl App {
    pub(super) fn inspect(&mut self, key: ContourKey) -> Option<Edit> {
        let inspector = &mut self.inspector;
        let choice = match key {
            ContourKey::View(by) => {
                inspector.view = cycled(&View::ALL, inspector.view, by);
                return None;
            }
            ContourKey::Tolerance(factor) => {
                inspector.tolerance = 10f64
                    .powi(((inspector.tolerance * factor).log10().round() as i32).clamp(-10, -1));
                return None;
            }
            ContourKey::Pin => {
                inspector.pinned =
                    self.snapshot.prediction().filter(|_| inspector.pinned.is_none()).cloned();
                return None;
            }
            ContourKey::Auto => ContourChoice::Auto,
            _ => {
                let shape = self.snapshot.prediction()?.contour.shape();
                ContourChoice::Given(shape.with(change(shape, key)?))
            }
        };
        if let Err(unusable) = check_contour(&choice, &self.setup().theory.densities) {
            self.notice = Some(Err(format!("refused: {}", unusable.problem)));
            return None;
        }
        Arc::make_mut(self.snapshot.results.as_mut()?).preview(&choice);
        self.inspector.pending = Some(choice.clone());
        self.inspector.requests += 1;
        Some(Edit::Contour { choice, request: self.inspector.requests })
    }
}
