//! The time of χ² with its gradient, for each session that is named. `chi_squared.py` runs this, and
//! compares it with the same calls from Python.

use std::hint::black_box;
use std::time::Instant;

use mellinfit::{Goal, Session};

const EVENTS: u64 = 300_000;
const ROUNDS: usize = 300;
const SECONDS_PER_ROUND: f64 = 0.001;

fn main() -> mellinfit::Result<()> {
    for name in std::env::args().skip(1).filter(|argument| !argument.starts_with('-')) {
        let session = Session::load(&name)?;
        let chi2 = session.chi_squared(&session.run(Goal::Events(EVENTS))?)?;
        let values: Vec<f64> = chi2.parameters().iter().map(|free| 1.001 * free.start).collect();
        chi2.value_and_gradient(&values)?;
        let one_round = |calls: u32| {
            let started = Instant::now();
            for _ in 0..calls {
                drop(black_box(chi2.value_and_gradient(black_box(&values))));
            }
            started.elapsed().as_secs_f64() / f64::from(calls)
        };
        let calls = (SECONDS_PER_ROUND / one_round(10)) as u32 + 1;
        let quickest = (0..ROUNDS).map(|_| one_round(calls)).fold(f64::INFINITY, f64::min);
        println!("{name} {:.3} µs", 1e6 * quickest);
    }
    Ok(())
}
