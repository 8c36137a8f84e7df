//! Cross sections from moments: σ = (1/π) Im Σₖ dnₖ·m(nₖ)·f(nₖ).

use std::f64::consts::TAU;
use std::ops::Range;

use super::{ContourChoice, Orders, ScaleFactors, SubTable, Sums, Transform};
use crate::dis::Channels;
use crate::mellin::{Complex64, Contour};
use crate::qcd::{Densities, LandauPole, Order};
use crate::vegas::Estimate;

/// All that is chosen after the run, but for the contour.
#[derive(Clone, Debug)]
pub struct Theory {
    pub order: Order,
    pub densities: Densities,
    pub factors: ScaleFactors,
}

impl Theory {
    /// What multiplies each order at the central scale `scale2`: αs and αs²/2π.
    pub fn couplings(&self, scale2: f64) -> Result<Orders<f64>, LandauPole> {
        let alpha_s = self.densities.alpha_s(scale2 * self.factors.renormalisation.powi(2))?;
        let correction = if self.order == Order::Leading { 0.0 } else { alpha_s * alpha_s / TAU };
        Ok(Orders { born: alpha_s, correction })
    }

    /// The scales at which the densities are needed.
    pub fn factorisation_scales2(&self, central2: &[f64]) -> Vec<f64> {
        central2.iter().map(|scale2| scale2 * self.factors.factorisation.powi(2)).collect()
    }
}

/// A moment with the Monte Carlo errors of its real and imaginary part.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moment {
    pub re: Estimate,
    pub im: Estimate,
}

/// In pb.
#[derive(Clone, Debug)]
pub struct BinPrediction {
    pub sigma: Estimate,
    /// The gluon-induced part.
    pub gluon: Estimate,
    /// The Born term, with the same densities and αs.
    pub lo: Estimate,
    pub gluon_lo: Estimate,
    /// The sum up to each point of the contour.
    pub partial_sums: Vec<f64>,
    /// The same cross section from a much finer contour.
    pub converged: f64,
    /// At each point, with the couplings and through the prediction's order.
    pub moments: Vec<Channels<Moment>>,
}

impl BinPrediction {
    /// The relative error that the contour leaves.
    pub fn inversion_error(&self) -> f64 {
        relative_difference(self.sigma.value, self.converged)
    }
}

pub(super) fn relative_difference(value: f64, reference: f64) -> f64 {
    if value == reference { 0.0 } else { (value / reference - 1.0).abs() }
}

#[derive(Clone, Debug)]
pub struct Prediction {
    pub contour: Contour,
    pub bins: Vec<BinPrediction>,
}

/// A theory, laid out on the points of a contour and the scale nodes of a table.
pub(super) struct Inversion<'a> {
    contour: &'a Contour,
    transform: Transform<'a>,
    scale_ranges: Vec<Range<usize>>,
    /// For each scale node.
    couplings: Vec<Orders<f64>>,
    /// For each point, at each scale node.
    densities: Vec<Vec<Channels<Complex64>>>,
}

/// One bin at one point of the contour, summed over the scale nodes.
#[derive(Clone, Copy, Default)]
struct Integrand {
    moment: Channels<Complex64>,
    /// Moments times densities.
    born: Channels<Complex64>,
    total: Channels<Complex64>,
}

impl<'a> Inversion<'a> {
    pub fn new(sums: &'a Sums, theory: &Theory, contour: &'a Contour) -> Result<Self, LandauPole> {
        let scales2 = sums.layout.scales2();
        let densities =
            theory.densities.moments(contour, &theory.factorisation_scales2(&scales2))?;
        let channels = |at_point: Vec<_>| {
            at_point.iter().map(|partons| Channels::of_densities(partons, sums.flavours)).collect()
        };
        Ok(Self {
            contour,
            transform: Transform::new(&sums.layout, sums.flavours, contour, theory.factors),
            scale_ranges: sums.layout.scale_ranges(),
            couplings: scales2
                .iter()
                .map(|&scale2| theory.couplings(scale2))
                .collect::<Result<_, _>>()?,
            densities: densities.into_iter().map(channels).collect(),
        })
    }

    fn integrand(&self, table: &SubTable, bin: usize) -> Vec<Integrand> {
        let mut points = vec![Integrand::default(); self.densities.len()];
        for (moments, node) in
            self.transform.moments(table, bin).iter().zip(self.scale_ranges[bin].clone())
        {
            let couplings = self.couplings[node];
            for ((sums, moments), densities) in points.iter_mut().zip(moments).zip(&self.densities)
            {
                let born = moments.born.map(|moment| couplings.born * moment);
                let total = moments.total(couplings);
                let add = |sum: Channels<Complex64>, more: Channels<Complex64>| {
                    sum.zip(more, |a, b| a + b)
                };
                sums.moment = add(sums.moment, total);
                sums.born = add(sums.born, born.zip(densities[node], |m, f| m * f));
                sums.total = add(sums.total, total.zip(densities[node], |m, f| m * f));
            }
        }
        points
    }

    fn integrate(&self, points: &[Integrand], part: impl Fn(&Integrand) -> Complex64) -> f64 {
        self.contour.integrate(points.iter().map(part))
    }

    /// The cross section of every bin, without errors.
    pub fn sigmas(&self, table: &SubTable) -> Vec<f64> {
        let sigma = |bin| self.integrate(&self.integrand(table, bin), |point| point.total.sum());
        (0..self.scale_ranges.len()).map(sigma).collect()
    }

    fn predict(&self, sums: &Sums, mean: &SubTable, bin: usize, converged: f64) -> BinPrediction {
        let central = self.integrand(mean, bin);
        let replicas: Vec<_> = sums.filled().map(|table| self.integrand(table, bin)).collect();
        let scatter = |estimates: Vec<f64>| {
            sums.deviations(&estimates)
                .iter()
                .map(|deviation| deviation * deviation)
                .sum::<f64>()
                .sqrt()
        };
        // The scatter of a few sub-tables is itself uncertain, but it is off by nearly the same
        // factor for all densities, and for the run's own the single events give the true error.
        let known = sums.tallies[bin].estimate();
        let own_scatter =
            scatter(sums.filled().map(|table| table.direct[bin] / table.weight).collect());
        let estimate = |quantity: &dyn Fn(&[Integrand]) -> f64| {
            let value = quantity(&central);
            let error = if replicas.len() > 1 && own_scatter > 0.0 {
                scatter(replicas.iter().map(|points| quantity(points)).collect()) * known.error
                    / own_scatter
            } else {
                value.abs() * known.relative_error().min(1.0)
            };
            Estimate { value, error }
        };
        let moment = |point: usize, channel: fn(&Channels<Complex64>) -> Complex64| Moment {
            re: estimate(&|points| channel(&points[point].moment).re),
            im: estimate(&|points| channel(&points[point].moment).im),
        };
        let partial_sum = |sum: &mut f64, term| {
            *sum += term;
            Some(*sum)
        };
        BinPrediction {
            sigma: estimate(&|points| self.integrate(points, |point| point.total.sum())),
            gluon: estimate(&|points| self.integrate(points, |point| point.total.gluon)),
            lo: estimate(&|points| self.integrate(points, |point| point.born.sum())),
            gluon_lo: estimate(&|points| self.integrate(points, |point| point.born.gluon)),
            partial_sums: self
                .contour
                .terms(central.iter().map(|p| p.total.sum()))
                .scan(0.0, partial_sum)
                .collect(),
            converged,
            moments: (0..central.len())
                .map(|point| Channels {
                    gluon: moment(point, |channels| channels.gluon),
                    down: moment(point, |channels| channels.down),
                    up: moment(point, |channels| channels.up),
                })
                .collect(),
        }
    }
}

impl Prediction {
    /// `sums` must hold at least one batch.
    pub fn new(sums: &Sums, theory: &Theory, choice: &ContourChoice) -> Result<Self, LandauPole> {
        let mean = sums.mean();
        let (contour, converged) = choice.resolve(sums, &mean, theory)?;
        let inversion = Inversion::new(sums, theory, &contour)?;
        let predict = |(bin, &converged)| inversion.predict(sums, &mean, bin, converged);
        Ok(Self { bins: converged.iter().enumerate().map(predict).collect(), contour })
    }

    /// The largest relative error that the contour leaves in any bin.
    pub fn inversion_error(&self) -> f64 {
        self.bins.iter().map(BinPrediction::inversion_error).fold(0.0, f64::max)
    }
}
