//! The edges at which points crowd, against the places where the selection really changes.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::jets::infrared::hits;
use crate::jets::integrands::{Integrand, ThreePartons};
use crate::jets::process::{JetObservable, Process};
use crate::jets::strata::{FinalState, Sector, Stratum};
use crate::numerics::interval::Interval;
use crate::numerics::sampling::MAX_DIMENSIONS;
use crate::numerics::simd::Real;
use crate::partonic::Variable;
use crate::qcd::Order;
use crate::testing::bundled;

const STEPS: usize = 200;
const INTEGRAND: ThreePartons = ThreePartons(Sector::Narrow);
/// The coordinates of the hardest parton's pT or the mass, of its z, and of the softest parton's pT.
const HARDNESS: usize = 1;
const Z: usize = 3;
const SOFTNESS: usize = 5;

/// The logarithm of the hardest parton's z/(1 − z), and the bins that the event enters.
fn measure(stratum: &Stratum, u: [f64; MAX_DIMENSIONS]) -> Option<(f64, Vec<usize>)> {
    let sample = INTEGRAND.sample(stratum, &u.map(Real));
    let found = hits(INTEGRAND, stratum, &u.map(Real));
    let own = found.iter().filter(|hit| hit.configuration == 0);
    let [_, second, hardest] = sample.event.outgoing;
    let odds = hardest.minus.0 / second.minus.0;
    sample.exists.any().then(|| (odds.ln(), own.map(|hit| hit.slot).collect()))
}

/// Such an event is so close to that edge that the softest parton can carry it across at any z.
fn is_at_an_edge_in_hardness(stratum: &Stratum, mut u: [f64; MAX_DIMENSIONS]) -> bool {
    let xi = |u: [f64; MAX_DIMENSIONS]| INTEGRAND.sample(stratum, &u.map(Real)).xi.0;
    let before = xi(u);
    u[HARDNESS] *= 1.0 - 1e-3;
    (xi(u) / before - 1.0).abs() < 1e-6
}

/// d ln(z/(1 − z))/du wherever the bins change along some lines of the coordinate u that gives z.
fn slopes_at_edges(process: &Process) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut slopes = Vec::new();
    let strata = Stratum::covering(std::slice::from_ref(process), Order::NLO);
    let narrow = strata.filter(|stratum| stratum.part == FinalState::ThreePartons(Sector::Narrow));
    for stratum in narrow.flat_map(|stratum| std::iter::repeat_n(stratum, 20)) {
        let mut line: [f64; MAX_DIMENSIONS] = random.random();
        line[SOFTNESS] = 0.002;
        if is_at_an_edge_in_hardness(&stratum, line) {
            continue;
        }
        let mut at = |u| {
            line[Z] = u;
            measure(&stratum, line)
        };
        for step in 1..STEPS - 1 {
            let [mut below, mut above] = [step, step + 1].map(|step| step as f64 / STEPS as f64);
            let (Some((_, before)), Some((_, after))) = (at(below), at(above)) else { continue };
            if before == after {
                continue;
            }
            while above - below > 1e-6 {
                let middle = 0.5 * (below + above);
                *if at(middle).unwrap().1 == before { &mut below } else { &mut above } = middle;
            }
            slopes.push((at(above).unwrap().0 - at(below).unwrap().0) / (above - below));
        }
    }
    slopes
}

#[test]
fn soft_events_crowd_wherever_their_bins_change_with_z() {
    for mut process in bundled("observables").origin().physics.measurements {
        // These have no edges that are known.
        process.jet_cuts.pt_lab = Interval::ALL;
        if matches!(process.observable, JetObservable::Dijets(_)) {
            process.bins.retain(|bin| bin.range(&Variable::ETA_LAB) == Interval::ALL);
            if !process.has_breit_jets() {
                continue;
            }
        }
        let slopes = slopes_at_edges(&process);
        let steepest = slopes.iter().copied().fold(0.0, f64::max);
        // Without crowding the slope is the whole range of the logarithm, which is a few units.
        assert!(slopes.len() > 10 && steepest < 1e-2, "{:?}: {slopes:?}", process.observable);
    }
}
