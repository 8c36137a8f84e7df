//! Published tables and grids, against the numbers of the fastNLO toolkit and of PineAPPL.

use std::collections::BTreeMap;

use crate::support::{Row, Scratch, bundled, column, edited, number, project, reference, sample};

/// The path of a file that the reference names.
fn path_of(file: &str) -> String {
    let mut paths = ["fastnlo", "fastnlo/made", "pineappl"]
        .into_iter()
        .map(|folder| sample(&format!("{folder}/{file}")));
    paths.find(|path| project(path).exists()).unwrap()
}

/// The field of a session for a choice of scale as the reference writes it.
fn scale_field(field: &str, choice: &str) -> String {
    match choice {
        "sqrt(s1^2+s2^2)" => format!("{field}: (s1: 1, s2: 1),"),
        // The others are the files' defaults.
        _ => String::new(),
    }
}

/// An empty cell counts as zero.
fn term(row: &Row, column: &str) -> f64 {
    if row.text(column).is_empty() { 0.0 } else { row.number(column) }
}

#[test]
#[ignore = "reads ../shared"]
fn every_table_gives_what_its_own_program_gives() {
    let scratch = Scratch::new();
    let rows = reference("grids");
    let mut cases = BTreeMap::<_, Vec<&Row>>::new();
    for row in &rows {
        cases
            .entry(["file", "mu_r", "mu_f", "xi_r", "xi_f"].map(|name| row.text(name)))
            .or_default()
            .push(row);
    }
    let mut worst = 0f64;
    for ([file, mu_r, mu_f, xi_r, xi_f], rows) in cases {
        let predict = |more: &str| {
            let scales = scale_field("scale", mu_r) + &scale_field("factorisation_scale", mu_f);
            let grid = format!("Grid(file: {:?}, {scales} {more})", path_of(file));
            let densities = sample("lhapdf/CT10nlo");
            scratch.write(
                "s.ron",
                format!("Session(densities: Lhapdf({densities:?}), measurements: [{grid}])"),
            );
            scratch.json(&format!("predict s.ron --mu-r {xi_r} --mu-f {xi_f}"))
        };
        let mut compare = |what: &str, ours: Vec<f64>, theirs: &dyn Fn(&Row) -> f64| {
            assert_eq!(ours.len(), rows.len());
            let size = |row: &Row| {
                ["lo", "nlo", "nnlo"].map(|order| term(row, order).abs()).iter().sum::<f64>()
            };
            let differences =
                ours.iter().zip(&rows).map(|(ours, row)| (ours - theirs(row)).abs() / size(row));
            let largest = differences.max_by(f64::total_cmp).unwrap();
            println!("{file} {mu_r} ×{xi_r} ×{xi_f} {what}: {largest:.1e}");
            worst = worst.max(largest);
        };
        let has = |column: &str| !rows[0].text(column).is_empty();
        if has("lo") || has("nlo") {
            let at_nlo = predict("");
            compare("LO", column(&at_nlo, "lo"), &|row| term(row, "lo"));
            compare("NLO", column(&at_nlo, "sigma"), &|row| term(row, "lo") + term(row, "nlo"));
        }
        if has("nnlo") {
            let at_nnlo = predict("order: NNLO");
            compare("NNLO", column(&at_nnlo, "sigma"), &|row| row.number("total"));
            compare("error", column(&at_nnlo, "error"), &|row| term(row, "mc_error"));
        }
        if has("threshold") {
            let ours = column(&predict("threshold_terms: true"), "sigma");
            compare("threshold", ours, &|row| row.number("total") + row.number("threshold"));
        }
        if has("factor") {
            let ours = column(&predict("stored_factors: true"), "sigma");
            compare("factor", ours, &|row| row.number("total") * row.number("factor"));
        }
    }
    assert!(worst < 1e-4, "{worst}");
}

/// Imports `file` of the collider data to `data.csv`, and gives χ² and the number of points against a
/// grid with these further `fields`, for CT10nlo.
fn compared(file: &str, flags: &str, grid: &str, fields: &str) -> (f64, f64) {
    let scratch = Scratch::new();
    let folder = sample("collider-data");
    let flags = flags.replace("./", &format!("{folder}/"));
    scratch.expect(0, &format!("import {folder}/{file} {flags} --out data.csv"));
    let grid =
        format!("Grid(name: \"grid\", file: {:?}, data: \"data.csv\", {fields})", path_of(grid));
    let densities = sample("lhapdf/CT10nlo");
    scratch.write(
        "s.ron",
        format!("Session(densities: Lhapdf({densities:?}), measurements: [{grid}])"),
    );
    // Bins that are normalised to their sum are not independent, so one is left out.
    let flags = if fields.contains("normalised_to") { "--exclude grid[16]" } else { "" };
    let fit = scratch.json(&format!("fit s.ron {flags}"));
    println!("{file}: χ² = {} for {} points", fit["chi2"], fit["points"]);
    (number(&fit["chi2"]), number(&fit["points"]))
}

#[test]
#[ignore = "reads ../shared"]
fn published_measurements_meet_their_grids() {
    let (chi2, points) = compared("CDF_JETS2008.dat", "", "cdf-jets.tab.gz", "");
    assert!((chi2 - 154.95).abs() < 0.01 && points == 72.0);
    let top_pairs = "--percent --errors ./cms-ttbar-mtt-ytt-syst.yaml --ignore sys --correlated rest --correlations ./cms-ttbar-mtt-ytt-statcorr.yaml";
    let total =
        format!("normalised_to: File({:?})", path_of("ttbar-8tev-total-converted.pineappl.lz4"));
    // No reference gives their χ². A row in a wrong bin or unit would add thousands.
    for (file, flags, grid, fields, rows) in [
        ("STAR_InclJet_sqrts200_midp0p4.dat", "--where Trig=1", "star-jets-ht.tab.gz", "", 9.0),
        ("WpJ_8TeV_ptw.dat", "", "atlas-wjet-nlo.tab.gz", "", 14.0),
        ("lhcb-w.yaml", "--correlated rest", "lhcb-wplus.pineappl.lz4", "data_per_bin: true", 8.0),
        (
            "cms-ttbar-total.yaml",
            "--errors ./cms-ttbar-total-errors.yaml",
            "ttbar-8tev-total-converted.pineappl.lz4",
            "",
            1.0,
        ),
        (
            "cms-ttbar-mtt-ytt.yaml",
            top_pairs,
            "ttbar-8tev-mtt-ytt-converted.pineappl.lz4",
            &total,
            15.0,
        ),
    ] {
        let (chi2, points) = compared(file, flags, grid, fields);
        assert!(points == rows && chi2 < 30.0 * points, "{file}");
    }
}

/// Writes `s.ron`: a bundled session, with the one measurement in the manual that names `file`.
fn job_of_the_manual(scratch: &Scratch, session: &str, file: &str, in_samples: &str) {
    let manual = std::fs::read_to_string(project("docs/grid-fits.md")).unwrap();
    let mut blocks = manual.split("```").filter_map(|block| block.strip_prefix("ron"));
    let grid = blocks.find(|block| block.contains(file)).unwrap();
    scratch.write(file, std::fs::read(path_of(in_samples)).unwrap());
    scratch.write(
        "s.ron",
        edited(&bundled(session), "    ],\n    fit:", &format!("{grid}    ],\n    fit:")),
    );
}

#[test]
#[ignore = "reads ../shared"]
fn normalised_multijets_give_alpha_s() {
    let scratch = Scratch::new();
    job_of_the_manual(&scratch, "h1-alpha-s", "fnh5003kt_I1301218.tab.gz", "h1-trijets.tab.gz");
    let fit = scratch.json("fit s.ron");
    let [value, error] = ["value", "error"].map(|field| number(&fit["parameters"][0][field]));
    println!("αs = {value:.5} ± {error:.5}, χ² = {} for {} points", fit["chi2"], fit["points"]);
    // NLOJet++'s tables for all three, with HOPPET, give 0.1169(10) and χ² = 80.5.
    assert!((value - 0.1169).abs() < 4e-4 && (error - 0.001).abs() < 1e-4);
    assert!(fit["points"] == 64 && (number(&fit["chi2"]) - 80.5).abs() < 4.0);
}

#[test]
#[ignore = "reads ../shared"]
fn the_tevatrons_jets_fix_the_gluon_at_large_x() {
    let scratch = Scratch::new();
    scratch.expect(
        0,
        &format!("import {} --out cdf-jets.csv", sample("collider-data/CDF_JETS2008.dat")),
    );
    job_of_the_manual(&scratch, "hera-pdf", "fnt2007midp.tab.gz", "cdf-jets.tab.gz");
    let [both, hera] =
        ["", "--exclude cdf-jets"].map(|flags| scratch.json(&format!("fit s.ron {flags}")));
    assert!(both["points"] == 1016 + 72 && hera["points"] == 1016);
    // A fit with HOPPET gives this for HERA alone.
    assert!((number(&hera["chi2"]) - 1180.9).abs() < 0.1);
    // The jets ask for a harder gluon, at little cost to HERA's data and with a χ² like CT10nlo's 155.
    let [with_jets, without] = [&both, &hera].map(|fit| {
        assert_eq!(fit["parameters"][1]["name"], "gluon.c");
        number(&fit["parameters"][1]["value"])
    });
    println!("χ² = {}, and gluon.c = {with_jets} against {without}", both["chi2"]);
    assert!(with_jets < without - 3.0 && number(&both["chi2"]) < 1180.9 + 170.0);
}
