//! Parsers for the numbers of the command line.

use crate::engine::ShardOf;
use crate::fit::Method;
use crate::qcd::ScaleFactors;

fn number(text: &str, holds: impl Fn(f64) -> bool, expected: &str) -> Result<f64, String> {
    text.trim().parse().ok().filter(|&value| holds(value)).ok_or_else(|| format!("give {expected}"))
}

pub fn precision(text: &str) -> Result<f64, String> {
    number(
        text,
        |value| 0.0 < value && value < 1.0,
        "a fraction between 0 and 1: 0.005 is half a per cent",
    )
}

pub fn seconds(text: &str) -> Result<f64, String> {
    number(text, |value| 0.0 < value && value <= 1e9, "a positive number of seconds")
}

pub fn events(text: &str) -> Result<u64, String> {
    let is_count = |value: f64| (1.0..=1e18).contains(&value) && value.fract() == 0.0;
    number(text, is_count, "a positive whole number, such as 5000000 or 5e6")
        .map(|value| value as u64)
}

pub fn scale_factor(text: &str) -> Result<f64, String> {
    number(text, |value| ScaleFactors::RANGE.contains(&value), "a factor from 0.01 to 100")
}

pub fn scale2(text: &str) -> Result<f64, String> {
    number(text, |value| 0.0 < value && value <= 1e20, "a scale in GeV², above 0 and up to 1e20")
}

pub fn momentum_fraction(text: &str) -> Result<f64, String> {
    number(
        text,
        |value| (1e-12..=0.999_999).contains(&value) || value == 1.0,
        "a value from 1e-12 to 0.999999, or 1",
    )
}

pub fn finite(text: &str) -> Result<f64, String> {
    number(text, f64::is_finite, "a number")
}

pub fn delta_chi2(text: &str) -> Result<f64, String> {
    number(text, |value| Method::DELTA_CHI2.contains(&value), "a value from 0.001 to 10000")
}

/// `NAME=VALUE`
pub fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.split_once('=').ok_or("give NAME=VALUE, such as gluon.c=8")?;
    Ok((name.trim().to_owned(), finite(value)?))
}

const MOST_SHARDS: u64 = crate::engine::Plan::MOST_SHARDS;

/// `I/N`
pub fn shard(text: &str) -> Result<ShardOf, String> {
    let numbers = text.split_once('/').and_then(|(number, count)| {
        Some(ShardOf { number: number.trim().parse().ok()?, count: count.trim().parse().ok()? })
    });
    let is_sound =
        |shard: &ShardOf| (1..=shard.count).contains(&shard.number) && shard.count <= MOST_SHARDS;
    numbers
        .filter(is_sound)
        .ok_or(format!("give I/N, such as 3/10, with 1 ≤ I ≤ N ≤ {MOST_SHARDS}"))
}
