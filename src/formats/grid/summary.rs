//! What a table or grid says about itself.

use crate::partonic::{Bin, Binning};

/// In the Particle Data Group's scheme.
pub const PROTON: i32 = 2212;

/// Two files agree on an edge or a bin's size if they differ by less than this share.
const ROUNDING: f64 = 1e-5;

#[derive(Clone, Debug)]
pub struct Summary {
    /// With its version.
    pub format: String,
    pub description: Vec<String>,
    /// Their numbers in the Particle Data Group's scheme.
    pub hadrons: Vec<i32>,
    /// √s in GeV.
    pub energy: Option<f64>,
    pub binning: Binning,
    /// The cross section of each bin is divided by this.
    pub bin_sizes: Vec<f64>,
    /// Of the cross sections, as in `pb`.
    pub unit: Option<String>,
    /// This and the rest are lines for people to read.
    pub orders: Vec<String>,
    pub scales: Vec<String>,
    pub channels: Vec<String>,
    pub credit: Vec<String>,
}

fn is_near(first: f64, second: f64) -> bool {
    first == second || (first - second).abs() <= ROUNDING * first.abs()
}

fn has_same_edges(first: &Bin, second: &Bin) -> bool {
    first.iter().count() == second.iter().count()
        && first.iter().zip(second.iter()).all(|((_, ours), (_, theirs))| {
            let [ours, theirs] = [ours.interval(), theirs.interval()];
            is_near(ours.min, theirs.min) && is_near(ours.max, theirs.max)
        })
}

impl Summary {
    /// The hadrons in words, as in `proton on antiproton`.
    pub fn beams(&self) -> String {
        let name = |&number: &i32| match number {
            PROTON => "proton".to_owned(),
            _ if number == -PROTON => "antiproton".to_owned(),
            _ => format!("particle {number}"),
        };
        self.hadrons.iter().map(name).collect::<Vec<_>>().join(" on ")
    }

    /// Why `other` is no part of the same calculation, if it is not.
    pub fn difference(&self, other: &Self) -> Option<String> {
        let [ours, theirs] = [self, other].map(|summary| summary.binning.bins());
        if self.hadrons != other.hadrons {
            return Some(format!("it has {}, not {}", other.beams(), self.beams()));
        }
        if let Some((ours, theirs)) = self.energy.zip(other.energy).filter(|&(a, b)| !is_near(a, b))
        {
            return Some(format!("it has √s = {theirs} GeV, not {ours} GeV"));
        }
        if ours.len() != theirs.len() {
            return Some(format!("it has {} bins, not {}", theirs.len(), ours.len()));
        }
        (0..ours.len()).find_map(|index| {
            let number = index + 1;
            let [our_size, their_size] = [self, other].map(|summary| summary.bin_sizes[index]);
            if has_same_edges(&ours[index], &theirs[index]) {
                let problem = format!("its bin {number} has the size {their_size}, not {our_size}");
                (!is_near(our_size, their_size)).then_some(problem)
            } else {
                Some(format!("its bin {number} is {}, not {}", theirs[index], ours[index]))
            }
        })
    }
}
