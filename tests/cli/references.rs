//! Whole cross sections and fits against other programs' numbers.

use serde_json::Value;

use crate::support::{
    Row, Scratch, bundled, column, edited, number, reference, root_mean_square, worst_difference,
};

/// The tables made with NLOJet++ carry no errors; this is allowed for them.
const NLOJET_ERROR: f64 = 0.005;
/// Allowed for the interpolation of the densities that DISENT was run with.
const DISENT_INTERPOLATION: f64 = 0.002;

/// Every pull must be below 4, and their root mean square below 1.6.
#[track_caller]
pub fn assert_within_errors(
    what: &str,
    document: &Value,
    [field, error]: [&str; 2],
    theirs: &[(f64, f64)],
) {
    let ours: Vec<_> = column(document, field).into_iter().zip(column(document, error)).collect();
    assert_eq!(ours.len(), theirs.len());
    let pulls: Vec<f64> =
        ours.iter().zip(theirs).map(|(a, b)| (a.0 - b.0) / a.1.hypot(b.1)).collect();
    let rms = root_mean_square(&pulls);
    let largest = pulls.iter().map(|pull| pull.abs()).fold(0.0, f64::max);
    println!("{what}, {field}: {} pulls, rms {rms:.2}, largest {largest:.2}", pulls.len());
    assert!(rms < 1.6 && largest < 4.0, "{what}, {field}: {pulls:.1?}");
}

pub fn rows_of(table: &str, measurement: &str) -> Vec<Row> {
    reference(table).into_iter().filter(|row| row.text("measurement") == measurement).collect()
}

fn against_nlojet(document: &Value, rows: &[Row]) {
    let values = |name| {
        rows.iter()
            .map(|row| (row.number(name), NLOJET_ERROR * row.number(name)))
            .collect::<Vec<_>>()
    };
    assert_within_errors("NLOJet++", document, ["lo", "lo_error"], &values("lo"));
    assert_within_errors("NLOJet++", document, ["sigma", "error"], &values("nlo"));
}

fn against_disent(what: &str, document: &Value, rows: &[Row]) {
    for (ours, name) in [
        (["lo", "lo_error"], "lo"),
        (["sigma", "error"], "nlo"),
        (["gluon_lo", "gluon_lo_error"], "gluon_lo"),
        (["gluon", "gluon_error"], "gluon_nlo"),
    ] {
        let with_error = |row: &Row| {
            (
                row.number(name),
                row.number(&format!("{name}_error")).hypot(DISENT_INTERPOLATION * row.number(name)),
            )
        };
        assert_within_errors(
            what,
            document,
            ours,
            &rows.iter().map(with_error).collect::<Vec<_>>(),
        );
    }
}

fn h1_dijets(precision: f64) {
    let scratch = Scratch::new();
    let document = scratch.json(&format!("run h1-dijets --precision {precision}"));
    against_nlojet(&document, &rows_of("jets-nlojet", "h1-high-q2-dijets"));

    let sigma = column(&document, "sigma");
    let from_direct = worst_difference(&sigma, &column(&document, "direct"));
    let fine = "contour: Ray(c: 2.0, phi: 130, edges: [0, 0.5, 1, 2, 4, 8, 16, 32, 64, 128, 256], points: 16), run:";
    scratch.write("fine/h1-dijets.ron", edited(&bundled("h1-dijets"), "run:", fine));
    let from_fine =
        worst_difference(&sigma, &column(&scratch.json("predict fine/h1-dijets.ron"), "sigma"));
    println!("{from_direct:.1e} from direct, {from_fine:.1e} from a fine contour");
    assert!(from_direct < 1e-4 && from_fine < 1e-6 && number(&document["moments"]) <= 16.0);

    let mut rows = rows_of("high-q2-disent", "h1-high-q2-dijets");
    while let Some(first) = rows.first() {
        let flags = format!("--mu-r {} --mu-f {}", first.text("mu_r"), first.text("mu_f"));
        let document = scratch.json(&format!("predict h1-dijets --densities les-houches {flags}"));
        against_disent(
            &format!("DISENT {flags}"),
            &document,
            &rows.drain(..24).collect::<Vec<_>>(),
        );
    }

    let fit = scratch.json("fit h1-dijets");
    println!("χ² {} from {}: {}", fit["chi2"], fit["history"][0], fit["parameters"]);
    assert!(fit["points"] == 24 && (number(&fit["history"][0]) - 35.20).abs() < 2.5);
    assert_fit(&fit, 28.35, &[(3.58, 0.43), (8.36, 1.33)], &[(0.05, 2.217, 0.113)]);
}

/// χ² must be within 2.5, and values within 0.4 of their errors. `gluon` is x·g at 200 GeV².
#[track_caller]
fn assert_fit(fit: &Value, chi2: f64, parameters: &[(f64, f64)], gluon: &[(f64, f64, f64)]) {
    assert!(
        fit["converged"] == true && (number(&fit["chi2"]) - chi2).abs() < 2.5,
        "χ² {}",
        fit["chi2"]
    );
    let at = |x: f64| {
        fit["densities"]["gluon"].as_array().unwrap().iter().find(|point| point["x"] == x).unwrap()
    };
    let parameters = parameters
        .iter()
        .enumerate()
        .map(|(index, &(value, error))| (&fit["parameters"][index], value, error));
    for (ours, value, error) in
        parameters.chain(gluon.iter().map(|&(x, value, error)| (at(x), value, error)))
    {
        println!(
            "χ² {:.2}: {:.4} ± {:.4} against {value} ± {error}",
            number(&fit["chi2"]),
            number(&ours["value"]),
            number(&ours["error"])
        );
        assert!(
            (number(&ours["value"]) - value).abs() < 0.4 * error
                && (number(&ours["error"]) / error - 1.0).abs() < 0.1
        );
    }
}

/// The bins of one measurement, as a document of their own.
pub fn part(document: &Value, measurement: &str) -> Value {
    let bins =
        document["bins"].as_array().unwrap().iter().filter(|bin| bin["measurement"] == measurement);
    serde_json::json!({"bins": bins.collect::<Vec<_>>()})
}

#[test]
#[ignore = "slow"]
fn h1_dijets_at_the_sessions_precision() {
    h1_dijets(0.005);
}

#[test]
fn h1_dijets_roughly() {
    let document = Scratch::new().json("run h1-dijets --precision 0.015");
    against_nlojet(&document, &rows_of("jets-nlojet", "h1-high-q2-dijets"));
    assert!(worst_difference(&column(&document, "sigma"), &column(&document, "direct")) < 1e-4);
}

#[test]
#[ignore = "slow"]
fn h1_dijets_at_two_per_mille() {
    h1_dijets(0.002);
}

#[test]
#[ignore = "slow"]
fn all_hera_jets_and_their_fits() {
    const NAMES: [&str; 5] = [
        "h1-high-q2-dijets",
        "h1-high-q2-inclusive-jets",
        "zeus-dijets",
        "h1-low-q2-dijets",
        "h1-low-q2-inclusive-jets",
    ];
    let scratch = Scratch::new();
    let document = scratch.json("run hera-jets --precision 0.005");
    assert!(worst_difference(&column(&document, "sigma"), &column(&document, "direct")) < 1e-4);
    for name in &NAMES[..3] {
        against_nlojet(&part(&document, name), &rows_of("jets-nlojet", name));
    }
    for name in &NAMES[3..] {
        against_disent(name, &part(&document, name), &rows_of("low-q2-disent", name));
    }
    let fit = |used: &[usize], flags: &str| {
        let others: Vec<_> =
            (0..5).filter(|index| !used.contains(index)).map(|index| NAMES[index]).collect();
        scratch.json(&format!("fit hera-jets --exclude {} {flags}", others.join(",")))
    };
    assert_fit(
        &fit(&[0, 2], "--free gluon.a,gluon.c"),
        47.71,
        &[(3.600, 0.235), (8.11, 0.65)],
        &[(0.05, 2.272, 0.082)],
    );
    assert_fit(&fit(&[1], "--free alpha_s"), 22.37, &[(0.1165, 0.0016)], &[]);
    assert_fit(&fit(&[2], "--free alpha_s"), 20.44, &[(0.1148, 0.0024)], &[]);
    for (used, chi2) in [(3, 38.7), (4, 61.0)] {
        let ours = number(&fit(&[used], "")["chi2"]);
        println!("{}: χ² {ours:.1} against {chi2}", NAMES[used]);
        assert!((ours - chi2).abs() < 2.5);
    }
}

#[test]
fn inclusive_cross_sections_agree_with_hoppet() {
    let document = Scratch::new().json("predict hera-inclusive");
    let theirs: Vec<f64> =
        reference("inclusive-hoppet").iter().map(|row| row.number("nlo")).collect();
    let worst = worst_difference(&column(&document, "sigma"), &theirs);
    println!(
        "{} points off by {worst:.1e} at most, with {} moments",
        theirs.len(),
        document["moments"]
    );
    assert!(worst < 2e-4 && number(&document["moments"]) <= 48.0);
}

#[test]
fn the_fit_of_all_densities() {
    let fit = Scratch::new().json("fit hera-pdf");
    assert!(
        number(&fit["chi2"]) <= 1183.0
            && (number(&fit["history"][0]) - 1346.6).abs() < 0.1
            && fit["points"] == 1016
    );
    assert_fit(&fit, 1180.9, &[], &[(0.001, 20.44, 0.25), (0.01, 7.50, 0.07), (0.1, 0.991, 0.034)]);
}

#[test]
#[ignore = "slow"]
fn jets_pin_down_alpha_s_in_the_global_fit() {
    let scratch = Scratch::new();
    let error = |fit: Value| number(&fit["parameters"][14]["error"]);
    assert!(
        error(scratch.json("fit hera-global"))
            < 0.5 * error(scratch.json("fit hera-pdf --free alpha_s"))
    );
}

fn the_papers_case_study(precision: f64) {
    let scratch = Scratch::new();
    let document = scratch.json(&format!("run paper-1995 --precision {precision}"));
    against_disent("paper-1995", &document, &reference("paper-disent"));
    scratch.write("auto/paper-1995.ron", edited(&bundled("paper-1995"), "contour: Ray(", "// "));
    let on_auto = scratch.json("predict auto/paper-1995.ron");
    let [own, auto] = [&document, &on_auto]
        .map(|on| worst_difference(&column(on, "sigma"), &column(on, "direct")));
    println!(
        "from direct: {own:.1e} on the paper's contour, {auto:.1e} on Auto with {} moments",
        on_auto["moments"]
    );
    assert!(own < 1e-3 && auto < 1e-4 && document["moments"] == 32);
}

#[test]
fn the_papers_case_study_roughly() {
    the_papers_case_study(0.02);
}

#[test]
#[ignore = "slow"]
fn the_papers_case_study_at_four_per_mille() {
    the_papers_case_study(0.004);
}

#[test]
#[ignore = "slow"]
fn the_four_jade_schemes() {
    let scratch = Scratch::new();
    let paper = bundled("paper-1995");
    let rows = reference("jade-schemes-disent");
    let mut bins = Vec::new();
    for scheme in rows.iter().map(|row| row.text("recombination")) {
        let head = edited(&paper[..paper.find("bins: List").unwrap()], "Dot", scheme);
        scratch.write(
            &format!("{scheme}.ron"),
            format!("{head}bins: List([(q2: (40, 100), x: (1e-3, 1))]))])"),
        );
        bins.push(scratch.json(&format!("run {scheme}.ron --precision 0.004"))["bins"][0].take());
    }
    against_disent("JADE schemes", &serde_json::json!({"bins": bins}), &rows);
}
