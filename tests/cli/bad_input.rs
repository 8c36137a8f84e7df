//! Every kind of bad input, with its message.

use std::fmt::Write;

use crate::support::{Scratch, bundled, edited};

/// What to replace in `tour.ron`, and by what.
const BAD_SESSIONS: &[(&str, &str)] = &[
    ("jet_cuts:", "jet_cut:"),
    ("AntiKt", "Antikt"),
    ("beams: (lepton: 27.6, proton: 920.0),", ""),
    ("920.0),", "920.0)"),
    ("27.6", "27,6"),
    ("\"anti-kt\"", "“anti-kt”"),
    ("y: (0.1, 0.9)", "y: (0.9, 0.1)"),
    ("y: (0.1, 0.9)", "y: (10, 90)"),
    ("pt: (12, 25)", "pt: (25, 25)"),
    ("radius: 0.6", "radius: NaN"),
    ("precision: 0.02", "precision: 2"),
    ("flavours: 5", "flavours: 9"),
    ("(q2: (100, 300), pt: (12, 25))", "(q2: (95000, 99000), pt: (12, 25))"),
    ("pt: (12, 25)", "pt: (200, 250)"),
    ("pt: (12, 25)", "pt: (2, 5)"),
    ("eta_lab: (-1.5, 2.0)", "eta_lab: (-9, -8)"),
    ("pt: (6.0, inf), ", ""),
    ("Dijets(leading_pt_min: 8.0)", "TwoPlusOne"),
    (
        "List([(q2: (100, 300), pt: (7, 12)), (q2: (100, 300), pt: (12, 25))])",
        "Data(\"h1-high-q2-dijet\")",
    ),
    ("contour: Auto", "contour: Ray(c: 1.1)"),
    ("contour: Auto", "contour: Ray(edges: [0, 3, 1])"),
    ("BinCentre", "Dynamic(q2: 0.0005)"),
    ("scale2: 2.0", "scale2: 0.05"),
    ("c: 4.0", "c: -2"),
    ("contour: Auto", "fit: (free: [\"gluon.d\"])"),
    ("contour: Auto", "fit: (free: [\"gluon.a\"], sum_rules: (momentum: true))"),
    ("contour: Auto", "fit: (bounds: {\"gluon.c\": (1, 2)})"),
    (
        "contour: Auto",
        "fit: (ties: {\"u_bar.a\": (to: \"d_bar.a\"), \"d_bar.a\": (to: \"u_bar.a\")})",
    ),
    ("contour: Auto", "fit: (exclude: [\"anti-kt[3]\"])"),
    (
        "List([(q2: (100, 300), pt: (7, 12)), (q2: (100, 300), pt: (12, 25))])",
        "Data(\"hera-cc-eplus-920\")",
    ),
    ("contour: Auto", "contour: (((((((((((((((((((((((((((((((((((((((("),
];

const BAD_COMMANDS: &[&str] = &[
    "run h1-dijet",
    "run .",
    "predict tour",
    "predict small.ron --densities lesHouches",
    "predict small.ron --mu-r 0.01",
    "fit tour",
    "evolve --mu2 0.01",
    "evolve --x 1.5",
    "run --precision 5%",
    "run small.ron --seed 7",
    "run small.ron --shard 0/4",
    "run small.ron --shard 2/4 --dir runs/small",
    "converge small.ron --c 1",
    "fit paper-1995 --free gluon.a",
    "fti",
    "fit runs/small",
    "merge runs/small",
    "status nowhere",
    "run tour --dir runs/small",
    "fit h1-dijets --dir runs/small",
];

#[test]
fn sessions() {
    let scratch = Scratch::new();
    let mut messages = String::new();
    for (old, new) in BAD_SESSIONS {
        scratch.write("s.ron", edited(&bundled("tour"), old, new));
        let outcome = scratch.expect(2, "run s.ron");
        assert!(outcome.stdout.is_empty() && !scratch.path("runs/s/moments.mellin").exists());
        let message = &outcome.stderr[outcome.stderr.find("error: ").unwrap()..];
        writeln!(messages, "{old}  →  {new}\n{message}").unwrap();
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn commands() {
    let scratch = Scratch::with_fixture();
    let mut messages = String::new();
    let stored = scratch.read("runs/small/moments.mellin");
    for command in BAD_COMMANDS {
        writeln!(messages, "$ mellinfit {command}\n{}", scratch.expect(2, command).stderr).unwrap();
    }
    insta::assert_snapshot!(messages);
    assert!(scratch.read("runs/small/moments.mellin") == stored);
}

#[test]
fn a_changed_cut_is_named_and_the_run_is_kept() {
    let scratch = Scratch::with_fixture();
    let stored = scratch.read("runs/small/moments.mellin");
    scratch.edit("small.ron", "mass_min: 16.0", "mass_min: 18.0");
    let message = scratch.expect(2, "small.ron").stderr;
    assert!(
        message.contains("small.ron:12: measurements[0].observable.mass_min: this is 18.0"),
        "{message}"
    );
    assert!(scratch.read("runs/small/moments.mellin") == stored);
}

#[test]
fn a_damaged_run_is_not_overwritten() {
    let scratch = Scratch::with_fixture();
    let damaged = &scratch.read("runs/small/moments.mellin")[..5000];
    scratch.write("runs/small/moments.mellin", damaged);
    assert!(scratch.expect(2, "run small.ron").stderr.contains("it is damaged"));
    assert!(scratch.read("runs/small/moments.mellin") == damaged);
}

#[test]
fn symmetric_cuts_get_a_warning() {
    let scratch = Scratch::new();
    let equal = edited(&bundled("tour"), "pt: (6.0, inf)", "pt: (7.0, inf)");
    for (observable, warns) in
        [("Dijets()", true), ("Dijets(mass_min: 16)", false), ("Dijets(leading_pt_min: 9)", false)]
    {
        scratch.write("s.ron", edited(&equal, "Dijets(leading_pt_min: 8.0)", observable));
        assert_eq!(scratch.expect(0, "evolve s.ron").stderr.contains("infrared sensitive"), warns);
    }
}
