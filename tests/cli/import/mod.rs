//! `mellinfit import`

mod colliders;
mod hepdata;
mod samples;
mod xfitter;

use crate::support::{Outcome, Scratch, project};

/// A table that `import` has written, and what it has printed.
struct Imported {
    scratch: Scratch,
    csv: String,
    warnings: String,
}

/// Imports a file with the text `contents` as `t.csv`.
#[track_caller]
fn import(contents: &str, flags: &str) -> Imported {
    let scratch = Scratch::new();
    scratch.write("in", contents);
    let Outcome { stderr, .. } = scratch.expect(0, &format!("import in --out t.csv {flags}"));
    let csv = String::from_utf8(scratch.read("t.csv")).unwrap();
    Imported { scratch, csv, warnings: stderr }
}

/// Asserts that the file is refused with a message that has `words`.
#[track_caller]
fn assert_refused(contents: &str, flags: &str, words: &str) {
    let scratch = Scratch::new();
    scratch.write("in", contents);
    let message = scratch.expect(2, &format!("import in --out t.csv {flags}")).stderr;
    assert!(message.contains(words), "{message}");
    assert!(!scratch.path("t.csv").exists());
}

impl Imported {
    /// The cells of one column, with spaces between them.
    #[track_caller]
    fn column(&self, name: &str) -> String {
        let mut rows = self.csv.lines().map(|line| line.split(',').collect::<Vec<_>>());
        let index = rows.next().unwrap().iter().position(|own| *own == name).expect(&self.csv);
        rows.map(|row| row[index]).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    fn assert_warns(&self, words: &str) {
        assert!(self.warnings.contains(words), "{}", self.warnings);
    }
}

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
}

#[test]
fn xfitters_correlations_are_read_as_pairs_and_as_a_matrix() {
    const IMPORT: &str = "import dijets.dat --per pt --out out.csv --overwrite --correlations";
    let scratch = with_foreign_files();
    let mut messages = String::new();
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
    messages += &scratch.expect(2, &format!("{IMPORT} pairs.corr --first-bin 2")).stderr;
    insta::assert_snapshot!(messages);
}

#[test]
fn what_a_file_cannot_tell_is_asked_for() {
    let scratch = with_foreign_files();
    let mut messages = String::new();
    scratch.write(
        "phi.csv",
        String::from_utf8(scratch.read("Table1.csv")).unwrap().replace("P_T", "\\phi"),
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
        "phi.csv --out a.csv",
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
