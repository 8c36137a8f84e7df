//! The columns of a table of bins.

use crate::dis::Bin;
use crate::interval::Interval;
use crate::session::LabelledBin;
use crate::table::BinPrediction;
use crate::text::columns::Column;
use crate::text::number::{NONE, concise, percent, signed, significant};

/// Q², and those of x and pT that any of the bins limits.
pub fn edges(bins: &[LabelledBin]) -> Vec<Column> {
    let column = |heading: &str, range: fn(&Bin) -> Interval| {
        let is_used = bins.iter().any(|labelled| range(&labelled.bin) != Interval::ALL);
        is_used.then(|| {
            Column::new(heading, bins.iter().map(|labelled| range(&labelled.bin).to_string()))
        })
    };
    let all =
        [column("Q²/GeV²", |bin| bin.q2), column("x", |bin| bin.x), column("pT/GeV", |bin| bin.pt)];
    all.into_iter().flatten().collect()
}

pub fn sigma(predictions: &[BinPrediction]) -> Column {
    Column::new("σ/pb", predictions.iter().map(|bin| concise(bin.sigma.value, bin.sigma.error)))
}

pub fn monte_carlo_error(predictions: &[BinPrediction]) -> Column {
    Column::new("MC error", predictions.iter().map(|bin| percent(bin.sigma.relative_error())))
}

pub fn born(predictions: &[BinPrediction]) -> Column {
    Column::new("LO/pb", predictions.iter().map(|bin| concise(bin.lo.value, bin.lo.error)))
}

pub fn gluon_share(predictions: &[BinPrediction]) -> Column {
    Column::new("gluon", predictions.iter().map(|bin| percent(bin.gluon.value / bin.sigma.value)))
}

/// None if no bin has data.
fn of_data(
    heading: &str,
    bins: &[LabelledBin],
    cell: impl Fn(usize, &crate::data::Datum) -> Option<String>,
) -> Option<Column> {
    let cells = bins
        .iter()
        .enumerate()
        .map(|(index, labelled)| labelled.datum.and_then(|datum| cell(index, datum)));
    let cells = cells.map(|cell| cell.unwrap_or_else(|| NONE.to_owned()));
    bins.iter().any(|labelled| labelled.datum.is_some()).then(|| Column::new(heading, cells))
}

pub fn data(bins: &[LabelledBin]) -> Option<Column> {
    of_data("data/pb", bins, |_, datum| {
        Some(concise(datum.sigma, datum.sigma * datum.total_error()))
    })
}

pub fn corrections(bins: &[LabelledBin]) -> Option<Column> {
    of_data("c_had·c_ew", bins, |_, datum| Some(significant(datum.correction, 3)))
}

/// `theory` gives the cross section of the bin with that index.
pub fn pulls(
    heading: &str,
    bins: &[LabelledBin],
    theory: impl Fn(usize) -> Option<f64>,
) -> Option<Column> {
    of_data(heading, bins, |index, datum| Some(signed(datum.pull(theory(index)?)?, 1)))
}
