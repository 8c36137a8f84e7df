//! A cut, a radius or a bin edge that is changed in the interface.

use serde_json::Value;

use crate::pty::Terminal;
use crate::support::{Scratch, column, signal};

/// Waits until the header shows that the run of the session `name` has finished.
fn wait_until_finished(terminal: &mut Terminal, name: &str) {
    terminal.wait_for(&format!("{name} · NLO · finished"));
}

/// The numbers in the selected row after its bin: old, new and their ratio, each with its error.
fn selected_row(terminal: &Terminal) -> Vec<(f64, f64)> {
    let screen = terminal.contents();
    let row = screen.lines().find(|line| line.contains('▸')).unwrap_or_default();
    let estimate = |word: &str| {
        let (value, error) = word.strip_suffix(')')?.split_once('(')?;
        let decimals = value.split_once('.')?.1.len() as i32;
        let unit = if error.contains('.') { 1.0 } else { 10f64.powi(-decimals) };
        Some((value.parse().ok()?, error.parse::<f64>().ok()? * unit))
    };
    row.split([' ', '┃']).filter_map(estimate).collect()
}

fn names(listed: &Value) -> Vec<&str> {
    let runs = listed["runs"].as_array().unwrap().iter().filter(|run| run["events"].is_u64());
    runs.map(|run| run["name"].as_str().unwrap()).collect()
}

#[test]
fn another_radius_is_a_session_and_a_run_beside_the_old_ones() {
    let scratch = Scratch::with_fixture();
    let untouched = || ["small.ron", "runs/small/moments.mellin"].map(|name| scratch.read(name));
    let before = untouched();
    let mut terminal = Terminal::open(&scratch, "small.ron");
    terminal.wait_for("converged");
    terminal.press(":radius 9\r");
    terminal.wait_for("give a value from 0.01 to 2");
    terminal.press(":radius 0.4\r");
    terminal.wait_for("radius 1 → 0.4");
    terminal.wait_for("the data no longer apply");
    wait_until_finished(&mut terminal, "small-radius0.4");

    // The screen shows what `predict` gives for the two files.
    let [old, new] = ["small.ron", "small-radius0.4.ron"].map(|file| {
        let document = scratch.json(&format!("predict {file}"));
        (column(&document, "sigma")[0], column(&document, "error")[0])
    });
    let ratio = new.0 / old.0;
    let ratio = (ratio, ratio * (old.1 / old.0).hypot(new.1 / new.0));
    assert!((ratio.0 - 1.0).abs() > 5.0 * ratio.1, "{ratio:?}");
    let agrees = |terminal: &Terminal| {
        let shown = selected_row(terminal);
        let is_near = |(a, b): (&(f64, f64), (f64, f64))| {
            (a.0 - b.0).abs() < 0.06 * b.1 && (a.1 - b.1).abs() < 0.06 * b.1
        };
        shown.len() == 3 && shown.iter().zip([old, new, ratio]).all(is_near)
    };
    let has_settled = (0..600).any(|_| {
        terminal.record(std::time::Duration::from_millis(100));
        agrees(&terminal)
    });
    assert!(has_settled, "{old:?} {new:?} {ratio:?}\n{}", terminal.contents());

    // A further change, the way back by key and by value, and the same change again.
    terminal.press(":edge pt 11 12\r");
    terminal.wait_for("pt edge 11 → 12");
    terminal.press("u");
    terminal.wait_for("back at small-radius0.4");
    terminal.press(":radius 1\r");
    terminal.wait_for("back at small ");
    terminal.wait_for("converged");
    let stored = scratch.read("runs/small-radius0.4/moments.mellin");
    terminal.press(":radius 0.4\r");
    wait_until_finished(&mut terminal, "small-radius0.4");
    terminal.press("q");
    terminal.wait_for("mellinfit small-radius0.4.ron");
    assert_eq!(terminal.finish(), 0);

    assert!(before == untouched() && stored == scratch.read("runs/small-radius0.4/moments.mellin"));
    let listed = scratch.json("runs");
    assert_eq!(names(&listed), ["small", "small-radius0.4", "small-radius0.4-pt-edge12"]);
    assert!(scratch.expect(2, "fit small-radius0.4.ron").stderr.contains("small-radius0.4.ron"));
}

#[test]
fn a_viewer_starts_its_own_run_and_replaces_no_file() {
    let scratch = Scratch::with_fixture();
    scratch.expect(0, "run small.ron");
    scratch.write("small-mass_min20.ron", "my notes");
    let mut terminal = Terminal::open(&scratch, "attach runs/small");
    terminal.wait_for("converged");
    terminal.press(":cut mass 20\r");
    wait_until_finished(&mut terminal, "small-mass_min20_2");
    terminal.press("q");
    assert_eq!(terminal.finish(), 0);
    assert_eq!(scratch.read("small-mass_min20.ron"), b"my notes");
    assert!(scratch.json("predict small-mass_min20_2.ron")["events"].as_u64() > Some(0));
}

/// Stops the runs with these names when it is dropped.
struct Stopper<'a>(&'a Scratch, [&'a str; 2]);

impl Drop for Stopper<'_> {
    fn drop(&mut self) {
        for name in self.1 {
            self.0.try_run(&format!("steer runs/{name} --stop"));
            self.0.wait_for(&format!("runs/{name}"), |status| status["state"] != "running");
        }
    }
}

#[test]
fn both_runs_go_on_after_a_hang_up() {
    let scratch = Scratch::with_fixture();
    let stopper = Stopper(&scratch, ["small", "small-radius0.7"]);
    let mut terminal = Terminal::open(&scratch, "small.ron --threads 1");
    terminal.wait_for("converged");
    terminal.press(":precision 0.001%\r");
    terminal.wait_for("running");
    terminal.press(":radius 0.7\r");
    terminal.wait_for("new/old");
    signal(terminal.process(), "HUP");
    assert_eq!(terminal.finish(), 0);
    for name in stopper.1 {
        let status =
            scratch.wait_for(&format!("runs/{name}"), |status| status["state"] == "running");
        assert_eq!(status["goal"]["precision"], 1e-5, "{status}");
    }
}
