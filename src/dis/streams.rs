//! The division of the phase space into pieces that are sampled apart.

use super::AlphaEm;
use super::jets::Selection;
use super::process::{Acceptance, Algorithm, Beams, Bin, EventCuts, Process, Scale};
use crate::interval::Interval;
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

/// Which events a stream generates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The Born term, with its loop correction at NLO.
    TwoPartons(Order),
    /// Real emission and its dipoles.
    ThreePartons(Sector),
}

/// What decides the events and their jets. Measurements that agree in it share their events.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Collision {
    pub flavours: u8,
    pub alpha_em: AlphaEm,
    pub beams: Beams,
    pub event_cuts: EventCuts,
    pub algorithm: Algorithm,
    pub cut_off: f64,
}

/// A bin that a stream's events can enter.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    /// Counted over all measurements.
    pub index: usize,
    /// The place of its measurement in [`Stream::selections`].
    pub(super) selection: usize,
    /// With only the pT that the jet cuts allow.
    pub(super) bin: Bin,
    pub(super) scale: Scale,
}

/// One [`Part`] in a box of Q², x and pT. The boxes end at the edges of the bins, so a stream mostly
/// feeds a single bin and can be given as many events as that bin needs.
#[derive(Clone, Debug)]
pub struct Stream {
    pub(super) collision: Collision,
    pub(super) selections: Vec<Selection>,
    pub(super) part: Part,
    pub(super) q2: Interval,
    pub(super) acceptance: Acceptance,
    /// The mean pT of the two hardest partons; in the narrow sector, that of the hardest.
    pub(super) pt: Interval,
    pub targets: Vec<Target>,
}

/// Measurements that share their events.
struct Sample<'a> {
    collision: Collision,
    first: &'a Process,
    selections: Vec<Selection>,
    targets: Vec<Target>,
}

fn samples(processes: &[Process]) -> Vec<Sample<'_>> {
    let (mut samples, mut indices) = (Vec::<Sample>::new(), 0..);
    for process in processes {
        let Process { flavours, alpha_em, beams, event_cuts, algorithm, scale, cut_off, .. } =
            *process;
        let collision = Collision { flavours, alpha_em, beams, event_cuts, algorithm, cut_off };
        let place =
            samples.iter().position(|sample| sample.collision == collision).unwrap_or_else(|| {
                samples.push(Sample {
                    collision,
                    first: process,
                    selections: Vec::new(),
                    targets: Vec::new(),
                });
                samples.len() - 1
            });
        let Sample { selections, targets, .. } = &mut samples[place];
        targets.extend(process.bins.iter().zip(indices.by_ref()).map(|(bin, index)| {
            let bin = Bin { pt: bin.pt.intersection(process.allowed_pt()), ..*bin };
            Target { index, selection: selections.len(), bin, scale }
        }));
        selections.push(Selection::new(process));
    }
    samples
}

impl Stream {
    pub fn dimensions(&self) -> usize {
        match self.part {
            Part::TwoPartons(_) => 5,
            Part::ThreePartons(_) => 8,
        }
    }

    /// The time for one event, roughly, in units of that for three partons.
    pub fn cost(&self) -> f64 {
        match self.part {
            Part::TwoPartons(_) => 0.4,
            Part::ThreePartons(_) => 1.0,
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

impl Sample<'_> {
    /// The streams of one box of Q² and x, which lies inside the bin of each of `targets`.
    fn column(&self, order: Order, q2: Interval, x: Interval, targets: &[Target]) -> Vec<Stream> {
        let acceptance = self.first.acceptance(x);
        let q2 = acceptance.clip(q2);
        let largest_w2 = acceptance.largest_y(q2) * self.collision.beams.s() - q2.min;
        if q2.is_empty() || largest_w2 <= 0.0 {
            return Vec::new();
        }
        let (collision, possible) = (self.collision, Interval::new(0.0, largest_w2.sqrt() / 2.0));
        let stream = |part, pt, targets| Stream {
            collision,
            selections: self.selections.clone(),
            part,
            q2,
            acceptance: acceptance.clone(),
            pt,
            targets,
        };
        let born = slices(targets, |bin| bin.pt.intersection(possible)).into_iter();
        let mut streams: Vec<_> =
            born.map(|(pt, targets)| stream(Part::TwoPartons(order), pt, targets)).collect();
        if order == Order::NextToLeading {
            // Jets and counter-events have another pT than the stream, so each stream can feed every
            // bin of the box. The first and the last go on to the limits of phase space.
            let ranges = || targets.iter().map(|target| target.bin.pt);
            let span = ranges().reduce(Interval::hull).unwrap_or(possible);
            let edges = ranges().flat_map(|pt| [pt.min, pt.max]);
            for pt in possible.split(edges.filter(|&edge| span.min < edge && edge < span.max)) {
                let sectors = [Sector::Narrow, Sector::Forward, Sector::Backward];
                streams.extend(
                    sectors.map(|sector| stream(Part::ThreePartons(sector), pt, targets.to_vec())),
                );
            }
        }
        streams
    }
}

/// Cuts an axis at the edges of the bins, and gives each piece with the targets that hold it, if any do.
fn slices(targets: &[Target], range: impl Fn(&Bin) -> Interval) -> Vec<(Interval, Vec<Target>)> {
    let edges = targets.iter().flat_map(|target| [range(&target.bin).min, range(&target.bin).max]);
    let holding = |piece| {
        targets.iter().copied().filter(|target| range(&target.bin).overlaps(piece)).collect()
    };
    let pieces = Interval::ALL.split(edges).into_iter().map(|piece| (piece, holding(piece)));
    pieces.filter(|(_, targets): &(_, Vec<Target>)| !targets.is_empty()).collect()
}
