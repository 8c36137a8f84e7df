//! The division of a process's phase space into pieces that are sampled apart.

use super::process::{Acceptance, Process};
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

/// One [`Part`] in a box of Q², x and pT. The boxes end at the edges of the bins, so a stream mostly
/// feeds a single bin and can be given as many events as that bin needs.
#[derive(Clone, Debug)]
pub struct Stream {
    pub(super) part: Part,
    pub(super) q2: Interval,
    pub(super) acceptance: Acceptance,
    /// The mean pT of the two hardest partons; in the narrow sector, that of the hardest.
    pub(super) pt: Interval,
    /// The indices of the bins that its events can enter.
    pub bins: Vec<usize>,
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
    pub fn covering(process: &Process, order: Order) -> impl Iterator<Item = Self> {
        let all: Vec<usize> = (0..process.bins.len()).collect();
        let columns =
            slices(&all, |bin| process.bins[bin].q2).into_iter().flat_map(|(q2, bins)| {
                slices(&bins, |bin| process.bins[bin].x)
                    .into_iter()
                    .map(move |(x, bins)| (q2, x, bins))
            });
        columns.flat_map(move |(q2, x, bins)| Self::column(process, order, q2, x, &bins))
    }

    /// The streams of one box of Q² and x, which lies inside each of `bins`.
    fn column(
        process: &Process,
        order: Order,
        q2: Interval,
        x: Interval,
        bins: &[usize],
    ) -> Vec<Self> {
        let acceptance = process.acceptance(x);
        let q2 = acceptance.clip(q2);
        let largest_w2 = acceptance.largest_y(q2) * process.beams.s() - q2.min;
        if q2.is_empty() || largest_w2 <= 0.0 {
            return Vec::new();
        }
        let possible = Interval::new(0.0, largest_w2.sqrt() / 2.0);
        let pt_of = |bin: usize| process.bins[bin].pt.intersection(process.allowed_pt());
        let stream = |part, pt, bins| Self { part, q2, acceptance: acceptance.clone(), pt, bins };
        let mut streams: Vec<Self> = slices(bins, |bin| pt_of(bin).intersection(possible))
            .into_iter()
            .map(|(pt, bins)| stream(Part::TwoPartons(order), pt, bins))
            .collect();
        if order == Order::NextToLeading {
            // Jets and counter-events have another pT than the stream, so each stream can feed every
            // bin of the box. The first and the last go on to the limits of phase space.
            let span =
                bins.iter().map(|&bin| pt_of(bin)).reduce(Interval::hull).unwrap_or(possible);
            let edges = bins.iter().flat_map(|&bin| [pt_of(bin).min, pt_of(bin).max]);
            for pt in possible.split(edges.filter(|&edge| span.min < edge && edge < span.max)) {
                let sectors = [Sector::Narrow, Sector::Forward, Sector::Backward];
                streams.extend(
                    sectors.map(|sector| stream(Part::ThreePartons(sector), pt, bins.to_vec())),
                );
            }
        }
        streams
    }
}

/// Cuts an axis at the edges of `bins`, and gives each piece with the bins that hold it, if any do.
fn slices(bins: &[usize], range: impl Fn(usize) -> Interval) -> Vec<(Interval, Vec<usize>)> {
    let edges = bins.iter().flat_map(|&bin| [range(bin).min, range(bin).max]);
    let holding = |piece| bins.iter().copied().filter(|&bin| range(bin).overlaps(piece)).collect();
    let pieces = Interval::ALL.split(edges).into_iter().map(|piece| (piece, holding(piece)));
    pieces.filter(|(_, bins): &(_, Vec<usize>)| !bins.is_empty()).collect()
}
