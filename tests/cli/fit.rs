use serde_json::Value;

use crate::support::{Scratch, number};

#[test]
fn table() {
    insta::assert_snapshot!(Scratch::with_fixture().expect(0, "fit small.ron").stdout);
}

#[test]
fn it_runs_the_moments_that_are_missing_and_no_more() {
    let scratch = Scratch::with_fixture();
    assert_eq!(
        scratch.json("fit small.ron --dir new")["events"],
        scratch.json("predict small.ron --dir new")["events"]
    );
    scratch.expect(0, "run small.ron --events 1e5 --dir short");
    assert_eq!(scratch.json("fit small.ron --dir short")["events"], 100_000);
    scratch.edit("small.ron", "precision: 0.01", "precision: 0.02");
    assert!(number(&scratch.json("fit small.ron --dir short")["events"]) > 1e5);
}

#[test]
fn with_nothing_free_it_gives_chi2() {
    let scratch = Scratch::with_fixture();
    let start = scratch.json("fit small.ron")["start_chi2"].clone();
    scratch.edit("small.ron", "\"gluon.a\", \"gluon.c\"", "");
    assert_eq!(scratch.json("fit small.ron")["chi2"], start);
}

#[test]
fn a_degenerate_fit_names_the_parameters_and_fails() {
    let scratch = Scratch::with_fixture();
    let term = "(a: 2, b: 0, c: 8)";
    scratch.edit(
        "small.ron",
        "run:",
        &format!("densities: Input(scale2: 2, gluon: [{term}, {term}]), run:"),
    );
    scratch.edit("small.ron", "gluon.c", "gluon[2].a");
    let outcome = scratch.expect(1, "fit small.ron --json");
    assert!(outcome.stderr.contains("cannot tell gluon.a and gluon[2].a apart"), "{outcome:?}");
    let document: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(document["converged"], false);
    assert!(document["parameters"][0]["error"].is_null());
}
