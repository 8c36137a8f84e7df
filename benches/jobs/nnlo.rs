//! The NNLO fit with heavy quarks, and the zero-mass NNLO predictions beside HOPPET's.

use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::pty::Terminal;
use crate::support::{Scratch, column, number, project, worst_difference};
use crate::usage::{measure, median};

fn whole_commands() {
    let scratch = Scratch::new();
    for (command, rounds) in
        [("fit hera-nnlo", 9), ("fit hera-nlo", 9), ("fit hera-nnlo --variations", 1)]
    {
        let time = median((0..rounds).map(|_| measure(&scratch, command).wall));
        println!("  {command}: {time:.3} s");
    }
}

/// From the key to the screen that has the parameter's new value, which comes with its χ² and densities.
fn nudge() {
    const ROUNDS: usize = 40;
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, "hera-nnlo");
    terminal.resize(120, 40);
    terminal.wait_for("converged");
    // The first parameter is `gluon.b`, whose notch is 0.005.
    terminal.press("4:set gluon.b -0.08\r");
    terminal.wait_for("-0.08");
    let answer = |&(key, shown): &(&str, &str)| {
        terminal.record(Duration::from_millis(37));
        let pressed = Instant::now();
        terminal.press(key);
        terminal.wait_for(shown);
        1e3 * pressed.elapsed().as_secs_f64()
    };
    let steps = [("\x1b[D", "-0.085"), ("\x1b[C", "-0.080")];
    let times: Vec<f64> = steps.iter().cycle().take(ROUNDS).map(answer).collect();
    let slowest = times.iter().copied().fold(0.0, f64::max);
    println!(
        "  a nudge in hera-nnlo: {:.1} ms, and {slowest:.1} ms for the slowest of {ROUNDS}",
        median(times)
    );
}

/// `python3` needs the packages that `benches/hoppet_nnlo.py` names.
fn beside_hoppet() {
    const COMMAND: &str = "predict hera-inclusive --order NNLO";
    let scratch = Scratch::new();
    let ours = median((0..9).map(|_| measure(&scratch, COMMAND).wall));
    println!("  {COMMAND}, the whole process: {ours:.3} s");
    let output = Command::new("python3")
        .arg(project("benches/hoppet_nnlo.py"))
        .arg(project("tests/reference/inclusive-nnlo-hoppet.csv"))
        .output();
    let printed = output.map(|output| output.stdout).unwrap_or_default();
    let printed = String::from_utf8_lossy(&printed);
    let Some(theirs) = printed.lines().find_map(|line| serde_json::from_str::<Value>(line).ok())
    else {
        return println!("  no HOPPET to compare with: pip install hoppet==2.3.0 numpy");
    };
    let sigmas: Vec<f64> = theirs["sigmas"].as_array().unwrap().iter().map(number).collect();
    println!(
        "  HOPPET for the same {} points: {:.3} s to set up, then {:.3} s for each input; they differ by {:.0e}",
        sigmas.len(),
        number(&theirs["set_up"]),
        number(&theirs["each"]),
        worst_difference(&sigmas, &column(&scratch.json(COMMAND), "sigma"))
    );
}

pub fn all() {
    whole_commands();
    nudge();
    beside_hoppet();
}
