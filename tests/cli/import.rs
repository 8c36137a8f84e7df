//! `mellinfit import`

use std::path::Path;

use crate::support::{Scratch, project, sample};

fn with_foreign_files() -> Scratch {
    let scratch = Scratch::with_fixture();
    for name in ["submission.yaml", "Table1.csv", "dijets.dat", "pairs.corr", "matrix.corr"] {
        scratch.write(name, std::fs::read(project("tests/fixtures/foreign").join(name)).unwrap());
    }
    scratch
}

#[test]
fn the_three_formats_give_one_table() {
    const EXPECTED: &str = "q2_min,q2_max,pt_min,pt_max,sigma,c_had,stat,uncor,corr:my_scale,corr:my_lumi\n\
        150,200,7,11,24,0.9,5,2.4,3.2,2\n150,200,11,18,14,0.95,6,1.2,-1.6,2\n";
    let scratch = with_foreign_files();
    let saved = String::from_utf8(scratch.read("Table1.csv")).unwrap();
    let line = |line: &str| if line.starts_with('#') { line.to_owned() } else { line.replace(',', ";").replace('.', ",") } + "\r\n";
    scratch.write("saved.csv", saved.lines().map(line).collect::<String>());
    for source in
        [". --table 1 --correlations Table2", "Table1.csv", "saved.csv", "dijets.dat --per pt"]
    {
        let _ = std::fs::remove_file(scratch.path("out.stat-corr.csv"));
        scratch.expect(
            0,
            &format!(
                "import {source} --out out.csv --overwrite --prefix my --correlated scale=0.64,lumi"
            ),
        );
        assert_eq!(String::from_utf8(scratch.read("out.csv")).unwrap(), EXPECTED, "{source}");
    }
    let printed = scratch
        .expect(0, "import . --table Table1 --correlations 2 --out new.csv --correlated rest")
        .stdout;
    assert_eq!(scratch.read("new.stat-corr.csv"), b"1,-0.2\n-0.2,1\n");
    insta::assert_snapshot!(printed);
    scratch.edit("small.ron", "small.csv", "new.csv");
    assert_eq!(scratch.json("fit small.ron --dir new --fix gluon.c")["points"], 2);
}

#[test]
fn xfitters_cuts_and_repeated_names_are_no_bins_and_no_sources() {
    const FILE: &str = "&Data\n Reaction = 'FastNLO ep jets'\n NData = 1\n NColumn = 9\n Percent = 9*True\n\
        ColumnType = 4*'Bin', 'Sigma', 4*'Error'\n\
        ColumnName = 'q2min', 'q2max', 'ymin', 'ymax', 'Sigma', 2*'stat', 2*'ignore'\n\
        &End\n150 200 0.2 0.7 20 3 4 9 9\n";
    let scratch = Scratch::new();
    scratch.write("a.dat", FILE);
    assert!(
        scratch.expect(0, "import a.dat --per none --out a.csv").stdout.contains("`y` is left out")
    );
    assert_eq!(scratch.read("a.csv"), b"q2_min,q2_max,sigma,stat,uncor\n150,200,20,5,0\n");
    scratch.edit("a.dat", "ep jets", "ep jets normalised");
    assert!(
        scratch
            .expect(2, "import a.dat --per none --out b.csv")
            .stderr
            .contains("a.dat:2: 'FastNLO ep jets normalised' is a ratio")
    );
}

#[test]
fn xfitters_correlations_are_read_as_pairs_and_as_a_matrix() {
    const IMPORT: &str = "import dijets.dat --per pt --out out.csv --overwrite --correlations";
    let (scratch, mut messages) = (with_foreign_files(), String::new());
    for file in ["pairs.corr", "matrix.corr"] {
        let _ = std::fs::remove_file(scratch.path("out.stat-corr.csv"));
        messages += &scratch.expect(0, &format!("{IMPORT} {file}")).stdout;
        assert_eq!(scratch.read("out.stat-corr.csv"), b"1,-0.2\n-0.2,1\n", "{file}");
    }
    for (file, old, new) in [
        ("pairs.corr", "Statistical", "Systematic"),
        ("pairs.corr", "Name2 = 'Dijets'", "Name2 = 'Trijets'"),
        ("pairs.corr", "ptmin", "etmin"),
        ("pairs.corr", "ptmin", "q2max"),
        ("pairs.corr", "NCorr = 3", "NCorr = 4"),
        ("pairs.corr", "-0.2", "-20"),
        ("pairs.corr", "150.", "160."),
        ("matrix.corr", "11 -0.2", "11 0.2"),
    ] {
        scratch.write("bad.corr", String::from_utf8(scratch.read(file)).unwrap().replace(old, new));
        messages += &scratch.expect(2, &format!("{IMPORT} bad.corr")).stderr;
    }
    messages += &scratch.expect(2, "import pairs.corr").stderr;
    insta::assert_snapshot!(messages);
}

#[test]
fn what_a_file_cannot_tell_is_asked_for() {
    let (scratch, mut messages) = (with_foreign_files(), String::new());
    scratch.write(
        "xi.csv",
        String::from_utf8(scratch.read("Table1.csv")).unwrap().replace("P_T", "\\xi"),
    );
    scratch.write(
        "word.dat",
        String::from_utf8(scratch.read("dijets.dat")).unwrap().replace("2.0D0", "two"),
    );
    for arguments in [
        ". --out a.csv",
        ". --table 3 --out a.csv",
        "Table1.csv --out a.csv",
        "Table1.csv --out a.csv --correlated scael",
        "Table1.csv --out small.csv --correlated rest",
        "xi.csv --out a.csv",
        "dijets.dat --out a.csv",
        "word.dat --out a.csv --per pt",
        "small.ron --out a.csv",
    ] {
        messages += &format!(
            "$ import {arguments}\n{}",
            scratch.expect(2, &format!("import {arguments}")).stderr
        );
    }
    assert!(!scratch.path("a.csv").exists());
    insta::assert_snapshot!(messages);
}

fn rows(path: &Path, has_header: bool) -> (Vec<String>, Vec<Vec<f64>>) {
    let mut reader = csv::ReaderBuilder::new().has_headers(has_header).from_path(path).unwrap();
    (
        reader.headers().unwrap().iter().map(str::to_owned).collect(),
        reader.deserialize().map(Result::unwrap).collect(),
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
    let (scratch, same) = (Scratch::new(), |name| (name, name, 0.0, 6e-4));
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
