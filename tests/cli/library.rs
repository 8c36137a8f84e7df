//! The library, against the command.

#[path = "../../examples/gluon_fit.rs"]
mod gluon_fit;
#[path = "../../examples/own_events.rs"]
mod own_events;

use std::ops::ControlFlow;

use mellinfit::{
    Complex64, Contour, ErrorKind, Event, EventMoments, EventRange, Folder, Format, Goal, Order,
    RunOptions, Session,
};

use crate::support::{Scratch, column, number, worst_difference};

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
fn convergence_bands_and_exports_are_those_of_the_commands() {
    let scratch = Scratch::with_fixture();
    let mut session = Session::load(scratch.path("small.ron")).unwrap();
    let moments = session.open(scratch.path("runs/small")).unwrap();

    let fit = session.fit(&moments).unwrap();
    let densities = &scratch.json("fit small.ron")["densities"];
    let of_gluon = |field: &str| -> Vec<f64> {
        densities["gluon"].as_array().unwrap().iter().map(|at| number(&at[field])).collect()
    };
    let evolved = fit.evolve(&of_gluon("x"), &[number(&densities["mu2"])]).unwrap();
    let gluon = &evolved.densities[0];
    assert!(worst_difference(&gluon.values[0], &of_gluon("value")) < 1e-6);
    assert!(worst_difference(&gluon.errors.as_ref().unwrap()[0], &of_gluon("error")) < 1e-5);

    fit.export(&Format::Tables, &Folder::new(scratch.path("ours")).unwrap()).unwrap();
    scratch.expect(0, "export small.ron --what tables --to theirs");
    for name in ["predictions.csv", "moments.json", "fit.json"] {
        let read = |folder: &str| std::fs::read(scratch.path(folder).join(name)).unwrap();
        assert!(read("ours") == read("theirs"), "{name}");
    }

    let edges = vec![0.0, 1.0, 3.0, 7.0, 15.0];
    session.set_contour(Contour::Ray { c: 2.5, phi: 120.0, edges, points: 8 }).unwrap();
    let sums = session.prediction(&moments).unwrap().partial_sums();
    let flags = "--kind ray --c 2.5 --phi 120 --z-max 15 --points 32";
    let document = scratch.json(&format!("converge small.ron {flags}"));
    let steps = document["bins"][1]["steps"].as_array().unwrap();
    let theirs: Vec<f64> = steps.iter().map(|step| number(&step["sigma"])).collect();
    assert!(worst_difference(&sums[1], &theirs) < 1e-9);
}

#[test]
fn chi_squared_has_the_fits_minimum() {
    let scratch = Scratch::with_fixture();
    let mut session = Session::load(scratch.path("small.ron")).unwrap();
    let moments = session.open(scratch.path("runs/small")).unwrap();
    for name in ["gluon.a", "alpha_s"] {
        session.set_free(&[name]).unwrap();
        let fit = session.fit(&moments).unwrap();
        let chi2 = session.chi_squared(&moments).unwrap();
        let best = fit.parameters[0].value;
        let error = fit.covariance[0][0].sqrt();
        let (least, slope) = chi2.value_and_gradient(&[best]).unwrap();
        assert!((least - fit.chi2).abs() < 1e-3 && (slope[0] * error).abs() < 0.01, "{name}");
        let rise = |side: f64| chi2.value_and_gradient(&[best + side * error]).unwrap().0 - least;
        assert!(((rise(1.0) + rise(-1.0)) / 2.0 - 1.0).abs() < 0.1, "{name}");
        assert_eq!(chi2.value_and_gradient(&[-1e3]).unwrap_err().kind(), ErrorKind::Failed);
        assert_eq!(chi2.value_and_gradient(&[]).unwrap_err().kind(), ErrorKind::BadInput);
    }
}

#[test]
fn a_stopped_run_is_saved_and_the_command_goes_on_with_it() {
    let scratch = Scratch::with_fixture();
    let session = Session::load(scratch.path("small.ron")).unwrap();
    let options = RunOptions::default().goal(Goal::Events(1 << 50)).directory(scratch.path("new"));
    let stopped = session.run_with(&options, |progress| match progress.share_done {
        Some(0.0) => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Stopped);
    let saved = session.open(scratch.path("new")).unwrap().events();
    scratch.expect(0, &format!("run small.ron --dir new --events {}", saved + 1));
    let resumed = session.open(scratch.path("new")).unwrap();
    let at_once = session.run(Goal::Events(saved + 1)).unwrap();
    assert!(saved > 0 && resumed.events() == at_once.events());
    assert_eq!(session.predict(&resumed).unwrap(), session.predict(&at_once).unwrap());

    let stopped = session.fit_with(&resumed, |_| ControlFlow::Break(()));
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Stopped);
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
        worst_difference(&sigmas[..2], &[expected("charm", 1), expected("d_bar", 2)]) < 1e-5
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
