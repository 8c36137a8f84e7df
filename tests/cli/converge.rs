use crate::support::{Scratch, column, number};

#[test]
fn table_and_plots() {
    let arguments = "converge small.ron --kind ray --phi 90 --z-max 4 --points 12 --bin 2 --tolerance 0.01 --plot";
    insta::assert_snapshot!(Scratch::with_fixture().expect(0, arguments).stdout);
}

#[test]
fn the_steps_end_at_the_prediction() {
    let scratch = Scratch::with_fixture();
    scratch.edit(
        "small.ron",
        "run:",
        "contour: Ray(c: 1.8, phi: 90, edges: [0, 1, 3, 6, 9]), run:",
    );
    let bin = &scratch.json("converge small.ron")["bins"][1];
    let sigma = column(&scratch.json("predict small.ron"), "sigma")[1];
    let steps = bin["steps"].as_array().unwrap();
    assert!(steps[15]["z_max"] == 3.0 && steps[15]["moments"] == 16 && steps[31]["z_max"] == 9.0);
    assert!((number(&steps[31]["sigma"]) / sigma - 1.0).abs() < 1e-14);
    let holds = |step: &serde_json::Value| {
        (number(&step["sigma"]) / number(&bin["converged"]) - 1.0).abs() <= 1e-3
    };
    let needed = number(&bin["needs"]["moments"]) as usize;
    assert!(steps[needed - 1..].iter().all(holds) && !holds(&steps[needed - 2]));
}

/// The truth is the direct result, which knows nothing of contours.
#[test]
fn the_estimated_inversion_error_is_the_true_one_and_its_cause_is_named() {
    let scratch = Scratch::with_fixture();
    let direct = column(&scratch.json("predict small.ron"), "direct");
    for (flags, flaw) in [
        ("--z-max 2", Some("the contour is too short")),
        ("--c 1.3", Some("the contour is too near the pole at n = 1.17")),
        ("--points 5", Some("the contour has too few points")),
        ("--points 12", None),
    ] {
        let document = scratch.json(&format!("converge small.ron {flags}"));
        assert_eq!(document["flaw"].as_str(), flaw, "{flags}");
        for (bin, direct) in document["bins"].as_array().unwrap().iter().zip(&direct) {
            let truth =
                (number(&bin["steps"].as_array().unwrap().last().unwrap()["sigma"]) - direct).abs();
            assert!((number(&bin["inversion_error"]) - truth).abs() < 1e-6 * direct, "{flags}");
        }
    }
}

#[test]
fn a_contour_is_saved_in_the_session_file() {
    let scratch = Scratch::with_fixture();
    let tried =
        scratch.json("converge small.ron --kind ray --points 24 --save small.ron --overwrite");
    assert_eq!(scratch.json("converge small.ron")["contour"], tried["contour"]);
    assert!(scratch.read("small.ron").starts_with(b"// The session of"));
}
