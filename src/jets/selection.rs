//! From jets to the values that are binned: the cuts on the jets, and the observable.

use super::clustering::Jet;
use super::laboratory::Laboratory;
use super::momentum::Event;
use super::own::{MOST_ENTRIES, OwnObservable};
use super::process::{Dijets, Frame, JetObservable, Process};
use super::quantities::{Quantity, current_hemisphere};
use crate::numerics::interval::Interval;
use crate::numerics::simd::{Lanes, Mask, Real};
use crate::partonic::Variable;

/// An event has a thrust only if its current hemisphere holds more energy than this, in units of Q.
/// Otherwise one soft gluon could decide it.
const LEAST_CURRENT_ENERGY: f64 = 0.1;

/// One thing that a configuration of partons adds to the bins: the event, or one of its jets.
#[derive(Clone, Copy)]
pub struct Entry<L> {
    pub pt: Real<L>,
    /// How often it counts. That is zero if it fails a cut, and two if it stands for two jets.
    pub count: Real<L>,
    pub configuration: usize,
}

/// The entries that one [`Selection`] has made of the configurations of an event.
pub struct Entries<L> {
    pub list: Vec<Entry<L>>,
    /// For each entry, the value of each of [`Selection::variables`].
    pub values: Vec<Real<L>>,
}

/// What makes an entry.
#[derive(Clone, Debug)]
enum Counted {
    EachJet,
    HardestTwo(Dijets),
    CurrentHemisphere,
    Own(OwnObservable),
}

/// The jet cuts and the observable of a process.
///
/// It turns each configuration of partons into [`Entries`].
#[derive(Clone, Debug)]
pub struct Selection {
    counted: Counted,
    frame: Frame,
    pt: Interval,
    /// s·|s| for s = pz/pT in the laboratory
    signed_slope2: Interval,
    /// These two are none where they cut nothing, which saves computing the values.
    breit_slope: Option<Interval>,
    lab_pt: Option<Interval>,
    pub variables: Vec<Variable>,
    /// How `variables` are computed, unless the observable is the user's own.
    quantities: Vec<Quantity>,
}

impl Selection {
    pub fn new(process: &Process) -> Self {
        let is_binned = |(variable, _): &(Variable, Quantity)| {
            process.bins.iter().any(|bin| bin.range(variable) != Interval::ALL)
        };
        let (variables, quantities) =
            process.observable.quantities().into_iter().filter(is_binned).unzip();
        let counted = match (&process.own, &process.observable) {
            (Some(own), _) => Counted::Own(own.within(process.beams)),
            (_, JetObservable::InclusiveJets) => Counted::EachJet,
            (_, JetObservable::Thrust) => Counted::CurrentHemisphere,
            (_, JetObservable::Dijets(cuts)) => Counted::HardestTwo(*cuts),
            _ => Counted::HardestTwo(Dijets::default()),
        };
        let cuts = &process.jet_cuts;
        let if_any = |range: Interval| (range != Interval::ALL).then_some(range);
        let variables = process.own.as_ref().map_or(variables, |own| own.variables.clone());
        Self {
            counted,
            frame: process.frame,
            pt: cuts.pt,
            signed_slope2: cuts.slope().map(|slope| slope * slope.abs()),
            breit_slope: if_any(cuts.eta_breit.map(f64::sinh)),
            lab_pt: if_any(cuts.pt_lab),
            variables,
            quantities,
        }
    }

    /// Appends the entries of `event`, which is the configuration with that number, to `out`.
    #[inline(always)]
    pub fn measure<L: Lanes, const N: usize>(
        &self,
        configuration: usize,
        event: &Event<L, N>,
        mut jets: [Jet<L>; N],
        lab: &Laboratory<L>,
        out: &mut Entries<L>,
    ) {
        let one = event.leptons.q2.constant(1.0);
        if matches!(self.counted, Counted::EachJet)
            && N == 2
            && self.frame == Frame::Breit
            && self.quantities.is_empty()
        {
            // The two jets balance each other, and so enter the same bins at the same scale.
            let count = self.passes_cuts(&jets[0], lab).select(one, 0.0)
                + self.passes_cuts(&jets[1], lab).select(one, 0.0);
            return out.list.push(Entry { pt: jets[0].pt, count, configuration });
        }
        for jet in &mut jets {
            jet.pt = self.passes_cuts(jet, lab).select(jet.pt, -1.0);
        }
        let count = if matches!(self.counted, Counted::EachJet) { N } else { 1 };
        for jet in &jets[..count] {
            let (passes, pt, first, second) = match &self.counted {
                Counted::Own(own) => {
                    let zero = one.constant(0.0);
                    let first = (out.list.len(), out.values.len());
                    out.list.extend([Entry { pt: zero, count: zero, configuration }; MOST_ENTRIES]);
                    // A value that the function leaves out is in no bin's range.
                    out.values
                        .resize(out.list.len() * self.variables.len(), one.constant(f64::NAN));
                    let jets = jets.map(|jet| (jet.pt, jet.momentum));
                    return own.measure(event, jets, lab, &mut |lane, entry, scale, values| {
                        out.list[first.0 + entry].pt.set_lane(lane, scale);
                        out.list[first.0 + entry].count.set_lane(lane, 1.0);
                        let places =
                            out.values[first.1..].iter_mut().skip(entry * self.variables.len());
                        for (place, &value) in places.take(self.variables.len()).zip(values) {
                            place.set_lane(lane, value);
                        }
                    });
                }
                Counted::EachJet => (jet.pt.ge(0.0), jet.pt, *jet, *jet),
                Counted::HardestTwo(cuts) => {
                    let (mut first, mut second) = jets[0].ordered(jets[1]);
                    for &jet in &jets[2..] {
                        (first, second) = first.ordered(second.ordered(jet).0);
                    }
                    let passes = second.pt.ge(0.0)
                        & first.pt.ge(cuts.leading_pt_min)
                        & (first.momentum + second.momentum).mass2().ge(cuts.mass_min.powi(2));
                    (passes, 0.5 * (first.pt + second.pt), first, second)
                }
                Counted::CurrentHemisphere => {
                    let (energy, _) = current_hemisphere(event);
                    let passes = energy.gt(LEAST_CURRENT_ENERGY * event.leptons.q2.sqrt());
                    (passes, energy.constant(0.0), *jet, *jet)
                }
            };
            out.list.push(Entry { pt, count: passes.select(one, 0.0), configuration });
            for quantity in &self.quantities {
                out.values.push(pt.in_own_frame(
                    #[inline(always)]
                    || quantity.of(event, [&first, &second], self.frame, lab),
                ));
            }
        }
    }

    #[inline(always)]
    fn passes_cuts<L: Lanes>(&self, jet: &Jet<L>, lab: &Laboratory<L>) -> Mask<L> {
        let mut passes = jet.pt.ge(0.0)
            & jet.pt.within(self.pt)
            & lab.has_signed_slope2_in(jet.momentum, self.signed_slope2);
        if let Some(range) = self.breit_slope {
            passes = passes & jet.momentum.slope().within(range);
        }
        if let Some(range) = self.lab_pt {
            passes = passes & lab.momentum(jet.momentum).pt().within(range);
        }
        passes
    }
}
