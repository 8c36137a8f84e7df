//! What the parts with two hadrons add to a prediction.

use std::borrow::Cow;
use std::sync::Arc;

use super::MomentTable;
use super::integrands::OnContour;
use super::node_inversion::NodeInversion;
use super::pair_plan::{AtNodes, PairPlan, QuadraticForm};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::{Complex64, Contour};
use crate::partonic::CrossSection;
use crate::qcd::{AtScales, Combination, Theory, Unavailable};

/// Where the densities at the nodes come from.
enum Source {
    /// They are inverted on the prediction's contour.
    Moments(AtScales),
    /// Densities that are known in x are read there, and no contour changes them.
    Values(Vec<AtNodes>),
}

pub(super) struct TwoHadrons {
    pub plan: Arc<PairPlan>,
    pub x_range: Interval,
    source: Source,
}

impl TwoHadrons {
    /// None if no part that counts has two hadrons.
    pub fn new(
        cross_sections: &[CrossSection],
        theory: &Theory,
    ) -> Result<Option<Self>, Unavailable> {
        let plan = PairPlan::new(cross_sections, theory)?;
        let Some(x_range) = plan.x_range() else { return Ok(None) };
        let source = if theory.densities.input().is_some() {
            Source::Moments(theory.densities.at(plan.scales2(), x_range.min)?)
        } else {
            let mut tables = plan.zeros();
            for (set, table) in plan.node_sets.iter().zip(&mut tables) {
                let scale2 = plan.scales2()[set.scale];
                let values = theory.densities.values(plan.filled_xs(set), &[scale2])?;
                for (node, values) in set.filled.clone().zip(values) {
                    for partons in Combination::ALL {
                        table.row_mut(partons)[node] = values[0][partons];
                    }
                }
            }
            Source::Values(tables)
        };
        Ok(Some(Self { plan: Arc::new(plan), x_range, source }))
    }

    fn inversion(&self, contour: &Contour) -> NodeInversion {
        NodeInversion::new(self.plan.clone(), contour)
    }

    fn moment_table(&self, densities: &AtScales, contour: &Contour) -> MomentTable {
        MomentTable::of(densities, self.plan.scales2().len(), contour)
    }

    /// x·f on every node set.
    pub fn densities(&self, contour: &Contour) -> Cow<'_, [AtNodes]> {
        match &self.source {
            Source::Moments(densities) => {
                self.inversion(contour).densities(&self.moment_table(densities, contour)).into()
            }
            Source::Values(values) => values.into(),
        }
    }

    /// For each cross section: all of it, the part with at least one incoming gluon, its Born term,
    /// and the part of that with a gluon.
    pub fn contributions(&self, contour: &Contour) -> Vec<[f64; 4]> {
        let all = self.densities(contour);
        let mut quarks = all.to_vec();
        let mut gluons = self.plan.zeros();
        for (quarks, gluons) in quarks.iter_mut().zip(&mut gluons) {
            quarks.row_mut(Combination::Gluon).swap_with_slice(gluons.row_mut(Combination::Gluon));
        }
        let whole = |form: &QuadraticForm| form.value([&all, &all]);
        let with_gluon =
            |form: &QuadraticForm| form.value([&gluons, &all]) + form.value([&quarks, &gluons]);
        let forms = self.plan.totals.iter().zip(&self.plan.borns);
        forms
            .map(|(total, born)| [whole(total), with_gluon(total), whole(born), with_gluon(born)])
            .collect()
    }

    /// For each point of the contour, the first `count` cross sections when the sums of both hadrons
    /// end at that point.
    pub fn partial_sums(&self, contour: &Contour, count: usize) -> Vec<Vec<f64>> {
        let points = contour.points().len();
        let values = |densities: &[AtNodes]| -> Vec<f64> {
            self.plan.totals[..count].iter().map(|form| form.value([densities; 2])).collect()
        };
        let moments = match &self.source {
            Source::Moments(densities) => self.moment_table(densities, contour),
            Source::Values(densities) => return vec![values(densities); points],
        };
        let inversion = self.inversion(contour);
        let mut so_far = self.plan.zeros();
        let up_to = |point: usize| {
            inversion.add_points(point..point + 1, &moments, &mut so_far);
            values(&so_far)
        };
        (0..points).map(up_to).collect()
    }

    /// Momentum fractions with their shares of one Born term. Each hadron has half of it.
    pub fn born_shares(&self, cross_section: usize, densities: &[AtNodes]) -> Vec<(f64, f64)> {
        let mut shares = Vec::new();
        for (index, derivatives) in self.plan.borns[cross_section].gradient(densities) {
            let set = &self.plan.node_sets[index];
            for (node, &x) in set.filled.clone().zip(self.plan.filled_xs(set)) {
                let of =
                    |partons| derivatives.row(partons)[node] * densities[index].row(partons)[node];
                shares.push((x, 0.5 * Combination::ALL.into_iter().map(of).sum::<f64>()));
            }
        }
        shares
    }

    /// The moments that multiply those of the `wanted` densities in one cross section, with the other
    /// hadron's densities folded in. They are the mean over the two hadrons, so that their contour sum
    /// gives the cross section as it does for one hadron.
    pub fn moments<const K: usize>(
        &self,
        cross_section: usize,
        contour: &Contour,
        wanted: [Combination; K],
    ) -> [OnContour; K] {
        let inversion = self.inversion(contour);
        let gradient = self.plan.totals[cross_section].gradient(&self.densities(contour));
        wanted.map(|partons| {
            let mut sums = vec![Complex64::ZERO; contour.points().len()];
            for (&set, derivatives) in &gradient {
                let moments = inversion.transform(set, derivatives.row(partons));
                for (sum, moment) in sums.iter_mut().zip(moments.into_iter().flatten()) {
                    *sum += 0.5 * moment;
                }
            }
            sums
        })
    }
}
