//! Which cell of a table belongs to which bin and node, and how an event is spread over cells.

use std::slice::Chunks;

use serde::{Deserialize, Serialize};

use crate::jets::{Process, Terms, Weights};
use crate::partonic::axes::{
    PANEL_WIDTH, SCALE_STENCIL, ScaleAxis, ScaleVariable, XI_STEP, XiAxis, XiVariable,
};

/// The nodes of one bin. Its cells are one row of ξ nodes for each scale node.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BinAxes {
    pub xi: XiAxis,
    pub scale: ScaleAxis,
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
            starts
                .push(starts[bin].saturating_add(axes.xi.nodes.saturating_mul(axes.scale.nodes())));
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
        let reaches =
            processes.iter().flat_map(|process| process.bins.iter().map(|bin| process.reach(bin)));
        let axes = reaches.map(|reach| BinAxes {
            xi: XiAxis::down_to(reach.xi_min, XI_STEP),
            scale: ScaleAxis::covering(reach.scale2, thresholds2, PANEL_WIDTH),
        });
        Self::from(axes.collect::<Vec<_>>())
    }

    pub fn bins(&self) -> &[BinAxes] {
        &self.bins
    }

    pub fn cells(&self) -> usize {
        self.starts[self.bins.len()]
    }

    /// The cells of `bin`: one row of ξ nodes for each scale node.
    pub fn rows<'a>(&self, cells: &'a [Terms<f64>], bin: usize) -> Chunks<'a, Terms<f64>> {
        cells[self.starts[bin]..self.starts[bin + 1]].chunks(self.bins[bin].xi.nodes)
    }

    /// Whether a layout from a file can be used without going out of bounds.
    pub fn is_sound(&self) -> bool {
        self.bins.iter().all(|BinAxes { xi, scale }| {
            xi.nodes >= crate::partonic::axes::XI_STENCIL
                && xi.step == self.bins[0].xi.step
                && scale.nodes() > 0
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
pub struct Filler<'a, W> {
    layout: &'a Layout,
    cells: &'a mut [Terms<f64>],
    xi: XiVariable,
    /// The bin and the first scale node that `rows` belong to.
    target: Option<(usize, usize)>,
    rows: [W; SCALE_STENCIL],
}

impl<'a, W: Weights> Filler<'a, W> {
    #[inline(always)]
    pub fn new(layout: &'a Layout, cells: &'a mut [Terms<f64>], xi: XiVariable) -> Self {
        Self { layout, cells, xi, target: None, rows: [W::default(); SCALE_STENCIL] }
    }

    #[inline(always)]
    pub fn add(&mut self, bin: usize, scale: ScaleVariable, weights: &W) {
        let stencil = self.layout.bins[bin].scale.stencil(scale);
        if self.target != Some((bin, stencil.first)) {
            self.flush();
            self.target = Some((bin, stencil.first));
        }
        for (row, factor) in self.rows.iter_mut().zip(stencil.weights) {
            row.add_scaled(weights, factor);
        }
    }

    /// Writes what has been added to the cells.
    #[inline(always)]
    pub fn flush(&mut self) {
        let Some((bin, first_row)) = self.target.take() else { return };
        let axes = &self.layout.bins[bin];
        let stencil = axes.xi.stencil(self.xi);
        let mut start = self.layout.starts[bin] + first_row * axes.xi.nodes + stencil.first;
        for weights in self.rows.iter_mut().take(axes.scale.nodes()) {
            let weights = std::mem::take(weights);
            let cells = &mut self.cells[start..start + stencil.weights.len()];
            for (cell, factor) in cells.iter_mut().zip(stencil.weights) {
                W::part_of_mut(cell).add_scaled(&weights, factor);
            }
            start += axes.xi.nodes;
        }
    }
}
