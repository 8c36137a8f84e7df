//! `mellinfit submit`, on paper, on a mock of Slurm and on a real one.

mod mock;
mod rounds;
mod slurm;
mod viewers;
mod warm_up;

use std::process::Command;

use serde_json::Value;

use crate::support::{Outcome, bundled, column, edited, project, worst_difference};
use mock::Mock;

/// Text that a shell would run, if it were not quoted.
const AWKWARD: &str = "it's$(touch${IFS}oops)%a;`x`";

#[test]
fn the_scripts_of_a_dry_run_work_whatever_the_directory_is_called() {
    let mock = Mock::new();
    let scratch = &mock.0;
    let submit = format!("tour --shards 3 --events 6e4 --dry-run --dir {AWKWARD}");
    let printed = mock.submit(0, "", &format!("{submit} --json")).stdout;
    let jobs = serde_json::from_str::<Value>(&printed).unwrap()["jobs"].take();
    assert!(!scratch.path(AWKWARD).exists());
    let execute = |job: &Value, task: &str| {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", job["script"].as_str().unwrap()])
            .current_dir(scratch.path(""))
            .env("SLURM_ARRAY_TASK_ID", task);
        assert!(shell.output().unwrap().status.success());
    };
    execute(&jobs[0], "2");
    let printed = mock.submit(0, "", &format!("{submit} -- --time=5")).stdout;
    assert!(
        printed.contains("--time=5 --array=1,3 <<'END'") && printed.contains("%%a"),
        "{printed}"
    );
    execute(&jobs[0], "1");
    execute(&jobs[1], "");
    assert_eq!(scratch.json(&format!("predict tour --dir {AWKWARD}"))["events"], 40_000);
    assert!(!scratch.path("oops").exists());
}

#[test]
fn a_throttle_in_any_spelling_holds_for_the_shards_and_the_merge_is_one_job() {
    for (variables, arguments) in [
        ("", "--shards 100 -- --array=1-100%10"),
        ("", "--shards 100 -- --array %10"),
        ("", "-- -a 0-99%10"),
        ("", "-- -a1-199:2%10"),
        ("", "-- --arr=1-50,51-100%10 --quiet"),
        ("SBATCH_ARRAY_INX=1-100%10", ""),
    ] {
        let mock = Mock::new();
        mock.submit(0, variables, &format!("tour --events 1e4 {arguments}"));
        assert_eq!(mock.calls(), ["--array=1-100%10", "--dependency=afterany:1"], "{arguments}");
    }
    let mock = Mock::new();
    for (options, message) in [
        ("--array=1-5", "it lists 5 tasks, but the run has 100 shards"),
        ("--array=1-100%x", "this is no job array"),
        ("--wrap true", "it would replace the scripts"),
    ] {
        let outcome = mock.submit(2, "", &format!("tour --shards 100 -- {options}"));
        assert!(outcome.stderr.contains(message) && mock.calls().is_empty(), "{outcome:?}");
    }
}

#[test]
fn more_shards_than_an_array_may_have_go_into_several() {
    let mock = Mock::new();
    mock.submit(0, "SILENT=1", "tour --shards 2001 --events 1e4 -- --array=%50");
    assert_eq!(
        mock.calls(),
        [
            "--array=1-1000%50",
            "--dependency=afterany:1 --array=1-1000%50",
            "--dependency=afterany:2 --array=1%50",
            "--dependency=afterany:1:2:3"
        ]
    );
    assert!(mock.submit(0, "SQUEUE_STATES=R", "tour").stdout.contains("Nothing is missing"));

    for limit in ["SIZE=3", "TASKS=2"] {
        let mock = Mock::new();
        mock.submit(0, &format!("{limit} RUN=1"), "tour --shards 5 --events 5e4");
        assert_eq!(mock.calls()[..3], ["--array=1-2", "--array=1-2", "--array=1"]);
        assert_eq!(mock.0.json("predict tour")["events"], 50_000);
    }
    assert!(Mock::new().submit(1, "SILENT=1 SIZE=3", "tour").stderr.contains("MaxArraySize"));
}

#[test]
fn after_a_refusal_the_next_submission_sends_only_the_rest() {
    let mock = Mock::new();
    let refused = mock.submit(1, "SIZE=3 FULL_AFTER=1", "tour --shards 3 --events 3e4").stderr;
    assert!(refused.contains("job 1 is in the queue"), "{refused}");
    mock.submit(1, "SIZE=3 FULL_AFTER=2", "tour");
    mock.submit(0, "SIZE=3", "tour");
    assert_eq!(mock.calls(), ["--array=1-2", "--array=1", "--dependency=afterany:1:2"]);
}

#[test]
fn jobs_on_another_cluster_are_found_there_and_the_merge_follows_them() {
    for option in ["--clusters=other", "-M other", "-Mfirst,other", "--cluster other"] {
        let mock = Mock::new();
        mock.submit(0, "", &format!("tour --shards 4 --events 4e4 -- {option}"));
        for again in [format!("tour -- {option}"), "tour".to_owned()] {
            assert!(mock.submit(0, "", &again).stdout.contains("Nothing is missing"));
        }
        mock.submit(2, "", "tour --shards 5 -- --clusters=third");
        mock.submit(0, "", "tour --shards 5");
        assert_eq!(
            mock.calls()[1..],
            [
                "--clusters=other --dependency=afterany:1",
                "--clusters=other --array=5",
                "--clusters=other --dependency=afterany:1:3"
            ]
        );
    }
}

#[test]
fn the_jobs_of_each_format_of_the_plan_are_found_and_a_newer_one_is_refused() {
    let fixture = |format| {
        std::fs::read_to_string(project(&format!("tests/fixtures/format-{format}/cluster.json")))
    };
    let first = edited(&fixture(1).unwrap(), "[]", r#"["7"]"#);
    for (plan, queue) in [(first, "7 1\n7 2\n"), (fixture(2).unwrap(), "7 1\n8 1\n")] {
        let mock = Mock::new();
        mock.0.write("runs/tour/cluster.json", plan);
        mock.0.write("queue-other", queue);
        assert!(mock.submit(0, "", "tour -- -M other").stdout.contains("Nothing is missing"));
        mock.0.write("runs/tour/cluster.json", r#"{"format": 99}"#);
        assert!(mock.submit(2, "", "tour").stderr.contains("it has format 99"));
    }
}

#[test]
fn local_events_and_shards_add_up_in_whatever_order_they_come() {
    let mock = Mock::new();
    let scratch = &mock.0;
    let events = || scratch.json("predict tour")["events"].take();
    scratch.expect(0, "run tour --events 3e4");
    scratch.write("local/moments.mellin", scratch.read("runs/tour/moments.mellin"));
    mock.submit(0, "RUN=1", "tour --shards 2 --events 4e4");
    assert_eq!(events(), 70_000);
    mock.submit(0, "RUN=1", "tour --events 8e5");

    // Up to rounding, the result is as if the first merge had never happened.
    scratch.expect(0, "merge runs/tour/shard-1 runs/tour/shard-2 local --dir direct");
    let [ours, direct] =
        ["runs/tour", "direct"].map(|dir| scratch.json(&format!("predict tour --dir {dir}")));
    assert_eq!(ours["events"], 830_000);
    // The deviations that give the errors have 20 bits, and the cross sections are doubles.
    let tolerances = [("sigma", 1e-12), ("direct", 1e-12), ("error", 1e-5), ("gluon_error", 1e-5)];
    for (field, tolerance) in tolerances {
        let difference = worst_difference(&column(&ours, field), &column(&direct, field));
        assert!(difference < tolerance, "{field}: {difference}");
    }

    scratch.expect(0, "run tour --events 9e5");
    mock.submit(0, "RUN=1", "tour --events 9e5");
    assert_eq!(events(), 1_000_000);
    assert_eq!(scratch.json("status tour")["runs"][0]["events"], 1_000_000);
    assert!(mock.submit(0, "RUN=1", "tour").stdout.contains("Nothing is missing"));
}

#[test]
fn a_sum_of_shards_that_went_on_locally_takes_more_shards() {
    let mock = Mock::new();
    mock.submit(0, "RUN=1", "tour --shards 2 --events 4e4");
    mock.0.expect(0, "run tour --events 5e4");
    mock.submit(0, "RUN=1", "tour --shards 3 --events 9e4");
    assert_eq!(mock.0.json("predict tour")["events"], 100_000);

    // Release 0.1.0 did not keep this file.
    std::fs::remove_file(mock.0.path("runs/tour/shards.mellin")).unwrap();
    assert!(mock.submit(2, "", "tour --events 2e5").stderr.contains("cannot be told from theirs"));
}

#[test]
fn shards_that_could_not_run_or_be_merged_are_refused_at_once() {
    let mock = Mock::new();
    mock.0.write("tour.ron", edited(&bundled("tour"), "a: 3.0", "a: 2.0"));
    mock.0.expect(0, "run tour.ron --events 1e4");
    mock.0.write("tour.ron", bundled("tour"));
    assert!(mock.submit(2, "", "tour.ron").stderr.contains("gluon[0].a is 3.0 in new shards"));
    mock.0.expect(0, "run tour.ron --events 1e4 --shard 1/2 --dir new/shard-1");
    assert!(mock.submit(2, "", "tour.ron --dir new --seed 5").stderr.contains("began with 1"));
    assert!(mock.calls().is_empty());
}

#[test]
fn events_that_are_not_merged_are_named_by_every_command_that_counts_or_misses_them() {
    let mock = Mock::new();
    let scratch = &mock.0;
    scratch.expect(0, "run tour --events 2e4 --shard 1/1");
    scratch.expect(0, "run tour --events 3e4");
    let status = scratch.json("status tour")["runs"][0].take();
    assert_eq!(
        ["events", "stored_events", "unmerged_events"].map(|field| status[field].clone()),
        [50_000, 30_000, 20_000]
    );
    assert!(scratch.expect(0, "status").stdout.contains("20.0 k not merged"));
    for command in ["status", "predict", "converge", "run --events 3e4"] {
        let Outcome { stdout, stderr, .. } = scratch.expect(0, &format!("{command} tour"));
        assert!((stdout + &stderr).contains("20.0 k events that are not merged"), "{command}");
    }
    mock.submit(0, "RUN=1", "tour --shards 1 --events 2e4");
    assert_eq!(mock.calls(), [""], "only the merge is missing");
    assert!(!scratch.expect(0, "predict tour").stderr.contains("not merged"));
}
