//! Choosing the bins of a measurement that is yet to be made.
//!
//! A run on fine bins gives each its cross section σ and the derivatives g of that by the free
//! parameters. Both add up when bins are joined. With the luminosity L and an uncorrelated systematic
//! error s, a bin then adds g·gᵀ/(σ/L + s²σ²) to the Fisher information.

mod search;

use nalgebra::{DMatrix, DVector};

use super::Analysis;
use crate::error::{Error, Result};
use crate::fit::Parameter;
use crate::jets::JetBin;
use crate::numerics::interval::Interval;
use crate::partonic::{Bin, Variable};
use crate::run::table::Sums;
use crate::session::{Measurement, Session};
use search::Information;

/// The search keeps a matrix for each pair of fine edges.
const MOST_FINE_BINS: usize = 200;
/// Derivatives are central differences over this fraction of a parameter's notch.
const STEP: f64 = 0.1;

/// What is known of the future measurement.
#[derive(Clone, Copy, Debug)]
pub struct Experiment {
    /// In pb⁻¹.
    pub luminosity: f64,
    /// The relative error of each bin that does not fall with the luminosity.
    pub systematic: f64,
}

/// A measurement's bins, as slices that all have the same adjoining ranges of one variable.
pub struct FineBins<'a> {
    pub measurement: &'a Measurement,
    pub variable: Variable,
    /// In ascending order.
    pub edges: Vec<f64>,
    /// For each slice, its ranges of the other variables and the session's indices of its bins.
    slices: Vec<(Bin, Vec<usize>)>,
}

impl<'a> FineBins<'a> {
    /// Without a `variable`, the one with the most edges is taken.
    pub fn of(
        session: &Session,
        measurement: &'a Measurement,
        variable: Option<&Variable>,
    ) -> Result<Self> {
        let number = session.measurement_of(measurement.bins.start);
        let refuse = |problem: String, cure: &str| {
            Error::bad_input(session.place(&format!("measurements[{number}].bins")), problem, cure)
        };
        let edges_in = |variable: &Variable| {
            let ranges = measurement.binning.bins().iter().filter_map(|bin| bin.range(variable));
            let mut edges: Vec<f64> = ranges.flat_map(|range| [range.min, range.max]).collect();
            edges.sort_by(f64::total_cmp);
            edges.dedup();
            edges
        };
        let binned = measurement.binning.axes().map(|(variable, _)| variable);
        let finest = binned.max_by_key(|variable| edges_in(variable).len());
        let variable = variable.or(finest).unwrap_or(&Variable::Q2).clone();
        let name = &variable.name;
        let edges = edges_in(&variable);
        if !(3..=MOST_FINE_BINS + 1).contains(&edges.len()) {
            let problem = format!("there are {} ranges of `{name}`", edges.len().saturating_sub(1));
            return Err(refuse(
                problem,
                &format!("give 2 to {MOST_FINE_BINS} fine bins to choose from"),
            ));
        }
        if variable == Variable::Q2 && measurement.normalisation.is_some() {
            let problem = "normalised bins in Q² have different denominators, and do not add up";
            return Err(refuse(problem.to_owned(), "choose the bins in another variable"));
        }

        let mut slices = Vec::<(Bin, Vec<usize>)>::new();
        for (bin, index) in measurement.binning.bins().iter().zip(measurement.bins.clone()) {
            let others = bin.without(&variable);
            match slices.iter_mut().find(|(known, _)| *known == others) {
                Some((_, indices)) => indices.push(index),
                None => slices.push((others, vec![index])),
            }
        }
        let range =
            |index: &usize| session.bin(*index).kinematics.range(&variable).unwrap_or_default();
        for (others, indices) in &mut slices {
            indices.sort_by(|a, b| range(a).min.total_cmp(&range(b).min));
            let expected = edges.windows(2).map(|pair| Interval::new(pair[0], pair[1]));
            if !indices.iter().map(range).eq(expected) {
                let problem = format!(
                    "the bins at {others} have gaps, overlaps or edges of their own in `{name}`"
                );
                let cure = "give the same adjoining ranges for each range of the other variables";
                return Err(refuse(problem, cure));
            }
        }
        Ok(Self { measurement, variable, edges, slices })
    }

    /// The bins of every slice between these `edges`.
    pub fn joined(&self, edges: &[f64]) -> Vec<JetBin> {
        let in_slice = |others: &Bin, pair: &[f64]| {
            let ranges =
                others.iter().map(|(variable, extent)| (variable.clone(), extent.interval()));
            JetBin::new(ranges.chain([(self.variable.clone(), Interval::new(pair[0], pair[1]))]))
        };
        let slices = self.slices.iter();
        slices
            .flat_map(|(others, _)| edges.windows(2).map(move |pair| in_slice(others, pair)))
            .collect()
    }
}

/// Some edges, with what they give.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Forecast {
    pub edges: Vec<f64>,
    /// Of each free parameter. None if these bins do not determine them.
    pub errors: Option<Vec<f64>>,
}

impl Forecast {
    /// How many times smaller its errors are than those of `other`, in the geometric mean.
    pub fn gain_over(&self, other: &Self) -> Option<f64> {
        let ours = self.errors.as_ref()?;
        let logs =
            other.errors.as_ref()?.iter().zip(ours).map(|(theirs, ours)| (theirs / ours).ln());
        Some((logs.sum::<f64>() / ours.len() as f64).exp())
    }
}

/// Gives the errors of the session's free parameters for any choice of edges.
pub struct Forecaster<'a> {
    fine: &'a FineBins<'a>,
    information: Information,
}

impl<'a> Forecaster<'a> {
    pub fn new(
        session: &Session,
        sums: &Sums,
        fine: &'a FineBins,
        experiment: Experiment,
    ) -> Result<Self> {
        let free = &session.setup.model.free;
        if free.is_empty() {
            let cure = "name the parameters whose errors are to be small";
            return Err(Error::bad_input(session.place("fit.free"), "nothing is free", cure));
        }
        let sigmas = Analysis::new(session, &session.setup, sums)?.predictor.sigmas().to_vec();
        let slopes = free.iter().map(|&parameter| derivatives(session, sums, parameter));
        let slopes = DMatrix::from_columns(&slopes.collect::<Result<Vec<_>>>()?);
        if let Some(bin) = fine.measurement.bins.clone().find(|&bin| sigmas[bin] <= 0.0) {
            let problem = format!(
                "the prediction for the bin {} is not positive",
                session.bin(bin).kinematics
            );
            return Err(Error::failed(
                session.bin_place(bin),
                problem,
                "run more events, or widen the bin",
            ));
        }
        // The number of events in a normalised bin follows from its numerator.
        let denominators = session.denominators();
        let per_sigma = |(_, bins): &(Bin, Vec<usize>)| {
            experiment.luminosity * denominators.as_ref().map_or(f64::NAN, |all| all[bins[0]])
        };
        let events_per_sigma: Vec<f64> = fine.slices.iter().map(per_sigma).collect();
        let information = Information::new(fine.edges.len() - 1, |lower, upper| {
            let mut sum = DMatrix::zeros(free.len(), free.len());
            for ((_, bins), events_per_sigma) in fine.slices.iter().zip(&events_per_sigma) {
                let sigma: f64 = bins[lower..upper].iter().map(|&bin| sigmas[bin]).sum();
                let slope = slopes.select_rows(&bins[lower..upper]).row_sum();
                let variance = sigma / events_per_sigma + (experiment.systematic * sigma).powi(2);
                sum += slope.tr_mul(&slope) / (variance * session.setup.method.delta_chi2);
            }
            sum
        });
        Ok(Self { fine, information })
    }

    fn at(&self, places: &[usize]) -> Forecast {
        Forecast {
            edges: places.iter().map(|&place| self.fine.edges[place]).collect(),
            errors: self.information.errors(places).map(|errors| errors.data.into()),
        }
    }

    /// The best `count` bins, at most as many as the fine ones, and whether every choice was tried.
    pub fn best(&self, count: usize) -> (Forecast, bool) {
        let (places, is_exhaustive) = self.information.best(count);
        (self.at(&places), is_exhaustive)
    }

    /// `count` bins, each of about as many fine ones.
    pub fn even(&self, count: usize) -> Forecast {
        self.at(&self.information.even(count))
    }

    /// None unless `edges` are two or more of the fine ones, in ascending order.
    pub fn of_edges(&self, edges: &[f64]) -> Option<Forecast> {
        let place = |edge: &f64| self.fine.edges.iter().position(|fine| fine == edge);
        let places: Vec<usize> = edges.iter().map(place).collect::<Option<_>>()?;
        (places.len() > 1 && places.is_sorted_by(|a, b| a < b)).then(|| self.at(&places))
    }
}

/// Of every bin's cross section by `parameter`, with its ties and the sum rules.
fn derivatives(session: &Session, sums: &Sums, parameter: Parameter) -> Result<DVector<f64>> {
    let value = session.setup.input().map_or(0.0, |input| parameter.get(input));
    let step = STEP * parameter.notch(value);
    let sigmas_at = |value: f64| {
        let mut setup = session.setup.clone();
        setup.model.bounds.clear();
        setup.set_value(parameter, value).map_err(|why| {
            Error::bad_input(session.place("fit.free"), why, "start further from that limit")
        })?;
        Ok::<_, Error>(DVector::from_column_slice(
            Analysis::new(session, &setup, sums)?.predictor.sigmas(),
        ))
    };
    Ok((sigmas_at(value + step)? - sigmas_at(value - step)?) / (2.0 * step))
}
