//! The interface in a pseudo-terminal, while the Monte Carlo runs on every core.

use std::time::{Duration, Instant};

use crate::pty::Terminal;
use crate::support::Scratch;
use crate::usage::median;

fn start() {
    let rounds = [(); 5].map(|()| {
        let scratch = Scratch::new();
        let started = Instant::now();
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

/// The CPU time of each thread of a process, in clock ticks: the 14th and 15th field of proc_pid_stat(5).
fn ticks_of_threads(process: u32) -> Vec<u64> {
    let of_thread = |thread: std::io::Result<std::fs::DirEntry>| {
        let stat = std::fs::read_to_string(thread.unwrap().path().join("stat")).unwrap();
        stat.split(' ').skip(13).take(2).map(|field| field.parse::<u64>().unwrap()).sum()
    };
    std::fs::read_dir(format!("/proc/{process}/task")).unwrap().map(of_thread).collect()
}

/// All other threads against the two of the Monte Carlo. That bounds the cost from above, since a
/// headless run also saves and predicts. Two runs differ by too much to show it as their difference.
fn cost() {
    let share = |_| {
        let scratch = Scratch::new();
        let mut terminal = Terminal::open(&scratch, "--threads 2");
        terminal.press("+");
        terminal.resize(120, 40);
        terminal.wait_for("finished");
        terminal.record(Duration::from_millis(500));
        let mut ticks = ticks_of_threads(terminal.process());
        ticks.sort_unstable();
        let (others, monte_carlo) = ticks.split_at(ticks.len() - 2);
        100.0 * others.iter().sum::<u64>() as f64 / monte_carlo.iter().sum::<u64>() as f64
    };
    let shares = [0; 3].map(share);
    println!("  h1-dijets to 0.25%: the interface costs at most {:.1}%", median(shares));
}

pub fn all() {
    start();
    while_running();
    cost();
}
