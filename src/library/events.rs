//! The method for any cross section with one incoming hadron.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Error, Result, Session, require};
use crate::numerics::interval::Interval;
use crate::numerics::mellin::Complex64;
use crate::partonic::{CrossSection, Partonic, WeightedEvents};
use crate::predict::Predictor;
use crate::qcd::{self, Parton, ScaleFactors, Theory};

const MOST_BINS: usize = 5000;

/// The order in αs that a weight belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// It multiplies αsᵖ, with p = [`EventRange::alpha_s_power`].
    Born,
    /// It multiplies αsᵖ⁺¹.
    Correction,
}

/// One weight of your own Monte Carlo. It adds `weight`·f(ξ, μ²), times its power of αs(μ²), to a bin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    /// Counted from zero.
    pub bin: usize,
    /// The incoming parton: 21 for the gluon, 1 to 6 for d, u, s, c, b and t, and negative for antiquarks.
    pub parton: i32,
    /// Its momentum fraction ξ.
    pub xi: f64,
    /// The renormalisation and factorisation scale μ², in GeV².
    pub scale2: f64,
    /// Its power of αs.
    pub order: Order,
    /// Without the density and αs, and already divided by the number of events.
    pub weight: f64,
}

/// What all events have in common.
#[derive(Clone, Debug, PartialEq)]
pub struct EventRange {
    /// The number of bins, up to 5000.
    pub bins: usize,
    /// The power of αs in the Born term.
    pub alpha_s_power: u8,
    /// No event has a smaller ξ. At least 1e-9.
    pub xi_min: f64,
    /// The values of μ², within 0.1 to 1e12 GeV².
    pub scale2: RangeInclusive<f64>,
}

/// The Mellin moments of your own weighted events.
#[derive(Clone)]
pub struct EventMoments {
    range: EventRange,
    thresholds2: Vec<f64>,
    events: WeightedEvents,
}

impl std::fmt::Debug for EventMoments {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("EventMoments").field("range", &self.range).finish_non_exhaustive()
    }
}

impl EventMoments {
    /// Without any events yet. The nodes in the scale end at the thresholds of `session`'s densities.
    pub fn new(range: EventRange, session: &Session) -> Result<Self> {
        let scale2 = Interval::new(*range.scale2.start(), *range.scale2.end());
        let holds = (1..=MOST_BINS).contains(&range.bins)
            && (1e-9..1.0).contains(&range.xi_min)
            && [0.1, scale2.min, scale2.max, 1e12].is_sorted();
        require(
            holds,
            "EventRange",
            format!("{range:?} is out of range"),
            "have 1 to 5000 bins, 1e-9 ≤ ξ < 1, and μ² from 0.1 to 1e12",
        )?;
        let thresholds2 = session.0.setup.theory.densities.thresholds2();
        Ok(Self {
            events: WeightedEvents::new(
                range.bins,
                range.alpha_s_power,
                range.xi_min,
                scale2,
                &thresholds2,
            ),
            range,
            thresholds2,
        })
    }

    /// The parton and the order that a weight is kept under.
    fn place(&self, bin: usize, parton: i32, order: Order) -> Result<(Parton, qcd::Order)> {
        let known = Parton::numbered(parton).filter(|_| bin < self.range.bins);
        require(
            known.is_some(),
            "Event",
            format_args!("there is no bin {bin} or no parton {parton}"),
            "bins count from 0, and partons are 21 or -6 to 6",
        )?;
        Ok((
            known.unwrap_or(Parton::Gluon),
            match order {
                Order::Born => qcd::Order::LO,
                Order::Correction => qcd::Order::NLO,
            },
        ))
    }

    /// An event outside the range is an error; it is never dropped in silence.
    pub fn add(&mut self, event: Event) -> Result<()> {
        let Event { bin, parton, xi, scale2, order, weight } = event;
        let (parton, order) = self.place(bin, parton, order)?;
        let holds = (self.range.xi_min..=1.0).contains(&xi)
            && self.range.scale2.contains(&scale2)
            && weight.is_finite();
        require(
            holds,
            "Event",
            format_args!("{event:?} is outside the range, or its weight is not finite"),
            "widen the EventRange",
        )?;
        self.events.add(bin, (xi, scale2), parton, order, weight / xi);
        Ok(())
    }

    /// Adds the events of `other`, which must have the same range and the same thresholds. So threads can
    /// each fill a clone, and add them at the end.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        require(
            self.range == other.range && self.thresholds2 == other.thresholds2,
            "EventMoments",
            "the two have different nodes",
            "make both from the same range and session",
        )?;
        self.events.merge(&other.events);
        Ok(())
    }

    /// m(n) = Σ weight·ξ⁻ⁿ over the events of one bin, parton and order, from the nodes. As on every
    /// contour, weight within a few nodes of ξ = 1 counts less, since the densities vanish there.
    pub fn moment(&self, bin: usize, parton: i32, order: Order, n: Complex64) -> Result<Complex64> {
        let (parton, order) = self.place(bin, parton, order)?;
        let mut moment = Complex64::ZERO;
        for part in self.events.cross_section(bin).iter() {
            let terms = part.series.terms().iter().filter(|term| term.order == order);
            let share: f64 = terms.map(|term| term.channel.weight_of(parton)).sum();
            for (x, weight) in part.weights.iter() {
                moment += share * weight * Complex64::from(x).powc(1.0 - n);
            }
        }
        Ok(moment)
    }

    /// Every bin's cross section with the densities, αs, order and contour of `session`, at the events'
    /// own scales.
    pub fn predict(&self, Session(session): &Session) -> Result<Vec<f64>> {
        let bins: Vec<CrossSection> =
            (0..self.range.bins).map(|bin| self.events.cross_section(bin)).collect();
        let theory = Theory { factors: ScaleFactors::CENTRAL, ..session.setup.theory.clone() };
        session.check_contour().map_err(Error)?;
        let predictor = Predictor::new(Partonic::of(Arc::new(bins)), theory);
        let predictor =
            predictor.map_err(|why| Error(why.at("EventRange", "begin at a higher scale")))?;
        Ok(predictor.sigmas_on(&predictor.contour(&session.setup.contour)))
    }
}
