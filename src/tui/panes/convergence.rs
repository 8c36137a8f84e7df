//! The Convergence pane: can this contour be trusted?

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::convergence_keys::ContourAction;
use super::convergence_views::{ConvergenceView, VIEWS};
use super::pane::{Pane, Place, bin_name, draw_absence};
use crate::analysis::{CheckedPrediction, Edit, Plane, Results};
use crate::engine::Snapshot;
use crate::figure::convergence::BinConvergence;
use crate::figure::{self, Figure};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Change, Kind, Shape};
use crate::predict::{ContourChoice, DEFAULT_TOLERANCE, Prediction, Predictor};
use crate::report::{self, bins, contour};
use crate::tui::background::{Background, Identity, Waker};
use crate::tui::context::{Context, Request};
use crate::tui::widgets::{Listing, Tabs, Views, cycled, fitted, on_top};
use crate::tui::{plot, theme};

/// Up to this many bins times points, a new contour is summed at once for the next frame. Beyond it
/// only its numbers show at once, and the curves follow from the engine.
const LARGEST_PREVIEW: usize = 4000;

/// What the shades of the n plane depend on: the predictor, the bin, and the part of the plane.
type PlaneKey = (Identity<Predictor>, usize, (Interval, f64));

pub struct ConvergencePane {
    views: Views<ConvergenceView>,
    pub tolerance: f64,
    /// A contour to compare with, with the prediction that it gave when it was pinned.
    pinned: Option<Prediction>,
    /// The prediction of the pinned contour from newer moments, or another theory.
    pinned_now: Background<Identity<Predictor>, Prediction>,
    /// The shades of the n plane.
    plane: Background<PlaneKey, Option<Plane>>,
    /// A contour that the user has asked for, and that the engine has not got to yet.
    pending: Option<ContourChoice>,
    /// How many contours the user has asked for.
    requests: u64,
}

impl Default for ConvergencePane {
    fn default() -> Self {
        Self {
            views: Views::new(VIEWS),
            tolerance: DEFAULT_TOLERANCE,
            pinned: None,
            pinned_now: Background::default(),
            plane: Background::default(),
            pending: None,
            requests: 0,
        }
    }
}

/// `value` moved by `steps`, onto a multiple of `step`.
fn stepped(value: f64, steps: f64, step: f64) -> f64 {
    ((value / step + steps).round() * step * 1e6).round() / 1e6
}

/// Round lengths: 1, 1.2, … 3, 3.5, … 10, 12, and so on.
fn stepped_length(z_max: f64, steps: f64) -> f64 {
    let decade = 10f64.powf((z_max * 1.05f64.powf(steps)).log10().floor());
    stepped(z_max, steps, if z_max < 3.0 * decade { decade / 5.0 } else { decade / 2.0 })
}

impl ConvergencePane {
    /// The contour that the user last asked for, even if its sums are still to come.
    fn shape<'a>(&'a self, prediction: &'a Prediction) -> &'a Shape {
        match &self.pending {
            Some(ContourChoice::Given(shape)) => shape,
            _ => prediction.contour.shape(),
        }
    }

    pub fn changed(&self, change: Change, context: &Context) -> Option<Request> {
        let shape = self.shape(context.snapshot.prediction()?);
        Some(Request::Contour(ContourChoice::Given(shape.with(change))))
    }

    pub fn act(&mut self, action: ContourAction, context: &Context) -> Option<Request> {
        let prediction = context.snapshot.prediction()?;
        let shape = self.shape(prediction);
        let change = match action {
            ContourAction::C(steps) => Change::C(stepped(shape.c(), steps, 0.1)),
            ContourAction::Phi(steps) => Change::Phi(stepped(shape.phi(), steps, 5.0)),
            ContourAction::ZMax(steps) => Change::ZMax(stepped_length(shape.z_max(), steps)),
            ContourAction::Points(steps) => Change::Points(
                shape.moments().saturating_add_signed(steps * shape.pieces() as isize),
            ),
            ContourAction::OtherKind => {
                Change::Kind(cycled(&[Kind::Ray, Kind::Hyperbola], shape.kind(), 1))
            }
            ContourAction::Auto => return Some(Request::Contour(ContourChoice::Auto)),
            ContourAction::Shortest => return Some(self.shortest(prediction)),
            ContourAction::SelectWorst => return Some(Request::Select(prediction.worst_bin())),
            ContourAction::Pin => {
                self.pinned = self.pinned.is_none().then(|| prediction.clone());
                self.pinned_now = Background::default();
                return None;
            }
            ContourAction::Tolerance(factor) => {
                let power = (self.tolerance * factor).log10().round() as i32;
                self.tolerance = 10f64.powi(power.clamp(-10, -1));
                return None;
            }
        };
        self.changed(change, context)
    }

    /// The present contour, cut off where every bin has come within the tolerance.
    fn shortest(&self, prediction: &Prediction) -> Request {
        let Some(points) = contour::points_needed(prediction, self.tolerance) else {
            let tolerance = report::target(self.tolerance);
            return Request::Say(Err(format!(
                "no part of this contour holds {tolerance}; o chooses a better one"
            )));
        };
        let z_max = prediction.contour.points()[points - 1].z_end;
        let cut = prediction.contour.shape().with(Change::ZMax(z_max));
        // A hyperbola's points are evenly spaced, so the first of them stay where they are. A ray
        // keeps all its points, and spreads them over the shorter length.
        let shape =
            if cut.kind() == Kind::Hyperbola { cut.with(Change::Points(points)) } else { cut };
        Request::Contour(ContourChoice::Given(shape))
    }

    /// Notes that the user has chosen a contour, and gives the edit for the engine.
    pub fn choose(&mut self, choice: ContourChoice, snapshot: &mut Snapshot) -> Edit {
        self.pending = Some(choice.clone());
        self.requests += 1;
        self.catch_up(snapshot);
        Edit::Contour { choice, request: self.requests }
    }

    /// Puts the user's latest contour on a snapshot that does not have it yet.
    pub fn catch_up(&mut self, snapshot: &mut Snapshot) {
        let bins = snapshot.prediction().map_or(0, |prediction| prediction.bins.len());
        let Some(results) = &mut snapshot.results else { return };
        self.pending.take_if(|_| results.contour_request == self.requests);
        if let Some(choice @ ContourChoice::Given(shape)) = &self.pending
            && results.setup.contour != *choice
            && bins * shape.moments() <= LARGEST_PREVIEW
        {
            Arc::make_mut(results).preview(choice);
        }
    }

    /// Starts or collects the work that the next frames need.
    pub fn update(&mut self, context: &Context, wake: &Waker) {
        let Some(of_bin) = self.of_bin(context) else { return };
        let (bin, window) = (of_bin.bin, of_bin.window());
        let Some(Results { session, inverted: Ok(inverted), .. }) = context.results() else {
            return;
        };
        let key = || Identity(inverted.prediction.predictor().clone());
        if let Some(pinned) = &self.pinned {
            let inverted = inverted.clone();
            let contour = pinned.contour.clone();
            self.pinned_now.update(key(), wake, move || inverted.prediction.on(contour));
        }
        if self.views.current() == ConvergenceView::Plane {
            let session = session.clone();
            let checked = inverted.clone();
            self.plane.update((key(), bin, window), wake, move || {
                Plane::of(&session, &checked.prediction, bin, window)
            });
        }
    }

    fn of_bin<'a>(&'a self, context: &Context<'a>) -> Option<BinConvergence<'a>> {
        let prediction = &context.inverted()?.prediction;
        let predictor = prediction.predictor();
        Some(BinConvergence {
            prediction,
            compared: self.pinned().map(|pinned| ("pinned", pinned)),
            bin: context.selected,
            poles: predictor.theory().densities.leading_poles(),
            tolerance: self.tolerance,
        })
    }

    fn pinned(&self) -> Option<&Prediction> {
        self.pinned_now.latest().map(|(_, prediction)| prediction).or(self.pinned.as_ref())
    }

    /// Whether all bins hold the tolerance, and how short the contour could be, or else what is wrong.
    fn verdict(&self, inverted: &CheckedPrediction, width: u16) -> Line<'static> {
        let prediction = &inverted.prediction;
        let error = contour::relative(prediction.inversion_error());
        let tolerance = report::target(self.tolerance);
        let flaw = inverted.flaw.map(|flaw| flaw.to_string().replace("the contour", "it"));
        let mut parts = Vec::from_iter(flaw.map(|flaw| (8, Line::styled(flaw, theme::WARNING))));
        if let Some(points) = contour::points_needed(prediction, self.tolerance) {
            let z_max = prediction.contour.points()[points - 1].z_end;
            // A fit judges the contour by its own tolerance, however loose this pane's is.
            let verdict = if prediction.inversion_error() > DEFAULT_TOLERANCE {
                Line::styled(format!("POOR for a fit: off by {error}"), theme::WARNING)
            } else {
                Line::styled(format!("good: all bins within {error}"), theme::GOOD)
            };
            parts.insert(0, (9, verdict));
            parts.push((6, format!("{tolerance} needs z_max {z_max:.1}, {points} moments").into()));
        } else {
            parts.insert(0, (9, Line::styled(format!("POOR: off by {error}"), theme::BAD)));
            parts.push((5, format!("tolerance {tolerance}").into()));
            parts.extend(inverted.flaw.map(|flaw| (4, flaw.cure().into())));
        }
        fitted(parts, width)
    }

    fn draw_table(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        prediction: &Prediction,
        context: &Context,
    ) {
        let measurement = context.measurement();
        let predicted = &prediction.bins[measurement.bins.clone()];
        let mut columns = bins::edges(&bins::of_measurement(context.session, measurement));
        columns.extend(contour::needs(&prediction.contour, predicted, self.tolerance));
        columns.push(contour::inversion_errors("error", predicted));
        Listing::new(columns, Some(context.selected_row())).render(area, buffer);
    }
}

/// The numbers of a contour, after a word for where it comes from.
fn describe(origin: &str, shape: &Shape, width: u16) -> Line<'static> {
    let kind = if shape.kind() == Kind::Ray { "ray" } else { "hyperbola" };
    let parts = [
        (1, format!("{origin} {kind}").trim_start().to_owned()),
        (9, format!("c {:.2}", shape.c())),
        (8, format!("φ {:.0}°", shape.phi())),
        (9, format!("z_max {:.1}", shape.z_max())),
        (9, format!("{} moments", shape.moments())),
    ];
    if width < 46 {
        return parts[1..]
            .iter()
            .map(|(_, text)| text.as_str())
            .collect::<Vec<_>>()
            .join(" ")
            .into();
    }
    fitted(parts.map(|(rank, text)| (rank, text.into())).into(), width)
}

impl Pane for ConvergencePane {
    fn question(&self) -> &'static str {
        "Can I trust this contour?"
    }

    fn tabs(&self) -> &dyn Tabs {
        &self.views
    }

    fn tabs_mut(&mut self) -> &mut dyn Tabs {
        &mut self.views
    }

    fn subject(&self, context: &Context) -> Option<String> {
        Some(bin_name(context, context.selected))
    }

    fn figure(&self, context: &Context) -> Option<Figure> {
        let of_bin = self.of_bin(context)?;
        let prediction = of_bin.prediction;
        Some(match self.views.current() {
            ConvergenceView::Error => of_bin.error(),
            ConvergenceView::Map => {
                let selected = Some(context.selected);
                figure::convergence::map(context.session, prediction, self.tolerance, selected)
            }
            ConvergenceView::Plane => {
                // The shades of another bin would mislead; those of slightly older moments do not.
                let latest =
                    self.plane.latest().filter(|((_, bin, _), _)| *bin == context.selected);
                of_bin.plane(latest.and_then(|(_, plane)| plane.as_ref()))
            }
            ConvergenceView::Sum => of_bin.sum(),
            ConvergenceView::Integrand => of_bin.integrand(),
            ConvergenceView::Table => return None,
        })
    }

    fn draw(&self, buffer: &mut Buffer, Place { area, .. }: Place, context: &Context) {
        let Some(inverted) = context.inverted() else { return draw_absence(buffer, area, context) };
        let choice = self.pending.as_ref().unwrap_or(&context.setup().contour);
        let origin = if *choice == ContourChoice::Auto { "Auto" } else { "" };
        // The verdict on the last contour must not stand above the numbers of the next.
        let verdict = if *choice == context.setup().contour {
            self.verdict(inverted, area.width)
        } else {
            Line::styled("summing along the new contour…", theme::WARNING)
        };
        let mut lines =
            vec![verdict, describe(origin, self.shape(&inverted.prediction), area.width)];
        if let Some(pinned) = self.pinned().filter(|_| area.height > 12) {
            lines.push(describe("pinned", pinned.contour.shape(), area.width).style(theme::SECOND));
        }
        let area = on_top(buffer, lines, area);
        match self.figure(context) {
            Some(figure) => plot::draw(buffer, area, &figure, context.appearance),
            None => self.draw_table(buffer, area, &inverted.prediction, context),
        }
    }
}
