//! The state of the fit, its parameters, and as many of its views as there is room for.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::{WAITING, explain, fit_views, remark};
use crate::analysis::{FitState, Results};
use crate::fit::{FitReport, Outcome};
use crate::report::{self, fit_warning::FitWarning};
use crate::tui::app::{App, Pane, cycled};
use crate::tui::arrange::{Listing, grid, on_top};
use crate::tui::steering::View;
use crate::tui::{status, theme};

/// From this width on, the parameters stand beside the views.
const WIDE: u16 = 125;

pub fn draw(buffer: &mut Buffer, app: &App, area: Rect) {
    let Some(results) = &app.snapshot.results else { return remark(buffer, WAITING, area) };
    let fitting = match &results.fitting {
        Ok(fitting) => fitting,
        Err(diagnostic) => return explain(buffer, diagnostic, area),
    };
    let report = &fitting.report;
    let mut area = on_top(buffer, summary(results, fitting, area.width), area);
    if area.width >= WIDE {
        let [left, right] = Layout::horizontal([Length(46), Fill(1)]).spacing(2).areas(area);
        parameters(app, report).render(left, buffer);
        area = right;
    } else if !app.steering.parameters.is_empty() {
        // A low pane has no room for the heading.
        let rows = (report.free().len() as u16).clamp(2, (area.height / 4).max(2));
        let lines = parameters(app, report).lines(area.width, rows + 1);
        area = on_top(buffer, lines.into_iter().skip((area.height < 14).into()).collect(), area);
    }
    let is_broad = match app.steering.view {
        View::Correlations => report.free().len() > 4,
        View::DataOverTheory | View::Pulls => area.width < 100,
        _ => false,
    };
    for (area, offset) in grid(area, if is_broad { 1 } else { 4 }).into_iter().zip(0..) {
        fit_views::draw(
            buffer,
            app,
            (results, report),
            cycled(&View::ALL, app.steering.view, offset),
            area,
        );
    }
}

fn summary(results: &Results, fitting: &FitState, width: u16) -> Vec<Line<'static>> {
    let report = &fitting.report;
    let warning = FitWarning::all(report).next();
    let style = match report.outcome {
        Outcome::Converged if warning.is_none() => theme::GOOD,
        Outcome::Converged | Outcome::Unfinished => theme::WARNING,
        Outcome::Failed { .. } => theme::BAD,
    };
    let verdict =
        report::fit::verdict(report, if results.is_paused { "paused" } else { "fitting" });
    let mut parts = vec![(9, Line::styled(verdict, style))];
    parts.extend(results.pinned.as_ref().map(|pinned| {
        (5, Line::styled(format!("pinned {:.1}", pinned.report.chi2), theme::SECOND))
    }));
    parts.extend(
        (!results.setup.excluded.is_empty())
            .then(|| (4, format!("{} off", results.setup.excluded.len()).into())),
    );
    parts.extend(
        (report.history.len() > 1)
            .then(|| (2, format!("{:.1} at the start", report.history[0]).into())),
    );
    parts.extend(
        (report.delta_chi2 != 1.0).then(|| (6, format!("Δχ² {}", report.delta_chi2).into())),
    );
    let following = if results.follows { "" } else { ", not following" };
    parts.extend((fitting.events > 0).then(|| {
        (
            if results.follows { 0 } else { 3 },
            format!("{}{following}", report::events(fitting.events)).into(),
        )
    }));
    let trouble = match &report.outcome {
        Outcome::Failed { reason, .. } => Some(reason.clone()),
        _ => warning.map(FitWarning::problem).or_else(|| report::fit::at_bounds(report)),
    };
    [status::fitted(parts, width)]
        .into_iter()
        .chain(trouble.map(|text| Line::styled(text, theme::WARNING)))
        .collect()
}

fn parameters(app: &App, report: &FitReport) -> Listing {
    let found = |parameter: &_| {
        report.parameters.iter().find(|fitted| fitted.parameter == *parameter).cloned()
    };
    let rows: Vec<_> = app.steering.parameters.iter().filter_map(found).collect();
    let is_marked = app.focus == Pane::Fit || app.steering.selected > 0;
    Listing::new(report::fit::parameters(&rows), is_marked.then_some(app.steering.selected))
}
