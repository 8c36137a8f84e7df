//! Densities and αs on knots, interpolated as LHAPDF 6.5 does it
//! (Buckley et al., Eur. Phys. J. C75 (2015) 132).

use serde::{Deserialize, Serialize};

use super::{Flavours, Masses, Parton, Unavailable};
use crate::numerics::interval::Interval;

/// Files round their knots, so a scale this far outside the last one still counts as inside.
const ROUNDING: f64 = 1e-6;

/// At least two positive values in ascending order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "Vec<f64>")]
pub struct Knots {
    values: Vec<f64>,
    logarithms: Vec<f64>,
}

impl TryFrom<Vec<f64>> for Knots {
    type Error = &'static str;

    fn try_from(values: Vec<f64>) -> Result<Self, Self::Error> {
        let logarithms: Vec<f64> = values.iter().map(|value| value.ln()).collect();
        let is_sound = values.len() >= 2
            && logarithms.iter().all(|logarithm| logarithm.is_finite())
            && logarithms.is_sorted_by(|a, b| a < b);
        is_sound
            .then_some(Self { values, logarithms })
            .ok_or("the knots are not two or more positive numbers in ascending order")
    }
}

impl From<Knots> for Vec<f64> {
    fn from(knots: Knots) -> Self {
        knots.values
    }
}

/// How values between the knots are found: by a straight line or a cubic, in x and μ² or in their
/// logarithms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Interpolation {
    #[default]
    LogCubic,
    LogLinear,
    Cubic,
    Linear,
}

impl Interpolation {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }

    /// The straight line in the same variables.
    fn straightened(self) -> Self {
        match self {
            Self::LogCubic | Self::LogLinear => Self::LogLinear,
            Self::Cubic | Self::Linear => Self::Linear,
        }
    }
}

/// The knots that an interpolated value is a sum over: the index and the weight of each.
type Stencil = [(usize, f64); 4];

impl Knots {
    pub fn count(&self) -> usize {
        self.values.len()
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn range(&self) -> Interval {
        Interval::new(self.values[0], self.values[self.count() - 1])
    }

    /// The cubic is Hermite's. The slope at a knot is the mean of the difference quotients on its two
    /// sides, or the only one at an end.
    fn stencil(&self, value: f64, interpolation: Interpolation) -> Stencil {
        let (knots, position) = match interpolation {
            Interpolation::LogCubic | Interpolation::LogLinear => (&self.logarithms, value.ln()),
            Interpolation::Cubic | Interpolation::Linear => (&self.values, value),
        };
        let is_linear = interpolation == interpolation.straightened();
        let low = knots.partition_point(|&knot| knot <= position).clamp(1, knots.len() - 1) - 1;
        let high = low + 1;
        let before = low.saturating_sub(1);
        let after = (high + 1).min(knots.len() - 1);
        let width = knots[high] - knots[low];
        let t = (position - knots[low]) / width;
        let mut stencil = [(before, 0.0), (low, 1.0 - t), (high, t), (after, 0.0)];
        // So far this is the chord from `low` to `high`. The cubic adds a term for each of the two,
        // in proportion to the difference between the slope there and the chord's.
        let bend = if is_linear { 0.0 } else { 0.5 * t * (1.0 - t) };
        if before < low {
            let size = bend * (1.0 - t);
            let ratio = width / (knots[low] - knots[before]);
            stencil[0].1 -= size * ratio;
            stencil[1].1 += size * (ratio + 1.0);
            stencil[2].1 -= size;
        }
        if after > high {
            let size = bend * t;
            let ratio = width / (knots[after] - knots[high]);
            stencil[3].1 -= size * ratio;
            stencil[2].1 += size * (ratio + 1.0);
            stencil[1].1 -= size;
        }
        stencil
    }
}

/// A range of scales in which the densities are smooth.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Block {
    pub x: Knots,
    pub scale2: Knots,
    /// By their numbers in the Particle Data Group's scheme.
    pub partons: Vec<i32>,
    /// x·f for each x, each scale and each parton.
    pub values: Vec<f64>,
}

/// A range of scales in which αs is smooth.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CouplingBlock {
    pub scale2: Knots,
    pub values: Vec<f64>,
}

impl CouplingBlock {
    pub fn alpha_s(&self, scale2: f64) -> f64 {
        let stencil = self.scale2.stencil(scale2, Interpolation::LogCubic);
        stencil.iter().map(|&(knot, weight)| weight * self.values[knot]).sum()
    }
}

/// One member of a set.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DensityGrid {
    /// Of the set, with the member's number.
    pub name: String,
    pub masses: Masses,
    /// The fewest and the most quarks that are active at any scale.
    pub flavours: (u8, u8),
    /// A density that is interpolated to less than this is given this value.
    pub floor: Option<f64>,
    /// Of the densities. That of αs is always the default.
    #[serde(default, skip_serializing_if = "Interpolation::is_default")]
    pub interpolation: Interpolation,
    /// Both kinds of block adjoin in ascending order.
    pub coupling: Vec<CouplingBlock>,
    pub blocks: Vec<Block>,
}

/// The block that holds `scale2`; at an edge between two, the upper one.
fn block_of<T>(blocks: &[T], knots: impl Fn(&T) -> &Knots, scale2: f64) -> Result<&T, Unavailable> {
    let range = knots(&blocks[0]).range().hull(knots(&blocks[blocks.len() - 1]).range());
    if !(range.min * (1.0 - ROUNDING)..=range.max * (1.0 + ROUNDING)).contains(&scale2) {
        return Err(Unavailable::Scale { scale2, range });
    }
    Ok(&blocks[blocks[1..].partition_point(|block| knots(block).range().min <= scale2)])
}

impl DensityGrid {
    /// Whether a grid from a file can be used without going out of bounds.
    pub fn is_sound(&self) -> bool {
        let is_full = |block: &Block| {
            block.values.len() == block.x.count() * block.scale2.count() * block.partons.len()
        };
        !self.blocks.is_empty()
            && !self.coupling.is_empty()
            && self.flavours.0 <= self.flavours.1
            && self.flavours.1 <= 6
            && self.blocks.iter().all(is_full)
            && self.coupling.iter().all(|block| block.values.len() == block.scale2.count())
    }

    pub fn x_range(&self) -> Interval {
        self.blocks.iter().map(|block| block.x.range()).fold(Interval::ALL, Interval::intersection)
    }

    pub fn lowest_scale2(&self) -> f64 {
        self.blocks[0].scale2.range().min.max(self.coupling[0].scale2.range().min)
    }

    /// The values of μ² at which a heavy quark becomes active.
    pub fn thresholds2(&self) -> Vec<f64> {
        let Masses { charm, bottom, top } = self.masses;
        [charm, bottom].into_iter().chain(top).map(|mass| mass * mass).collect()
    }

    pub fn active_flavours(&self, scale2: f64) -> u8 {
        let heavy = self.thresholds2().iter().filter(|&&threshold| threshold <= scale2).count();
        (3 + heavy as u8).clamp(self.flavours.0, self.flavours.1)
    }

    pub fn alpha_s(&self, scale2: f64) -> Result<f64, Unavailable> {
        Ok(block_of(&self.coupling, |block| &block.scale2, scale2)?.alpha_s(scale2))
    }

    /// x·f for each parton.
    pub fn values(&self, x: f64, scale2: f64) -> Result<Flavours<f64>, Unavailable> {
        let block = block_of(&self.blocks, |block| &block.scale2, scale2)?;
        let range = block.x.range();
        if !(range.min * (1.0 - ROUNDING)..=range.max).contains(&x) {
            return Err(Unavailable::Fraction { x, range });
        }
        // With only two knots in the scale, LHAPDF takes straight lines in x too.
        let interpolation = match block.scale2.count() {
            2 => self.interpolation.straightened(),
            _ => self.interpolation,
        };
        let in_x = block.x.stencil(x, interpolation);
        let in_scale = block.scale2.stencil(scale2, interpolation);
        let mut sums = vec![0.0; block.partons.len()];
        for (i, x_weight) in in_x {
            for (j, scale_weight) in in_scale {
                let row = &block.values[(i * block.scale2.count() + j) * block.partons.len()..];
                sums.iter_mut()
                    .zip(row)
                    .for_each(|(sum, value)| *sum += x_weight * scale_weight * value);
            }
        }
        let mut partons = Flavours::default();
        for (&number, sum) in block.partons.iter().zip(sums) {
            if let Some(parton) = Parton::numbered(number) {
                partons.add_density(parton, sum.max(self.floor.unwrap_or(f64::NEG_INFINITY)));
            }
        }
        Ok(partons)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stencil_is_hermites_cubic_with_averaged_slopes() {
        let at = [0.0, 1.0, 3.0, 3.5];
        let values = [2.0, -1.0, 4.0, 5.0];
        let knots = Knots::try_from(at.map(f64::exp).to_vec()).unwrap();
        let slopes = [-3.0, -0.25, 2.25, 2.0];
        for (low, t) in [(0, 0.3f64), (1, 0.25), (1, 0.9), (2, 0.6)] {
            let width = at[low + 1] - at[low];
            let expected = (1.0 + 2.0 * t) * (1.0 - t).powi(2) * values[low]
                + t * t * (3.0 - 2.0 * t) * values[low + 1]
                + width * t * (1.0 - t) * ((1.0 - t) * slopes[low] - t * slopes[low + 1]);
            let stencil = knots.stencil((at[low] + t * width).exp(), Interpolation::LogCubic);
            let value: f64 = stencil.iter().map(|&(knot, weight)| weight * values[knot]).sum();
            assert!((value - expected).abs() < 1e-12, "{value} against {expected}");
        }
    }
}
