//! Where a cross section is measured.

use crate::dis::Bin;
use crate::dis::inclusive::Point;
use crate::interval::Interval;
use crate::text::number::label;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Kinematics {
    Jets(Bin),
    Inclusive(Point),
    /// A bin of another program's grid.
    Grid {
        limits: Limits,
    },
}

impl Kinematics {
    pub fn bin(self) -> Option<Bin> {
        if let Self::Jets(bin) = self { Some(bin) } else { None }
    }

    pub fn point(self) -> Option<Point> {
        if let Self::Inclusive(point) = self { Some(point) } else { None }
    }
}

impl std::fmt::Display for Kinematics {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Jets(bin) => bin.fmt(f),
            Self::Inclusive(point) => point.fmt(f),
            Self::Grid { limits } => f.write_str(&limits.texts().collect::<Vec<_>>().join(", ")),
        }
    }
}

/// The ranges of a few variables, whose meaning is not known here.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits {
    count: usize,
    ranges: [Interval; Self::MOST],
}

impl Limits {
    pub const MOST: usize = 4;

    /// None if there are too many.
    pub fn new(ranges: impl ExactSizeIterator<Item = Interval>) -> Option<Self> {
        let mut limits = Self { count: ranges.len(), ..Self::default() };
        limits
            .ranges
            .get_mut(..limits.count)?
            .iter_mut()
            .zip(ranges)
            .for_each(|(place, range)| *place = range);
        Some(limits)
    }

    pub fn ranges(&self) -> &[Interval] {
        &self.ranges[..self.count]
    }

    /// A range without a width is written as one number.
    pub fn texts(&self) -> impl Iterator<Item = String> {
        let text = |range: &Interval| {
            if range.is_empty() {
                label(range.min)
            } else {
                format!("{}–{}", label(range.min), label(range.max))
            }
        };
        self.ranges().iter().map(text)
    }

    /// Whether Q², and x or pT, of a row of data are among these, but for rounding.
    pub fn go_with(&self, row: Kinematics) -> bool {
        let wanted = match row {
            Kinematics::Jets(Bin { q2, x, pt }) => vec![q2, x, pt],
            Kinematics::Inclusive(Point { q2, x, .. }) => {
                vec![Interval::new(q2, q2), Interval::new(x, x)]
            }
            Kinematics::Grid { .. } => Vec::new(),
        };
        let is_near = |a: f64, b: f64| !a.is_finite() || (a - b).abs() <= 0.01 * a.abs();
        wanted.iter().all(|wanted| {
            self.ranges()
                .iter()
                .any(|own| is_near(wanted.min, own.min) && is_near(wanted.max, own.max))
        })
    }
}

impl serde::Serialize for Limits {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.ranges().serialize(serializer)
    }
}
