//! What follows the run: whole commands, and the accuracy of contours.

use crate::support::{BINARY, Scratch, column};
use crate::usage::{Usage, base, measure, measure_binary, median};

pub fn whole_commands() {
    let scratch = Scratch::new();
    scratch.expect(0, "run h1-dijets");
    for command in ["predict h1-dijets", "fit h1-dijets", "fit hera-pdf"] {
        println!("  {command}: {:.3} s", median((0..9).map(|_| measure(&scratch, command).wall)));
    }
    for binary in [BINARY.to_owned()].into_iter().chain(base()) {
        let scratch = Scratch::new();
        measure_binary(&binary, &scratch, "run hera-jets --events 3e6");
        let whose = if binary == BINARY { "" } else { "the base's " };
        for command in ["predict hera-jets", "fit hera-pdf --replicas 100"] {
            let runs = [(); 5].map(|()| measure_binary(&binary, &scratch, command));
            let of = |field: fn(&Usage) -> f64| median(runs.iter().map(field));
            println!(
                "  {whose}{command}: {:.3} s, {:.3} CPU s, {:.0} MB",
                of(|run| run.wall),
                of(|run| run.cpu),
                of(|run| run.megabytes)
            );
        }
    }
}

/// The worst bin's error against the number of moments.
pub fn contours() {
    let scratch = Scratch::new();
    scratch.expect(0, "run h1-dijets --precision 0.01");
    let worst = |flags: String| {
        let document = scratch.json(&format!("converge h1-dijets {flags}"));
        let errors =
            column(&document, "inversion_error").into_iter().zip(column(&document, "converged"));
        errors.map(|(error, sigma)| error / sigma).fold(0.0, f64::max)
    };
    for points in [8, 12, 16, 24, 32, 48] {
        // For each kind of path, the best of several lengths.
        let best = |path: &str| {
            [4, 6, 9, 14, 20, 32, 50, 80, 130]
                .map(|z| worst(format!("{path} --z-max {z} --points {points}")))
                .into_iter()
                .fold(1.0, f64::min)
        };
        let [hyperbola, bent, vertical] =
            ["--auto", "--kind ray --c 2.2 --phi 135", "--kind ray --c 1.8 --phi 90"].map(best);
        println!(
            "  {points} moments: hyperbola {hyperbola:.0e}, ray at 135° {bent:.0e}, ray at 90° {vertical:.0e}"
        );
    }
}
