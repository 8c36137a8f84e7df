//! From the cells of a table to the moments of the partonic cross sections.

use super::{Layout, SubTable};
use crate::dis::collinear::Remainder;
use crate::dis::{BornParts, Channels, Terms, Weights};
use crate::mellin::{Complex64, Contour};
use crate::qcd::b0;

/// Factors on the renormalisation and factorisation scales μ (not μ²).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScaleFactors {
    pub renormalisation: f64,
    pub factorisation: f64,
}

impl ScaleFactors {
    pub const CENTRAL: Self = Self { renormalisation: 1.0, factorisation: 1.0 };
}

/// One value for each order in αs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Orders<T> {
    pub born: T,
    pub correction: T,
}

impl Orders<Channels<Complex64>> {
    /// The sum of the orders, each times its coupling.
    pub fn total(&self, couplings: Orders<f64>) -> Channels<Complex64> {
        self.born
            .zip(self.correction, |born, more| couplings.born * born + couplings.correction * more)
    }
}

/// What one channel's density feeds into the Born terms at NLO.
#[derive(Clone, Copy)]
struct Feed {
    born: BornParts<Complex64>,
    born_log: BornParts<Complex64>,
}

/// Takes the moments m(n) = Σ w·ξ⁻ⁿ of a table at the points of a contour.
pub struct Transform<'a> {
    layout: &'a Layout,
    /// For each ξ node but the first, ξ¹⁻ⁿ at each point: the cells multiply ξ·f.
    powers: Vec<Vec<Complex64>>,
    /// For each point.
    feeds: Vec<Channels<Feed>>,
}

impl<'a> Transform<'a> {
    pub fn new(layout: &'a Layout, flavours: u8, contour: &Contour, factors: ScaleFactors) -> Self {
        let (one, zero) = (Complex64::ONE, Complex64::ZERO);
        let units = Channels {
            gluon: Channels { gluon: one, down: zero, up: zero },
            down: Channels { gluon: zero, down: one, up: zero },
            up: Channels { gluon: zero, down: zero, up: one },
        };
        let running = b0(flavours) * 2.0 * factors.renormalisation.ln();
        let evolution = 2.0 * factors.factorisation.ln();
        let feeds = |n| {
            let Remainder { finite, splitting } = Remainder::moments(n, flavours);
            units.map(|unit| {
                let own = BornParts { gluon: unit.gluon, quark: unit.charged() };
                let born_log = splitting.feed(unit, flavours);
                let logarithms = own.zip(born_log, |own, split| running * own - evolution * split);
                Feed {
                    born: finite.feed(unit, flavours).zip(logarithms, |k, logs| k + logs),
                    born_log,
                }
            })
        };
        let axis = layout.longest_xi_axis();
        Self {
            layout,
            powers: (1..axis.nodes).map(|node| contour.powers(axis.xi(node))).collect(),
            feeds: contour.points().iter().map(|point| feeds(point.n)).collect(),
        }
    }

    /// For each scale node of `bin`, the moments at each point: per αs, and per αs²/2π with the
    /// collinear remainder and the scale logarithms.
    pub fn moments(&self, table: &SubTable, bin: usize) -> Vec<Vec<Orders<Channels<Complex64>>>> {
        let rows = table.cells[self.layout.cells_of(bin)].chunks(self.layout.bins()[bin].xi.nodes);
        rows.map(|row| self.of_row(&row[1..], table.weight.recip())).collect()
    }

    fn of_row(&self, cells: &[Terms<f64>], scale: f64) -> Vec<Orders<Channels<Complex64>>> {
        let mut sums = vec![[Terms::default(); 2]; self.feeds.len()];
        for (cell, powers) in
            cells.iter().zip(&self.powers).filter(|(cell, _)| **cell != Terms::default())
        {
            for ([re, im], power) in sums.iter_mut().zip(powers) {
                re.add_scaled(cell, power.re);
                im.add_scaled(cell, power.im);
            }
        }
        let dot = |a: BornParts<Complex64>, b: BornParts<Complex64>| {
            a.gluon * b.gluon + a.quark * b.quark
        };
        let orders = |([re, im], feeds): ([Terms<f64>; 2], &Channels<Feed>)| {
            let Terms { born, born_log, correction } =
                re.zip(im, |re, im| scale * Complex64::new(re, im));
            Orders {
                born: Channels::from_charges(born.gluon, born.quark, Complex64::ZERO),
                correction: correction.zip(*feeds, |own, feed| {
                    own + dot(feed.born, born) + dot(feed.born_log, born_log)
                }),
            }
        };
        sums.into_iter().zip(&self.feeds).map(orders).collect()
    }
}
