//! Densities at any x and scale, and the errors that a fit gives them.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::fit::{Fit, Refusal};
use crate::qcd::{Densities, Flavours, Species, Unavailable};

/// Along an eigenvector, the densities' slope is taken over this share of the error to either side.
const STEP: f64 = 1e-3;

/// x·f at each scale, and within that at each x. The values of x are in (0, 1].
pub fn evolved(
    densities: &Densities,
    xs: &[f64],
    scales2: &[f64],
) -> Result<Vec<Flavours<f64>>, Unavailable> {
    // The best contour depends on ln(1/x), so the x with the same octave of that share one.
    let mut octaves: BTreeMap<i32, Vec<usize>> = BTreeMap::new();
    for (index, &x) in xs.iter().enumerate() {
        // No contour reaches x = 1, where densities vanish. A set says itself what it has there.
        if x < 1.0 || matches!(densities, Densities::Grid(_)) {
            octaves.entry((-x.ln()).log2().floor() as i32).or_default().push(index);
        }
    }
    let mut all = vec![Flavours::default(); scales2.len() * xs.len()];
    for indices in octaves.values() {
        let own: Vec<f64> = indices.iter().map(|&index| xs[index]).collect();
        for (&index, at_scales) in indices.iter().zip(densities.values(&own, scales2)?) {
            for (scale, values) in at_scales.into_iter().enumerate() {
                all[scale * xs.len() + index] = values;
            }
        }
    }
    Ok(all)
}

/// For each of [`Species::WITH_ANTIQUARKS`], the errors of what [`evolved`] gives for the fitted
/// densities. They come from linear propagation of the covariance, along its eigenvectors.
pub fn evolved_errors(fit: &Fit, xs: &[f64], scales2: &[f64]) -> Result<Vec<Vec<f64>>, Refusal> {
    let at = |values: &Vec<f64>| Ok(evolved(&fit.densities_at(values)?, xs, scales2)?);
    let mut variances = vec![vec![0.0; scales2.len() * xs.len()]; Species::WITH_ANTIQUARKS.len()];
    for pair in fit.along_eigenvectors(STEP) {
        let sides: Vec<_> = pair.par_iter().map(at).collect::<Result<_, Refusal>>()?;
        for (species, sums) in Species::WITH_ANTIQUARKS.iter().zip(&mut variances) {
            for (sum, (up, down)) in sums.iter_mut().zip(sides[0].iter().zip(&sides[1])) {
                *sum += ((species.of(up) - species.of(down)) / (2.0 * STEP)).powi(2);
            }
        }
    }
    Ok(variances.into_iter().map(|own| own.into_iter().map(f64::sqrt).collect()).collect())
}
