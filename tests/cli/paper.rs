//! The commands for those who study the paper's method.

use mellinfit::Complex64;
use serde_json::Value;

use crate::support::{Scratch, bundled, column, edited, number, reference, root_mean_square};

#[test]
fn the_tables_stand_beside_the_papers() {
    let scratch = Scratch::new();
    let tables = scratch.json("paper --precision 0.05");
    let first = tables["table_1"].as_array().unwrap();
    let missed: Vec<_> = first.iter().filter(|row| number(&row["error"]) > 0.01).collect();
    assert!(
        matches!(missed[..], [row] if row["x"] == 0.8 && (number(&row["z_max"]) - 13.4).abs() < 0.1),
        "{missed:?}"
    );
    let predicted = scratch.json("predict paper-1995");
    for (index, row) in reference("paper-disent").iter().enumerate() {
        for (table, field) in [("2", "gluon_lo"), ("3", "gluon")] {
            let ours = &tables[format!("table_{table}")][index];
            assert_eq!(ours["gluon"], predicted["bins"][index][field]);
            assert_eq!(ours["paper_direct"], row.number(&format!("table{table}_direct")));
            assert_eq!(ours["paper_mellin"], row.number(&format!("table{table}_mellin")));
            let disent = if table == "2" { "gluon_lo" } else { "gluon_nlo" };
            assert_eq!(ours["disent"]["value"], row.number(disent));
        }
    }
    let printed = scratch.expect(0, "paper --precision 0.05").stdout;
    assert!(
        ["Table 1.", "Table 2.", "Table 3.", "DISENT agrees", "PROJET"]
            .iter()
            .all(|text| printed.contains(text))
    );
}

/// The same bins with a scale that is fixed from the start, and with the bin between the boundaries.
#[test]
fn a_difference_of_boundaries_is_the_bin_between_them() {
    let scratch = Scratch::new();
    let paper = bundled("paper-1995");
    let head = &paper[..paper.find("bins: List").unwrap()];
    let session = |head: &str, bins: &str| {
        format!("{head}bins: List([{bins}]))])").replace("(x", "(q2: (25, 40), x")
    };
    scratch.write("running.ron", session(head, "(x: (1e-4, 1)), (x: (1e-3, 1))"));
    scratch.write(
        "fixed.ron",
        session(
            &edited(head, "Dynamic(q2: 1.0, pt2: 0.0)", "Fixed(100)"),
            "(x: (1e-4, 1e-3)), (x: (1e-3, 1))",
        ),
    );
    scratch.expect(0, "run running.ron --events 5e5");
    let fixed = scratch.json("run fixed.ron --events 5e5");

    let boundaries = &scratch.json("boundaries running.ron --mu2 100 --csv h.csv")["boundaries"];
    let difference = &boundaries[0]["difference"];
    let pull = (number(&difference["value"]) - column(&fixed, "direct")[0])
        / number(&difference["error_per_bin"]).hypot(column(&fixed, "error")[0]);
    assert!(
        pull.abs() < 3.5
            && number(&difference["error_from_boundaries"])
                > 2.0 * number(&difference["error_per_bin"]),
        "{difference}"
    );
    assert_eq!(scratch.read("h.csv").iter().filter(|&&byte| byte == b'\n').count(), 1 + 2 * 32 * 3);
    // Bins that lie side by side make up a boundary.
    let summed = number(&scratch.json("boundaries fixed.ron --mu2 100")["boundaries"][0]["sigma"]);
    assert!((summed / column(&fixed, "sigma").iter().sum::<f64>() - 1.0).abs() < 1e-12);
}

/// At the input scale a lone gluon x·g = 3(1 − x)⁴ has the moments 3·4!/((n − 1) n … (n + 3)). With
/// them each term of the contour sum can be rebuilt here, and all terms together must give the
/// events weighted one by one.
#[test]
fn zeroing_a_moment_removes_its_term_of_the_inversion() {
    let scratch = Scratch::new();
    scratch.write(
        "gluon.ron",
        r"Session(
            densities: Input(scale2: 100, gluon: [(a: 3, b: 0, c: 4)]),
            measurements: [Jets(
                beams: (lepton: 27.6, proton: 920),
                algorithm: Kt(),
                observable: InclusiveJets,
                scale: Fixed(100),
                bins: List([(q2: (100, 300), pt: (8, 20))]),
            )],
        )",
    );
    let direct = column(&scratch.json("run gluon.ron --events 2e4"), "direct")[0];
    scratch.expect(0, "export gluon.ron --what tables --to files");
    let exported: Value = serde_json::from_slice(&scratch.read("files/moments.json")).unwrap();
    let spoilt = &scratch.json("stability gluon.ron --seeds 2 --events 2e4")["bins"][0]["spoilt"];

    let complex = |re: &Value, im: &Value| Complex64::new(number(re), number(im));
    let mut sum = 0.0;
    for (index, point) in exported["points"].as_array().unwrap().iter().enumerate() {
        let n = complex(&point["n"][0], &point["n"][1]);
        let density = 72.0 / (-1..=3).map(|k| n + f64::from(k)).product::<Complex64>();
        let moment = &exported["bins"][0]["moments"][index]["gluon"];
        let moment = complex(&moment["re"]["value"], &moment["im"]["value"]);
        let term = (complex(&point["weight"][0], &point["weight"][1]) * moment * density).im;
        assert!((number(&spoilt[index]) + term / direct).abs() < 1e-4, "moment {index}");
        sum += term;
    }
    assert!((sum / direct - 1.0).abs() < 1e-5, "{sum} against {direct}");
}

#[test]
#[ignore = "slow"]
fn over_30_seeds_the_scatter_is_the_quoted_error() {
    for goal in ["--events 1e6", "--precision 0.015"] {
        let document = Scratch::new().json(&format!("stability h1-dijets --seeds 30 {goal}"));
        let ratios: Vec<f64> = column(&document, "scatter")
            .iter()
            .zip(column(&document, "quoted_error"))
            .map(|(s, e)| s / e)
            .collect();
        println!(
            "{goal}: scatter over error {:.3} on the whole; {ratios:.2?}",
            root_mean_square(&ratios)
        );
        // One ratio is uncertain by 13%, and their mean by 3%.
        assert!(
            (root_mean_square(&ratios) - 1.0).abs() < 0.1
                && ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.5)
        );
    }
}
