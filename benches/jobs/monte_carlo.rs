//! The time and memory that moments take.

use crate::support::{Scratch, bundled, edited, number};
use crate::usage::{Usage, base, measure, measure_binary, median};

fn fresh(arguments: &str) -> Usage {
    measure(&Scratch::new(), arguments)
}

fn millions(usage: &Usage) -> f64 {
    number(&usage.document["events"]) / 1e6
}

/// Runs of another build take turns with ours, so that both meet the same load.
pub fn time_to_precision() {
    const SEEDS: u32 = 8;
    let has_session = |binary: &String, session| {
        let check = std::process::Command::new(binary).args(["sessions", session]).output();
        check.unwrap().status.success()
    };
    for (session, precision) in
        [("h1-dijets", 0.003), ("paper-1995", 0.01), ("hera-jets", 0.01), ("observables", 0.01)]
    {
        let base = base().filter(|binary| has_session(binary, session));
        let mut ours = Vec::new();
        let mut theirs = Vec::new();
        for seed in 1..=SEEDS {
            let command = format!("run {session} --precision {precision} --seed {seed}");
            ours.push(fresh(&command));
            theirs.extend(base.iter().map(|base| measure_binary(base, &Scratch::new(), &command)));
        }
        for (name, runs) in [(session, ours), ("  the base", theirs)] {
            if runs.is_empty() {
                continue;
            }
            let mean = |of: fn(&Usage) -> f64| runs.iter().map(of).sum::<f64>() / runs.len() as f64;
            let cpu = mean(|run| run.cpu);
            let events = mean(millions);
            println!(
                "  {name} to {precision}: {events:.1} M events, {:.2} µs each, {:.0} MB, {cpu:.2} CPU s (median {:.2})",
                cpu / events,
                mean(|run| run.megabytes),
                median(runs.iter().map(|run| run.cpu))
            );
        }
    }
}

pub fn accuracy_against_time() {
    for precision in [0.05, 0.02, 0.01, 0.005, 0.002] {
        let run = fresh(&format!("run h1-dijets --precision {precision}"));
        println!(
            "  h1-dijets to {precision}: {:.2} M events, {:.1} s, {:.1} CPU s",
            millions(&run),
            run.wall,
            run.cpu
        );
    }
}

/// Two separate processes show what the machine itself allows.
pub fn threads() {
    let wall = |threads: u8| fresh(&format!("run h1-dijets --events 1e7 --threads {threads}")).wall;
    let rounds = [(); 3].map(|()| {
        let one = wall(1);
        let two = wall(2);
        let side_by_side = std::thread::scope(|scope| {
            [scope.spawn(|| wall(1)), scope.spawn(|| wall(1))].map(|job| job.join().unwrap())
        });
        [one / two, 4.0 * one / (side_by_side[0] + side_by_side[1])]
    });
    let [threads, processes] = [0, 1].map(|index| median(rounds.map(|round| round[index])));
    println!("  two threads are {threads:.2} times one; two processes {processes:.2} times");
}

pub fn growth() {
    for (bins, events) in [(20, 2e6), (20, 2e7), (200, 2e7)] {
        let edge = |k: i32| 100.0 * 50f64.powf(f64::from(k) / f64::from(bins / 2));
        let list = (0..bins / 2).flat_map(|k| {
            ["7, 12", "12, 25"]
                .map(|pt| format!("(q2: ({}, {}), pt: ({pt})),", edge(k), edge(k + 1)))
        });
        let scratch = Scratch::new();
        let tour = edited(&bundled("tour"), "BinCentre", "Dynamic(q2: 0.5, pt2: 0.5)");
        scratch.write(
            "s.ron",
            format!(
                "{}List([{}]))])",
                &tour[..tour.find("List(").unwrap()],
                list.collect::<String>()
            ),
        );
        let run = measure(&scratch, &format!("run s.ron --events {events}"));
        println!("  {bins} bins, {events:e} events: {:.1} CPU s, {:.0} MB", run.cpu, run.megabytes);
    }
}
