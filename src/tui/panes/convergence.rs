//! How the sum along the contour approaches the cross section.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::inverted;
use crate::numerics::mellin::Kind;
use crate::predict::{ContourChoice, Prediction};
use crate::report::{bins, contour};
use crate::tui::app::{App, cycled};
use crate::tui::arrange::{Listing, grid, on_top};
use crate::tui::inspection::{Inspection, View};
use crate::tui::{status, theme};

pub fn draw(buffer: &mut Buffer, app: &App, area: Rect) {
    let Some(inverted) = inverted(buffer, app, area) else { return };
    let prediction = &inverted.prediction;
    let pinned = app.inspector.pinned.as_ref();
    let origin = if app.setup().contour == ContourChoice::Auto { "Auto" } else { "" };
    let mut lines = vec![summary(origin, prediction, app.selected, area.width)];
    lines.extend(
        pinned
            .filter(|_| area.height > 12)
            .map(|pinned| summary("pinned", pinned, app.selected, area.width).style(theme::SECOND)),
    );
    lines.extend(
        inverted.flaw.map(|flaw| {
            Line::styled(flaw.to_string().replace("the contour", "! it"), theme::WARNING)
        }),
    );
    let area = on_top(buffer, lines, area);

    let poles = inverted.predictor.theory().densities.leading_poles();
    let inspection = Inspection {
        prediction,
        pinned,
        pinned_name: "pinned",
        bin: app.selected,
        poles,
        tolerance: app.inspector.tolerance,
    };
    for (area, offset) in grid(area, View::ALL.len() as u16).into_iter().zip(0..) {
        match inspection.plot(cycled(&View::ALL, app.inspector.view, offset)) {
            Some(plot) => plot.render(area, buffer),
            None => draw_needs(buffer, app, prediction, area),
        }
    }
}

fn summary(origin: &str, prediction: &Prediction, bin: usize, width: u16) -> Line<'static> {
    let shape = prediction.contour.shape();
    let c = shape.c();
    let phi = shape.phi();
    let z_max = shape.z_max();
    let moments = shape.moments();
    let error = contour::relative(prediction.bins[bin].inversion_error());
    if width < 60 {
        return format!("c {c:.2} φ {phi:.0}° z {z_max:.1} n {moments} · {error}").into();
    }
    let kind = if shape.kind() == Kind::Ray { "ray" } else { "hyperbola" };
    let parts = [
        (2, format!("{origin} {kind}").trim_start().to_owned()),
        (9, format!("c {c:.2}")),
        (9, format!("φ {phi:.0}°")),
        (9, format!("z_max {z_max:.1}")),
        (9, format!("{moments} moments")),
        (3, format!("error {error}")),
        (1, format!("worst bin {}", contour::relative(prediction.inversion_error()))),
    ];
    status::fitted(parts.map(|(rank, text)| (rank, text.into())).into(), width)
}

fn draw_needs(buffer: &mut Buffer, app: &App, prediction: &Prediction, area: Rect) {
    let (measurement, labelled) = app.measurement();
    let tolerance = app.inspector.tolerance;
    let predicted = &prediction.bins[measurement.bins.clone()];
    let area = on_top(buffer, vec![format!("what holds {tolerance:.0e}").into()], area);
    let columns = bins::edges(&labelled).into_iter().chain(contour::needs(
        &prediction.contour,
        predicted,
        tolerance,
    ));
    Listing::new(
        columns.chain([contour::inversion_errors("error", predicted)]),
        Some(app.selected - measurement.bins.start),
    )
    .render(area, buffer);
}
