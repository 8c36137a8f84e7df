//! Numbers as physicists write them, with no more digits than are known.

/// Stands for a value that does not exist.
pub const NONE: &str = "–";

/// The power of ten of the leading digit, after rounding to `digits` digits.
fn magnitude(value: f64, digits: usize) -> i32 {
    let scientific = format!("{value:.*e}", digits - 1);
    scientific.rsplit('e').next().and_then(|exponent| exponent.parse().ok()).unwrap_or(0)
}

/// Rounded to `digits` significant digits; very large and small values get an exponent.
pub fn significant(value: f64, digits: usize) -> String {
    match magnitude(value, digits) {
        _ if !value.is_finite() => NONE.to_owned(),
        _ if value == 0.0 => "0".to_owned(),
        power @ -3..=5 => format!("{value:.*}", (digits as i32 - 1 - power).max(0) as usize),
        _ => format!("{value:.*e}", digits - 1),
    }
}

/// A value and its error, rounded to the error's second digit, with a common power of ten.
struct Rounded {
    value: String,
    error: String,
    power: i32,
}

impl Rounded {
    fn new(value: f64, error: f64) -> Option<Self> {
        if !(value.is_finite() && error.is_normal() && error > 1e-12 * value.abs()) {
            return None;
        }
        let leading = magnitude(value.abs().max(error), 2);
        let power = if (-3..=4).contains(&leading) { 0 } else { leading };
        let decimals = (1 - magnitude(error, 2) + power).max(0) as usize;
        let written = |number: f64| format!("{:.decimals$}", number / 10f64.powi(power));
        Some(Self { value: written(value), error: written(error), power })
    }
}

/// `27.93(14)`: the error in units of the last digits.
pub fn concise(value: f64, error: f64) -> String {
    let Some(Rounded { value, error, power }) = Rounded::new(value, error) else {
        return significant(value, 5);
    };
    let error = if error.starts_with("0.") { error.trim_start_matches(['0', '.']) } else { &error };
    if power == 0 { format!("{value}({error})") } else { format!("{value}({error})e{power}") }
}

/// `3.58 ± 0.43`
pub fn plus_minus(value: f64, error: f64) -> String {
    match Rounded::new(value, error) {
        None => significant(value, 5),
        Some(Rounded { value, error, power: 0 }) => format!("{value} ± {error}"),
        Some(Rounded { value, error, power }) => format!("({value} ± {error})e{power}"),
    }
}

/// To at most six digits, in as few characters as it takes.
pub fn label(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// With its sign, unless it rounds to zero.
pub fn signed(value: f64, decimals: usize) -> String {
    let written = format!("{value:+.decimals$}");
    if written.contains(|digit| ('1'..='9').contains(&digit)) {
        written
    } else {
        written[1..].to_owned()
    }
}

/// A fraction in per cent, to two digits.
pub fn percent(fraction: f64) -> String {
    if fraction.is_finite() {
        format!("{}%", significant(100.0 * fraction, 2))
    } else {
        NONE.to_owned()
    }
}

/// `3.1 M`
pub fn count(value: f64) -> String {
    let units = [(1e12, " T"), (1e9, " G"), (1e6, " M"), (1e3, " k")];
    match units.iter().find(|(size, _)| value >= 0.9995 * size) {
        Some((size, prefix)) => format!("{}{prefix}", significant(value / size, 3)),
        None => format!("{value:.0}"),
    }
}

/// `1:05` or `2:01:05`
pub fn clock(seconds: f64) -> String {
    let seconds = seconds.round() as u64;
    match seconds / 3600 {
        0 => format!("{}:{:02}", seconds / 60, seconds % 60),
        hours @ 1..100 => format!("{hours}:{:02}:{:02}", seconds / 60 % 60, seconds % 60),
        hours => format!("{} days", hours / 24),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_decide_the_digits() {
        assert_eq!(concise(27.9251, 0.1396), "27.93(14)");
        assert_eq!(concise(23.4426, 1.23), "23.4(1.2)");
        assert_eq!(concise(0.12645, 0.000_999_7), "0.1265(10)");
        assert_eq!(concise(1500.2, 110.0), "1500(110)");
        assert_eq!(concise(-1.2345e-7, 2.1e-10), "-1.2345(21)e-7");
        assert_eq!(plus_minus(3.5812, 0.4321), "3.58 ± 0.43");
    }

    #[test]
    fn what_is_not_a_number_is_not_shown_as_one() {
        assert_eq!(concise(f64::NAN, 1.0), NONE);
        assert_eq!(percent(f64::INFINITY), NONE);
        assert_eq!(concise(2.0, f64::NAN), "2.0000");
    }

    #[test]
    fn counts_and_times() {
        assert_eq!([count(999_900.0), count(12.0)], ["1.00 M", "12"]);
        assert_eq!([clock(65.0), clock(7265.0)], ["1:05", "2:01:05"]);
    }
}
