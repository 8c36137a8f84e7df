//! Cross sections beside the data.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::{fitted_table, on_top, visible_rows};
use crate::report::bins;
use crate::session::LabelledBin;
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{NONE, significant};
use crate::tui::app::App;
use crate::tui::plot::{Axis, Mark, Plot};
use crate::tui::theme;

pub fn draw(buffer: &mut Buffer, app: &App, mut area: Rect) {
    let all = app.session.bins();
    let (fitted, rows) = (fitted_sigmas(app, all.len()), all.len() as u16 + 1);
    if area.height >= rows + 10 {
        let [table, below] = Layout::vertical([Length(rows), Fill(1)]).spacing(1).areas(area);
        ratio_plot(app, &all, &fitted).into_iter().for_each(|plot| plot.render(below, buffer));
        area = table;
    }
    let table =
        fitted_table(columns(app, &all, &fitted), usize::from(area.width).saturating_sub(1));
    let mut lines = vec![Line::styled(format!(" {}", table[0]), theme::STRONG)];
    lines.extend(visible_rows(all.len(), app.selected, usize::from(area.height) - 1).map(|bin| {
        let (marker, style) =
            if bin == app.selected { ('▸', theme::SELECTED) } else { (' ', theme::PLAIN) };
        Line::styled(format!("{marker}{}", table[bin + 1]), style)
    }));
    on_top(buffer, lines, area);
}

/// Each bin's cross section after a fit that has moved something and converged.
fn fitted_sigmas(app: &App, bins: usize) -> Vec<Option<f64>> {
    let mut sigmas = vec![None; bins];
    let report = app
        .snapshot
        .fit()
        .filter(|report| report.trouble.is_none() && !report.parameters.is_empty());
    for &(bin, sigma) in report.iter().flat_map(|report| &report.sigmas) {
        sigmas[bin] = Some(sigma);
    }
    sigmas
}

/// With their ranks: the higher, the longer a column stays as the pane narrows.
fn columns(app: &App, all: &[LabelledBin], fitted: &[Option<f64>]) -> Vec<(u8, Column)> {
    let mut columns: Vec<_> = bins::edges(all).into_iter().map(|column| (10, column)).collect();
    if app.session.measurements.len() > 1 {
        let names = all.iter().map(|labelled| Printable(labelled.measurement).to_string());
        columns.insert(0, (0, Column::new("measurement", names).left()));
    }
    let predicted = app.snapshot.prediction().map(|prediction| prediction.bins.as_slice());
    match predicted {
        Some(predicted) => columns.extend([
            (9, bins::sigma(predicted)),
            (3, bins::born(predicted)),
            (4, bins::gluon_share(predicted)),
        ]),
        None => columns.push((9, Column::new("σ/pb", all.iter().map(|_| NONE.to_owned())))),
    }
    columns.extend(bins::corrections(all).map(|column| (1, column)));
    columns.extend(bins::data(all).map(|column| (7, column)));
    columns.extend(
        bins::pulls("pull", all, |bin| Some(predicted?[bin].sigma.value)).map(|column| (8, column)),
    );
    if fitted.iter().any(Option::is_some) {
        let sigmas = fitted.iter().map(|sigma| significant(sigma.unwrap_or(f64::NAN), 3));
        columns.push((2, Column::new("fit/pb", sigmas)));
        columns.extend(bins::pulls("pull", all, |bin| fitted[bin]).map(|column| (5, column)));
    }
    columns
}

/// Data and fit over the prediction, bin by bin.
fn ratio_plot(app: &App, all: &[LabelledBin], fitted: &[Option<f64>]) -> Option<Plot> {
    let predicted = &app.snapshot.prediction()?.bins;
    let (mut data, mut fit) = (Vec::new(), Vec::new());
    for (bin, labelled) in all.iter().enumerate() {
        let (Some(datum), x, sigma) =
            (labelled.datum, bin as f64 + 1.0, predicted[bin].sigma.value)
        else {
            continue;
        };
        let ratio = datum.sigma / (datum.correction * sigma);
        data.push((x, ratio, ratio * datum.total_error()));
        fit.extend(
            fitted[bin]
                .into_iter()
                .flat_map(|fitted| [(x - 0.5, fitted / sigma), (x + 0.5, fitted / sigma)]),
        );
    }
    let y =
        Axis::linear(data.iter().flat_map(|&(_, y, error)| [y - error, y + error]).chain([1.0]));
    let plot = Plot::new(
        ("bin", Axis::linear([0.0, all.len() as f64 + 1.0])),
        ("ratio to the prediction", y),
    );
    let legend = if fit.is_empty() { "" } else { "fit" };
    (!data.is_empty()).then(|| {
        plot.with(Mark::Level(1.0), theme::FAINT, "")
            .with(Mark::Curve(fit), theme::SECOND, legend)
            .with(Mark::Bars(data), theme::ACCENT, "data")
    })
}
