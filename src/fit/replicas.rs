//! Fits to pseudo-data: replicas of the data for errors, and of the theory for a closure test.

use nalgebra::DVector;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;
use serde::Serialize;

use super::objective::Objective;
use super::{Bands, ChiSquare, Curves, Fit, Parameter};
use crate::qcd::Densities;

/// How often an experiment's pseudo-data are drawn before it counts as failed.
const MOST_DRAWS: usize = 1000;

/// One parameter over the replicas.
#[derive(Clone, Debug, Serialize)]
pub struct Spread {
    pub name: Parameter,
    pub mean: f64,
    pub deviation: f64,
    /// The ends of the central 68%.
    pub low: f64,
    pub high: f64,
}

#[derive(Clone, Debug)]
pub struct Replicas {
    /// Those that did not converge are left out of the rest.
    pub failed: usize,
    pub parameters: Vec<Spread>,
    /// The free parameters of each replica.
    pub values: Vec<Vec<f64>>,
    /// Their mean and standard deviation.
    pub bands: Bands,
}

/// One parameter over the pseudo-experiments.
#[derive(Clone, Debug, Serialize)]
pub struct Coverage {
    pub name: Parameter,
    pub truth: f64,
    /// The share of the experiments whose error covers the truth.
    pub coverage: f64,
    /// A pull is (fitted value − truth)/error, so its mean is the bias in units of the error.
    pub mean_pull: f64,
    pub pull_deviation: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Closure {
    pub experiments: usize,
    /// Those that did not converge are left out of the rest.
    pub failed: usize,
    pub mean_chi2: f64,
    pub degrees_of_freedom: usize,
    pub parameters: Vec<Coverage>,
}

pub fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (
        mean,
        (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>()
            / (values.len() as f64 - 1.0))
            .sqrt(),
    )
}

impl Objective {
    /// The values that an experiment might publish if the cross sections were `truth`, with the
    /// relative errors of the real data. They scatter in the way that the χ² assumes.
    ///
    /// The errors belong to the published values, as they do in a fit to real data. With the Gaussian
    /// χ², a point that has fluctuated downwards thus has a smaller error and a larger weight, which
    /// biases the fit (D'Agostini, Nucl. Instrum. Meth. A346 (1994) 306).
    fn pseudo_data(&self, truth: &DVector<f64>, rng: &mut ChaCha8Rng) -> Option<DVector<f64>> {
        let draw = || {
            let deviations = self.problem.comparison.draw(rng);
            truth.component_mul(&match self.problem.setup.method.chi2 {
                ChiSquare::LogNormal => deviations.map(f64::exp),
                ChiSquare::Gaussian => deviations.add_scalar(1.0),
            })
        };
        // A table with a cross section that is not positive could not be fitted.
        std::iter::repeat_with(draw).take(MOST_DRAWS).find(|data| data.min() > 0.0)
    }
}

impl Fit {
    /// Makes `count` fits, each to an objective that `randomise` has changed, and gives what `extract`
    /// takes from those that converge. `randomise` says whether it has succeeded. Each fit has its own
    /// random stream, so the number of threads does not matter.
    fn to_pseudo_data<T: Send>(
        &self,
        count: usize,
        seed: u64,
        randomise: impl Fn(&mut Objective, &mut ChaCha8Rng) -> bool + Sync,
        extract: impl Fn(&Fit) -> Option<T> + Sync,
    ) -> Result<Vec<T>, String> {
        let mut central = self.clone();
        central.objective.share_matrices(self.position());
        let one = |number: usize| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(number as u64);
            let mut has_data = false;
            let start = central.branch(|objective| has_data = randomise(objective, &mut rng));
            let fit = start.ok().filter(|_| has_data)?.run();
            if fit.has_converged() { extract(&fit) } else { None }
        };
        let results: Vec<T> = (0..count).into_par_iter().filter_map(one).collect();
        if results.len() < 2 {
            Err(format!("only {} of {count} fits converged", results.len()))
        } else {
            Ok(results)
        }
    }

    /// Fits to the data, moved at random within their covariance (Giele and Keller, Phys. Rev. D58
    /// (1998) 094023). The error says why there is no result.
    pub fn replicas(&self, count: usize, seed: u64) -> Result<Replicas, String> {
        let model = &self.objective.model;
        let scale2 = self.problem().setup.band_scale2;
        // The errors stay those of the real data.
        let add_noise = |objective: &mut Objective, rng: &mut ChaCha8Rng| {
            objective.noise = objective.problem.comparison.draw(rng);
            true
        };
        let fits = self.to_pseudo_data(count, seed, add_noise, |fit| {
            Some((fit.minimiser.values.clone(), fit.position()))
        })?;
        let central = self.setup();
        // One contour serves all replicas, so it must pass to the right of all their poles.
        let leeway =
            fits.iter().map(|(_, densities)| densities.rightmost_pole()).fold(0.0, f64::max)
                - central.parameters().rightmost_pole();
        let response = super::band::response(&central, model, scale2, leeway.max(0.0))
            .map_err(|why| why.to_string())?;
        let curves = |(_, densities): &(_, Densities)| match densities
            .input()
            .map(|input| response.values(input))
        {
            Some(Ok(values)) => Ok(Curves(values.data.into())),
            _ => Curves::of(&central.at(densities).theory.densities, scale2)
                .map_err(|why| why.to_string()),
        };
        let curves: Vec<Curves> = fits.par_iter().map(curves).collect::<Result<_, _>>()?;
        let at_point = |point: usize| {
            mean_and_deviation(&curves.iter().map(|curves| curves.0[point]).collect::<Vec<_>>())
        };
        let (means, deviations) = (0..curves[0].0.len()).map(at_point).unzip();
        let spread = |(index, &name): (usize, &Parameter)| {
            let mut values: Vec<f64> = fits.iter().map(|(values, _)| values[index]).collect();
            let (mean, deviation) = mean_and_deviation(&values);
            values.sort_by(f64::total_cmp);
            let [low, high] = [0.1587, 0.8413]
                .map(|share| values[(share * (values.len() - 1) as f64).round() as usize]);
            Spread { name, mean, deviation, low, high }
        };
        Ok(Replicas {
            failed: count - fits.len(),
            parameters: model.free.iter().enumerate().map(spread).collect(),
            values: fits.iter().map(|(values, _)| values.as_slice().to_vec()).collect(),
            bands: Bands { scale2, values: Curves(means), errors: Some(Curves(deviations)) },
        })
    }

    /// Fits to pseudo-data around the predictions at the present values, which are then the truth.
    pub fn closure(&self, experiments: usize, seed: u64) -> Result<Closure, String> {
        let truth = &self.minimiser.values;
        let free = &self.objective.model.free;
        let (sigmas, _) =
            self.objective.predictions(truth).map_err(|refusal| refusal.to_string())?;
        let targets = &self.problem().comparison.targets;
        let exact = DVector::from_fn(targets.len(), |row, _| sigmas[targets[row].bin]);
        let measure = |objective: &mut Objective, rng: &mut ChaCha8Rng| {
            objective.pseudo_data(&exact, rng).map(|data| objective.data = data).is_some()
        };
        let results = self.to_pseudo_data(experiments, seed, measure, |fit| {
            let errors = fit.covariance()?.diagonal().map(f64::sqrt);
            Some((fit.chi2(), (&fit.minimiser.values - truth).component_div(&errors)))
        })?;
        let coverage = |(index, &name): (usize, &Parameter)| {
            // A parameter at its bound has no error, and covers nothing.
            let pulls: Vec<f64> = results
                .iter()
                .map(|(_, pulls)| pulls[index])
                .filter(|pull| pull.is_finite())
                .collect();
            let (mean_pull, pull_deviation) = mean_and_deviation(&pulls);
            let coverage =
                pulls.iter().filter(|pull| pull.abs() <= 1.0).count() as f64 / results.len() as f64;
            Coverage { name, truth: truth[index], coverage, mean_pull, pull_deviation }
        };
        Ok(Closure {
            experiments,
            failed: experiments - results.len(),
            mean_chi2: results.iter().map(|(chi2, _)| chi2).sum::<f64>() / results.len() as f64,
            degrees_of_freedom: targets.len() - free.len(),
            parameters: free.iter().enumerate().map(coverage).collect(),
        })
    }
}
