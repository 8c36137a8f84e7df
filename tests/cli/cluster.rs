//! `mellinfit submit`, on paper and on a real Slurm.

use std::process::Command;

use serde_json::Value;

use crate::pty::Terminal;
use crate::support::{Scratch, column};

/// Text that a shell would run, if it were not quoted.
const AWKWARD: &str = "it's$(touch${IFS}oops)%a;`x`";

#[test]
fn the_scripts_of_a_dry_run_work_whatever_the_directory_is_called() {
    let scratch = Scratch::new();
    let submit = format!("submit tour --shards 3 --events 6e4 --dry-run --dir {AWKWARD}");
    let jobs = scratch.json(&submit)["jobs"].take();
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
    let printed = scratch.expect(0, &format!("{submit} -- --time=5")).stdout;
    assert!(
        printed.contains("--time=5 --array=1,3 <<'END'") && printed.contains("%%a"),
        "{printed}"
    );
    execute(&jobs[0], "1");
    execute(&jobs[1], "");
    assert_eq!(scratch.json(&format!("predict tour --dir {AWKWARD}"))["events"], 40_000);
    assert!(!scratch.path("oops").exists());
}

fn slurm(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn is_queued(job: &Value) -> bool {
    slurm("squeue", &["--noheader", "--format=%F"]).lines().any(|line| job == line)
}

#[test]
#[ignore = "needs the Slurm of .ci/with-services"]
fn a_cancelled_shard_is_resubmitted_and_the_sum_is_as_if_nothing_had_happened() {
    let scratch = Scratch::new();
    let jobs = scratch.json("submit tour --shards 3 --events 2.4e7")["jobs"].take();
    assert_eq!(scratch.json("submit tour")["shards"], serde_json::json!([]));
    scratch.wait_for("tour", |status| status["shards"][1]["events"].as_u64() > Some(0));
    slurm("scancel", &[&format!("{}_2", jobs[0].as_str().unwrap())]);
    let mut viewer = Terminal::open(&scratch, "attach tour");
    ["3 shards", "stopped", "z_max"].into_iter().for_each(|text| viewer.wait_for(text));
    scratch.wait_for("tour", |_| !is_queued(&jobs[1]));
    assert!(scratch.json("predict tour")["events"].as_u64() < Some(24_000_000));

    let again = scratch.json("submit tour");
    assert_eq!(again["shards"], serde_json::json!([2]));
    scratch.wait_for("tour", |_| !is_queued(&again["jobs"][1]));
    for shard in 1..=3 {
        scratch.expect(0, &format!("run tour --shard {shard}/3 --events 8e6 --dir local/{shard}"));
    }
    scratch.expect(0, "merge local/1 local/2 local/3 --dir local/sum");
    assert_eq!(
        column(&scratch.json("predict tour"), "sigma"),
        column(&scratch.json("predict tour --dir local/sum"), "sigma")
    );
}

#[test]
#[ignore = "needs the Slurm of .ci/with-services"]
fn a_job_at_its_time_limit_saves_and_can_go_on() {
    let scratch = Scratch::new();
    let submit = |flags: &str| {
        serde_json::from_str::<Value>(
            &scratch.expect(0, &format!("submit tour --json {flags}")).stdout,
        )
        .unwrap()
    };
    let jobs = submit("--shards 1 --precision 1e-5 -- --time=1")["jobs"].take();
    scratch.wait_for("tour", |_| !is_queued(&jobs[1]));
    let log = String::from_utf8(scratch.read("runs/tour/logs/shard-1.txt")).unwrap();
    assert!(log.contains("TIME LIMIT") && log.contains("which are saved"), "{log}");
    let more = scratch.json("predict tour")["events"].as_u64().unwrap() + 10_000;
    let jobs = submit(&format!("--events {more}"))["jobs"].take();
    scratch.wait_for("tour", |_| !is_queued(&jobs[1]));
    assert_eq!(scratch.json("predict tour")["events"], more);
}
