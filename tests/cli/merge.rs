use serde_json::Value;

use crate::support::{
    Scratch, bundled, column, edited, number, project, pulls, root_mean_square, worst_difference,
};

fn shards(count: usize, flags: &str) -> (Scratch, String) {
    let scratch = Scratch::new();
    for shard in 1..=count {
        scratch.expect(0, &format!("run tour --shard {shard}/{count} {flags}"));
    }
    (scratch, (1..=count).map(|shard| format!("runs/tour/shard-{shard} ")).collect())
}

#[test]
fn equal_shards_add_up_to_their_mean_and_the_sum_can_go_on() {
    let (scratch, all) = shards(3, "--events 2e5");
    let each: Vec<Value> = all
        .split_whitespace()
        .map(|dir| scratch.json(&format!("predict tour --dir {dir}")))
        .collect();
    assert!(
        each[0]["bins"] != each[1]["bins"]
            && pulls(&each[0], &each[1]).iter().all(|pull| pull.abs() < 4.0)
    );
    assert_eq!(
        scratch.json(&format!("merge {all} --dir runs/tour"))["outliers"],
        serde_json::json!([])
    );
    let sum = scratch.json("predict tour");
    assert_eq!(sum["events"], 600_000);
    let over_shards = |field, f: fn(&[f64]) -> f64| {
        [0, 1].map(|bin| f(&each.iter().map(|one| column(one, field)[bin]).collect::<Vec<_>>()))
    };
    assert!(
        worst_difference(
            &column(&sum, "sigma"),
            &over_shards("sigma", |all| all.iter().sum::<f64>() / 3.0)
        ) < 1e-6
    );
    assert!(
        worst_difference(
            &column(&sum, "error"),
            &over_shards("error", |all| root_mean_square(all) / 3f64.sqrt())
        ) < 1e-3
    );

    // Merging again is harmless, until the sum has events of its own.
    scratch.expect(0, &format!("merge {all} --dir runs/tour"));
    assert_eq!(scratch.json("run tour --events 7e5")["events"], 700_000);
    assert!(
        scratch
            .expect(2, &format!("merge {all} --dir runs/tour"))
            .stderr
            .contains("events that the sum lacks")
    );
    let kept = scratch.json(&format!("merge {all} --dir runs/tour --keep"));
    assert!(kept["events"] == 700_000 && kept["kept_events"] == 100_000, "{kept}");
}

#[test]
fn a_merge_can_wait_for_the_run_that_it_adds_to() {
    let (scratch, all) = shards(2, "--events 2e4");
    let _local = scratch.spawn("run tour --precision 1e-5 --threads 1");
    scratch.wait_for("tour", |status| status["stored_events"].as_u64() > Some(0));
    scratch.expect(1, &format!("merge {all} --dir runs/tour --keep"));
    let mut merge = scratch.spawn(&format!("merge {all} --dir runs/tour --keep --wait"));
    scratch.expect(0, "steer tour --stop");
    assert!(merge.0.wait().unwrap().success());
    assert_eq!(scratch.json("status tour")["runs"][0]["unmerged_events"], 0);
}

#[test]
fn other_physics_and_repeated_events_are_refused() {
    let (scratch, all) = shards(2, "--events 2e4");
    scratch.expect(0, &format!("merge {all} --dir sum"));
    scratch.write("cut.ron", edited(&bundled("tour"), "radius: 0.6", "radius: 0.7"));
    scratch.write("gluon.ron", edited(&bundled("tour"), "a: 3.0", "a: 2.0"));
    for session in ["cut", "gluon"] {
        scratch.expect(0, &format!("run {session}.ron --events 2e4"));
    }
    for (other, message) in [
        ("runs/cut", "measurements[0].algorithm.radius is 0.7 here, but 0.6 in runs/tour/shard-1"),
        ("runs/gluon", "gluon[0].a is 2.0 here"),
        ("runs/tour/shard-2", "the same events as runs/tour/shard-2 (seed 1, shard 2)"),
        ("sum", "the same events as runs/tour/shard-1"),
        ("nowhere", "there are no moments stored here"),
    ] {
        let outcome = scratch.expect(2, &format!("merge {all} {other} --dir out"));
        assert!(outcome.stderr.contains(message) && !scratch.path("out").exists(), "{outcome:?}");
    }
}

/// Raises the first bin's direct result in a run's file, as one large weight would.
fn spoil(scratch: &Scratch, name: &str) {
    let bytes = scratch.read(name);
    let [first, header, body] = bytes.splitn(3, |&byte| byte == b'\n').collect::<Vec<_>>()[..]
    else {
        panic!()
    };
    let mut header: Value = serde_json::from_slice(header).unwrap();
    let tally = &mut header["tallies"][0];
    let weight = number(&tally["sum"]);
    (tally["sum"], tally["variance"]) =
        ((2.0 * weight).into(), (number(&tally["variance"]) + weight * weight).into());
    let spoilt =
        [first, b"\n", header.to_string().as_bytes(), b"\n", &body[..body.len() - 4]].concat();
    scratch.write(name, [&spoilt[..], &crc32fast::hash(&spoilt).to_le_bytes()].concat());
}

#[test]
fn an_outlier_is_reported_and_dropped_only_when_asked() {
    let (scratch, all) = shards(5, "--events 1e5");
    spoil(&scratch, "runs/tour/shard-4/moments.mellin");
    let kept = scratch.json(&format!("merge {all} --dir kept"));
    assert!(
        matches!(&kept["outliers"].as_array().unwrap()[..], [one] if one["directory"] == "runs/tour/shard-4" && one["bin"] == 1),
        "{kept}"
    );
    assert_eq!(kept["events"], 500_000);
    assert_eq!(
        scratch.json(&format!("merge {all} --dir dropped --drop-outliers"))["events"],
        400_000
    );
}

#[test]
#[ignore = "slow"]
fn over_30_seeds_merged_runs_scatter_by_their_errors_around_a_long_run() {
    let scratch = Scratch::new();
    let truth = scratch.json("run tour --precision 0.0005 --seed 1000");
    let merged = |seed: u32| {
        // Each stops by its own precision, so they differ in size.
        for shard in 1..=3 {
            scratch.expect(0, &format!("run tour --shard {shard}/3 --seed {seed} --precision 0.006 --dir {seed}/{shard}"));
        }
        scratch.expect(0, &format!("merge {seed}/1 {seed}/2 {seed}/3 --dir {seed}/sum"));
        pulls(&scratch.json(&format!("predict tour --dir {seed}/sum")), &truth)
    };
    let all: Vec<f64> = (1..=30).flat_map(merged).collect();
    let mean = all.iter().sum::<f64>() / all.len() as f64;
    println!("{} pulls: mean {mean:.2}, rms {:.2}", all.len(), root_mean_square(&all));
    assert!(mean.abs() < 0.5 && (root_mean_square(&all) - 1.0).abs() < 0.28);
}

#[test]
fn a_stored_run_keeps_the_interpolation_of_its_set() {
    const SESSION: &str = r#"Session(theory: (order: LO), densities: Lhapdf("tiny"), measurements: [
        Jets(name: "one", beams: (lepton: 27.6, proton: 920.0), algorithm: Kt(),
            event_cuts: (y: (0.2, 0.7)), jet_cuts: (pt: (5, inf)), observable: InclusiveJets,
            scale: Fixed(100), bins: List([(q2: (100, 200))]))])"#;
    let scratch = Scratch::new();
    scratch.write("set.ron", SESSION);
    for name in ["tiny/tiny.info", "tiny/tiny_0000.dat"] {
        scratch.write(name, std::fs::read(project("tests/fixtures/foreign").join(name)).unwrap());
    }
    scratch.expect(0, "run set.ron --events 1e4 --dir cubic");
    scratch.edit("tiny/tiny.info", "Format:", "Interpolator: linear\nFormat:");
    let linear = scratch.json("run set.ron --events 1e4 --seed 2 --dir linear");
    assert_eq!(scratch.json("predict set.ron --dir linear"), linear);
    let fixture = std::fs::read(project("tests/fixtures/format-2/moments.mellin")).unwrap();
    scratch.write("fixture/moments.mellin", fixture);
    assert_eq!(scratch.json("merge fixture linear --dir both")["events"], 20_000);
    assert!(scratch.expect(2, "merge cubic linear --dir sum").stderr.contains("densities"));
}
