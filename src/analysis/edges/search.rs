//! The search for the edges that give parameters their smallest errors.
//!
//! Each bin adds a matrix to the Fisher information F, and the parameters' covariance is F⁻¹. What is
//! made small is the product of their errors, which does not depend on their units.

use nalgebra::{DMatrix, DVector};

/// If there are at most this many choices, all are tried.
const MOST_TRIALS: f64 = 50_000.0;

/// What each run of adjoining fine bins would add to F as one bin. An edge is counted by the fine bins
/// below it, and a choice of edges lists them in ascending order, with the two ends.
pub struct Information {
    /// By the upper edge, and then the lower.
    bins: Vec<Vec<DMatrix<f64>>>,
}

impl Information {
    /// `of_bin` gives the information of the bin between two edges.
    pub fn new(fine_bins: usize, of_bin: impl Fn(usize, usize) -> DMatrix<f64>) -> Self {
        let ending_at = |upper| (0..upper).map(|lower| of_bin(lower, upper)).collect();
        Self { bins: (0..=fine_bins).map(ending_at).collect() }
    }

    fn fine_bins(&self) -> usize {
        self.bins.len() - 1
    }

    /// None if these bins do not determine the parameters.
    fn covariance(&self, edges: &[usize]) -> Option<DMatrix<f64>> {
        let mut sum = self.bins[edges[1]][edges[0]].clone();
        for pair in edges[1..].windows(2) {
            sum += &self.bins[pair[1]][pair[0]];
        }
        let covariance = sum.clone().cholesky()?.inverse();
        // Rounding lets a singular matrix pass, with errors far above those of each parameter alone.
        let growth = covariance.diagonal().component_mul(&sum.diagonal()).max();
        (growth < 1e12).then_some(covariance)
    }

    pub fn errors(&self, edges: &[usize]) -> Option<DVector<f64>> {
        Some(self.covariance(edges)?.diagonal().map(f64::sqrt))
    }

    /// The logarithm of the product of the errors.
    fn cost(&self, edges: &[usize]) -> f64 {
        self.errors(edges).map_or(f64::INFINITY, |errors| errors.map(f64::ln).sum())
    }

    fn cheapest(&self, choices: impl Iterator<Item = Vec<usize>>) -> Option<Vec<usize>> {
        let costs = choices.map(|edges| (self.cost(&edges), edges));
        costs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, edges)| edges)
    }

    /// `count` bins, each of about as many fine ones.
    pub fn even(&self, count: usize) -> Vec<usize> {
        (0..=count).map(|edge| (edge * self.fine_bins() + count / 2) / count).collect()
    }

    /// The edges of `count` bins, and whether they are known to be the best of all.
    pub fn best(&self, count: usize) -> (Vec<usize>, bool) {
        let inner = self.fine_bins() - 1;
        let choices: f64 = (0..count - 1).map(|k| (inner - k) as f64 / (k + 1) as f64).product();
        if choices <= MOST_TRIALS {
            (self.best_of_all(count), true)
        } else {
            (self.descend(count), false)
        }
    }

    fn best_of_all(&self, count: usize) -> Vec<usize> {
        let last = self.fine_bins();
        let next = |edges: &Vec<usize>| {
            let moving = (1..count).rev().find(|&k| edges[k] < last - (count - k))?;
            let moved = (edges[moving] + 1..).take(count - moving);
            Some(edges[..moving].iter().copied().chain(moved).chain([last]).collect())
        };
        let first = (0..count).chain([last]).collect();
        self.cheapest(std::iter::successors(Some(first), next)).unwrap_or_default()
    }

    /// Improves the edges until neither moving one of them nor [`Self::best_linear`] helps. It begins
    /// once with even bins, and once with the best ones for the covariance of the fine bins.
    fn descend(&self, count: usize) -> Vec<usize> {
        let improve = |mut edges: Vec<usize>| loop {
            let candidates = self.with_one_moved(&edges).chain(self.best_linear(&edges, count));
            match self.cheapest(candidates) {
                Some(better) if self.cost(&better) < self.cost(&edges) => edges = better,
                _ => return edges,
            }
        };
        let fine = self.even(self.fine_bins());
        let starts = [self.even(count)].into_iter().chain(self.best_linear(&fine, count));
        self.cheapest(starts.map(improve)).unwrap_or_default()
    }

    /// All choices in which one inner edge has gone to any free place.
    fn with_one_moved(&self, edges: &[usize]) -> impl Iterator<Item = Vec<usize>> {
        let free = (1..self.fine_bins()).filter(|place| !edges.contains(place));
        free.flat_map(move |place| {
            (1..edges.len() - 1).map(move |moving| {
                let mut moved = edges.to_vec();
                moved[moving] = place;
                moved.sort_unstable();
                moved
            })
        })
    }

    /// The best `count` bins if the cost is taken to first order around `edges`. It is then a sum over the
    /// bins, which dynamic programming minimises exactly (Bellman, Commun. ACM 4 (1961) 284). For one
    /// parameter this is the true optimum.
    fn best_linear(&self, edges: &[usize], count: usize) -> Option<Vec<usize>> {
        // With C = F⁻¹, Σ ln Cᵢᵢ changes by −tr(C·diag(1/Cᵢᵢ)·C·δF).
        let covariance = self.covariance(edges)?;
        let slope = &covariance
            * DMatrix::from_diagonal(&covariance.diagonal().map(f64::recip))
            * &covariance;
        // For each edge, the best gain of the bins so far if they end there, and their edges.
        let mut best: Vec<Option<(f64, Vec<usize>)>> = vec![Some((0.0, vec![0]))];
        for _ in 0..count {
            let ending_at = |upper: usize| {
                let options = best.iter().zip(&self.bins[upper]).filter_map(|(below, bin)| {
                    below.as_ref().map(|(gain, edges)| (gain + slope.dot(bin), edges))
                });
                let (gain, edges) = options.max_by(|a, b| a.0.total_cmp(&b.0))?;
                Some((gain, [&edges[..], &[upper]].concat()))
            };
            best = (0..=self.fine_bins()).map(ending_at).collect();
        }
        best.pop()?.map(|(_, edges)| edges)
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Falling spectra, whose parameters multiply the powers of a variable.
    #[test]
    fn the_descent_comes_close_to_the_best_of_all_choices() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut worst = 0f64;
        for trial in 0..60 {
            let parameters = 1 + trial % 3;
            let fall = rng.random_range(0.05..0.5);
            let systematic = rng.random_range(0.0..0.05);
            let events = |k: usize| 1e4 * f64::exp(-fall * k as f64);
            let information = Information::new(14, |lower, upper| {
                let slope = |power: usize, _| {
                    (lower..upper)
                        .map(|k| events(k) * (k as f64 / 14.0).powi(power as i32))
                        .sum::<f64>()
                };
                let slopes = DVector::from_fn(parameters, slope);
                &slopes * slopes.transpose() / (slopes[0] + (systematic * slopes[0]).powi(2))
            });
            let [found, best] = [information.descend(5), information.best_of_all(5)];
            let excess = information.cost(&found) - information.cost(&best);
            assert!(excess > -1e-9 && (parameters > 1 || excess < 1e-9), "{found:?} and {best:?}");
            worst = worst.max(excess);
        }
        assert!(worst < 0.01, "{worst}");
    }
}
