//! The interface in a pseudo-terminal, while the Monte Carlo runs on every core.

use std::time::{Duration, Instant};

use crate::pty::Terminal;
use crate::support::{Scratch, number};
use crate::usage::{cpu_seconds, median};

fn start() {
    let rounds = [(); 5].map(|()| {
        let (scratch, started) = (Scratch::new(), Instant::now());
        let mut terminal = Terminal::open(&scratch, "");
        ["4 Fit", "z_max"].map(|text| {
            terminal.wait_for(text);
            started.elapsed().as_secs_f64()
        })
    });
    let [screen, numbers] = [0, 1].map(|index| median(rounds.map(|round| round[index])));
    println!("  first screen {screen:.3} s; numbers in every bin {numbers:.2} s");
}

fn while_running() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, "");
    terminal.press("+++++");
    terminal.wait_for("converged");
    terminal.resize(120, 40);
    terminal.record(Duration::from_millis(300));
    let bytes: Vec<usize> =
        (0..10).map(|_| terminal.record(Duration::from_secs(1)).len()).collect();
    println!(
        "  at 120×40: {} B/s, and {} B in the busiest second",
        bytes.iter().sum::<usize>() / 10,
        bytes.iter().max().unwrap()
    );
    for (what, pane, keys) in [
        ("selecting a bin", "1", [("j", " 2/24"), ("k", " 1/24")]),
        ("changing the contour", "3z", [("N", "17 moments"), ("n", "16 moments")]),
    ] {
        terminal.press(pane);
        let answer = |&(key, text): &(&str, &str)| {
            terminal.record(Duration::from_millis(37));
            let pressed = Instant::now();
            terminal.press(key);
            terminal.wait_for(text);
            1e3 * pressed.elapsed().as_secs_f64()
        };
        let times: Vec<f64> = keys.iter().cycle().take(100).map(answer).collect();
        println!(
            "  {what}: {:.1} ms, and {:.1} ms for the slowest of 100",
            median(times.clone()),
            times.iter().copied().fold(0.0, f64::max)
        );
    }
}

/// The CPU time of the same events, with the interface and without.
fn cost() {
    let ratio = |_| {
        let (scratch, before) = (Scratch::new(), cpu_seconds());
        let mut terminal = Terminal::open(&scratch, "--dir shown");
        terminal.press("+");
        terminal.resize(120, 40);
        terminal.wait_for("finished");
        terminal.press("q");
        terminal.finish();
        let (shown, events) =
            (cpu_seconds() - before, number(&scratch.json("status shown")["runs"][0]["events"]));
        let before = cpu_seconds();
        scratch.expect(0, &format!("run --events {events}"));
        shown / (cpu_seconds() - before)
    };
    let ratios = [0; 3].map(ratio).map(|ratio| 100.0 * (ratio - 1.0));
    println!("  h1-dijets to 0.25%: the interface costs {:.1}% ({ratios:.1?})", median(ratios));
}

pub fn all() {
    start();
    while_running();
    cost();
}
