use crate::support::{Scratch, column, worst_difference};

#[test]
fn a_run_of_format_version_1_opens_and_goes_on() {
    let scratch = Scratch::with_fixture();
    insta::assert_snapshot!(scratch.expect(0, "predict small.ron").stdout);
    let before = scratch.json("predict small.ron");
    let after = scratch.json("run small.ron --precision 0.008");
    assert!(after["events"].as_u64() > before["events"].as_u64());
    assert!(worst_difference(&column(&after, "sigma"), &column(&before, "sigma")) < 0.02);
    assert!(worst_difference(&column(&after, "sigma"), &column(&after, "direct")) < 1e-4);
}

#[test]
fn contour_fit_densities_and_data_change_without_new_events() {
    let scratch = Scratch::with_fixture();
    let stored = scratch.read("runs/small/moments.mellin");
    let before = scratch.json("predict small.ron");
    scratch.edit(
        "small.ron",
        "run:",
        "contour: Ray(c: 2.2, phi: 135, edges: [0, 1, 3, 7, 15, 31]), run:",
    );
    scratch.edit("small.ron", "\"gluon.a\", ", "");
    scratch.edit("small.ron", "four-bins", "renamed");
    scratch.edit("small.csv", "23.4426", "25");
    let on_ray = scratch.json("run small.ron");
    assert_eq!(on_ray["moments"], 40);
    assert!(worst_difference(&column(&on_ray, "sigma"), &column(&before, "sigma")) < 1e-5);

    let by_flag = scratch.json("predict small.ron --densities les-houches");
    scratch.edit("small.ron", "run:", "densities: Builtin(\"les-houches\"), run:");
    let by_session = scratch.json("run small.ron");
    assert_eq!(by_flag, by_session);
    assert!(by_session["bins"][0]["direct"].is_null());
    assert!(worst_difference(&column(&by_session, "sigma"), &column(&before, "sigma")) > 0.03);
    assert!(scratch.read("runs/small/moments.mellin") == stored);
}

/// The derivative by ln μ is one order higher in αs than the cross section's last term.
#[test]
fn the_scale_dependence_cancels_at_nlo() {
    let scratch = Scratch::with_fixture();
    let session = String::from_utf8(scratch.read("small.ron")).unwrap();
    for flag in ["--mu-r", "--mu-f"] {
        let slopes = |alpha_s: f64| {
            let input = format!(
                "densities: Input(scale2: 175, alpha_s: (value: {alpha_s}, scale2: 175), \
                 gluon: [(a: 1, b: -0.4, c: 6)], u_bar: [(a: 0.2, b: -0.3, c: 5)]), run:"
            );
            scratch.write("small.ron", session.replace("run:", &input));
            let [up, down] =
                [1.01, 1.0 / 1.01].map(|k| scratch.json(&format!("predict small.ron {flag} {k}")));
            assert!(up["bins"][0]["direct"].is_null());
            ["lo", "sigma"].map(|field| (column(&up, field)[2] / column(&down, field)[2]).ln())
        };
        let [lo, nlo] = slopes(0.02);
        let [lo_halved, nlo_halved] = slopes(0.01);
        assert!((lo / lo_halved - 2.0).abs() < 0.1, "{flag}: {lo} and {lo_halved}");
        assert!((nlo / nlo_halved - 4.0).abs() < 0.2, "{flag}: {nlo} and {nlo_halved}");
    }
}

#[test]
fn a_short_contour_gets_a_warning() {
    let scratch = Scratch::with_fixture();
    scratch.edit("small.ron", "run:", "contour: Ray(c: 1.8, phi: 90, edges: [0, 1]), run:");
    assert!(
        scratch.expect(0, "predict small.ron").stderr.contains("warning: small.ron:4: contour")
    );
}

#[test]
fn a_title_cannot_control_the_terminal() {
    let scratch = Scratch::with_fixture();
    scratch.edit("small.ron", "Four of", "\\u{1b}[2J");
    assert!(scratch.expect(0, "predict small.ron").stdout.starts_with("\\u{1b}[2J H1's"));
}

#[test]
fn files_in_other_encodings_read_alike() {
    let scratch = Scratch::with_fixture();
    let clean = scratch.json("fit small.ron");
    for name in ["small.ron", "small.csv"] {
        let text = format!(
            "\u{feff}{}",
            String::from_utf8(scratch.read(name)).unwrap().replace('\n', "\r\n")
        );
        scratch.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    }
    assert_eq!(scratch.json("fit small.ron"), clean);
}
