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

/// Stands for the pT of an entry that is not there. No bin holds it.
const ABSENT: f64 = f64::NAN;

/// An event has a thrust only if its current hemisphere holds more energy than this, in units of Q.
/// Otherwise one soft gluon could decide it.
const LEAST_CURRENT_ENERGY: f64 = 0.1;

#[inline(always)]
fn within<L: Lanes>(value: Real<L>, range: Interval) -> Mask<L> {
    value.ge(range.min) & value.lt(range.max)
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
/// It turns one configuration of partons into *entries*: one for the event, or one for each jet. An
/// entry is a pT, followed by the value of each of `variables`.
#[derive(Clone, Debug)]
pub struct Selection {
    counted: Counted,
    frame: Frame,
    pt: Interval,
    /// pz/pT in the laboratory
    slope: Interval,
    /// These two are none where they cut nothing, which saves computing the values.
    breit_slope: Option<Interval>,
    lab_pt: Option<Interval>,
    pub variables: Vec<Variable>,
    /// How `variables` are computed, unless the observable is the user's own.
    quantities: Vec<Quantity>,
    /// How many numbers an entry has, and how many [`Self::measure`] appends.
    pub width: usize,
    pub numbers: usize,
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
        let width = 1 + variables.len();
        let entries = match counted {
            Counted::EachJet | Counted::Own(_) => MOST_ENTRIES,
            Counted::HardestTwo(_) | Counted::CurrentHemisphere => 1,
        };
        Self {
            width,
            numbers: entries * width,
            counted,
            frame: process.frame,
            pt: cuts.pt,
            slope: cuts.slope(),
            breit_slope: if_any(cuts.eta_breit.map(f64::sinh)),
            lab_pt: if_any(cuts.pt_lab),
            variables,
            quantities,
        }
    }

    /// Appends the entries of the configuration `event` to `out`.
    #[inline(always)]
    pub fn measure<L: Lanes, const N: usize>(
        &self,
        event: &Event<L, N>,
        mut jets: [Jet<L>; N],
        lab: &Laboratory<L>,
        out: &mut Vec<Real<L>>,
    ) {
        for jet in &mut jets {
            jet.pt = self.passes_cuts(jet, lab).select(jet.pt, -1.0);
        }
        let absent = event.leptons.q2.constant(ABSENT);
        let end = out.len() + self.numbers;
        let count = if matches!(self.counted, Counted::EachJet) { N } else { 1 };
        for jet in &jets[..count] {
            let (pt, first, second) = match &self.counted {
                Counted::Own(own) => {
                    out.resize(end, absent);
                    let jets = jets.map(|jet| (jet.pt, jet.momentum));
                    return own.measure(event, jets, lab, &mut out[end - self.numbers..]);
                }
                Counted::EachJet => (jet.pt.ge(0.0).select(jet.pt, absent), *jet, *jet),
                Counted::HardestTwo(cuts) => {
                    let (mut first, mut second) = jets[0].ordered(jets[1]);
                    for &jet in &jets[2..] {
                        (first, second) = first.ordered(second.ordered(jet).0);
                    }
                    let passes = second.pt.ge(0.0)
                        & first.pt.ge(cuts.leading_pt_min)
                        & (first.momentum + second.momentum).mass2().ge(cuts.mass_min.powi(2));
                    (passes.select(0.5 * (first.pt + second.pt), absent), first, second)
                }
                Counted::CurrentHemisphere => {
                    let (energy, _) = current_hemisphere(event);
                    let passes = energy.gt(LEAST_CURRENT_ENERGY * event.leptons.q2.sqrt());
                    (passes.select(energy.constant(0.0), absent), *jet, *jet)
                }
            };
            out.push(pt);
            for quantity in &self.quantities {
                out.push(pt.in_own_frame(
                    #[inline(always)]
                    || quantity.of(event, [&first, &second], self.frame, lab),
                ));
            }
        }
        while out.len() < end {
            out.push(absent);
        }
    }

    #[inline(always)]
    fn passes_cuts<L: Lanes>(&self, jet: &Jet<L>, lab: &Laboratory<L>) -> Mask<L> {
        let mut passes = within(jet.pt, self.pt) & within(jet.slope, self.slope);
        if let Some(range) = self.breit_slope {
            passes = passes & within(jet.momentum.slope(), range);
        }
        if let Some(range) = self.lab_pt {
            passes = passes & within(lab.momentum(jet.momentum).pt(), range);
        }
        passes
    }
}
