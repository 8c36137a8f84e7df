//! How the Monte Carlo error has fallen.

use super::axis::{Axis, Notation};
use super::description::{Figure, Ink, Mark, Panel};
use crate::engine::Progress;

/// The largest relative error of any bin against time, over the last three decades of the run.
pub fn worst_error(progress: &Progress) -> Figure {
    let mut points: Vec<_> =
        progress.history.iter().map(|at| (at.seconds, at.worst_error)).collect();
    points.push((progress.seconds, progress.worst_error()));
    let earliest = (progress.seconds / 1e3).max(0.05);
    points.retain(|&(seconds, error)| seconds >= earliest && error.is_finite());
    // The axis grows in jumps, so that the curve so far stays in place and need not be sent again.
    let end = 2f64.powf(progress.seconds.max(1.0).log2().ceil());
    let x = Axis::logarithmic([(end / 1e3).max(0.05), end]);
    let goal = progress.goal.precision;
    let around_goal = goal.into_iter().flat_map(|goal| [0.8 * goal, 3.0 * goal]);
    let y = Axis::logarithmic(points.iter().map(|point| point.1).chain(around_goal));
    Panel::new(("time/s", x), ("worst error", y.written(Notation::Percent)))
        .with(Mark::Level(goal.unwrap_or(f64::NAN)), Ink::Goal, "goal")
        .with(Mark::Line(points), Ink::Theory, "")
        .into()
}
