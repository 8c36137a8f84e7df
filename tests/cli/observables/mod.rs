//! Variables, cuts, frames, scales and normalised cross sections.

mod correlations;
mod edges;
mod own;
mod refusals;

use serde_json::Value;

use crate::references::assert_within_errors;
use crate::support::{Scratch, column, number, project, reference, worst_difference};

const BEAMS: &str = "beams: (lepton: 27.6, proton: 920)";
const KT_JETS: &str = "algorithm: Kt(), jet_cuts: (pt: (5, 50), eta_lab: (-1, 2.5))";

/// A session with these jet measurements, which get a name, beams and a cut on y.
fn session(fields: &str, measurements: &[String]) -> String {
    let jets = |(number, own)| {
        format!("Jets(name: \"m{number}\", {BEAMS}, event_cuts: (y: (0.2, 0.7)),\n{own}),\n")
    };
    let all: String = measurements.iter().enumerate().map(jets).collect();
    format!("Session({fields} measurements: [\n{all}])")
}

fn dijets(fields: &str, bins: &str) -> String {
    format!("{KT_JETS}, observable: Dijets(mass_min: 16), {fields} bins: List([{bins}])")
}

fn against_disent(arguments: &str) {
    let document = Scratch::new().json(&format!("run observables {arguments}"));
    for (ours, name) in [(["lo", "lo_error"], "lo"), (["sigma", "error"], "nlo")] {
        // DISENT's densities were interpolated, for which 0.2% is allowed.
        let with_error = |row: &crate::support::Row| {
            (row.number(name), row.number(&format!("{name}_error")).hypot(0.002 * row.number(name)))
        };
        let theirs: Vec<_> = reference("observables-disent").iter().map(with_error).collect();
        assert_within_errors("DISENT", &document, ours, &theirs);
    }
    assert!(worst_difference(&column(&document, "sigma"), &column(&document, "direct")) < 1e-4);
}

#[test]
fn every_variable_agrees_with_disent() {
    against_disent("--events 2e6");
}

#[test]
#[ignore = "takes a minute"]
fn every_variable_agrees_with_disent_at_half_a_per_cent() {
    against_disent("--precision 0.005");
}

/// The bins share their events, so the sums agree but for the interpolation.
#[test]
fn bins_in_a_new_variable_add_up_to_the_bin_without_it() {
    let halves = |variable: &str, edge: f64, lowest: &str| {
        format!(
            "(q2: (150, 700), pt: (7, 30), {variable}: ({lowest}, {edge})), \
             (q2: (150, 700), pt: (7, 30), {variable}: ({edge}, inf)),"
        )
    };
    let variables = [
        ("y", 0.4, "0"),
        ("leading_pt", 12.0, "0"),
        ("mass", 28.0, "0"),
        ("xi", 0.03, "0"),
        ("eta_star", 0.5, "0"),
        ("eta_lab", 0.6, "-inf"),
        ("eta_breit", 0.5, "-inf"),
    ];
    let bins: String = variables.map(|(name, edge, lowest)| halves(name, edge, lowest)).concat();
    let scratch = Scratch::new();
    let bins = format!("(q2: (150, 700), pt: (7, 30)), {bins}");
    scratch.write("s.ron", session("", &[dijets("", &bins)]));
    let sigma = column(&scratch.json("run s.ron --events 1e5"), "sigma");
    for (pair, (name, ..)) in sigma[1..].chunks(2).zip(variables) {
        assert!(pair.iter().all(|half| *half > 0.1 * sigma[0]), "{name}: {pair:?}");
        assert!(((pair[0] + pair[1]) / sigma[0] - 1.0).abs() < 1e-5, "{name}: {pair:?}");
    }
}

/// μR² = 4Q² with μF² = Q² is the same as μ² = Q² with a factor of two on μR.
#[test]
fn a_second_scale_acts_like_a_scale_factor() {
    let scratch = Scratch::new();
    let bin = "(q2: (150, 700), pt: (7, 30))";
    let two = |scale| format!("scale: Dynamic({scale}), factorisation_scale: Dynamic(q2: 1),");
    let measurements = [
        dijets("scale: Dynamic(q2: 1),", bin),
        dijets(&two("q2: 4"), bin),
        dijets(&two("q2: 0.5, pt2: 0.5"), bin),
    ];
    scratch.write("s.ron", session("", &measurements));
    let central = scratch.json("run s.ron --events 1e5");
    let sigma = column(&central, "sigma");
    assert!(worst_difference(&sigma, &column(&central, "direct")) < 1e-4);
    let doubled = column(&scratch.json("predict s.ron --mu-r 2"), "sigma");
    assert!((sigma[1] / doubled[0] - 1.0).abs() < 1e-5 && (sigma[1] / sigma[0] - 1.0).abs() > 0.01);

    // The stored run goes on, and its grid keeps the two scales apart.
    assert!(number(&scratch.json("run s.ron --events 2e5")["events"]) >= 2e5);
    scratch.expect(0, "export s.ron --what pineappl --to grids");
    scratch.write("g.ron", r#"Session(measurements: [Grid(file: "grids/m2.pineappl.lz4")])"#);
    for flags in ["", "--mu-r 0.5 --mu-f 2"] {
        let of = |name| column(&scratch.json(&format!("predict {name} {flags}")), "sigma");
        assert!(worst_difference(&of("g.ron"), &of("s.ron")[2..]) < 1e-4, "{flags}");
    }
}

/// The absolute bins of the first measurement over the normalised ones of the second.
fn denominators(document: &Value, field: &str) -> Vec<f64> {
    let values = column(document, field);
    let (absolute, normalised) = values.split_at(values.len() / 2);
    absolute.iter().zip(normalised).map(|(a, b)| a / b).collect()
}

#[test]
fn normalised_bins_are_divided_by_hoppets_cross_section() {
    for rows in reference("normalisation-hoppet").chunks(6) {
        let bin = |row: &crate::support::Row| {
            format!("(q2: ({}, {}), pt: (7, 11)),", row.text("q2_min"), row.text("q2_max"))
        };
        let bins: String = rows.iter().map(bin).collect();
        let is_running = rows[0].text("alpha_em") == "running";
        let fields = format!(
            "densities: Builtin({:?}), theory: (alpha_em: {}),",
            rows[0].text("densities"),
            if is_running { "Running" } else { "Fixed(0.0072992701)" }
        );
        let scratch = Scratch::new();
        scratch.write(
            "s.ron",
            session(&fields, &[dijets("", &bins), dijets("normalised: true,", &bins)]),
        );
        let document = scratch.json("run s.ron --events 3e4");
        for (ours, theirs) in [("lo", "lo"), ("sigma", "nlo"), ("direct", "nlo")] {
            let theirs: Vec<f64> = rows.iter().map(|row| row.number(theirs)).collect();
            let difference = worst_difference(&denominators(&document, ours), &theirs);
            println!("{ours}: {difference:.1e} from HOPPET");
            assert!(difference < 5e-4, "{ours}: {difference}");
        }
    }
}

/// The cut on γh is a curve in the plane of Q² and y, which here crosses both limits of y.
#[test]
fn inclusive_cross_sections_on_either_side_of_a_hadronic_angle_add_up() {
    let with_cut = |cut: &str| {
        let bin = "(q2: (150, 9000), pt: (7, 30))";
        let text =
            session("theory: (order: LO),", &[dijets("", bin), dijets("normalised: true,", bin)]);
        let scratch = Scratch::new();
        scratch.write("s.ron", text.replace("0.7))", &format!("0.7), cos_gamma_h: {cut})")));
        denominators(&scratch.json("run s.ron --events 1e4"), "sigma")[0]
    };
    let [backward, forward, all] = ["(-1, 0.2)", "(0.2, 1)", "(-1, 1)"].map(with_cut);
    assert!(backward.min(forward) > 0.05 * all, "{backward} and {forward}");
    assert!(((backward + forward) / all - 1.0).abs() < 1e-5, "{backward} + {forward} ≠ {all}");
}

#[test]
fn a_run_of_format_2_opens_and_goes_on_with_the_same_events() {
    let scratch = Scratch::new();
    for (fixture, name) in [("ron", "s.ron"), ("mellin", "stored/moments.mellin")] {
        let path = project(&format!("tests/fixtures/format-2/observables.{fixture}"));
        scratch.write(name, std::fs::read(path).unwrap());
    }
    assert_eq!(scratch.json("predict s.ron --dir stored")["events"], 20_000);
    let [resumed, fresh] = ["stored", "fresh"]
        .map(|run| column(&scratch.json(&format!("run s.ron --events 4e4 --dir {run}")), "sigma"));
    assert!(worst_difference(&resumed, &fresh) < 1e-12);
}
