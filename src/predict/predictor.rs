//! The partonic side of every bin, with its scales and couplings.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use super::Theory;
use super::inversion::Converged;
use crate::dis::inclusive::{Coefficients, Inclusive};
use crate::dis::{Orders, Partonic};
use crate::interval::Interval;
use crate::mellin::{Complex64, Contour};
use crate::qcd::{AtScales, LandauPole, Order};
use crate::table::{ScaleLogarithms, SubTable, Sums, Transform};

/// What one bin of a session is.
#[derive(Clone, Copy, Debug)]
pub enum Quantity {
    /// The bin with this index in the run.
    Jets(usize),
    /// The same, moved to one μ² for all its events.
    JetsAtScale(usize, f64),
    Inclusive(Inclusive),
}

impl Quantity {
    pub fn bin_of_run(&self) -> Option<usize> {
        match *self {
            Self::Jets(bin) | Self::JetsAtScale(bin, _) => Some(bin),
            Self::Inclusive(_) => None,
        }
    }
}

/// One scale at which a bin needs the densities.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    /// The index in [`Predictor::scales2`].
    pub scale: usize,
    /// How many quarks take part.
    pub flavours: u8,
    pub(super) couplings: Orders<f64>,
    logs: ScaleLogarithms,
}

pub struct Predictor {
    pub(super) quantities: Arc<[Quantity]>,
    pub(super) sums: Sums,
    pub(super) mean: Arc<SubTable>,
    theory: Theory,
    pub(super) nodes: Vec<Vec<Node>>,
    scales2: Vec<f64>,
    pub(super) densities: AtScales,
    /// The momentum fractions at which densities are needed.
    pub(super) x_range: Interval,
    /// Worked out when it is first needed.
    pub(super) converged: OnceLock<Converged>,
}

impl Predictor {
    /// If any of `quantities` is a jet cross section, `sums` must hold at least one batch.
    pub fn new(
        quantities: Arc<[Quantity]>,
        sums: Sums,
        theory: Theory,
    ) -> Result<Self, LandauPole> {
        Self::build(quantities, Arc::new(sums.mean()), sums, theory)
    }

    /// The same moments with another theory.
    pub fn with_theory(&self, theory: Theory) -> Result<Self, LandauPole> {
        Self::build(self.quantities.clone(), self.mean.clone(), self.sums.clone(), theory)
    }

    fn build(
        quantities: Arc<[Quantity]>,
        mean: Arc<SubTable>,
        sums: Sums,
        theory: Theory,
    ) -> Result<Self, LandauPole> {
        let [renormalisation2, factorisation2] =
            [theory.factors.renormalisation, theory.factors.factorisation].map(|k| k * k);
        let second_order = if theory.order == Order::Leading { 0.0 } else { TAU.recip() };
        // For each distinct central scale: its index, αs, and the number of active quarks.
        let (mut scales2, mut known) = (Vec::new(), HashMap::new());
        let mut at = |central2: f64| {
            if let Some(&found) = known.get(&central2.to_bits()) {
                return Ok(found);
            }
            let alpha_s = theory.densities.alpha_s(central2 * renormalisation2)?;
            scales2.push(central2 * factorisation2);
            let new = (
                scales2.len() - 1,
                alpha_s,
                theory.densities.active_flavours(central2 * factorisation2),
            );
            Ok(*known.entry(central2.to_bits()).or_insert(new))
        };
        let logs = |ratio: f64| ScaleLogarithms {
            renormalisation: (ratio * renormalisation2).ln(),
            factorisation: (ratio * factorisation2).ln(),
        };
        let (mut nodes, mut x_range) = (Vec::new(), Interval::new(0.1, 0.1));
        for quantity in quantities.iter() {
            let (bin, fixed2) = match *quantity {
                Quantity::Jets(bin) => (bin, None),
                Quantity::JetsAtScale(bin, scale2) => (bin, Some(scale2)),
                Quantity::Inclusive(inclusive) => {
                    let (scale, alpha_s, active) = at(inclusive.point.q2)?;
                    let couplings = Orders { born: 1.0, correction: alpha_s * second_order };
                    nodes.push(vec![Node {
                        scale,
                        flavours: inclusive.flavours(active),
                        couplings,
                        logs: logs(1.0),
                    }]);
                    x_range = x_range.hull(Interval::new(inclusive.point.x, inclusive.point.x));
                    continue;
                }
            };
            let axes = &sums.layout.bins()[bin];
            let node = |own2: f64| {
                let (scale, alpha_s, _) = at(fixed2.unwrap_or(own2))?;
                let couplings =
                    Orders { born: alpha_s, correction: alpha_s * alpha_s * second_order };
                Ok(Node {
                    scale,
                    flavours: sums.flavours,
                    couplings,
                    logs: logs(fixed2.unwrap_or(own2) / own2),
                })
            };
            nodes.push(
                axes.scale.scales2().into_iter().map(node).collect::<Result<_, LandauPole>>()?,
            );
            x_range = x_range.hull(Interval::new(axes.xi.xi(axes.xi.nodes - 1), axes.xi.xi(1)));
        }
        let densities = theory.densities.at(&scales2, x_range.min)?;
        Ok(Self {
            quantities,
            sums,
            mean,
            theory,
            nodes,
            scales2,
            densities,
            x_range,
            converged: OnceLock::new(),
        })
    }

    pub fn theory(&self) -> &Theory {
        &self.theory
    }

    pub fn bins(&self) -> usize {
        self.quantities.len()
    }

    /// The factorisation scales μF² of all nodes, each once.
    pub fn scales2(&self) -> &[f64] {
        &self.scales2
    }

    pub fn kernels(&self, contour: &Contour) -> Kernels<'_> {
        let mut powers = HashMap::new();
        for quantity in self.quantities.iter() {
            if let Quantity::Inclusive(Inclusive { point, .. }) = quantity {
                powers.entry(point.x.to_bits()).or_insert_with(|| contour.powers(point.x));
            }
        }
        let inclusive = contour.points().iter().filter(|_| !powers.is_empty());
        Kernels {
            predictor: self,
            transform: Transform::new(&self.sums.layout, self.sums.flavours, contour),
            coefficients: inclusive.map(|point| Coefficients::new(point.n)).collect(),
            powers,
        }
    }
}

/// A bin's moments at one node, with the couplings: the Born term, and the sum of both orders.
#[derive(Clone, Copy, Default)]
pub struct Kernel {
    pub born: Partonic<Complex64>,
    pub total: Partonic<Complex64>,
}

/// The partonic moments on one contour.
pub struct Kernels<'a> {
    predictor: &'a Predictor,
    pub(super) transform: Transform,
    /// For each point.
    coefficients: Vec<Coefficients>,
    /// x¹⁻ⁿ at each point, by the bits of x.
    powers: HashMap<u64, Vec<Complex64>>,
}

impl Kernels<'_> {
    /// For each node of `bin`, the moments at each point.
    pub fn of(&self, bin: usize) -> Vec<(Node, Vec<Kernel>)> {
        self.of_table(&self.predictor.mean, bin)
    }

    pub(super) fn of_table(&self, table: &SubTable, bin: usize) -> Vec<(Node, Vec<Kernel>)> {
        let kernel = |node: &Node,
                      Orders { born, correction }: Orders<Partonic<Complex64>>,
                      factor: Complex64| {
            let born = born.map(|moment| factor * node.couplings.born * moment);
            Kernel {
                born,
                total: born
                    .zip(correction, |born, more| born + factor * node.couplings.correction * more),
            }
        };
        let nodes = &self.predictor.nodes[bin];
        match self.predictor.quantities[bin] {
            Quantity::Inclusive(inclusive) => {
                let (node, powers) = (nodes[0], &self.powers[&inclusive.point.x.to_bits()]);
                let moments = self
                    .coefficients
                    .iter()
                    .map(|c| inclusive.moments(c, node.flavours, node.logs.factorisation));
                vec![(
                    node,
                    moments
                        .zip(powers)
                        .map(|(orders, &power)| kernel(&node, orders, power))
                        .collect(),
                )]
            }
            Quantity::Jets(own) | Quantity::JetsAtScale(own, _) => {
                let of_row = |(node, row): (&Node, _)| {
                    let moments = self.transform.moments(row, node.logs).map(
                        |Orders { born, correction }| {
                            let [born, correction] = [born, correction]
                                .map(|plus| Partonic { plus, ..Partonic::default() });
                            kernel(node, Orders { born, correction }, table.weight.recip().into())
                        },
                    );
                    (*node, moments.collect())
                };
                nodes
                    .iter()
                    .zip(self.predictor.sums.layout.rows(&table.cells, own))
                    .map(of_row)
                    .collect()
            }
        }
    }
}
