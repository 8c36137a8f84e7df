//! Published tables and grids, against the numbers of the fastNLO toolkit and of PineAPPL.

use std::collections::BTreeMap;

use crate::support::{Row, Scratch, column, project, reference, sample};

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
