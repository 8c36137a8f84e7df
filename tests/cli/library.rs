//! The library, against the command.

#[path = "../../examples/gluon_fit.rs"]
mod gluon_fit;
#[path = "../../examples/own_events.rs"]
mod own_events;

use mellinfit::{Complex64, Event, EventMoments, EventRange, Goal, Order, Session};

use crate::support::{Scratch, column, number};

#[test]
fn the_examples_run() {
    gluon_fit::main().unwrap();
    own_events::main().unwrap();
}

#[test]
fn it_gives_the_commands_numbers() {
    let scratch = Scratch::with_fixture();
    let mut session = Session::load(scratch.path("small.ron")).unwrap();
    let stored = session.open(scratch.path("runs/small")).unwrap();
    assert_eq!(session.fit(&stored).unwrap().chi2, number(&scratch.json("fit small.ron")["chi2"]));
    let moments = session.run(Goal::Events(30_000)).unwrap();
    scratch.expect(0, "run small.ron --events 3e4 --dir new");
    session.set_densities("les-houches").unwrap();
    session.set_scale_factors(2.0, 0.5).unwrap();
    let sigmas: Vec<f64> = session.predict(&moments).unwrap().iter().map(|bin| bin.sigma).collect();
    assert_eq!(
        sigmas,
        column(
            &scratch
                .json("predict small.ron --dir new --densities les-houches --mu-r 2 --mu-f 0.5"),
            "sigma"
        )
    );
    let refusal = Session::load("tour").unwrap().predict(&moments).unwrap_err();
    assert!(refusal.to_string().contains("belongs to another session"), "{refusal}");
}

#[test]
fn own_events_give_their_weights_times_the_densities() {
    let session = Session::load("tour").unwrap();
    let mut moments = EventMoments::new(
        EventRange { bins: 3, alpha_s_power: 1, xi_min: 1e-3, scale2: 10.0..=1e3 },
        &session,
    )
    .unwrap();
    let event =
        Event { bin: 0, parton: 4, xi: 0.03, scale2: 70.0, order: Order::Born, weight: 2.0 };
    moments.add(event).unwrap();
    moments.add(Event { bin: 1, parton: -1, order: Order::Correction, ..event }).unwrap();
    for stray in [
        Event { xi: 1e-4, ..event },
        Event { bin: 3, ..event },
        Event { parton: 22, ..event },
        Event { weight: f64::NAN, ..event },
    ] {
        assert!(moments.add(stray).is_err());
    }
    let point = &Scratch::new().json("evolve tour --mu2 70 --x 0.03")["points"][0];
    let expected = |name: &str, power| {
        2.0 * number(&point[name]) / 0.03 * number(&point["alpha_s"]).powi(power)
    };
    let sigmas = moments.predict(&session).unwrap();
    assert!(
        crate::support::worst_difference(
            &sigmas[..2],
            &[expected("charm", 1), expected("d_bar", 2)]
        ) < 1e-5
            && sigmas[2] == 0.0,
        "{sigmas:?}"
    );
    let n = Complex64::new(2.0, 1.0);
    assert!(
        (moments.moment(0, 4, Order::Born, n).unwrap() / (2.0 * Complex64::from(0.03).powc(-n))
            - 1.0)
            .norm()
            < 1e-4
    );
    assert_eq!(moments.moment(0, -4, Order::Born, n).unwrap(), Complex64::ZERO);
}
