use serde_json::Value;

use crate::support::{Scratch, column, number};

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
    let start = scratch.json("fit small.ron")["history"][0].clone();
    scratch.edit("small.ron", "\"gluon.a\", \"gluon.c\"", "");
    let chi2 = scratch.json("fit small.ron")["chi2"].as_f64().unwrap();
    assert!((chi2 / start.as_f64().unwrap() - 1.0).abs() < 1e-12, "{chi2} against {start}");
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

fn field(fit: &Value, parameter: usize, name: &str) -> f64 {
    number(&fit["parameters"][parameter][name])
}

#[test]
fn a_bound_is_kept_and_named() {
    let scratch = Scratch::with_fixture();
    scratch.edit("small.ron", "fit: (", "fit: (bounds: {\"gluon.c\": (8, 12)}, ");
    assert!(
        scratch
            .expect(0, "fit small.ron")
            .stdout
            .contains("at a bound, and so without an error: gluon.c")
    );
    let bounded = scratch.json("fit small.ron");
    let fixed = scratch.json("fit small.ron --fix gluon.c --set gluon.c=8");
    assert!(
        bounded["parameters"][1]["at_bound"] == true && bounded["parameters"][1]["error"].is_null()
    );
    assert!((field(&bounded, 0, "value") - field(&fixed, 0, "value")).abs() < 1e-3);
}

#[test]
fn failures_are_named() {
    let scratch = Scratch::with_fixture();
    for (status, flags, message) in [
        (1, "--set gluon.a=-9", "the prediction for the bin Q² 150–200, pT 7–11 is not positive"),
        (1, "--steps 1", "the fit did not converge"),
        (2, "--free gluon.b,alpha_s,u_bar.a", "more free parameters (5) than points (4)"),
        (2, "--exclude four-bins", "there are no data to fit"),
    ] {
        let outcome = scratch.expect(status, &format!("fit small.ron {flags}"));
        assert!(
            outcome.stderr.contains(message) && !outcome.stdout.contains("converged"),
            "{outcome:?}"
        );
    }
    assert!(
        scratch
            .expect(2, "fit hera-jets")
            .stderr
            .contains("share the events of H1's low-Q² sample")
    );
    scratch.write("small.stat-corr.csv", "1,1,1,0\n1,1,-1,0\n1,-1,1,0\n0,0,0,1\n");
    assert!(scratch.expect(2, "fit small.ron").stderr.contains("not positive definite"));
}

#[test]
fn errors_agree_between_hessian_profile_and_replicas() {
    let scratch = Scratch::with_fixture();
    let flags = "--fix gluon.c --scan gluon.a --replicas 400";
    let fit = scratch.json(&format!("fit small.ron {flags}"));
    let error = field(&fit, 0, "error");
    let scan = &fit["scans"][0];
    assert!(
        ((number(&scan["minus"]) + number(&scan["plus"])) / (2.0 * error) - 1.0).abs() < 0.03,
        "{scan}"
    );
    assert!((number(&fit["replicas"]["parameters"][0]["deviation"]) / error - 1.0).abs() < 0.12);
    let band = |of: &Value| number(&of["densities"]["gluon"][24]["error"]);
    assert!((band(&fit["replicas"]) / band(&fit) - 1.0).abs() < 0.12);
    assert_eq!(scratch.json(&format!("fit small.ron {flags} --threads 1")), fit);

    let at_error = format!(
        "fit small.ron --fix gluon.a,gluon.c --set gluon.a={}",
        field(&fit, 0, "value") + number(&scan["plus"])
    );
    assert!((number(&scratch.json(&at_error)["chi2"]) - number(&fit["chi2"]) - 1.0).abs() < 2e-3);
    assert!(
        (field(&scratch.json("fit small.ron --fix gluon.c --delta-chi2 4"), 0, "error") / error
            - 2.0)
            .abs()
            < 1e-9
    );
}

#[test]
fn the_parts_of_chi2_add_up_and_its_forms_differ_little() {
    let scratch = Scratch::with_fixture();
    let fit = scratch.json("fit small.ron --fix gluon.c");
    let shifts: f64 =
        fit["shifts"].as_array().unwrap().iter().map(|shift| number(&shift["shift"]).powi(2)).sum();
    let pulls: f64 = column(&fit, "pull").iter().map(|pull| pull * pull).sum();
    assert!(
        (pulls + shifts - number(&fit["chi2"])).abs() < 1e-9
            && (pulls - number(&fit["measurements"][0]["chi2"])).abs() < 1e-9
    );

    let gaussian = scratch.json("fit small.ron --fix gluon.c --chi2 gaussian");
    let moved = (field(&gaussian, 0, "value") - field(&fit, 0, "value")) / field(&fit, 0, "error");
    assert!((-0.5..-0.01).contains(&moved), "{moved}");
    let wider =
        field(&scratch.json("fit small.ron --fix gluon.c --monte-carlo-errors"), 0, "error")
            / field(&fit, 0, "error");
    assert!((1.001..1.05).contains(&wider), "{wider}");
}

#[test]
fn scale_refits_are_the_fits_at_those_scales() {
    let scratch = Scratch::with_fixture();
    let fit = scratch.json("fit small.ron --scales");
    assert_eq!(fit["scales"].as_array().unwrap().len(), 6);
    let refit = &fit["scales"][3];
    let alone = scratch.json("fit small.ron --mu-r 0.5");
    assert!(
        refit["mu_r"] == 0.5 && (field(refit, 0, "value") - field(&alone, 0, "value")).abs() < 3e-3
    );
    let band = &scratch.json("predict small.ron --scale-band")["bins"][0]["scale_band"];
    let lowest = column(&scratch.json("predict small.ron --mu-r 2"), "sigma")[0]
        .min(column(&scratch.json("predict small.ron --mu-r 2 --mu-f 2"), "sigma")[0]);
    assert!((number(&band[0]) / lowest - 1.0).abs() < 1e-6, "{band}");
}

#[test]
fn errors_cover_the_truth_in_68_per_cent_of_500_experiments() {
    let scratch = Scratch::new();
    scratch.expect(0, "run --events 3e5");
    let closure = scratch.json("closure");
    println!("{closure}");
    assert!(
        closure["experiments"] == 500
            && closure["failed"] == 0
            && (number(&closure["mean_chi2"]) - 22.0).abs() < 1.0
    );
    for parameter in closure["parameters"].as_array().unwrap() {
        assert!((number(&parameter["coverage"]) - 0.683).abs() < 3.0 * 0.021, "{parameter}");
    }
}

/// The numbers are from 250 runs of `fit --chi2 gaussian` on tables of pseudo-data with the real
/// table's errors in per cent. Their statistical error is 0.06, and that of `closure` is 0.02.
#[test]
fn the_closure_test_shows_the_bias_of_the_gaussian_chi2() {
    let scratch = Scratch::new();
    scratch.expect(0, "run --events 3e5");
    let command = "closure --chi2 gaussian --experiments 2000";
    let closure = scratch.json(command);
    for (parameter, pull) in closure["parameters"].as_array().unwrap().iter().zip([0.52, 0.74]) {
        assert!((number(&parameter["mean_pull"]) - pull).abs() < 0.2, "{parameter}");
    }
    assert!(scratch.expect(0, command).stdout.contains("The fits are biased"));
}

#[test]
fn many_starts_find_a_lower_minimum_than_the_nearest() {
    let scratch = Scratch::new();
    let command = "fit hera-pdf --set gluon[2].a=6.8,gluon[2].b=0.46,gluon.b=0.24,d_bar.c=0.75";
    let nearest = number(&scratch.json(command)["chi2"]);
    let fit = scratch.json(&format!("{command} --starts 6"));
    let minima = fit["search"]["minima"].as_array().unwrap();
    let has = |chi2: f64| minima.iter().position(|at| (number(&at["chi2"]) - chi2).abs() < 0.05);
    assert!(has(number(&fit["chi2"])) == Some(0) && has(nearest) > Some(0), "{minima:?}");
    let starts: f64 = minima.iter().map(|minimum| number(&minimum["starts"])).sum();
    assert_eq!(starts + number(&fit["search"]["failed"]), 6.0);
}

#[test]
fn a_saved_fit_starts_at_its_minimum_and_nothing_is_overwritten_unasked() {
    let scratch = Scratch::new();
    let fit = scratch
        .json("fit hera-pdf --exclude hera-cc-eplus-920,hera-nc-eplus-920[7] --save mine.ron");
    let again = scratch.json("fit mine.ron");
    assert!(
        again["points"] == 976
            && (number(&again["history"][0]) - number(&fit["chi2"])).abs() < 1e-3
    );
    let saved = scratch.read("mine.ron");
    assert!(scratch.expect(2, "fit hera-inclusive --save mine.ron").stderr.contains("--overwrite"));
    assert!(scratch.read("mine.ron") == saved);
}

#[test]
fn what_a_bin_adds_is_what_the_errors_lose_without_it() {
    let scratch = Scratch::with_fixture();
    let advice = scratch.json("bins small.ron --fix gluon.c");
    let fit = scratch.json("fit small.ron --fix gluon.c");
    let without = scratch.json("fit small.ron --fix gluon.c --exclude four-bins[4]");
    let growth = field(&without, 0, "error") / field(&fit, 0, "error") - 1.0;
    assert!((column(&advice, "importance")[3] - growth).abs() < 0.01, "{advice} against {growth}");
    assert!(advice["bins"][3]["negligible"] == true && advice["bins"][0]["negligible"] == false);
    insta::assert_snapshot!(scratch.expect(0, "bins small.ron").stdout);
}
