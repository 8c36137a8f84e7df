//! Linear and logarithmic axes, and their ticks.

use crate::numerics::interval::Interval;
use crate::text::number::label;

/// How the numbers at the ticks are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Plain,
    /// `0.5%` for 0.005.
    Percent,
    /// `1e-3` for 0.001.
    Exponent,
}

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    /// The range of the values, or of their logarithm to base ten if the axis is logarithmic.
    range: Interval,
    logarithmic: bool,
    pub notation: Notation,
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
        Self { range, logarithmic: false, notation: Notation::Plain }
    }

    /// The smallest logarithmic axis that holds the positive `values`.
    pub fn logarithmic(values: impl IntoIterator<Item = f64>) -> Self {
        Self { logarithmic: true, ..Self::linear(values.into_iter().map(f64::log10)) }
    }

    /// A logarithmic axis if the `values` are positive and span more than a factor of three, and a
    /// linear one otherwise.
    pub fn suited_to(values: &[f64]) -> Self {
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let is_wide = least > 0.0 && values.iter().any(|&value| value > 3.0 * least);
        let values = values.iter().copied();
        if is_wide { Self::logarithmic(values) } else { Self::linear(values) }
    }

    pub fn written(self, notation: Notation) -> Self {
        Self { notation, ..self }
    }

    /// Longer by these fractions of its length, at the lower and at the upper end.
    pub fn padded(self, below: f64, above: f64) -> Self {
        Self { range: Interval::new(self.range.at(-below), self.range.at(1.0 + above)), ..self }
    }

    /// The smallest axis that holds both. An axis of the other kind is ignored.
    pub fn hull(self, other: Self) -> Self {
        let is_alike = self.logarithmic == other.logarithmic;
        Self { range: if is_alike { self.range.hull(other.range) } else { self.range }, ..self }
    }

    /// The text at a tick.
    pub fn label(self, tick: f64) -> String {
        match self.notation {
            Notation::Plain => label(tick),
            Notation::Percent => format!("{}%", label(100.0 * tick)),
            Notation::Exponent if tick == 1.0 => "1".to_owned(),
            Notation::Exponent => format!("{tick:.0e}"),
        }
    }

    /// The inverse of [`Self::fraction`].
    pub fn value_at(self, fraction: f64) -> f64 {
        let position = self.range.at(fraction);
        if self.logarithmic { 10f64.powf(position) } else { position }
    }

    /// Where `value` lies, from 0 to 1 if it is on the axis. What is not positive lies far below a
    /// logarithmic axis.
    pub fn fraction(self, value: f64) -> f64 {
        let position = if self.logarithmic { value.max(f64::MIN_POSITIVE).log10() } else { value };
        (position - self.range.min) / self.range.width()
    }

    /// At most `most` ticks at round values, as many as can be had.
    pub fn ticks(self, most: usize) -> Vec<f64> {
        let on_axis = |mut values: Vec<f64>| {
            values.retain(|&value| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(value)));
            values
        };
        let Interval { min, max } = self.range;
        let within_decades = |digits: &[f64]| {
            let decades = (min.floor() as i32..=max.ceil() as i32).map(|power| 10f64.powi(power));
            decades.flat_map(|decade| digits.iter().map(move |digit| digit * decade)).collect()
        };
        let digits: [&[f64]; 3] =
            [&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0], &[1.0, 2.0, 5.0], &[1.0, 3.0]];
        let dense = digits.into_iter().skip((max - min > 0.8).into()).filter(|_| self.logarithmic);
        let choices =
            dense.map(within_decades).chain(self.steps(most).map(|step| self.multiples(step)));
        choices.map(on_axis).find(|values| values.len() <= most).unwrap_or_default()
    }

    pub fn is_logarithmic(self) -> bool {
        self.logarithmic
    }

    /// The multiples of each power of ten, if the axis is logarithmic and has only a few decades.
    pub fn minor_ticks(self) -> Vec<f64> {
        let decades = (self.range.min.floor() as i32..=self.range.max as i32)
            .take(if self.logarithmic && self.range.width() < 8.0 { 9 } else { 0 });
        let ticks = decades
            .flat_map(|power| (1..10).map(move |digit| f64::from(digit) * 10f64.powi(power)));
        ticks.filter(|&tick| (0.0..=1.0).contains(&self.fraction(tick))).collect()
    }

    /// Round distances between ticks, in ascending order. The first gives `most` ticks or more.
    fn steps(self, most: usize) -> impl Iterator<Item = f64> {
        let finest = 10f64.powf((self.range.width() / most.max(1) as f64).log10().floor());
        let (unit, factors): (f64, &[f64]) = if self.logarithmic {
            (finest.max(1.0), &[1.0, 2.0, 3.0, 4.0, 5.0, 10.0, 20.0, 50.0])
        } else {
            (finest, &[1.0, 2.0, 5.0, 10.0, 20.0, 50.0])
        };
        factors.iter().map(move |factor| factor * unit)
    }

    /// The ticks at the multiples of `step`, which counts decades on a logarithmic axis.
    fn multiples(self, step: f64) -> Vec<f64> {
        let counts = (self.range.min / step - 1e-9).ceil() as i64
            ..=(self.range.max / step + 1e-9).floor() as i64;
        counts
            .map(|k| k as f64 * step)
            .map(|at| if self.logarithmic { 10f64.powf(at) } else { at })
            .collect()
    }

    /// This axis for `rows` rows of text, with its ticks. It is widened until every tick lies in the
    /// middle of a row, where its label is.
    pub fn on_rows(self, rows: u16) -> (Self, Vec<f64>) {
        let most = usize::from(if rows < 8 { rows.min(4) } else { (rows / 2).min(9) });
        let spaces = f64::from(rows) - 1.0;
        let aligned = |step: f64, rows_per_step: u16| {
            let row = step / f64::from(rows_per_step);
            // The outer rows reach a third of their height beyond their middle.
            let min = (self.range.min / row + 0.34).floor() * row;
            let axis = Self { range: Interval::new(min, min + spaces * row), ..self };
            let ticks = axis.multiples(step);
            (axis.range.max + 0.34 * row >= self.range.max && (2..=most).contains(&ticks.len()))
                .then_some((axis, ticks))
        };
        let tightest = (self
            .steps(most)
            .filter_map(|step| (1..rows).rev().find_map(|count| aligned(step, count))))
        .find(|(axis, _)| axis.range.width() < 1.4 * self.range.width());
        let has_decades = !self.logarithmic || self.range.width() > 2.5;
        tightest.filter(|_| has_decades).unwrap_or_else(|| (self, self.ticks(most)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, most: usize) -> Vec<String> {
        axis.ticks(most).into_iter().map(label).collect()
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
    fn ticks_lie_in_the_middle_of_rows() {
        for (axis, rows) in [(Axis::linear([0.83, 1.19]), 17), (Axis::logarithmic([1e-9, 1.0]), 6)]
        {
            let (axis, ticks) = axis.on_rows(rows);
            assert!(ticks.len() >= 2);
            for tick in ticks {
                let row = axis.fraction(tick) * f64::from(rows - 1);
                assert!((row - row.round()).abs() < 1e-6, "{tick} is in row {row}");
            }
        }
    }
}
