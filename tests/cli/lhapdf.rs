//! LHAPDF sets, in and out.

use serde_json::Value;

use crate::references::{assert_within_errors, part, rows_of};
use crate::support::{Scratch, column, number, project, sample, worst_difference};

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

#[test]
fn a_coupling_from_an_equation_or_a_formula_is_that_of_the_bundled_densities() {
    let scratch = with_tiny_set();
    let info = String::from_utf8(scratch.read("sets/tiny/tiny.info"))
        .unwrap()
        .replace("MBottom: 4", "MBottom: 4.5");
    for (keys, bundled) in [
        ("ode\nAlphaS_MZ: 0.118", "herapdf20-nlo"),
        ("analytic\nAlphaS_Lambda4: 0.2\nAlphaS_Lambda5: 0.131", "grv94-nlo"),
    ] {
        scratch.write(
            "sets/tiny/tiny.info",
            info.replace("ipol", &format!("{keys}\nAlphaS_OrderQCD: 2")),
        );
        let [ours, theirs] = ["sets/tiny", bundled].map(|name| {
            let points = scratch.json(&format!("evolve --mu2 3,19,200 --x 0.1 --densities {name}"))
                ["points"]
                .take();
            [0, 1, 2].map(|point| number(&points[point]["alpha_s"]))
        });
        assert!(worst_difference(&ours, &theirs) < 1e-6, "{ours:?} against {theirs:?}");
    }
}

#[test]
fn what_a_set_does_not_have_is_named() {
    let (scratch, mut messages) = (with_tiny_set(), String::new());
    let mut refused = |arguments: &str| {
        messages += &format!("$ {arguments}\n{}", scratch.expect(2, arguments).stderr)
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
    let (scratch, set) = (Scratch::new(), sample("lhapdf/CT10nlo"));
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
