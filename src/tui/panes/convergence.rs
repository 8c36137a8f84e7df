//! How the sum along the contour approaches the cross section.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use super::{halves, on_top, prediction};
use crate::mellin::Contour;
use crate::table::BinPrediction;
use crate::tui::app::App;
use crate::tui::plot::{Axis, Mark, Plot};
use crate::tui::{status, theme};

pub fn draw(buffer: &mut Buffer, app: &App, area: Rect) {
    let Some((prediction, bin)) = prediction(buffer, app, area) else { return };
    let contour = &prediction.contour;
    let summary = vec![
        (2, format!("{} moments", contour.points().len()).into()),
        (0, contour.shape().to_string().into()),
        (1, format!("inversion error {:.0e}", bin.inversion_error()).into()),
    ];
    let area = on_top(buffer, vec![status::fitted(summary, area.width)], area);
    let [first, second] = halves(area).unwrap_or([area, Rect::default()]);
    error_plot(contour, bin).render(first, buffer);
    plane_plot(contour, app.session.theory.densities.input().leading_poles())
        .render(second, buffer);
}

fn error_plot(contour: &Contour, bin: &BinPrediction) -> Plot {
    let z = || contour.points().iter().map(|point| point.z_end);
    let errors = bin.partial_sums.iter().map(|sum| (sum / bin.converged - 1.0).abs().max(1e-12));
    let points: Vec<_> = z().zip(errors).collect();
    let y = Axis::logarithmic(points.iter().map(|point| point.1).chain([1e-9, 1.0]));
    Plot::new(("z_max", Axis::linear(z().chain([0.0]))), ("|σ(z_max)/σ − 1|", y))
        .y_label(|value| format!("{value:.0e}"))
        .with(Mark::Level(bin.sigma.relative_error()), theme::WARNING, "MC error")
        .with(Mark::Curve(points), theme::ACCENT, "")
}

fn plane_plot(contour: &Contour, leading_poles: impl Iterator<Item = f64>) -> Plot {
    let points: Vec<_> = contour.points().iter().map(|point| (point.n.re, point.n.im)).collect();
    let x =
        Axis::linear(points.iter().map(|point| point.0).chain([-2.0, contour.shape().c() + 1.0]));
    let y = Axis::linear(points.iter().map(|point| point.1).chain([0.0]));
    let poles =
        leading_poles.flat_map(|pole| (0..100).map(move |k| (pole - f64::from(k), 0.0))).collect();
    Plot::new(("Re n", x), ("Im n", y))
        .with(Mark::Symbols('×', poles), theme::SECOND, "poles")
        .with(Mark::Symbols('•', points), theme::ACCENT, "moments")
}
