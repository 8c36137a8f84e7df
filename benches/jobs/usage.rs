//! What one command costs.
//!
//! The system reports one peak of memory for all children of a process. So each command is run by a
//! copy of this program, which has no other child.

use std::process::{Command, Stdio};
use std::time::Instant;

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;
use serde_json::Value;

use crate::support::{BINARY, Scratch};

pub const FLAG: &str = "--measure";

#[derive(serde::Serialize, serde::Deserialize)]
pub struct Usage {
    pub wall: f64,
    pub cpu: f64,
    pub megabytes: f64,
    pub document: Value,
}

/// Of all children that have ended.
fn cpu_seconds() -> f64 {
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
    (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6
}

/// `words` are a binary and its arguments.
pub fn report(words: &[String]) {
    let started = Instant::now();
    let output = Command::new(&words[0])
        .args(&words[1..])
        .arg("--json")
        .stderr(Stdio::null())
        .output()
        .unwrap();
    let wall = started.elapsed().as_secs_f64();
    assert!(output.status.success(), "{words:?}");
    let megabytes = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap().max_rss() as f64 / 1024.0;
    println!(
        "{}",
        serde_json::json!(Usage {
            wall,
            cpu: cpu_seconds(),
            megabytes,
            document: serde_json::from_slice(&output.stdout).unwrap()
        })
    );
}

/// Another build of mellinfit to compare with, if `BENCH_BASE` has its absolute path.
pub fn base() -> Option<String> {
    std::env::var("BENCH_BASE").ok()
}

pub fn measure(scratch: &Scratch, arguments: &str) -> Usage {
    measure_binary(BINARY, scratch, arguments)
}

pub fn measure_binary(binary: &str, scratch: &Scratch, arguments: &str) -> Usage {
    let mut copy = Command::new(std::env::current_exe().unwrap());
    let output = copy
        .args([FLAG, binary])
        .args(arguments.split_whitespace())
        .current_dir(scratch.path(""))
        .stderr(Stdio::inherit())
        .output()
        .unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
