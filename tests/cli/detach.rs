//! Runs that go on without their terminal, and viewers of them.

use serde_json::Value;

use crate::pty::Terminal;
use crate::support::{BINARY, Scratch, bundled, edited, signal};

/// With `long.ron`, whose run does not end by itself.
struct Endless(Scratch);

impl Endless {
    fn new() -> Self {
        let scratch = Scratch::new();
        scratch.write("long.ron", edited(&bundled("tour"), "precision: 0.02", "precision: 1e-5"));
        Self(scratch)
    }

    fn writer(&self) -> u64 {
        serde_json::from_slice::<Value>(&self.0.read("runs/long/status.json")).unwrap()["pid"]
            .as_u64()
            .unwrap()
    }

    /// Waits until a process other than `old` has taken the run further.
    fn wait_for_successor(&self, old: u64) {
        let taken =
            self.0.wait_for("long", |status| status["state"] == "running" && self.writer() != old);
        self.0.wait_for("long", |status| status["events"].as_u64() > taken["events"].as_u64());
    }
}

impl Drop for Endless {
    fn drop(&mut self) {
        self.0.try_run("steer long --stop");
        self.0
            .wait_for("long", |status| status["state"] != "running" && status["state"] != "paused");
    }
}

#[test]
fn a_key_detaches_and_viewers_watch_and_steer() {
    let endless = Endless::new();
    let mut first = Terminal::open(&endless.0, "long.ron --threads 1");
    first.wait_for("z_max");
    let old = endless.writer();
    first.press("d");
    first.wait_for("mellinfit attach runs/long");
    assert_eq!(first.finish(), 0);
    endless.wait_for_successor(old);

    let [mut one, mut other] =
        ["attach runs/long", "long.ron"].map(|arguments| Terminal::open(&endless.0, arguments));
    for viewer in [&mut one, &mut other] {
        ["attached", "2 Moments", "z_max", "4 Fit"]
            .into_iter()
            .for_each(|text| viewer.wait_for(text));
    }
    one.press(" ");
    other.wait_for("paused");
    one.press("-q");
    assert_eq!(one.finish(), 0);
    endless.0.wait_for("long", |status| {
        status["state"] == "paused" && status["goal"]["precision"] == 2e-5
    });
    endless.0.expect(0, "steer long --resume");
    other.wait_for("running");
    other.press("Q");
    other.wait_for("stopped");
    insta::assert_snapshot!(endless.0.expect(1, "steer long --pause").stderr);
}

#[test]
fn a_hang_up_detaches_by_itself() {
    let endless = Endless::new();
    let mut terminal = Terminal::open(&endless.0, "long.ron --threads 1");
    terminal.wait_for("z_max");
    let old = endless.writer();
    signal(terminal.process(), "HUP");
    assert_eq!(terminal.finish(), 0);
    endless.wait_for_successor(old);
}

#[test]
#[ignore = "needs the sshd of .ci/with-services"]
fn a_run_survives_the_death_of_its_ssh_client() {
    let endless = Endless::new();
    let configuration = std::env::var("TEST_SSH_CONFIG").unwrap();
    let remote = |command: &str| {
        let arguments = format!(
            "-tt -F {configuration} loopback cd {}; {BINARY} {command}; true",
            endless.0.path("").display()
        );
        Terminal::run(&endless.0, "ssh", &arguments, &[])
    };
    let mut client = remote("long.ron --threads 1");
    client.wait_for("z_max");
    let old = endless.writer();
    signal(client.process(), "KILL");
    endless.wait_for_successor(old);
    // The interface itself is gone, and does not spin.
    let has_ended = || {
        std::fs::read_to_string(format!("/proc/{old}/stat"))
            .map_or(true, |stat| stat.contains(") Z "))
    };
    endless.0.wait_for("long", |_| has_ended());
    remote("attach long.ron").wait_for("attached");
}

#[test]
#[ignore = "needs root, to act as another user"]
fn another_user_can_watch_but_not_steer() {
    use std::os::unix::fs::PermissionsExt;
    use std::os::unix::process::CommandExt;

    let endless = Endless::new();
    std::fs::set_permissions(endless.0.path(""), PermissionsExt::from_mode(0o755)).unwrap();
    std::fs::copy(BINARY, endless.0.path("mellinfit")).unwrap();
    let _run = endless.0.spawn("run long.ron --threads 1");
    endless.0.wait_for("long", |status| status["state"] == "running");
    let as_nobody = |arguments: &[&str]| {
        std::process::Command::new(endless.0.path("mellinfit"))
            .args(arguments)
            .current_dir(endless.0.path(""))
            .uid(65_534)
            .gid(65_534)
            .output()
            .unwrap()
    };
    assert!(String::from_utf8_lossy(&as_nobody(&["status", "long"]).stdout).contains("running"));
    assert!(
        String::from_utf8_lossy(&as_nobody(&["steer", "long", "--stop"]).stderr)
            .contains("only the run's owner")
    );
    endless.0.expect(0, "steer long --stop");
    endless.0.wait_for("long", |status| status["state"] == "stopped");
}

#[test]
fn status_lists_a_folder_of_runs() {
    let scratch = Scratch::with_fixture();
    scratch.expect(0, "run tour --events 2e4 --shard 2/3");
    let runs = scratch.json("status")["runs"].take();
    assert!(
        runs[0]["directory"] == "runs/small"
            && runs[0]["state"] == "finished"
            && runs[1]["shards"][0]["events"] == 20_000,
        "{runs}"
    );
    insta::assert_snapshot!(scratch.expect(0, "status runs/small").stdout);
}
