//! Fits to pseudo-data: H1's errors around the prediction from a known gluon.

use super::{Fit, FitReport, Parameter, Problem};
use crate::data::Comparison;
use crate::qcd::{Densities, Term};
use crate::table::{Prediction, Theory};
use crate::testing;

fn fit_to(truth: &Term, free: &[&str]) -> FitReport {
    let session = testing::bundled("h1-dijets");
    let sums = testing::run(&session, 200_000).sums;
    let mut input = session.theory.densities.input().clone();
    let free = free.iter().map(|name| Parameter::named(name, &input).unwrap()).collect();
    input.gluon[0] = truth.clone();
    let theory =
        Theory { densities: Densities::new(input, session.theory.order), ..session.theory };
    let mut table = session.measurements[0].data.clone().unwrap();
    for (row, bin) in
        table.rows.iter_mut().zip(Prediction::new(&sums, &theory, &session.contour).unwrap().bins)
    {
        row.sigma = row.correction * bin.converged;
    }
    let problem = Problem {
        free,
        data: Comparison::new(&[(0, &table)]).unwrap(),
        ..session.fit_problem().unwrap()
    };
    let mut fit = Fit::new(&problem, &sums).unwrap();
    fit.run().unwrap();
    fit.report(200.0).unwrap()
}

#[test]
fn a_known_gluon_is_recovered() {
    // The second one has a pole to the right of where the contour starts out.
    for truth in [Term::new(7.0, 0.2, 6.0), Term::new(0.02, -1.4, 4.0)] {
        let report = fit_to(&truth, &["gluon.a", "gluon.b", "gluon.c"]);
        assert!(
            report.trouble.is_none() && report.chi2 < 1e-5 && report.start_chi2 > 20.0,
            "{report:?}"
        );
        for (fitted, truth) in report.parameters.iter().zip([truth.a, truth.b, truth.c]) {
            assert!((fitted.value - truth).abs() < 3e-3 * fitted.error.unwrap(), "{fitted:?}");
        }
    }
}

#[test]
fn one_error_away_chi2_has_risen_by_one() {
    let start = testing::bundled("h1-dijets").theory.densities.input().gluon[0].clone();
    let error = fit_to(&start, &["gluon.a"]).parameters[0].error.unwrap();
    let moved = |by: f64| fit_to(&Term { a: start.a + by, ..start.clone() }, &["gluon.a"]);
    let (up, down) = (moved(error), moved(-error));
    assert!(((up.start_chi2 + down.start_chi2) / 2.0 - 1.0).abs() < 0.01);
    // With one parameter, the band is as wide as the gluon moves over one error.
    let point = up.band.points[15];
    assert!((point.error.unwrap() / (point.value - point.start) - 1.0).abs() < 0.05, "{point:?}");
}
