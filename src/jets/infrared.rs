//! A numerical check that a measurement is infrared safe.
//!
//! Subtraction works only if an event with an unresolved parton makes the same entries as the event
//! without that parton (Catani and Seymour, Nucl. Phys. B485 (1997) 291, section 7.1). And the Born
//! term is finite only if two partons that look like one make no entry. So this draws events very close
//! to each of those limits, and compares.

use std::fmt;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::edges::Edges;
use super::hits::{Hit, Hits};
use super::integrands::{Integrand, ThreePartons, TwoPartons};
use super::own::OwnObservable;
use super::phase_space::Coordinates;
use super::process::Process;
use super::strata::{Hardness, Sector, Stratum};
use crate::numerics::interval::Interval;
use crate::numerics::simd::Real;
use crate::qcd::Order;

/// Events for each limit, shared among the strata.
const EVENTS: usize = 4000;
/// How close they come to it: a fraction of a pT, or an angle.
const CLOSENESS: f64 = 1e-9;
/// The pT in GeV of two partons that look like one.
const UNRESOLVED_PT: f64 = 1e-5;
/// By this fraction, the scales of an event and of its limit may differ.
const SCALE_TOLERANCE: f64 = 1e-3;
/// An event can lie on the edge of a bin by chance, so one fault proves nothing.
const FAULTS_FOR_PROOF: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Soft,
    Collinear,
    AlongProton,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// An event near the limit enters other bins than the event in the limit.
    Bins(Limit),
    /// It enters the same bins, with another scale.
    Scale(Limit),
    /// An event that cannot be told from a single parton enters a bin.
    SingleParton,
    /// An entry in a bin has a scale outside the range that the observable has stated.
    StrayScale,
}

/// A fault, with the index of one bin that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unsafe {
    pub fault: Fault,
    pub bin: usize,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Soft => "a soft parton is added",
            Self::Collinear => "a parton splits into two collinear ones",
            Self::AlongProton => "a parton along the proton is added",
        })
    }
}

/// The first fault that several events show, if there is one.
pub fn check(process: &Process) -> Option<Unsafe> {
    // Events that crowd at an edge would differ from their limit even if the observable is safe.
    let without_edges = |stratum| Stratum { edges: Edges::default(), ..stratum };
    let strata: Vec<Stratum> =
        Stratum::covering(std::slice::from_ref(process), Order::LO).map(without_edges).collect();
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut search = |trial: &dyn Fn(&Stratum, Coordinates<f64>) -> Option<Unsafe>| {
        let events = strata.iter().cycle().take(EVENTS.max(strata.len()));
        let mut faults = events
            .filter_map(|stratum| trial(stratum, std::array::from_fn(|_| Real(rng.random()))));
        faults.nth(FAULTS_FOR_PROOF - 1)
    };
    search(&near_one_parton).or_else(|| {
        [Limit::Soft, Limit::Collinear, Limit::AlongProton]
            .into_iter()
            .find_map(|limit| search(&|stratum, u| near_limit(stratum, limit, u)))
    })
}

/// One hit for each entry of the event at `u` that falls into a bin.
pub(super) fn hits<const N: usize, const C: usize>(
    integrand: impl Integrand<N, C>,
    stratum: &Stratum,
    u: &Coordinates<f64>,
) -> Vec<Hit> {
    let sample = integrand.sample(stratum, u);
    let mut found = Hits::new(stratum);
    let mut hits = Vec::new();
    if sample.exists.any() {
        integrand.entries(stratum, &sample, &mut found);
        found.place::<C>(Real(0.0));
        found.append_lane(0, &mut hits);
    }
    hits.into_iter().flat_map(|hit| std::iter::repeat_n(hit, hit.count as usize)).collect()
}

/// Two partons without pT in the Breit frame are collinear, or one of them is soft or along the proton.
fn near_one_parton(stratum: &Stratum, u: Coordinates<f64>) -> Option<Unsafe> {
    let mut stratum = stratum.clone();
    stratum.hardness = Hardness::Pt(Interval::new(UNRESOLVED_PT, 2.0 * UNRESOLVED_PT));
    let hit = hits(TwoPartons(Order::LO), &stratum, &u).pop()?;
    Some(Unsafe { fault: Fault::SingleParton, bin: stratum.targets[hit.slot].index })
}

fn near_limit(stratum: &Stratum, limit: Limit, mut u: Coordinates<f64>) -> Option<Unsafe> {
    // The configurations are the event and then its counter-events. In this one the two softest
    // partons have become one, and the incoming parton has taken up the recoil.
    const WITHOUT_SOFTEST: usize = 4;
    // The cube of u[5] is the softest parton's share of pT, and u[6] gives its distance from the next.
    let sector = match limit {
        Limit::Soft => {
            u[5] = Real(CLOSENESS.cbrt());
            u[6] = 0.1 * u[6];
            if u[7].0.to_bits().is_multiple_of(2) { Sector::Forward } else { Sector::Backward }
        }
        Limit::Collinear => {
            u[6] = Real(CLOSENESS.sqrt() / 100.0);
            Sector::Narrow
        }
        Limit::AlongProton => {
            u[5] = Real(CLOSENESS.cbrt());
            u[6] = 1.0 - 0.2 * u[6];
            Sector::Forward
        }
    };
    let all = hits(ThreePartons(sector), stratum, &u);
    let [event, in_limit] = [0, WITHOUT_SOFTEST].map(|configuration| {
        let mut own: Vec<&Hit> =
            all.iter().filter(|hit| hit.configuration == configuration).collect();
        own.sort_by(|a, b| a.slot.cmp(&b.slot).then(a.pt.total_cmp(&b.pt)));
        own
    });
    let count = |hits: &[&Hit], slot| hits.iter().filter(|hit| hit.slot == slot).count();
    let found = |fault, hit: &Hit| Unsafe { fault, bin: stratum.targets[hit.slot].index };
    let mut both = event.iter().chain(&in_limit);
    if let Some(hit) = both.find(|hit| count(&event, hit.slot) != count(&in_limit, hit.slot)) {
        return Some(found(Fault::Bins(limit), hit));
    }
    event.iter().zip(&in_limit).find_map(|(near, exact)| {
        if exact.pt == OwnObservable::STRAY_SCALE {
            return Some(found(Fault::StrayScale, exact));
        }
        let differs = (near.pt - exact.pt).abs() > SCALE_TOLERANCE * exact.pt;
        differs.then(|| found(Fault::Scale(limit), exact))
    })
}
