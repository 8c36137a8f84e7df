//! Killing, truncating and filling.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::support::{BINARY, Background, Scratch, signal};

#[test]
#[ignore = "slow"]
fn after_kill_9_the_same_command_gives_the_same_bits() {
    const RUN: &str = "run tour --events 8e6";
    let scratch = Scratch::new();
    let straight = scratch.json(&format!("{RUN} --dir straight"));
    for milliseconds in [5, 60, 1150, 300, 1400] {
        let _killed_at_the_end_of_this_block = scratch.spawn(&format!("{RUN} --threads 1"));
        std::thread::sleep(Duration::from_millis(milliseconds));
    }
    assert_ne!(scratch.json("status tour")["runs"][0]["state"], "running");
    assert_eq!(scratch.json(RUN), straight);
}

#[test]
fn signals_save_the_run_and_a_second_writer_is_refused() {
    let scratch = Scratch::new();
    let mut events = 0;
    for name in ["INT", "TERM"] {
        let mut run = scratch.spawn("run tour --precision 1e-5 --threads 1");
        scratch.wait_for("tour", |status| {
            status["state"] == "running" && status["events"].as_u64() > Some(events)
        });
        assert!(scratch.expect(1, "run tour").stderr.contains("another mellinfit is writing"));
        signal(run.0.id(), "HUP");
        let seen =
            scratch.wait_for("tour", |status| status["state"] == "running")["events"].as_u64();
        signal(run.0.id(), name);
        assert_eq!(run.0.wait().unwrap().code(), Some(1));
        events = scratch.json("predict tour")["events"].as_u64().unwrap();
        assert!(Some(events) >= seen);
    }
}

#[test]
fn a_stop_on_request_is_no_error() {
    for (how, status) in [("steer", 0), ("INT", 1), ("TERM", 1)] {
        let scratch = Scratch::new();
        let log = std::fs::File::create(scratch.path("log")).unwrap();
        let mut command = scratch.command("run tour --precision 1e-5 --threads 1");
        let mut run = Background(command.stdout(Stdio::null()).stderr(log).spawn().unwrap());
        scratch.wait_for("tour", |status| status["events"].as_u64() > Some(0));
        match how {
            "steer" => drop(scratch.expect(0, "steer tour --stop")),
            name => signal(run.0.id(), name),
        }
        assert_eq!(run.0.wait().unwrap().code(), Some(status));
        let log = String::from_utf8(scratch.read("log")).unwrap();
        assert!(log.contains("note: runs/tour: stopped after") && !log.contains("error:"), "{log}");
    }
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn without_locks_a_run_works_and_still_has_one_writer() {
    const FAILING_FLOCK: &str = "#include <errno.h>\n#include <stdlib.h>\n\
        int flock(int file, int how) { errno = atoi(getenv(\"FLOCK_ERRNO\")); return -1; }";
    let scratch = Scratch::new();
    scratch.write("flock.c", FAILING_FLOCK);
    assert!(shell(&scratch, "cc -shared -fPIC flock.c -o flock.so").status.success());
    // ENOLCK, ENOSYS, EOPNOTSUPP and the kernel's ENOTSUPP.
    for errno in ["37", "38", "95", "524"] {
        let run = |goal: &str| {
            let mut command =
                scratch.command(&format!("run tour --threads 1 --dir {errno} {goal}"));
            command.env("LD_PRELOAD", scratch.path("flock.so")).env("FLOCK_ERRNO", errno);
            command.stdout(Stdio::null());
            command
        };
        let first = Background(run("--precision 1e-5").stderr(Stdio::null()).spawn().unwrap());
        scratch.wait_for(&format!("--dir {errno}"), |status| status["events"].as_u64() > Some(0));
        let second = run("--events 1e4").output().unwrap();
        assert!(String::from_utf8_lossy(&second.stderr).contains("another mellinfit is writing"));
        drop(first);
        assert!(run("--events 1e4").output().unwrap().status.success());
    }
}

#[test]
fn a_damaged_checkpoint_is_named_and_the_one_before_is_used() {
    const LATEST: &str = "runs/tour/moments.mellin";
    let scratch = Scratch::new();
    scratch.expect(0, "run tour --events 2e4");
    let whole = scratch.json("run tour --events 4e4");
    let cut = scratch.read(LATEST)[..9999].to_vec();
    scratch.write(LATEST, &cut);
    let outcome = scratch.expect(0, "predict tour");
    assert!(
        outcome.stderr.contains(&format!("{LATEST}: it is damaged"))
            && outcome.stdout.contains("20.0 k events"),
        "{outcome:?}"
    );
    assert_eq!(scratch.json("run tour --events 4e4"), whole);
    assert!(scratch.read("runs/tour/damaged-1.mellin") == cut);
}

fn shell(scratch: &Scratch, script: &str) -> std::process::Output {
    Command::new("sh").args(["-c", script, BINARY]).current_dir(scratch.path("")).output().unwrap()
}

#[test]
fn a_checkpoint_that_cannot_be_written_leaves_the_last_one() {
    let scratch = Scratch::new();
    let before = scratch.json("run tour --events 2e4");
    let output = shell(&scratch, "ulimit -f 50; exec \"$0\" run tour --events 4e4");
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("cannot write"),
        "{output:?}"
    );
    assert_eq!(scratch.json("predict tour"), before);
}

#[test]
#[ignore = "needs root, to mount a small file system"]
fn on_a_full_disk_the_run_says_so_and_keeps_what_it_had() {
    let script = "mkdir disk && exec unshare --mount sh -c '
        mount -t tmpfs -o size=2m tmpfs disk || exit
        \"$0\" run tour --events 2e4 --dir disk --json > before
        cat /dev/zero > disk/filler
        \"$0\" run tour --events 4e4 --dir disk; echo $? > status
        \"$0\" predict tour --dir disk --json > after
        rm disk/filler && \"$0\" run tour --events 4e4 --dir disk' \"$0\"";
    let scratch = Scratch::new();
    let output = shell(&scratch, script);
    assert!(
        output.status.success()
            && String::from_utf8_lossy(&output.stderr).contains("free some space"),
        "{output:?}"
    );
    assert!(scratch.read("status") == b"1\n" && scratch.read("before") == scratch.read("after"));
}
