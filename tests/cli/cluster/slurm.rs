//! `mellinfit submit` on a real Slurm.

use std::process::Command;
use std::time::{Duration, Instant};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use crate::pty::Terminal;
use crate::support::{PATIENCE, Scratch, column};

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
    assert_eq!(scratch.json("submit tour")["shards"], json!([]));
    scratch.wait_for("tour", |status| status["shards"][1]["events"].as_u64() > Some(0));
    slurm("scancel", &[&format!("{}_2", jobs[0].as_str().unwrap())]);
    let mut viewer = Terminal::open(&scratch, "attach tour");
    ["3 shards", "stopped", "z_max"].into_iter().for_each(|text| viewer.wait_for(text));
    scratch.wait_for("tour", |_| !is_queued(&jobs[1]));
    assert!(scratch.json("predict tour")["events"].as_u64() < Some(24_000_000));

    let again = scratch.json("submit tour");
    assert_eq!(again["shards"], json!([2]));
    scratch.wait_for("tour", |_| !is_queued(&again["jobs"][1]));
    for shard in 1..=3 {
        let flags = format!("--events 8e6 --warm-start runs/tour/warm-up --dir local/{shard}");
        scratch.expect(0, &format!("run tour --shard {shard}/3 {flags}"));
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

#[test]
#[ignore = "needs the Slurm of .ci/with-services"]
fn throttled_arrays_beyond_max_array_size_join_a_local_run() {
    let scratch = Scratch::new();
    scratch.expect(0, "run tour --events 3e4");
    let printed = scratch.expect(0, "submit tour --json --shards 7 --events 7e4 -- --array=%2");
    let jobs = serde_json::from_str::<Value>(&printed.stdout).unwrap()["jobs"].take();
    let [first, _second, merge] = &jobs.as_array().unwrap()[..] else { panic!("{jobs}") };
    let shown = |job: &Value| slurm("scontrol", &["show", "job", job.as_str().unwrap()]);
    assert!(shown(first).contains("ArrayTaskThrottle=2") && !shown(merge).contains("ArrayTaskId"));
    assert_eq!(scratch.json("submit tour")["shards"], json!([]));
    scratch.wait_for("tour", |_| !is_queued(merge));
    assert_eq!(scratch.json("predict tour")["events"], 100_000);
}

#[test]
#[ignore = "needs the Slurm of .ci/with-services"]
fn a_shard_on_an_exclusive_node_uses_its_cpus_and_ends_well_when_steered_to_stop() {
    let scratch = Scratch::new();
    let printed =
        scratch.expect(0, "submit tour --json --shards 1 --precision 1e-5 -- --exclusive");
    let jobs = serde_json::from_str::<Value>(&printed.stdout).unwrap()["jobs"].take();
    scratch.wait_for("tour", |status| status["events"].as_u64() > Some(0));
    let status: Value =
        serde_json::from_slice(&scratch.read("runs/tour/shard-1/status.json")).unwrap();
    let command = std::fs::read_to_string(format!("/proc/{}/cmdline", status["pid"])).unwrap();
    scratch.expect(0, "steer tour --stop");
    assert!(command.replace('\0', " ").contains("--threads 2"), "{command}");
    scratch.wait_for("tour", |_| !is_queued(&jobs[1]));
    let shown = slurm("scontrol", &["show", "job", jobs[0].as_str().unwrap()]);
    assert!(shown.contains("JobState=COMPLETED"), "{shown}");
}

/// The events in the latest checkpoint of a shard.
fn saved_events(scratch: &Scratch, shard: u64) -> u64 {
    let printed = scratch.try_run(&format!("status runs/tour/shard-{shard} --json")).stdout;
    let status = serde_json::from_str::<Value>(&printed).unwrap_or_default();
    status["runs"][0]["stored_events"].as_u64().unwrap_or(0)
}

/// Ends the job that computes `shard`, if there is one: by SIGKILL, as when a node fails, or by
/// `scancel`. Says whether there was one.
fn kill(scratch: &Scratch, shard: u64, is_hard: bool) -> bool {
    let directory = scratch.path(&format!("runs/tour/shard-{shard}"));
    let status = std::fs::read(directory.join("status.json")).unwrap_or_default();
    let process = serde_json::from_slice::<Value>(&status).unwrap_or_default()["pid"].to_string();
    let words = |file: &str| -> Vec<String> {
        let bytes = std::fs::read(format!("/proc/{process}/{file}")).unwrap_or_default();
        String::from_utf8_lossy(&bytes).split('\0').map(str::to_owned).collect()
    };
    let environment = words("environ");
    let variable = |name: &str| environment.iter().find_map(|entry| entry.strip_prefix(name));
    let task = variable("SLURM_ARRAY_JOB_ID=").zip(variable("SLURM_ARRAY_TASK_ID="));
    let is_that_shard = words("cmdline").iter().any(|word| directory.as_os_str() == word.as_str());
    let Some((job, task)) = task.filter(|_| is_that_shard) else { return false };
    let script =
        if is_hard { format!("kill -KILL {process}") } else { format!("scancel {job}_{task}") };
    Command::new("sh").args(["-c", &script]).status().unwrap().success()
}

#[test]
#[ignore = "needs the Slurm of .ci/with-services"]
fn with_jobs_killed_at_random_no_saved_event_is_lost_and_none_counts_twice() {
    const SHARDS: u64 = 4;
    const KILLS: u32 = 6;
    let scratch = Scratch::new();
    let flags = "--events 2e7 --checkpoint-seconds 0.3 --max-rounds 20";
    scratch.expect(0, &format!("submit tour --shards {SHARDS} {flags}"));
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut saved = [0; SHARDS as usize];
    let mut kills = 0;
    let started = Instant::now();
    while !slurm("squeue", &["--noheader"]).is_empty() {
        assert!(started.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(rng.random_range(50..500)));
        // Two of three kills are hard ones.
        if kills < KILLS && kill(&scratch, rng.random_range(1..=SHARDS), kills % 3 < 2) {
            kills += 1;
        }
        for (shard, before) in (1..).zip(&mut saved) {
            let now = saved_events(&scratch, shard);
            assert!(now >= *before, "shard {shard} had saved {before} events, and now has {now}");
            *before = now;
        }
    }
    println!("{kills} jobs killed in {:.0?}", started.elapsed());
    assert!(kills >= 3, "only {kills} jobs were killed");

    for shard in 1..=SHARDS {
        let flags = format!("--events 5e6 --warm-start runs/tour/warm-up --dir local/{shard}");
        scratch.expect(0, &format!("run tour --shard {shard}/{SHARDS} {flags}"));
    }
    scratch.expect(0, "merge local/1 local/2 local/3 local/4 --dir local/sum");
    let ours = scratch.json("predict tour");
    assert_eq!(ours["events"], 20_000_000);
    assert_eq!(ours["bins"], scratch.json("predict tour --dir local/sum")["bins"]);
}
