//! The cross sections of tables and grids, as a sum of the contributions that they store.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::partonic::{
    Calculation, Channel, CrossSection, Observable, PairChannel, PairPart, PairWeights, Power,
    Scales, Series, SeriesTerm,
};
use crate::qcd::{Order, ScaleFactors, Theory};
use crate::text::number::label;

/// Of one file, over all bins, orders and channels: 1.6 GB.
pub const MOST_WEIGHTS: usize = 200_000_000;

/// Whether a file's μ², in GeV², can be that of a real calculation.
pub fn is_usable_scale(scale2: f64) -> bool {
    (1e-3..1e20).contains(&scale2)
}

/// One use of a file's weights: they multiply `factor`, αs and the logarithms.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub order: Order,
    pub power: Power,
    pub factor: f64,
}

impl Term {
    /// For weights with one hadron.
    pub fn series(terms: &[Self], channel: &Channel) -> Series {
        Series::new(terms.iter().map(|&Self { order, power, factor }| SeriesTerm {
            order,
            power,
            channel: channel.times(factor),
            coefficient: None,
        }))
    }

    /// For weights with two hadrons.
    pub fn pair_parts(
        terms: &[Self],
        scales: Scales,
        channel: &PairChannel,
        weights: PairWeights,
    ) -> impl Iterator<Item = PairPart> {
        let weights = Arc::new(weights);
        terms.iter().map(move |&Self { order, power, factor }| PairPart {
            scales,
            order,
            power,
            factor,
            channel: channel.clone(),
            weights: weights.clone(),
        })
    }
}

/// The cross section of each bin, for the factors on μF that a contribution allows.
#[derive(Debug)]
pub enum Variations {
    Any(Vec<CrossSection>),
    /// Each factor has weights of its own.
    Listed(Vec<(f64, Vec<CrossSection>)>),
}

/// The Monte Carlo errors of a contribution, which are independent between bins.
#[derive(Clone, Debug)]
pub struct RelativeErrors {
    pub of_bins: Vec<f64>,
    /// Whether they add linearly to other such errors, as opposed to in quadrature.
    pub add_linearly: bool,
}

/// One order of a calculation, a piece of one, or several.
#[derive(Debug)]
pub struct Contribution {
    /// The file that it comes from.
    pub file: String,
    /// The lowest order at which it counts.
    pub order: Order,
    pub variations: Variations,
    /// Whether it holds only if μR and μF have the same factor.
    pub needs_equal_factors: bool,
    pub errors: Option<RelativeErrors>,
}

/// Tables store their factors with a few digits.
fn is_same_factor(first: f64, second: f64) -> bool {
    (first / second - 1.0).abs() < 1e-5
}

impl Contribution {
    /// None if it cannot be had with these factors.
    fn bins(&self, factors: ScaleFactors) -> Option<&[CrossSection]> {
        let ScaleFactors { renormalisation, factorisation } = factors;
        if self.needs_equal_factors && !is_same_factor(renormalisation, factorisation) {
            return None;
        }
        match &self.variations {
            Variations::Any(bins) => Some(bins),
            Variations::Listed(all) => {
                let found = all.iter().find(|(own, _)| is_same_factor(*own, factorisation));
                found.map(|(_, bins)| &bins[..])
            }
        }
    }
}

/// The calculation of one measurement.
#[derive(Debug)]
pub struct Contributions {
    pub all: Arc<[Contribution]>,
    /// For each bin of the measurement, its index in the files.
    pub bins: Vec<usize>,
    /// The order at which the measurement stops, if that is not the theory's.
    pub order: Option<Order>,
    /// It multiplies every bin.
    pub factor: f64,
    /// It divides every bin.
    pub total: Option<Total>,
}

/// A sum over all bins of some files.
#[derive(Debug)]
pub struct Total {
    pub all: Arc<[Contribution]>,
    /// What multiplies each bin.
    pub weights: Vec<f64>,
}

impl Contributions {
    /// Those of the bins and of the total that count at the measurement's order.
    fn counting(&self, theory: &Theory) -> impl Iterator<Item = &Contribution> {
        let order = self.order.unwrap_or(theory.order);
        let of_total = self.total.iter().flat_map(|total| total.all.iter());
        self.all.iter().chain(of_total).filter(move |contribution| contribution.order <= order)
    }

    /// `factor` times the bin with this index in the files, from those of `all` that count.
    fn cross_section(
        &self,
        all: &[Contribution],
        bin: usize,
        factor: f64,
        theory: &Theory,
    ) -> CrossSection {
        let order = self.order.unwrap_or(theory.order);
        let mut terms = Vec::new();
        let mut independent_errors = Vec::new();
        let mut linear_errors = Vec::new();
        for contribution in all.iter().filter(|own| own.order <= order) {
            let Some(bins) = contribution.bins(theory.factors) else { continue };
            terms.push(if factor == 1.0 { bins[bin].clone() } else { bins[bin].times(factor) });
            if let Some(RelativeErrors { of_bins, add_linearly }) = &contribution.errors {
                let errors =
                    if *add_linearly { &mut linear_errors } else { &mut independent_errors };
                errors.push(bins[bin].times(factor * of_bins[bin]));
            }
        }
        if !linear_errors.is_empty() {
            independent_errors.push(CrossSection::sum(&linear_errors));
        }
        CrossSection { independent_errors: independent_errors.into(), ..CrossSection::sum(&terms) }
    }

    /// The scale factors that all contributions allow, in words.
    fn allowed_factors(&self, theory: &Theory) -> String {
        let listed = self.counting(theory).filter_map(|own| match &own.variations {
            Variations::Any(_) => None,
            Variations::Listed(all) => Some(all),
        });
        let mut factors: Vec<f64> = listed.flatten().map(|(factor, _)| *factor).collect();
        let is_listed = !factors.is_empty();
        factors.retain(|&factor| {
            let both = ScaleFactors { renormalisation: factor, factorisation: factor };
            self.counting(theory).all(|own| own.bins(both).is_some())
        });
        factors.sort_by(f64::total_cmp);
        factors.dedup_by(|a, b| is_same_factor(*a, *b));
        let factors: Vec<String> = factors.into_iter().map(label).collect();
        let of_mu_f = match (is_listed, factors.is_empty()) {
            (false, _) => "any factor".to_owned(),
            (true, false) => format!("the factors {}", factors.join(", ")),
            (true, true) => return "its contributions have no factor on μF in common".to_owned(),
        };
        let is_tied = self.counting(theory).any(|own| own.needs_equal_factors);
        format!(
            "it has {of_mu_f} on μF, with {} factor on μR",
            if is_tied { "the same" } else { "any" }
        )
    }
}

impl Calculation for Contributions {
    fn count(&self) -> usize {
        self.bins.len() + usize::from(self.total.is_some())
    }

    fn require(&self, theory: &Theory) -> Result<()> {
        let order = self.order.unwrap_or(theory.order);
        let sums = [&self.all].into_iter().chain(self.total.as_ref().map(|total| &total.all));
        let mut lowest = sums.filter_map(|all| all.iter().min_by_key(|own| own.order));
        if let Some(lowest) = lowest.find(|own| own.order > order) {
            return Err(Error::bad_input(
                &lowest.file,
                format!("it begins at {}, and has nothing at {order}", lowest.order),
                "raise the order, or list the files of the lower orders with it in `files`",
            ));
        }
        match self.counting(theory).find(|own| own.bins(theory.factors).is_none()) {
            None => Ok(()),
            Some(lacking) => Err(Error::bad_input(
                &lacking.file,
                format!("the table cannot give {}", theory.factors),
                self.allowed_factors(theory),
            )),
        }
    }

    fn cross_sections(&self, theory: &Theory) -> Vec<CrossSection> {
        let of_bin = |&bin: &usize| self.cross_section(&self.all, bin, self.factor, theory);
        let total = self.total.as_ref().map(|Total { all, weights }| {
            let of_bin = |(bin, &weight)| self.cross_section(all, bin, weight, theory);
            CrossSection::sum(&weights.iter().enumerate().map(of_bin).collect::<Vec<_>>())
        });
        let all = self.bins.iter().map(of_bin).chain(total);
        all.map(|own| own.stopping_at(self.order)).collect()
    }

    fn observables(&self, first: usize) -> Vec<Observable> {
        let total = first + self.bins.len();
        let divided = |bin: Observable| match self.total {
            Some(_) => Observable::Ratio(bin.into(), Observable::CrossSection(total).into()),
            None => bin,
        };
        (first..total).map(Observable::CrossSection).map(divided).collect()
    }
}
