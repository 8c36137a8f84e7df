//! Whole jobs of the real binary. Words after `--` choose the parts whose names contain them.

mod fits;
mod grids;
mod interface;
mod monte_carlo;
mod nnlo;
#[allow(dead_code)]
#[path = "../../tests/cli/pty.rs"]
mod pty;
mod shards;
#[allow(dead_code)]
#[path = "../../tests/cli/support.rs"]
mod support;
mod usage;

fn main() {
    let words: Vec<String> = std::env::args().skip(1).collect();
    if words.first().is_some_and(|word| word == usage::FLAG) {
        return usage::report(&words[1..]);
    }
    let parts: [(&str, fn()); 11] = [
        ("precision", monte_carlo::time_to_precision),
        ("accuracy", monte_carlo::accuracy_against_time),
        ("threads", monte_carlo::threads),
        ("growth", monte_carlo::growth),
        ("shards", shards::all),
        ("fits", fits::whole_commands),
        ("grids", grids::whole_commands),
        ("nnlo", nnlo::all),
        ("contours", fits::contours),
        ("interface: start and cost", interface::start_and_cost),
        ("interface: traffic and answers", interface::traffic_and_answers),
    ];
    let chosen: Vec<_> = words.iter().filter(|word| !word.starts_with('-')).collect();
    for (name, part) in parts
        .into_iter()
        .filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| name.contains(*word)))
    {
        println!("\n{name}");
        part();
    }
}
