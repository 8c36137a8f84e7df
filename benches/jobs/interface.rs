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

/// The bytes that are sent during a run, with each of some views showing.
fn traffic(terminal: &mut Terminal) {
    for (what, keys, back) in [
        ("the four panes", "", ""),
        ("data and theory, zoomed", "1vz", "Vz"),
        ("the gluon, zoomed", "4z", "z"),
        ("the convergence map, zoomed", "3vz", "Vz"),
    ] {
        terminal.press(keys);
        terminal.record(Duration::from_millis(500));
        let bytes: Vec<usize> =
            (0..8).map(|_| terminal.record(Duration::from_secs(1)).len()).collect();
        let mean = bytes.iter().sum::<usize>() / bytes.len();
        let most = bytes.iter().max().unwrap();
        println!("    {what}: {mean} B/s, and {most} B in the busiest second");
        terminal.press(back);
    }
}

/// Keys that are typed first, the key whose answer is timed, and text that this answer shows.
type Step = (&'static str, &'static str, &'static str);

/// Each with the keys that lead to it, and steps that can be repeated in turn.
const ANSWERS: [(&str, &str, &[Step]); 7] = [
    ("selecting a bin", "1", &[("", "j", " 2/"), ("", "k", " 1/")]),
    ("changing the view", "1z", &[("", "v", "[Data and theory]"), ("", "V", "[Table]")]),
    ("showing the map", "3z", &[("", "v", "[Map]"), ("", "V", "[Error]")]),
    ("changing the contour", "3z:contour c 2.5\r", &[("", "C", "c 2.60"), ("", "c", "c 2.50")]),
    (
        "typing in the palette",
        "",
        &[("", ":", "Type a command"), ("", "u", ":u"), ("", "\x7f\x7f", "q quit")],
    ),
    ("the command go", "1", &[(":go 7", "\r", " 7/"), (":go 1", "\r", " 1/")]),
    ("a command that refits", "4", &[(":mu-r 2", "\r", "u undoes"), (":mu-r 1", "\r", "u undoes")]),
];

fn answers(terminal: &mut Terminal) {
    const ROUNDS: usize = 60;
    for (what, keys, steps) in ANSWERS {
        terminal.press(keys);
        let answer = |&(before, key, text): &Step| {
            terminal.press(before);
            terminal.record(Duration::from_millis(37));
            if !before.is_empty() {
                terminal.wait_for(before);
            }
            let pressed = Instant::now();
            terminal.press(key);
            terminal.wait_for(text);
            1e3 * pressed.elapsed().as_secs_f64()
        };
        let times: Vec<f64> = steps.iter().cycle().take(ROUNDS).map(answer).collect();
        let slowest = times.iter().copied().fold(0.0, f64::max);
        println!(
            "    {what}: {:.1} ms, and {slowest:.1} ms for the slowest of {ROUNDS}",
            median(times)
        );
        terminal.press(if keys.contains('z') { "z" } else { "" });
    }
}

fn while_running(session: &str) {
    println!("  {session} at 120×40, while it runs");
    let scratch = Scratch::new();
    let mut terminal = Terminal::open(&scratch, session);
    terminal.press("+++++");
    terminal.wait_for("converged");
    terminal.resize(120, 40);
    traffic(&mut terminal);
    answers(&mut terminal);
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
        terminal.press("++");
        terminal.resize(120, 40);
        terminal.wait_for("finished");
        terminal.record(Duration::from_millis(500));
        let mut ticks = ticks_of_threads(terminal.process());
        ticks.sort_unstable();
        let (others, monte_carlo) = ticks.split_at(ticks.len() - 2);
        100.0 * others.iter().sum::<u64>() as f64 / monte_carlo.iter().sum::<u64>() as f64
    };
    let shares = [0; 3].map(share);
    println!("  h1-dijets to 0.125%: the interface costs at most {:.1}%", median(shares));
}

pub fn start_and_cost() {
    start();
    cost();
}

pub fn traffic_and_answers() {
    while_running("h1-dijets");
    while_running("hera-global");
}
