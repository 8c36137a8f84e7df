//! The partonic side of every bin, with its scales and couplings.

use std::collections::hash_map::{Entry, HashMap};
use std::f64::consts::TAU;
use std::sync::{Arc, OnceLock};

use super::inversion::Converged;
use super::{Kernels, Theory};
use crate::dis::Orders;
use crate::dis::inclusive::Inclusive;
use crate::interval::Interval;
use crate::mellin::Contour;
use crate::qcd::{AtScales, Order, Unavailable};
use crate::table::{Piece, ScaleLogarithms, SubTable, Sums, Tabulated};

/// What one bin of a session is.
#[derive(Clone, Debug)]
pub enum Quantity {
    /// The bin with this index in the run.
    Jets(usize),
    /// The same, moved to one μ² for all its events.
    JetsAtScale(usize, f64),
    Inclusive(Inclusive),
    /// Another program's cross section.
    Tabulated(Arc<Tabulated>),
}

impl Quantity {
    pub fn bin_of_run(&self) -> Option<usize> {
        match *self {
            Self::Jets(bin) | Self::JetsAtScale(bin, _) => Some(bin),
            Self::Inclusive(_) | Self::Tabulated(_) => None,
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
    /// The Born term's power of αs, and the next one over 2π.
    pub(super) couplings: Orders<f64>,
    pub(super) logs: ScaleLogarithms,
}

impl Node {
    /// What multiplies that piece of a tabulated cross section.
    pub(super) fn factor(&self, piece: Piece) -> f64 {
        let correction = TAU * self.couplings.correction;
        match piece {
            Piece::Born => self.couplings.born,
            Piece::Correction => correction,
            Piece::Renormalisation => correction * self.logs.renormalisation,
            Piece::Factorisation => correction * self.logs.factorisation,
        }
    }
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
    ) -> Result<Self, Unavailable> {
        Self::build(quantities, Arc::new(sums.mean()), sums, theory)
    }

    /// The same moments with another theory.
    pub fn with_theory(&self, theory: Theory) -> Result<Self, Unavailable> {
        Self::build(self.quantities.clone(), self.mean.clone(), self.sums.clone(), theory)
    }

    fn build(
        quantities: Arc<[Quantity]>,
        mean: Arc<SubTable>,
        sums: Sums,
        theory: Theory,
    ) -> Result<Self, Unavailable> {
        let [renormalisation2, factorisation2] =
            [theory.factors.renormalisation, theory.factors.factorisation].map(|k| k * k);
        let second_order = if theory.order == Order::Leading { 0.0 } else { TAU.recip() };
        let (mut scales2, mut known) = (Vec::new(), HashMap::new());
        // The node for a pair of central scales, whose Born term has this `power` of αs.
        let mut node = |central2: [f64; 2], power: u8| {
            let (scale, alpha_s, flavours) = match known.entry(central2.map(f64::to_bits)) {
                Entry::Occupied(found) => *found.get(),
                Entry::Vacant(new) => {
                    let (alpha_s, scale2) = (
                        theory.densities.alpha_s(central2[0] * renormalisation2)?,
                        central2[1] * factorisation2,
                    );
                    scales2.push(scale2);
                    *new.insert((
                        scales2.len() - 1,
                        alpha_s,
                        theory.densities.active_flavours(scale2),
                    ))
                }
            };
            let born = alpha_s.powi(power.into());
            let logs = ScaleLogarithms {
                renormalisation: renormalisation2.ln(),
                factorisation: factorisation2.ln(),
            };
            Ok(Node {
                scale,
                flavours,
                couplings: Orders { born, correction: born * alpha_s * second_order },
                logs,
            })
        };
        let (mut nodes, mut x_range) = (Vec::new(), Interval::new(0.1, 0.1));
        let mut reach = |x: f64| x_range = x_range.hull(Interval::new(x, x));
        for quantity in quantities.iter() {
            let own: Result<Vec<Node>, Unavailable> = match quantity {
                Quantity::Inclusive(inclusive) => {
                    reach(inclusive.point.x);
                    node([inclusive.point.q2; 2], 0).map(|node| {
                        vec![Node { flavours: inclusive.flavours(node.flavours), ..node }]
                    })
                }
                Quantity::Tabulated(tabulated) => {
                    tabulated.rows.iter().flat_map(|row| &row.cells).for_each(|cell| reach(cell.x));
                    tabulated
                        .rows
                        .iter()
                        .map(|row| {
                            node([row.renormalisation2, row.factorisation2], tabulated.power)
                        })
                        .collect()
                }
                Quantity::Jets(bin) | Quantity::JetsAtScale(bin, _) => {
                    let axes = &sums.layout.bins()[*bin];
                    [1, axes.xi.nodes - 1].into_iter().for_each(|end| reach(axes.xi.xi(end)));
                    let moved = |own2: f64| {
                        let scale2 = if let Quantity::JetsAtScale(_, fixed2) = *quantity {
                            fixed2
                        } else {
                            own2
                        };
                        let mut node = Node { flavours: sums.flavours, ..node([scale2; 2], 1)? };
                        node.logs.renormalisation += (scale2 / own2).ln();
                        node.logs.factorisation += (scale2 / own2).ln();
                        Ok(node)
                    };
                    axes.scale.scales2().into_iter().map(moved).collect()
                }
            };
            nodes.push(own?);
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
        Kernels::new(self, contour)
    }
}
