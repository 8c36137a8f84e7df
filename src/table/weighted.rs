//! Weighted events of any cross section with one incoming hadron, spread over nodes.

use std::collections::BTreeMap;

use super::axes::{ScaleAxis, ScaleVariable, XiAxis, XiVariable};
use super::layout::{PANEL_WIDTH, XI_STEP};
use super::{Cell, Piece, Row, Tabulated};
use crate::interval::Interval;
use crate::qcd::Parton;

/// Unlike the Monte Carlo's table, this knows nothing of the process, and tells all partons apart.
#[derive(Clone)]
pub struct WeightedEvents {
    xi: XiAxis,
    scale: ScaleAxis,
    /// For each bin, by the scale node, a cell for each ξ node.
    bins: Vec<BTreeMap<usize, Vec<Cell>>>,
}

impl WeightedEvents {
    pub fn new(bins: usize, xi_min: f64, scale2: Interval, thresholds2: &[f64]) -> Self {
        Self {
            xi: XiAxis::down_to(xi_min, XI_STEP),
            scale: ScaleAxis::covering(scale2, thresholds2, PANEL_WIDTH),
            bins: vec![BTreeMap::new(); bins],
        }
    }

    /// `weight` multiplies ξ·f(ξ, μ²).
    pub fn add(
        &mut self,
        bin: usize,
        (xi, scale2): (f64, f64),
        parton: Parton,
        piece: Piece,
        weight: f64,
    ) {
        let (in_xi, in_scale) =
            (self.xi.stencil(XiVariable::of(xi)), self.scale.stencil(ScaleVariable::of(scale2)));
        for (row, share) in (in_scale.first..self.scale.nodes()).zip(in_scale.weights) {
            let empty = || (0..self.xi.nodes).map(|node| Cell::new(self.xi.xi(node))).collect();
            let cells = self.bins[bin].entry(row).or_insert_with(empty);
            for (cell, part) in cells[in_xi.first..].iter_mut().zip(in_xi.weights) {
                cell.weights_mut(piece).add_weight(parton, weight * share * part);
            }
        }
    }

    /// `power` is that of αs in the Born term.
    pub fn tabulated(&self, bin: usize, power: u8) -> Tabulated {
        let scales2 = self.scale.scales2();
        let row = |(&node, cells): (&usize, &Vec<Cell>)| Row {
            renormalisation2: scales2[node],
            factorisation2: scales2[node],
            cells: cells[1..].to_vec(),
        };
        Tabulated { power, rows: self.bins[bin].iter().map(row).collect() }
    }
}
