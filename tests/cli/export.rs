//! Tables, figures and the report.

use serde_json::Value;

use crate::pty::Terminal;
use crate::support::{Scratch, column};

fn text(scratch: &Scratch, name: &str) -> String {
    String::from_utf8(scratch.read(name)).unwrap()
}

#[test]
fn the_files_hold_what_the_commands_print() {
    let scratch = Scratch::with_fixture();
    let written = scratch.json("export small.ron");
    assert!(
        written["folder"] == "runs/small/export"
            && written["files"].as_array().unwrap().len() == 14,
        "{written}"
    );
    let file = |name: &str| text(&scratch, &format!("runs/small/export/{name}"));
    for (command, name) in [("predict", "predictions.json"), ("fit", "fit.json")] {
        assert_eq!(
            serde_json::from_str::<Value>(&file(name)).unwrap(),
            scratch.json(&format!("{command} small.ron"))
        );
    }
    let table = file("predictions.csv");
    let rows = csv::Reader::from_reader(table.as_bytes())
        .into_deserialize::<std::collections::HashMap<String, String>>();
    let sigmas: Vec<f64> = rows.map(|row| row.unwrap()["sigma"].parse().unwrap()).collect();
    assert_eq!(sigmas, column(&scratch.json("predict small.ron"), "sigma"));
    assert_eq!(file("moments.csv").lines().count(), 1 + 4 * 16);
    let report = file("report.html");
    for part in [
        &file("gluon.svg"),
        &file("correlations.svg"),
        env!("CARGO_PKG_VERSION"),
        "seed 1",
        "mass_min: 16.0",
    ] {
        assert!(report.contains(part), "{part}");
    }
    assert!(!report.contains("src=") && !report.contains("href=") && !report.contains("NaN"));
    insta::assert_snapshot!(file("gluon.svg"));
}

#[test]
fn nothing_is_overwritten_unasked() {
    let scratch = Scratch::with_fixture();
    scratch.write("runs/small/export/fit.json", "mine");
    assert_eq!(scratch.json("export small.ron")["folder"], "runs/small/export-2");
    assert!(
        scratch.expect(2, "export small.ron --to runs/small/export").stderr.contains("--overwrite")
    );
    assert_eq!(text(&scratch, "runs/small/export/fit.json"), "mine");
}

#[test]
fn a_users_text_stays_text() {
    let scratch = Scratch::with_fixture();
    scratch.edit("small.ron", "Four of", "</title><script>\\u{1b}");
    scratch.edit("small.ron", "four-bins", "=1+1,../<b>");
    let written = scratch.json("export small.ron --to out --what tables,figures,report,pineappl");
    for name in written["files"].as_array().unwrap().iter().map(|name| name.as_str().unwrap()) {
        let contents = String::from_utf8_lossy(&scratch.read(&format!("out/{name}"))).into_owned();
        assert!(!name.contains(['/', '<', '=']), "{name}");
        assert!(!name.ends_with(".csv") || !contents.contains("\"=1"), "{name}");
        assert!(
            !name.ends_with(".svg") && !name.ends_with(".html")
                || !["<script", "<b>", "\x1b"].iter().any(|raw| contents.contains(raw)),
            "{name}"
        );
    }
}

#[test]
fn a_fit_that_has_not_converged_says_so_and_gives_no_set() {
    let scratch = Scratch::with_fixture();
    scratch.edit(
        "small.ron",
        "run:",
        "densities: Input(scale2: 2, gluon: [(a: 2, b: 0, c: 8), (a: 2, b: 0, c: 8)]), run:",
    );
    scratch.edit("small.ron", "gluon.c", "gluon[2].a");
    scratch.expect(1, "export small.ron --to out --what figures,lhapdf");
    assert!(
        text(&scratch, "out/gluon.svg").contains("NOT CONVERGED")
            && !scratch.path("out/small").exists()
    );
}

#[test]
fn one_key_exports_the_steered_fit() {
    let scratch = Scratch::with_fixture();
    let mut terminal = Terminal::open(&scratch, "small.ron --reference les-houches");
    terminal.wait_for("converged");
    terminal.press("4zb");
    ["1 off", "converged", "les-houches"].into_iter().for_each(|text| terminal.wait_for(text));
    terminal.press("e");
    terminal.wait_for("are in runs/small/export");
    assert_eq!(
        serde_json::from_slice::<Value>(&scratch.read("runs/small/export/fit.json")).unwrap()["points"],
        3
    );
    assert!(text(&scratch, "runs/small/export/gluon.svg").contains("les-houches"));
}

#[test]
fn doubts_about_a_fit_reach_every_file() {
    let scratch = Scratch::with_fixture();
    scratch.expect(0, "converge small.ron --kind ray --points 8 --save poor.ron");
    let outcome = scratch.expect(0, "export poor.ron --dir runs/small --to out");
    assert!(outcome.stderr.contains("the contour is off by"), "{outcome:?}");
    for name in ["gluon.svg", "report.html"] {
        assert!(text(&scratch, &format!("out/{name}")).contains("POOR CONTOUR"), "{name}");
    }
    assert!(text(&scratch, "out/fit.json").contains("the contour is off by"));
    let misfit = scratch
        .expect(0, "fit small.ron --fix gluon.a,gluon.c --free u_valence.c --set gluon.a=20");
    assert!(misfit.stdout.contains("converged, POOR FIT"), "{misfit:?}");
}
