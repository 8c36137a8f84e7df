//! The columns of a table of one measurement's bins.

use crate::data::{Datum, Kinematics};
use crate::dis::Bin;
use crate::interval::Interval;
use crate::predict::BinPrediction;
use crate::session::LabelledBin;
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{NONE, concise, percent, signed, significant};

/// A bin is flagged if no parameter's error would grow by this share without it.
pub const NEGLIGIBLE_IMPORTANCE: f64 = 0.005;

/// `name`, with the unit of jet cross sections if the bins are those.
pub fn with_unit(name: &str, bins: &[LabelledBin]) -> String {
    if bins.iter().all(|labelled| labelled.in_run.is_some()) {
        format!("{name}/pb")
    } else {
        name.to_owned()
    }
}

/// The bins' numbers within their measurement.
pub fn numbers(bins: &[LabelledBin]) -> Column {
    Column::new("bin", (1..=bins.len()).map(|number| number.to_string()))
}

/// Q², and those of x and pT that any of the bins limits.
pub fn edges(bins: &[LabelledBin]) -> Vec<Column> {
    let points = || bins.iter().filter_map(|labelled| labelled.kinematics.point());
    if let Some(Kinematics::Inclusive(_)) = bins.first().map(|labelled| labelled.kinematics) {
        return vec![
            Column::new("Q²/GeV²", points().map(|at| at.q2.to_string())),
            Column::new("x", points().map(|at| at.x.to_string())),
        ];
    }
    if let Some(first) = bins.first().filter(|first| !first.measurement.labels.is_empty()) {
        let text = |bin: &LabelledBin, index| {
            if let Kinematics::Grid { limits } = bin.kinematics {
                limits.texts().nth(index)
            } else {
                None
            }
        };
        let column = |(index, name): (usize, &String)| {
            Column::new(Printable(name).to_string(), bins.iter().filter_map(|bin| text(bin, index)))
        };
        return first.measurement.labels.iter().enumerate().map(column).collect();
    }
    let column = |heading: &str, range: fn(Bin) -> Interval| {
        let ranges = || bins.iter().filter_map(|labelled| labelled.kinematics.bin()).map(range);
        ranges()
            .any(|range| range != Interval::ALL)
            .then(|| Column::new(heading, ranges().map(|range| range.to_string())))
    };
    [column("Q²/GeV²", |bin| bin.q2), column("x", |bin| bin.x), column("pT/GeV", |bin| bin.pt)]
        .into_iter()
        .flatten()
        .collect()
}

pub fn sigma(bins: &[LabelledBin], predictions: &[BinPrediction]) -> Column {
    Column::new(
        with_unit("σ", bins),
        predictions.iter().map(|bin| concise(bin.sigma.value, bin.sigma.error)),
    )
}

pub fn monte_carlo_error(predictions: &[BinPrediction]) -> Option<Column> {
    let errors = predictions.iter().map(|bin| percent(bin.sigma.relative_error()));
    predictions.iter().any(|bin| bin.sigma.error > 0.0).then(|| Column::new("MC error", errors))
}

pub fn born(bins: &[LabelledBin], predictions: &[BinPrediction]) -> Column {
    Column::new(
        with_unit("LO", bins),
        predictions.iter().map(|bin| concise(bin.lo.value, bin.lo.error)),
    )
}

pub fn gluon_share(predictions: &[BinPrediction]) -> Column {
    Column::new("gluon", predictions.iter().map(|bin| percent(bin.gluon.value / bin.sigma.value)))
}

/// The median ξ and its central 68%; none for inclusive points.
pub fn xi(predictions: &[BinPrediction]) -> Option<[Column; 2]> {
    let column = |heading, cell: fn(crate::predict::XiRange) -> String| {
        Column::new(heading, predictions.iter().map(|bin| bin.xi.map_or(NONE.to_owned(), cell)))
    };
    predictions.iter().any(|bin| bin.xi.is_some()).then(|| {
        [
            column("ξ", |xi| significant(xi.median, 2)),
            column("68% of ξ", |xi| {
                format!("{}–{}", significant(xi.low, 2), significant(xi.high, 2))
            }),
        ]
    })
}

/// How much each bin adds to the fit, with a mark on those that add almost nothing.
pub fn importance(shares: &[Option<f64>]) -> Option<Column> {
    let cell = |share: f64| {
        let decimals = if share < 0.01 { 2 } else { 1 };
        format!(
            "{}{:.decimals$}%",
            if share < NEGLIGIBLE_IMPORTANCE { "! " } else { "" },
            100.0 * share.min(9.999)
        )
    };
    let cells = shares.iter().map(|share| share.map_or(NONE.to_owned(), cell));
    shares.iter().any(Option::is_some).then(|| Column::new("adds", cells))
}

/// None if no bin has data.
fn of_data(
    heading: String,
    bins: &[LabelledBin],
    cell: impl Fn(usize, &Datum) -> Option<String>,
) -> Option<Column> {
    let cells = bins
        .iter()
        .enumerate()
        .map(|(index, labelled)| labelled.datum.and_then(|datum| cell(index, datum)));
    let cells = cells.map(|cell| cell.unwrap_or_else(|| NONE.to_owned()));
    bins.iter().any(|labelled| labelled.datum.is_some()).then(|| Column::new(heading, cells))
}

pub fn data(bins: &[LabelledBin]) -> Option<Column> {
    of_data(with_unit("data", bins), bins, |_, datum| {
        Some(concise(datum.sigma, datum.sigma * datum.total_error()))
    })
}

/// `theory` gives the cross section of the bin with that index in `bins`.
pub fn pulls(bins: &[LabelledBin], theory: impl Fn(usize) -> Option<f64>) -> Option<Column> {
    of_data("pull".to_owned(), bins, |index, datum| Some(signed(datum.pull(theory(index)?)?, 1)))
}
