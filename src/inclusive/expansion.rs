//! A structure function as a series in a = αs/4π, and how it changes with μR and μF.
//!
//! Terms are given at μR = μF = Q. Their logarithms of the scales follow from the evolution of the
//! densities and of a (van Neerven and Vogt, Nucl. Phys. B588 (2000) 345, section 2). With the terms
//! C₀, C₁ and C₂ as rows over the partons, L = ln(μF²/Q²) and R = ln(μR²/μF²), they are
//!
//! ```text
//! C₁′ = C₁ + L C₀γ₀
//! C₂′ = C₂ + L [C₁(γ₀ + β₀) + C₀γ₁] + ½L² C₀γ₀(γ₀ + β₀) + β₀R C₁′
//! ```

use std::collections::BTreeMap;
use std::f64::consts::PI;

use super::factor::{Entry, Factor, product};
use crate::partonic::{Channel, Power, Series, SeriesTerm};
use crate::qcd::{
    Combination, Flavours, Order, Quark, ScaleFactors, Theory, Thresholds, beta_coefficients,
};

/// What the terms at one Q² need to know of the theory.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub flavours: u8,
    order: Order,
    has_logarithms: bool,
    /// What β₀R lacks if a threshold lies on the way to μR, so that αs runs with other flavours.
    other_running: f64,
}

impl Setting {
    /// With the flavours that are active at `active2`.
    pub fn new(theory: &Theory, q2: f64, active2: f64) -> Self {
        let flavours_at = |scale2| theory.densities.active_flavours(scale2);
        let mu_r2 = q2 * theory.factors.renormalisation.powi(2);
        let crossed = |&threshold2: &f64| (threshold2 <= mu_r2) != (threshold2 <= active2);
        let change = |threshold2: f64| {
            let [below, above] = [1.0 - Thresholds::ROUNDING, 1.0 + Thresholds::ROUNDING]
                .map(|side| beta_coefficients(flavours_at(side * threshold2))[0]);
            (above - below) * (mu_r2 / threshold2).ln().abs()
        };
        let thresholds2 = theory.densities.thresholds2().into_iter();
        Self {
            flavours: flavours_at(active2),
            order: theory.order,
            has_logarithms: theory.factors != ScaleFactors::CENTRAL,
            other_running: thresholds2.filter(crossed).map(change).sum(),
        }
    }

    /// Σ, the sum of q + q̄ over the active flavours, times `weight`.
    pub fn singlet(self, weight: f64) -> Channel {
        let quarks = Quark::lightest(self.flavours).iter();
        Channel::new(quarks.map(|&quark| (Combination::Plus(quark), weight)))
    }
}

/// The weights of a channel by their kind.
pub struct Split {
    /// Those of q + q̄.
    pub plus: Channel,
    /// Those of q − q̄.
    pub minus: Channel,
    /// The sum of the weights in `plus`.
    pub plus_sum: f64,
    pub gluon: f64,
}

impl Split {
    pub fn of(channel: &Channel) -> Self {
        let only = |is_kind: fn(Combination) -> bool| {
            channel.weights().iter().copied().filter(move |&(partons, _)| is_kind(partons))
        };
        let plus = only(|partons| matches!(partons, Combination::Plus(_)));
        Self {
            plus: Channel::new(plus.clone()),
            minus: Channel::new(only(|partons| matches!(partons, Combination::Minus(_)))),
            plus_sum: plus.map(|(_, weight)| weight).sum(),
            gluon: only(|partons| partons == Combination::Gluon).map(|(_, weight)| weight).sum(),
        }
    }
}

/// (product of factors)·(channel·f(n))
#[derive(Clone)]
struct Row {
    factors: Vec<Factor>,
    channel: Channel,
}

/// A sum of terms, in which those that differ only in their channels are merged.
pub struct Expansion {
    pub setting: Setting,
    /// By how many orders the logarithms of new terms count earlier than their power of a says.
    early: u8,
    terms: BTreeMap<(Order, Power, Vec<Factor>), Flavours<f64>>,
}

impl Expansion {
    pub fn new(setting: Setting) -> Self {
        Self { setting, early: 0, terms: BTreeMap::new() }
    }

    /// The terms that `add` adds get their logarithms through a at LO, and through a² at NLO.
    pub fn one_order_early(&mut self, add: impl FnOnce(&mut Self)) {
        self.early = 1;
        add(self);
        self.early = 0;
    }

    /// Adds a^`power`·(product of `factors`)·(`channel`·f), with its logarithms of the scales. It counts
    /// from `order` on, and a logarithm from the order of its own power of a, if that is later.
    pub fn add(&mut self, order: Order, power: u8, factors: &[Factor], channel: &Channel) {
        if order > self.setting.order {
            return;
        }
        let row = Row { factors: factors.to_vec(), channel: channel.clone() };
        self.insert(order, Power::of_alpha_s(power), 1.0, &row);
        if !self.setting.has_logarithms || power >= 2 {
            return;
        }
        let Setting { flavours, other_running, .. } = self.setting;
        let beta_0 = beta_coefficients(flavours)[0];
        let [next, last] = [power + 1, 2].map(|power| {
            Order::with_corrections(power - self.early).map_or(order, |own| own.max(order))
        });
        let with_gamma_0 = self.times_gamma(&row, Factor::Gamma0);
        let logs = |alpha_s, log_r, log_f| Power { alpha_s, log_r, log_f };
        for once in &with_gamma_0 {
            self.insert(next, logs(power + 1, 0, 1), 1.0, once);
        }
        // Below, the logarithms are ln(μR²/Q²) = R + L and L.
        if power == 1 {
            self.insert(next, logs(2, 1, 0), beta_0, &row);
            self.insert(next, logs(2, 0, 0), other_running, &row);
        } else {
            for term in self.times_gamma(&row, Factor::Gamma1) {
                self.insert(last, logs(2, 0, 1), 1.0, &term);
            }
            for once in &with_gamma_0 {
                self.insert(last, logs(2, 1, 1), beta_0, once);
                self.insert(last, logs(2, 0, 1), other_running, once);
                self.insert(last, logs(2, 0, 2), -0.5 * beta_0, once);
                for twice in self.times_gamma(once, Factor::Gamma0) {
                    self.insert(last, logs(2, 0, 2), 0.5, &twice);
                }
            }
        }
    }

    /// `row` times an anomalous dimension, which acts on the densities.
    fn times_gamma(&self, row: &Row, gamma: fn(Entry, u8) -> Factor) -> Vec<Row> {
        let Split { plus, minus, plus_sum, gluon } = Split::of(&row.channel);
        let entries = [
            (Entry::Plus, plus),
            (Entry::Minus, minus),
            (Entry::PureSinglet, self.setting.singlet(plus_sum)),
            (Entry::GluonToQuark, Channel::gluon(plus_sum)),
            (Entry::QuarkToGluon, self.setting.singlet(gluon)),
            (Entry::GluonToGluon, Channel::gluon(gluon)),
        ];
        let rows = entries.into_iter().filter_map(|(entry, channel)| {
            let factor = gamma(entry, self.setting.flavours);
            let vanishes = matches!(factor, Factor::Gamma0(Entry::PureSinglet, _));
            (!vanishes && !channel.weights().is_empty())
                .then(|| Row { factors: [&row.factors[..], &[factor]].concat(), channel })
        });
        rows.collect()
    }

    fn insert(&mut self, order: Order, power: Power, times: f64, row: &Row) {
        if order > self.setting.order {
            return;
        }
        let mut factors = row.factors.clone();
        factors.sort_unstable();
        let sums = self.terms.entry((order, power, factors)).or_default();
        for &(partons, weight) in row.channel.weights() {
            sums[partons] += times * weight;
        }
    }

    /// In powers of αs.
    pub fn series(self) -> Series {
        Series::new(self.terms.into_iter().map(|((order, power, factors), weights)| {
            let per_alpha_s = (4.0 * PI).powi(-i32::from(power.alpha_s));
            let weights = Combination::ALL.map(|partons| (partons, per_alpha_s * weights[partons]));
            SeriesTerm {
                order,
                power,
                channel: Channel::new(weights),
                coefficient: product(factors),
            }
        }))
    }
}
