//! PineAPPL grids, out and in, against that library's own convolution.

use std::collections::{BTreeSet, HashMap};

use pineappl::boc::Order;
use pineappl::convolutions::{Conv, ConvType, ConvolutionCache};
use pineappl::grid::Grid;

use crate::support::{Scratch, bundled, column, edited, number, project, sample, worst_difference};

fn read(scratch: &Scratch, name: &str) -> Grid {
    Grid::read(&scratch.read(name)[..]).unwrap()
}

/// The library's convolution through NLO, with the densities of `session` as `evolve` prints them.
fn convolved(scratch: &Scratch, grid: &Grid, session: &str, [mu_r, mu_f]: [f64; 2]) -> Vec<f64> {
    let convolve = |density: &mut dyn FnMut(i32, f64, f64) -> f64,
                    alpha_s: &mut dyn FnMut(f64) -> f64| {
        let mut cache = ConvolutionCache::new(
            vec![Conv::new(ConvType::UnpolPDF, 2212)],
            vec![density],
            alpha_s,
        );
        grid.convolve(
            &mut cache,
            &Order::create_mask(grid.orders(), 2, 0, true),
            &[],
            &[],
            &[(mu_r, mu_f, 1.0)],
        )
    };
    // A first pass finds where the densities are needed.
    let mut xs = BTreeSet::new();
    let mut scales = BTreeSet::new();
    let mut coupling_scales = BTreeSet::new();
    convolve(
        &mut |_, x, mu2| f64::from(xs.insert(x.to_bits()) | scales.insert(mu2.to_bits())),
        &mut |mu2| f64::from(coupling_scales.insert(mu2.to_bits())),
    );
    let listed = |all: &BTreeSet<u64>| {
        all.iter().map(|&bits| f64::from_bits(bits).to_string()).collect::<Vec<_>>().join(",")
    };
    let evolved = |scales, xs: &str| {
        let mut document =
            scratch.json(&format!("evolve {session} --mu2 {} --x {xs}", listed(scales)));
        let points = serde_json::from_value::<Vec<serde_json::Value>>(document["points"].take())
            .unwrap()
            .into_iter();
        points
            .map(|point| (["mu2", "x"].map(|name| number(&point[name]).to_bits()), point))
            .collect::<HashMap<_, _>>()
    };
    let densities = evolved(&scales, &listed(&xs));
    let couplings = evolved(&coupling_scales, "1");
    let mut density = |parton: i32, x: f64, mu2: f64| {
        let of = |name: &str| number(&densities[&[mu2, x].map(f64::to_bits)][name]);
        let sea = ["d_bar", "u_bar", "strange", "charm", "bottom"]
            .get((parton.unsigned_abs() as usize).wrapping_sub(1));
        let valence = [(21, "gluon"), (1, "d_valence"), (2, "u_valence")]
            .into_iter()
            .find(|&(own, _)| own == parton);
        sea.map_or(0.0, |name| of(name)) + valence.map_or(0.0, |(_, name)| of(name))
    };
    convolve(&mut density, &mut |mu2| number(&couplings[&[mu2, 1.0].map(f64::to_bits)]["alpha_s"]))
}

/// Exports `measurement` from the run of `session`, and imports it again.
fn there_and_back(scratch: &Scratch, session: &str, measurement: &str) {
    scratch.expect(0, &format!("export {session} --what pineappl --to grids"));
    let file = format!("grids/{measurement}.pineappl.lz4");
    let text = String::from_utf8(scratch.read(session)).unwrap();
    scratch.write(
        "back.ron",
        format!(
            "{}measurements: [Grid(file: {file:?})])",
            &text[..text.find("measurements:").unwrap()]
        ),
    );
    for [mu_r, mu_f] in [[1.0, 1.0], [2.0, 0.5], [0.5, 1.0]] {
        let [ours, back] = [session, "back.ron"]
            .map(|session| scratch.json(&format!("predict {session} --mu-r {mu_r} --mu-f {mu_f}")));
        let theirs = convolved(scratch, &read(scratch, &file), session, [mu_r, mu_f]);
        let [exported, imported] =
            [&ours, &back].map(|document| worst_difference(&column(document, "sigma"), &theirs));
        println!(
            "μR×{mu_r} μF×{mu_f}: the library is {exported:.1e} from the run, and {imported:.1e} from the imported grid"
        );
        assert!(exported < 1e-4 && imported < 1e-5);
        assert!(worst_difference(&column(&back, "gluon_lo"), &column(&ours, "gluon_lo")) < 1e-5);
    }
}

#[test]
fn a_run_becomes_a_grid_with_its_scale_dependence() {
    let scratch = Scratch::new();
    scratch.write("s.ron", edited(&bundled("tour"), "BinCentre", "Dynamic(q2: 0.5, pt2: 0.5)"));
    scratch.expect(0, "run s.ron --events 1e5");
    there_and_back(&scratch, "s.ron", "anti-kt");
    let grid = read(&scratch, "grids/anti-kt.pineappl.lz4");
    assert_eq!(grid.bwfl().bins()[1].limits(), [(100.0, 300.0), (12.0, 25.0)]);
    assert!(grid.metadata()["x2_label"] == "pT" && grid.metadata()["runcard"].contains("AntiKt"));
}

#[test]
#[ignore = "slow"]
fn the_main_job_becomes_a_grid() {
    let scratch = Scratch::new();
    scratch.write("s.ron", bundled("h1-dijets"));
    scratch.expect(0, "run s.ron --events 1e6");
    there_and_back(&scratch, "s.ron", "h1-high-q2-dijets");
}

/// With the fixture's run as a grid, and `grid.ron`, which fits it.
fn with_grid() -> Scratch {
    let scratch = Scratch::with_fixture();
    scratch.expect(0, "export small.ron --what pineappl --to grids");
    let measurement = "Grid(file: \"grids/four-bins.pineappl.lz4\", data: \"small.csv\")";
    scratch.write(
        "grid.ron",
        format!("Session(measurements: [{measurement}], fit: (free: [\"gluon.a\", \"gluon.c\"]))"),
    );
    scratch
}

#[test]
fn an_imported_grid_is_inspected_and_fitted_like_a_run() {
    let scratch = with_grid();
    let [own, imported] =
        ["small.ron", "grid.ron"].map(|session| scratch.json(&format!("fit {session}")));
    assert!(worst_difference(&column(&imported, "theory"), &column(&own, "theory")) < 1e-4);
    assert!(
        (number(&imported["parameters"][1]["error"]) / number(&own["parameters"][1]["error"])
            - 1.0)
            .abs()
            < 1e-3
    );
    assert_eq!(
        scratch.json("converge grid.ron")["bins"][3]["limits"],
        serde_json::json!([[150.0, 200.0], [30.0, 50.0]])
    );
    insta::assert_snapshot!(scratch.expect(0, "predict grid.ron").stdout);
}

#[test]
fn what_cannot_be_used_of_a_grid_is_said() {
    const FILE: &str = "grids/four-bins.pineappl.lz4";
    let scratch = with_grid();
    let whole = scratch.read(FILE);
    let grid = read(&scratch, FILE);
    let changed = |change: &dyn Fn(&mut Grid)| {
        let mut grid = grid.clone();
        let mut bytes = Vec::new();
        change(&mut grid);
        grid.write(&mut bytes).unwrap();
        bytes
    };
    let empty = |grid: &mut Grid| {
        use pineappl::boc::Kinematics::{Scale, X};
        let hadrons = vec![Conv::new(ConvType::UnpolPDF, 2212); 2];
        let axis = grid.interpolations()[1].clone();
        let channels = vec![pineappl::channel![1.0 * (21, 21)]];
        let axes = [grid.interpolations(), &[axis]].concat();
        *grid = Grid::new(
            grid.bwfl().clone(),
            grid.orders().to_vec(),
            channels,
            *grid.pid_basis(),
            hadrons,
            axes,
            vec![Scale(0), X(0), X(1)],
            grid.scales().clone(),
        );
    };
    for (bytes, status, message) in [
        (changed(&empty), 2, "it is empty"),
        (
            changed(&|grid| grid.convolutions_mut()[0] = Conv::new(ConvType::PolPDF, 2212)),
            2,
            "polarised",
        ),
        (
            changed(&|grid| grid.orders_mut()[2].alphas = 4),
            0,
            "its orders αs^4 α^2 are electroweak or beyond NNLO",
        ),
        (changed(&|grid| grid.delete_orders(&[2, 3])), 0, "no scale logarithms"),
        (changed(&|grid| grid.delete_orders(&[0, 1, 2])), 2, "only scale logarithms"),
        (changed(&|grid| grid.delete_bins(&[0])), 2, "the grid has no such bin"),
        (changed(&|_| {})[..2000].to_vec(), 2, "cannot be read as a grid"),
        (whole[..whole.len() / 2].to_vec(), 2, "cannot read"),
        (b"PineAPPL".to_vec(), 2, "not a PineAPPL grid"),
    ] {
        scratch.write(FILE, bytes);
        let said = scratch.expect(status, "predict grid.ron").stderr;
        assert!(said.contains(message) && !said.contains("panicked"), "{said}");
    }
}

#[test]
fn missing_logarithms_of_the_renormalisation_scale_follow_from_the_born_term() {
    const FILE: &str = "grids/four-bins.pineappl.lz4";
    const COMMAND: &str = "predict grid.ron --mu-r 2 --mu-f 0.5";
    let scratch = with_grid();
    let whole = column(&scratch.json(COMMAND), "sigma");
    let mut grid = read(&scratch, FILE);
    grid.delete_orders(&[grid.orders().iter().position(|order| order.logxir == 1).unwrap()]);
    let mut bytes = Vec::new();
    grid.write(&mut bytes).unwrap();
    scratch.write(FILE, bytes);
    assert!(worst_difference(&column(&scratch.json(COMMAND), "sigma"), &whole) < 1e-9);
    assert!(scratch.expect(0, COMMAND).stderr.contains("no scale logarithms of μR"));
}

#[test]
fn a_second_file_adds_nnlo_with_the_logarithms_that_it_lacks() {
    let scratch = with_grid();
    // The weights of NLO stand in for those of NNLO.
    let mut part = read(&scratch, "grids/four-bins.pineappl.lz4");
    part.delete_orders(&[0, 2, 3]);
    part.orders_mut()[0].alphas = 3;
    let mut bytes = Vec::new();
    part.write(&mut bytes).unwrap();
    scratch.write("part", bytes);
    let predict = |fields: &str, alpha_s: f64, flags: &str| {
        let grid = format!("Grid(files: [\"part\", \"grids/four-bins.pineappl.lz4\"], {fields})");
        let fit = format!("(values: {{\"alpha_s\": {alpha_s}}})");
        scratch.write(
            "s.ron",
            format!("Session(theory: (order: NNLO), measurements: [{grid}], fit: {fit})"),
        );
        column(&scratch.json(&format!("predict s.ron {flags}")), "sigma")
    };
    let [nlo, nnlo] = ["order: NLO", ""].map(|fields| predict(fields, 0.118, ""));
    let correction = convolved(&scratch, &part, "s.ron", [1.0, 1.0]);
    let expected: Vec<f64> = nlo.iter().zip(correction).map(|(nlo, more)| nlo + more).collect();
    assert!(worst_difference(&nnlo, &expected) < 1e-5 && worst_difference(&nnlo, &nlo) > 1e-3);
    // What is left of the dependence on μR is of relative order αs³.
    let [small, large] = [0.02, 0.04]
        .map(|alpha_s| predict("", alpha_s, "--mu-r 2")[1] / predict("", alpha_s, "")[1] - 1.0);
    assert!((large / small - 8.0).abs() < 2.0, "{small} and {large}");
}

/// A grid of PineAPPL 0.8 without a header, with one weight, and `s.ron`, which names it.
fn with_early_grid() -> (Scratch, Vec<u8>) {
    let scratch = Scratch::new();
    let bytes = std::fs::read(project("tests/fixtures/foreign/early.pineappl")).unwrap();
    scratch.write("s.ron", "Session(measurements: [Grid(file: \"g.pineappl\")])");
    scratch.write("g.pineappl", &bytes);
    (scratch, bytes)
}

#[test]
fn the_early_layout_is_read_with_and_without_a_header() {
    let (scratch, bytes) = with_early_grid();
    let expected = convolved(&scratch, &read(&scratch, "g.pineappl"), "s.ron", [1.0, 1.0]);
    assert!((expected[0] - 0.66628).abs() < 1e-5);
    for header in [&b""[..], b"PineAPPL\0\0\0\0\0\0\0\0"] {
        scratch.write("g.pineappl", [header, &bytes].concat());
        assert!(
            worst_difference(&column(&scratch.json("predict s.ron"), "sigma"), &expected) < 1e-5
        );
    }
}

#[test]
fn a_corrupt_length_is_refused_or_leaves_the_result() {
    let (scratch, early) = with_early_grid();
    let mut current = Vec::new();
    read(&scratch, "g.pineappl").write(&mut current).unwrap();
    for bytes in [early, current] {
        // Every length in these files is a small number in 8 bytes.
        let is_small = |word: &[u8]| (1..64).contains(&word[0]) && word[1..] == [0; 7];
        let mut refused = 0;
        for (offset, _) in bytes.windows(8).enumerate().filter(|(_, word)| is_small(word)) {
            let mut corrupt = bytes.clone();
            corrupt[offset + 5] = 0x7f;
            scratch.write("g.pineappl", corrupt);
            let outcome = scratch.command("predict s.ron").output().unwrap();
            match outcome.status.code() {
                Some(2) => refused += 1,
                // The number was an unused parameter for filling, or the last digits of a float.
                Some(0) if String::from_utf8_lossy(&outcome.stdout).contains("0.66628") => {}
                _ => panic!("byte {offset}: {outcome:?}"),
            }
        }
        assert!(refused > 20, "{refused}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn with_two_hadrons_the_contour_sum_is_the_librarys_sum_over_the_nodes() {
    let scratch = Scratch::new();
    for name in ["lhcb-wplus", "ttbar-8tev-total-converted"] {
        let file = sample(&format!("pineappl/{name}.pineappl.lz4"));
        scratch.write("s.ron", format!("Session(measurements: [Grid(file: {file:?})])"));
        let ours = column(&scratch.json("predict s.ron"), "sigma");
        let theirs = convolved(&scratch, &read(&scratch, &file), "s.ron", [1.0, 1.0]);
        let worst = worst_difference(&ours, &theirs);
        println!("{name}: off by {worst:.1e} at most");
        assert!(worst < 1e-6);
    }
}

#[test]
#[ignore = "reads ../shared"]
fn a_published_grid_gives_the_librarys_convolution() {
    let scratch = Scratch::new();
    let file = sample("pineappl/HERA_CC_318GEV_EM_SIGMARED.pineappl.lz4");
    scratch.write("s.ron", format!("Session(measurements: [Grid(file: {file:?})])"));
    for [mu_r, mu_f] in [[1.0, 1.0], [0.5, 2.0]] {
        let ours =
            column(&scratch.json(&format!("predict s.ron --mu-r {mu_r} --mu-f {mu_f}")), "sigma");
        let worst = worst_difference(
            &ours,
            &convolved(&scratch, &read(&scratch, &file), "s.ron", [mu_r, mu_f]),
        );
        println!("{} bins off by {worst:.1e} at most", ours.len());
        assert!(worst < 1e-4 && ours.len() == 42);
    }
}
