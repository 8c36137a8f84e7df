//! An observable that the user has written as a function of one configuration of partons.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::acceptance::Beams;
use super::laboratory::Laboratory;
use super::momentum::{Event, Momentum};
use crate::numerics::interval::Interval;
use crate::numerics::simd::{Lanes, Real};
use crate::partonic::Variable;

/// One configuration makes at most this many entries, since it has no more partons.
pub const MOST_ENTRIES: usize = 3;

/// An event or a counter-event. All momenta are in the Breit frame.
pub struct Configuration<'a> {
    pub q2: f64,
    /// Before and after the collision.
    pub leptons: [Momentum<f64>; 2],
    pub partons: &'a [Momentum<f64>],
    /// Those that pass the jet cuts, the hardest first.
    pub jets: &'a [Momentum<f64>],
    pub lab: Laboratory<f64>,
}

/// Takes one entry: its scale in GeV, and the value of each variable.
pub type Fill<'a> = &'a mut dyn FnMut(f64, &[f64]);

/// Makes at most [`MOST_ENTRIES`] entries for a configuration.
pub type Function = dyn Fn(&Configuration, Fill) + Send + Sync;

#[derive(Clone)]
pub struct OwnObservable {
    pub name: String,
    pub variables: Vec<Variable>,
    /// The scale of every entry that falls into a bin lies in this range, in GeV. It takes the place of
    /// pT in the session's scales.
    pub scales: Interval,
    pub function: Arc<Function>,
    /// Set once the function has made too many entries.
    pub overflow: Arc<AtomicBool>,
}

impl OwnObservable {
    /// Replaces a scale that lies outside the nodes. Its square is infinite, so an event that would
    /// use it is dropped and counted as not finite.
    pub const STRAY_SCALE: f64 = f64::MAX;

    pub fn has_overflowed(&self) -> bool {
        self.overflow.load(Ordering::Relaxed)
    }

    /// No scale may exceed the energy of the collision.
    pub fn scales(&self, beams: Beams) -> Interval {
        self.scales.intersection(Interval::new(0.0, beams.s().sqrt()))
    }

    /// The same, with only the scales that `beams` allow.
    pub(super) fn within(&self, beams: Beams) -> Self {
        Self { scales: self.scales(beams), ..self.clone() }
    }

    /// Calls the function for each lane, and gives `out` the lane, the number, the scale and the values
    /// of each entry. Each jet comes with its pT, which is negative if it fails the cuts.
    pub(super) fn measure<L: Lanes, const N: usize>(
        &self,
        event: &Event<L, N>,
        jets: [(Real<L>, Momentum<L>); N],
        lab: &Laboratory<L>,
        out: &mut impl FnMut(usize, usize, f64, &[f64]),
    ) {
        for lane in 0..L::COUNT {
            let partons = event.outgoing.map(|parton| parton.lane(lane));
            let incoming = event.incoming.lane(lane);
            let lab = lab.lane(lane);
            // Some random points are no event, and the user's function need not cope with those.
            let is_event = incoming.plus.0 < lab.proton.plus.0
                && event.leptons.outgoing.x.lane(lane).is_finite()
                && partons.iter().all(|parton| parton.minus.0 > 0.0 && parton.plus.0.is_finite());
            if !is_event {
                continue;
            }
            let mut by_pt = jets.map(|(pt, momentum)| (pt.lane(lane), momentum.lane(lane)));
            by_pt.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
            let passing = by_pt.iter().filter(|(pt, _)| *pt >= 0.0).count();
            let configuration = Configuration {
                q2: event.leptons.q2.lane(lane),
                leptons: [event.leptons.incoming.lane(lane), event.leptons.outgoing.lane(lane)],
                partons: &partons,
                jets: &by_pt.map(|(_, momentum)| momentum)[..passing],
                lab,
            };
            let mut entries = 0..MOST_ENTRIES;
            (self.function)(&configuration, &mut |scale, values| {
                let Some(entry) = entries.next() else {
                    return self.overflow.store(true, Ordering::Relaxed);
                };
                let scale = if self.scales.contains(scale) { scale } else { Self::STRAY_SCALE };
                out(lane, entry, scale, values);
            });
        }
    }
}

/// Functions cannot be compared, so an observable is equal only to its clones.
impl PartialEq for OwnObservable {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.function, &other.function)
    }
}

impl fmt::Debug for OwnObservable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnObservable").field("name", &self.name).finish_non_exhaustive()
    }
}
