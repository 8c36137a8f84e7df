//! Parts of a cross section with two incoming hadrons.
//!
//! With F = x·f, such a part is αs^p · logarithms · Σᵢⱼ wᵢⱼ Σ_ab c_ab·F_a(xᵢ)·F_b(xⱼ). Both densities
//! are the proton's: a reader turns an antiproton's partons into their antiparticles.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::{Channel, LARGEST_X, Power, Scales};
use crate::qcd::{Order, Parton};

/// Σ_ab c_ab·F_a·F_b, kept as a sum of products of one channel for each hadron.
#[derive(Clone, Debug, PartialEq)]
pub struct PairChannel(Arc<[[Channel; 2]]>);

impl PairChannel {
    /// Each pair of partons comes with its coefficient c_ab.
    pub fn of_partons(pairs: impl IntoIterator<Item = ([Parton; 2], f64)>) -> Self {
        let mut partners = BTreeMap::<Parton, Vec<(Parton, f64)>>::new();
        for ([first, second], coefficient) in pairs {
            partners.entry(first).or_default().push((second, coefficient));
        }
        // Partons that meet the same partners make one product.
        let mut products = Vec::<(Vec<(Parton, f64)>, Channel)>::new();
        for (first, partners) in partners {
            let second = Channel::of_partons(partners);
            match products.iter_mut().find(|(_, known)| *known == second) {
                Some((firsts, _)) => firsts.push((first, 1.0)),
                None => products.push((vec![(first, 1.0)], second)),
            }
        }
        let product = |(firsts, second)| [Channel::of_partons(firsts), second];
        Self(products.into_iter().map(product).collect())
    }

    pub fn products(&self) -> &[[Channel; 2]] {
        &self.0
    }

    /// A number that it shares with its clones and with nothing else.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

/// The weights wᵢⱼ on pairs of momentum fractions.
///
/// Kinematics leaves much of this matrix empty, so each row is kept only from its first weight to its
/// last.
#[derive(Debug)]
pub struct PairWeights {
    xs: [Arc<[f64]>; 2],
    /// For each row that has weights: its node of the first hadron, and its nodes of the second.
    rows: Vec<(usize, Range<usize>)>,
    values: Vec<f64>,
}

/// The weights of one node of the first hadron.
pub struct WeightRow<'a> {
    pub node: usize,
    /// The nodes of the second hadron.
    pub partners: Range<usize>,
    pub values: &'a [f64],
}

impl PairWeights {
    /// `xs` are each hadron's nodes in ascending order. In `matrix`, the second hadron's run fastest.
    /// Weights at x = 1 are dropped, since every density vanishes there.
    pub fn new(xs: [Arc<[f64]>; 2], matrix: &[f64]) -> Self {
        let [height, width] = xs.each_ref().map(|xs| xs.partition_point(|&x| x <= LARGEST_X));
        let mut rows = Vec::new();
        let mut values = Vec::new();
        for (node, row) in matrix.chunks(xs[1].len().max(1)).take(height).enumerate() {
            let row = &row[..width];
            let is_filled = |weight: &f64| *weight != 0.0;
            if let (Some(first), Some(last)) =
                (row.iter().position(is_filled), row.iter().rposition(is_filled))
            {
                rows.push((node, first..last + 1));
                values.extend_from_slice(&row[first..=last]);
            }
        }
        Self { xs, rows, values }
    }

    /// Σ factor·weights. All `terms` must be on the nodes `xs`.
    pub fn sum<'a>(xs: [Arc<[f64]>; 2], terms: impl Iterator<Item = (f64, &'a Self)>) -> Self {
        let width = xs[1].len();
        let mut matrix = vec![0.0; xs[0].len() * width];
        for (factor, weights) in terms {
            for WeightRow { node, partners, values } in weights.rows() {
                let sums = &mut matrix[node * width..][partners];
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
            }
        }
        Self::new(xs, &matrix)
    }

    pub fn xs(&self) -> &[Arc<[f64]>; 2] {
        &self.xs
    }

    pub fn rows(&self) -> impl Iterator<Item = WeightRow<'_>> {
        let mut rest = &self.values[..];
        self.rows.iter().map(move |(node, partners)| {
            let (values, later) = rest.split_at(partners.len());
            rest = later;
            WeightRow { node: *node, partners: partners.clone(), values }
        })
    }

    /// For each hadron, the nodes from the first with a weight to the last. None if there is no weight.
    pub fn filled_nodes(&self) -> Option<[Range<usize>; 2]> {
        let partners = || self.rows.iter().map(|(_, partners)| partners);
        let first = self.rows.first()?.0..self.rows.last()?.0 + 1;
        let start = partners().map(|nodes| nodes.start).min()?;
        Some([first, start..partners().map(|nodes| nodes.end).max()?])
    }
}

/// One term of a cross section with two hadrons, at one pair of scales.
#[derive(Clone, Debug)]
pub struct PairPart {
    pub scales: Scales,
    /// A calculation at this order or a higher one includes the part.
    pub order: Order,
    pub power: Power,
    /// A constant that multiplies the weights, so that parts can share them.
    pub factor: f64,
    pub channel: PairChannel,
    pub weights: Arc<PairWeights>,
}
