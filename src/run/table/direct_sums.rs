//! The direct results of a run, summed apart for each of several sets of its batches.

/// The sets are independent, so the scatter of their results estimates the error of the mean.
#[derive(Clone, Debug, PartialEq)]
pub struct DirectSums {
    /// For each set, Σ W over its batches.
    pub weights: Vec<f64>,
    /// For each set and each bin, Σ W·σ with the run's own densities.
    pub sums: Vec<Vec<f64>>,
}

impl DirectSums {
    pub fn empty(sets: usize, bins: usize) -> Self {
        Self { weights: vec![0.0; sets], sums: vec![vec![0.0; bins]; sets] }
    }

    pub fn sets(&self) -> usize {
        self.weights.len()
    }

    /// Adds `factor` times the `sums` of batches with that `weight` to one set.
    pub fn add(&mut self, set: usize, weight: f64, sums: &[f64], factor: f64) {
        self.weights[set] += factor * weight;
        self.sums[set].iter_mut().zip(sums).for_each(|(sum, more)| *sum += factor * more);
    }

    /// The sets that have seen a batch.
    pub fn filled(&self) -> impl Iterator<Item = usize> {
        (0..self.sets()).filter(|&set| self.weights[set] > 0.0)
    }

    /// The first of the sets that have the least weight.
    pub fn lightest(&self) -> usize {
        (0..self.sets()).min_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b])).unwrap_or(0)
    }

    fn total_weight(&self) -> f64 {
        self.filled().map(|set| self.weights[set]).sum()
    }

    pub fn mean(&self, bin: usize) -> f64 {
        self.filled().map(|set| self.sums[set][bin]).sum::<f64>() / self.total_weight()
    }

    /// How many sets of equal weight would estimate an error as well as these: 1/Σ s², where s is a
    /// set's share of the total weight.
    pub fn effective_sets(&self) -> f64 {
        let total = self.total_weight();
        self.filled().map(|set| (self.weights[set] / total).powi(2)).sum::<f64>().recip()
    }

    /// Each filled set, with what its distance from the mean is multiplied by, so that the squares of
    /// the products add up to the variance of the mean. This is s/√(1 − Σ s²), which for N equal
    /// shares is the usual 1/√(N(N − 1)). Empty if there are not two sets to compare.
    pub fn deviation_factors(&self) -> Vec<(usize, f64)> {
        if self.filled().count() < 2 {
            return Vec::new();
        }
        let total = self.total_weight();
        let freedom = (1.0 - self.effective_sets().recip()).max(f64::EPSILON);
        self.filled().map(|set| (set, self.weights[set] / total / freedom.sqrt())).collect()
    }

    /// Those products for the direct result of one bin.
    pub fn deviations(&self, bin: usize) -> Vec<f64> {
        let mean = self.mean(bin);
        let deviation =
            |(set, factor): (usize, f64)| factor * (self.sums[set][bin] / self.weights[set] - mean);
        self.deviation_factors().into_iter().map(deviation).collect()
    }
}
