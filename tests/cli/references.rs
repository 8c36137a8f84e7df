//! Whole cross sections and fits against other programs' numbers.

use serde_json::Value;

use crate::support::{Row, Scratch, bundled, column, edited, number, reference, worst_difference};

/// The tables made with NLOJet++ carry no errors; this is allowed for them.
const NLOJET_ERROR: f64 = 0.005;
/// Allowed for the interpolation of the densities that DISENT was run with.
const DISENT_INTERPOLATION: f64 = 0.002;

/// Every pull must be below 4, and their root mean square below 1.6.
#[track_caller]
fn assert_within_errors(
    what: &str,
    document: &Value,
    [field, error]: [&str; 2],
    theirs: &[(f64, f64)],
) {
    let ours: Vec<_> = column(document, field).into_iter().zip(column(document, error)).collect();
    assert_eq!(ours.len(), theirs.len());
    let pulls: Vec<f64> =
        ours.iter().zip(theirs).map(|(a, b)| (a.0 - b.0) / a.1.hypot(b.1)).collect();
    let rms = (pulls.iter().map(|pull| pull * pull).sum::<f64>() / pulls.len() as f64).sqrt();
    let largest = pulls.iter().map(|pull| pull.abs()).fold(0.0, f64::max);
    println!("{what}, {field}: {} pulls, rms {rms:.2}, largest {largest:.2}", pulls.len());
    assert!(rms < 1.6 && largest < 4.0, "{what}, {field}: {pulls:.1?}");
}

fn rows_of(table: &str, measurement: &str) -> Vec<Row> {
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
    println!("χ² {} from {}: {}", fit["chi2"], fit["start_chi2"], fit["parameters"]);
    assert!(fit["converged"] == true && fit["points"] == 24);
    assert!(
        (number(&fit["chi2"]) - 28.35).abs() < 2.5
            && (number(&fit["start_chi2"]) - 35.20).abs() < 2.5
    );
    let gluon =
        fit["gluon"]["points"].as_array().unwrap().iter().find(|point| point["x"] == 0.05).unwrap();
    for (ours, value, error) in [
        (&fit["parameters"][0], 3.58, 0.43),
        (&fit["parameters"][1], 8.36, 1.33),
        (gluon, 2.217, 0.113),
    ] {
        assert!((number(&ours["value"]) - value).abs() < 0.4 * error, "{ours}");
        assert!((number(&ours["error"]) / error - 1.0).abs() < 0.1, "{ours}");
    }
}

#[test]
fn h1_dijets_at_the_sessions_precision() {
    h1_dijets(0.005);
}

#[test]
#[ignore = "slow"]
fn h1_dijets_at_two_per_mille() {
    h1_dijets(0.002);
}

#[test]
#[ignore = "slow"]
fn h1_inclusive_jets() {
    let session = bundled("h1-dijets").replace("h1-high-q2-dijets", "h1-high-q2-inclusive-jets");
    let session = edited(
        &edited(&session, "Dijets(mass_min: 16.0)", "InclusiveJets"),
        "pt: (5.0, 50.0), ",
        "",
    );
    let scratch = Scratch::new();
    scratch.write("s.ron", session);
    against_nlojet(
        &scratch.json("run s.ron"),
        &rows_of("jets-nlojet", "h1-high-q2-inclusive-jets"),
    );
}
