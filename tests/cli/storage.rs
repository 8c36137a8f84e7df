//! What runs and shards keep on the disk.

use serde_json::Value;

use crate::support::{Scratch, column, number, project, worst_difference};

fn header(scratch: &Scratch, directory: &str) -> Value {
    let file = scratch.read(&format!("{directory}/moments.mellin"));
    serde_json::from_slice(file.split(|&byte| byte == b'\n').nth(1).unwrap()).unwrap()
}

#[test]
fn a_shard_keeps_its_share_of_the_sub_tables_and_goes_on_if_that_changes() {
    let scratch = Scratch::new();
    let straight = scratch.json("run tour --shard 2/2 --events 4e5 --dir straight");
    for (shards, events, sub_tables) in [(2, 1, 16), (5, 2, 8), (100, 3, 1), (3, 4, 1)] {
        scratch.expect(0, &format!("run tour --shard 2/{shards} --events {events}e5"));
        assert_eq!(header(&scratch, "runs/tour/shard-2")["sub_tables"], sub_tables);
    }
    let changed = scratch.json("predict tour --dir runs/tour/shard-2");
    for (field, tolerance) in [("sigma", 1e-12), ("error", 1e-3)] {
        let difference = worst_difference(&column(&changed, field), &column(&straight, field));
        assert!(difference < tolerance, "{field}: {difference}");
    }
    scratch.expect(0, "merge runs/tour/shard-2 --dir sum");
    assert_eq!(header(&scratch, "sum")["sub_tables"], 32);
}

#[test]
fn a_released_run_merges_with_new_shards_and_is_kept_when_it_is_migrated() {
    let scratch = Scratch::with_fixture();
    let released = scratch.read("runs/small/moments.mellin");
    let before = scratch.json("predict small.ron");
    scratch.expect(0, "run small.ron --shard 1/100 --events 1e5");
    let sum = scratch.json("merge runs/small/shard-1 --dir runs/small --keep");
    assert!(sum["events"] == 500_000 && sum["kept_events"] == 400_000, "{sum}");
    assert!(scratch.read("runs/small/moments.mellin").starts_with(b"mellinfit moments 2\n"));
    assert!(scratch.read("runs/small/previous.mellin") == released);

    // The second merge takes the shard's older state out of the sum.
    scratch.expect(0, "run small.ron --shard 1/100 --events 3e5");
    scratch.expect(0, "merge runs/small/shard-1 --dir runs/small --keep");
    scratch.write("old/moments.mellin", released);
    scratch.expect(0, "merge runs/small/shard-1 old --dir once");
    let [twice, once] =
        ["runs/small", "once"].map(|dir| scratch.json(&format!("predict small.ron --dir {dir}")));
    assert_eq!(twice["events"], 700_000);
    for (field, tolerance) in [("sigma", 1e-12), ("error", 1e-5), ("gluon_error", 1e-5)] {
        let difference = worst_difference(&column(&twice, field), &column(&once, field));
        assert!(difference < tolerance, "{field}: {difference}");
    }
    assert!(worst_difference(&column(&twice, "sigma"), &column(&before, "sigma")) < 0.03);
}

#[test]
fn a_shard_makes_room_for_its_next_checkpoint_and_keeps_the_latest() {
    const RUN: &str = "run tour --shard 1/100 --dir shard";
    let scratch = Scratch::new();
    scratch.expect(0, &format!("{RUN} --events 2e4"));
    let latest = scratch.json(&format!("{RUN} --events 4e4"));
    assert!(scratch.path("shard/previous.mellin").exists());
    // The new file cannot be made where a directory has its name.
    std::fs::create_dir(scratch.path("shard/moments.part")).unwrap();
    scratch.expect(1, &format!("{RUN} --events 6e4"));
    assert!(!scratch.path("shard/previous.mellin").exists());
    assert_eq!(scratch.json("predict tour --dir shard")["bins"], latest["bins"]);
}

/// The errors come from the packed deviations, and the tallies in the header are independent of those.
#[test]
fn the_deviations_of_format_2_give_the_errors_of_its_tallies() {
    let scratch = Scratch::new();
    for (fixture, name) in [("ron", "s.ron"), ("mellin", "stored/moments.mellin")] {
        let path = project(&format!("tests/fixtures/format-2/observables.{fixture}"));
        scratch.write(name, std::fs::read(path).unwrap());
    }
    let header = header(&scratch, "stored");
    let error = |tally: &Value| number(&tally["variance"]).sqrt() / number(&tally["weight"]);
    let direct: Vec<f64> = header["tallies"].as_array().unwrap().iter().map(error).collect();
    let predicted = column(&scratch.json("predict s.ron --dir stored"), "error");
    assert!(worst_difference(&predicted, &direct) < 1e-3, "{predicted:?} and {direct:?}");
}

/// Format 1 took 65.4 MB for each checkpoint.
#[test]
#[ignore = "slow"]
fn hera_jets_takes_6_mb_in_a_shard_and_a_third_of_format_1_in_one_piece() {
    let scratch = Scratch::new();
    for events in ["2e6", "3e6"] {
        scratch.expect(0, &format!("run hera-jets --shard 1/100 --events {events} --dir shard"));
    }
    let files = std::fs::read_dir(scratch.path("shard")).unwrap();
    let size: u64 = files.map(|file| file.unwrap().metadata().unwrap().len()).sum();
    assert!(size <= 6_000_000 && scratch.path("shard/previous.mellin").exists(), "{size}");
    scratch.expect(0, "run hera-jets --events 3e6 --dir whole");
    assert!(scratch.read("whole/moments.mellin").len() <= 65_400_000 / 3);
}
