//! Which cell of a table belongs to which bin and node, and how an event is spread over cells.

use std::slice::Chunks;

use serde::{Deserialize, Serialize};

use crate::jets::{Process, Terms, Weights};
use crate::partonic::ScalePair;
use crate::partonic::axes::{
    PANEL_WIDTH, SCALE_STENCIL, ScaleAxis, ScalePanel, ScaleVariable, XI_STEP, XiAxis, XiVariable,
};

/// The nodes of one bin. Its cells are one row of ξ nodes for each pair of scales.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BinAxes {
    pub xi: XiAxis,
    /// μF, which is also μR unless that has an axis of its own.
    pub scale: ScaleAxis,
    pub renormalisation: Option<ScaleAxis>,
}

impl BinAxes {
    #[inline(always)]
    fn renormalisation_nodes(&self) -> usize {
        self.renormalisation.as_ref().map_or(1, ScaleAxis::nodes)
    }

    fn rows(&self) -> usize {
        self.scale.nodes().saturating_mul(self.renormalisation_nodes())
    }

    /// The scales of each row. μF runs faster.
    pub fn scales(&self) -> Vec<ScalePair> {
        let factorisation = self.scale.scales2();
        let Some(axis) = &self.renormalisation else {
            return factorisation.into_iter().map(ScalePair::both).collect();
        };
        let pairs = |renormalisation2| {
            factorisation
                .iter()
                .map(move |&factorisation2| ScalePair { renormalisation2, factorisation2 })
        };
        axis.scales2().into_iter().flat_map(pairs).collect()
    }
}

/// The scales of one contribution, in the variable of the nodes.
#[derive(Clone, Copy, PartialEq)]
pub struct ScalePoint {
    pub renormalisation: ScaleVariable,
    pub factorisation: ScaleVariable,
}

/// The cells of all bins, one after the other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<BinAxes>", into = "Vec<BinAxes>")]
pub struct Layout {
    bins: Vec<BinAxes>,
    /// Where each bin's cells begin, and where the last one's end.
    starts: Vec<usize>,
}

impl From<Vec<BinAxes>> for Layout {
    fn from(bins: Vec<BinAxes>) -> Self {
        let mut starts = vec![0usize];
        for (bin, axes) in bins.iter().enumerate() {
            starts.push(starts[bin].saturating_add(axes.xi.nodes.saturating_mul(axes.rows())));
        }
        Self { bins, starts }
    }
}

impl From<Layout> for Vec<BinAxes> {
    fn from(layout: Layout) -> Self {
        layout.bins
    }
}

impl Layout {
    /// Nodes for every ξ and scale that the kinematics of each bin allow.
    pub fn new(processes: &[Process], thresholds2: &[f64]) -> Self {
        let covering = |scale2| ScaleAxis::covering(scale2, thresholds2, PANEL_WIDTH);
        let mut axes = Vec::new();
        for process in processes {
            axes.extend(process.bins.iter().map(|bin| process.reach(bin)).map(|reach| BinAxes {
                xi: XiAxis::down_to(reach.xi_min, XI_STEP),
                scale: covering(reach.factorisation2),
                renormalisation:
                    process.factorisation_scale.map(|_| covering(reach.renormalisation2)),
            }));
        }
        Self::from(axes)
    }

    pub fn bins(&self) -> &[BinAxes] {
        &self.bins
    }

    pub fn cells(&self) -> usize {
        self.starts[self.bins.len()]
    }

    /// The cells of `bin`: one row of ξ nodes for each pair of scales.
    pub fn rows<'a>(&self, cells: &'a [Terms<f64>], bin: usize) -> Chunks<'a, Terms<f64>> {
        cells[self.starts[bin]..self.starts[bin + 1]].chunks(self.bins[bin].xi.nodes)
    }

    /// Whether a layout from a file can be used without going out of bounds.
    pub fn is_sound(&self) -> bool {
        self.bins.iter().all(|axes| {
            axes.xi.nodes >= crate::partonic::axes::XI_STENCIL
                && axes.xi.step == self.bins[0].xi.step
                && axes.rows() > 0
        })
    }

    /// The ξ axis that holds the nodes of all bins.
    pub fn longest_xi_axis(&self) -> XiAxis {
        let longest = self.bins.iter().map(|axes| axes.xi).max_by_key(|axis| axis.nodes);
        longest.unwrap_or(XiAxis { step: XI_STEP, nodes: 0 })
    }
}

/// Spreads the configurations of one event over the cells.
///
/// The configurations share their ξ, and often their bin and their panel of scale nodes too. Those
/// that do are summed first and then spread in ξ together, which saves most of the work.
///
/// A weight is spread over up to `R` nodes in μR. That is 1 if no bin has a μR of its own, and else
/// [`SCALE_STENCIL`].
pub struct Filler<'a, W, const R: usize> {
    layout: &'a Layout,
    cells: &'a mut [Terms<f64>],
    xi: XiVariable,
    /// The bin that `rows` belong to, and its panels in μR and in μF.
    bin: Option<usize>,
    in_r: ScalePanel,
    in_f: ScalePanel,
    /// For each node in μR and in μF.
    rows: [[W; SCALE_STENCIL]; R],
}

impl<'a, W: Weights, const R: usize> Filler<'a, W, R> {
    #[inline(always)]
    pub fn new(layout: &'a Layout, cells: &'a mut [Terms<f64>], xi: XiVariable) -> Self {
        Self {
            layout,
            cells,
            xi,
            bin: None,
            in_r: ScalePanel::NONE,
            in_f: ScalePanel::NONE,
            rows: [[W::default(); SCALE_STENCIL]; R],
        }
    }

    #[inline(always)]
    pub fn add(&mut self, bin: usize, scales: ScalePoint, weights: &W) {
        let ScalePoint { renormalisation, factorisation } = scales;
        let is_same = self.bin == Some(bin)
            && self.in_f.serves(factorisation)
            && (R == 1 || self.in_r.serves(renormalisation));
        if !is_same {
            self.flush();
            let axes = &self.layout.bins[bin];
            self.bin = Some(bin);
            self.in_f = axes.scale.panel(factorisation);
            self.in_r = match &axes.renormalisation {
                Some(axis) if R > 1 => axis.panel(renormalisation),
                _ => ScaleAxis::Fixed(0.0).panel(renormalisation),
            };
        }
        let shares_f = self.in_f.weights(factorisation);
        let shares_r =
            if R == 1 { [1.0; SCALE_STENCIL] } else { self.in_r.weights(renormalisation) };
        for (rows, share_r) in self.rows.iter_mut().zip(shares_r) {
            for (row, share_f) in rows.iter_mut().zip(shares_f) {
                row.add_scaled(weights, share_r * share_f);
            }
        }
    }

    /// Writes what has been added to the cells.
    #[inline(always)]
    pub fn flush(&mut self) {
        let Some(bin) = self.bin.take() else { return };
        let axes = &self.layout.bins[bin];
        let mut first_row = self.in_r.first * axes.scale.nodes() + self.in_f.first;
        let stencil = axes.xi.stencil(self.xi);
        for rows in self.rows.iter_mut().take(if R == 1 { 1 } else { axes.renormalisation_nodes() })
        {
            let mut start = self.layout.starts[bin] + first_row * axes.xi.nodes + stencil.first;
            for weights in rows.iter_mut().take(axes.scale.nodes()) {
                let weights = std::mem::take(weights);
                let cells = &mut self.cells[start..start + stencil.weights.len()];
                for (cell, factor) in cells.iter_mut().zip(stencil.weights) {
                    W::part_of_mut(cell).add_scaled(&weights, factor);
                }
                start += axes.xi.nodes;
            }
            first_row += axes.scale.nodes();
        }
    }
}
