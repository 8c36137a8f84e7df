//! The division of the phase space into strata, each of which is sampled by itself.

use std::sync::Arc;

use super::acceptance::{Acceptance, Beams, EventCuts};
use super::bin::JetBin;
use super::clustering::Clustering;
use super::edges::Edges;
use super::electromagnetic::AlphaEm;
use super::process::{Algorithm, Jade, Process, Scale};
use super::selection::Selection;
use crate::numerics::interval::Interval;
use crate::numerics::sampling::StratumLayout;
use crate::numerics::simd::{Lanes, Mask, Real};
use crate::partonic::{ScalePair, Variable};
use crate::qcd::Order;

/// Where a bin is no box of Q², x, y and the partons' pT, its strata are also cut at these values of
/// pT, in GeV. Each then adapts to the bin's shape at its own pT, and gets its own share of the events.
const PT_LADDER: [f64; 7] = [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0];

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

/// In which variable a stratum draws its hard partons. Sampling adapts best to cuts along its axes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Hardness {
    /// The mean pT of the two hardest partons, in this range; in the narrow sector, that of the hardest.
    Pt(Interval),
    /// Their mass, with M²/W² in this range and no limit on pT. JADE's jets and the thrust are
    /// functions of the mass and z.
    Mass(Interval, MassOffsets),
}

/// The squared mass is drawn evenly in ln(M² + `per_w2`·W² + `per_q2`·Q²), and the hardest parton's
/// momentum fraction in ln((z + `z`)/(1 − z + `z`)). Few events below these offsets enter a bin.
#[derive(Clone, Copy, Debug)]
pub(super) struct MassOffsets {
    pub per_w2: f64,
    pub per_q2: f64,
    pub z: f64,
}

impl MassOffsets {
    /// None if pT is the better variable.
    fn of(algorithm: Option<Algorithm>) -> Option<Self> {
        match algorithm {
            Some(Algorithm::Jade(Jade { y_cut, .. })) => {
                Some(Self { per_w2: 0.5 * y_cut, per_q2: 0.0, z: y_cut })
            }
            None => Some(Self { per_w2: 0.0, per_q2: 0.2, z: 0.05 }),
            Some(Algorithm::Kt(_) | Algorithm::AntiKt(_)) => None,
        }
    }
}

/// All that decides the events and their jets. Measurements that agree in all of it are filled from
/// the same events.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Collision {
    pub flavours: u8,
    pub alpha_em: AlphaEm,
    pub beams: Beams,
    pub event_cuts: EventCuts,
    pub clustering: Clustering,
    pub cut_off: f64,
}

/// A bin that a stratum's events can enter.
#[derive(Clone, Debug)]
pub struct Target {
    /// Counted over all measurements.
    pub index: usize,
    /// The place of its measurement in [`Stratum::selections`].
    pub(super) selection: usize,
    q2: Interval,
    x: Interval,
    y: Interval,
    /// What the jet cuts allow of the bin's range.
    pt: Interval,
    /// The bin's other ranges, each with the place of its variable in [`Selection::variables`].
    ranges: Vec<(usize, Interval)>,
    /// The Breit-frame pT of the partons in its Born events lies in this range.
    born_pt: Interval,
    /// Whether every Born event in the box of `q2`, `x`, `y` and `born_pt` enters the bin, but for cuts.
    is_box: bool,
    edges: Edges,
    scale: Scale,
    factorisation_scale: Option<Scale>,
}

impl Target {
    fn new(process: &Process, bin: &JetBin, index: usize, selections: &[Selection]) -> Self {
        let selection = selections.len() - 1;
        let ranges = selections[selection].variables.iter().map(|variable| bin.range(variable));
        let ranges: Vec<_> =
            (0..).zip(ranges).filter(|(_, range)| *range != Interval::ALL).collect();
        let pt = bin.range(&Variable::PT).intersection(process.allowed_pt());
        let is_box = ranges.is_empty() && process.has_breit_jets();
        Self {
            index,
            selection,
            q2: bin.range(&Variable::Q2),
            x: bin.range(&Variable::X),
            y: bin.range(&Variable::Y),
            pt,
            ranges,
            born_pt: if is_box { pt } else { process.born_pt(bin) },
            is_box,
            edges: Edges::of_bin(process, bin),
            scale: process.scale,
            factorisation_scale: process.factorisation_scale,
        }
    }

    pub fn has_two_scales(&self) -> bool {
        self.factorisation_scale.is_some()
    }

    /// Whether an entry with this `pt` falls into the bin. `values` begins with those of its variables.
    #[inline(always)]
    pub(super) fn holds<L: Lanes>(&self, pt: Real<L>, values: &[Real<L>]) -> Mask<L> {
        let mut holds = pt.within(self.pt);
        for &(place, range) in &self.ranges {
            holds = holds & values[place].within(range);
        }
        holds
    }

    /// Those of an entry with this `pt`.
    #[inline(always)]
    pub(super) fn scales(&self, q2: f64, pt: f64) -> ScalePair {
        let renormalisation2 = self.scale.squared(self.q2, q2, pt);
        let factorisation2 = self
            .factorisation_scale
            .map_or(renormalisation2, |scale| scale.squared(self.q2, q2, pt));
        ScalePair { renormalisation2, factorisation2 }
    }
}

/// One [`FinalState`] in a box of Q², x, y and pT. The boxes end at the edges of the bins, so a stratum mostly
/// feeds a single bin and can be given as many events as that bin needs.
#[derive(Clone, Debug)]
pub struct Stratum {
    pub(super) collision: Collision,
    pub(super) selections: Arc<[Selection]>,
    pub(super) part: FinalState,
    pub(super) q2: Interval,
    pub(super) acceptance: Acceptance,
    pub(super) hardness: Hardness,
    /// Those of all `targets`.
    pub(super) edges: Edges,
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
        let Process { flavours, alpha_em, beams, event_cuts, algorithm, frame, cut_off, .. } =
            *process;
        let clustering = Clustering { algorithm, frame };
        let collision = Collision { flavours, alpha_em, beams, event_cuts, clustering, cut_off };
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
        selections.push(Selection::new(process));
        let bins = process.bins.iter().zip(indices.by_ref());
        targets.extend(bins.map(|(bin, index)| Target::new(process, bin, index, selections)));
    }
    samples
}

impl Stratum {
    /// What the sampler needs to know of it. The costs are rough times, in units of that for the
    /// amplitudes of three partons.
    pub fn layout(&self) -> StratumLayout {
        let (dimensions, family, point_cost, hit_cost) = match self.part {
            FinalState::TwoPartons(_) => (5, 0, 0.15, 0.8),
            FinalState::ThreePartons(sector) => (8, 1 + sector as usize, 0.5, 1.7),
        };
        let outputs = self.targets.iter().map(|target| target.index).collect();
        StratumLayout { dimensions, family, point_cost, hit_cost, outputs }
    }

    /// Strata that together cover every event of the bins exactly once.
    pub fn covering(processes: &[Process], order: Order) -> impl Iterator<Item = Self> {
        samples(processes).into_iter().flat_map(move |sample| {
            let in_q2 = slices(&sample.targets, |target| target.q2, &[]).into_iter();
            let in_x = in_q2.flat_map(|(q2, targets)| {
                let pieces = slices(&targets, |target| target.x, &[]).into_iter();
                pieces.map(move |(x, targets)| (q2, x, targets))
            });
            let columns = in_x.flat_map(|(q2, x, targets)| {
                let pieces = slices(&targets, |target| target.y, &[]).into_iter();
                pieces.map(move |(y, targets)| ([q2, x, y], targets))
            });
            columns.flat_map(move |(ranges, targets)| sample.column(order, ranges, &targets))
        })
    }
}

impl SharedEvents<'_> {
    /// The strata of one box of Q², x and y, which lies inside the bin of each of `targets`.
    fn column(&self, order: Order, [q2, x, y]: [Interval; 3], targets: &[Target]) -> Vec<Stratum> {
        let acceptance = self.first.acceptance(x, y);
        let q2 = acceptance.clip(q2);
        let largest_w2 = acceptance.largest_y(q2) * self.collision.beams.s() - q2.min;
        if q2.is_empty() || largest_w2 <= 0.0 {
            return Vec::new();
        }
        let collision = self.collision;
        let selections: Arc<[Selection]> = self.selections.clone().into();
        let possible = Interval::new(0.0, largest_w2.sqrt() / 2.0);
        let stratum = |part, hardness, targets: Vec<Target>| Stratum {
            collision,
            selections: selections.clone(),
            part,
            q2,
            acceptance: acceptance.clone(),
            hardness,
            edges: Edges::union(targets.iter().map(|target| &target.edges)),
            targets,
        };
        let sectors = [Sector::Narrow, Sector::Forward, Sector::Backward];
        let real = sectors.map(FinalState::ThreePartons);
        let real = if order >= Order::NLO { &real[..] } else { &[] };
        let takes_any_pt = |target: &Target| target.born_pt.intersection(possible) == possible;
        if let Some(offsets) = MassOffsets::of(collision.clustering.algorithm)
            && targets.iter().all(takes_any_pt)
        {
            // Two partons are two of JADE's jets only above its cut, but three can be below it too.
            let threshold = match collision.clustering.algorithm {
                Some(Algorithm::Jade(jade)) => jade.y_cut,
                _ => 0.0,
            };
            let born = (FinalState::TwoPartons(order), Interval::new(threshold, 1.0));
            let ranges = Interval::new(0.0, 1.0).split([threshold]).into_iter();
            let real = ranges.flat_map(|range| real.iter().map(move |&part| (part, range)));
            return std::iter::once(born)
                .chain(real)
                .map(|(part, range)| {
                    stratum(part, Hardness::Mass(range, offsets), targets.to_vec())
                })
                .collect();
        }
        let ladder: &[f64] =
            if targets.iter().all(|target| target.is_box) { &[] } else { &PT_LADDER };
        let born =
            slices(targets, |target| target.born_pt.intersection(possible), ladder).into_iter();
        let mut strata: Vec<_> = born
            .map(|(pt, targets)| stratum(FinalState::TwoPartons(order), Hardness::Pt(pt), targets))
            .collect();
        // Jets and counter-events have another pT than the stratum, so each stratum can feed every
        // bin of the box. The first lies below all bins, and the last goes on to the limit of phase space.
        let ranges = || targets.iter().map(|target| target.born_pt).filter(|pt| !pt.is_empty());
        let span = ranges().reduce(Interval::hull).unwrap_or(possible);
        let edges = ranges().flat_map(|pt| [pt.min, pt.max]).chain(ladder.iter().copied());
        for pt in possible.split(edges.filter(|&edge| span.min <= edge && edge < span.max)) {
            strata
                .extend(real.iter().map(|&part| stratum(part, Hardness::Pt(pt), targets.to_vec())));
        }
        strata
    }
}

/// Cuts an axis at the edges of the bins and at `more_edges`. Gives each piece with the targets that
/// hold it, if any do.
fn slices(
    targets: &[Target],
    range: impl Fn(&Target) -> Interval,
    more_edges: &[f64],
) -> Vec<(Interval, Vec<Target>)> {
    let edges = targets.iter().flat_map(|target| [range(target).min, range(target).max]);
    let holding =
        |piece| targets.iter().filter(|target| range(target).overlaps(piece)).cloned().collect();
    let pieces = Interval::ALL.split(edges.chain(more_edges.iter().copied())).into_iter();
    let pieces = pieces.map(|piece| (piece, holding(piece)));
    pieces.filter(|(_, targets): &(_, Vec<Target>)| !targets.is_empty()).collect()
}
