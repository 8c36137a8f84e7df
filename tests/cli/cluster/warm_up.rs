//! One warm-up for all shards.

use serde_json::Value;

use super::Mock;
use crate::support::{Scratch, column, pulls};

#[test]
fn the_shards_wait_for_one_warm_up_which_is_a_job_and_no_part_of_jobs() {
    let mock = Mock::new();
    let printed = mock.submit(0, "", "tour --shards 3 --checkpoint-seconds 90 --dry-run").stdout;
    assert!(printed.contains("--dependency=afterany:WARM_UP_JOB --array=1-3"), "{printed}");
    assert!(printed.contains("--checkpoint-seconds 90") && !mock.0.path("runs").exists());

    mock.submit(1, "SIZE=3 FULL_AFTER=1", "tour --shards 3");
    let sent: Value =
        serde_json::from_str(&mock.submit(0, "SIZE=3", "tour --json").stdout).unwrap();
    assert!(sent["warm_up"].is_null() && sent["jobs"][0] == "2", "{sent}");
    assert_eq!(
        mock.calls(),
        [
            "",
            "--dependency=afterany:1 --array=1-2",
            "--dependency=afterany:1 --array=1",
            "--dependency=afterany:2:3"
        ]
    );
    assert!(
        mock.text("job-3").contains("--warm-start") && !mock.0.path("runs/tour/warm-up").exists()
    );
}

#[test]
fn the_events_of_the_warm_up_are_not_counted_and_a_lost_one_stops_no_shard() {
    for (lost, is_warm) in [("", true), ("LOST=,1_0,", false)] {
        let mock = Mock::new();
        let said = mock.submit(0, &format!("RUN=1 {lost}"), "tour --shards 2 --events 8e5").stdout;
        assert!(
            said.contains("a warm-up") && said.contains("loses at most 0:08 of work"),
            "{said}"
        );
        assert_eq!(mock.0.json("predict tour")["events"], 800_000);
        assert_eq!(mock.text("log").contains("there is no warm-up here"), !is_warm);
    }
}

#[test]
fn a_warm_start_gives_the_same_cross_sections_with_smaller_errors() {
    let scratch = Scratch::new();
    let long = scratch.json("run tour --events 1e6 --dir long");
    let cold = scratch.json("run tour --shard 1/2 --events 5e4 --dir cold");
    let warm = scratch.json("run tour --shard 1/2 --events 5e4 --dir warm --warm-start long");
    assert_eq!(warm["events"], 50_000);
    assert!(pulls(&warm, &long).iter().all(|pull| pull.abs() < 4.0));
    let [warm, cold] = [warm, cold].map(|run| column(&run, "error"));
    assert!(warm.iter().zip(&cold).all(|(warm, cold)| 2.0 * warm < *cold), "{warm:?} {cold:?}");
    let refused = scratch.expect(2, "run tour --events 5e4 --dir same --warm-start long").stderr;
    assert!(refused.contains("change --seed or --shard"), "{refused}");
}

#[test]
fn a_rough_goal_gets_a_short_warm_up() {
    let mock = Mock::new();
    mock.submit(0, "RUN=1", "tour --shards 2 --precision 0.02");
    assert_eq!(mock.0.json("predict tour --dir runs/tour/warm-up")["events"], 320_000);
}
