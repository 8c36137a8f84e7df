//! The cross sections of the selected measurement beside its data.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::widgets::Widget;

use super::fit_views::data_plot;
use crate::fit::Outcome;
use crate::report::bins;
use crate::text::columns::Column;
use crate::text::number::{NONE, significant};
use crate::tui::app::App;
use crate::tui::arrange::Listing;

pub fn draw(buffer: &mut Buffer, app: &App, mut area: Rect) {
    let range = app.measurement().0.bins.clone();
    let rows = range.len() as u16 + 1;
    if let Some(prediction) = app.snapshot.prediction().filter(|_| area.height >= rows + 10) {
        let [table, below] = Layout::vertical([Length(rows), Fill(1)]).spacing(1).areas(area);
        let sigmas: Vec<f64> = prediction.bins.iter().map(|bin| bin.sigma.value).collect();
        let fitted =
            app.snapshot.fitting().map(|fitting| ("fit", fitting.report.sigmas.as_slice()));
        data_plot(app, "ratio to σ", &sigmas, fitted)
            .into_iter()
            .for_each(|plot| plot.render(below, buffer));
        area = table;
    }
    let struck = app.setup().excluded.range(range.clone()).map(|bin| bin - range.start).collect();
    Listing { columns: columns(app), selected: Some(app.selected - range.start), struck }
        .render(area, buffer);
}

fn columns(app: &App) -> Vec<(u8, Column)> {
    let (measurement, all) = app.measurement();
    let range = measurement.bins.clone();
    let mut columns: Vec<_> = bins::edges(&all).into_iter().map(|column| (20, column)).collect();
    let predicted = app.snapshot.prediction().map(|prediction| &prediction.bins[range.clone()]);
    let unknown = || Column::new(bins::with_unit("σ", &all), all.iter().map(|_| NONE.to_owned()));
    columns.push((19, predicted.map_or_else(unknown, |predicted| bins::sigma(&all, predicted))));
    columns.extend(bins::data(&all).map(|column| (17, column)));
    columns.extend(
        bins::pulls(&all, |bin| Some(predicted?[bin].sigma.value)).map(|column| (18, column)),
    );
    let fitting = app.snapshot.fitting();
    if let Some(fitting) = fitting.filter(|fitting| {
        fitting.report.outcome == Outcome::Converged && fitting.report.history.len() > 1
    }) {
        let sigmas = &fitting.report.sigmas[range.clone()];
        columns.push((
            5,
            Column::new(
                bins::with_unit("fit", &all),
                sigmas.iter().map(|&sigma| significant(sigma, 3)),
            ),
        ));
        columns.extend(bins::pulls(&all, |bin| Some(sigmas[bin])).map(|column| (4, column)));
    }
    if let Some(predicted) = predicted {
        columns.extend([(1, bins::born(&all, predicted)), (12, bins::gluon_share(predicted))]);
        columns.extend([11, 9].into_iter().zip(bins::xi(predicted).into_iter().flatten()));
    }
    columns.extend(
        fitting
            .and_then(|fitting| bins::importance(fitting.importance.get(range)?))
            .map(|column| (10, column)),
    );
    columns
}
