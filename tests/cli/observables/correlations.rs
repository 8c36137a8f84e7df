//! Measurements that share events, and αs with the densities held.

use std::fs;

use serde_json::Value;

use crate::support::{Scratch, bundled, column, edited, number, project, sample, worst_difference};

const INCLUSIVE: &str = "h1-high-q2-normalised-inclusive-jets";
const DIJETS: &str = "h1-high-q2-normalised-dijets";

fn matrix(text: &str) -> Vec<Vec<f64>> {
    text.lines().map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
}

fn asset(name: &str) -> String {
    fs::read_to_string(project(&format!("assets/data/{name}.csv"))).unwrap()
}

fn alpha_s(fit: &Value) -> [f64; 3] {
    let parameter = &fit["parameters"][0];
    [&parameter["value"], &parameter["error"], &fit["chi2"]].map(number)
}

/// The references are fits to the NLOJet++ tables fnh5001 and fnh5002, with HOPPET.
#[test]
#[ignore = "takes a minute"]
fn alpha_s_from_normalised_jets_agrees_with_nlojet() {
    let scratch = Scratch::new();
    let held = bundled("h1-alpha-s");
    let evolved = edited(&held, "hold_densities: true", "hold_densities: false");
    for (session, excluded, [value, error, chi2]) in [
        (&held, "", [0.1169, 0.0010, 60.1]),
        (&held, DIJETS, [0.1190, 0.0011, 21.9]),
        (&held, INCLUSIVE, [0.1153, 0.0011, 31.1]),
        (&evolved, "", [0.1151, 0.0023, 59.8]),
    ] {
        scratch.write("s.ron", session);
        let flags =
            if excluded.is_empty() { String::new() } else { format!("--exclude {excluded}") };
        let ours = alpha_s(&scratch.json(&format!("fit s.ron {flags}")));
        println!("{ours:.5?} against {value} ± {error}, χ² {chi2}");
        assert!((ours[0] - value).abs() < 0.4 * error && (ours[1] / error - 1.0).abs() < 0.1);
        assert!((ours[2] - chi2).abs() < 2.5);
    }
}

/// `h1-alpha-s` at leading order, with a few events.
fn quick_session() -> (Scratch, String) {
    let scratch = Scratch::new();
    let text = edited(
        &bundled("h1-alpha-s"),
        "run: (precision: 0.005)",
        "theory: (order: LO), run: (precision: 0.2)",
    );
    scratch.write("s.ron", &text);
    scratch.expect(0, "run s.ron");
    (scratch, text)
}

#[test]
fn a_file_correlates_two_tables_of_the_user_in_either_order() {
    let (scratch, text) = quick_session();
    let together = alpha_s(&scratch.json("fit s.ron"));
    let mut own = text;
    for (name, file) in [(INCLUSIVE, "a"), (DIJETS, "b")] {
        scratch.write(&format!("{file}.csv"), asset(name));
        scratch.write(&format!("{file}.stat-corr.csv"), asset(&format!("{name}.stat-corr")));
        own = edited(&own, &format!("Data({name:?})"), &format!("Data(\"{file}.csv\")"));
    }
    scratch.write("s.ron", own);
    assert!((alpha_s(&scratch.json("fit s.ron"))[2] - together[2]).abs() > 1.0);

    let joint = matrix(&asset("h1-high-q2-normalised-multijets.stat-corr"));
    for (name, rows, columns) in [("a+b", 0..24, 24..48), ("b+a", 24..48, 0..24)] {
        let row = |row: &Vec<f64>| format!("{:?}\n", &row[columns.clone()]).replace(['[', ']'], "");
        let name = format!("{name}.stat-corr.csv");
        scratch.write(&name, joint[rows].iter().map(row).collect::<String>());
        assert!(worst_difference(&alpha_s(&scratch.json("fit s.ron")), &together) < 1e-9, "{name}");
        scratch.write(&name, "0.1,0.2\n");
        assert!(scratch.expect(2, "fit s.ron").stderr.contains("24 rows of 24 numbers"));
        fs::remove_file(scratch.path(&name)).unwrap();
    }
}

/// At leading order the jets are proportional to αs(μR), and the inclusive cross section has none.
#[test]
fn with_held_densities_alpha_s_moves_only_the_cross_sections() {
    let (scratch, text) = quick_session();
    for densities in ["herapdf20-nlo", "grv94-nlo"] {
        let text = edited(&text, "herapdf20-nlo", densities);
        let at = |value: f64| {
            let values = format!("values: {{\"alpha_s\": {value}}}, free:");
            scratch.write("s.ron", edited(&text, "free:", &values));
            (
                column(&scratch.json("predict s.ron"), "sigma"),
                scratch.json("evolve s.ron --mu2 100 --x 0.01"),
            )
        };
        let [(low, before), (high, after)] = [0.110, 0.121].map(at);
        assert_eq!(before, after);
        // Below the Z's mass, the running makes more of the 10%.
        assert!(
            low.iter().zip(&high).all(|(low, high)| (1.099..1.15).contains(&(high / low))),
            "{densities}"
        );

        // A fit from another start ends at the same value, and its saved session stays there.
        let from_high = alpha_s(&scratch.json("fit s.ron --save s.ron --overwrite"));
        let saved = scratch.json("fit s.ron");
        assert!((number(&saved["history"][0]) - from_high[2]).abs() < 1e-3, "{densities}");
        scratch.write("s.ron", &text);
        assert!(
            worst_difference(&alpha_s(&scratch.json("fit s.ron")), &from_high) < 1e-3,
            "{densities}"
        );
    }
}

#[test]
fn tables_of_one_sample_need_their_joint_correlations() {
    let scratch = Scratch::new();
    let text = bundled("h1-alpha-s").replace("normalised: true,", "");
    scratch.write(
        "s.ron",
        edited(&text, &format!("Data({DIJETS:?})"), "Data(\"h1-high-q2-dijets-xi\")"),
    );
    assert!(
        scratch.expect(2, "fit s.ron").stderr.contains("share the events of H1's high-Q² sample")
    );
}

#[test]
#[ignore = "reads ../shared"]
fn all_of_h1s_tables_are_imported() {
    let scratch = Scratch::new();
    let record = sample("hepdata/h1-1406.4709");
    for table in 1..=20 {
        let arguments =
            format!("import {record} --table {table} --uncorrelated rest --out {table}.csv");
        assert_eq!(scratch.expect(0, &arguments).stderr, "", "table {table}");
        let text = String::from_utf8(scratch.read(&format!("{table}.csv"))).unwrap();
        let variable = if [3, 0].contains(&(table % 5)) { "xi" } else { "pt" };
        assert!(
            text.starts_with(&format!("q2_min,q2_max,{variable}_min,{variable}_max,sigma,")),
            "{text}"
        );
        assert_eq!(text.contains("normalised"), table > 10);
    }
    let start = |text: &str| {
        text.lines().map(|row| row.splitn(6, ',').take(5).collect()).collect::<Vec<String>>()
    };
    assert_eq!(
        start(&String::from_utf8(scratch.read("3.csv")).unwrap()),
        start(&asset("h1-high-q2-dijets-xi"))
    );
}

#[test]
#[ignore = "reads ../shared"]
fn correlations_between_measurements_are_imported() {
    let scratch = Scratch::new();
    let read = |name: &str| {
        matrix(&String::from_utf8(scratch.read(&format!("{name}.stat-corr.csv"))).unwrap())
    };
    let folder = sample("xfitter/h1-1406.4709");
    let [a, b] = ["InclJets", "Dijets"].map(|name| format!("H1_Norm{name}_HighQ2_03-07"));
    let files = [[&a, &a], [&b, &b], [&a, &b]]
        .map(|[one, other]| format!("--correlations {folder}/{one}___{other}.corr"));
    scratch.expect(
        0,
        &format!(
            "import {folder}/{a}.dat {folder}/{b}.dat --per none --out a.csv --out b.csv {}",
            files.join(" ")
        ),
    );
    let joint = matrix(&asset("h1-high-q2-normalised-multijets.stat-corr"));
    for (ours, theirs) in read("a+b").iter().zip(&joint) {
        assert!(
            ours.len() == 24 && ours.iter().zip(&theirs[24..]).all(|(a, b)| (a - b).abs() < 6e-4)
        );
    }

    let record = sample("hepdata/h1-1611.03421");
    scratch.expect(0, &format!("import {record} --table 1-8,9-16 --correlations 49 --uncorrelated rest --out c.csv --out d.csv"));
    assert_eq!(read("c"), matrix(&asset("h1-low-q2-inclusive-jets.stat-corr")));
    assert_eq!(read("d"), matrix(&asset("h1-low-q2-dijets.stat-corr")));
    // The record has this for the jets and the dijets at the lowest Q² and the highest pT.
    assert!(read("c+d").len() == 48 && read("c+d")[5][5] == 0.47);
}
