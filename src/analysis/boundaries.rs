//! The route of Graudenz, Hampel, Vogt and Berger (CERN-TH/95-149, section 2).
//!
//! They keep moments h_an for each *boundary* a, which stand for the cross section Σ_a at x > a and
//! at one fixed scale. A bin in x is then the difference of two boundaries.

use std::sync::Arc;

use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Complex64, Contour};
use crate::numerics::sampling::Estimate;
use crate::partonic::{Bin, CrossSection, Observable, Part, Partonic, ScalePair, Scales, Variable};
use crate::predict::{PartonicMoments, Prediction};
use crate::qcd::Unavailable;
use crate::run::table::{CrossSections, MonteCarloErrors, Space, Sums};
use crate::session::Session;

pub struct Boundary {
    pub a: f64,
    /// Σ_a
    pub sigma: Estimate,
    /// h_an = aⁿ·m(n) at each point of the contour.
    pub moments: Vec<PartonicMoments>,
    /// Σ_a − Σ_b with the next boundary b, if there is one.
    pub difference: Option<Difference>,
}

#[derive(serde::Serialize)]
pub struct Difference {
    pub b: f64,
    pub value: f64,
    /// If the two boundaries are integrated apart, each to the error that it has here.
    pub error_from_boundaries: f64,
    /// With the moments of the bin itself, from the same events.
    pub error_per_bin: f64,
}

/// The boundaries of those bins of one measurement that differ only in x.
pub struct Group<'a> {
    pub measurement: &'a str,
    /// What the bins have in common.
    pub region: Bin,
    /// The fixed μ².
    pub scale2: f64,
    pub contour: Contour,
    /// In ascending order.
    pub boundaries: Vec<Boundary>,
}

/// All groups of jet bins that reach up to x = 1. Without `scale2`, the scale of each is the middle
/// of its range of Q².
pub fn groups<'a>(
    session: &'a Session,
    sums: &Sums,
    scale2: Option<f64>,
) -> Result<Vec<Group<'a>>, Unavailable> {
    // The errors of several bins are added up here, and a calibration is made for one bin alone.
    let of_run = CrossSections::new(sums, Space::Mellin, MonteCarloErrors::Scatter);
    let mut groups = Vec::new();
    for (measurement, process) in session.jet_measurements() {
        let s = process.beams.s();
        let bins: Vec<_> = measurement.bins.clone().map(|bin| session.bin(bin)).collect();
        let regions: Vec<Bin> =
            bins.iter().map(|bin| bin.kinematics.without(&Variable::X)).collect();
        for (first, region) in regions.iter().enumerate() {
            if regions[..first].contains(region) {
                continue;
            }
            let q2 = region.range(&Variable::Q2).unwrap_or_default();
            let q2 = q2.intersection(Interval::new(0.0, s));
            let scale2 = scale2.unwrap_or(q2.at(0.5));
            let mut ranges = Vec::new();
            let mut cross_sections = Vec::new();
            for (bin, _) in bins.iter().zip(&regions).filter(|(_, own)| *own == region) {
                let x = bin.kinematics.range(&Variable::X).unwrap_or_default();
                // Without a lower limit, the boundary is the smallest x that the beams allow.
                ranges.push(if x.min > 0.0 { x } else { Interval::new(q2.min / s, x.max) });
                cross_sections.extend(bin.in_run.map(|own| at_scale(&of_run.bin(own), scale2)));
            }
            let partonic = Partonic::of(Arc::new(cross_sections));
            let predictor = Arc::new(session.setup.predictor(partonic)?);
            let prediction = predictor.predict(predictor.contour(&session.setup.contour));
            groups.push(Group {
                measurement: &measurement.name,
                region: region.clone(),
                scale2,
                boundaries: boundaries(&prediction, &ranges),
                contour: prediction.contour,
            });
        }
    }
    groups.retain(|group| !group.boundaries.is_empty());
    Ok(groups)
}

/// The same cross section with αs and the densities at one μ². The scale logarithms make up for the
/// move, through the order of the calculation.
fn at_scale(parts: &CrossSection, scale2: f64) -> CrossSection {
    let central = ScalePair::both(scale2);
    parts
        .iter()
        .map(|part| Part { scales: Scales { central, ..part.scales }, ..part.clone() })
        .collect()
}

/// The bins, as indices into `ranges`, that lie side by side from `ranges[first]` up to x = 1.
fn up_to_one(ranges: &[Interval], first: usize) -> Option<Vec<usize>> {
    let mut bins = vec![first];
    let mut reached = ranges[first].max;
    while reached < 1.0 {
        let next = ranges.iter().position(|next| next.min == reached && next.max > reached)?;
        bins.push(next);
        reached = ranges[next].max;
    }
    Some(bins)
}

/// `prediction` has one cross section for each of the `ranges` of x.
fn boundaries(prediction: &Prediction, ranges: &[Interval]) -> Vec<Boundary> {
    let sum = |bins: Vec<usize>| {
        Observable::Sum(bins.into_iter().map(Observable::CrossSection).collect())
    };
    let mut sums: Vec<(f64, Observable)> = (0..ranges.len())
        .filter_map(|bin| Some((ranges[bin].min, sum(up_to_one(ranges, bin)?))))
        .collect();
    sums.sort_by(|a, b| a.0.total_cmp(&b.0));
    sums.dedup_by_key(|(a, _)| *a);

    let sigma = |sum: &Observable| sum.value(&|index| prediction.cross_section(index));
    let boundary = |(index, (a, sum)): (usize, &(f64, Observable))| {
        let own = sigma(sum).estimate();
        let difference = sums.get(index + 1).map(|(b, next)| {
            let Estimate { value, error } = (sigma(sum) - sigma(next)).estimate();
            let error_from_boundaries = own.error.hypot(sigma(next).estimate().error);
            Difference { b: *b, value, error_from_boundaries, error_per_bin: error }
        });
        let moments = prediction.moments_times(sum, |n| Complex64::from(a).powc(n));
        Boundary { a: *a, sigma: own, moments, difference }
    };
    sums.iter().enumerate().map(boundary).collect()
}
