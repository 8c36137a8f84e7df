//! The partonic moments of every bin on one contour.

use std::collections::HashMap;

use super::predictor::Node;
use super::{Predictor, Quantity};
use crate::dis::inclusive::Coefficients;
use crate::dis::{Channels, Orders, Partonic};
use crate::mellin::{Complex64, Contour};
use crate::qcd::{Flavours, Quark};
use crate::table::{Piece, Row, SubTable, Transform};

/// A bin's moments at one node, with the couplings: the Born term, and the sum of both orders.
#[derive(Clone, Copy, Default)]
pub struct Kernel {
    pub born: Partonic<Complex64>,
    pub total: Partonic<Complex64>,
}

pub struct Kernels<'a> {
    predictor: &'a Predictor,
    pub(super) transform: Transform,
    /// For each point.
    coefficients: Vec<Coefficients>,
    /// x¹⁻ⁿ at each point, by the bits of x.
    powers: HashMap<u64, Vec<Complex64>>,
}

/// A [`Kernel`] treats all quarks of one charge alike, up to its number of flavours. Weights that tell
/// them apart are a sum of three: for the lightest `generations`, by how much the last of these
/// differs from the next.
fn up_to(generations: usize, weights: &Flavours<f64>) -> Partonic<f64> {
    let step = |part: &dyn Fn(Quark) -> f64, index: usize| {
        let index = 2 * (generations - 1) + index;
        part(Quark::ALL[index]) - Quark::ALL.get(index + 2).map_or(0.0, |&next| part(next))
    };
    let (plus, minus) = (|quark| weights.plus[quark], |quark| weights.minus[quark]);
    Partonic {
        plus: Channels {
            gluon: if generations == 1 { weights.gluon } else { 0.0 },
            down: step(&plus, 0),
            up: step(&plus, 1),
        },
        down_valence: step(&minus, 0),
        up_valence: step(&minus, 1),
    }
}

impl<'a> Kernels<'a> {
    pub(super) fn new(predictor: &'a Predictor, contour: &Contour) -> Self {
        let mut powers = HashMap::new();
        let mut need = |x: f64| _ = powers.entry(x.to_bits()).or_insert_with(|| contour.powers(x));
        for quantity in predictor.quantities.iter() {
            match quantity {
                Quantity::Inclusive(inclusive) => need(inclusive.point.x),
                Quantity::Tabulated(bin) => {
                    bin.rows.iter().flat_map(|row| &row.cells).for_each(|cell| need(cell.x))
                }
                Quantity::Jets(_) | Quantity::JetsAtScale(..) => {}
            }
        }
        let inclusive = contour.points().iter().filter(|_| !powers.is_empty());
        Self {
            predictor,
            transform: Transform::new(&predictor.sums.layout, predictor.sums.flavours, contour),
            coefficients: inclusive.map(|point| Coefficients::new(point.n)).collect(),
            powers,
        }
    }

    /// For each node of `bin`, the moments at each point.
    pub fn of(&self, bin: usize) -> Vec<(Node, Vec<Kernel>)> {
        self.of_table(&self.predictor.mean, bin)
    }

    pub(super) fn of_table(&self, table: &SubTable, bin: usize) -> Vec<(Node, Vec<Kernel>)> {
        let nodes = &self.predictor.nodes[bin];
        match &self.predictor.quantities[bin] {
            Quantity::Inclusive(inclusive) => {
                let (node, born) = (nodes[0], inclusive.born());
                let kernel = |(coefficients, &power): (_, &Complex64)| {
                    let correction =
                        inclusive.correction(coefficients, node.flavours, node.logs.factorisation);
                    let total = born.zip(correction, |born, more| {
                        power * (born + node.couplings.correction * more)
                    });
                    Kernel { born: born.map(|weight| power * weight), total }
                };
                vec![(
                    node,
                    self.coefficients
                        .iter()
                        .zip(&self.powers[&inclusive.point.x.to_bits()])
                        .map(kernel)
                        .collect(),
                )]
            }
            Quantity::Tabulated(tabulated) => nodes
                .iter()
                .zip(&tabulated.rows)
                .flat_map(|(node, row)| self.of_row(node, row))
                .collect(),
            Quantity::Jets(own) | Quantity::JetsAtScale(own, _) => {
                let of_row = |(node, row): (&Node, _)| {
                    let [first, second] = [node.couplings.born, node.couplings.correction]
                        .map(|coupling| coupling / table.weight);
                    let moments = self.transform.moments(row, node.logs).map(
                        |Orders { born, correction }| {
                            let born = born.map(|moment| first * moment);
                            let total = born.zip(correction, |born, more| born + second * more);
                            let [born, total] =
                                [born, total].map(|plus| Partonic { plus, ..Partonic::default() });
                            Kernel { born, total }
                        },
                    );
                    (*node, moments.collect())
                };
                nodes
                    .iter()
                    .zip(self.predictor.sums.layout.rows(&table.cells, *own))
                    .map(of_row)
                    .collect()
            }
        }
    }

    fn of_row(&self, node: &Node, row: &Row) -> [(Node, Vec<Kernel>); 3] {
        let mut sums = [2, 4, 6].map(|flavours| {
            (Node { flavours, ..*node }, vec![Kernel::default(); self.coefficients.len()])
        });
        for cell in &row.cells {
            let born =
                cell.combined(|piece| if piece == Piece::Born { node.factor(piece) } else { 0.0 });
            let total = cell.combined(|piece| node.factor(piece));
            for ((_, kernels), generations) in sums.iter_mut().zip(1..) {
                let (born, total) = (up_to(generations, &born), up_to(generations, &total));
                for (kernel, power) in kernels.iter_mut().zip(&self.powers[&cell.x.to_bits()]) {
                    kernel.born = kernel.born.zip(born, |sum, weight| sum + weight * power);
                    kernel.total = kernel.total.zip(total, |sum, weight| sum + weight * power);
                }
            }
        }
        sums
    }
}
