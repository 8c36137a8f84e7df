//! A cross section as weights on the densities at given x and scales: the form in which programs
//! exchange them.

use std::f64::consts::TAU;

use super::convolution::Convolution;
use super::{SubTable, Sums};
use crate::dis::{BornParts, Channels};
use crate::qcd::{Flavours, Quark, b0};

/// The terms of a cross section, each with what multiplies it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Piece {
    /// αsᵖ
    Born,
    /// αsᵖ⁺¹
    Correction,
    /// αsᵖ⁺¹ ln(μR²/μ²)
    Renormalisation,
    /// αsᵖ⁺¹ ln(μF²/μ²)
    Factorisation,
}

impl Piece {
    pub const ALL: [Self; 4] =
        [Self::Born, Self::Correction, Self::Renormalisation, Self::Factorisation];
}

/// What multiplies x·f at one x.
#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub x: f64,
    weights: [Flavours<f64>; Piece::ALL.len()],
}

impl Cell {
    pub fn new(x: f64) -> Self {
        Self { x, ..Self::default() }
    }

    pub fn weights(&self, piece: Piece) -> &Flavours<f64> {
        &self.weights[piece as usize]
    }

    pub fn weights_mut(&mut self, piece: Piece) -> &mut Flavours<f64> {
        &mut self.weights[piece as usize]
    }

    /// Σ factor(piece)·weights
    pub fn combined(&self, factor: impl Fn(Piece) -> f64) -> Flavours<f64> {
        Piece::ALL.into_iter().fold(Flavours::default(), |sum, piece| {
            let factor = factor(piece);
            sum.zip(self.weights(piece), |sum: f64, weight| sum + factor * weight)
        })
    }
}

/// The cells at one pair of central scales. Each has 0 < x < 1.
#[derive(Clone, Debug)]
pub struct Row {
    pub renormalisation2: f64,
    pub factorisation2: f64,
    pub cells: Vec<Cell>,
}

/// One bin.
#[derive(Clone, Debug)]
pub struct Tabulated {
    /// p, the power of αs in the Born term.
    pub power: u8,
    pub rows: Vec<Row>,
}

/// Writes the bins of a run in this form. The collinear remainder becomes weights on the ξ nodes.
pub struct Tabulator<'a> {
    sums: &'a Sums,
    mean: &'a SubTable,
    xis: Vec<f64>,
    convolution: Convolution,
}

impl<'a> Tabulator<'a> {
    pub fn new(sums: &'a Sums, mean: &'a SubTable) -> Self {
        let axis = sums.layout.longest_xi_axis();
        let xis = (0..axis.nodes).map(|node| axis.xi(node)).collect();
        Self { sums, mean, xis, convolution: super::convolution::matrix(axis, sums.flavours) }
    }

    pub fn bin(&self, bin: usize) -> Tabulated {
        let (layout, flavours) = (&self.sums.layout, self.sums.flavours);
        let dot = |a: BornParts<f64>, b: BornParts<f64>| a.gluon * b.gluon + a.quark * b.quark;
        let add = |cell: &mut Cell, piece, weights: Channels<f64>, factor: f64| {
            let sums = cell.weights_mut(piece);
            sums.gluon += factor * weights.gluon;
            for &quark in Quark::lightest(flavours) {
                sums.plus[quark] +=
                    factor * if quark.is_up_type() { weights.up } else { weights.down };
            }
        };
        let row = |(scale2, own): (f64, &[crate::dis::Terms<f64>])| {
            let mut cells: Vec<Cell> = self.xis.iter().copied().map(Cell::new).collect();
            for (node, terms) in own.iter().enumerate().skip(1) {
                let born = Channels::from_charges(terms.born.gluon, terms.born.quark, 0.0);
                add(&mut cells[node], Piece::Born, born, 1.0);
                add(&mut cells[node], Piece::Correction, terms.correction, 1.0 / TAU);
                add(&mut cells[node], Piece::Renormalisation, born, b0(flavours) / TAU);
                for (cell, kernels) in cells.iter_mut().zip(&self.convolution[node]) {
                    let splitting =
                        Channels::units().map(|unit| kernels.splitting.feed(unit, flavours));
                    let finite = Channels::units()
                        .map(|unit| dot(kernels.finite.feed(unit, flavours), terms.born));
                    let remainder =
                        finite.zip(splitting, |finite, fed| finite + dot(fed, terms.born_log));
                    add(cell, Piece::Correction, remainder, 1.0 / TAU);
                    add(
                        cell,
                        Piece::Factorisation,
                        splitting.map(|fed| dot(fed, terms.born)),
                        -1.0 / TAU,
                    );
                }
            }
            cells.retain(|cell| cell.x < 1.0 && cell.weights != Cell::default().weights);
            Row { renormalisation2: scale2, factorisation2: scale2, cells }
        };
        let scales2 = layout.bins()[bin].scale.scales2();
        Tabulated {
            power: 1,
            rows: scales2.into_iter().zip(layout.rows(&self.mean.cells, bin)).map(row).collect(),
        }
    }
}
