//! fastNLO tables of our own, against sums over their nodes that are written out here.

use std::f64::consts::TAU;
use std::io::Write;

use serde_json::Value;

use crate::support::{Scratch, column, edited, number, project, reference, worst_difference};

const MARK: &str = "1234567890\n";

fn fixture(name: &str) -> String {
    std::fs::read_to_string(project(&format!("tests/fixtures/foreign/{name}.tab"))).unwrap()
}

/// With both fixtures, and `s.ron`, whose one grid has these `fields`.
fn with_grid(fields: &str) -> Scratch {
    let scratch = Scratch::new();
    for name in ["collider", "flexible"] {
        scratch.write(&format!("{name}.tab"), fixture(name));
    }
    set_grid(&scratch, fields);
    scratch
}

fn set_grid(scratch: &Scratch, fields: &str) {
    scratch.write("s.ron", format!("Session(measurements: [Grid({fields})])"));
}

fn sigmas(scratch: &Scratch, flags: &str) -> Vec<f64> {
    column(&scratch.json(&format!("predict s.ron {flags}")), "sigma")
}

/// The densities at two momentum fractions, and αs.
fn evolved(scratch: &Scratch, scale2: f64, [low, high]: [f64; 2]) -> [Value; 2] {
    let document = scratch.json(&format!("evolve s.ron --mu2 {scale2} --x {low},{high}"));
    [0, 1].map(|point| document["points"][point].clone())
}

fn coupling(scratch: &Scratch, scale2: f64) -> f64 {
    number(&evolved(scratch, scale2, [0.1, 0.2])[0]["alpha_s"]) / TAU
}

/// For a bin of `collider.tab`: αs/2π, and the sums over its cells with weights 1 + cell + 3·channel
/// for gg + ug, and for uu. The second hadron is an antiproton, whose ū is the proton's u.
fn collider_bin(scratch: &Scratch, bin: u8, [mu_r, mu_f]: [f64; 2]) -> (f64, [f64; 2]) {
    let scale = 60.0 * 2f64.powi(bin.into());
    let at = evolved(scratch, (mu_f * scale).powi(2), [0.05, 0.2].map(|x| x * f64::from(bin + 1)));
    let gluon = |node: usize| number(&at[node]["gluon"]);
    let up = |node: usize| number(&at[node]["u_valence"]) + number(&at[node]["u_bar"]);
    let mut sums = [0.0; 2];
    for (weight, i, j) in [(1.0, 0, 0), (2.0, 1, 0), (3.0, 1, 1)] {
        sums[0] += (weight * gluon(i) + (weight + 3.0) * up(i)) * gluon(j);
        sums[1] += (weight + 3.0) * up(i) * up(j);
    }
    (coupling(scratch, (mu_r * scale).powi(2)), sums)
}

#[test]
fn two_hadrons_on_the_contour_give_the_sum_over_the_nodes() {
    let scratch = with_grid("file: \"collider.tab\"");
    for factors @ [mu_r, mu_f] in [[1.0, 1.0], [0.7, 2.0]] {
        let ours = scratch.json(&format!("predict s.ron --mu-r {mu_r} --mu-f {mu_f}"));
        for bin in 0..3 {
            let (a, [with_gluon, quarks]) = collider_bin(&scratch, bin, factors);
            let born = 1000.0 * a * a;
            let logarithm = 2.0 * 23.0 / 6.0 * 2.0 * (mu_r / mu_f).ln();
            let all = born * (1.0 + a * (3.0 * mu_f + logarithm));
            let theirs =
                [all * (with_gluon + quarks), all * with_gluon, born * (with_gluon + quarks)];
            let own = ["sigma", "gluon", "lo"].map(|field| column(&ours, field)[usize::from(bin)]);
            assert!(worst_difference(&own, &theirs) < 1e-6, "{own:?} against {theirs:?}");
        }
    }
    let steps = &scratch.json("converge s.ron")["bins"][0]["steps"];
    let sums: Vec<f64> =
        steps.as_array().unwrap().iter().map(|step| number(&step["sigma"])).collect();
    let [first, last] = [sums[0], sums[sums.len() - 1]].map(|sum| sum / sigmas(&scratch, "")[0]);
    assert!((first - 1.0).abs() > 0.01 && (last - 1.0).abs() < 1e-12);
}

#[test]
fn threshold_terms_and_stored_factors_are_used_on_request() {
    let scratch = with_grid("file: \"collider.tab\"");
    let plain = sigmas(&scratch, "");
    set_grid(&scratch, "file: \"collider.tab\", threshold_terms: true, stored_factors: true");
    let expected = [(0, 1.1), (1, 1.05), (2, 1.02)].map(|(bin, factor)| {
        let (a, sums) = collider_bin(&scratch, bin, [1.0, 1.0]);
        factor * (plain[usize::from(bin)] + 20000.0 * a.powi(4) * (sums[0] + sums[1]))
    });
    assert!(worst_difference(&sigmas(&scratch, ""), &expected) < 1e-6);
    let said = scratch.expect(2, "predict s.ron --mu-r 2").stderr;
    assert!(said.contains("the factors 1 on μF, with the same factor on μR"), "{said}");
}

#[test]
fn flexible_scales_are_chosen_after_the_fact() {
    let scratch =
        with_grid("file: \"flexible.tab\", scale: (s2: 2), factorisation_scale: (s1: 0.5, s2: 1)");
    let mut orders = [0.0; 2];
    for (node, pt2) in [(0.0, 64.0), (1.0, 225.0)] {
        let [mu_r2, mu_f2] = [2.0 * pt2, 0.5 * 169.0 + pt2];
        let a = coupling(&scratch, mu_r2);
        for (cell, at) in (0..).zip(evolved(&scratch, mu_f2, [0.02, 0.1])) {
            let of = |name: &str| number(&at[name]);
            let up = of("u_valence") + 2.0 * (of("u_bar") + of("charm"));
            let down = of("d_valence") + 2.0 * (of("d_bar") + of("strange") + of("bottom"));
            for (channel, density) in [(0.0, (4.0 * up + down) / 9.0), (1.0, of("gluon"))] {
                // The weights are in fb, and the logarithms are those of μ²/Q².
                let weight = 10000.0 * (1.0 + f64::from(cell) + 2.0 * channel + node);
                let [of_f, of_r] = [10.0, 19.0].map(|divisor| f64::floor(2.0 * weight / divisor));
                let logarithms = of_f * (mu_f2 / 169.0).ln() + of_r * (mu_r2 / 169.0).ln();
                orders[0] += 1e-3 * a * weight * density;
                orders[1] += 1e-3 * a * a * (2.0 * weight + logarithms) * density;
            }
        }
    }
    let ours = &scratch.json("predict s.ron")["bins"][0];
    let expected = [orders[0] + orders[1], orders[0], (0.01 * orders[0]).hypot(0.02 * orders[1])];
    assert!(
        worst_difference(&["sigma", "lo", "error"].map(|name| number(&ours[name])), &expected)
            < 1e-6
    );
}

/// `collider.tab` with only the block that has this index.
fn part_of_collider(index: usize) -> String {
    let whole = edited(&fixture("collider"), "collider\n4\n", "collider\n1\n");
    let pieces: Vec<&str> = whole.split(MARK).collect();
    ["", pieces[1], pieces[2], pieces[3 + index], "", ""].join(MARK)
}

#[test]
fn the_parts_of_a_calculation_add_up_however_they_are_saved() {
    const FLAGS: &str = "--mu-r 0.5 --mu-f 2";
    let scratch = with_grid("file: \"collider.tab\"");
    let whole = sigmas(&scratch, FLAGS);
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(part_of_collider(0).as_bytes()).unwrap();
    scratch.write("born", packed.finish().unwrap());
    scratch
        .write("correction", format!("\u{feff}{}\r\n", part_of_collider(1).replace('\n', " \r\n")));
    set_grid(&scratch, "files: [\"correction\", \"born\"]");
    assert!(worst_difference(&sigmas(&scratch, FLAGS), &whole) < 1e-12);
    set_grid(&scratch, "file: \"correction\"");
    assert!(scratch.expect(0, "predict s.ron").stderr.contains("there is no LO term"));
    assert!(scratch.expect(2, "predict s.ron --order LO").stderr.contains("has nothing at LO"));
}

#[test]
fn a_measurement_may_stop_at_its_own_order() {
    let scratch = with_grid("file: \"collider.tab\"");
    let born = column(&scratch.json("predict s.ron"), "lo");
    set_grid(&scratch, "file: \"collider.tab\", order: LO");
    assert!(worst_difference(&sigmas(&scratch, ""), &born) < 1e-6);
}

#[test]
fn what_a_table_cannot_give_is_refused() {
    let scratch = with_grid("");
    let whole = fixture("collider");
    scratch.write("cut.tab", &whole[..whole.find("3000\n").unwrap()]);
    scratch.write("count.tab", edited(&whole, "1960\n2\n3\n", "1960\n2\n3000000000000\n"));
    scratch.write("weight.tab", edited(&whole, "\n4000\n", "\nnan\n"));
    scratch.write("pion.tab", whole.replace("-2212", "211"));
    let cases = [
        ("file: \"collider.tab\"", "--mu-f 0.5"),
        ("file: \"collider.tab\"", "--scale-band"),
        ("file: \"collider.tab\", scale: (s1: 1)", ""),
        ("file: \"flexible.tab\", scale: (s1: 0)", ""),
        ("file: \"flexible.tab\", threshold_terms: true", ""),
        ("files: [\"collider.tab\", \"flexible.tab\"]", ""),
        ("files: [\"collider.tab\", \"./collider.tab\"]", ""),
        ("name: \"none\"", ""),
        ("file: \"cut.tab\"", ""),
        ("file: \"count.tab\"", ""),
        ("file: \"weight.tab\"", ""),
        ("file: \"pion.tab\"", ""),
    ];
    let said = cases.map(|(fields, flags)| {
        set_grid(&scratch, fields);
        format!(
            "Grid({fields}) {flags}\n{}",
            scratch.expect(2, &format!("predict s.ron {flags}")).stderr
        )
    });
    insta::assert_snapshot!(said.join("\n"));
}

/// Writes `data.csv` with the `sigmas` and errors of 1%.
fn write_data(scratch: &Scratch, sigmas: &[f64]) {
    let rows = (1..).zip(sigmas).map(|(bin, sigma)| format!("{bin},{sigma},1\n"));
    scratch.write("data.csv", format!("bin,sigma,stat\n{}", rows.collect::<String>()));
}

#[test]
fn a_fit_with_two_hadrons_has_the_errors_that_finite_differences_give() {
    let scratch = with_grid("");
    let session = |values: &str| {
        let grid = "Grid(file: \"collider.tab\", data: \"data.csv\")";
        scratch.write(
            "s.ron",
            format!("Session(measurements: [{grid}], fit: (values: {{{values}}}))"),
        );
    };
    for (name, truth) in [("gluon.c", 7.5), ("u_valence.c", 4.4), ("alpha_s", 0.1165)] {
        set_grid(&scratch, "file: \"collider.tab\"");
        write_data(&scratch, &sigmas(&scratch, ""));
        let at = |value: f64| {
            session(&format!("{name:?}: {value}"));
            sigmas(&scratch, "")
        };
        let step = 2e-3 * truth;
        let slopes = at(truth + step).into_iter().zip(at(truth - step));
        let curvature: f64 =
            slopes.map(|(up, down)| ((up / down).ln() / (0.02 * step)).powi(2)).sum();
        write_data(&scratch, &at(truth));
        session("");
        let fitted = &scratch.json(&format!("fit s.ron --free {name}"))["parameters"][0];
        let ours = ["value", "error"].map(|field| number(&fitted[field]));
        assert!(
            worst_difference(&ours, &[truth, curvature.sqrt().recip()]) < 1e-3,
            "{name}: {ours:?}"
        );
    }
}

#[test]
fn inspect_says_what_a_file_holds() {
    let scratch = Scratch::with_fixture();
    scratch.write("collider.tab", fixture("collider"));
    scratch.expect(0, "export small.ron --what pineappl --to grids");
    let set = project("tests/fixtures/foreign/tiny").display().to_string();
    let files = ["collider.tab", "grids/four-bins.pineappl.lz4", "runs/small", &set];
    let said = files.map(|file| scratch.expect(0, &format!("inspect {file}")).stdout).join("\n");
    let lasting =
        said.lines().filter(|line| !line.contains("version:") && !line.contains("generator"));
    insta::assert_snapshot!(lasting.collect::<Vec<_>>().join("\n"));
    assert_eq!(column(&scratch.json("inspect collider.tab"), "size"), [50.0, 100.0, 200.0]);
    assert!(scratch.expect(2, "inspect small.csv").stderr.contains("nor a fastNLO table"));
}

#[test]
fn bins_may_be_divided_by_a_total() {
    let scratch = with_grid("file: \"collider.tab\"");
    let plain = sigmas(&scratch, "");
    let total = 50.0 * plain[0] + 100.0 * plain[1] + 200.0 * plain[2];
    let shares: Vec<f64> = plain.iter().map(|sigma| sigma / total).collect();
    // The same table, with its results in fb.
    scratch.write("fb.tab", edited(&fixture("collider"), "\n12\n", "\n15\n"));
    for total in ["Sum", "File(\"fb.tab\")"] {
        set_grid(&scratch, &format!("file: \"collider.tab\", normalised_to: {total}"));
        assert!(worst_difference(&sigmas(&scratch, ""), &shares) < 1e-6);
    }
}

#[test]
fn bins_may_be_divided_by_the_inclusive_cross_section() {
    const BEAMS: &str = "beams: (lepton: 27.6, proton: 920), event_cuts: (y: (0.2, 0.7))";
    let scratch = with_grid("file: \"flexible.tab\"");
    let plain = sigmas(&scratch, "");
    set_grid(&scratch, &format!("file: \"flexible.tab\", normalised: true, {BEAMS}"));
    let inclusive = plain[0] / sigmas(&scratch, "")[0];
    let mut rows = reference("normalisation-hoppet").into_iter();
    let first_bin = rows.find(|row| row.text("densities") == "herapdf20-nlo").unwrap();
    assert!((inclusive / first_bin.number("nlo") - 1.0).abs() < 5e-4, "{inclusive}");
    // A grid that stops at a lower order than the session is divided by the inclusive one of that order.
    set_grid(&scratch, "file: \"flexible.tab\", order: LO");
    let born = sigmas(&scratch, "")[0];
    set_grid(&scratch, &format!("file: \"flexible.tab\", order: LO, normalised: true, {BEAMS}"));
    let inclusive = born / sigmas(&scratch, "")[0];
    assert!((inclusive / first_bin.number("lo") - 1.0).abs() < 5e-4, "{inclusive}");
    for (fields, message) in [
        ("normalised: true".to_owned(), "needs the beams"),
        (format!("normalised: true, {}", BEAMS.replace("920", "820")), "but the table 319.0 GeV"),
        (BEAMS.to_owned(), "do not change a grid"),
    ] {
        set_grid(&scratch, &format!("file: \"flexible.tab\", {fields}"));
        let said = scratch.expect(2, "predict s.ron").stderr;
        assert!(said.contains(message), "{said}");
    }
}
