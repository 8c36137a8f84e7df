//! Cross sections with two hadrons in a fit.
//!
//! They are quadratic in the moments of the input, so they have no constant matrix. Each step evolves
//! the moments, inverts them at the nodes and contracts. The derivatives by the densities at the nodes
//! are then taken back through the inversion and the evolution. That gives the row that a cross
//! section with one hadron has in the folded matrix.

use crate::numerics::mellin::{Complex64, Contour};
use crate::predict::{AtNodes, MomentTable, NodeInversion};
use crate::qcd::{Combination, Component};

const COMPONENTS: usize = Component::ALL.len();

/// For each component of the input, its moments as a row of the contour's
/// [`Points`](crate::numerics::mellin::Points).
pub type InputMoments = [Vec<f64>; COMPONENTS];

/// All that stays constant in a fit.
pub struct FoldedPairs {
    contour: Contour,
    inversion: NodeInversion,
    /// For each component of the input, the moments that a unit amount of it evolves into.
    evolved: [MomentTable; COMPONENTS],
    /// The indices of the cross sections that have parts with two hadrons.
    rows: Vec<usize>,
}

/// The cross sections at some moments of the input, with their derivatives by those moments.
pub struct Tangent(Vec<TangentRow>);

struct TangentRow {
    cross_section: usize,
    value: f64,
    slopes: InputMoments,
}

fn dot(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| a * b).sum()
}

impl FoldedPairs {
    /// For the first `count` cross sections of the inversion's plan.
    pub fn new(
        contour: &Contour,
        inversion: NodeInversion,
        evolved: [MomentTable; COMPONENTS],
        count: usize,
    ) -> Self {
        let rows = (0..count).filter(|&row| !inversion.plan().totals[row].is_empty()).collect();
        Self { contour: contour.clone(), inversion, evolved, rows }
    }

    fn densities(&self, input: &InputMoments) -> Vec<AtNodes> {
        let mut moments = MomentTable::zeros(self.inversion.plan().scales2().len(), &self.contour);
        for (evolved, row) in self.evolved.iter().zip(input) {
            let (re, im) = row.split_at(row.len() / 2);
            let own: Vec<_> = re.iter().zip(im).map(|(&re, &im)| Complex64::new(re, im)).collect();
            moments.add_product(evolved, &own);
        }
        self.inversion.densities(&moments)
    }

    /// Adds `factor` times the cross sections to `sums`.
    pub fn add_values(&self, sums: &mut [f64], factor: f64, input: &InputMoments) {
        let densities = self.densities(input);
        for &row in &self.rows {
            sums[row] += factor * self.inversion.plan().totals[row].value([&densities; 2]);
        }
    }

    pub fn tangent(&self, input: &InputMoments) -> Tangent {
        let densities = self.densities(input);
        let row = |&cross_section: &usize| {
            let slopes = self.slopes(cross_section, &densities, input[0].len());
            // Euler's theorem for a function that is homogeneous of degree two.
            let twice: f64 = slopes.iter().zip(input).map(|(slopes, own)| dot(slopes, own)).sum();
            TangentRow { cross_section, value: 0.5 * twice, slopes }
        };
        Tangent(self.rows.iter().map(row).collect())
    }

    /// The derivatives of one cross section by the moments of the input, in rows of this `length`.
    fn slopes(&self, cross_section: usize, densities: &[AtNodes], length: usize) -> InputMoments {
        let plan = self.inversion.plan();
        let points = self.contour.points();
        let mut integrands = Component::ALL.map(|_| vec![Complex64::ZERO; points.len()]);
        for (set, derivatives) in plan.totals[cross_section].gradient(densities) {
            for partons in Combination::ALL {
                let Some(moments) = self.inversion.transform(set, derivatives.row(partons)) else {
                    continue;
                };
                for (sums, evolved) in integrands.iter_mut().zip(&self.evolved) {
                    let evolved = evolved.row(plan.node_sets[set].scale, partons);
                    for (sum, (moment, evolved)) in sums.iter_mut().zip(moments.iter().zip(evolved))
                    {
                        *sum += moment * evolved;
                    }
                }
            }
        }
        integrands.map(|integrand| {
            let mut slopes = vec![0.0; length];
            for (k, (point, value)) in points.iter().zip(integrand).enumerate() {
                // Im(entry·moment) = Im entry·Re moment + Re entry·Im moment
                let entry = point.weight * value;
                slopes[k] = entry.im;
                slopes[length / 2 + k] = entry.re;
            }
            slopes
        })
    }
}

impl Tangent {
    /// Adds `factor` times the cross sections to `sums`.
    pub fn add_values(&self, sums: &mut [f64], factor: f64) {
        for row in &self.0 {
            sums[row.cross_section] += factor * row.value;
        }
    }

    /// Adds `factor` times the change that a change of one component's `moments` makes.
    pub fn add_change(&self, sums: &mut [f64], factor: f64, component: Component, moments: &[f64]) {
        for row in &self.0 {
            sums[row.cross_section] += factor * dot(&row.slopes[component as usize], moments);
        }
    }
}
