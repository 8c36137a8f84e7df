//! Fits to pseudo-data, and the derivatives that they rest on.

use std::sync::Arc;

use nalgebra::DVector;

use super::{Fit, FitReport, Outcome, Parameter, Problem, Setup};
use crate::predict::Predictor;
use crate::qcd::{Quark, Species, Term};
use crate::run::table::{Space, Sums};
use crate::session::Session;
use crate::testing;

fn predictor(session: &Session, setup: &Setup, sums: &Sums) -> Predictor {
    Predictor::new(session.partonic(sums, Space::Mellin), setup.theory.clone()).unwrap()
}

fn started(session: &Session, setup: Setup, sums: &Sums) -> Fit {
    let predictor = predictor(session, &setup, sums);
    let contour = predictor.contour(&setup.contour);
    Fit::new(
        Problem::new(
            setup,
            session.tables(),
            session.partonic(sums, Space::Mellin),
            Arc::new(predictor),
            contour,
        )
        .unwrap(),
    )
    .unwrap()
}

/// H1's errors around the prediction from a known gluon.
fn fit_to(truth: &Term, free: &[&str]) -> FitReport {
    let mut session = testing::bundled("h1-dijets");
    let sums = testing::run(&session, 200_000).sums;
    let mut known = session.setup.clone();
    known.theory.densities.input_mut().unwrap().gluon[0] = truth.clone();
    let sigmas = predictor(&session, &known, &sums).sigmas().to_vec();
    for (row, sigma) in
        Arc::make_mut(session.measurements[0].data.as_mut().unwrap()).rows.iter_mut().zip(sigmas)
    {
        row.sigma = row.correction * sigma;
    }
    let mut setup = session.setup.clone();
    setup.model.free = free.iter().map(|name| session.parameter(name, "").unwrap()).collect();
    started(&session, setup, &sums).run().report().unwrap()
}

#[test]
fn a_known_gluon_is_recovered() {
    // The second one has a pole to the right of where the contour starts out.
    for truth in [Term::new(7.0, 0.2, 6.0), Term::new(0.02, -1.4, 4.0)] {
        let report = fit_to(&truth, &["gluon.a", "gluon.b", "gluon.c"]);
        assert!(
            report.outcome == Outcome::Converged && report.chi2 < 1e-5 && report.history[0] > 20.0,
            "{report:?}"
        );
        assert!(report.inversion_error < 1e-6);
        for (fitted, truth) in report.parameters.iter().zip([truth.a, truth.b, truth.c]) {
            assert!((fitted.value - truth).abs() < 3e-3 * fitted.error.unwrap(), "{fitted:?}");
        }
    }
}

#[test]
fn one_error_away_chi2_has_risen_by_one() {
    let start = testing::bundled("h1-dijets").setup.input().unwrap().gluon[0].clone();
    let central = fit_to(&start, &["gluon.a"]);
    let error = central.parameters[0].error.unwrap();
    let [up, down] =
        [error, -error].map(|by| fit_to(&Term { a: start.a + by, ..start.clone() }, &["gluon.a"]));
    assert!(((up.history[0] + down.history[0]) / 2.0 - 1.0).abs() < 0.01);
    // With one parameter, the band is as wide as the gluon moves over one error.
    let at = |curves: &super::Curves| curves.get(Species::Gluon)[25];
    let moved = at(&up.bands.values) - at(&central.bands.values);
    assert!((at(&central.bands.errors.unwrap()) / moved - 1.0).abs() < 2e-3);
}

#[test]
fn derivatives_through_ties_sum_rules_and_alpha_s_match_differences() {
    let session = testing::bundled("hera-pdf");
    let sums = crate::run::Run::new(session.origin(), 1).sums;
    let mut setup = session.setup.clone();
    setup.model.free.push(Parameter::AlphaS);
    let fit = started(&session, setup.clone(), &sums);
    let (_, analytic) = fit.objective.predictions(&fit.minimiser.values).unwrap();
    for (column, &parameter) in analytic.column_iter().zip(&setup.model.free) {
        let value = parameter.get(setup.input().unwrap());
        let h = 1e-5;
        let [up, down] = [h, -h].map(|by| {
            let mut moved = setup.clone();
            moved.set_value(parameter, value + by).unwrap();
            DVector::from_vec(predictor(&session, &moved, &sums).sigmas_on(&fit.problem().contour))
        });
        assert!(((up - down) / (2.0 * h) - column).norm() < 2e-5 * column.norm(), "{parameter}");
    }
}

#[test]
fn the_sum_rules_hold_at_another_scale() {
    let mut setup = testing::bundled("hera-pdf").setup;
    for parameter in setup.model.free.clone() {
        setup.set_value(parameter, 1.1 * parameter.get(setup.input().unwrap())).unwrap();
    }
    let moments = |n: f64| setup.theory.densities.at(&[100.0], 1e-3).unwrap().moments(n.into())[0];
    let first = moments(1.0 + 1e-7);
    let second = moments(2.0);
    assert!(
        (first.minus[Quark::Up] - 2.0).norm() < 1e-5
            && (first.minus[Quark::Down] - 1.0).norm() < 1e-5
    );
    assert!(
        (Quark::ALL.iter().fold(second.gluon, |sum, &quark| sum + second.plus[quark]) - 1.0).norm()
            < 1e-5
    );
}
