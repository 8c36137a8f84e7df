//! The fitted parameters, and the gluon density with its band.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::{explain, fitted_table, halves, on_top, wait};
use crate::fit::{BandPoint, FitReport, GluonBand};
use crate::report;
use crate::tui::app::App;
use crate::tui::plot::{Axis, Mark, Plot};
use crate::tui::{status, theme};

/// The momentum fractions that jets at HERA probe.
const SHOWN_X: std::ops::RangeInclusive<f64> = 0.004..=0.4;

pub fn draw(buffer: &mut Buffer, app: &App, area: Rect) {
    let Some(results) = &app.snapshot.results else { return wait(buffer, area) };
    let report = match &results.fit {
        Ok(report) => report,
        Err(diagnostic) => return explain(buffer, diagnostic, area),
    };
    let area = on_top(buffer, summary(report, results.events, area), area);
    let [first, second] = halves(area).unwrap_or([area, Rect::default()]);
    let name = format!("x·g(x, {} GeV²)", report.band.mu2);
    band_plot(&report.band, &name, |_| 1.0, 0.0).render(first, buffer);
    band_plot(&report.band, "ratio to the start", |point| point.start, 1.0).render(second, buffer);
}

fn summary(report: &FitReport, events: u64, area: Rect) -> Vec<Line<'static>> {
    let style = if report.trouble.is_some() { theme::BAD } else { theme::GOOD };
    let parts = vec![
        (2, Line::styled(report::fit::verdict(report), style)),
        (1, format!("{:.1} at the start", report.start_chi2).into()),
        (0, report::events(events).into()),
    ];
    let mut lines = vec![status::fitted(parts, area.width)];
    lines.extend(
        report.trouble.iter().map(|trouble| Line::styled(trouble.reason.clone(), theme::WARNING)),
    );
    if report.parameters.is_empty() {
        return lines;
    }
    let [names, values, starts] = report::fit::parameters(report);
    let mut columns = vec![(4, names), (3, values)];
    // A low pane has no room for the headings, without which more columns could not be told apart.
    let is_tall = usize::from(area.height) >= report.parameters.len() + 12;
    if is_tall {
        columns.push((2, starts));
        let correlations = report::fit::correlations(report);
        let fit_in = columns
            .iter()
            .map(|(_, column)| column)
            .chain(&correlations)
            .map(|c| c.width() + 1)
            .sum::<usize>();
        columns.extend(
            correlations
                .into_iter()
                .filter(|_| fit_in <= area.width.into())
                .map(|column| (1, column)),
        );
    }
    let table = fitted_table(columns, area.width.into());
    lines.extend(is_tall.then(|| Line::styled(table[0].clone(), theme::STRONG)));
    lines.extend(table.into_iter().skip(1).map(Line::from));
    lines
}

/// The band in units of `unit`, on an axis that includes `anchor`.
fn band_plot(band: &GluonBand, name: &str, unit: fn(&BandPoint) -> f64, anchor: f64) -> Plot {
    let shown = || band.points.iter().filter(|point| SHOWN_X.contains(&point.x));
    let curve = |of: fn(&BandPoint) -> f64| -> Vec<_> {
        shown().map(|point| (point.x, of(point) / unit(point))).collect()
    };
    let edges = |point: &BandPoint| {
        Some((
            point.x,
            (point.value - point.error?) / unit(point),
            (point.value + point.error?) / unit(point),
        ))
    };
    let (fitted, start, edges) = (
        curve(|point| point.value),
        curve(|point| point.start),
        shown().filter_map(edges).collect::<Vec<_>>(),
    );
    let heights = fitted
        .iter()
        .chain(&start)
        .map(|point| point.1)
        .chain(edges.iter().flat_map(|edge| [edge.1, edge.2]));
    let legend = if edges.is_empty() { "" } else { "±1σ" };
    Plot::new(
        ("x", Axis::logarithmic(shown().map(|point| point.x))),
        (name, Axis::linear(heights.chain([anchor]))),
    )
    .with(Mark::Dashed(start), theme::WARNING, "start")
    .with(Mark::Band(edges), theme::SECOND, legend)
    .with(Mark::Curve(fitted), theme::ACCENT, "fit")
}
