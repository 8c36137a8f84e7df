//! The weights of a grid's subgrids, as weights that multiply x·f.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use pineappl::boc::{Kinematics, ScaleFuncForm};
use pineappl::grid::Grid;
use pineappl::subgrid::{Subgrid, SubgridEnum};

use super::decode::DAMAGED;
use crate::error::{Error, Result};
use crate::formats::grid::{MOST_WEIGHTS, is_usable_scale};
use crate::partonic::{LARGEST_X, NodeWeights, PairWeights, ScalePair};

/// Nodes that differ by less than this share are one node, rounded in two ways.
const ROUNDING: f64 = 1e-12;
/// With two hadrons, all bins share one list of nodes if it is no longer than this. A prediction then
/// needs the densities only once.
const MOST_SHARED_NODES: usize = 128;

/// Reads the subgrids of one grid.
pub struct Subgrids<'a> {
    grid: &'a Grid,
    file: &'a str,
    /// For each hadron, the axis of its x.
    x_axes: Vec<usize>,
    /// With two hadrons: for each bin, the nodes of both in all its subgrids.
    pair_nodes: Vec<Arc<[f64]>>,
    /// How many weights it has made room for.
    so_far: usize,
}

/// In ascending order, each once.
fn distinct(mut xs: Vec<f64>) -> Arc<[f64]> {
    xs.sort_by(f64::total_cmp);
    xs.dedup_by(|later, kept| *later <= *kept * (1.0 + ROUNDING));
    xs.into()
}

fn from_bits(scales2: [u64; 2]) -> ScalePair {
    let [renormalisation2, factorisation2] = scales2.map(f64::from_bits);
    ScalePair { renormalisation2, factorisation2 }
}

impl<'a> Subgrids<'a> {
    pub fn new(grid: &'a Grid, file: &'a str) -> Result<Self> {
        let axis =
            |hadron| grid.kinematics().iter().position(|&axis| axis == Kinematics::X(hadron));
        let x_axes: Option<Vec<usize>> = (0..grid.convolutions().len()).map(axis).collect();
        let x_axes = x_axes.ok_or_else(|| Error::bad_input(file, "it has no x", DAMAGED))?;
        let mut subgrids = Self { grid, file, x_axes, pair_nodes: Vec::new(), so_far: 0 };
        if subgrids.x_axes.len() == 2 {
            subgrids.pair_nodes = subgrids.nodes_of_bins();
        }
        Ok(subgrids)
    }

    fn nodes_of_bins(&self) -> Vec<Arc<[f64]>> {
        let mut of_bins = vec![Vec::new(); self.grid.bwfl().len()];
        for ((_, bin, _), subgrid) in self.grid.subgrids().indexed_iter() {
            if !subgrid.is_empty() {
                let nodes = subgrid.node_values();
                of_bins[bin].extend(
                    self.x_axes.iter().flat_map(|&axis| &nodes[axis]).filter(|&&x| x > 0.0),
                );
            }
        }
        let shared = distinct(of_bins.concat());
        let of_bin =
            |own| if shared.len() <= MOST_SHARED_NODES { shared.clone() } else { distinct(own) };
        of_bins.into_iter().map(of_bin).collect()
    }

    fn make_room(&mut self, weights: usize) -> Result<()> {
        self.so_far = self.so_far.saturating_add(weights);
        if self.so_far > MOST_WEIGHTS {
            let problem = format!("it has more than {MOST_WEIGHTS} weights");
            return Err(Error::bad_input(self.file, problem, "split it by bins"));
        }
        Ok(())
    }

    /// The weights of one subgrid, divided by the bin's size: by the bits of their scales, each with
    /// the x of its `N` hadrons.
    fn by_scales<const N: usize>(
        &self,
        subgrid: &SubgridEnum,
        bin: usize,
    ) -> Result<BTreeMap<[u64; 2], Vec<Weight<N>>>> {
        let grid = self.grid;
        let nodes = subgrid.node_values();
        let width = grid.bwfl().bins()[bin].normalization();
        let lengths: Vec<usize> = nodes[..self.x_axes[0]].iter().map(Vec::len).collect();
        // A grid without αs may name no renormalisation scale.
        let forms = [&grid.scales().ren, &grid.scales().fac]
            .map(|form| if *form == ScaleFuncForm::NoScale { &grid.scales().fac } else { form });
        let scale_nodes = forms.map(|form| form.calc(&nodes, grid.kinematics()));
        let mut weights = BTreeMap::<_, Vec<_>>::new();
        for (indices, value) in subgrid.indexed_iter() {
            let xs: [f64; N] =
                std::array::from_fn(|k| nodes[self.x_axes[k]][indices[self.x_axes[k]]]);
            let scales2 = [0, 1].map(|k| scale_nodes[k][forms[k].idx(&indices, &lengths)]);
            let value = value / (xs.iter().product::<f64>() * width);
            let is_sound = value.is_finite()
                && xs.iter().all(|&x| x > 1e-12)
                && scales2.into_iter().all(is_usable_scale);
            if !is_sound {
                let problem =
                    format!("bin {} has a weight, an x or a scale that is out of range", bin + 1);
                return Err(Error::bad_input(self.file, problem, DAMAGED));
            }
            if xs.iter().all(|&x| x <= LARGEST_X) {
                weights.entry(scales2.map(f64::to_bits)).or_default().push(Weight { xs, value });
            }
        }
        Ok(weights)
    }

    /// A subgrid with one hadron, at each pair of scales. They share their list of x.
    pub fn of_one_hadron(
        &mut self,
        subgrid: &SubgridEnum,
        bin: usize,
    ) -> Result<Vec<(ScalePair, NodeWeights)>> {
        let by_scales = self.by_scales::<1>(subgrid, bin)?;
        let all: BTreeSet<u64> =
            by_scales.values().flatten().map(|own| own.xs[0].to_bits()).collect();
        let xs: Arc<[f64]> = all.into_iter().map(f64::from_bits).collect();
        self.make_room(by_scales.len() * xs.len())?;
        let on_nodes = |(scales2, weights): (_, Vec<Weight<1>>)| {
            let mut values = vec![0.0; xs.len()];
            for Weight { xs: [x], value } in weights {
                values[xs.partition_point(|&node| node < x)] += value;
            }
            (from_bits(scales2), NodeWeights::exact(xs.clone(), values))
        };
        Ok(by_scales.into_iter().map(on_nodes).collect())
    }

    /// A subgrid with two hadrons, at each pair of scales.
    pub fn of_two_hadrons(
        &mut self,
        subgrid: &SubgridEnum,
        bin: usize,
    ) -> Result<Vec<(ScalePair, PairWeights)>> {
        let by_scales = self.by_scales::<2>(subgrid, bin)?;
        let nodes = self.pair_nodes[bin].clone();
        let cells = nodes.len().saturating_mul(nodes.len());
        self.make_room(by_scales.len().saturating_mul(cells))?;
        let on_nodes = |(scales2, weights): (_, Vec<Weight<2>>)| {
            let mut matrix = vec![0.0; cells];
            for Weight { xs, value } in weights {
                // Of nodes that differ only by rounding, the list has the smallest.
                let [row, column] = xs.map(|x| nodes.partition_point(|&node| node <= x) - 1);
                matrix[row * nodes.len() + column] += value;
            }
            (from_bits(scales2), PairWeights::new([nodes.clone(), nodes.clone()], &matrix))
        };
        Ok(by_scales.into_iter().map(on_nodes).collect())
    }
}

/// What multiplies the x·f of `N` hadrons.
struct Weight<const N: usize> {
    xs: [f64; N],
    value: f64,
}
