//! The tables of the Bins pane. All but the list of measurements are of the selected measurement.

use ratatui::style::Style;

use crate::report::bins;
use crate::report::current::CurrentTheory;
use crate::session::{LabelledBin, Measurement};
use crate::text::columns::Column;
use crate::text::number::{NONE, concise, signed, significant};
use crate::tui::context::Context;
use crate::tui::theme;
use crate::tui::widgets::{ESSENTIAL, Listing};

pub fn pull_style(pull: f64) -> Style {
    match pull.abs() {
        3.0.. => theme::BAD,
        2.0.. => theme::WARNING,
        _ => theme::PLAIN,
    }
}

/// A bar from the middle, with two cells for each unit of `pull`, up to three.
fn pull_bar(pull: f64) -> String {
    let halves = (4.0 * pull.abs()).round().min(12.0) as usize;
    let whole = "━".repeat(halves / 2);
    let tip = |half: &'static str| if halves % 2 == 1 { half } else { "" };
    if pull < 0.0 {
        format!("{:>6}│{:6}", format!("{}{whole}", tip("╺")), "")
    } else {
        format!("{:6}│{:6}", "", format!("{whole}{}", tip("╸")))
    }
}

/// A column with a cell for each bin of the selected measurement. None if no bin has one.
fn column(
    heading: impl Into<String>,
    context: &Context,
    cell: impl Fn(usize) -> Option<String>,
) -> Option<Column> {
    let cells: Vec<_> = context.measurement().bins.clone().map(cell).collect();
    let has_any = cells.iter().any(Option::is_some);
    let cells = cells.into_iter().map(|cell| cell.unwrap_or_else(|| NONE.to_owned()));
    has_any.then(|| Column::new(heading, cells))
}

/// The columns that say which bin is meant, and then the `others` that exist, with their ranks.
fn listing(
    labelled: &[LabelledBin],
    context: &Context,
    others: impl IntoIterator<Item = (u8, Option<Column>)>,
) -> Listing {
    let range = context.measurement().bins.clone();
    let edges = bins::edges(labelled).into_iter().map(|column| (ESSENTIAL, column));
    let others = others.into_iter().filter_map(|(rank, column)| Some((rank, column?)));
    Listing {
        columns: edges.chain(others).collect(),
        selected: Some(context.selected_row()),
        struck: context
            .setup()
            .excluded
            .range(range.clone())
            .map(|bin| bin - range.start)
            .collect(),
        styled: Vec::new(),
    }
}

pub fn data_and_theory(theory: &CurrentTheory, context: &Context) -> Listing {
    let measurement = context.measurement();
    let labelled = bins::of_measurement(context.session, measurement);
    // Without data, the Monte Carlo error is what says how many digits count.
    let value = |bin| match measurement.data {
        Some(_) => Some(significant(theory.value(bin), 4)),
        None => Some(concise(theory.value(bin), theory.value(bin) * theory.monte_carlo_error(bin))),
    };
    let columns = [
        (ESSENTIAL + 1, bins::data(&labelled)),
        (ESSENTIAL + 1, column(bins::with_unit("theory", &labelled), context, value)),
        (ESSENTIAL + 1, column("pull", context, |bin| Some(signed(theory.pull(bin)?, 1)))),
        (2, column("-3    0    +3", context, |bin| theory.pull(bin).map(pull_bar))),
        (1, column("residual", context, |bin| Some(signed(theory.residual(bin)?, 1)))),
    ];
    let pulls = measurement.bins.clone().map(|bin| theory.pull(bin)).enumerate();
    let styled = pulls.filter_map(|(row, pull)| Some((row, pull_style(pull?)))).collect();
    Listing { styled, ..listing(&labelled, context, columns) }
}

pub fn parton_level(theory: &CurrentTheory, context: &Context) -> Listing {
    let measurement = context.measurement();
    let labelled = bins::of_measurement(context.session, measurement);
    let partons = |bin| {
        let value = theory.parton_level(bin);
        Some(concise(value, value.abs() * theory.monte_carlo_error(bin)))
    };
    let factor = |bin| theory.datum(bin).map(|_| format!("{:.3}", theory.factor(bin)));
    let [median, central] = bins::xi(&theory.start.bins[measurement.bins.clone()])
        .map_or([None, None], |columns| columns.map(Some));
    let importance = (context.snapshot.fitting())
        .and_then(|fitting| bins::importance(fitting.importance.get(measurement.bins.clone())?));
    let columns = [
        (ESSENTIAL, column(bins::with_unit("partons", &labelled), context, partons)),
        (5, column("factor", context, factor)),
        (4, median),
        (2, central),
        (3, importance),
    ];
    listing(&labelled, context, columns)
}

pub fn start(theory: &CurrentTheory, context: &Context) -> Listing {
    let measurement = context.measurement();
    let labelled = bins::of_measurement(context.session, measurement);
    let predicted = &theory.start.bins[measurement.bins.clone()];
    let mut sigma = bins::sigma(&labelled, predicted);
    sigma.heading = bins::with_unit("start", &labelled);
    let change = |bin: usize| {
        let ratio = theory.fit?.sigmas[bin] / theory.start.bins[bin].sigma.value;
        ratio.is_finite().then(|| format!("{ratio:.3}"))
    };
    let columns = [
        (ESSENTIAL, Some(sigma)),
        (2, Some(bins::born(&labelled, predicted))),
        (3, Some(bins::gluon_share(predicted))),
        (1, column("now/start", context, change)),
    ];
    listing(&labelled, context, columns)
}

/// Every measurement with its χ².
pub fn measurements(theory: &CurrentTheory, context: &Context) -> Listing {
    let all = &context.session.measurements;
    let is_off = |one: &Measurement| one.bins.clone().all(|bin| theory.is_excluded(bin));
    let chi2 = |(number, measurement): (usize, &Measurement)| {
        let parts = theory.fit.map_or(&[][..], |fit| &fit.parts);
        match parts.iter().find(|part| part.measurement == number) {
            Some(part) => format!("{:.0}/{}", part.chi2, part.points),
            None if is_off(measurement) => "off".to_owned(),
            None => NONE.to_owned(),
        }
    };
    let names = (0..all.len()).map(|number| context.measurement_name(number));
    let mut columns = vec![(ESSENTIAL, Column::new("measurement", names).left())];
    if theory.fit.is_some() {
        columns.push((1, Column::new("χ²/points", all.iter().enumerate().map(chi2))));
    }
    Listing {
        columns,
        selected: Some(context.session.measurement_of(context.selected)),
        struck: (0..all.len()).filter(|&number| is_off(&all[number])).collect(),
        styled: Vec::new(),
    }
}
