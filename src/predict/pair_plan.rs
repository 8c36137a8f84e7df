//! The parts with two hadrons, with a theory's couplings, contracted with densities at their nodes.
//!
//! The double Mellin transform of Stratmann and Vogelsang (Phys. Rev. D64 (2001) 114007) is a sum over
//! two points of the contour and over two nodes. Taking the sums over the points first gives each
//! hadron's densities at the nodes. That is the same number, and needs no moments for pairs of points.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

use super::couplings::ScaleList;
use crate::numerics::interval::Interval;
use crate::partonic::{Channel, CrossSection, PairChannel, PairWeights, WeightRow};
use crate::qcd::{Combination, Order, Theory, Unavailable};

/// A list of nodes at one factorisation scale: where the densities of one hadron are needed.
pub struct NodeSet {
    /// Its place in [`PairPlan::scales2`].
    pub scale: usize,
    /// Its place in [`PairPlan::node_lists`].
    pub list: usize,
    /// The nodes from the first with a weight to the last.
    pub filled: Range<usize>,
}

/// A number for each node of a [`NodeSet`] and each combination of partons.
#[derive(Clone)]
pub struct AtNodes {
    nodes: usize,
    values: Vec<f64>,
}

impl AtNodes {
    pub fn zeros(nodes: usize) -> Self {
        Self { nodes, values: vec![0.0; nodes * Combination::ALL.len()] }
    }

    pub fn row(&self, partons: Combination) -> &[f64] {
        &self.values[partons.index() * self.nodes..][..self.nodes]
    }

    pub fn row_mut(&mut self, partons: Combination) -> &mut [f64] {
        &mut self.values[partons.index() * self.nodes..][..self.nodes]
    }

    /// Sets `sums` to the channel's density at each node. Gives whether any is not zero.
    fn combine(&self, channel: &Channel, sums: &mut Vec<f64>) -> bool {
        sums.clear();
        sums.resize(self.nodes, 0.0);
        for &(partons, weight) in channel.weights() {
            add_scaled(sums, weight, self.row(partons));
        }
        sums.iter().any(|&sum| sum != 0.0)
    }

    /// Takes derivatives by the channel's density to derivatives by the partons', and adds them.
    fn spread(&mut self, channel: &Channel, derivatives: &[f64]) {
        for &(partons, weight) in channel.weights() {
            add_scaled(self.row_mut(partons), weight, derivatives);
        }
    }
}

/// sums += factor·values
#[inline]
pub(super) fn add_scaled(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

#[inline]
pub(super) fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

/// All parts of a cross section that meet the same densities, added up with their couplings.
struct Block {
    /// For each hadron, its place in [`PairPlan::node_sets`].
    node_sets: [usize; 2],
    channel: PairChannel,
    weights: PairWeights,
}

impl Block {
    /// Sets `sums` to Σᵢ firstᵢ·wᵢⱼ for each node j of the second hadron.
    fn sum_over_first(&self, first: &[f64], sums: &mut Vec<f64>) {
        sums.clear();
        sums.resize(self.weights.xs()[1].len(), 0.0);
        for WeightRow { node, partners, values } in self.weights.rows() {
            add_scaled(&mut sums[partners], first[node], values);
        }
    }

    /// Sets `sums` to Σⱼ wᵢⱼ·secondⱼ for each node i of the first hadron.
    fn sum_over_second(&self, second: &[f64], sums: &mut Vec<f64>) {
        sums.clear();
        sums.resize(self.weights.xs()[0].len(), 0.0);
        for WeightRow { node, partners, values } in self.weights.rows() {
            sums[node] = dot(values, &second[partners]);
        }
    }
}

/// A cross section, or its Born term, as a quadratic form in the densities at the nodes.
#[derive(Default)]
pub struct QuadraticForm(Vec<Block>);

impl QuadraticForm {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// With x·f on every node set, for each of the two hadrons.
    pub fn value(&self, densities: [&[AtNodes]; 2]) -> f64 {
        let [mut first, mut second, mut sums] = [const { Vec::new() }; 3];
        let mut value = 0.0;
        for block in &self.0 {
            for [of_first, of_second] in block.channel.products() {
                if densities[0][block.node_sets[0]].combine(of_first, &mut first)
                    && densities[1][block.node_sets[1]].combine(of_second, &mut second)
                {
                    block.sum_over_first(&first, &mut sums);
                    value += dot(&sums, &second);
                }
            }
        }
        value
    }

    /// The derivatives by x·f at the nodes, for each node set that the form uses. Their product with
    /// the densities is twice the value.
    pub fn gradient(&self, densities: &[AtNodes]) -> BTreeMap<usize, AtNodes> {
        let [mut partner, mut sums] = [const { Vec::new() }; 2];
        let mut gradient = BTreeMap::new();
        for block in &self.0 {
            for (own, other) in [(0, 1), (1, 0)] {
                let set = block.node_sets[own];
                let derivatives =
                    gradient.entry(set).or_insert_with(|| AtNodes::zeros(densities[set].nodes));
                for channels in block.channel.products() {
                    if densities[block.node_sets[other]].combine(&channels[other], &mut partner) {
                        match own {
                            0 => block.sum_over_second(&partner, &mut sums),
                            _ => block.sum_over_first(&partner, &mut sums),
                        }
                        derivatives.spread(&channels[own], &sums);
                    }
                }
            }
        }
        gradient
    }
}

/// The parts with two hadrons of some cross sections. It serves for every contour.
#[derive(Default)]
pub struct PairPlan {
    /// One for each cross section.
    pub totals: Vec<QuadraticForm>,
    /// The same with the terms of leading order alone.
    pub borns: Vec<QuadraticForm>,
    pub node_sets: Vec<NodeSet>,
    pub node_lists: Vec<Arc<[f64]>>,
    scales: ScaleList,
}

/// The places of all that a plan has met so far. Addresses are a shortcut to the comparison of
/// contents.
#[derive(Default)]
struct Known {
    list_addresses: HashMap<usize, usize>,
    list_contents: HashMap<Vec<u64>, usize>,
    /// By the places of the scale and of the list.
    node_sets: HashMap<(usize, usize), usize>,
    channel_addresses: HashMap<usize, usize>,
    channels: Vec<PairChannel>,
}

impl Known {
    fn channel(&mut self, channel: &PairChannel) -> usize {
        *self.channel_addresses.entry(channel.identity()).or_insert_with(|| {
            self.channels.iter().position(|known| known == channel).unwrap_or_else(|| {
                self.channels.push(channel.clone());
                self.channels.len() - 1
            })
        })
    }
}

impl PairPlan {
    pub fn new(cross_sections: &[CrossSection], theory: &Theory) -> Result<Self, Unavailable> {
        let mut plan = Self::default();
        let mut known = Known::default();
        for cross_section in cross_sections {
            let order = cross_section.order.unwrap_or(theory.order);
            let mut alike = BTreeMap::<_, Vec<_>>::new();
            for part in cross_section.pair_parts.iter().filter(|part| part.order <= order) {
                let Some(filled) = part.weights.filled_nodes() else { continue };
                let couplings = plan.scales.couplings(part.scales, order, theory)?;
                let factor = part.factor * couplings.powers(part.power);
                if factor == 0.0 {
                    continue;
                }
                let node_sets = [0, 1].map(|hadron| {
                    let xs = &part.weights.xs()[hadron];
                    plan.add_node_set(couplings.scale, xs, &filled[hadron], &mut known)
                });
                let key = (node_sets, known.channel(&part.channel));
                alike.entry(key).or_default().push((factor, part));
            }
            let through = |order: Order| {
                let blocks = alike.iter().filter_map(|(&(node_sets, _), parts)| {
                    let parts = parts.iter().filter(|(_, part)| part.order <= order);
                    let (_, first) = parts.clone().next()?;
                    let terms = parts.map(|(factor, part)| (*factor, &*part.weights));
                    let weights = PairWeights::sum(first.weights.xs().clone(), terms);
                    Some(Block { node_sets, channel: first.channel.clone(), weights })
                });
                QuadraticForm(blocks.collect())
            };
            plan.totals.push(through(order));
            plan.borns.push(through(Order::LO));
        }
        Ok(plan)
    }

    fn add_node_set(
        &mut self,
        scale: usize,
        xs: &Arc<[f64]>,
        filled: &Range<usize>,
        known: &mut Known,
    ) -> usize {
        let list = *known.list_addresses.entry(Arc::as_ptr(xs).addr()).or_insert_with(|| {
            let bits = xs.iter().map(|x| x.to_bits()).collect();
            *known.list_contents.entry(bits).or_insert_with(|| {
                self.node_lists.push(xs.clone());
                self.node_lists.len() - 1
            })
        });
        let place = *known.node_sets.entry((scale, list)).or_insert_with(|| {
            self.node_sets.push(NodeSet { scale, list, filled: filled.clone() });
            self.node_sets.len() - 1
        });
        let so_far = &mut self.node_sets[place].filled;
        *so_far = so_far.start.min(filled.start)..so_far.end.max(filled.end);
        place
    }

    /// The factorisation scales μF² at which densities are needed, each once.
    pub fn scales2(&self) -> &[f64] {
        &self.scales.factorisation2
    }

    /// The momentum fractions of [`NodeSet::filled`].
    pub fn filled_xs(&self, set: &NodeSet) -> &[f64] {
        &self.node_lists[set.list][set.filled.clone()]
    }

    /// The momentum fractions at which densities are needed. None if no part has two hadrons.
    pub fn x_range(&self) -> Option<Interval> {
        let xs = self.node_sets.iter().flat_map(|set| self.filled_xs(set));
        xs.map(|&x| Interval::new(x, x)).reduce(Interval::hull)
    }

    /// One table of zeros for each node set.
    pub fn zeros(&self) -> Vec<AtNodes> {
        self.node_sets.iter().map(|set| AtNodes::zeros(self.node_lists[set.list].len())).collect()
    }
}
