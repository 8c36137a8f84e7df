//! CPU time and memory of the real binary for 0.3% in every bin of `h1-dijets`.

use std::process::{Command, Stdio};

use nix::sys::resource::{UsageWho, getrusage};
use nix::sys::time::TimeValLike;

/// DISENT for the same job on one core of an AMD EPYC (Zen 4); see `docs/performance.md`.
const DISENT_SECONDS: f64 = 1080.0;

fn main() {
    let directory = tempfile::tempdir().unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_mellinfit"))
        .args(["run", "h1-dijets", "--precision", "0.003", "--json", "--dir"])
        .arg(directory.path())
        .stderr(Stdio::null())
        .output()
        .unwrap();
    let document: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
    let seconds = (usage.user_time() + usage.system_time()).num_milliseconds() as f64 / 1e3;
    println!(
        "h1-dijets to 0.3%: {} events, {seconds:.1} s of CPU time, {:.0} times less than DISENT, {} MB",
        document["events"],
        DISENT_SECONDS / seconds,
        usage.max_rss() / 1024,
    );
}
