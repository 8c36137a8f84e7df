//! Ranges of real numbers, as cuts and bins state them.

use std::fmt;

use serde::{Deserialize, Serialize};

/// From `min` up to, but without, `max`. Either end may be infinite.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Ends", into = "Ends")]
pub struct Interval {
    pub min: f64,
    pub max: f64,
}

/// How an interval is written. JSON has no infinity, and writes `null` for it.
type Ends = (Option<f64>, Option<f64>);

impl Interval {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    pub const fn new(min: f64, max: f64) -> Self {
        Self { min, max }
    }

    pub fn is_empty(self) -> bool {
        self.min.partial_cmp(&self.max) != Some(std::cmp::Ordering::Less)
    }

    pub fn contains(self, value: f64) -> bool {
        self.min <= value && value < self.max
    }

    pub fn intersection(self, other: Self) -> Self {
        Self::new(self.min.max(other.min), self.max.min(other.max))
    }

    pub fn overlaps(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    /// The smallest interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.min.min(other.min), self.max.max(other.max))
    }

    pub fn width(self) -> f64 {
        self.max - self.min
    }

    /// The point at `fraction` of the way from `min` to `max`.
    pub fn at(self, fraction: f64) -> f64 {
        self.min + fraction * self.width()
    }

    /// The image under an increasing function.
    pub fn map(self, increasing: impl Fn(f64) -> f64) -> Self {
        Self::new(increasing(self.min), increasing(self.max))
    }

    /// The pieces that this interval falls into when it is cut at `cuts`, in ascending order.
    pub fn split(self, cuts: impl IntoIterator<Item = f64>) -> Vec<Self> {
        let inside = cuts.into_iter().filter(|&cut| self.contains(cut));
        let mut edges: Vec<f64> = inside.chain([self.min, self.max]).collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        edges.windows(2).map(|pair| Self::new(pair[0], pair[1])).collect()
    }
}

impl Default for Interval {
    fn default() -> Self {
        Self::ALL
    }
}

impl From<Ends> for Interval {
    fn from((min, max): Ends) -> Self {
        Self::new(min.unwrap_or(Self::ALL.min), max.unwrap_or(Self::ALL.max))
    }
}

impl From<Interval> for Ends {
    fn from(interval: Interval) -> Self {
        (Some(interval.min), Some(interval.max))
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.min.is_finite(), self.max.is_finite()) {
            (true, true) => write!(f, "{}–{}", self.min, self.max),
            (true, false) => write!(f, ">{}", self.min),
            (false, true) => write!(f, "<{}", self.max),
            (false, false) => f.write_str("all"),
        }
    }
}
