//! HEPData's tables, in the forms that real records have.

use std::io::Write;

use super::{assert_refused, import};
use crate::support::{Scratch, project};

const PT: &str = "independent_variables:
- header: {name: PT, units: GEV}
  values: [{low: 8, high: 12}, {low: 12, high: 20}]
dependent_variables:
";
const POINTS: &str = "independent_variables:
- header: {name: X}
  values: [{value: 0.02}, {value: 0.1}]
dependent_variables:
";
const STAT: &str = "{label: stat, symerror: 5%}";

/// A column of two values. `header` and `qualifiers` are YAML without their outer brackets.
fn column(header: &str, qualifiers: &str, values: [f64; 2], errors: &str) -> String {
    let [a, b] = values.map(|value| format!("{{value: {value}, errors: [{errors}]}}"));
    format!("- header: {{{header}}}\n  qualifiers: [{qualifiers}]\n  values: [{a}, {b}]\n")
}

fn q2(range: &str) -> String {
    format!("{{name: Q**2, units: GEV**2, value: '{range}'}}")
}

fn jets(range: &str, values: [f64; 2]) -> String {
    column("name: DSIG/DPT, units: PB/GEV", &q2(range), values, STAT)
}

fn factor(name: &str, range: &str, values: [f64; 2]) -> String {
    column(&format!("name: '{name}'"), &q2(range), values, "")
}

fn with_errors(errors: &str) -> String {
    PT.to_owned() + &column("name: SIG, units: PB", &q2("100-200"), [20.0, 10.0], errors)
}

#[test]
fn columns_for_each_range_of_q2_become_rows_with_their_own_factors() {
    let file = [
        PT,
        &jets("100 TO 200", [12.0, 3.0]),
        &jets("200 TO 400", [9.0, 2.0]),
        &factor("C(HAD)", "200 TO 400", [0.8, 0.85]),
        &factor("C(HAD)", "100 TO 200", [0.9, 0.95]),
    ]
    .concat();
    let table = import(&file, "");
    assert_eq!(table.column("q2_min"), "100 100 200 200");
    assert_eq!(table.column("sigma"), "48 24 36 16");
    assert_eq!(table.column("c_had"), "0.9 0.95 0.8 0.85");
    assert_eq!(table.warnings, "");
    assert_eq!(import(&file, "--column 2").column("sigma"), "36 16");
    import(&[PT, &jets("100-200", [2.0; 2]), &jets("100-400", [3.0; 2])].concat(), "")
        .assert_warns("rows 1 and 3 overlap");
    let other_algorithm =
        jets("200-400", [9.0, 2.0]).replace("[{name: Q", "[{name: JETS, value: CONE}, {name: Q");
    import(&[PT, &jets("100-200", [2.0; 2]), &other_algorithm].concat(), "")
        .assert_warns("(JETS CONE, Q**2 200-400), is not used");
}

#[test]
fn each_block_of_a_csv_file_keeps_its_own_bins() {
    let block = |range: &str, row: &str| {
        format!(
            "#: Q**2 [GEV**2],,,{range}\nPT [GEV],PT [GEV] LOW,PT [GEV] HIGH,SIG [PB],stat +,stat -\n{row}\n\n"
        )
    };
    let file =
        block("100-200", "10,8,12,40,2,-2\n16,12,20,20,1,-1") + &block("> 200", "14,8,20,5,1,-1");
    assert_eq!(
        import(&file, "").csv,
        "q2_min,q2_max,pt_min,pt_max,sigma,stat,uncor\n\
         100,200,8,12,40,5,0\n100,200,12,20,20,5,0\n200,inf,8,20,5,20,0\n"
    );
}

#[test]
fn ranges_are_read_in_their_usual_spellings() {
    for (text, expected) in [
        ("> 3000", "3000,inf"),
        ("$\\geq 3000$", "3000,inf"),
        ("3000 TO INF", "3000,inf"),
        ("< 100", "0,100"),
        ("$150 < Q^{2} \\le 200$ GeV$^2$", "150,200"),
        ("[150, 200]", "150,200"),
        ("175 (BIN=150 TO 200)", "150,200"),
        ("1.5e2 -- 2e2", "150,200"),
    ] {
        let csv = import(&(PT.to_owned() + &jets(text, [1.0, 0.3])), "").csv;
        assert!(
            csv.ends_with(&format!("\n{expected},8,12,4,5,0\n{expected},12,20,2.4,5,0\n")),
            "{csv}"
        );
    }
    let vague = PT.to_owned() + &jets("high", [1.0, 0.3]);
    assert_refused(&vague, "", "`Q**2` is `high`\n  help: give it with --range");
    assert_eq!(import(&vague, "--range q2=3000-inf").column("q2_max"), "inf inf");
    let per_q2 = column("name: D2SIG/DQ**2/DPT, units: PB/GEV**3", &q2("> 3000"), [1.0; 2], STAT);
    assert_refused(&(PT.to_owned() + &per_q2), "", "per unit of q2, whose range is open");
}

#[test]
fn correction_factors_are_used_or_named() {
    let file =
        |name| [PT, &jets("200-400", [9.0, 2.0]), &factor(name, "200-400", [0.88, 0.93])].concat();
    for (name, ours) in [
        ("Hadronization factor", "c_had"),
        ("$C_{\\rm hadr}$", "c_had"),
        ("Non-perturbative correction", "c_had"),
        ("NP corr.", "c_had"),
        ("$1+\\delta_{had}$", "c_had"),
        ("$c^{Z^0}$", "c_ew"),
        ("Electroweak corrections", "c_ew"),
    ] {
        assert_eq!(import(&file(name), "").column(ours), "0.88 0.93", "{name}");
    }
    import(&file("R"), "").assert_warns("--factor 2=c_had");
    assert_eq!(import(&file("R"), "--factor 2=c_had").column("c_had"), "0.88 0.93");
    assert!(!import(&file("C(HAD)"), "--factor 2=none").csv.contains("c_had"));
}

#[test]
fn bins_in_the_square_of_pt_are_converted() {
    let axis = "independent_variables:\n- header: {name: ET**2, units: GEV**2}\n  \
                values: [{low: 49, high: 100}, {low: 100, high: 400}]\ndependent_variables:\n";
    let file = |name| {
        let header = format!("name: {name}, units: PB/GEV**2");
        axis.to_owned() + &column(&header, &q2("150 TO 200"), [0.4, 0.05], STAT)
    };
    let table = import(&file("D(SIG)/DET**2"), "");
    assert_eq!([table.column("pt_min"), table.column("pt_max")], ["7 10", "10 20"]);
    assert_eq!(table.column("sigma"), "20.4 15");
    assert_eq!(import(&file("D(SIG)/DQ**2"), "").column("sigma"), "20 2.5");
    assert_refused(&file("SIG"), "", "--per");
}

#[test]
fn labels_say_which_errors_are_statistical() {
    for label in ["Stat. unc.", "statistical error", "$\\delta_{\\rm stat}$"] {
        let file = with_errors(&format!("{{label: '{label}', symerror: 5%}}"));
        assert_eq!(import(&file, "").column("stat"), "5 5", "{label}");
    }
    let file = with_errors("{label: Stat. unc., symerror: 5%}");
    assert_eq!(import(&file, "--uncorrelated stat_unc").column("stat"), "5 5");
    let numbered = with_errors(&format!("{STAT}, {{label: stat_2, symerror: 3%}}"));
    assert_refused(&numbered, "", "correlated between bins: stat_2");
    import(&with_errors(&format!("{STAT}, {{label: total, symerror: 9%}}")), "")
        .assert_warns("`total` is left out, but is larger");

    let table = import(&with_errors("{label: exp, symerror: 5%}"), "--uncorrelated exp");
    let pairs = "independent_variables:\n- {header: {name: i}, values: [{value: 1}, {value: 1}, {value: 2}]}\n\
                 - {header: {name: j}, values: [{value: 1}, {value: 2}, {value: 2}]}\ndependent_variables:\n\
                 - {header: {name: rho}, values: [{value: 1}, {value: -0.5}, {value: 1}]}\n";
    table.scratch.write("rho", pairs);
    let command = "import in --out u.csv --correlations rho";
    let refusal = table.scratch.expect(2, &format!("{command} --uncorrelated exp")).stderr;
    assert!(refusal.contains("no error is statistical"), "{refusal}");
    table.scratch.expect(0, &format!("{command} --statistical exp"));
    assert_eq!(table.scratch.read("u.stat-corr.csv"), b"1,-0.5\n-0.5,1\n");
}

#[test]
fn a_lower_side_without_its_minus_does_not_cancel_the_upper() {
    let sides = |label, plus, minus| {
        format!("{{label: {label}, asymerror: {{plus: {plus}, minus: {minus}}}}}")
    };
    let table = import(
        &with_errors(&[sides("stat", 1.1, 0.9), sides("jes", 0.6, 0.2)].join(", ")),
        "--correlated jes",
    );
    assert_eq!([table.column("stat"), table.column("corr:t_jes")], ["5 10", "2 4"]);
    let doubtful = with_errors(&[STAT.to_owned(), sides("jes", 0.6, 0.2)].join(", "));
    import(&doubtful, "--correlated jes").assert_warns("--unsigned jes");
    assert_eq!(import(&doubtful, "--correlated jes --unsigned jes").column("corr:t_jes"), "2 4");
}

#[test]
fn inclusive_points_remember_their_reaction() {
    let file = |header: &str, reaction: &str| {
        let qualifiers = |value| {
            format!(
                "{}, {{name: RE, value: '{reaction}'}}, {{name: SQRT(S), units: GeV, value: 250}}, \
                 {{name: POL, units: PCT, value: -25.8 +- 0.7}}",
                q2(value)
            )
        };
        let columns =
            ["500", "1000"].map(|value| column(header, &qualifiers(value), [0.8, 0.4], STAT));
        POINTS.to_owned() + &columns.concat()
    };
    let table = import(&file("name: SIG(RED)", "E- P --> NUE X"), "");
    assert_eq!(table.column("y"), "0.4 0.08 0.8 0.16");
    assert!(table.csv.ends_with(",charged,electron,-0.258,true\n"), "{}", table.csv);
    let charm = import(&file("name: '$\\sigma_{red}^{c\\bar{c}}$'", "$e^+p \\to e^+ X$"), "");
    assert!(charm.csv.ends_with(",neutral,positron,-0.258,true,charm\n"), "{}", charm.csv);
    for (header, reaction, named) in [
        ("name: F2", "E+ P --> E+ X", "the structure function `F2`"),
        ("name: D2SIG/DX/DQ**2, units: PB/GEV**2", "E+ P --> E+ X", "not reduced"),
        ("name: SIG(RED)", "E+ P --> E+ P X", "the reaction `E+ P --> E+ P X`"),
        ("name: SIG(RED)", "MU DEUT --> MU X", "the reaction `MU DEUT"),
    ] {
        assert_refused(&file(header, reaction), "", named);
    }
}

#[test]
fn ratios_are_named() {
    let file = |name| {
        PT.to_owned()
            + &column(&format!("name: {name}, units: PB"), &q2("150-200"), [0.2, 0.1], STAT)
    };
    let table = import(&file("SIG(JET)/SIG(NC)"), "");
    assert_eq!(table.warnings, "");
    assert_eq!(table.column("normalised"), "true true");
    assert_refused(&file("SIG(3JET)/SIG(2JET)"), "", "the ratio `SIG(3JET)/SIG(2JET)`");
}

#[test]
fn a_key_that_is_not_hepdatas_is_named() {
    import(&with_errors(STAT).replacen("errors", "error", 1), "").assert_warns(
        "in:7: the key `error` is not HEPData's, and is not used\n  help: did you mean `errors`?",
    );
}

#[test]
fn archives_are_read_as_they_are_downloaded() {
    let scratch = Scratch::new();
    let files = [
        (
            "HEPData-ins1-v1-yaml/submission.yaml",
            "name: Table 1\ndata_file: Table1.yaml\n".to_owned(),
        ),
        ("HEPData-ins1-v1-yaml/Table1.yaml", with_errors(STAT)),
    ];
    let create = |name| std::fs::File::create(scratch.path(name)).unwrap();
    let mut tar = tar::Builder::new(flate2::write::GzEncoder::new(
        create("a.tar.gz"),
        flate2::Compression::default(),
    ));
    for (name, text) in &files {
        let mut header = tar::Header::new_gnu();
        header.set_size(text.len() as u64);
        tar.append_data(&mut header, name, text.as_bytes()).unwrap();
    }
    tar.into_inner().unwrap().finish().unwrap();
    let mut zip = zip::ZipWriter::new(create("a.zip"));
    zip.start_file("csv/Table1.csv", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(&std::fs::read(project("tests/fixtures/foreign/Table1.csv")).unwrap()).unwrap();
    zip.finish().unwrap();
    for (archive, row) in
        [("a.tar.gz", "\n100,200,8,12,20,5,0\n"), ("a.zip", "\n150,200,7,11,24,0.9,5,")]
    {
        assert_eq!(scratch.json(&format!("import {archive}"))["tables"][0]["name"], "Table 1");
        scratch.expect(0, &format!("import {archive} --out t.csv --overwrite --correlated rest"));
        assert!(String::from_utf8(scratch.read("t.csv")).unwrap().contains(row), "{archive}");
    }
}
