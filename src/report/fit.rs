//! The lines and columns that describe a fit.

use crate::fit::FitReport;
use crate::text::columns::Column;
use crate::text::number::{plus_minus, signed, significant};

/// `converged · χ²/ndf 28.4/22`
pub fn verdict(report: &FitReport) -> String {
    let word = match report.trouble {
        Some(_) => "NOT CONVERGED",
        None if report.parameters.is_empty() => "nothing free",
        None => "converged",
    };
    format!("{word} · χ²/ndf {:.1}/{}", report.chi2, report.degrees_of_freedom())
}

/// Names, values and start values.
pub fn parameters(report: &FitReport) -> [Column; 3] {
    let all = || report.parameters.iter();
    [
        Column::new("parameter", all().map(|fitted| fitted.parameter.to_string())).left(),
        Column::new(
            "value",
            all().map(|fitted| plus_minus(fitted.value, fitted.error.unwrap_or(0.0))),
        ),
        Column::new("start", all().map(|fitted| significant(fitted.start, 4))),
    ]
}

/// One column for each parameter; none unless at least two have errors.
pub fn correlations(report: &FitReport) -> Vec<Column> {
    let Some(matrix) = report.correlations.as_ref().filter(|matrix| matrix.nrows() > 1) else {
        return Vec::new();
    };
    let column = |(index, fitted): (usize, &crate::fit::Fitted)| {
        Column::new(
            format!("ρ({})", fitted.parameter),
            matrix.column(index).iter().map(|&rho| signed(rho, 2)),
        )
    };
    report.parameters.iter().enumerate().map(column).collect()
}
