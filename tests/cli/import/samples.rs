//! The experiments' own files against the bundled tables.

use std::path::Path;

use crate::support::{Scratch, project, sample};

fn rows(path: &Path, has_header: bool) -> (Vec<String>, Vec<Vec<f64>>) {
    let mut reader = csv::ReaderBuilder::new().has_headers(has_header).from_path(path).unwrap();
    // The words that describe a table become NaN.
    let numbers =
        |row: csv::StringRecord| row.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
    (
        reader.headers().unwrap().iter().map(str::to_owned).collect(),
        reader.records().map(Result::unwrap).map(numbers).collect(),
    )
}

/// Each of `columns` names ours, the bundled table's, and the relative and absolute rounding of the two.
fn assert_like_bundled(
    scratch: &Scratch,
    arguments: &str,
    name: &str,
    columns: &[(&str, &str, f64, f64)],
) {
    scratch.expect(0, &format!("import {arguments} --out {name}.csv --prefix="));
    let [(our_names, ours), (their_names, theirs)] =
        [scratch.path(&format!("{name}.csv")), project(&format!("assets/data/{name}.csv"))]
            .map(|path| rows(&path, true));
    assert_eq!(ours.len(), theirs.len());
    let place = our_names
        .iter()
        .take_while(|name| *name != "sigma")
        .map(|name| (name.as_str(), name.as_str(), 0.0, 0.0));
    for (own, other, relative, absolute) in place.chain(columns.iter().copied()) {
        let [i, j] = [(&our_names, own), (&their_names, other)]
            .map(|(names, name)| names.iter().position(|known| known == name).expect(name));
        for (a, b) in ours.iter().zip(&theirs).map(|(a, b)| (a[i], b[j])) {
            assert!(
                (a - b).abs() <= relative * b.abs() + absolute,
                "{name}, {own}: {a} against {b}"
            );
        }
    }
}

#[test]
#[ignore = "reads ../shared"]
fn published_tables_equal_the_bundled_ones() {
    let scratch = Scratch::new();
    let same = |name| (name, name, 0.0, 6e-4);
    let high = format!("{} --table 2 --uncorrelated rest", sample("hepdata/h1-1406.4709"));
    assert_like_bundled(
        &scratch,
        &high,
        "h1-high-q2-dijets",
        &[("sigma", "sigma", 5e-3, 0.0), same("stat"), same("c_had"), same("c_ew")],
    );

    let halves = "--correlated Model=0.5,ModelRW=0.5,JES=0.5,RCES=0.5,c_had=0.5,rest --uncorrelated StatMC,RadErr";
    let low =
        format!("{} --table 9-16 --correlations 49 {halves}", sample("hepdata/h1-1611.03421"));
    let sources = [
        ("corr:jes", "corr:h1_jet_scale"),
        ("corr:model", "corr:h1_low_model"),
        ("corr:c_had", "corr:h1_hadronisation"),
        ("corr:elen", "corr:h1_low_e_energy"),
    ];
    let columns = sources
        .into_iter()
        .map(|(ours, theirs)| (ours, theirs, 0.0, 6e-4))
        .chain(["sigma", "c_had", "stat", "uncor"].map(same));
    assert_like_bundled(&scratch, &low, "h1-low-q2-dijets", &columns.collect::<Vec<_>>());
    let matrix = "h1-low-q2-dijets.stat-corr.csv";
    assert_eq!(
        rows(&scratch.path(matrix), false).1,
        rows(&project("assets/data").join(matrix), false).1
    );

    let zeus = format!("{} --per pt", sample("xfitter/ZEUS_dijet_98-07.dat"));
    let scale = ("corr:zeus_dijet_desy_10_170_es", "corr:zeus_jet_scale", 0.0, 6e-4);
    assert_like_bundled(
        &scratch,
        &zeus,
        "zeus-dijets",
        &[same("sigma"), same("c_had"), same("stat"), same("uncor"), scale],
    );
    let last = ("corr:syshzcomb1162", "corr:hera_162", 0.0, 6e-4);
    assert_like_bundled(
        &scratch,
        &sample("xfitter/HERA1+2_CCep.dat"),
        "hera-cc-eplus-920",
        &[("sigma", "sigma", 1e-9, 0.0), same("stat"), same("uncor"), last],
    );
}

#[test]
#[ignore = "reads ../shared"]
fn h1s_correlation_files_give_the_published_matrices() {
    let scratch = Scratch::new();
    for (theirs, ours) in
        [("InclJets", "inclusive-jets"), ("Dijets", "dijets"), ("Trijets", "trijets")]
    {
        let stem = format!("H1_Norm{theirs}_HighQ2_03-07");
        let folder = sample("xfitter/h1-1406.4709");
        scratch.expect(
            0,
            &format!("import {folder}/{stem}.dat --per none --correlations {folder}/{stem}___{stem}.corr --out {ours}.csv"),
        );
        let reference =
            project(&format!("../shared/data/h1-high-q2-normalised-{ours}.stat-corr.csv"));
        let [imported, expected] = [scratch.path(&format!("{ours}.stat-corr.csv")), reference]
            .map(|path| rows(&path, false).1.concat());
        assert_eq!(imported.len(), expected.len());
        for (a, b) in imported.iter().zip(&expected) {
            assert!((a - b).abs() < 6e-4, "{ours}: {a} against {b}");
        }
    }
}
