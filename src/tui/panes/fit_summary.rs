//! The lines at the top of the Fit pane.

use ratatui::text::Line;

use crate::analysis::{FitState, Results};
use crate::fit::Outcome;
use crate::report::{self, fit_warning::FitWarning};
use crate::tui::theme;
use crate::tui::widgets::fitted;

/// The verdict with χ² and its probability, and below it what is wrong, if anything is. `earlier` is
/// a fit to compare with, and its name.
pub fn lines(
    results: &Results,
    fitting: &FitState,
    earlier: Option<(&str, &FitState)>,
    width: u16,
) -> Vec<Line<'static>> {
    let report = &fitting.report;
    let warning = FitWarning::all(report).next();
    let style = match report.outcome {
        Outcome::Converged if warning.is_none() => theme::GOOD,
        Outcome::Converged | Outcome::Unfinished => theme::WARNING,
        Outcome::Failed { .. } => theme::BAD,
    };
    let is_paused = results.is_paused && report.outcome == Outcome::Unfinished;
    let verdict = report::fit::verdict(report, if is_paused { "paused" } else { "fitting" });
    let mut parts = vec![(9, Line::styled(verdict, style))];
    if is_paused {
        parts.push((8, "f fits".into()));
    } else if report.outcome == Outcome::Converged {
        parts.extend(report::fit::probability(report).map(|text| (7, text.into())));
    }
    if let Some((name, earlier)) = earlier {
        let text = format!("{name} {}", report::fit::chi2_over_ndf(&earlier.report));
        parts.push((4, Line::styled(text, theme::SECOND)));
    }
    if !results.setup.excluded.is_empty() {
        parts.push((5, format!("{} off", results.setup.excluded.len()).into()));
    }
    if report.history.len() > 1 {
        parts.push((2, format!("{:.1} at the start", report.history[0]).into()));
    }
    if report.delta_chi2 != 1.0 {
        parts.push((6, format!("Δχ² {}", report.delta_chi2).into()));
    }
    if fitting.events > 0 && !results.follows {
        parts.push((3, format!("stays at {}", report::events(fitting.events)).into()));
    }
    let trouble = match &report.outcome {
        Outcome::Failed { reason, .. } => Some(reason.clone()),
        _ => warning.map(FitWarning::problem).or_else(|| report::fit::at_bounds(report)),
    };
    let trouble = trouble.map(|text| Line::styled(text, theme::WARNING));
    [fitted(parts, width)].into_iter().chain(trouble).collect()
}
