//! How many points each stratum gets, so that the worst relative error falls fastest.

use crate::numerics::simd::MAX_LANES;

/// The share of the points that is spread evenly, because a stratum's variance is only estimated.
const EVEN_SHARE: f64 = 0.04;
/// No output's multiplier falls below this share of the mean.
const LEAST_MULTIPLIER: f64 = 0.05;
const ITERATIONS: usize = 40;

/// What one stratum adds to the errors.
pub struct Demand {
    /// The relative cost of a point.
    pub cost: f64,
    /// For each output that it feeds: the index, and the relative variance from a single point.
    pub variances: Vec<(usize, f64)>,
}

pub struct Allocation {
    /// Each stratum's share of the points.
    pub shares: Vec<f64>,
    /// How much each output's relative variance matters.
    pub multipliers: Vec<f64>,
}

/// Minimises the largest relative variance at a fixed cost.
///
/// For Lagrange multipliers λ the best share of a stratum is √(Σ λ·variance / cost), which is
/// Neyman's allocation. The multipliers of the outputs that lag behind are raised until all the
/// outputs that matter have the same error.
pub fn allocate(demands: &[Demand], outputs: usize) -> Allocation {
    let mut multipliers = vec![1.0; outputs];
    let mut shares = Vec::new();
    for _ in 0..ITERATIONS {
        let need = |demand: &Demand| {
            let weighted = demand.variances.iter().map(|&(output, v)| multipliers[output] * v);
            (weighted.sum::<f64>() / demand.cost).sqrt()
        };
        shares = with_even_share(demands.iter().map(need).collect(), EVEN_SHARE);
        let mut errors = vec![0.0; outputs];
        for (demand, share) in demands.iter().zip(&shares) {
            for &(output, variance) in &demand.variances {
                errors[output] += variance / share;
            }
        }
        let raised = multipliers.iter().zip(&errors).map(|(m, error)| m * error).collect();
        multipliers = with_even_share(raised, 0.0);
        for multiplier in &mut multipliers {
            *multiplier = (*multiplier * outputs as f64).max(LEAST_MULTIPLIER);
        }
    }
    Allocation { shares, multipliers }
}

/// Normalises `values` to a sum of one, of which the part `even` is spread evenly.
fn with_even_share(mut values: Vec<f64>, even: f64) -> Vec<f64> {
    let total = values.iter().sum::<f64>();
    let count = values.len() as f64;
    for value in &mut values {
        let share = if total.is_normal() { *value / total } else { 1.0 / count };
        *value = (1.0 - even) * share + even / count;
    }
    values
}

/// Divides exactly `total` points by `shares`, in whole registers and at least one for each.
pub fn whole_points(shares: &[f64], total: usize) -> Vec<usize> {
    let spare = (total / MAX_LANES - shares.len()) as f64;
    let mut cumulative = 0.0;
    let mut given = 0;
    let points = |share: &f64| {
        cumulative += share;
        let before = std::mem::replace(&mut given, (cumulative * spare).round() as usize);
        (1 + given - before) * MAX_LANES
    };
    shares.iter().map(points).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separate_outputs_end_with_equal_errors() {
        let demands = [
            Demand { cost: 1.0, variances: vec![(0, 1.0)] },
            Demand { cost: 1.0, variances: vec![(1, 4.0)] },
        ];
        let shares = allocate(&demands, 2).shares;
        assert!((shares[1] / shares[0] - 4.0).abs() < 1e-3, "{shares:?}");
    }

    #[test]
    fn every_point_is_given_out() {
        let points = whole_points(&[0.0, 0.333, 0.667], 10_000);
        assert_eq!(points.iter().sum::<usize>(), 10_000);
        assert_eq!(points[0], MAX_LANES);
    }
}
