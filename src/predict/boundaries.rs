//! The route of Graudenz, Hampel, Vogt and Berger (CERN-TH/95-149, section 2): moments h_an for
//! each boundary a in x at one fixed scale, and a bin as the difference of two boundaries.

use super::errors::length;
use super::inversion::{Integrand, Inversion};
use super::{ContourChoice, Moment, Predictor, Quantity, Theory};
use crate::dis::Channels;
use crate::interval::Interval;
use crate::mellin::{Complex64, Contour};
use crate::qcd::Unavailable;
use crate::table::Sums;
use crate::vegas::Estimate;

/// Σ_a, the cross section for x > a.
pub struct Boundary {
    pub a: f64,
    pub sigma: Estimate,
    /// h_an = aⁿ·m(n) at each point of the contour.
    pub moments: Vec<Channels<Moment>>,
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

/// The boundaries of one range of Q² and pT, in ascending order.
pub struct Boundaries {
    pub contour: Contour,
    pub boundaries: Vec<Boundary>,
}

/// The bins, as indices into `ranges`, that lie side by side from `ranges[first]` up to x = 1.
fn chain(ranges: &[Interval], first: usize) -> Option<Vec<usize>> {
    if ranges[first].max >= 1.0 {
        return Some(vec![first]);
    }
    let mut rest = chain(ranges, ranges.iter().position(|next| next.min == ranges[first].max)?)?;
    rest.push(first);
    Some(rest)
}

impl Boundaries {
    /// `bins` are indices in the run, each with its range of x; they differ in nothing else.
    pub fn new(
        bins: &[(usize, Interval)],
        scale2: f64,
        sums: &Sums,
        theory: &Theory,
        choice: &ContourChoice,
    ) -> Result<Self, Unavailable> {
        let quantities = bins.iter().map(|&(bin, _)| Quantity::JetsAtScale(bin, scale2)).collect();
        let predictor = Predictor::new(quantities, sums.clone(), theory.clone())?;
        let contour = predictor.contour(choice);
        let inversion = Inversion::new(&predictor, &contour);

        let ranges: Vec<Interval> = bins.iter().map(|&(_, x)| x).collect();
        let mut chains: Vec<_> = (0..bins.len())
            .filter_map(|bin| Some((ranges[bin].min, chain(&ranges, bin)?)))
            .collect();
        chains.sort_by(|a, b| a.0.total_cmp(&b.0));
        chains.dedup_by_key(|(a, _)| *a);

        // For the mean and then for each sub-table, the integrand of each bin.
        let tables = [&*predictor.mean].into_iter().chain(sums.filled());
        let integrands: Vec<Vec<Vec<Integrand>>> = tables
            .map(|table| (0..bins.len()).map(|bin| inversion.integrand(table, bin)).collect())
            .collect();
        let estimate = |quantity: &dyn Fn(&[Vec<Integrand>]) -> f64| {
            let values: Vec<f64> = integrands.iter().map(|table| quantity(table)).collect();
            Estimate { value: values[0], error: length(&sums.deviations(&values[1..])) }
        };
        let sigma = |table: &[Vec<Integrand>], chain: &[usize]| -> f64 {
            chain
                .iter()
                .map(|&bin| contour.integrate(table[bin].iter().map(|point| point.total)))
                .sum()
        };
        let boundary = |(index, (a, chain)): (usize, &(f64, Vec<usize>))| {
            let moment = |point: usize, channel: fn(&Channels<Complex64>) -> Complex64| {
                let power = Complex64::from(a).powc(contour.points()[point].n);
                let h = |table: &[Vec<Integrand>]| {
                    chain
                        .iter()
                        .map(|&bin| power * channel(&table[bin][point].moment))
                        .sum::<Complex64>()
                };
                Moment { re: estimate(&|table| h(table).re), im: estimate(&|table| h(table).im) }
            };
            let moments = |point| Channels {
                gluon: moment(point, |c| c.gluon),
                down: moment(point, |c| c.down),
                up: moment(point, |c| c.up),
            };
            let own = estimate(&|table| sigma(table, chain));
            let difference = chains.get(index + 1).map(|(b, next)| {
                let Estimate { value, error } =
                    estimate(&|table| sigma(table, chain) - sigma(table, next));
                let error_from_boundaries =
                    own.error.hypot(estimate(&|table| sigma(table, next)).error);
                Difference { b: *b, value, error_from_boundaries, error_per_bin: error }
            });
            Boundary {
                a: *a,
                sigma: own,
                moments: (0..contour.points().len()).map(moments).collect(),
                difference,
            }
        };
        Ok(Self { boundaries: chains.iter().enumerate().map(boundary).collect(), contour })
    }
}
