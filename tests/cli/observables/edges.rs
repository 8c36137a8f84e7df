//! Choosing the bins.

use serde_json::Value;

use super::{dijets, session};
use crate::support::{Scratch, column, number};

const FINE: [f64; 8] = [7.0, 9.0, 11.0, 14.0, 18.0, 23.0, 30.0, 50.0];
const LUMINOSITY: f64 = 300.0;
const SYSTEMATIC: f64 = 0.03;

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(number).collect()
}

/// Every choice is measured by a real fit, to data that equal the prediction.
#[test]
fn the_proposed_edges_are_the_best_of_all_choices() {
    let scratch = Scratch::new();
    let bins: String = FINE
        .windows(2)
        .map(|pt| format!("(q2: (150, 700), pt: ({}, {})),", pt[0], pt[1]))
        .collect();
    let fields = r#"theory: (order: LO), fit: (free: ["gluon.a", "gluon.c"]),"#;
    scratch.write("s.ron", session(fields, &[dijets("", &bins)]));
    scratch.expect(0, "run s.ron --events 1e5");
    let choose =
        format!("bins s.ron --choose 3 --luminosity {LUMINOSITY} --systematic {SYSTEMATIC}");
    let chosen = scratch.json(&format!("{choose} --present 7,11,18,50 --save best.ron"));
    assert!(chosen["exhaustive"] == true && number(&chosen["gain"]) >= 1.0);

    // One session has every run of fine bins, and a fit excludes all but three.
    let pairs: Vec<(usize, usize)> = (0..8).flat_map(|j| (0..j).map(move |i| (i, j))).collect();
    let table = |sigmas: &[f64]| {
        let row = |(&(i, j), sigma): (&(usize, usize), &f64)| {
            let statistical = 100.0 / (LUMINOSITY * sigma).sqrt();
            format!(
                "150,700,{},{},{sigma},{statistical},{}\n",
                FINE[i],
                FINE[j],
                100.0 * SYSTEMATIC
            )
        };
        let rows: String = pairs.iter().zip(sigmas).map(row).collect();
        scratch.write("all.csv", format!("q2_min,q2_max,pt_min,pt_max,sigma,stat,uncor\n{rows}"));
    };
    table(&[1.0; 28]);
    scratch.write(
        "all.ron",
        session(fields, &[dijets("", "").replace("List([])", "Data(\"all.csv\")")]),
    );
    table(&column(&scratch.json("run all.ron --events 1e5"), "sigma"));
    let fitted_errors = |inner: (usize, usize)| {
        let kept = [(0, inner.0), inner, (inner.1, 7)];
        let others = (1..).zip(&pairs).filter(|(_, pair)| !kept.contains(pair));
        let excluded: Vec<String> = others.map(|(number, _)| format!("m0[{number}]")).collect();
        let fit = scratch.json(&format!("fit all.ron --exclude {}", excluded.join(",")));
        [0, 1].map(|index| number(&fit["parameters"][index]["error"]))
    };
    let choices = pairs.iter().filter(|&&(i, j)| i > 0 && j < 7);
    let all = choices.map(|&inner| (inner, fitted_errors(inner)));
    let ((i, j), errors) =
        all.min_by(|a, b| (a.1[0] * a.1[1]).total_cmp(&(b.1[0] * b.1[1]))).unwrap();
    assert_eq!(numbers(&chosen["proposed"]["edges"]), [7.0, FINE[i], FINE[j], 50.0]);
    for (ours, fitted) in numbers(&chosen["proposed"]["errors"]).into_iter().zip(errors) {
        assert!((ours / fitted - 1.0).abs() < 0.02, "{ours} and {fitted}");
    }

    let saved = scratch.json("run best.ron --events 1e4");
    assert_eq!(numbers(&saved["bins"][1]["pt"]), [FINE[i], FINE[j]]);
    for (status, flags, message) in [
        (2, "--save best.ron", "--overwrite"),
        (2, "--present 7,12,50", "not edges of the fine bins"),
        (2, "--variable q2", "there are 1 ranges of `q2`"),
        (2, "--fix gluon.a,gluon.c", "nothing is free"),
        (1, "--free gluon.b,alpha_s", "no 3 bins determine"),
    ] {
        let stderr = scratch.expect(status, &format!("{choose} {flags}")).stderr;
        assert!(stderr.contains(message), "{flags}: {stderr}");
    }
}
