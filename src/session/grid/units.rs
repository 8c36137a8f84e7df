//! Catches data that are in another unit than their grid, or divided by other widths.
//!
//! Files seldom say either, and what they say cannot be trusted. So the data are compared with a
//! prediction: a wrong unit is a power of 1000, and a wrong width follows the bins.

use crate::data::Datum;
use crate::partonic::{Binning, Extent};
use crate::text::number::significant;

/// Data agree with a prediction if they are typically within this factor of it.
const AGREEMENT: f64 = 1.4;
/// They are suspect beyond this factor, even if nothing explains it.
const DISAGREEMENT: f64 = 3.0;
/// An explanation must shrink the typical |ln(data/theory)| by this much.
const IMPROVEMENT: f64 = 3.0;
/// The scatter of ln(data/theory) may change by this much by chance.
const SCATTER: f64 = 0.05;

/// Why data and prediction cannot be of the same quantity.
pub struct Mismatch {
    pub problem: String,
    pub cure: String,
    /// Whether a unit or a width accounts for it.
    pub is_explained: bool,
}

/// Something that the data may be multiplied by, unlike the grid.
struct Widths {
    of_bins: Vec<f64>,
    /// This and the cure are empty if they are all 1.
    problem: String,
    cure: &'static str,
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The likeliest first.
fn possible_widths(binning: &Binning, sizes: &[f64]) -> Vec<Widths> {
    let by_hand = "make `sigma` what the grid gives: the cross section in the bin, divided by the size that `mellinfit inspect FILE` lists";
    let mut all = vec![
        Widths { of_bins: vec![1.0; sizes.len()], problem: String::new(), cure: "" },
        Widths {
            of_bins: sizes.to_vec(),
            problem: "not divided by the bins' sizes, as the grid is".to_owned(),
            cure: "add `data_per_bin: true`",
        },
    ];
    let width = |extent: &Extent| extent.interval().width();
    let mut named: Vec<(String, Vec<f64>)> = (binning.axes())
        .map(|(variable, extents)| {
            (variable.label.to_string(), extents.iter().map(width).collect())
        })
        .collect();
    let volumes =
        (0..sizes.len()).map(|bin| named.iter().map(|(_, own)| own[bin]).product()).collect();
    named.push(("all variables".to_owned(), volumes));
    for (name, widths) in named {
        let inverses = widths.iter().map(|width| width.recip()).collect();
        let problem = format!("divided by the widths in {name} once more than the grid");
        all.push(Widths { of_bins: inverses, problem, cure: by_hand });
        let problem = format!("not divided by the widths in {name}, as the grid is");
        all.push(Widths { of_bins: widths, problem, cure: by_hand });
    }
    all.retain(|own| own.of_bins.iter().all(|width| width.is_normal() && *width > 0.0));
    all
}

/// All four lists have one entry for each bin of the measurement.
pub fn mismatch(
    rows: &[Datum],
    theory: &[f64],
    binning: &Binning,
    sizes: &[f64],
) -> Option<Mismatch> {
    let logarithms =
        rows.iter().zip(theory).map(|(row, theory)| (row.sigma / (row.correction * theory)).ln());
    let logarithms: Vec<(usize, f64)> =
        logarithms.enumerate().filter(|(_, own)| own.is_finite()).collect();
    if 2 * logarithms.len() <= rows.len() {
        return None;
    }
    let distance = |widths: &Widths, thousands: i32| {
        let factor = |bin: usize| widths.of_bins[bin] * 1000f64.powi(thousands);
        median(logarithms.iter().map(|&(bin, own)| (own - factor(bin).ln()).abs()).collect())
    };
    let scatter = |widths: &Widths| {
        let left: Vec<f64> =
            logarithms.iter().map(|&(bin, own)| own - widths.of_bins[bin].ln()).collect();
        let middle = median(left.clone());
        median(left.iter().map(|own| (own - middle).abs()).collect())
    };
    let mut all = possible_widths(binning, sizes);
    // Widths that are to blame bring the bins closer together, if they differ at all.
    let scatter_as_given = scatter(&all[0]);
    all.retain(|widths| scatter(widths) <= scatter_as_given + SCATTER);
    let as_given = distance(&all[0], 0);
    if as_given < AGREEMENT.ln() {
        return None;
    }
    let ratio = significant(median(logarithms.iter().map(|&(_, own)| own).collect()).exp(), 2);
    let candidates =
        all.iter().flat_map(|widths| [0, 1, -1, 2, -2, 3, -3].map(|power| (widths, power)));
    let (widths, thousands) =
        candidates.min_by(|a, b| distance(a.0, a.1).total_cmp(&distance(b.0, b.1)))?;
    let left = distance(widths, thousands);
    // No prediction is wrong by a factor near 1000, so a unit need not explain everything.
    let allowed = if thousands == 0 { AGREEMENT } else { DISAGREEMENT };
    if left > allowed.ln() || IMPROVEMENT * left > as_given {
        return (as_given > DISAGREEMENT.ln()).then(|| Mismatch {
            problem: format!("the data are typically {ratio} times the prediction"),
            cure: "check their unit, the widths that they are divided by, and whether they are normalised".to_owned(),
            is_explained: false,
        });
    }
    let of_unit = (thousands != 0).then(|| {
        let problem = format!("in a unit that is 1e{} times the grid's", -3 * thousands);
        (problem, "state their unit in a column `sigma_unit` of the table")
    });
    let of_widths = (!widths.problem.is_empty()).then(|| (widths.problem.clone(), widths.cure));
    let (problems, cures): (Vec<_>, Vec<_>) = of_unit.into_iter().chain(of_widths).unzip();
    Some(Mismatch {
        problem: format!(
            "the data are typically {ratio} times the prediction: they seem to be {}",
            problems.join(", and ")
        ),
        cure: cures.join(", and "),
        is_explained: true,
    })
}
