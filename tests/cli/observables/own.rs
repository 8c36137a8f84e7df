//! The user's own observable, through the library.

use mellinfit::{Collision, Entry, FourMomentum, Frame, Goal, Observable, Session};

use super::{KT_JETS, session};
use crate::support::Scratch;

#[path = "../../../examples/own_observable.rs"]
mod example;

#[test]
fn the_example_runs() {
    example::main().unwrap();
}

/// What `Dijets()` calls `mass` and `eta_lab`, with their mean pT as the scale.
fn own_dijets() -> Observable {
    let entries = |collision: Collision| {
        let [breit, lab] =
            [Frame::Breit, Frame::Lab].map(|frame| collision.jets(frame).collect::<Vec<_>>());
        (breit.len() >= 2).then(|| Entry {
            values: [(lab[0] + lab[1]).mass(), 0.5 * (lab[0].eta() + lab[1].eta())],
            scale: 0.5 * (breit[0].pt() + breit[1].pt()),
        })
    };
    Observable::new("dijets", ["m", "eta"], 5.0, entries).unwrap()
}

#[test]
fn own_dijets_are_predicted_and_fitted_like_the_built_in_ones() {
    let scratch = Scratch::new();
    let measurement = |observable: &str, mass: &str, eta: &str| {
        let table = format!(
            "q2_min,q2_max,{mass}_min,{mass}_max,{eta}_min,{eta}_max,sigma,stat\n\
             150,700,20,35,-1,2.5,60,5\n150,700,35,80,0.5,2.5,20,5\n"
        );
        scratch.write(&format!("{mass}.csv"), table);
        let table = scratch.path(&format!("{mass}.csv")).display().to_string();
        format!(
            "{KT_JETS}, observable: {observable}, scale: Dynamic(q2: 0.5, pt2: 0.5), bins: Data({table:?})"
        )
    };
    let both =
        [measurement("Dijets()", "mass", "eta_lab"), measurement("Own(\"dijets\")", "m", "eta")];
    let observables = [own_dijets()];
    let without = |name: &str| {
        let fit = format!("fit: (free: [\"alpha_s\"], exclude: [{name:?}]),");
        Session::parse_with(&session(&fit, &both), &observables).unwrap()
    };
    let moments = without("m0").run(Goal::Events(100_000)).unwrap();
    let bins = without("m0").predict(&moments).unwrap();
    for (built_in, own) in bins.iter().zip(&bins[2..]) {
        assert!((own.sigma / built_in.sigma - 1.0).abs() < 1e-5, "{bins:?}");
        assert!((own.error / built_in.error - 1.0).abs() < 1e-3, "{bins:?}");
    }
    let [own, built_in] = ["m0", "m1"].map(|name| without(name).fit(&moments).unwrap());
    assert!((own.parameters[0].value - built_in.parameters[0].value).abs() < 1e-6);
}

#[test]
fn an_unsafe_observable_is_refused_with_the_limit_that_shows_it() {
    fn current(collision: Collision) -> Vec<FourMomentum> {
        collision.partons(Frame::Breit).filter(|parton| parton.pz < 0.0).collect()
    }
    fn sum_of_pt(collision: Collision) -> f64 {
        collision.partons(Frame::Breit).map(FourMomentum::pt).sum()
    }
    type Function = fn(Collision) -> (f64, f64);
    let cases: [(Function, &str); 7] = [
        (|c| (sum_of_pt(c), 20.0), ""),
        (
            |c| (sum_of_pt(c) / c.partons(Frame::Breit).count() as f64, 20.0),
            "a soft parton is added",
        ),
        (
            |c| (c.partons(Frame::Breit).map(|p| p.pt().powi(2)).sum::<f64>().sqrt(), 20.0),
            "splits into two collinear ones",
        ),
        (
            |c| (sum_of_pt(c), 10.0 + c.partons(Frame::Lab).map(|p| p.e).sum::<f64>() / 10.0),
            "its scale in the bin Q² 150–700, v 10–20 changes when a parton along the proton",
        ),
        (
            |c| (current(c).iter().map(|p| 2.0 * p.e).sum::<f64>().min(15.0), 20.0),
            "a single parton",
        ),
        (|c| (sum_of_pt(c), 2.0), "a scale outside its range"),
        (|c| (sum_of_pt(c), f64::NAN), "a scale outside its range"),
    ];
    let bins = "observable: Own(\"o\"), bins: List([(q2: (150, 700), v: (10, 20))])".to_owned();
    let text = session("", &[bins]);
    for (function, reason) in cases {
        let entry = move |collision: Collision| {
            let (value, scale) = function(collision);
            [Entry { values: [value], scale }]
        };
        let loaded =
            Session::parse_with(&text, &[Observable::new("o", ["v"], 5.0, entry).unwrap()]);
        let message = loaded.err().map(|error| error.to_string()).unwrap_or_default();
        assert!(
            message.contains(reason) && message.is_empty() == reason.is_empty(),
            "{reason}: {message}"
        );
    }

    let four = |c: Collision| [Entry { values: [sum_of_pt(c)], scale: 20.0 }; 4];
    let loaded =
        Session::parse_with(&text, &[Observable::new("o", ["v"], 5.0, four).unwrap()]).unwrap();
    assert!(loaded.run(Goal::Events(1)).unwrap_err().to_string().contains("more than 3 entries"));
    assert!(Session::parse(&text).unwrap_err().to_string().contains("there is no observable `o`"));
}
