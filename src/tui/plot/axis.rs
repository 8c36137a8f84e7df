//! Linear and logarithmic axes, and their ticks.

use crate::interval::Interval;

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// Of the logarithm to base ten, if the axis is logarithmic.
    range: Interval,
    logarithmic: bool,
}

pub struct Tick {
    /// From 0 to 1 along the axis.
    pub fraction: f64,
    pub label: String,
}

/// A round number in as few characters as it takes.
pub fn label(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

impl Axis {
    /// The smallest linear axis that holds the finite `values`.
    pub fn linear(values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let range = finite.map(|value| Interval::new(value, value)).reduce(Interval::hull);
        let mut range = range.unwrap_or(Interval::new(0.0, 1.0));
        if range.width() <= 1e-12 * range.max.abs() {
            let margin = if range.max == 0.0 { 0.5 } else { 0.1 * range.max.abs() };
            range = Interval::new(range.min - margin, range.max + margin);
        }
        Self { range, logarithmic: false }
    }

    /// The smallest logarithmic axis that holds the positive `values`.
    pub fn logarithmic(values: impl IntoIterator<Item = f64>) -> Self {
        Self { logarithmic: true, ..Self::linear(values.into_iter().map(f64::log10)) }
    }

    /// Where `value` lies, from 0 to 1 if it is on the axis. What is not positive lies far below a
    /// logarithmic axis.
    pub fn fraction(self, value: f64) -> f64 {
        let position = if self.logarithmic { value.max(f64::MIN_POSITIVE).log10() } else { value };
        (position - self.range.min) / self.range.width()
    }

    /// At most `most` ticks at round values, as many as can be had.
    pub fn ticks(self, most: usize, label: fn(f64) -> String) -> Vec<Tick> {
        let Interval { min, max } = self.range;
        let values = if self.logarithmic {
            let decades = || min.floor() as i32..=max.ceil() as i32;
            let within = |steps: &[f64]| -> Vec<f64> {
                decades()
                    .flat_map(|power| steps.iter().map(move |step| step * 10f64.powi(power)))
                    .collect()
            };
            let every = |stride| {
                decades()
                    .filter(|power| power % stride == 0)
                    .map(|power| 10f64.powi(power))
                    .collect()
            };
            let all_digits =
                (max - min < 0.8).then(|| within(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0]));
            let dense =
                all_digits.into_iter().chain([within(&[1.0, 2.0, 5.0]), within(&[1.0, 3.0])]);
            self.first_that_fits(dense.chain((1..400).map(every)), most)
        } else {
            let finest = 10f64.powf((self.range.width() / most.max(1) as f64).log10().floor());
            let multiples = |step: f64| {
                ((min / step).floor() as i64..=(max / step).ceil() as i64)
                    .map(|k| k as f64 * step)
                    .collect()
            };
            self.first_that_fits(
                [1.0, 2.0, 5.0, 10.0, 20.0, 50.0].map(|factor| multiples(factor * finest)),
                most,
            )
        };
        values
            .into_iter()
            .map(|value| Tick { fraction: self.fraction(value), label: label(value) })
            .collect()
    }

    fn first_that_fits(self, choices: impl IntoIterator<Item = Vec<f64>>, most: usize) -> Vec<f64> {
        let on_axis = |mut values: Vec<f64>| {
            values.retain(|&value| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(value)));
            values
        };
        choices.into_iter().map(on_axis).find(|values| values.len() <= most).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, most: usize) -> Vec<String> {
        axis.ticks(most, label).into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn ticks_are_round_and_thin_out() {
        assert_eq!(
            labels(Axis::logarithmic([0.004, 0.5]), 7),
            ["0.005", "0.01", "0.02", "0.05", "0.1", "0.2", "0.5"]
        );
        assert_eq!(labels(Axis::logarithmic([0.004, 0.5]), 3), ["0.01", "0.1"]);
        assert_eq!(labels(Axis::logarithmic([1e-9, 2.0]), 4), ["1e-9", "1e-6", "0.001", "1"]);
        assert_eq!(labels(Axis::linear([-0.05, 0.33]), 5), ["0", "0.1", "0.2", "0.3"]);
    }

    #[test]
    fn a_tick_lies_where_its_value_does() {
        let ticks = Axis::logarithmic([1.0, 100.0]).ticks(3, label);
        assert_eq!(ticks.iter().map(|tick| tick.fraction).collect::<Vec<_>>(), [0.0, 0.5, 1.0]);
    }
}
