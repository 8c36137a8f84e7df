//! FONLL, the masses as parameters, and the bundled fits that use them.

use serde_json::Value;

use crate::support::{Row, Scratch, bundled, column, edited, number, reference, worst_difference};

/// With a measurement of each flavour at `points`.
fn write_points(scratch: &Scratch, head: &str, points: &[(f64, f64, f64)]) {
    let points: String =
        points.iter().map(|(q2, x, y)| format!("(q2: {q2}, x: {x}, y: {y}),")).collect();
    let measurements = ["All", "Charm", "Beauty"].map(|flavour| {
        format!("Inclusive(current: Neutral, lepton: Positron, flavour: {flavour}, bins: List([{points}]))")
    });
    scratch.write("s.ron", format!("Session({head}, measurements: [{}])", measurements.join(",")));
}

fn sigmas(scratch: &Scratch, flags: &str) -> Vec<f64> {
    column(&scratch.json(&format!("predict s.ron {flags}")), "sigma")
}

#[test]
fn the_structure_functions_agree_with_a_calculation_in_x() {
    let scratch = Scratch::new();
    let rows = reference("heavy-fonll");
    assert_eq!(rows.len(), 60);
    let mut worst = 0f64;
    for order in ["NLO", "NNLO"] {
        let rows: Vec<&Row> = rows.iter().filter(|row| row.text("order") == order).collect();
        // At y = 0 the cross section is F₂, and at y = 1 it is F₂ − F_L ∓ xF₃.
        let at = |row: &&Row| {
            [row.number("y"), 0.0, 1.0].map(|y| (row.number("q2"), row.number("x"), y))
        };
        let points: Vec<_> = rows.iter().flat_map(at).collect();
        write_points(&scratch, &format!("theory: (order: {order}, heavy_quarks: Fonll)"), &points);
        let positrons = sigmas(&scratch, "");
        scratch.edit("s.ron", "Positron", "Electron");
        let electrons = sigmas(&scratch, "");
        let flavours = [("", 5e-4, 1e-3), ("_charm", 2e-3, 5e-3), ("_beauty", 2e-3, 5e-3)];
        for (block, (flavour, of_f2, of_fl)) in flavours.into_iter().enumerate() {
            for (index, row) in rows.iter().enumerate() {
                let first = block * points.len() + 3 * index;
                let f2 = positrons[first + 1];
                let fl = f2 - 0.5 * (positrons[first + 2] + electrons[first + 2]);
                for (name, ours, tolerance) in
                    [("sigma", positrons[first], of_f2), ("f2", f2, of_f2), ("fl", fl, of_fl)]
                {
                    let theirs = row.number(&format!("{name}{flavour}"));
                    let has_floor = block > 0 || name == "fl";
                    let floor = f64::from(has_floor) * 2e-5 * row.number("f2");
                    let share = (ours - theirs).abs() / (tolerance * theirs.abs() + floor);
                    assert!(
                        share < 1.0,
                        "{order} {name}{flavour} at {:?}: {ours}",
                        points[3 * index]
                    );
                    worst = worst.max(share);
                }
            }
        }
    }
    println!("the worst value uses {worst:.2} of its tolerance");
}

#[test]
fn it_tends_to_the_massless_result_at_large_q2() {
    let scratch = Scratch::new();
    // FONLL-B keeps some terms of order αs² that the massless NLO lacks.
    let differences = [100.0, 3000.0, 1e5].map(|q2| {
        let [massless, massive] = ["ZeroMass", "Fonll"].map(|scheme| {
            let head = format!("theory: (order: NNLO, heavy_quarks: {scheme})");
            write_points(&scratch, &head, &[(q2, 0.02, 0.5), (q2, 0.2, 0.5)]);
            sigmas(&scratch, "")
        });
        [worst_difference(&massive[..2], &massless[..2]), worst_difference(&massive, &massless)]
    });
    println!("{differences:?}");
    let [low, middle, high] = differences;
    assert!(middle[1] < 0.2 * low[1] && high[0] < 2e-4 && high[1] < 3e-3, "{differences:?}");
}

#[test]
fn the_change_with_the_scales_is_beyond_the_order() {
    let scratch = Scratch::new();
    // At NLO, the heavy quarks' own terms are complete through αs².
    for (order, powers) in [("NLO", [2, 3]), ("NNLO", [3, 3])] {
        let [large, small] = [0.02, 0.01].map(|alpha_s| {
            let head = format!(
                "theory: (order: {order}, heavy_quarks: Fonll),
                contour: Hyperbola(c: 2, mu: 1.5, alpha: 0.7, t_max: 4.5, points: 64),
                densities: Input(scale2: 2, alpha_s: (value: {alpha_s}, scale2: 8),
                    gluon: [(a: 1.7, b: -0.1, c: 5)], u_valence: [(a: 5.1, b: 0.8, c: 3)],
                    d_bar: [(a: 0.2, b: -0.1, c: 6)])"
            );
            write_points(&scratch, &head, &[(8.0, 0.01, 0.6)]);
            let [central, varied] =
                ["", "--mu-r 0.7 --mu-f 1.4"].map(|flags| sigmas(&scratch, flags));
            [0, 1].map(|bin| varied[bin] - central[bin])
        });
        for (bin, power) in powers.into_iter().enumerate() {
            let found = (large[bin] / small[bin]).log2();
            assert!((found - f64::from(power)).abs() < 0.25, "{order}, bin {bin}: {found}");
        }
    }
}

#[test]
fn thresholds_and_the_input_scale_give_a_result_or_a_refusal() {
    let scratch = Scratch::new();
    let fonll = "theory: (heavy_quarks: Fonll)";
    // Either side of Q² = mb²; below the input scale; and either side of W² = 4mc².
    let points = [20.249_99, 20.250_01, 1.2].map(|q2| (q2, 1e-3, 0.3));
    write_points(&scratch, fonll, &[&points[..], &[(5.0, 0.36, 0.3), (5.0, 0.37, 0.3)]].concat());
    let all = sigmas(&scratch, "");
    let [total, charm, beauty] = [0, 1, 2].map(|block| &all[5 * block..][..5]);
    assert!(worst_difference(&[total[0], beauty[0]], &[total[1], beauty[1]]) < 1e-5, "{all:?}");
    assert!(total[2] > charm[2] && charm[2] > 0.0, "{all:?}");
    assert!(charm[3].abs() < 1e-3 * total[3] && beauty[3] == 0.0 && beauty[4] == 0.0, "{all:?}");

    for (head, point, said) in [
        (
            format!("{fonll}, fit: (values: {{\"masses.charm\": 1.3}})"),
            10.0,
            "below the input scale",
        ),
        (format!("{fonll}, fit: (values: {{\"masses.charm\": 5}})"), 10.0, "masses.charm leaves"),
        (format!("{fonll}, densities: Builtin(\"grv94-nlo\")"), 10.0, "needs the masses"),
        (
            "theory: (heavy_quarks: Fonll, flavour_scheme: Fixed(4))".to_owned(),
            10.0,
            "always have 4",
        ),
        (fonll.to_owned(), 1e6, "are not known at Q² = "),
    ] {
        write_points(&scratch, &head, &[(point, 0.01, 0.3)]);
        let message = scratch.expect(2, "predict s.ron").stderr;
        assert!(message.contains(said) && message.contains("s.ron:1"), "{message}");
    }
    let message = scratch.expect(2, "fit hera-nlo --set masses.charm=1.3").stderr;
    assert!(message.contains("below the input scale"), "{message}");
    scratch.write(
        "s.ron",
        "Session(measurements: [Inclusive(flavour: Charm, bins: Data(\"hera-cc-eplus-920\"))])",
    );
    assert!(scratch.expect(2, "predict s.ron").stderr.contains("flavour"));
}

fn fitted<'a>(document: &'a Value, name: &str) -> Option<&'a Value> {
    let lists = ["parameters", "derived"].map(|list| document[list].as_array().unwrap());
    lists.into_iter().flatten().find(|parameter| parameter["name"] == name)
}

/// Within 1 in χ², and within 0.2 of its error for each parameter and for the gluon at 200 GeV².
fn compare_with_reference(document: &Value, fit: &str) {
    let rows = reference("heavy-fits");
    let mut compared = 0;
    for row in rows.iter().filter(|row| row.text("fit") == fit) {
        let quantity = row.text("quantity");
        let gluon =
            quantity.strip_prefix("xg:").and_then(|rest| rest.strip_suffix(":200")).map(|x| {
                let curve = document["densities"]["gluon"].as_array().unwrap();
                curve.iter().find(|point| number(&point["x"]) == x.parse::<f64>().unwrap()).unwrap()
            });
        let (ours, tolerance) = match gluon.or_else(|| fitted(document, quantity)) {
            Some(entry) => (&entry["value"], 0.2 * row.number("error")),
            None if quantity == "chi2" => (&document["chi2"], 1.0),
            None if quantity == "points" => (&document["points"], 0.0),
            None => continue,
        };
        assert!(
            (number(ours) - row.number("value")).abs() <= tolerance,
            "{fit}: {quantity} is {ours}"
        );
        compared += 1;
    }
    println!("{fit}: χ² = {:.2}", number(&document["chi2"]));
    assert_eq!(compared, 23);
}

#[test]
fn the_bundled_fits_start_at_the_minima_of_the_reference() {
    for (session, fit) in [("hera-nlo", "fonll-b-heavy-data"), ("hera-nnlo", "fonll-c-heavy-data")]
    {
        let document = Scratch::new().json(&format!("fit {session}"));
        compare_with_reference(&document, fit);
        assert!(number(&document["history"][0]) - number(&document["chi2"]) < 0.05);
    }
}

#[test]
#[ignore = "six fits of all densities from a distant start"]
fn every_scheme_reaches_the_minimum_of_the_reference() {
    let scratch = Scratch::new();
    let rows = reference("heavy-fits");
    for start in rows.iter().filter(|row| row.text("quantity") == "chi2_start") {
        let fit = start.text("fit");
        let is_nnlo = fit.starts_with("fonll-c") || fit == "zm-nnlo";
        let (session, mass) = if is_nnlo { ("hera-nnlo", 1.43) } else { ("hera-nlo", 1.47) };
        let mut text = edited(
            &bundled(session),
            &format!("Builtin({session:?})"),
            "Builtin(\"herapdf20-nlo\")",
        );
        if fit.starts_with("zm") {
            text = edited(&text, "Fonll", "ZeroMass");
        }
        scratch.write("s.ron", text);
        let excluded = if fit.ends_with("data") { "" } else { "--exclude hera-charm,hera-beauty" };
        let document = scratch.json(&format!("fit s.ron --set masses.charm={mass} {excluded}"));
        assert!((number(&document["history"][0]) - start.number("value")).abs() < 1.0, "{fit}");
        compare_with_reference(&document, fit);
    }
}

/// Few points and parameters, so that many fits of it are quick.
fn small_session(more: &str) -> String {
    format!(
        r#"Session(
            theory: (heavy_quarks: Fonll),
            densities: Builtin("hera-nlo"),
            measurements: [
                Inclusive(q2_min: 3.5, bins: Data("hera-charm")),
                Inclusive(q2_min: 3.5, bins: Data("hera-beauty")),
            ],
            fit: (free: ["gluon.a"], {more}),
        )"#
    )
}

#[test]
fn the_masses_can_be_fitted_and_scanned() {
    let scratch = Scratch::new();
    scratch.write("s.ron", small_session(""));
    let document = scratch.json("fit s.ron --free masses.charm,masses.bottom --scan masses.bottom");
    let [charm, bottom] =
        ["masses.charm", "masses.bottom"].map(|name| fitted(&document, name).unwrap());
    println!("{charm} {bottom} {}", document["scans"][0]);
    // Fits with the masses fixed involve no interpolation in them.
    let chi2_at = |bottom: f64| {
        let set = format!("masses.charm={},masses.bottom={bottom}", charm["value"]);
        number(&scratch.json(&format!("fit s.ron --free masses.charm --set {set}"))["chi2"])
    };
    let best = number(&bottom["value"]);
    assert!((chi2_at(best) - number(&document["chi2"])).abs() < 0.01);
    let plus = number(&document["scans"][0]["plus"]);
    assert!((chi2_at(best + plus) - number(&document["chi2"]) - 1.0).abs() < 0.05);
    assert!((plus / number(&bottom["error"]) - 1.0).abs() < 0.3);
}

#[test]
fn variations_are_fits_of_their_own_and_are_combined_by_kind() {
    let scratch = Scratch::new();
    let variations = r#"exclude: ["hera-charm[9]"], variations: [
        (name: "a", values: {"masses.charm": 1.53}), (name: "b", values: {"masses.charm": 1.5}),
        (name: "c", q2_min: 2.5), (name: "d", scale2: 1.6), (name: "e", scale2: 1.7),
        (name: "f", extra: {"gluon": 1}),
    ]"#;
    scratch.write("s.ron", small_session(variations));
    let document = scratch.json("fit s.ron --variations --set gluon.a=2.5 --save saved.ron");
    let gluon = |document: &Value| document["densities"]["gluon"][10].clone();
    let central = gluon(&document);
    let fits = document["variations"].as_array().unwrap();
    assert_eq!((&document["points"], &fits[2]["points"]), (&72.into(), &78.into()));

    let alone = scratch.json("fit s.ron --set masses.charm=1.53");
    assert!((number(&fits[0]["chi2"]) - number(&alone["chi2"])).abs() < 1e-3);
    assert!(
        (number(&gluon(&fits[0])["value"]) / number(&gluon(&alone)["value"]) - 1.0).abs() < 1e-4
    );
    for (side, sign) in [("plus", 1.0), ("minus", -1.0)] {
        let change =
            |fit| (sign * (number(&gluon(fit)["value"]) - number(&central["value"]))).max(0.0);
        let model = fits[..3].iter().map(change).fold(0.0, f64::hypot);
        let form = fits[3..].iter().map(change).fold(0.0, f64::max);
        let total = number(&central["error"]).hypot(model).hypot(form);
        assert!((number(&central["total"][side]) / total - 1.0).abs() < 1e-6, "{central}");
        assert!((number(&central["model"][side]) - model).abs() < 1e-6, "{central}");
    }
    assert_eq!(
        scratch.json("fit saved.ron --variations")["variations"].as_array().unwrap().len(),
        6
    );

    scratch.expect(0, "export s.ron --variations --what figures --to out");
    assert!(String::from_utf8(scratch.read("out/gluon.svg")).unwrap().contains("total error"));

    for (variation, said) in [
        (r#"(name: "a", scale2: 2.5)"#, "below the input scale"),
        (r#"(name: "a")"#, "changes nothing"),
        (r#"(name: "a", extra: {"glue": 1})"#, "gluon"),
        ("", "lists no variations"),
    ] {
        scratch.write("s.ron", small_session(&format!("variations: [{variation}]")));
        let message = scratch.expect(2, "fit s.ron --variations").stderr;
        assert!(message.contains(said), "{message}");
    }
}
