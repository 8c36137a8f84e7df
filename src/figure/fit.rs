//! How a fit went: its steps, its correlations, and χ² along one parameter.

use super::axis::Axis;
use super::description::{Body, Figure, Ink, Mark, Matrix, Panel, Symbol};
use crate::fit::{FitReport, Profile};
use crate::report;

/// None unless at least two parameters have errors.
pub fn correlations(report: &FitReport) -> Option<Figure> {
    let values = report.correlations.clone().filter(|matrix| matrix.nrows() > 1)?;
    let names = report.free().iter().map(|fitted| fitted.parameter.to_string()).collect();
    Some(Body::Matrix(Matrix { names, values }).into())
}

/// χ² after each step of the minimiser.
pub fn steps(report: &FitReport) -> Figure {
    let points: Vec<_> =
        report.history.iter().zip(0..).map(|(&chi2, step)| (f64::from(step), chi2)).collect();
    let x = Axis::linear([0.0, (points.len() as f64 - 1.0).max(5.0)]);
    Panel::new(("step", x), ("χ²", Axis::suited_to(&report.history)))
        .with(Mark::Line(points.clone()), Ink::Theory, "")
        .with(Mark::Symbols(Symbol::Dot, points), Ink::Theory, "")
        .into()
}

/// The rise of χ² along a parameter, beside the parabola that its Hessian error stands for.
pub fn scan(profile: &Profile, delta_chi2: f64) -> Figure {
    let parabola = |error: f64| {
        let rise = |x: f64| delta_chi2 * ((x - profile.value) / error).powi(2);
        profile.points.iter().map(|&(x, _)| (x, rise(x))).collect()
    };
    let x = Axis::linear(profile.points.iter().map(|point| point.0));
    let hessian = profile.hessian_error.map(parabola).unwrap_or_default();
    Panel::new((&profile.parameter.to_string(), x), ("Δχ²", Axis::linear([0.0, 4.0 * delta_chi2])))
        .captioned(report::fit::interval(profile))
        .with(Mark::Level(delta_chi2), Ink::Goal, "")
        .with(Mark::Dashed(hessian), Ink::Reference, "Hessian")
        .with(Mark::Line(profile.points.clone()), Ink::Theory, "")
        .into()
}
