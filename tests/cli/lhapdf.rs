//! LHAPDF sets, in and out.

use serde_json::Value;

use crate::references::{assert_within_errors, part, rows_of};
use crate::support::{Scratch, column, edited, number, project, sample, worst_difference};

const DENSITIES: [&str; 8] =
    ["gluon", "u_valence", "d_valence", "u_bar", "d_bar", "strange", "charm", "bottom"];

fn with_tiny_set() -> Scratch {
    let scratch = Scratch::with_fixture();
    for name in ["tiny/tiny.info", "tiny/tiny_0000.dat"] {
        scratch.write(
            &format!("sets/{name}"),
            std::fs::read(project("tests/fixtures/foreign").join(name)).unwrap(),
        );
    }
    scratch
}

#[test]
fn a_set_is_found_by_name_and_each_block_has_its_own_values() {
    let scratch = with_tiny_set();
    let arguments = "evolve --mu2 8,16,32 --x 0.0316227766016838 --json --densities";
    let by_name = scratch
        .command(&format!("{arguments} tiny"))
        .env("LHAPDF_DATA_PATH", "/nowhere:sets")
        .output()
        .unwrap();
    let document: Value = serde_json::from_slice(&by_name.stdout).unwrap();
    for path in ["sets/tiny", "sets/tiny/0", "sets/tiny/tiny.info", "sets/tiny/tiny_0000.dat"] {
        assert_eq!(
            scratch.expect(0, &format!("{arguments} {path}")).stdout.as_bytes(),
            by_name.stdout
        );
    }
    for (point, (gluon, alpha_s)) in document["points"].as_array().unwrap().iter().zip([
        (3.75, 0.35),
        (9.0, 0.29),
        (10.5, 0.245),
    ]) {
        let ours = ["gluon", "alpha_s", "u_valence", "u_bar"].map(|name| number(&point[name]));
        assert!(worst_difference(&ours, &[gluon, alpha_s, 3.0, 1.5]) < 1e-12, "{point}");
    }
}

const TOY_INFO: &str = "toy/toy.info";
const TOY_MEMBER: &str = "toy/toy_0000.dat";

/// With the set `toy`, which has two blocks, from Q = 1.5 to 1000 GeV, and s ≠ s̄.
fn with_toy_set() -> Scratch {
    let scratch = Scratch::new();
    for name in [TOY_INFO, TOY_MEMBER] {
        scratch.write(name, std::fs::read(project("tests/fixtures/foreign").join(name)).unwrap());
    }
    scratch
}

fn text(scratch: &Scratch, name: &str) -> String {
    String::from_utf8(scratch.read(name)).unwrap()
}

/// One field of `evolve`, for the toy at x = 0.033 and four scales.
fn toy_values(scratch: &Scratch, field: &str) -> Vec<f64> {
    let document = scratch.json("evolve --densities toy --x 0.033 --mu2 3,9.5,50,4e5");
    document["points"].as_array().unwrap().iter().map(|point| number(&point[field])).collect()
}

/// The keys `prefix` + quark for all six quarks.
fn for_each_quark(prefix: &str, [charm, bottom]: [u8; 2]) -> String {
    let quarks = ["Down", "Up", "Strange", "Charm", "Bottom", "Top"];
    let values = quarks.iter().zip([0, 0, 0, charm, bottom, 170]);
    values.map(|(quark, value)| format!("{prefix}{quark}: {value}\n")).collect()
}

const COARSE_LIST: &str =
    "AlphaS_Type: ipol\nAlphaS_Qs: [2, 3, 10, 100]\nAlphaS_Vals: [0.3, 0.25, 0.18, 0.116]\n";

/// The numbers are from LHAPDF 6.4.0 with its own `lhapdf.conf`, which gives the masses here. It
/// interpolates its solution of the equation between fewer knots than we do. The cases avoid its
/// long steps across a threshold, after which it misses its own reference value by 1e-3.
#[test]
fn each_kind_of_coupling_has_lhapdfs_values() {
    let scratch = with_toy_set();
    let ode = |loops: u8, more: &str| {
        format!("AlphaS_Type: ode\nAlphaS_MZ: 0.118\nAlphaS_OrderQCD: {loops}\n{more}")
    };
    let analytic = |more: &str| format!("AlphaS_Lambda4: 0.3\nAlphaS_Lambda5: 0.2\n{more}");
    let three_loops = [0.3220284, 0.2503299, 0.1939186, 0.09141];
    let four_flavours = [0.3790004, 0.2816951, 0.2082806, 0.0894418];
    for (keys, expected) in [
        (ode(1, ""), [0.2821175, 0.2320751, 0.1867526, 0.09227047]),
        (ode(2, ""), [0.3175889, 0.2488721, 0.1935136, 0.09144166]),
        (ode(3, ""), three_loops),
        (ode(4, ""), [0.3238544, 0.2508528, 0.1940531, 0.09140297]),
        (ode(5, ""), [0.3240781, 0.2508918, 0.1940586, 0.09140278]),
        (ode(3, "NumFlavors: 6"), [0.3220284, 0.2503299, 0.1939186, 0.09275622]),
        (ode(3, "NumFlavors: 4"), four_flavours),
        (ode(3, "AlphaS_FlavorScheme: fixed\nAlphaS_NumFlavors: 4"), four_flavours),
        (ode(3, "ThresholdBottom: 8"), three_loops),
        (ode(3, &for_each_quark("AlphaS_M", [2, 6])), [0.3317053, 0.2538098, 0.1939186, 0.09141]),
        (ode(3, &for_each_quark("Threshold", [2, 8])), [0.3202764, 0.2511349, 0.191663, 0.09141]),
        (
            ode(5, &for_each_quark("AlphaS_Threshold", [2, 8])),
            [0.3226273, 0.2517951, 0.191801, 0.09140278],
        ),
        (
            ode(3, "AlphaS_Reference: 0.19\nAlphaS_MassReference: 10"),
            [0.3671405, 0.2754283, 0.2081578, 0.09431669],
        ),
        (
            ode(3, "AlphaS_Qs: [1.5, 2, 3, 4.18, 4.19, 4.19, 10, 30, 100, 1000]"),
            [0.3230471, 0.2502501, 0.1952323, 0.09238645],
        ),
        (analytic("AlphaS_OrderQCD: 1"), [0.4300412, 0.3236505, 0.2298577, 0.1016926]),
        (analytic("AlphaS_OrderQCD: 2"), [0.3163025, 0.2446336, 0.1882018, 0.09015452]),
        (analytic("AlphaS_OrderQCD: 3"), [0.3278554, 0.2537109, 0.1917665, 0.09098047]),
        (analytic(""), [0.332672, 0.2549828, 0.1922145, 0.09096398]),
        (COARSE_LIST.to_owned(), [0.3200451, 0.2475774, 0.195168, 0.116]),
    ] {
        scratch.write(TOY_INFO, &keys);
        // LHAPDF's four-loop coefficient of β differs from the published one in its fifth digit.
        let tolerance = if keys.contains("ode") { 1e-4 } else { 5e-6 };
        let ours = toy_values(&scratch, "alpha_s");
        assert!(worst_difference(&ours, &expected) < tolerance, "{keys}\n{ours:?}");
    }
    scratch.write(TOY_INFO, ode(3, "AlphaS_Reference: 0.3\nAlphaS_MassReference: 2"));
    let at_reference = &scratch.json("evolve --densities toy --mu2 4")["points"][0];
    assert!((number(&at_reference["alpha_s"]) - 0.3).abs() < 1e-7);
}

/// The numbers are from LHAPDF 6.4.0.
#[test]
fn each_interpolator_has_lhapdfs_values() {
    let scratch = with_toy_set();
    scratch.write(TOY_INFO, COARSE_LIST);
    for (name, expected) in [
        ("logcubic", [3.134014, 3.970725, 5.176232, 11.69994]),
        ("log", [3.124323, 3.958447, 5.160227, 11.66376]),
        ("cubic", [3.110589, 3.96658, 4.988676, 23.81878]),
        ("linear", [3.213969, 4.097612, 5.127735, 10.70476]),
    ] {
        scratch.write("lhapdf.conf", format!("Interpolator: {name}"));
        assert!(worst_difference(&toy_values(&scratch, "gluon"), &expected) < 1e-6, "{name}");
    }
}

#[test]
fn quirks_that_lhapdf_accepts_change_no_value_and_doubts_are_named() {
    let scratch = with_toy_set();
    let info = text(&scratch, TOY_INFO);
    let clean = toy_values(&scratch, "gluon");
    let scales = "[1.5, 2, 3, 4.5, 10, 30, 100, 1000]";
    for (old, new, warning) in [
        ("MTop: 173", "MTop: 0", ""),
        ("Particle: 2212", "Particle:", ""),
        ("NumFlavors: 5", "NumFlavors:\t5.0", ""),
        ("NumMembers: 1\n", "", ""),
        ("toy densities", "toy\nof: densities", ""),
        ("[1.5, 2,", "[1.5,\n2,", ""),
        ("MBottom: 4.5", "MBottom: 0", "`MBottom` is below"),
        ("MTop: 173", "ForcePositiv: 1", "did you mean `ForcePositive`?"),
        ("MTop: 173", "Note: superseded", "superseded"),
        ("DataVersion: 1", "DataVersion: -1", "preliminary"),
        ("[-5, -4,", "[-4,", "`Flavors` disagrees"),
        ("AlphaS_MZ: 0.118", "AlphaS_MZ: 0.13", "the list of values gives 0.11"),
        (scales, "[2.25, 4, 9, 20.25, 100, 900, 1e4, 1e6]", "it seems to hold Q²"),
        ("100, 1000]", "100, 500]", "`AlphaS_Qs` spans 1.5 to 500 GeV"),
    ] {
        scratch.write(TOY_INFO, edited(&info, old, new));
        assert_eq!(toy_values(&scratch, "gluon"), clean, "{new}");
        let said = scratch.expect(0, "evolve --densities toy").stderr;
        assert!(said.contains(warning) && said.is_empty() == warning.is_empty(), "{new}: {said}");
    }
}

/// A member with one block, whose rows are `row` of x and of the index of the knot in Q.
fn member(xs: &[f64], scales: &[f64], partons: &str, row: impl Fn(f64, usize) -> String) -> String {
    let listed = |all: &[f64]| all.iter().map(f64::to_string).collect::<Vec<_>>().join(" ");
    let mut text =
        format!("Format: lhagrid1\n---\n{}\n{}\n{partons}\n", listed(xs), listed(scales));
    for &x in xs {
        text.extend((0..scales.len()).map(|index| row(x, index) + "\n"));
    }
    text + "---\n"
}

const XS: [f64; 4] = [0.001, 0.01, 0.1, 1.0];
const SCALES: [f64; 4] = [1.5, 3.0, 10.0, 1000.0];

#[test]
fn a_repeated_knot_is_a_threshold_in_q_and_nothing_in_x() {
    let scratch = with_toy_set();
    let scales = [1.5, 2.0, 4.5, 4.5, 30.0, 1000.0, 1000.0];
    let step = |_, index| if index < 3 { "1" } else { "2" }.to_owned();
    scratch.write(TOY_MEMBER, member(&[0.001, 0.01, 0.1, 0.1, 1.0], &scales, "21", step));
    assert!(worst_difference(&toy_values(&scratch, "gluon"), &[1.0, 1.0, 2.0, 2.0]) < 1e-12);
}

#[test]
fn each_parton_counts_once_and_a_set_needs_some() {
    let scratch = with_toy_set();
    for (partons, gluon) in [("0 21 1", 2.0), ("21 21 0", 1.0), ("1 2 0", 4.0), ("22 2 21", 4.0)] {
        scratch.write(TOY_MEMBER, member(&XS, &SCALES, partons, |_, _| "1 2 4".to_owned()));
        assert!(worst_difference(&toy_values(&scratch, "gluon"), &[gluon; 4]) < 1e-12, "{partons}");
    }
    let command = "evolve --densities toy --x 0.1";
    assert!(scratch.expect(0, command).stderr.contains("[22] are neither quarks nor gluons"));
    scratch.write(TOY_MEMBER, member(&XS, &SCALES, "908 909", |_, _| "1 2".to_owned()));
    assert!(scratch.expect(2, command).stderr.contains("toy_0000.dat:5: the set has no quark"));
}

#[test]
fn a_pair_that_varies_the_coupling_gives_an_asymmetric_band() {
    let scratch = with_toy_set();
    scratch.edit(TOY_INFO, "NumMembers: 1", "NumMembers: 4");
    scratch.edit(TOY_INFO, "replicas", "symmhessian+as");
    for (index, gluon) in [20, 32, 25, 11].into_iter().enumerate() {
        let file = member(&XS, &SCALES, "21", |_, _| gluon.to_string());
        scratch.write(&format!("toy/toy_000{index}.dat"), file);
    }
    let document = scratch.json("evolve --densities toy --x 0.1 --error-band");
    let band =
        ["plus", "minus"].map(|side| number(&document["points"][0]["error_bands"]["gluon"][side]));
    assert!(worst_difference(&band, &[13.0, 15.0]) < 1e-7, "{band:?}");
}

#[test]
fn quarks_and_antiquarks_stand_side_by_side() {
    let scratch = with_toy_set();
    let command = "evolve --densities toy --mu2 100 --x 0.1";
    let point = &scratch.json(command)["points"][0];
    let strange = ["strange", "strange_bar"].map(|name| number(&point[name]));
    assert!(worst_difference(&strange, &[0.15496, 0.051653]) < 1e-4);
    let table = scratch.expect(0, command).stdout;
    assert!(table.contains("x·sbar") && table.contains("0.15496") && table.contains("0.051653"));
}

#[test]
fn a_set_is_read_from_its_archive_and_from_an_installation() {
    let scratch = with_toy_set();
    let unpacked = scratch.json("evolve --densities toy");
    let gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut builder = tar::Builder::new(gzip);
    builder.append_dir_all("toy", scratch.path("toy")).unwrap();
    let archive = builder.into_inner().unwrap().finish().unwrap();
    scratch.write("download.tar.gz", &archive);
    for name in ["download.tar.gz", "download.tar.gz/0"] {
        assert_eq!(scratch.json(&format!("evolve --densities {name}")), unpacked);
    }
    scratch.write("cut.tar.gz", &archive[..archive.len() / 2]);
    assert!(scratch.expect(2, "evolve --densities cut.tar.gz").stderr.contains("cannot unpack"));

    scratch.write("prefix/bin/lhapdf-config", "");
    scratch.write("prefix/share/LHAPDF/lhapdf.conf", "");
    std::fs::rename(scratch.path("toy"), scratch.path("prefix/share/LHAPDF/toy")).unwrap();
    for (variable, folder) in [("PATH", "prefix/bin"), ("CONDA_PREFIX", "prefix")] {
        for (list, is_found) in [("elsewhere", true), ("elsewhere::", false)] {
            let mut command = scratch.command("evolve --densities toy");
            command.env(variable, scratch.path(folder)).env("LHAPDF_DATA_PATH", list);
            assert_eq!(command.output().unwrap().status.success(), is_found, "{variable} {list}");
        }
    }
}

#[test]
fn a_projection_keeps_its_sets_number_of_flavours() {
    let scratch = Scratch::new();
    let data = "measurements: [Inclusive(current: Charged, lepton: Positron, bins: Data(\"hera-cc-eplus-920\"))]";
    scratch.write(
        "make.ron",
        format!(
            "Session(theory: (flavour_scheme: Fixed(3)), densities: Builtin(\"les-houches\"), {data}, fit: (free: [\"d_valence.a\"]))"
        ),
    );
    scratch.expect(0, "export make.ron --what lhapdf --name three --to sets");
    assert!(text(&scratch, "sets/three/three.info").contains("\nSetIndex: 0\n"));
    scratch.write("s.ron", "Session(densities: Projected(\"sets/three\"))");
    let [projected, set] = ["s.ron", "--densities sets/three"]
        .map(|densities| scratch.json(&format!("evolve {densities} --mu2 100")));
    assert!(worst_density(&projected, &set) < 0.015);
    assert_eq!(projected["points"][0]["charm"], 0.0);
    assert_eq!(scratch.expect(0, "evolve --densities sets/three").stderr, "");
}

#[test]
fn what_a_set_does_not_have_is_named() {
    let scratch = with_tiny_set();
    let mut messages = String::new();
    let mut refused = |arguments: &str| {
        messages += &format!("$ {arguments}\n{}", scratch.expect(2, arguments).stderr);
    };
    for flags in ["--mu2 0.5", "--mu2 300", "--mu2 10 --x 1e-4", "--mu2 10 --x 0.1 --error-band"] {
        refused(&format!("evolve --densities sets/tiny {flags}"));
    }
    refused("evolve --densities sets/tiny/1");
    refused("predict small.ron --densities sets/tiny --mu-f 2");
    scratch.edit("small.ron", "run:", "densities: Lhapdf(\"sets/tiny\"), run:");
    refused("fit small.ron");
    for (old, new) in [("3 6 9", "3 6"), ("3 6", "3 six 9"), ("3 six 9\n", "")] {
        scratch.edit("sets/tiny/tiny_0000.dat", old, new);
        refused("evolve --densities sets/tiny");
    }
    insta::assert_snapshot!(messages);
}

/// The largest relative difference wherever x·f is above 1e-3.
fn worst_density(ours: &Value, theirs: &Value) -> f64 {
    let pairs = ours["points"].as_array().unwrap().iter().zip(theirs["points"].as_array().unwrap());
    let values = pairs.flat_map(|(a, b)| {
        DENSITIES.into_iter().chain(["alpha_s"]).map(|name| (number(&a[name]), number(&b[name])))
    });
    let (ours, theirs): (Vec<f64>, Vec<f64>) = values.filter(|pair| pair.1.abs() > 1e-3).unzip();
    worst_difference(&ours, &theirs)
}

const POINTS: &str = "--mu2 2,2.5,7,25,200,3e4,5e7 --x 3e-7,2e-5,0.0013,0.05,0.21,0.55,0.73";

#[test]
fn a_fit_becomes_a_set_that_gives_its_values_band_and_predictions_back() {
    let scratch = Scratch::with_fixture();
    let fit = scratch.json("fit small.ron --save fitted.ron");
    scratch.expect(0, "export small.ron --what lhapdf --to sets --name mine");
    let worst = worst_density(
        &scratch.json(&format!("evolve --densities sets/mine {POINTS}")),
        &scratch.json(&format!("evolve fitted.ron {POINTS}")),
    );
    assert!(worst < 1e-4, "{worst}");
    let band = &scratch.json("evolve --densities sets/mine --error-band --mu2 200 --x 0.05")["points"]
        [0]["error_bands"]["gluon"];
    assert!(
        (number(&band["plus"]) / number(&fit["densities"]["gluon"][27]["error"]) - 1.0).abs()
            < 1e-4,
        "{band}"
    );
    let predicted = scratch.json("predict small.ron --densities sets/mine --error-band");
    assert!(worst_difference(&column(&predicted, "sigma"), &column(&fit, "theory")) < 1e-4);
    for (bin, exact) in predicted["bins"].as_array().unwrap().iter().zip(column(&fit, "theory")) {
        assert!(
            ((number(&bin["sigma"]) - exact).abs() - number(&bin["projection_error"])).abs()
                < 5e-6 * exact,
            "{bin} against {exact}"
        );
        assert!(number(&bin["error_band"]["minus"]) > 0.01 * exact);
    }

    // As the start of a fit it ends where it began, and as the densities of a run it is stored with it.
    let session = String::from_utf8(scratch.read("small.ron")).unwrap();
    scratch
        .write("again.ron", session.replace("run:", "densities: Projected(\"sets/mine\"), run:"));
    let again = scratch.json("fit again.ron --dir runs/small --reference sets/mine");
    assert!(
        (number(&again["history"][0]) - number(&fit["chi2"])).abs() < 0.05
            && number(&again["projection"][0]["evolved"]) < 0.01,
        "{}",
        again["projection"]
    );
    assert!(
        (number(&again["densities"]["gluon"][27]["reference"]) / number(&band["central"]) - 1.0)
            .abs()
            < 1e-12
    );
    scratch.write(
        "own.ron",
        session
            .replace("run:", "densities: Lhapdf(\"sets/mine/1\"), run:")
            .replace("\"gluon.a\", \"gluon.c\"", ""),
    );
    scratch.expect(0, "run own.ron --events 2e4");
    let resumed = scratch.json("run own.ron --events 5e4");
    assert!(worst_difference(&column(&resumed, "sigma"), &column(&resumed, "direct")) < 1e-4);
}

#[test]
#[ignore = "needs Python with the package parton"]
fn an_independent_reader_gets_our_values_back() {
    let scratch = Scratch::new();
    let fit = scratch.json("fit hera-pdf --save fitted.ron --replicas 4");
    scratch.expect(0, "export hera-pdf --what lhapdf --to sets --name hessian");
    scratch.expect(
        0,
        "export hera-pdf --what lhapdf --to sets --overwrite --name replicas --replicas 4",
    );
    let read = |set: &str, member: usize, points: &Value| {
        scratch.write("points.json", points.to_string());
        let mut python = std::process::Command::new("python3");
        let output = python
            .arg(project("tests/read_with_parton.py"))
            .args(["sets", set, &member.to_string(), "points.json"])
            .current_dir(scratch.path(""))
            .output()
            .unwrap();
        serde_json::from_slice::<Value>(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
    };
    let ours = scratch.json(&format!("evolve fitted.ron {POINTS}"));
    let worst = worst_density(&read("hessian", 0, &ours), &ours);
    println!("parton is off by {worst:.1e} at most");
    assert!(worst < 1e-4);
    let at = scratch.json("evolve fitted.ron --mu2 200 --x 0.05");
    let gluon = |set, member| number(&read(set, member, &at)["points"][0]["gluon"]);
    let central = gluon("hessian", 0);
    let error =
        (1..=14).map(|member| (gluon("hessian", member) - central).powi(2)).sum::<f64>().sqrt();
    assert!((error / number(&fit["densities"]["gluon"][27]["error"]) - 1.0).abs() < 1e-3);
    let (replicas, expected) = (
        scratch.json("evolve --densities sets/replicas --error-band --mu2 200 --x 0.05"),
        &fit["replicas"]["densities"]["gluon"][27],
    );
    let ours =
        [gluon("replicas", 0), number(&replicas["points"][0]["error_bands"]["gluon"]["plus"])];
    assert!(
        worst_difference(&ours, &[number(&expected["value"]), number(&expected["error"])]) < 1e-4,
        "{ours:?} against {expected}"
    );
}

#[test]
#[ignore = "slow, and reads ../shared"]
fn published_sets_give_nlojets_cross_sections() {
    let scratch = Scratch::new();
    let set = sample("lhapdf/CT10nlo");
    scratch.expect(0, "run hera-jets");
    let document = scratch.json(&format!("predict hera-jets --densities {set}"));
    for name in ["h1-high-q2-dijets", "h1-high-q2-inclusive-jets", "zeus-dijets"] {
        let theirs: Vec<_> = rows_of("jets-nlojet", name)
            .iter()
            .map(|row| row.number("nlo_ct10nlo"))
            .map(|sigma| (sigma, 0.005 * sigma))
            .collect();
        assert_within_errors(name, &part(&document, name), ["sigma", "error"], &theirs);
    }
    // This one has two blocks, and is not smooth.
    let other = format!("Lhapdf(\"{}/1\")", sample("lhapdf/myNNPDF31_nlo_as_0118"));
    let session =
        crate::support::bundled("h1-dijets").replace("Builtin(\"herapdf20-nlo\")", &other);
    scratch.write("other.ron", session.replace("\"gluon.a\", \"gluon.c\"", ""));
    let own = scratch.json("run other.ron --events 1e6");
    let worst = worst_difference(&column(&own, "sigma"), &column(&own, "direct"));
    println!("a replica of NNPDF3.1: {worst:.1e} from direct");
    assert!(worst < 2e-4);
}
