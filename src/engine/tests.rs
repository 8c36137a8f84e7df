//! Steering a fit, and reading the files beside a run.

use std::sync::Arc;

use super::{Control, Plan, State, Status};
use crate::analysis::{Edit, FitState, SteeredFit};
use crate::fit::{Outcome, Parameter};
use crate::qcd::Component;
use crate::run::Store;
use crate::testing;

const NORMALISATION: Parameter = Parameter::normalisation(Component::Gluon);

fn bench() -> SteeredFit {
    let (session, run) = testing::fixture();
    SteeredFit::new(Arc::new(session), Arc::new(run))
}

/// The fit after `edits`, each of which is given time to take effect.
fn after(bench: &mut SteeredFit, edits: &[Edit]) -> Arc<FitState> {
    for edit in edits.iter().map(Some).chain([None]) {
        while bench.has_work().is_some() {
            bench.work();
        }
        edit.map(|edit| bench.edit(edit.clone()).unwrap());
    }
    bench.results().fitting.unwrap()
}

#[test]
fn a_nudged_fit_waits_and_can_be_stepped_back_to_its_minimum() {
    let mut bench = bench();
    let best = after(&mut bench, &[]).report.chi2;
    let nudged = after(&mut bench, &[Edit::Nudge(NORMALISATION, 5)]);
    assert!(nudged.report.outcome == Outcome::Unfinished && nudged.report.chi2 > best + 1.0);
    assert!(nudged.report.parameters[0].error.is_none());
    assert_eq!(after(&mut bench, &[Edit::Step]).report.history.len(), 2);
    let again = after(&mut bench, &[Edit::StartOrPause]);
    assert!(again.report.outcome == Outcome::Converged && (again.report.chi2 - best).abs() < 1e-5);
}

#[test]
fn every_edit_can_be_undone_and_redone() {
    let mut bench = bench();
    let edits = [
        Edit::ToggleBins(1..2),
        Edit::ToggleOrder,
        Edit::ToggleFree(NORMALISATION),
        Edit::Set(NORMALISATION, 3.0),
    ];
    let mut chi2 = vec![after(&mut bench, &[]).report.chi2];
    chi2.extend(edits.iter().map(|edit| after(&mut bench, std::slice::from_ref(edit)).report.chi2));
    for expected in chi2.iter().rev().skip(1) {
        assert!((after(&mut bench, &[Edit::Undo]).report.chi2 - expected).abs() < 1e-5);
    }
    assert!(bench.edit(Edit::Undo).is_err());
    assert_eq!(after(&mut bench, &vec![Edit::Redo; 4]).report.chi2, chi2[4]);
}

#[test]
fn an_edit_that_breaks_the_fit_is_refused_and_changes_nothing() {
    let mut bench = bench();
    let before = after(&mut bench, &[]).report.chi2;
    assert!(bench.edit(Edit::Set(NORMALISATION, -9.0)).unwrap_err().contains("is not positive"));
    assert!(
        bench
            .edit(Edit::ToggleBins(0..3))
            .unwrap_err()
            .contains("more free parameters (2) than points (1)")
    );
    assert_eq!(after(&mut bench, &[]).report.chi2, before);
}

#[test]
fn the_fit_follows_the_monte_carlo_unless_told_not_to() {
    let mut bench = bench();
    let (session, run) = testing::fixture();
    after(&mut bench, &[Edit::ToggleFollow]);
    bench.update(Arc::new(testing::run(&session, 50_000)));
    assert_eq!(after(&mut bench, &[]).events, run.events);
    assert_eq!(after(&mut bench, &[Edit::ToggleFollow]).events, 50_000);
}

#[test]
fn status_and_plan_of_format_version_1_open() {
    let store = Store::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1").into());
    let progress = Status::recorded(&store).unwrap().progress;
    assert_eq!((progress.state, progress.events), (State::Finished, testing::fixture().1.events));
    assert_eq!(
        Plan::read(&store).unwrap().map(|plan| (plan.shards, plan.request.precision)),
        Some((2, Some(0.007)))
    );
}

#[test]
fn the_messages_of_format_1_are_understood() {
    let directory = tempfile::tempdir().unwrap();
    let mailbox = super::mailbox::Mailbox::open(&Store::new(directory.path().into())).unwrap();
    let files = [r#""pause""#, r#""resume""#, r#"{"retarget":0.5}"#, r#""later""#, r#""stop""#];
    for (number, text) in files.into_iter().enumerate() {
        std::fs::write(directory.path().join(format!("orders/{number}.json")), text).unwrap();
    }
    let expected = [Control::Pause, Control::Resume, Control::Retarget(0.5), Control::Stop];
    assert_eq!(mailbox.collect(), expected);
}
