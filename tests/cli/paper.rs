//! The commands for those who study the paper's method.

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
        }
    }
    let printed = scratch.expect(0, "paper --precision 0.05").stdout;
    assert!(
        ["Table 1.", "Table 2.", "Table 3.", "PROJET"].iter().all(|text| printed.contains(text))
    );
}

/// The same bins with a scale that is fixed from the start, and with the bin between the boundaries.
#[test]
fn a_difference_of_boundaries_is_the_bin_between_them() {
    let (scratch, paper) = (Scratch::new(), bundled("paper-1995"));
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

#[test]
fn zeroing_every_moment_in_turn_removes_the_whole_cross_section() {
    let document = Scratch::new().json("stability tour --seeds 2 --events 2e4");
    let spoilt: Vec<f64> = serde_json::from_value(document["bins"][0]["spoilt"].clone()).unwrap();
    assert!(
        (spoilt.iter().sum::<f64>() + 1.0).abs() < 1e-12
            && spoilt[0].abs() > 0.1
            && spoilt[15].abs() < 1e-4
    );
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
