//! The two integrands of an NLO cross section: two partons, and three with their counter-events.

use std::f64::consts::PI;

use super::amplitudes::born::Born;
use super::amplitudes::one_loop::{OneLoop, Partons};
use super::amplitudes::real::real_emission;
use super::amplitudes::spinors::Spinors;
use super::channels::{BornParts, Channels, Terms, Weights, charge_sum};
use super::hits::Hits;
use super::momentum::Event;
use super::phase_space::{self, Coordinates, Sample};
use super::strata::{Sector, Stratum};
use super::subtraction::dipoles::{Dipole, QUARK_ON_GLUON, QUARK_ON_QUARK};
use crate::numerics::sampling::MAX_DIMENSIONS;
use crate::numerics::simd::{Lanes, Mask, Real};
use crate::partonic::ScalePair;
use crate::qcd::{Order, b0};

/// An integrand with `N` final partons. Each event has `C` configurations with jets and weights of
/// their own.
pub trait Integrand<const N: usize, const C: usize>: Copy {
    type Weights: Weights;

    /// The axis of the sampler's points that gives each of the [`Coordinates`]. Those on which the
    /// weights depend most take the first axes.
    const AXES: [usize; MAX_DIMENSIONS];

    fn sample<L: Lanes>(self, stratum: &Stratum, u: &Coordinates<L>) -> Sample<L, N>;

    /// Whether the event is far enough from every singularity to be computed.
    fn is_stable<L: Lanes>(self, sample: &Sample<L, N>, cut_off: f64) -> Mask<L>;

    /// Finds the jets of each configuration in turn, and has `hits` measure them.
    /// Gives the rough size of each counter-event, and zero for the event itself.
    fn entries<L: Lanes>(
        self,
        stratum: &Stratum,
        sample: &Sample<L, N>,
        hits: &mut Hits<L>,
    ) -> [Real<L>; C];

    /// Appends the weights of each lane, at μ² = Q² and before the phase-space weight.
    fn weigh<L: Lanes>(self, event: &Event<L, N>, flavours: u8, out: &mut Vec<[Self::Weights; C]>);

    /// Roughly the chance that a cut or the edge of a bin runs between the configurations of an
    /// event like this one, so that their weights do not cancel.
    fn spread<L: Lanes>(self, event: &Event<L, N>) -> Real<L>;

    /// The chance with which an event's amplitudes are computed, if the share `apart` of its
    /// counter-events, by size, enters other bins than itself. Its weights are divided by this.
    fn chance<L: Lanes>(self, spread: Real<L>, apart: Real<L>) -> Real<L>;

    /// Moves weights from μR² = μF² = `q2` to `scales`.
    fn rescale(self, weights: &mut Self::Weights, q2: f64, scales: ScalePair, flavours: u8);
}

/// The Born term with, at NLO, the loop and the integrated dipoles.
#[derive(Clone, Copy)]
pub struct TwoPartons(pub Order);

impl Integrand<2, 1> for TwoPartons {
    type Weights = Terms<f64>;

    /// z, pT, y, the azimuth and Q², in this order.
    const AXES: [usize; MAX_DIMENSIONS] = [4, 1, 2, 0, 3, 5, 6, 7];

    #[inline(always)]
    fn sample<L: Lanes>(self, stratum: &Stratum, u: &Coordinates<L>) -> Sample<L, 2> {
        phase_space::two_partons(stratum, u)
    }

    #[inline(always)]
    fn is_stable<L: Lanes>(self, sample: &Sample<L, 2>, _: f64) -> Mask<L> {
        sample.exists
    }

    #[inline(always)]
    fn entries<L: Lanes>(
        self,
        stratum: &Stratum,
        sample: &Sample<L, 2>,
        hits: &mut Hits<L>,
    ) -> [Real<L>; 1] {
        let Sample { event, lab, .. } = sample;
        hits.measure(0, event, stratum.collision.clustering.of_two_partons(event, lab), lab);
        [sample.xi.constant(0.0)]
    }

    #[inline(always)]
    fn weigh<L: Lanes>(self, event: &Event<L, 2>, flavours: u8, out: &mut Vec<[Terms<f64>; 1]>) {
        let Event { leptons, incoming: p, outgoing: [a, b] } = *event;
        let zero = leptons.q2.constant(0.0);
        // g² = 4π αs
        let born = BornParts {
            gluon: 4.0
                * PI
                * Born::fusion(leptons, p, a, b).with_incoming_gluon(charge_sum(flavours)),
            quark: 4.0 * PI * Born::compton(leptons, p, a, b).with_incoming_quark(),
        };
        let mut born_log = BornParts { gluon: zero, quark: zero };
        let mut loops = [zero; 2];
        if self.0 >= Order::NLO {
            let ln_a = (2.0 * p.dot(a) / leptons.q2).ln();
            let ln_b = (2.0 * p.dot(b) / leptons.q2).ln();
            born_log.gluon = born.gluon * 0.5 * (ln_a + ln_b);
            born_log.quark = born.quark * (QUARK_ON_QUARK * ln_a + QUARK_ON_GLUON * ln_b);
            let spinors = Spinors::new(event);
            for (sum, partons) in loops.iter_mut().zip([Partons::FUSION, Partons::COMPTON]) {
                let one_loop = OneLoop::new(&spinors, partons);
                *sum = one_loop.virtual_term() + one_loop.integrated_dipoles(flavours);
            }
        }
        let correction = Channels::from_charges(born.gluon * loops[0], born.quark * loops[1], zero);
        let terms = Terms { born, born_log, correction };
        out.extend((0..L::COUNT).map(|lane| [terms.map(|value| value.lane(lane))]));
    }

    #[inline(always)]
    fn spread<L: Lanes>(self, event: &Event<L, 2>) -> Real<L> {
        event.leptons.q2.constant(0.0)
    }

    #[inline(always)]
    fn chance<L: Lanes>(self, spread: Real<L>, _: Real<L>) -> Real<L> {
        spread.constant(1.0)
    }

    #[inline(always)]
    fn rescale(self, terms: &mut Terms<f64>, q2: f64, scales: ScalePair, flavours: u8) {
        if self.0 >= Order::NLO {
            let born = terms.born;
            let ScalePair { renormalisation2, factorisation2 } = scales;
            let ln_r = Real(renormalisation2 / q2).ln().0;
            let ln_f = if factorisation2 == renormalisation2 {
                ln_r
            } else {
                Real(factorisation2 / q2).ln().0
            };
            terms.born_log = terms.born_log.zip(born, |log, born| log - ln_f * born);
            let running = Channels::from_charges(born.gluon, born.quark, 0.0);
            terms.correction.add_scaled(&running, b0(flavours) * ln_r);
        }
    }
}

/// Real emission, followed by the six counter-events of [`Dipole::ALL`].
#[derive(Clone, Copy)]
pub struct ThreePartons(pub Sector);

impl Integrand<3, 7> for ThreePartons {
    type Weights = Channels<f64>;

    /// pT, the three of the softest parton, z, the azimuth, y and Q², in this order.
    const AXES: [usize; MAX_DIMENSIONS] = [7, 0, 6, 4, 5, 1, 3, 2];

    #[inline(always)]
    fn sample<L: Lanes>(self, stratum: &Stratum, u: &Coordinates<L>) -> Sample<L, 3> {
        u[0].in_own_frame(
            #[inline(always)]
            || phase_space::three_partons(stratum, self.0, u),
        )
    }

    #[inline(always)]
    fn is_stable<L: Lanes>(self, sample: &Sample<L, 3>, cut_off: f64) -> Mask<L> {
        let Event { incoming: p, outgoing: [a, b, c], .. } = sample.event;
        let least = a.dot(b).min(b.dot(c)).min(a.dot(c)).min(p.dot(a)).min(p.dot(b)).min(p.dot(c));
        least.gt(cut_off * p.dot(a + b + c))
    }

    #[inline(always)]
    fn entries<L: Lanes>(
        self,
        stratum: &Stratum,
        sample: &Sample<L, 3>,
        hits: &mut Hits<L>,
    ) -> [Real<L>; 7] {
        let Sample { event, lab, .. } = sample;
        let clustering = stratum.collision.clustering;
        let jets = sample.xi.in_own_frame(
            #[inline(always)]
            || clustering.of_three_partons(event, lab),
        );
        hits.measure(0, event, jets, lab);
        let mut sizes = [sample.xi.constant(0.0); 7];
        for (configuration, dipole) in (1..).zip(Dipole::ALL) {
            let mapped;
            (mapped, sizes[configuration]) = dipole.map(event);
            hits.measure(configuration, &mapped, clustering.of_two_partons(&mapped, lab), lab);
        }
        sizes
    }

    #[inline(always)]
    fn weigh<L: Lanes>(self, event: &Event<L, 3>, flavours: u8, out: &mut Vec<[Channels<f64>; 7]>) {
        // g⁴ = (4π αs)², in units of αs²/2π.
        const COUPLINGS: f64 = 32.0 * PI * PI * PI;
        let spinors = Spinors::new(event);
        let mut values: [Channels<Real<L>>; 7] = [real_emission(&spinors, flavours); 7];
        for (value, dipole) in values[1..].iter_mut().zip(Dipole::ALL) {
            *value = dipole.value(event, &spinors, flavours);
        }
        for lane in 0..L::COUNT {
            let mut weights = [Channels::default(); 7];
            for (index, (weight, value)) in weights.iter_mut().zip(&values).enumerate() {
                let factor = if index == 0 { COUPLINGS } else { -COUPLINGS };
                *weight = value.map(|value| factor * value.lane(lane));
            }
            out.push(weights);
        }
    }

    #[inline(always)]
    fn spread<L: Lanes>(self, event: &Event<L, 3>) -> Real<L> {
        let [softest, second, hardest] = event.outgoing;
        let over_scale2 = 1.0 / hardest.transverse_dot(hardest);
        let softness = (softest.transverse_dot(softest) * over_scale2).sqrt();
        softness.min(2.0 * softest.dot(second) * over_scale2)
    }

    #[inline(always)]
    fn chance<L: Lanes>(self, spread: Real<L>, apart: Real<L>) -> Real<L> {
        // The sampler makes the squared weight of one configuration go as 1/spread. Counter-events that
        // are apart leave their share of that weight, and the others about the share `spread`. The best
        // chance is in proportion to what is left.
        const IF_APART: f64 = 1.6;
        const IF_TOGETHER: f64 = 0.4;
        const LEAST: f64 = 0.1;
        ((IF_APART * apart + IF_TOGETHER * spread) / spread.sqrt()).max(LEAST).min(1.0)
    }

    #[inline(always)]
    fn rescale(self, _: &mut Channels<f64>, _: f64, _: ScalePair, _: u8) {}
}
