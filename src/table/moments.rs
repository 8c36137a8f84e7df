//! From the cells of a table to the moments of the partonic cross sections.

use super::Layout;
use crate::dis::collinear::Remainder;
use crate::dis::{BornParts, Channels, Orders, Terms, Weights};
use crate::mellin::{Complex64, Contour};
use crate::qcd::b0;

/// ln(μR²/μ²) and ln(μF²/μ²), where μ is the scale of a node.
#[derive(Clone, Copy, Debug)]
pub struct ScaleLogarithms {
    pub renormalisation: f64,
    pub factorisation: f64,
}

/// What one channel's density feeds into the Born terms, through each kernel of the remainder.
#[derive(Clone, Copy)]
struct Feed {
    finite: BornParts<Complex64>,
    splitting: BornParts<Complex64>,
}

/// Takes the moments m(n) = Σ w·ξ⁻ⁿ of a table at the points of a contour.
pub struct Transform {
    flavours: u8,
    /// For each ξ node but the first, ξ¹⁻ⁿ at each point: the cells multiply ξ·f.
    powers: Vec<Vec<Complex64>>,
    /// For each point.
    feeds: Vec<Channels<Feed>>,
}

impl Transform {
    pub fn new(layout: &Layout, flavours: u8, contour: &Contour) -> Self {
        let feeds = |n| {
            let Remainder { finite, splitting } = Remainder::moments(n, flavours);
            Channels::units().map(|unit| Feed {
                finite: finite.feed(unit, flavours),
                splitting: splitting.feed(unit, flavours),
            })
        };
        let axis = layout.longest_xi_axis();
        Self {
            flavours,
            powers: (1..axis.nodes).map(|node| contour.powers(axis.xi(node))).collect(),
            feeds: contour.points().iter().map(|point| feeds(point.n)).collect(),
        }
    }

    /// ξ¹⁻ⁿ at each point, for each ξ node but the first.
    pub fn powers(&self) -> &[Vec<Complex64>] {
        &self.powers
    }

    /// The moments of one row of cells at each point: the Born term per αs, and the correction per
    /// αs²/2π with the collinear remainder and the scale logarithms.
    pub fn moments(
        &self,
        row: &[Terms<f64>],
        logs: ScaleLogarithms,
    ) -> impl Iterator<Item = Orders<Channels<Complex64>>> {
        let mut sums = vec![[Terms::default(); 2]; self.feeds.len()];
        for (cell, powers) in
            row[1..].iter().zip(&self.powers).filter(|(cell, _)| **cell != Terms::default())
        {
            for ([re, im], power) in sums.iter_mut().zip(powers) {
                re.add_scaled(cell, power.re);
                im.add_scaled(cell, power.im);
            }
        }
        let running = b0(self.flavours) * logs.renormalisation;
        let dot = |a: BornParts<Complex64>, b: BornParts<Complex64>| {
            a.gluon * b.gluon + a.quark * b.quark
        };
        sums.into_iter().zip(&self.feeds).map(move |([re, im], feeds)| {
            let Terms { born, born_log, correction } = re.zip(im, Complex64::new);
            let born_log = born_log.zip(born, |log, born| log - logs.factorisation * born);
            let remainder =
                feeds.map(|feed| dot(feed.finite, born) + dot(feed.splitting, born_log));
            let born = Channels::from_charges(born.gluon, born.quark, Complex64::ZERO);
            let correction =
                correction.zip(remainder, |a, b| a + b).zip(born, |sum, born| sum + running * born);
            Orders { born, correction }
        })
    }
}
