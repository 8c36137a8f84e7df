//! The columns that describe how an inversion converges.

use crate::numerics::mellin::Contour;
use crate::predict::{BinPrediction, Prediction};
use crate::text::columns::Column;
use crate::text::number::NONE;

/// A relative error, to one digit.
pub fn relative(error: f64) -> String {
    match error {
        ..1e-12 => "<1e-12".to_owned(),
        _ if error.is_finite() => format!("{error:.0e}"),
        _ => NONE.to_owned(),
    }
}

pub fn points(contour: &Contour) -> Column {
    Column::new(
        "n",
        contour.points().iter().map(|point| format!("{:.2}{:+.2}i", point.n.re, point.n.im)),
    )
}

pub fn inversion_errors(heading: &str, predictions: &[BinPrediction]) -> Column {
    Column::new(heading, predictions.iter().map(|bin| relative(bin.inversion_error())))
}

/// For each bin, the smallest z_max and number of moments that hold `tolerance`.
pub fn needs(contour: &Contour, predictions: &[BinPrediction], tolerance: f64) -> [Column; 2] {
    let column = |heading, cell: &dyn Fn(usize) -> String| {
        Column::new(
            heading,
            predictions
                .iter()
                .map(|bin| bin.settles_at(tolerance).map_or("never".to_owned(), cell)),
        )
    };
    [
        column("z_max", &|point| format!("{:.1}", contour.points()[point].z_end)),
        column("moments", &|point| (point + 1).to_string()),
    ]
}

/// How many of the contour's points it takes until every bin stays within `tolerance`. None if the
/// whole contour does not hold it.
pub fn points_needed(prediction: &Prediction, tolerance: f64) -> Option<usize> {
    prediction.bins.iter().try_fold(1, |most, bin| Some(most.max(bin.settles_at(tolerance)? + 1)))
}
