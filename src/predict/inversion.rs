//! Partonic moments times the densities' moments, summed along a contour.

use std::collections::HashMap;

use super::{Kernels, Predictor, XiRange};
use crate::dis::{Channels, Partonic};
use crate::mellin::{Complex64, Contour, Shape};
use crate::qcd::Flavours;
use crate::table::SubTable;

/// One bin at one point of the contour, summed over its nodes.
#[derive(Clone, Copy, Default)]
pub(super) struct Integrand {
    /// The partonic moments alone.
    pub moment: Channels<Complex64>,
    pub total: Complex64,
    pub gluon: Complex64,
    pub born: Complex64,
    pub born_gluon: Complex64,
}

pub(super) struct Inversion<'a> {
    predictor: &'a Predictor,
    pub contour: &'a Contour,
    kernels: Kernels<'a>,
    /// For each point, at each scale.
    densities: Vec<Vec<Flavours<Complex64>>>,
}

/// What a contour with some 150 points gives, which has no error that matters.
pub(super) struct Converged {
    pub shape: Shape,
    pub sigmas: Vec<f64>,
    pub xi_ranges: Vec<Option<XiRange>>,
}

impl<'a> Inversion<'a> {
    pub fn new(predictor: &'a Predictor, contour: &'a Contour) -> Self {
        Self {
            predictor,
            contour,
            kernels: predictor.kernels(contour),
            densities: predictor.densities.on(contour),
        }
    }

    pub fn integrand(&self, table: &SubTable, bin: usize) -> Vec<Integrand> {
        let mut points = vec![Integrand::default(); self.densities.len()];
        for (node, kernels) in self.kernels.of_table(table, bin) {
            for ((sums, kernel), densities) in points.iter_mut().zip(kernels).zip(&self.densities) {
                let densities = &densities[node.scale];
                sums.moment = sums.moment.zip(kernel.total.plus, |a, b| a + b);
                sums.total += kernel.total.times(densities, node.flavours);
                sums.born += kernel.born.times(densities, node.flavours);
                sums.gluon += kernel.total.plus.gluon * densities.gluon;
                sums.born_gluon += kernel.born.plus.gluon * densities.gluon;
            }
        }
        points
    }

    /// `combined` keeps the densities of each scale and number of flavours for the next bin.
    fn sigma(
        &self,
        bin: usize,
        combined: &mut HashMap<(usize, u8), Vec<Partonic<Complex64>>>,
    ) -> f64 {
        let mut sum = 0.0;
        for (node, kernels) in self.kernels.of(bin) {
            let combine = || {
                self.densities
                    .iter()
                    .map(|f| Partonic::of_densities(&f[node.scale], node.flavours))
                    .collect()
            };
            let densities = combined.entry((node.scale, node.flavours)).or_insert_with(combine);
            sum += self.contour.integrate(
                kernels.iter().zip(densities.iter()).map(|(kernel, f)| kernel.total.dot(f)),
            );
        }
        sum
    }

    /// The cross section of every bin, without errors.
    pub fn sigmas(&self) -> impl Iterator<Item = f64> {
        let mut combined = HashMap::new();
        (0..self.predictor.bins()).map(move |bin| self.sigma(bin, &mut combined))
    }

    /// From the Born term's share at each ξ node. Beyond that order ξ is not observable.
    fn xi_range(&self, bin: usize) -> Option<XiRange> {
        let Predictor { quantities, sums, mean, nodes, .. } = self.predictor;
        let own = quantities[bin].bin_of_run()?;
        let axis = sums.layout.bins()[own].xi;
        let mut shares = vec![0.0; axis.nodes];
        for (node, row) in nodes[bin].iter().zip(sums.layout.rows(&mean.cells, own)) {
            let densities: Vec<_> = self
                .densities
                .iter()
                .map(|f| Channels::of_densities(&f[node.scale], node.flavours))
                .collect();
            for ((share, cell), powers) in
                shares.iter_mut().zip(row).skip(1).zip(self.kernels.transform.powers())
            {
                let moments = densities
                    .iter()
                    .map(|f| cell.born.gluon * f.gluon + cell.born.quark * f.charged());
                *share += node.couplings.born
                    * self.contour.integrate(moments.zip(powers).map(|(m, power)| m * power));
            }
        }
        let total: f64 = shares.iter().sum();
        // A node's share is spread over half a step to each side. The nodes run from ξ = 1 downwards.
        let quantile = |above: f64| {
            let mut left = above * total;
            for (node, &share) in shares.iter().enumerate() {
                if 0.0 < left && left <= share {
                    return Some(axis.xi_between(node as f64 - 0.5 + left / share));
                }
                left -= share;
            }
            None
        };
        Some(XiRange { low: quantile(0.84)?, median: quantile(0.5)?, high: quantile(0.16)? })
    }
}

impl Predictor {
    pub(super) fn converged(&self) -> &Converged {
        self.converged.get_or_init(|| {
            let contour = Contour::new(Shape::pointwise(
                self.theory().densities.rightmost_pole(),
                self.x_range,
            ));
            let inversion = Inversion::new(self, &contour);
            Converged {
                shape: contour.shape().clone(),
                sigmas: inversion.sigmas().collect(),
                xi_ranges: (0..self.bins()).map(|bin| inversion.xi_range(bin)).collect(),
            }
        })
    }

    /// Every bin's cross section, free of inversion errors.
    pub fn sigmas(&self) -> &[f64] {
        &self.converged().sigmas
    }

    /// Every bin's cross section on `contour`, without errors.
    pub fn sigmas_on(&self, contour: &Contour) -> Vec<f64> {
        Inversion::new(self, contour).sigmas().collect()
    }

    /// The relative error that `shape` leaves in each bin.
    pub fn inversion_errors(&self, shape: &Shape) -> Vec<f64> {
        self.sigmas_on(&Contour::new(shape.clone()))
            .into_iter()
            .zip(self.sigmas())
            .map(|(sigma, &exact)| relative_difference(sigma, exact))
            .collect()
    }
}

/// Infinite where it has no value.
pub(super) fn relative_difference(value: f64, reference: f64) -> f64 {
    if value == reference { 0.0 } else { f64::min((value / reference - 1.0).abs(), f64::INFINITY) }
}
