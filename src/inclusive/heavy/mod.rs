//! Charm and beauty masses in the neutral current: damped FONLL-B at NLO, and FONLL-C at NNLO (Forte,
//! Laenen, Nason and Rojo, Nucl. Phys. B834 (2010) 116).
//!
//! Densities and αs are those of the massless evolution. For a quark h of mass m and Born weight w, with
//! ξ = Q²/m² and a = αs/4π, the moments of F₂/x and F_L/x are the sum of
//!
//! ```text
//! heavy = w_h [(a g₁ + a² g₂) g + a² q₂ Σ + D Δ]           for charm and for beauty
//! light = the massless terms of d, u and s + a² Σ_h (ns − I − θ N) Σ_q w_q q⁺
//! ```
//!
//! θ is 1 where h is active and else 0, and D = θ(1 − 1/ξ)² damps the resummation near its threshold.
//!
//! | file | terms |
//! |---|---|
//! | [`functions`], [`table`] | g₁, g₂, q₂ and ns, which are functions of z |
//! | [`convolution`] | those as weights on momentum fractions, and I |
//! | [`massless_limit`] | Δ and N, which have closed moments |
//!
//! The massive terms of `heavy` count one order early, as FONLL-B has it: those with a² at NLO, and
//! likewise those with a at LO. xF₃ and the charged current stay massless.

mod convolution;
mod functions;
mod massless_limit;
mod table;

use super::electroweak::StructureFunction;
use super::expansion::{Expansion, Setting};
use super::{Flavour, Point, Reaction, zero_mass};
use crate::partonic::{Channel, Part, ScalePair, Series};
use crate::qcd::{Combination, Masses, Order, Quark, Theory, Unavailable};
use convolution::{Convolution, STEPS_ALONE, STEPS_IN_TOTAL, Spread};
use functions::Massive;

/// The heavy quarks that a cross section has, each with its mass.
fn heavy_quarks(flavour: Flavour, masses: Masses) -> impl Iterator<Item = (Quark, f64)> {
    let both = [(Quark::Charm, masses.charm), (Quark::Bottom, masses.bottom)];
    both.into_iter().filter(move |&(quark, _)| flavour.has(quark))
}

/// Refuses a point at which the two-loop massive functions are not known.
pub fn check(
    flavour: Flavour,
    masses: Masses,
    Point { q2, x, .. }: Point,
) -> Result<(), Unavailable> {
    let is_outside = |&(_, mass): &(Quark, f64)| {
        let xi = q2 / (mass * mass);
        !table::covers(xi, convolution::largest_eta(xi, x))
    };
    let outside = heavy_quarks(flavour, masses).find(is_outside);
    outside.map_or(Ok(()), |(_, mass)| Err(Unavailable::MassiveTable { q2, x, mass }))
}

/// One heavy quark at one Q².
struct Heavy {
    quark: Quark,
    /// Of h + h̄ in the Born term of F₂. The photon's massive functions stand for the Z's too.
    weight: f64,
    convolution: Convolution,
}

/// What the points of one reaction at one Q² share.
pub struct Fonll {
    reaction: Reaction,
    heavy: Vec<Heavy>,
    /// The terms with closed moments, of F₂ and of F_L.
    closed: [Series; 2],
    /// What each of the massive functions multiplies.
    massive: Massive<Series>,
}

impl Fonll {
    pub const FUNCTIONS: [StructureFunction; 2] =
        [StructureFunction::Second, StructureFunction::Longitudinal];

    /// The number of flavours is that at Q², whatever μF is.
    pub fn new(reaction: Reaction, q2: f64, masses: Masses, theory: &Theory) -> Self {
        let setting = Setting::new(theory, q2, q2);
        let born = reaction.quarks(StructureFunction::Second, q2, setting.flavours.max(5));
        let is_heavy = |partons| matches!(partons, Combination::Plus(Quark::Charm | Quark::Bottom));
        let light = Channel::new(born.weights().iter().copied().filter(|&(own, _)| !is_heavy(own)));
        let has_light_loops = theory.order >= Order::NNLO && reaction.flavour == Flavour::All;
        let heavy: Vec<Heavy> = heavy_quarks(reaction.flavour, masses)
            .map(|(quark, mass)| Heavy {
                quark,
                weight: reaction.neutral_couplings(quark, q2)[0],
                convolution: Convolution::new(q2 / (mass * mass), has_light_loops),
            })
            .collect();

        let closed = Self::FUNCTIONS.map(|function| {
            let mut expansion = Expansion::new(setting);
            zero_mass::add(&mut expansion, function, &light);
            for Heavy { quark, weight, convolution } in &heavy {
                if has_light_loops && function == StructureFunction::Second {
                    expansion.add(Order::NNLO, 2, &[], &light.times(-convolution.virtual_loop()));
                }
                let xi = convolution.xi();
                if Quark::lightest(setting.flavours).contains(quark) && xi >= 1.0 {
                    massless_limit::subtract_loop(&mut expansion, function, xi, &light);
                    expansion.one_order_early(|expansion| {
                        massless_limit::add_difference(expansion, function, xi, *quark, *weight);
                    });
                }
            }
            expansion.series()
        });
        let series = |order, power, channel: Channel| {
            let mut expansion = Expansion::new(setting);
            expansion.one_order_early(|expansion| expansion.add(order, power, &[], &channel));
            expansion.series()
        };
        let massive = Massive {
            gluon_1: series(Order::LO, 1, Channel::gluon(1.0)),
            gluon_2: series(Order::NLO, 2, Channel::gluon(1.0)),
            singlet: series(Order::NLO, 2, setting.singlet(1.0)),
            light: series(Order::NNLO, 2, light),
        };
        Self { reaction, heavy, closed, massive }
    }

    /// What x¹⁻ⁿ multiplies in the moments of each of [`Self::FUNCTIONS`].
    pub fn closed(&self) -> [Series; 2] {
        self.closed.clone()
    }

    /// The massive terms of the cross section at `point`, which must be at this Q².
    pub fn massive_parts(&mut self, point: Point) -> Vec<Part> {
        let factors = Self::FUNCTIONS.map(|function| self.reaction.factor(function, point));
        // Alone, a heavy quark needs nodes that are fine enough for the range above its own threshold.
        let mut spread = match &self.heavy[..] {
            [only] => Spread::down_to(point.x / only.convolution.largest_z(), STEPS_ALONE),
            _ => Spread::down_to(point.x, STEPS_IN_TOTAL),
        };
        for Heavy { weight, convolution, .. } in &mut self.heavy {
            convolution.for_each_node(point.x, |fraction, [second, longitudinal]| {
                let sum = second.zip(longitudinal, |f2, fl| factors[0] * f2 + factors[1] * fl);
                let weights = Massive { light: sum.light, ..sum.map(|value| *weight * value) };
                spread.add(fraction, weights);
            });
        }
        let scales = ScalePair::both(point.q2).into();
        let both = self.massive.clone().into_array().into_iter().zip(spread.weights().into_array());
        both.filter(|(series, weights)| !series.terms().is_empty() && !weights.values.is_empty())
            .map(|(series, weights)| Part { scales, series, weights })
            .collect()
    }
}
