//! What the weights of a cross section multiply: densities, αs and the logarithms of the scales.

use std::fmt;
use std::sync::Arc;

use crate::numerics::mellin::Complex64;
use crate::qcd::{Combination, Flavours, Order, Parton};

/// The powers of αs(μR) and of the logarithms of the two scales; see [`Scales`](super::Scales).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Power {
    pub alpha_s: u8,
    pub log_r: u8,
    pub log_f: u8,
}

impl Power {
    /// Without logarithms.
    pub const fn of_alpha_s(alpha_s: u8) -> Self {
        Self { alpha_s, log_r: 0, log_f: 0 }
    }
}

/// A linear combination of the densities of the 13 partons.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Channel(Vec<(Combination, f64)>);

impl Channel {
    /// Weights that stand twice add up.
    pub fn new(weights: impl IntoIterator<Item = (Combination, f64)>) -> Self {
        let mut sums = Flavours::<f64>::default();
        for (combination, weight) in weights {
            sums[combination] += weight;
        }
        let all = Combination::ALL.into_iter().map(|combination| (combination, sums[combination]));
        Self(all.filter(|&(_, weight)| weight != 0.0).collect())
    }

    pub fn gluon(weight: f64) -> Self {
        Self::new([(Combination::Gluon, weight)])
    }

    /// Σ weight·(density of the parton)
    pub fn of_partons(weights: impl IntoIterator<Item = (Parton, f64)>) -> Self {
        Self::new(weights.into_iter().flat_map(|(parton, weight)| {
            parton.combinations().map(move |(combination, share)| (combination, share * weight))
        }))
    }

    pub fn times(&self, factor: f64) -> Self {
        Self::new(self.0.iter().map(|&(combination, weight)| (combination, factor * weight)))
    }

    /// The weights that are not zero.
    pub fn weights(&self) -> &[(Combination, f64)] {
        &self.0
    }

    /// The weight of one parton's density.
    pub fn weight_of(&self, parton: Parton) -> f64 {
        let mut only_this = Flavours::default();
        only_this.add_density(parton, 1.0);
        self.dot(&only_this)
    }

    pub fn dot(&self, densities: &Flavours<f64>) -> f64 {
        self.0.iter().map(|&(combination, weight)| weight * densities[combination]).sum()
    }
}

/// A function that is convolved with the densities, given by its moments C(n).
///
/// A prediction evaluates it once for all its clones.
#[derive(Clone)]
pub struct Coefficient(Arc<dyn Fn(Complex64) -> Complex64 + Send + Sync>);

impl Coefficient {
    pub fn new(moments: impl Fn(Complex64) -> Complex64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(moments))
    }

    pub fn moment(&self, n: Complex64) -> Complex64 {
        (self.0)(n)
    }

    /// A number that it shares with its clones and with nothing else.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl fmt::Debug for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("C(n)")
    }
}

/// αs^p · logarithms · C(n) · (channel·f(n))
#[derive(Clone, Debug)]
pub struct SeriesTerm {
    /// A calculation at this order or a higher one includes the term.
    pub order: Order,
    pub power: Power,
    pub channel: Channel,
    /// Without one, the term takes the densities at the nodes themselves.
    pub coefficient: Option<Coefficient>,
}

/// A sum of terms. A prediction evaluates it once for all its clones that stand at the same scales.
#[derive(Clone, Debug)]
pub struct Series(Arc<[SeriesTerm]>);

impl Series {
    /// Terms whose channel is empty are left out.
    pub fn new(terms: impl IntoIterator<Item = SeriesTerm>) -> Self {
        Self(terms.into_iter().filter(|term| !term.channel.weights().is_empty()).collect())
    }

    /// One term, without a coefficient function.
    pub fn single(order: Order, power: Power, channel: Channel) -> Self {
        Self::new([SeriesTerm { order, power, channel, coefficient: None }])
    }

    pub fn terms(&self) -> &[SeriesTerm] {
        &self.0
    }

    /// A number that it shares with its clones and with nothing else.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}
