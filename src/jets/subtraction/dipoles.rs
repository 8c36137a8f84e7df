//! Subtraction terms for the three-parton amplitudes, per e⁴g⁴
//! (Catani and Seymour, Nucl. Phys. B485 (1997) 291, section 5). The splitting functions are their
//! eqs. (5.7) to (5.9) for a final emitter and spectator, (5.39) to (5.41) for a final emitter with
//! the incoming parton as spectator, and (5.65) to (5.68) for the incoming parton as emitter.
//!
//! Dipoles that map an event to the same two-parton configuration are kept together. That leaves
//! six counter-events: three pairs, each with two ways to take up its recoil.

use crate::jets::amplitudes::born::Born;
use crate::jets::amplitudes::spinors::{Leg, Spinors};
use crate::jets::channels::{Channels, charge_sum};
use crate::jets::momentum::{Event, Momentum};
use crate::numerics::simd::{Lanes, Real};
use crate::qcd::{CA, CF, TR};

/// −T_spectator·T_emitter/T_emitter² for a quark that emits, with a quark as spectator.
pub const QUARK_ON_QUARK: f64 = 1.0 - CA / (2.0 * CF);
/// The same with the gluon as spectator. For a gluon that emits it is 1/2.
pub const QUARK_ON_GLUON: f64 = CA / (2.0 * CF);

/// Which parton takes up the recoil when a pair is made massless.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Recoil {
    Final,
    Initial,
}

/// One of the six counter-events.
#[derive(Clone, Copy, Debug)]
pub struct Dipole {
    /// The indices of the two final partons that merge, and of the third.
    partons: [usize; 3],
    recoil: Recoil,
}

/// A three-parton event as one [`Dipole`] sees it.
struct Mapped<L> {
    /// The merged parton comes first.
    born: Event<L, 2>,
    /// y for a final recoil, 1 − x for an initial one. It vanishes in the pair's collinear limit.
    hardness: Real<L>,
    /// The first parton's share of the pair.
    z: Real<L>,
}

impl Dipole {
    pub const ALL: [Self; 6] = [
        Self { partons: [0, 1, 2], recoil: Recoil::Final },
        Self { partons: [1, 2, 0], recoil: Recoil::Final },
        Self { partons: [2, 0, 1], recoil: Recoil::Final },
        Self { partons: [0, 1, 2], recoil: Recoil::Initial },
        Self { partons: [1, 2, 0], recoil: Recoil::Initial },
        Self { partons: [2, 0, 1], recoil: Recoil::Initial },
    ];

    #[inline(always)]
    fn momenta<L: Lanes>(self, event: &Event<L, 3>) -> [Momentum<L>; 3] {
        let [i, j, l] = self.partons;
        [event.outgoing[i], event.outgoing[j], event.outgoing[l]]
    }

    /// The counter-event, and the size of its dipoles but for a factor that all six share in a singular
    /// limit. That is the soft part of their splitting functions over their propagators.
    #[inline(always)]
    pub fn map<L: Lanes>(self, event: &Event<L, 3>) -> (Event<L, 2>, Real<L>) {
        let [i, j, _] = self.momenta(event);
        let ij = i.dot(j);
        let Mapped { born, hardness, z } = self.map_with(event, ij);
        let rest = 1.0 - z;
        let size = match self.recoil {
            Recoil::Final => {
                (1.0 + hardness) / (ij * (rest + z * hardness) * (z + rest * hardness))
            }
            Recoil::Initial => {
                let pi = event.incoming.dot(i);
                let pj = event.incoming.dot(j);
                let of_i = (ij + pi) * pj * (rest + hardness);
                let of_j = (ij + pj) * pi * (z + hardness);
                (of_i + of_j)
                    / (ij * pi * pj * (z + hardness) * (rest + hardness) * (1.0 - hardness))
            }
        };
        (born, size)
    }

    #[inline(always)]
    fn map_with<L: Lanes>(self, event: &Event<L, 3>, ij: Real<L>) -> Mapped<L> {
        let [i, j, l] = self.momenta(event);
        let p = event.incoming;
        let spectator = if self.recoil == Recoil::Final { l } else { p };
        let over_pair = 1.0 / (i + j).dot(spectator);
        let z = i.dot(spectator) * over_pair;
        let ratio = ij * over_pair;
        let taken = spectator * ratio;
        let (incoming, third, hardness) = match self.recoil {
            Recoil::Final => (p, l + taken, ratio / (1.0 + ratio)),
            Recoil::Initial => (p - taken, l, ratio),
        };
        let born = Event { leptons: event.leptons, incoming, outgoing: [i + j - taken, third] };
        Mapped { born, hardness, z }
    }

    /// The sum of this counter-event's dipoles. Like the real term, it is averaged over the six ways
    /// to assign the final momenta to the final partons.
    #[inline(always)]
    pub fn value<L: Lanes>(
        self,
        event: &Event<L, 3>,
        spinors: &Spinors<L>,
        flavours: u8,
    ) -> Channels<Real<L>> {
        let leg_i = Leg::FINAL[self.partons[0]];
        let leg_j = Leg::FINAL[self.partons[1]];
        // The invariants come from the spinors, so that they round as in the real term.
        let ij = 0.5 * spinors.s(leg_i, leg_j);
        let Mapped { born, hardness, z } = self.map_with(event, ij);
        let [i, j, _] = self.momenta(event);
        let [merged, third] = born.outgoing;
        let fusion = Born::fusion(born.leptons, born.incoming, merged, third);
        let merged_gluon = Born::compton(born.leptons, born.incoming, third, merged);
        let charges = charge_sum(flavours);
        let born_fusion = fusion.with_incoming_gluon(charges);
        let born_merged_gluon = merged_gluon.with_incoming_quark();
        let born_merged_quark =
            Born::compton(born.leptons, born.incoming, merged, third).with_incoming_quark();

        let rest = 1.0 - z;
        let split = z * (1.0 - z);
        let (soft_j, soft_i) = match self.recoil {
            Recoil::Final => (1.0 / (rest + z * hardness), 1.0 / (z + rest * hardness)),
            Recoil::Initial => (1.0 / (rest + hardness), 1.0 / (z + hardness)),
        };
        // The splitting functions of the final pair, summed over its two orders.
        let spin = split * merged_gluon.polarised_share(i * z - j * rest, -2.0 * split * ij);
        let quark_splits = 2.0 * CF * (2.0 * (soft_i + soft_j) - 3.0);
        let gluon_splits = 4.0 * CA * (soft_i + soft_j - 2.0 + 2.0 * spin)
            + 4.0 * TR * f64::from(flavours) * (1.0 - 4.0 * spin);
        let (in_fusion, in_compton) = match self.recoil {
            Recoil::Final => (QUARK_ON_QUARK, QUARK_ON_GLUON),
            Recoil::Initial => (QUARK_ON_GLUON, QUARK_ON_QUARK),
        };
        let propagator = spinors.over_s(leg_i, leg_j);
        let mut gluon = 2.0 * in_fusion * quark_splits * born_fusion * propagator;
        let mut charged = propagator
            * (in_compton * quark_splits * born_merged_quark
                + 0.5 * gluon_splits * born_merged_gluon);
        let mut neutral = z.constant(0.0);
        let mut average = z.constant(1.0 / 6.0);

        if self.recoil == Recoil::Initial {
            // The incoming parton emits either of the pair, and the other is the spectator.
            let x = 1.0 - hardness;
            let over_x = 1.0 / x;
            let spin =
                fusion.polarised_share(i * rest - j * z, -2.0 * split * ij) * hardness * over_x;
            let compton = QUARK_ON_QUARK * born_merged_quark + QUARK_ON_GLUON * born_merged_gluon;
            for (emitted, soft) in [(leg_i, soft_i), (leg_j, soft_j)] {
                let propagator = -spinors.over_s(Leg::In, emitted);
                let emits_quark = 4.0 * TR * charges * (1.0 - 2.0 * x * hardness);
                let emits_gluon = 4.0 * CA * (soft - 1.0 + x * hardness + 2.0 * spin);
                gluon += (emits_quark * compton + emits_gluon * born_fusion) * propagator;
                charged += 2.0 * CF * (2.0 * soft - 1.0 - x) * compton * propagator;
                neutral += 2.0 * CF * (x + 4.0 * spin) * born_fusion * propagator;
            }
            average = average * over_x;
        }
        Channels::from_charges(gluon * average, charged * average, neutral * average)
    }
}
