//! The Monte Carlo errors of a bin's weights, from the scatter of the sub-tables.

use std::ops::Range;
use std::sync::Arc;

use super::Sums;
use super::sums::TERMS;
use crate::partonic::Deviations;

/// The groups help out if the sub-tables are effectively fewer than this share of them.
const ENOUGH_SUB_TABLES: f64 = 0.75;
/// Up to this many degrees of freedom, the prior of a [`Regression`] counts for one sub-table, which
/// steadies the errors of cross sections. Then it fades, since it overstates those of their Born terms.
const FEW_DEGREES: f64 = 3.0;

/// How the scatter of the sub-tables becomes a Monte Carlo error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MonteCarloErrors {
    /// The scatter as it is.
    Scatter,
    /// The scatter of a few sub-tables is itself uncertain. But it is off by nearly the same factor
    /// for all densities, and for the run's own densities the tallies give the true error. So each
    /// bin's scatter is multiplied by the ratio of those two.
    Calibrated,
}

/// The sums of a run with what the errors of all its bins need.
#[derive(Debug)]
pub struct Scatter {
    pub sums: Sums,
    /// The mean of each number of the cells.
    mean: Vec<f64>,
    /// As [`DirectSums::deviation_factors`](super::DirectSums::deviation_factors).
    factors: Vec<(usize, f64)>,
    needs_groups: bool,
}

/// How the sub-tables scatter in one bin.
#[derive(Debug)]
pub struct BinScatter {
    run: Arc<Scatter>,
    index: usize,
    /// What all deviations are multiplied by.
    calibration: f64,
    regression: Option<Regression>,
}

/// Makes up for missing sub-tables with the groups, which have only the direct result.
///
/// The deviation dₖ of the weights in sub-table k is split into aₖ·u, which goes along with the
/// deviation aₖ of its direct result, and a rest. The first part is then replaced by Aₖ·u, with the
/// deviations Aₖ of the groups. So for the run's own densities the errors and correlations are those
/// of all groups, and only the difference to other densities rests on the few sub-tables.
///
/// The slope u is fitted to the sub-tables, with a weak prior by which all weights of the bin change
/// in proportion: u = (Σ aₖdₖ + λ·mean/σ)/(Σ aₖ² + λ), as in ridge regression.
#[derive(Debug)]
struct Regression {
    /// The factor of each dₖ in u.
    of_sub_tables: Vec<f64>,
    /// The factor of the mean in u.
    of_mean: f64,
    /// Aₖ − aₖ
    corrections: Vec<f64>,
}

fn sum_of_squares(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

impl Regression {
    fn new(sums: &Sums, bin: usize) -> Self {
        let few = sums.sub_tables.deviations(bin);
        let mut corrections = sums.groups.deviations(bin);
        let freedom = (sums.sub_tables.effective_sets() - 1.0).max(1.0);
        let strength = (FEW_DEGREES / freedom).min(1.0).powi(2);
        let prior = strength * sum_of_squares(&corrections) / freedom;
        let norm = sum_of_squares(&few) + prior;
        corrections.resize(corrections.len().max(few.len()), 0.0);
        corrections.iter_mut().zip(&few).for_each(|(many, few)| *many -= few);
        // An empty bin has neither a scatter nor a cross section.
        let ratio = |above: f64, below: f64| if below == 0.0 { 0.0 } else { above / below };
        Self {
            of_sub_tables: few.iter().map(|&deviation| ratio(deviation, norm)).collect(),
            of_mean: ratio(prior, norm * sums.groups.mean(bin)),
            corrections,
        }
    }
}

impl Scatter {
    pub fn new(sums: &Sums) -> Self {
        let Sums { sub_tables, groups, .. } = sums;
        Self {
            mean: sums.cells.mean(&sub_tables.weights),
            factors: sub_tables.deviation_factors(),
            needs_groups: sub_tables.effective_sets() < ENOUGH_SUB_TABLES * groups.effective_sets(),
            sums: sums.clone(),
        }
    }

    pub fn of_bin(self: &Arc<Self>, bin: usize, errors: MonteCarloErrors) -> BinScatter {
        let sums = &self.sums;
        let sets = if self.needs_groups { &sums.groups } else { &sums.sub_tables };
        let scatter = sum_of_squares(&sets.deviations(bin)).sqrt();
        let calibration = match errors {
            MonteCarloErrors::Scatter => 1.0,
            MonteCarloErrors::Calibrated if scatter > 0.0 => {
                sums.tallies[bin].estimate().error / scatter
            }
            MonteCarloErrors::Calibrated => 0.0,
        };
        let regression = self.needs_groups.then(|| Regression::new(sums, bin));
        BinScatter { run: self.clone(), index: bin, calibration, regression }
    }
}

/// The deviations of one stored weight at one scale node of a bin.
#[derive(Debug)]
pub struct RowDeviations {
    pub bin: Arc<BinScatter>,
    /// Where the row's cells stand among all numbers.
    pub cells: Range<usize>,
    /// Which number of each cell is meant.
    pub term: usize,
}

impl RowDeviations {
    /// The row's part of `numbers`.
    fn row<'a>(&self, numbers: &'a [f64]) -> impl Iterator<Item = f64> + use<'a> {
        let term = self.term;
        numbers[self.cells.clone()].as_chunks::<TERMS>().0.iter().map(move |cell| cell[term])
    }

    /// Calls `visit` with the number of each sub-table and its deviation, times `scale`.
    fn for_each_sub_table(&self, scale: f64, mut visit: impl FnMut(usize, &[f64])) {
        let Scatter { sums, mean, factors, .. } = &*self.bin.run;
        let pairs = self.row(mean).zip(self.row(&sums.cells.base));
        let above_base: Vec<f64> = pairs.map(|(mean, base)| mean - base).collect();
        let term = self.term;
        assert!(term < TERMS, "this check keeps the inner loop free of one");
        let mut shift = vec![0.0; above_base.len()];
        for (number, &(table, factor)) in factors.iter().enumerate() {
            let per_weight = sums.sub_tables.weights[table].recip();
            let factor = scale * factor;
            let cells = &sums.cells.deviations_of(table)[self.cells.clone()];
            for ((shift, cell), mean) in
                shift.iter_mut().zip(cells.as_chunks::<TERMS>().0).zip(&above_base)
            {
                *shift = factor * (f64::from(cell[term]) * per_weight - mean);
            }
            visit(number, &shift);
        }
    }

    /// The mean weights of the row, each multiplied by `factor`.
    pub fn mean_times(&self, factor: f64) -> Vec<f64> {
        self.row(&self.bin.run.mean).map(|weight| factor * weight).collect()
    }

    fn for_each_group(&self, regression: &Regression, visit: &mut dyn FnMut(usize, &[f64])) {
        let mut slope = self.mean_times(regression.of_mean);
        let nodes = slope.len();
        let mut shifts = vec![0.0; nodes * regression.corrections.len()];
        self.for_each_sub_table(1.0, |number, shift| {
            let factor = regression.of_sub_tables[number];
            slope.iter_mut().zip(shift).for_each(|(slope, shift)| *slope += factor * shift);
            shifts[number * nodes..][..nodes].copy_from_slice(shift);
        });
        for (number, correction) in regression.corrections.iter().enumerate() {
            let shift = &mut shifts[number * nodes..][..nodes];
            for (shift, slope) in shift.iter_mut().zip(&slope) {
                *shift = self.bin.calibration * (*shift + correction * slope);
            }
            visit(number, shift);
        }
    }
}

impl Deviations for RowDeviations {
    fn for_each(&self, visit: &mut dyn FnMut(usize, &[f64])) {
        let BinScatter { run, index, calibration, regression } = &*self.bin;
        if let Some(regression) = regression {
            self.for_each_group(regression, visit);
        } else if run.factors.is_empty() {
            // A single batch tells nothing of correlations, so each bin gets a shift of its own.
            let relative_error = run.sums.tallies[*index].estimate().relative_error();
            visit(*index, &self.mean_times(relative_error.min(1.0)));
        } else {
            self.for_each_sub_table(*calibration, visit);
        }
    }
}
