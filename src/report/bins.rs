//! The columns of a table of one measurement's bins.

use crate::data::Datum;
use crate::partonic::{Binning, Extent, Variable};
use crate::predict::BinPrediction;
use crate::session::{LabelledBin, Measurement, Session};
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{NONE, concise, percent, signed, significant};

/// A bin is flagged if no parameter's error would grow by this share without it.
pub const NEGLIGIBLE_IMPORTANCE: f64 = 0.005;

pub fn of_measurement<'a>(session: &'a Session, measurement: &Measurement) -> Vec<LabelledBin<'a>> {
    measurement.bins.clone().map(|bin| session.bin(bin)).collect()
}

/// `name`, with the unit of jet cross sections if the bins are those. Normalised ones have none.
pub fn with_unit(name: &str, bins: &[LabelledBin]) -> String {
    if bins.iter().all(|bin| bin.in_run.is_some() && bin.measurement.normalisation.is_none()) {
        format!("{name}/pb")
    } else {
        name.to_owned()
    }
}

/// The bins' numbers within their measurement.
pub fn numbers(bins: &[LabelledBin]) -> Column {
    Column::new("bin", (1..=bins.len()).map(|number| number.to_string()))
}

/// A column for each variable that says which bin is meant.
pub fn edges(bins: &[LabelledBin]) -> Vec<Column> {
    let binning: Binning = bins.iter().map(|labelled| labelled.kinematics.clone()).collect();
    let column = |(variable, extents): (&Variable, Vec<Extent>)| {
        let heading = Printable(&variable.heading()).to_string();
        Column::new(heading, extents.iter().map(Extent::to_string))
    };
    binning.axes().map(column).collect()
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
