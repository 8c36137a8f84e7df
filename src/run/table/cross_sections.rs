//! The bins of a run in the one form of a cross section.

use std::ops::Range;
use std::sync::Arc;

use super::scatter::{MonteCarloErrors, RowDeviations, Scatter};
use super::series::{self, JetTerm, StoredWeight};
use super::sums::TERMS;
use super::{Sums, convolution};
use crate::partonic::{CrossSection, NodeWeights, Part, Series, SeriesTerm};

/// Where the collinear remainder is applied to the Born term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Space {
    /// As a factor on its moments, which is exact. Predictions use this.
    Mellin,
    /// As a convolution on the ξ nodes, so that only weights are left, as other programs need them.
    X,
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
    run: Arc<Scatter>,
    /// Where each bin stands among the numbers of the cells.
    numbers: Vec<Range<usize>>,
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
        let run = Arc::new(Scatter::new(sums));
        Self { run, numbers: sums.numbers_of_bins(), xs: axis.below_one(), recipes, errors }
    }

    pub fn bin(&self, bin: usize) -> CrossSection {
        let axes = &self.run.sums.layout.bins()[bin];
        let scatter = Arc::new(self.run.of_bin(bin, self.errors));
        let scales = axes.scales();
        let per_row = TERMS * axes.xi.nodes;
        let mut parts = Vec::new();
        for (scale_node, start) in self.numbers[bin].clone().step_by(per_row).enumerate() {
            for Recipe { weight, series, convolution } in &self.recipes {
                // The first node is ξ = 1, where every density vanishes.
                let cells = start + TERMS..start + per_row;
                let row = RowDeviations { bin: scatter.clone(), cells, term: weight.index() };
                let values = row.mean_times(1.0);
                let weights = if let Some(matrix) = convolution {
                    NodeWeights::exact(self.xs.clone(), convolved(&values, &matrix[1..]))
                } else {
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
