//! The two-loop functions for a massive pair that the boson meets. They are known only as numbers.
//!
//! The calculation is that of Laenen, Riemersma, Smith and van Neerven, Nucl. Phys. B392 (1993) 162, at
//! μ = Q. `docs/nnlo.md` says where the numbers come from.

use std::f64::consts::LN_10;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use crate::numerics::interpolation::Lagrange;

/// The nodes are ξ = 10^(j/6) and η = 10^(k/6), for these j and k.
const XI_NODES: RangeInclusive<i16> = -12..=30;
const ETA_NODES: RangeInclusive<i16> = -24..=36;
const STEP: f64 = LN_10 / 6.0;

/// The columns `gluon_2`, `gluon_l`, `quark_2` and `quark_l`.
pub type Entry = [f64; 4];

/// η runs fastest.
static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let text = include_str!("../../../assets/massive-coefficients.csv");
    let entry = |line: &str| {
        // The first two columns are the nodes, rounded.
        let mut numbers = line.split(',').skip(2).map(|number| number.trim().parse().ok());
        [(); 4]
            .map(|()| numbers.next().flatten().expect("the bundled table has four numbers a row"))
    };
    text.lines().skip(1).map(entry).collect()
});

static CUBIC: LazyLock<Lagrange<4>> = LazyLock::new(|| Lagrange::new([0.0, 1.0, 2.0, 3.0]));

/// Whether the table has this ξ, and reaches up to this η.
pub fn covers(xi: f64, eta: f64) -> bool {
    // The ends themselves must not fall out by rounding.
    let node = |value: f64| value.ln() / STEP;
    let is_at_most = |value, end: i16| node(value) <= f64::from(end) + 1e-9;
    is_at_most(xi.recip(), -XI_NODES.start())
        && is_at_most(xi, *XI_NODES.end())
        && (eta <= 0.0 || is_at_most(eta, *ETA_NODES.end()))
}

/// A cubic in the logarithm, through the four nearest `nodes`. `entry` gives that of a node by its
/// place. Beyond the last node the value there is taken: below the lowest η, nothing is left to add.
fn interpolate(nodes: RangeInclusive<i16>, log: f64, entry: impl Fn(usize) -> Entry) -> Entry {
    let last = nodes.len() - 1;
    let position = (log / STEP - f64::from(*nodes.start())).clamp(0.0, last as f64);
    let first = (position as usize).saturating_sub(1).min(last - 3);
    let mut sums = [0.0; 4];
    for (place, weight) in (first..).zip(CUBIC.weights(position - first as f64)) {
        sums.iter_mut().zip(entry(place)).for_each(|(sum, value)| *sum += weight * value);
    }
    sums
}

/// The table at one ξ.
pub struct Slice(Vec<Entry>);

impl Slice {
    pub fn at(xi: f64) -> Self {
        let etas = ETA_NODES.len();
        let at_eta = |k| interpolate(XI_NODES, xi.ln(), |j| ENTRIES[j * etas + k]);
        Self((0..etas).map(at_eta).collect())
    }

    pub fn entry(&self, ln_eta: f64) -> Entry {
        interpolate(ETA_NODES, ln_eta, |k| self.0[k])
    }
}
