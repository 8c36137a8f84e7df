//! The lines and columns that describe a fit.

use super::fit_warning::FitWarning;
use super::probability::chi2_probability;
use crate::data::Shift;
use crate::fit::{FitReport, Fitted, Outcome, Profile, Role};
use crate::session::Session;
use crate::text::Printable;
use crate::text::columns::Column;
use crate::text::number::{NONE, plus_minus, signed, significant};

/// `converged · χ²/ndf 28.4/22`. `unfinished` is the word for a fit that could still move.
pub fn verdict(report: &FitReport, unfinished: &str) -> String {
    let word = match report.outcome {
        Outcome::Failed { .. } => "NOT CONVERGED",
        Outcome::Unfinished => unfinished,
        Outcome::Converged if report.free().is_empty() => "nothing free",
        Outcome::Converged => "converged",
    };
    let warning = FitWarning::all(report).next().map(|warning| format!(", {}", warning.label()));
    format!("{word}{} · χ²/ndf {}", warning.unwrap_or_default(), chi2_over_ndf(report))
}

/// `28.4/22`
pub fn chi2_over_ndf(report: &FitReport) -> String {
    format!("{:.1}/{}", report.chi2, report.degrees_of_freedom())
}

/// `p 0.16`: the chance of a χ² at least as large as the fit's. None without degrees of freedom.
pub fn probability(report: &FitReport) -> Option<String> {
    let chance = chi2_probability(report.chi2, report.degrees_of_freedom())?;
    Some(if chance < 1e-9 { "p <1e-9".to_owned() } else { format!("p {}", significant(chance, 2)) })
}

/// Names the parameters that a bound holds, if any.
pub fn at_bounds(report: &FitReport) -> Option<String> {
    let names: Vec<_> = report
        .free()
        .iter()
        .filter(|fitted| fitted.at_bound)
        .map(|fitted| fitted.parameter.to_string())
        .collect();
    (!names.is_empty())
        .then(|| format!("at a bound, and so without an error: {}", names.join(", ")))
}

/// The columns of the parameters' names, values, roles and start values.
pub fn parameters(parameters: &[Fitted]) -> [Column; 4] {
    let role = |fitted: &Fitted| match fitted.role {
        Role::Free if fitted.at_bound => "at bound",
        Role::Free => "free",
        Role::Fixed => "fixed",
        Role::Tied(_) => "tied",
        Role::SumRule => "sum rule",
    };
    let all = || parameters.iter();
    [
        Column::new("parameter", all().map(|fitted| fitted.parameter.to_string())).left(),
        Column::new(
            "value",
            all().map(|fitted| plus_minus(fitted.value, fitted.error.unwrap_or(0.0))),
        ),
        Column::new("", all().map(|fitted| role(fitted).to_owned())).left(),
        Column::new("start", all().map(|fitted| significant(fitted.start, 4))),
    ]
}

/// The lower triangle of the correlation matrix, in per cent. None unless at least two parameters have errors.
pub fn correlations(report: &FitReport) -> Option<Vec<Column>> {
    let matrix = report.correlations.as_ref().filter(|matrix| matrix.nrows() > 1)?;
    let names = report
        .free()
        .iter()
        .zip(1..)
        .map(|(fitted, number)| format!("{number:2} {}", fitted.parameter));
    let column = |j: usize| {
        Column::new(
            (j + 1).to_string(),
            (0..matrix.nrows())
                .map(|i| if i > j { signed(100.0 * matrix[(i, j)], 0) } else { String::new() }),
        )
    };
    Some(
        [Column::new("correlations/%", names).left()]
            .into_iter()
            .chain((0..matrix.ncols() - 1).map(column))
            .collect(),
    )
}

/// A row for each measurement's χ², and one for the cost of the correlated shifts.
pub fn parts(session: &Session, report: &FitReport) -> Vec<Column> {
    let with_data = session
        .measurements
        .iter()
        .enumerate()
        .filter(|(_, measurement)| measurement.data.is_some());
    let rows = with_data.map(|(number, measurement)| {
        let part = report.parts.iter().find(|part| part.measurement == number);
        let [points, chi2] = part.map_or(["off".to_owned(), NONE.to_owned()], |part| {
            [part.points.to_string(), format!("{:.1}", part.chi2)]
        });
        [Printable(&measurement.name).to_string(), points, chi2]
    });
    let shifts =
        ["correlated shifts".to_owned(), String::new(), format!("{:.1}", report.correlated_chi2())];
    Column::of_rows(["measurement", "points", "χ²"], rows.chain([shifts]))
}

/// The fitted shifts of the correlated sources, the largest first.
pub fn shifts(report: &FitReport) -> Vec<Column> {
    let mut shifts: Vec<&Shift> = report.shifts.iter().collect();
    shifts.sort_by(|a, b| b.shift.abs().total_cmp(&a.shift.abs()));
    let row = |shift: &Shift| {
        [Printable(&shift.name).to_string(), signed(shift.shift, 2), format!("{:.2}", shift.error)]
    };
    Column::of_rows(["source", "shift", "error"], shifts.into_iter().map(row))
}

/// `gluon.c = 8.5 +1.5 −1.2`
pub fn interval(profile: &Profile) -> String {
    let size = profile.minus.or(profile.plus).or(profile.hessian_error).unwrap_or(1e-3);
    let decimals = (1.0 - size.log10().floor()).clamp(0.0, 12.0) as usize;
    let side =
        |error: Option<f64>| error.map_or("open".to_owned(), |error| format!("{error:.decimals$}"));
    format!(
        "{} = {:.decimals$} +{} −{}",
        profile.parameter,
        profile.value,
        side(profile.plus),
        side(profile.minus)
    )
}

/// The range of x in which densities are drawn. Jets at HERA begin near x = 0.004; inclusive data reach much lower.
pub fn probed_x(session: &Session) -> std::ops::RangeInclusive<f64> {
    (if session.physics.bins() == session.bin_count() { 0.004 } else { 2e-4 })..=0.4
}
