use serde_json::Value;

use crate::jets::Channels;
use crate::jets::amplitudes::born::Born;
use crate::jets::amplitudes::one_loop::{OneLoop, Partons};
use crate::jets::amplitudes::real::real_emission;
use crate::jets::amplitudes::spinors::Spinors;
use crate::jets::channels::charge_sum;
use crate::jets::momentum::{Event, Leptons, Momentum};
use crate::jets::subtraction::dipoles::Dipole;
use crate::numerics::simd::Real;

const FLAVOURS: u8 = 5;

/// The reference points with `N` final partons, each with its values.
pub fn points<const N: usize>() -> Vec<(Event<f64, N>, Value)> {
    let text = include_str!("../../../tests/reference/matrix-elements.json");
    let all: Value = serde_json::from_str(text).unwrap();
    let momentum = |value: &Value| {
        let [e, x, y, z]: [f64; 4] = serde_json::from_value(value.clone()).unwrap();
        Momentum { plus: Real(e + z), minus: Real(e - z), x: Real(x), y: Real(y) }
    };
    let event = |point: &Value| {
        let incoming = momentum(&point["lepton_in"]);
        let outgoing = momentum(&point["lepton_out"]);
        Event {
            leptons: Leptons { incoming, outgoing, q2: 2.0 * incoming.dot(outgoing) },
            incoming: momentum(&point["parton_in"]),
            outgoing: std::array::from_fn(|k| momentum(&point["partons_out"][k])),
        }
    };
    let points = all[if N == 2 { "two_partons" } else { "three_partons" }].as_array().unwrap();
    assert_eq!(points.len(), 8);
    points.iter().map(|point| (event(point), point.clone())).collect()
}

/// The real term, and the sum of those of its dipoles whose jets have more than `pt_min`.
pub fn real_and_dipoles(event: &Event<f64, 3>, pt_min: f64) -> [Channels<f64>; 2] {
    let spinors = Spinors::new(event);
    let breit_pt = |Event { incoming: p, outgoing: [a, b], .. }: Event<f64, 2>| {
        ((2.0 * p.dot(a) * p.dot(b) * a.dot(b)).abs().sqrt() / p.dot(a + b)).0
    };
    let resolved = Dipole::ALL.into_iter().filter(|dipole| breit_pt(dipole.map(event).0) > pt_min);
    let dipoles = resolved.map(|dipole| dipole.value(event, &spinors, FLAVOURS));
    let sum = dipoles.reduce(|a, b| a.zip(b, |a, b| a + b)).unwrap();
    [real_emission(&spinors, FLAVOURS), sum].map(|channels| channels.map(|value| value.0))
}

#[track_caller]
fn assert_agrees(ours: f64, reference: &Value) {
    let reference = reference.as_f64().unwrap();
    assert!((ours / reference - 1.0).abs() < 1e-8, "{ours} against {reference}");
}

#[test]
fn born_terms_agree_with_disent() {
    for (Event { leptons, incoming: p, outgoing: [a, b] }, point) in points::<2>() {
        let gluon = Born::fusion(leptons, p, a, b).with_incoming_gluon(charge_sum(FLAVOURS));
        assert_agrees(gluon.0, &point["born_gluon"]);
        assert_agrees(
            Born::compton(leptons, p, a, b).with_incoming_quark().0,
            &point["born_quark"],
        );
    }
}

#[test]
fn loop_terms_agree_with_disent() {
    for (event, point) in points::<2>() {
        let spinors = Spinors::new(&event);
        for (partons, name) in [(Partons::FUSION, "gluon"), (Partons::COMPTON, "quark")] {
            let one_loop = OneLoop::new(&spinors, partons);
            let v = one_loop.virtual_term();
            let i = one_loop.integrated_dipoles(FLAVOURS);
            assert_agrees(v.0, &point[format!("virtual_{name}")]);
            assert_agrees((v + i).0, &point[format!("virtual_plus_i_{name}")]);
        }
    }
}

#[test]
fn real_terms_and_dipoles_agree_with_disent() {
    for (event, point) in points::<3>() {
        for (ours, name) in real_and_dipoles(&event, 0.0).iter().zip(["real", "dipoles"]) {
            assert_agrees(ours.gluon, &point[name]["gluon"]);
            assert_agrees(ours.down, &point[name]["down"]);
            assert_agrees(ours.up, &point[name]["up"]);
        }
    }
}
