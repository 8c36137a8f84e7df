//! The division of the phase space into strata, each of which is sampled by itself.

use super::AlphaEm;
use super::process::{Acceptance, Algorithm, Beams, EventCuts, JetBin, Process, Scale};
use super::selection::Selection;
use crate::numerics::interval::Interval;
use crate::qcd::Order;

/// Where the softest of three partons lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sector {
    /// Within a jet radius of the next softest.
    Narrow,
    /// Outside that cone, on the side of the proton.
    Forward,
    /// Outside it, on the side of the photon.
    Backward,
}

/// Which events a stratum generates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FinalState {
    /// The Born term, with its loop correction at NLO.
    TwoPartons(Order),
    /// Real emission and its dipoles.
    ThreePartons(Sector),
}

/// All that decides the events and their jets. Measurements that agree in all of it are filled from
/// the same events.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Collision {
    pub flavours: u8,
    pub alpha_em: AlphaEm,
    pub beams: Beams,
    pub event_cuts: EventCuts,
    pub algorithm: Algorithm,
    pub cut_off: f64,
}

/// A bin that a stratum's events can enter.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// Counted over all measurements.
    pub index: usize,
    /// The place of its measurement in [`Stratum::selections`].
    pub(super) selection: usize,
    /// With only the pT that the jet cuts allow.
    pub(super) bin: JetBin,
    pub(super) scale: Scale,
}

/// One [`FinalState`] in a box of Q², x and pT. The boxes end at the edges of the bins, so a stratum mostly
/// feeds a single bin and can be given as many events as that bin needs.
#[derive(Clone, Debug)]
pub struct Stratum {
    pub(super) collision: Collision,
    pub(super) selections: Vec<Selection>,
    pub(super) part: FinalState,
    pub(super) q2: Interval,
    pub(super) acceptance: Acceptance,
    /// The mean pT of the two hardest partons; in the narrow sector, that of the hardest.
    pub(super) pt: Interval,
    pub targets: Vec<Target>,
}

/// Measurements that share their events.
struct SharedEvents<'a> {
    collision: Collision,
    first: &'a Process,
    selections: Vec<Selection>,
    targets: Vec<Target>,
}

/// Groups the measurements by their [`Collision`].
fn samples(processes: &[Process]) -> Vec<SharedEvents<'_>> {
    let mut samples = Vec::<SharedEvents>::new();
    let mut indices = 0..;
    for process in processes {
        let Process { flavours, alpha_em, beams, event_cuts, algorithm, scale, cut_off, .. } =
            *process;
        let collision = Collision { flavours, alpha_em, beams, event_cuts, algorithm, cut_off };
        let place =
            samples.iter().position(|sample| sample.collision == collision).unwrap_or_else(|| {
                samples.push(SharedEvents {
                    collision,
                    first: process,
                    selections: Vec::new(),
                    targets: Vec::new(),
                });
                samples.len() - 1
            });
        let SharedEvents { selections, targets, .. } = &mut samples[place];
        targets.extend(process.bins.iter().zip(indices.by_ref()).map(|(bin, index)| {
            let bin = JetBin { pt: bin.pt.intersection(process.allowed_pt()), ..*bin };
            Target { index, selection: selections.len(), bin, scale }
        }));
        selections.push(Selection::new(process));
    }
    samples
}

impl Stratum {
    pub fn dimensions(&self) -> usize {
        match self.part {
            FinalState::TwoPartons(_) => 5,
            FinalState::ThreePartons(_) => 8,
        }
    }

    /// The time for one event, roughly, in units of that for three partons.
    pub fn cost(&self) -> f64 {
        match self.part {
            FinalState::TwoPartons(_) => 0.4,
            FinalState::ThreePartons(_) => 1.0,
        }
    }

    /// Streams that together cover every event of the bins exactly once.
    pub fn covering(processes: &[Process], order: Order) -> impl Iterator<Item = Self> {
        samples(processes).into_iter().flat_map(move |sample| {
            let columns =
                slices(&sample.targets, |bin| bin.q2).into_iter().flat_map(|(q2, targets)| {
                    slices(&targets, |bin| bin.x)
                        .into_iter()
                        .map(move |(x, targets)| (q2, x, targets))
                });
            columns.flat_map(move |(q2, x, targets)| sample.column(order, q2, x, &targets))
        })
    }
}

impl SharedEvents<'_> {
    /// The strata of one box of Q² and x, which lies inside the bin of each of `targets`.
    fn column(&self, order: Order, q2: Interval, x: Interval, targets: &[Target]) -> Vec<Stratum> {
        let acceptance = self.first.acceptance(x);
        let q2 = acceptance.clip(q2);
        let largest_w2 = acceptance.largest_y(q2) * self.collision.beams.s() - q2.min;
        if q2.is_empty() || largest_w2 <= 0.0 {
            return Vec::new();
        }
        let collision = self.collision;
        let possible = Interval::new(0.0, largest_w2.sqrt() / 2.0);
        let stratum = |part, pt, targets| Stratum {
            collision,
            selections: self.selections.clone(),
            part,
            q2,
            acceptance: acceptance.clone(),
            pt,
            targets,
        };
        let born = slices(targets, |bin| bin.pt.intersection(possible)).into_iter();
        let mut strata: Vec<_> =
            born.map(|(pt, targets)| stratum(FinalState::TwoPartons(order), pt, targets)).collect();
        if order >= Order::NLO {
            // Jets and counter-events have another pT than the stratum, so each stratum can feed every
            // bin of the box. The first and the last go on to the limits of phase space.
            let ranges = || targets.iter().map(|target| target.bin.pt);
            let span = ranges().reduce(Interval::hull).unwrap_or(possible);
            let edges = ranges().flat_map(|pt| [pt.min, pt.max]);
            for pt in possible.split(edges.filter(|&edge| span.min < edge && edge < span.max)) {
                let sectors = [Sector::Narrow, Sector::Forward, Sector::Backward];
                strata.extend(
                    sectors.map(|sector| {
                        stratum(FinalState::ThreePartons(sector), pt, targets.to_vec())
                    }),
                );
            }
        }
        strata
    }
}

/// Cuts an axis at the edges of the bins, and gives each piece with the targets that hold it, if any do.
fn slices(targets: &[Target], range: impl Fn(&JetBin) -> Interval) -> Vec<(Interval, Vec<Target>)> {
    let edges = targets.iter().flat_map(|target| [range(&target.bin).min, range(&target.bin).max]);
    let holding = |piece| {
        targets.iter().copied().filter(|target| range(&target.bin).overlaps(piece)).collect()
    };
    let pieces = Interval::ALL.split(edges).into_iter().map(|piece| (piece, holding(piece)));
    pieces.filter(|(_, targets): &(_, Vec<Target>)| !targets.is_empty()).collect()
}
