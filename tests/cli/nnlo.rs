//! Evolution and zero-mass cross sections at NNLO.

use serde_json::Value;

use crate::evolve::DENSITIES;
use crate::support::{Scratch, bundled, column, edited, number, reference, worst_difference};

#[test]
fn the_evolution_agrees_with_hoppet() {
    let scratch = Scratch::new();
    let rows = reference("evolution-nnlo-hoppet");
    let mut worst = 0f64;
    for rows in
        rows.chunk_by(|a, b| ["densities", "mu2"].iter().all(|key| a.text(key) == b.text(key)))
    {
        let [densities, mu2] = ["densities", "mu2"].map(|key| rows[0].text(key));
        scratch.write(
            "s.ron",
            format!("Session(theory: (order: NNLO), densities: Builtin({densities:?}))"),
        );
        let xs: Vec<_> = rows.iter().map(|row| row.text("x")).collect();
        let document = scratch.json(&format!("evolve s.ron --mu2 {mu2} --x {}", xs.join(",")));
        for (point, row) in document["points"].as_array().unwrap().iter().zip(rows) {
            assert!((number(&point["alpha_s"]) / row.number("alpha_s") - 1.0).abs() < 1e-6);
            for (field, name) in DENSITIES {
                let theirs = row.number(name);
                let difference = (number(&point[field]) - theirs).abs() / theirs.abs().max(1e-3);
                assert!(difference < 1e-4, "{densities}: {name} is off by {difference} in {point}");
                worst = worst.max(difference);
            }
        }
    }
    println!("{} rows, the worst off by {worst:.1e}", rows.len());
    assert_eq!(rows.len(), 51);
}

/// The numbers are HOPPET's.
#[test]
fn the_sea_quarks_come_to_differ_from_their_antiquarks() {
    let scratch = Scratch::new();
    scratch.write("s.ron", "Session(theory: (order: NNLO), densities: Builtin(\"les-houches\"))");
    let point = &scratch.json("evolve s.ron --mu2 1e4 --x 0.1")["points"][0];
    for (quark, expected) in [("strange", -3.121e-4), ("charm", -3.121e-4), ("bottom", -1.065e-4)] {
        let ours = number(&point[quark]) - number(&point[format!("{quark}_bar")]);
        assert!((ours / expected - 1.0).abs() < 1e-3, "{quark}: {ours}");
    }
}

#[test]
fn an_input_on_a_threshold_is_matched_however_the_mass_is_rounded() {
    let scratch = Scratch::new();
    let values = ["1.4999999", "1.5", "1.5000001"].map(|charm| {
        scratch.write(
            "s.ron",
            format!(
                "Session(theory: (order: NNLO), densities: Input(scale2: 2.25, masses: (charm: {charm}),
                    alpha_s: (value: 0.35, scale2: 2.25), gluon: [(a: 1.7, b: -0.1, c: 5)]))"
            ),
        );
        number(&scratch.json("evolve s.ron --mu2 2.2501 --x 1e-4")["points"][0]["charm"])
    });
    assert!(values[1] < -0.01 && worst_difference(&values, &[values[1]; 3]) < 1e-4, "{values:?}");
}

#[test]
fn the_cross_sections_agree_with_hoppet() {
    let document = Scratch::new().json("predict hera-inclusive --order NNLO");
    let theirs: Vec<_> =
        reference("inclusive-nnlo-hoppet").iter().map(|row| row.number("nnlo")).collect();
    let worst = worst_difference(&column(&document, "sigma"), &theirs);
    println!("{} points, the worst off by {worst:.1e}", theirs.len());
    assert!(worst < 5e-5, "{worst}");
}

/// An input at the points' own Q², so that only the size of αs differs between two values of it.
fn small_coupling_session(theory: &str, alpha_s: f64) -> String {
    let point = "bins: List([(q2: 300, x: 0.02, y: 0.6)])";
    format!(
        "Session(
            theory: ({theory}),
            densities: Input(
                scale2: 300, alpha_s: (value: {alpha_s}, scale2: 300),
                gluon: [(a: 1.7, b: -0.1, c: 5)], u_valence: [(a: 5.1, b: 0.8, c: 3)],
                d_valence: [(a: 3.1, b: 0.8, c: 4)], u_bar: [(a: 0.2, b: -0.1, c: 7)],
                d_bar: [(a: 0.2, b: -0.1, c: 6)], strange: [(a: 0.1, b: -0.1, c: 7)],
            ),
            contour: Hyperbola(c: 2, mu: 1.5, alpha: 0.7, t_max: 4.5, points: 64),
            measurements: [
                Inclusive(current: Neutral, lepton: Positron, {point}),
                Inclusive(current: Charged, lepton: Electron, {point}),
            ],
        )"
    )
}

#[test]
fn the_change_with_the_scales_falls_by_a_power_of_the_coupling_at_each_order() {
    let scratch = Scratch::new();
    // The last pair takes μR below the bottom's threshold.
    for (mu_r, mu_f) in [(1.0, 2.0), (2.0, 0.5), (0.5, 1.0), (0.2, 1.0)] {
        for (order, power) in [("LO", 1), ("NLO", 2), ("NNLO", 3)] {
            if order == "LO" && mu_f == 1.0 {
                continue;
            }
            let [large, small] = [0.02, 0.01].map(|alpha_s| {
                scratch.write("s.ron", small_coupling_session(&format!("order: {order}"), alpha_s));
                let [central, varied] = [(1.0, 1.0), (mu_r, mu_f)].map(|(r, f)| {
                    column(&scratch.json(&format!("predict s.ron --mu-r {r} --mu-f {f}")), "sigma")
                });
                [0, 1].map(|bin| varied[bin] - central[bin])
            });
            for bin in 0..2 {
                let found = (large[bin] / small[bin]).log2();
                assert!((found - f64::from(power)).abs() < 0.2, "{order} {mu_r} {mu_f}: {found}");
            }
        }
    }
}

#[test]
fn jets_must_say_that_they_stay_nlo() {
    let scratch = Scratch::with_fixture();
    let message = scratch.expect(2, "predict small.ron --order NNLO").stderr;
    assert!(message.contains("add `order: NLO`"), "{message}");
    let at_nlo = scratch.json("predict small.ron");
    scratch.edit("small.ron", "Jets(", "Jets(order: NNLO,");
    assert!(scratch.expect(2, "predict small.ron").stderr.contains("only up to NLO"));

    // The stored run serves, and only the densities and αs change.
    scratch.edit("small.ron", "order: NNLO,", "order: NLO,");
    assert_eq!(scratch.json("predict small.ron"), at_nlo);
    let mixed = scratch.json("predict small.ron --order NNLO");
    let change = worst_difference(&column(&mixed, "sigma"), &column(&at_nlo, "sigma"));
    assert!(1e-3 < change && change < 0.15, "{change}");
    let text = scratch.expect(0, "predict small.ron --order NNLO").stdout;
    assert!(text.contains("NNLO · jets at NLO"), "{text}");

    scratch.edit("small.ron", "Jets(order: NLO,", "Jets(order: LO,");
    let born = column(&scratch.json("predict small.ron"), "sigma");
    assert!(worst_difference(&born, &column(&at_nlo, "lo")) < 1e-5);
}

#[test]
fn a_run_keeps_its_nnlo_densities() {
    let scratch = Scratch::new();
    let text = edited(&bundled("h1-dijets"), "order: NLO", "order: NNLO");
    scratch.write("s.ron", edited(&text, "Jets(", "Jets(order: NLO,"));
    scratch.expect(0, "run s.ron --events 2e4");
    assert!(scratch.read("runs/s/moments.mellin").starts_with(b"mellinfit moments 2\n"));
    let document = scratch.json("predict s.ron");
    assert!(worst_difference(&column(&document, "direct"), &column(&document, "sigma")) < 1e-3);
}

#[test]
fn a_set_keeps_both_sides_of_each_step_and_can_be_projected() {
    let scratch = Scratch::new();
    let session = |densities: &str, fit: &str| {
        format!(
            "Session(theory: (order: NNLO), densities: {densities}, fit: ({fit}),
                measurements: [Inclusive(q2_min: 2000, bins: Data(\"hera-cc-eplus-920\"))])"
        )
    };
    // This input lies on the charm's threshold. With nothing else free, the set has two members.
    scratch.write("s.ron", session("Builtin(\"les-houches\")", "free: [\"d_valence.a\"]"));
    scratch.expect(0, "fit s.ron --save fitted.ron");
    scratch.expect(0, "export fitted.ron --what lhapdf --name mine --to sets");
    scratch.write("set.ron", session("Lhapdf(\"sets/mine\")", ""));
    scratch.write("projected.ron", session("Projected(\"sets/mine\")", ""));
    let values = |file: &str| {
        let document =
            scratch.json(&format!("evolve {file} --mu2 2.01,20.24,20.26,1e3 --x 1e-3,0.05"));
        let points = document["points"].as_array().unwrap().iter();
        let at =
            |point: &Value| ["alpha_s", "gluon", "u_bar", "charm"].map(|name| number(&point[name]));
        points.flat_map(at).collect::<Vec<_>>()
    };
    let exact = values("fitted.ron");
    let [set, projected] =
        ["set.ron", "projected.ron"].map(|file| worst_difference(&values(file), &exact));
    assert!(set < 2e-4 && projected < 5e-3, "{set} {projected}");
}
