//! The bins of a run in the one form of a cross section.

use std::sync::Arc;

use super::series::{self, JetTerm, StoredWeight};
use super::{SubTable, Sums, convolution};
use crate::partonic::{CrossSection, Deviations, NodeWeights, Part, Series, SeriesTerm};

/// Where the collinear remainder is applied to the Born term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// As a factor on its moments, which is exact. Predictions use this.
    Mellin,
    /// As a convolution on the ξ nodes, so that only weights are left, as other programs need them.
    X,
}

/// How the scatter of the sub-tables becomes a Monte Carlo error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MonteCarloErrors {
    /// The scatter as it is.
    Scatter,
    /// The scatter of a few sub-tables is itself uncertain. But it is off by nearly the same factor
    /// for all densities, and for the run's own densities the single events give the true error. So
    /// each bin's scatter is multiplied by the ratio of those two.
    Calibrated,
}

/// What the parts of one scale node are made from.
struct Recipe {
    weight: StoredWeight,
    series: Series,
    /// Takes the stored weights to those of the part: a row for each stored ξ node.
    convolution: Option<Vec<Vec<f64>>>,
}

/// Gives each bin of a run as a [`CrossSection`].
pub struct CrossSections {
    sums: Arc<Sums>,
    mean: Arc<SubTable>,
    /// The ξ nodes of all bins.
    xs: Arc<[f64]>,
    recipes: Vec<Recipe>,
    errors: MonteCarloErrors,
}

impl CrossSections {
    pub fn new(sums: &Sums, space: Space, errors: MonteCarloErrors) -> Self {
        let flavours = sums.flavours;
        let axis = sums.layout.longest_xi_axis();
        let mut terms = series::terms(flavours);
        let mut recipes = Vec::new();
        if space == Space::X {
            let matrix = convolution::matrix(axis, flavours);
            for JetTerm { weight, term, kernel } in &terms {
                let Some(kernel) = kernel else { continue };
                let row = |row: &Vec<_>| row.iter().map(|at| kernel.of(at, flavours)).collect();
                recipes.push(Recipe {
                    weight: *weight,
                    series: Series::new([term.clone()]),
                    convolution: Some(matrix.iter().map(row).collect()),
                });
            }
            terms.retain(|term| term.kernel.is_none());
        }
        for weight in StoredWeight::all() {
            let own = terms.iter().filter(|term| term.weight == weight);
            let series = Series::new(own.map(|JetTerm { term, kernel, .. }| SeriesTerm {
                coefficient: kernel.map(|kernel| kernel.coefficient(flavours)),
                ..term.clone()
            }));
            recipes.push(Recipe { weight, series, convolution: None });
        }
        let mean = Arc::new(sums.mean());
        Self { sums: Arc::new(sums.clone()), mean, xs: axis.below_one(), recipes, errors }
    }

    pub fn bin(&self, bin: usize) -> CrossSection {
        let layout = &self.sums.layout;
        let scatter = Arc::new(self.scatter(bin));
        let scales = layout.bins()[bin].scales();
        let mut parts = Vec::new();
        for (scale_node, row) in layout.rows(&self.mean.cells, bin).enumerate() {
            for Recipe { weight, series, convolution } in &self.recipes {
                // The first node is ξ = 1, where every density vanishes.
                let values: Vec<f64> = row[1..].iter().map(|cell| weight.of(cell)).collect();
                let weights = if let Some(matrix) = convolution {
                    NodeWeights::exact(self.xs.clone(), convolved(&values, &matrix[1..]))
                } else {
                    let row = RowDeviations { bin: scatter.clone(), scale_node, weight: *weight };
                    NodeWeights { xs: self.xs.clone(), values, deviations: Some(Arc::new(row)) }
                };
                parts.push(Part {
                    scales: scales[scale_node].into(),
                    series: series.clone(),
                    weights,
                });
            }
        }
        parts.into()
    }

    fn scatter(&self, bin: usize) -> BinScatter {
        let known = self.sums.tallies[bin].estimate();
        let mut factors = self.sums.deviation_factors();
        if self.errors == MonteCarloErrors::Calibrated {
            let deviations = self.sums.filled().zip(&factors).map(|(table, factor)| {
                factor * (table.direct[bin] / table.weight - self.mean.direct[bin])
            });
            let scatter = deviations.map(|deviation| deviation * deviation).sum::<f64>().sqrt();
            let calibration = if scatter > 0.0 { known.error / scatter } else { 0.0 };
            factors.iter_mut().for_each(|factor| *factor *= calibration);
        }
        BinScatter {
            sums: self.sums.clone(),
            mean: self.mean.clone(),
            index: bin,
            factors,
            relative_error: known.relative_error().min(1.0),
        }
    }
}

/// Σ value·row, without the column for ξ = 1.
fn convolved(values: &[f64], rows: &[Vec<f64>]) -> Vec<f64> {
    let mut sums = Vec::new();
    for (value, row) in values.iter().zip(rows) {
        sums.resize(sums.len().max(row.len() - 1), 0.0);
        sums.iter_mut().zip(&row[1..]).for_each(|(sum, entry)| *sum += value * entry);
    }
    sums
}

/// How the sub-tables scatter in one bin.
#[derive(Debug)]
struct BinScatter {
    sums: Arc<Sums>,
    mean: Arc<SubTable>,
    index: usize,
    /// For each filled sub-table, what its distance from the mean is multiplied by.
    factors: Vec<f64>,
    /// That of the direct result. It has to serve while there is only one sub-table.
    relative_error: f64,
}

/// The deviations of one stored weight at one scale node of a bin.
#[derive(Debug)]
struct RowDeviations {
    bin: Arc<BinScatter>,
    scale_node: usize,
    weight: StoredWeight,
}

impl RowDeviations {
    fn weights<'a>(&'a self, table: &'a SubTable) -> impl Iterator<Item = f64> {
        let mut rows = self.bin.sums.layout.rows(&table.cells, self.bin.index);
        let row = rows.nth(self.scale_node).unwrap_or_default();
        row.iter().skip(1).map(|cell| self.weight.of(cell))
    }
}

impl Deviations for RowDeviations {
    fn for_each(&self, visit: &mut dyn FnMut(usize, &[f64])) {
        let BinScatter { sums, mean, index, factors, relative_error } = &*self.bin;
        let mean: Vec<f64> = self.weights(mean).collect();
        if factors.len() < 2 {
            // Nothing is known of correlations, so each bin gets a shift of its own.
            let shift: Vec<f64> = mean.iter().map(|weight| relative_error * weight).collect();
            return visit(*index, &shift);
        }
        let mut shift = vec![0.0; mean.len()];
        for (number, (table, factor)) in sums.filled().zip(factors).enumerate() {
            let per_weight = table.weight.recip();
            for ((shift, sum), mean) in shift.iter_mut().zip(self.weights(table)).zip(&mean) {
                *shift = factor * (sum * per_weight - mean);
            }
            visit(number, &shift);
        }
    }
}
