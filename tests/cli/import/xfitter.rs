//! xFitter's data files, in the forms that its own collection has.

use super::{assert_refused, import};
use crate::support::{column, worst_difference};

/// Three inclusive points with three errors. Keys in `header` replace earlier ones.
fn points(header: &str, sigma: [f64; 3]) -> String {
    let [a, b, c] = sigma;
    format!(
        "&Data\n Name = 'toy' NData = 3 NColumn = 7\n ColumnType = 3*'Bin', 'Sigma', 3*'Error'\n\
         ColumnName = 'Q2', 'x', 'y', 'Sigma', 'stat', 'uncor', 'lumi'\n Percent = 3*true\n {header}\n&End\n\
         500 0.013 0.38 {a} 1 2 3\n1000 0.032 0.309 {b} 1 2 3\n3000 0.08 0.371 {c} 1 2 3\n"
    )
}

fn with_header(header: &str) -> String {
    points(header, [0.9, 0.6, 0.4])
}

/// The values are the theory's own, to four digits.
#[test]
fn polarised_and_reduced_points_are_predicted_as_such() {
    let polarised = "Reaction = 'CC e+-p' NInfo = 3 CInfo = 'e charge', 'e polarity', 'reduced' DataInfo = 1., -0.4, 0.";
    let reduced = "TermSource = 'use:hf_scheme_DISCC' TermInfo = 'type=sigred:flav=incl:\necharge=1:epolarity=0'";
    for (header, sigma) in
        [(polarised, [0.3259, 0.08241, 0.01058]), (reduced, [0.9723, 0.6952, 0.3586])]
    {
        let table = import(&points(header, sigma), "");
        assert_eq!(table.warnings, "");
        table.scratch.write("s.ron", "Session(measurements: [Inclusive(bins: Data(\"t.csv\"))])");
        let predicted = column(&table.scratch.json("predict s.ron"), "sigma");
        assert!(worst_difference(&predicted, &sigma) < 1e-3, "{header}: {predicted:?}");
    }
}

#[test]
fn charm_and_beauty_are_predicted_as_such() {
    for (header, flavour) in
        [("Reaction = 'NC e+-p charm'", "Charm"), ("TermInfo = 'type=sigred:flav=b'", "Beauty")]
    {
        let table = import(&with_header(header), "");
        let [from_table, stated] = [String::new(), format!("flavour: {flavour},")].map(|field| {
            let measurement = format!("Inclusive({field} bins: Data(\"t.csv\"))");
            let session =
                format!("Session(theory: (heavy_quarks: Fonll), measurements: [{measurement}])");
            table.scratch.write("s.ron", session);
            column(&table.scratch.json("predict s.ron"), "sigma")
        });
        assert_eq!(from_table, stated);
    }
}

#[test]
fn other_observables_are_named() {
    let table = import(&with_header("Reaction = 'NC e+-p normalised'"), "");
    table.assert_warns("a ratio");
    let session = "Session(measurements: [Inclusive(current: Neutral, lepton: Positron, bins: Data(\"t.csv\"))])";
    table.scratch.write("s.ron", session);
    assert!(table.scratch.expect(2, "fit s.ron").stderr.contains("a ratio"));
    for (header, named) in [
        ("TermInfo = 'type=F2:flav=c'", "F2 of charm"),
        ("Reaction = 'NC e+-p FL'", "'NC e+-p FL'"),
        ("Reaction = 'NC e+-p' CInfo = 'reduced' DataInfo = 0", "not reduced"),
        ("TermSource = 2*'use:hf_scheme_DISNC' TheorExpr = 'A/B'", "the combination 'A/B'"),
        ("CInfo = 'e polarity'", "in:6: `e polarity` is ``"),
    ] {
        assert_refused(&with_header(header), "", named);
    }
    import(&with_header("Polarity = 1"), "").assert_warns("in:6: the key `Polarity`");
    import(&with_header("TheorExpr = 'R*K'"), "").assert_warns("whose factors are not imported");
}

#[test]
fn errors_are_scaled_and_flagged_as_the_header_says() {
    for scales in
        ["SystScales = 2.0, 1.0, 0.0", "SystScales(1) = 2 SystScales(3) = 0", "SystScales = 2,,0"]
    {
        let csv = import(&with_header(scales), "").csv;
        assert!(csv.ends_with(",0.4,2,2,0\n"), "{scales}: {csv}");
    }
    let short = import(&with_header("").replace("3*true", "2*true"), "");
    short.assert_warns("Percent = 3*true");
    assert_eq!(short.column("corr:lumi"), "3 3 3");
}

#[test]
fn sources_keep_their_own_names() {
    for (name, ours) in [
        ("lumi_e+p", "corr:lumi_e_plus_p"),
        ("lumi_e-p", "corr:lumi_e_minus_p"),
        ("lumi_e-", "corr:lumi_e_minus"),
        ("DESY-10-170_lumi:M", "corr:desy_10_170_lumi"),
        ("stat_2", "corr:stat_2"),
    ] {
        let table = import(&with_header("").replace("lumi", name), "");
        assert_eq!([table.column(ours), table.column("stat")], ["3 3 3", "1 1 1"], "{name}");
    }
}

#[test]
fn a_namelist_may_end_with_a_slash() {
    let file = with_header("Reaction = 'it''s a/b'");
    let expected = import(&file, "").csv;
    for end in ["\n/", " /", "/ ! the end", " IndexDataset = 1/", " &END", "\n$end"] {
        assert_eq!(import(&file.replace("\n&End", end), "").csv, expected, "{end}");
    }
}

#[test]
fn edges_have_several_names() {
    for names in [
        "'q2low', 'q2high', 'ptlow', 'pthigh'",
        "'Q2_lo', 'Q2_hi', 'ET_down', 'ET_up'",
        "'minQ2', 'maxQ2', 'pt1', 'pt2'",
    ] {
        let file = format!(
            "&Data NData = 1 NColumn = 6 ColumnType = 4*'Bin', 'Sigma', 'Error' Percent = T\n\
             ColumnName = {names}, 'Sigma', 'stat' /\n100 200 8 12 48 4\n"
        );
        let csv = import(&file, "--per none").csv;
        assert_eq!(csv, "q2_min,q2_max,pt_min,pt_max,sigma,stat,uncor\n100,200,8,12,48,4,0\n");
    }
}
